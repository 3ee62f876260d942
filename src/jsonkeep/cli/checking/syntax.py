"""Syntax that loads in a guessed dialect, but that the file's own program may refuse."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

import jsonkeep
from jsonkeep import Token, TokenKind, known_files
from jsonkeep.known_files import Reader

_TRIVIA = (TokenKind.WHITESPACE, TokenKind.COMMENT)
_JSON_SPACE = " \t\r\n"
_JSON_ESCAPES = '"\\/bfnrtu'
_JSON_NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
_JSON_WORD = f"true|false|null|{_JSON_NUMBER}"
_ESCAPE_OR_CONTROL = r"(?s)\\.|[\x00-\x1f]"

_COMMENT = "a comment"
_TRAILING_COMMA = "a trailing comma"


def is_blank(doc: jsonkeep.Document) -> bool:
    """Whether the text has no value. It then reads as an empty object."""
    root = doc.root
    if not isinstance(root, jsonkeep.Object) or root:
        return False
    return all(token.kind in _TRIVIA for token in doc.tokens())


def doubtful_syntax(doc: jsonkeep.Document, name: str) -> Iterator[tuple[int, int, str]]:
    """The line, column and message for the first use of each piece of such syntax.

    One is enough to tell the author, and a file in the wrong dialect would have hundreds.
    """
    kind = known_files.kind_of(name)
    if doc.dialect == "json" or kind.reader is Reader.JSON5:
        return
    if is_blank(doc) and not kind.takes_comments:
        yield 1, 1, "the text has no value, which JSON parsers refuse"
    is_strict = kind.reader is Reader.STRICT
    if doc.dialect == "jsonc" and not is_strict:
        return
    seen = set()
    for token, offset, what in _beyond_json(doc):
        is_json5 = what not in (_COMMENT, _TRAILING_COMMA)
        if what in seen or not (is_strict or is_json5):
            continue
        seen.add(what)
        if is_strict:
            message = f"{what}, but {os.path.basename(name)} must be strict JSON"
        else:
            message = f"{what}, which needs JSON5, but the file is not named .json5"
        # A position within a token, by the rules for lines and columns that errors have.
        place = jsonkeep.ParseError(message, doc.dumps(), token.span.start + offset)
        yield place.line, place.column, message


def _beyond_json(doc: jsonkeep.Document) -> Iterator[tuple[Token, int, str]]:
    """Each token that JSON lacks, the offset of the trouble in it, and what that is."""
    previous = None
    for token in doc.tokens():
        if token.kind is TokenKind.COMMENT:
            yield token, 0, _COMMENT
        elif token.kind is TokenKind.WHITESPACE:
            is_mark = token.text == "\ufeff" and token.span.start == 0
            if not is_mark and (odd := token.text.lstrip(_JSON_SPACE)):
                yield token, len(token.text) - len(odd), f"the space U+{ord(odd[0]):04X}"
        elif token.kind is TokenKind.PUNCTUATION:
            if token.text in "]}" and previous is not None and previous.text == ",":
                yield previous, 0, _TRAILING_COMMA
        elif doc.dialect == "json5" and (trouble := _json5_spelling(token)):
            yield token, *trouble
        if token.kind not in _TRIVIA:
            previous = token


def _json5_spelling(token: Token) -> tuple[int, str] | None:
    text = token.text
    if text.startswith("'"):
        return 0, "a string in single quotes"
    if token.kind is TokenKind.KEY and not text.startswith('"'):
        return 0, "a key without quotes"
    if not text.startswith('"'):
        return None if re.fullmatch(_JSON_WORD, text) else (0, "a number in a form that JSON lacks")
    for match in re.finditer(_ESCAPE_OR_CONTROL, text):
        if not match[0].startswith("\\"):
            return match.start(), "a control character in a string"
        if match[0][1] not in _JSON_ESCAPES:
            return match.start(), "a backslash that is not doubled and starts no escape of JSON"
    return None
