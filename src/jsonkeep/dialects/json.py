"""Strict JSON, by RFC 8259."""

from __future__ import annotations

import json
from typing import Any

from jsonkeep.dialects import numbers, strings
from jsonkeep.dialects.base import Dialect, SpellingContext, Writer
from jsonkeep.syntax.grammar import Grammar

KEYWORDS: dict[str, Any] = {"true": True, "false": False, "null": None}

ESCAPE = rf'(?:["\\/bfnrt]|u{strings.HEX}{{4}})'
_STRING = strings.quoted('"', r"\x00-\x1f", ESCAPE)
FEW_DIGITS = "{0,99}"  # a repeat that keeps a number well within the limit on digits
# An empty branch is quicker in `re` than an optional group.
EXPONENT = "(?:[eE][-+]?[0-9]++|)"
_FRACTION = rf"(?:\.[0-9]++|){EXPONENT}"


def scalar(string: str, more_digits: str) -> str:
    """The pattern of a scalar, given that of a string, and a repeat for a number's digits."""
    whole = f"[1-9][0-9]{more_digits}+"
    return f"(?:{string}|true|false|null|-?(?:{whole}|0){_FRACTION})"


def _read_string(text: str) -> str:
    value: str = json.loads(text) if "\\" in text else text[1:-1]
    return value


def _read_scalar(text: str) -> Any:
    if text[0] == '"':
        return _read_string(text)
    if text in KEYWORDS:
        return KEYWORDS[text]
    return 0 if text == "-0" else numbers.read_number(text)


def write_keyword(value: bool | None, context: SpellingContext) -> str:
    if value is None:
        return "null"
    return "true" if value else "false"


def _write_string(value: str, context: SpellingContext) -> str:
    return strings.quote(value, '"', context)


WRITERS: dict[type, Writer] = {
    type(None): write_keyword,
    bool: write_keyword,
    int: numbers.write_integer,
    float: numbers.write_float,
    str: _write_string,
}

GRAMMAR = Grammar(
    key=_STRING,
    common_key=_STRING,
    scalar=scalar(_STRING, "*"),
    common_scalar=scalar(_STRING, FEW_DIGITS),
    open_string=strings.open_quoted('"', r"\x00-\x1f", ESCAPE),
    read_key=_read_string,
    read_scalar=_read_scalar,
    read_data=json.loads,
    trailing_separator=False,
)

DIALECT = Dialect(
    name="json",
    grammar=GRAMMAR,
    writers=WRITERS,
    quote_key=_write_string,
    bare_keys=False,
    opens_scalar_arrays=True,
    line_marker="",
)
