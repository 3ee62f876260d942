"""A `Change` or a settled `Conflict`, on one line."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import click

import jsonkeep
from jsonkeep import MISSING
from jsonkeep.wording import visible

_COLOURS = {
    "added": "green",
    "removed": "red",
    "changed": "yellow",
    "moved": "cyan",
    "comment": "blue",
}

# These are shown as JSON, but for the numbers that only JSON5 has.
_JSON_FAMILY = ("json", "jsonc", "json5")


class Side(NamedTuple):
    """One of two files that are compared."""

    name: str
    dialect: str


def described(change: jsonkeep.Change, old: Side, new: Side, *, colour: bool) -> str:
    """`file:line: kind path: values`. The place is in the new file, if that has the text."""
    if change.new_line is None:
        place = visible(f"{old.name}:{change.old_line}: ")
    else:
        place = visible(f"{new.name}:{change.new_line}: ")
    told = visible(f"{change.kind} {change.pointer or 'at the root'}: {_values(change, old, new)}")
    if not colour:
        return place + told
    return click.style(place, bold=True) + click.style(told, _COLOURS[change.kind])


def _values(change: jsonkeep.Change, old: Side, new: Side) -> str:
    if change.kind == "added":
        return _spelled(change.new, new.dialect)
    if change.kind == "removed":
        return _spelled(change.old, old.dialect)
    if change.kind == "moved":
        return f"to index {change.new}"
    return f"{_spelled(change.old, old.dialect)} -> {_spelled(change.new, new.dialect)}"


def settlement(conflict: jsonkeep.Conflict, winner: str | None, dialect: str) -> str:
    """With the side that lost, since this is the last that is seen of it."""
    ours = f"ours ({_spelled(conflict.ours, dialect)})"
    theirs = f"theirs ({_spelled(conflict.theirs, dialect)})"
    choice = f"{ours} over {theirs}" if winner == "ours" else f"{theirs} over {ours}"
    return f"{conflict}; took {choice}"


def _spelled(value: Any, dialect: str) -> str:
    if value is MISSING:
        return "none"
    for name in _JSON_FAMILY if dialect in _JSON_FAMILY else (dialect,):
        with suppress(jsonkeep.EditError):
            return jsonkeep.dumps(value, name, compact=True, strict=True)
    return repr(value)
