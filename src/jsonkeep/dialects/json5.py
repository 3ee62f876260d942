"""JSON5: the literals of ECMAScript 5.1."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

from jsonkeep.dialects import json, jsonc, numbers, strings
from jsonkeep.dialects.base import Dialect, ReferenceReader, SpellingContext
from jsonkeep.dialects.strings import HEX
from jsonkeep.syntax.diagnosis import CURLY_QUOTES, NOT_UTF8
from jsonkeep.syntax.grammar import Grammar, many

LETTERS = frozenset({"Lu", "Ll", "Lt", "Lm", "Lo"})
_MARKS = frozenset({"Mn", "Mc", "Nd", "Pc"})
_LAST_OF_ONE_CODE_UNIT = "\uffff"

_UNICODE_SPACE = r"\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff"
ESCAPE = rf"(?:\r\n|[^0-9xu]|u{HEX}{{4}}|x{HEX}{{2}}|0(?![0-9]))"
_ESCAPES = {**strings.CONTROL_ESCAPES, "v": "\v", "0": "\0"}
_ESCAPES |= dict.fromkeys(["\n", "\r", "\r\n", "\u2028", "\u2029"], "")
_STRING = strings.quoted("\"'", r"\r\n", ESCAPE)

ASCII_IDENTIFIER = "[A-Za-z_$][A-Za-z0-9_$]*+"
# Loose: `read_identifier` checks the categories, for which `re` has no classes.
IDENTIFIER_PART = many(rf"[A-Za-z0-9_$]++|[^\x00-\x7f{_UNICODE_SPACE}]|\\u{HEX}{{4}}", "+")
IDENTIFIER = f"(?![0-9]){IDENTIFIER_PART}"


def number(more_digits: str) -> str:
    """The pattern of a number, given the repeat for its digits after the first."""
    decimal = rf"(?:(?:[1-9][0-9]{more_digits}+|0)(?:\.[0-9]*+|)|\.[0-9]++){json.EXPONENT}"
    return f"[-+]?(?:0[xX]{HEX}{HEX}{more_digits}+|{decimal}|Infinity|NaN)"


def _unescape(match: re.Match[str]) -> str:
    escape = match[1]
    return chr(int(escape[1:], 16)) if escape[0] in "xu" else _ESCAPES.get(escape, escape)


def read_string(text: str) -> str:
    if "\\" not in text:
        return text[1:-1]
    return strings.join_surrogates(re.sub(rf"\\({ESCAPE})", _unescape, text[1:-1]))


def is_identifier(name: str, letters: frozenset[str]) -> bool:
    for place, char in enumerate(name):
        category = unicodedata.category(char)
        continues = place > 0 and (category in _MARKS or char in "\u200c\u200d")
        if not (category in letters or char in "$_" or continues):
            return False
    return bool(name)


def read_identifier(text: str, letters: frozenset[str]) -> str:
    name = re.sub(rf"\\(u{HEX}{{4}})", _unescape, text)
    if not is_identifier(name, letters):
        if text[0] in "“”„‘’":
            raise ValueError(CURLY_QUOTES)
        cause = NOT_UTF8 if strings.has_surrogate(text) else "this is not a name, and needs quotes"
        raise ValueError(cause)
    return name


def read_key(text: str, letters: frozenset[str] = LETTERS | {"Nl"}) -> str:
    if text[0] in strings.QUOTES:
        return read_string(text)
    return text if text.isascii() and "\\" not in text else read_identifier(text, letters)


def reader_takes_key(text: str, name: str) -> bool:
    """Whether every reader takes a key: it is quoted, or has only letters of Unicode 3.2.

    A reader knows the letters of its own day, and ECMAScript 5.1 asks for no later ones.
    """
    if name.isascii() or text[0] in strings.QUOTES:
        return True
    return all(
        char <= _LAST_OF_ONE_CODE_UNIT
        and unicodedata.ucd_3_2_0.category(char) == unicodedata.category(char)
        for char in name
    )


def _read_scalar(text: str) -> Any:
    if text[0] in "\"'":
        return read_string(text) if "\\" in text else text[1:-1]
    return json.KEYWORDS[text] if text in json.KEYWORDS else numbers.read_number(text)


def _write_string(value: str, context: SpellingContext) -> str:
    return strings.quote(value, strings.usual_mark(context, "\"'"), context, also="\u2028\u2029")


GRAMMAR = Grammar(
    space=rf" \t\n\r\v\f{_UNICODE_SPACE}",
    newline=r"\r\n?|[\n\u2028\u2029]",
    line_comment=r"//[^\r\n\u2028\u2029]*+",
    block_comment=jsonc.BLOCK_COMMENT,
    key=f"(?:{_STRING}|{IDENTIFIER})",
    common_key=f"(?:{_STRING}|{ASCII_IDENTIFIER})",
    scalar=f"(?:{_STRING}|true|false|null|{number('*')})",
    common_scalar=f"(?:{_STRING}|true|false|null|{number(json.FEW_DIGITS)})",
    open_string=strings.open_quoted("\"'", r"\r\n", ESCAPE),
    read_key=read_key,
    read_scalar=_read_scalar,
    raw_bytes="comments",
)

DIALECT = Dialect(
    name="json5",
    grammar=GRAMMAR,
    reader=ReferenceReader(takes_key=reader_takes_key),
    writers={**json.WRITERS, float: numbers.write_any_float, str: _write_string},
    quote_key=_write_string,
)
