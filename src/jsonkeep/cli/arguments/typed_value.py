"""The VALUE argument: whether it is text or data, and whether that may come as a surprise."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from itertools import islice
from numbers import Number
from typing import Any

import click

import jsonkeep
from jsonkeep import Array, Object

_JSON5 = "json5"
_READ_AS_JSON5 = ("json", "jsonc", _JSON5)

_STRING = "a string"
_NUMBER = "a number"
_TYPE_NAMES: list[tuple[Any, str]] = [
    (type(None), "null"),
    (bool, "a boolean"),  # before int, which it also is
    (Number, _NUMBER),
    (str, _STRING),
    (bytes | jsonkeep.Encoded, "binary data"),
    (datetime, "a date"),
    (list | Array, "an array"),
    (dict | Object, "an object"),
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

_UNUSUAL_START = r"\+|-?0[xXoObB]"  # of a number

_FOR_TEXT = "give --json if that is meant, or --string for text"


# Reading it


def as_text(value: str) -> str | bytes:
    """An argument as a string, or as bytes if it is not UTF-8, which only some dialects hold."""
    try:
        value.encode()
    except UnicodeEncodeError:
        return value.encode(errors="surrogateescape")
    return value


@cache
def read(text: str, dialect: str) -> jsonkeep.Document:
    """A text as JSON5, or else in the dialect of the file that it is for, whose error it raises."""
    try:
        return jsonkeep.loads(text, _JSON5)
    except jsonkeep.ParseError:
        if dialect in _READ_AS_JSON5 or is_unmarked(data := jsonkeep.loads(text, dialect)):
            raise
        return data


def is_unmarked(data: jsonkeep.Document) -> bool:
    """Whether a text has no quotes or brackets to show that it is meant as data.

    Almost any line is a naked string in DJON, and `a b` is an array without brackets in JAMN.
    """
    root = data.at("")
    if root.tag is not None:
        return False
    if isinstance(root.value, str | bytes):
        return as_text(root.raw) == root.value
    return isinstance(root.value, Object | Array) and not root.raw.startswith(("{", "["))


def languages(dialect: str) -> str:
    """What `read` takes, for a message."""
    return "JSON5" if dialect in _READ_AS_JSON5 else f"JSON5 or {dialect}"


def as_data(text: str, dialect: str, subject: str, advice: str = "") -> jsonkeep.Document:
    """An argument as data. If it is none, that is bad usage, which `subject` names."""
    try:
        return read(text, dialect)
    except jsonkeep.ParseError as error:
        excerpt = str(error).splitlines()[1:]
        complaint = f"{subject} is not {languages(dialect)} ({error.msg}){advice}"
        raise click.UsageError("\n".join([complaint, *excerpt])) from None


def as_data_if_possible(value: str, dialect: str) -> jsonkeep.Document | None:
    """VALUE as data, or None for text. A scalar with a comment, such as `12//ab`, is text."""
    try:
        data = read(value, dialect)
    except jsonkeep.ParseError:
        return None
    is_scalar = not isinstance(data.root, Object | Array)
    return None if is_scalar and _has_comment(data) else data


def opens_with_bracket(value: str) -> bool:
    return value.lstrip().startswith(("{", "["))


def _has_comment(data: jsonkeep.Document) -> bool:
    if not re.search("[/#]", data.dumps()):
        return False
    return any(token.kind is jsonkeep.TokenKind.COMMENT for token in data.tokens())


# Warnings. Each function gives one, or None.


def text_that_reads_as_data(value: str, old: Any, dialect: str) -> str | None:
    """A warning for a VALUE that is written as text, but looks like something else."""
    if value in _KEYWORD_OF and not (isinstance(old, str) and old in _KEYWORD_OF):
        keyword = _KEYWORD_OF[value]
        return (
            f"VALUE is written as the string {value!r};"
            f" give --json {keyword} for {keyword}, or --string if text is meant"
        )
    if (data := as_data_if_possible(value, dialect)) is None:
        return None
    meant = type_name(data.root)
    if meant in (_NUMBER, None) or value in _KEYWORD_OF:
        return None  # a version is no surprise, nor is one keyword in quotes for another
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
    if data.dialect == _JSON5 and "\\" in typed and _has_doubtful_escape(typed):
        return f"VALUE is read as JSON5, which takes a backslash in it for an escape; {_FOR_TEXT}"
    if isinstance(value, str) and typed.startswith(("'", "`")):
        return f"VALUE is written without its quotes; {_FOR_TEXT}"
    if type_name(value) != _NUMBER:
        return None
    # A hash, a postal code or a telephone number may look like a number.
    if re.match("-?0[0-9]", typed):
        return f"VALUE is read as the number {value}; {_FOR_TEXT}"
    if re.match(_UNUSUAL_START, typed) and typed.lower() not in written.raw.lower():
        return f"VALUE is written as the number {written.raw}; {_FOR_TEXT}"
    return None


def _has_doubtful_escape(text: str) -> bool:
    """Whether a JSON5 text has a backslash that may be meant as itself, as in a Windows path."""
    with warnings.catch_warnings(record=True, action="always") as issued:
        jsonkeep.loads(text)  # which warns of it if no dialect is named
    return any(each.category is jsonkeep.GuessWarning for each in issued)


def lost_exactness(old: Any, old_text: str, written: jsonkeep.Entry) -> str | None:
    """A warning for a float in place of one of JSON-Z's exact numbers, as 2.5 in place of 12n."""
    is_decimal = isinstance(old, Number) and not isinstance(old, int | float)
    was_exact = is_decimal or (type(old) is int and old_text.endswith("n"))
    if was_exact and type(written.value) is float:
        return f"VALUE is written as a plain number, but the old value was {old_text}; {_FOR_TEXT}"
    return None


def overflow(data: jsonkeep.Document, *, is_secret: bool) -> str | None:
    """A warning for a number that is typed in digits but is infinite, as a short hash may be."""
    for entry in data.walk():
        if entry.value in (math.inf, -math.inf) and "inf" not in entry.raw.lower():
            number = "a number in VALUE" if is_secret else entry.raw
            return f"{number} is too large, so it is written as infinity; for text, give --string"
    return None


def replaced_by_text(doc: jsonkeep.Document, data: jsonkeep.Document) -> Iterator[str]:
    """A warning for each binary value or date in whose place the data has a string.

    That is how `get` prints them, so it is what comes back from a tool that knows only JSON.
    """
    for entry in doc.walk() if doc.dialect not in _READ_AS_JSON5 else ():
        if isinstance(entry.value, bytes | jsonkeep.Encoded | datetime):
            new = data.find(entry.path)
            if new is not None and isinstance(new.value, str):
                where = entry.pointer or "the root"
                yield f"{where} is written as a string, but was {type_name(entry.value)}"


def unexpected_type(new: Any, old: Any, parent: Any, *, in_flat_map: bool) -> str | None:
    """A warning for a value whose place suggests another type.

    An old null says nothing of the type, so then the other members are compared instead.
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
        advice = "give --string if text is meant, or --json with a value as the file would spell it"
    else:
        advice = _FOR_TEXT
    return f"VALUE is written as {name or 'undefined'}, but {unlike}; {advice}"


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
    """A value's type for a message. None for `undefined` and the like."""
    while isinstance(value, jsonkeep.Tagged):
        value = value.value
    return next((name for types, name in _TYPE_NAMES if isinstance(value, types)), None)
