"""The VALUE argument: whether it is text or data, and whether that may come as a surprise."""

from __future__ import annotations

import math
from itertools import islice
from typing import Any

import click

import jsonkeep
from jsonkeep import Array, Object
from jsonkeep.internal import has_doubtful_escape

_STRING = "a string"
_NUMBER = "a number"
_TYPE_NAMES: list[tuple[Any, str]] = [
    (type(None), "null"),
    (bool, "a boolean"),  # before int, which it also is
    (int | float, _NUMBER),
    (str | bytes, _STRING),
    (list, "an array"),
    (dict, "an object"),
]

# JSON's keywords, as JSON and other languages spell them. `none` is left out, as many settings
# take it as a word.
_KEYWORDS = {
    "true": ("true", "True", "TRUE"),
    "false": ("false", "False", "FALSE"),
    "null": ("null", "Null", "NULL", "None", "nil", "undefined"),
}
_KEYWORD_OF = {word: keyword for keyword, words in _KEYWORDS.items() for word in words}

# Of an object's values. `[*]` may ask for each of its members.
_MOST_COMPARED = 200

_FOR_TEXT = "give --json if that is meant, or --string for text"


# Reading it


def as_text(value: str) -> str | bytes:
    """An argument as a string, or as bytes if it is not UTF-8, which only some dialects hold."""
    try:
        value.encode()
    except UnicodeEncodeError:
        return value.encode(errors="surrogateescape")
    return value


def as_json5(argument: str, complaint: str) -> jsonkeep.Document:
    """An argument as data. If it is none, the cause goes in the complaint's `{}`."""
    try:
        return jsonkeep.loads(argument, "json5")
    except jsonkeep.ParseError as error:
        excerpt = str(error).splitlines()[1:]
        raise click.UsageError("\n".join([complaint.format(error.msg), *excerpt])) from None


def as_data(value: str) -> jsonkeep.Document:
    return as_json5(value, "VALUE is not JSON5 ({}); for text, use --string")


def as_data_if_possible(value: str) -> jsonkeep.Document | None:
    """VALUE as data, or None for text. A scalar with a comment, such as `12//ab`, is text."""
    try:
        data = jsonkeep.loads(value, "json5")
    except jsonkeep.ParseError:
        return None
    is_scalar = not isinstance(data.root, Object | Array)
    return None if is_scalar and _has_comment(data) else data


def opens_with_bracket(value: str) -> bool:
    return value.lstrip().startswith(("{", "["))


def _has_comment(data: jsonkeep.Document) -> bool:
    if "/" not in data.dumps():
        return False
    return any(token.kind is jsonkeep.TokenKind.COMMENT for token in data.tokens())


# Warnings. Each function gives one, or None.


def text_that_reads_as_data(value: str, old: Any) -> str | None:
    """A warning for a VALUE that is written as text, but looks like something else."""
    if value in _KEYWORD_OF and not (isinstance(old, str) and old in _KEYWORD_OF):
        keyword = _KEYWORD_OF[value]
        return (
            f"VALUE is written as the string {value!r};"
            f" give --json {keyword} for {keyword}, or --string if text is meant"
        )
    if not value.lstrip().startswith(("{", "[", '"', "'")):
        return None
    if (data := as_data_if_possible(value)) is None:
        return None
    meant = type_name(data.root)
    if meant == _STRING:
        return (
            "VALUE is written with its quotes; give --json to drop them, or --string to keep them"
        )
    return (
        f"VALUE reads as {meant}, but is written as a string, like the old value;"
        f" give --json for {meant}, or --string if text is meant"
    )


def data_unlike_its_text(data: jsonkeep.Document, written: jsonkeep.Entry) -> str | None:
    """A warning for a VALUE that is written as data, and so loses some of what was typed."""
    typed, value = data.dumps().strip(), data.root
    if _has_comment(data):
        return f"the comments in VALUE are left out; {_FOR_TEXT}"
    if "\\" in typed and has_doubtful_escape(typed):
        return f"VALUE is read as JSON5, which takes a backslash in it for an escape; {_FOR_TEXT}"
    if isinstance(value, str) and typed.startswith("'"):
        return f"VALUE is written without its quotes; {_FOR_TEXT}"
    # A hash or a telephone number may look like a number that JSON spells another way.
    is_hex_or_signed = typed.lower().startswith(("0x", "-0x", "+"))
    if is_hex_or_signed and typed.lower() not in written.raw.lower():
        return f"VALUE is written as the number {written.raw}; {_FOR_TEXT}"
    return None


def overflow(data: jsonkeep.Document, *, is_secret: bool) -> str | None:
    """A warning for a number that is typed in digits but is infinite, as a short hash may be."""
    for entry in data.walk():
        if entry.value in (math.inf, -math.inf) and "Infinity" not in entry.raw:
            number = "a number in VALUE" if is_secret else entry.raw
            return f"{number} is too large, so it is written as infinity; for text, give --string"
    return None


def unexpected_type(new: Any, old: Any, parent: Any, *, in_flat_map: bool) -> str | None:
    """A warning for a value whose place suggests another type.

    A null is a place kept free, so then the other members suggest the type, as for a new one.
    """
    name = type_name(new)
    unlike = None
    if old is not None:
        if type_name(old) not in (name, None):
            unlike = f"the old value was {type_name(old)}"
    elif isinstance(parent, Array):
        unlike = _unlike_elements(name, parent)
    elif name == _NUMBER and isinstance(parent, Object) and _holds_versions(parent):
        unlike = "most other values are strings with digits"
    elif name == _NUMBER and in_flat_map:
        unlike = "this file's program takes no number there"
    if unlike is None:
        return None
    if name == _STRING:
        advice = "give --string if text is meant, or --json with a value in JSON5"
    else:
        advice = _FOR_TEXT
    return f"VALUE is written as {name}, but {unlike}; {advice}"


def _unlike_elements(name: str | None, elements: Array) -> str | None:
    others: dict[str, None] = {}
    for element in elements:
        other = type_name(element)
        if other == name:
            return None
        if other is not None and element is not None:
            others[other] = None
    return f"each other element is {' or '.join(others)}" if others else None


def _holds_versions(parent: Object) -> bool:
    """Whether most of an object's values are strings with digits. Nulls do not count."""
    values = [value for value in islice(parent.values(), _MOST_COMPARED) if value is not None]
    with_digits = sum(isinstance(each, str) and any(map(str.isdigit, each)) for each in values)
    return 2 * with_digits > len(values)


def type_name(value: Any) -> str | None:
    """A value's type for a message. None for one that VALUE cannot have, such as a date."""
    return next((name for types, name in _TYPE_NAMES if isinstance(value, types)), None)
