"""The VALUE argument: whether it is text or data, and whether that may come as a surprise."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import click

import jsonkeep

_KINDS: list[tuple[Any, str]] = [
    (type(None), "null"),
    (bool, "a boolean"),  # before int, which it also is
    (int | float, "a number"),
    (str | bytes, "a string"),
    (list | jsonkeep.Array, "an array"),
    (dict | jsonkeep.Object, "an object"),
]


def as_text(value: str) -> str | bytes:
    """An argument that is not UTF-8 stays bytes, which only some dialects can hold."""
    try:
        value.encode()
    except UnicodeEncodeError:
        return value.encode(errors="surrogateescape")
    return value


def as_data(value: str) -> jsonkeep.Document:
    return as_json5(value, "VALUE is not JSON5 ({}); for text, use --string")


def as_json5(argument: str, complaint: str) -> jsonkeep.Document:
    """An argument as data. If it is none, the cause goes in the complaint's `{}`."""
    try:
        return jsonkeep.loads(argument, "json5")
    except jsonkeep.ParseError as error:
        cause = complaint.format(error.msg)
        excerpt = str(error).splitlines()[1:]
        raise click.UsageError("\n".join([cause, *excerpt])) from None


def as_data_if_possible(value: str) -> jsonkeep.Document | None:
    """None for text. What opens with a bracket is surely meant as data, and so must parse."""
    try:
        return as_data(value)
    except click.UsageError:
        if _opens_with_bracket(value):
            raise
        return None


def _opens_with_bracket(value: str) -> bool:
    return value.lstrip().startswith(("{", "["))


def are_equal(one: Any, other: Any) -> bool:
    """Equality as JSON has it: 1 is 1.0, but not true. Either may be a view."""
    if _kind(one) != _kind(other):
        return False
    if isinstance(one, dict | jsonkeep.Object):
        return one.keys() == other.keys() and all(are_equal(one[key], other[key]) for key in one)
    if isinstance(one, list | jsonkeep.Array):
        return len(one) == len(other) and all(map(are_equal, one, other))
    both_are_nan = one != one and other != other
    return bool(one == other or both_are_nan)


def surprise(value: str, new: Any, old: Any, fellows: Iterator[Any]) -> str | None:
    """A warning, if VALUE was read as `new` but its place suggests another type.

    A null is a place kept free, and suggests no type. Nor does a value that is not there.
    """
    kind = _kind(new)
    if isinstance(old, str):
        meant = _container_kind(value)
        return meant and (
            f"VALUE reads as {meant}, but is written as a string, like the old value;"
            f" give --json for {meant}, or --string if text is meant"
        )
    if old is not None:
        unlike = f"the old value was {_kind(old)}" if _kind(old) not in (kind, None) else None
    else:
        unlike = _unlike_fellows(kind, fellows)
    if unlike is None:
        return None
    if kind == "a string":
        advice = "give --string if text is meant, or --json with a value in JSON5"
    else:
        advice = "give --json if that is meant, or --string for text"
    return f"VALUE is written as {kind}, but {unlike}; {advice}"


def _unlike_fellows(kind: str | None, fellows: Iterator[Any]) -> str | None:
    others: dict[str, None] = {}
    for fellow in fellows:
        other = _kind(fellow)
        if other == kind:
            return None
        if other is not None and fellow is not None:
            others[other] = None
    return f"each other element is {' or '.join(others)}" if others else None


def _container_kind(value: str) -> str | None:
    try:
        return _kind(as_data(value).root) if _opens_with_bracket(value) else None
    except click.UsageError:
        return None


def _kind(value: Any) -> str | None:
    """None for a type that VALUE cannot have, such as a date."""
    return next((name for types, name in _KINDS if isinstance(value, types)), None)
