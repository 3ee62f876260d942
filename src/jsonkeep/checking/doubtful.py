"""Syntax that loads in a guessed dialect, but that the file's own program may refuse."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from jsonkeep import dialects, known_files
from jsonkeep.editing.draft import Draft
from jsonkeep.known_files import Reader
from jsonkeep.problems import Problem
from jsonkeep.syntax.concrete import Syntax, Token, TokenKind
from jsonkeep.syntax.grammar import end_of
from jsonkeep.syntax.parser import MARK, parse
from jsonkeep.syntax.positions import Lines

_TRIVIA = (TokenKind.WHITESPACE, TokenKind.COMMENT)
_JSON_SPACE = " \t\r\n"
_JSON_ESCAPES = '"\\/bfnrtu'
_JSON_NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
_JSON_WORD = f"true|false|null|{_JSON_NUMBER}"
_ESCAPE_OR_CONTROL = r"(?s)\\.|[\x00-\x1f]"

_COMMENT = "a comment"
_TRAILING_COMMA = "a trailing comma"


def doubtful_syntax(draft: Draft, text: str, name: str | None) -> Iterator[Problem]:
    """The first use of each piece of such syntax.

    One is enough to tell the author, and a file in the wrong dialect would have hundreds.
    """
    kind = known_files.kind_of(name) if name else known_files.UNLISTED
    if draft.dialect.name == dialects.STRICTEST or kind.reader is Reader.JSON5:
        return
    lines = Lines(text)
    if _is_blank(draft, text) and not kind.takes_comments:
        message = "the text has no value, which JSON parsers refuse"
        yield Problem("no-value", message, lines.span(0, 0))
    is_strict = kind.reader is Reader.STRICT
    is_json5 = draft.dialect.name == dialects.MOST_RELAXED
    if not (is_json5 or is_strict):
        return
    seen = set() if is_strict else {_COMMENT, _TRAILING_COMMA}
    tokens = Syntax(parse(draft.grammar, text), lines).tokens()
    for token, offset, what in _beyond_json(tokens, is_json5=is_json5):
        if what in seen:
            continue
        seen.add(what)
        span = lines.span(token.span.start + offset, token.span.end)
        if is_strict:
            message = f"{what}, but {os.path.basename(name or '')} must be strict JSON"
            yield Problem("not-strict-json", message, span)
        else:
            message = f"{what}, which needs JSON5, but the file is not named .json5"
            yield Problem("json5-syntax", message, span)


def _is_blank(draft: Draft, text: str) -> bool:
    """Whether the text has no value. It then reads as an empty object."""
    start = len(MARK) if text.startswith(MARK) else 0
    return end_of(draft.grammar.patterns.trivia, text, start) == len(text)


def _beyond_json(tokens: Iterator[Token], *, is_json5: bool) -> Iterator[tuple[Token, int, str]]:
    """Each token that JSON lacks, the offset of the trouble in it, and what that is."""
    previous = None
    for token in tokens:
        if token.kind is TokenKind.COMMENT:
            yield token, 0, _COMMENT
        elif token.kind is TokenKind.WHITESPACE:
            is_mark = token.text == MARK and token.span.start == 0
            if not is_mark and (odd := token.text.lstrip(_JSON_SPACE)):
                yield token, len(token.text) - len(odd), f"the space U+{ord(odd[0]):04X}"
        elif token.kind is TokenKind.PUNCTUATION:
            if token.text in "]}" and previous is not None and previous.text == ",":
                yield previous, 0, _TRAILING_COMMA
        elif is_json5 and (trouble := _json5_spelling(token)):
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
