"""A `Change` or a `Conflict`, on one line."""

from __future__ import annotations

from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import click
from attrs import evolve

import jsonkeep
from jsonkeep import MISSING
from jsonkeep.api import internal
from jsonkeep.core.messages import visible

_COLOURS = {
    "added": "green",
    "removed": "red",
    "changed": "yellow",
    "moved": "cyan",
    "comment": "blue",
}

# These are shown as JSON, but for the numbers that only JSON5 has.
_JSON_FAMILY = ("json", "jsonc", "jsonc-multiline", "json5")


class ComparedFile(NamedTuple):
    name: str
    dialect: str


def in_line_order(changes: list[jsonkeep.Change]) -> list[jsonkeep.Change]:
    """Changes sorted by line in the new file. One with no line stays after the previous one."""
    lines = [0]
    for change in changes:
        lines.append(change.new_line or lines[-1])
    ranked = sorted(zip(lines[1:], changes, strict=True), key=lambda each: each[0])
    return [change for _, change in ranked]


def described_change(
    change: jsonkeep.Change, old: ComparedFile, new: ComparedFile, *, colour: bool
) -> str:
    """`file:line: kind path: values`. The place is in the new file, if that has the text."""
    if change.new_line is None:
        place = visible(f"{old.name}:{change.old_line}: ")
    else:
        place = visible(f"{new.name}:{change.new_line}: ")
    told = visible(f"{change.kind} {internal.place_of(change)}: {_values(change, old, new)}")
    if not colour:
        return place + told
    return click.style(place, bold=True) + click.style(told, _COLOURS[change.kind])


def _values(change: jsonkeep.Change, old: ComparedFile, new: ComparedFile) -> str:
    was, now = change.old, change.new
    if change.kind == "added":
        return _spelled(now, new.dialect)
    if change.kind == "removed":
        return _spelled(was, old.dialect)
    if change.kind == "moved":
        return f"to index {now}"
    if change.kind == "comment" and was and now:
        old_lines, new_lines = _unshared(was.split("\n"), now.split("\n"))
        was, now = ("\n".join(lines) if lines else MISSING for lines in (old_lines, new_lines))
    return f"{_spelled(was, old.dialect)} -> {_spelled(now, new.dialect)}"


def described_conflict(conflict: jsonkeep.Conflict, name: str) -> str:
    """`file:line: conflict at path: cause`."""
    return _placed(conflict, name, "conflict at ")


def described_choice(conflict: jsonkeep.Conflict, name: str, winner: str, dialect: str) -> str:
    """A line for a resolved conflict. It shows the losing value too, as that is now gone."""
    values = conflict.ours, conflict.theirs
    if conflict.kind == "elements":
        values = _unshared(*values)
    ours, theirs = (_spelled(value, dialect) for value in values)
    sides = [f"ours ({ours})", f"theirs ({theirs})"]
    if winner == "theirs":
        sides.reverse()
    return _placed(conflict, name, "") + visible("; took " + " over ".join(sides))


def _placed(conflict: jsonkeep.Conflict, name: str, opening: str) -> str:
    place = f"{name}:{conflict.line}" if conflict.line else name
    return visible(f"{place}: {opening}{evolve(conflict, line=None)}")


def _unshared(one: list[Any], other: list[Any]) -> tuple[list[Any], list[Any]]:
    """The items that each of two lists alone has. If there are none, the whole lists."""
    shared = set(map(repr, one)) & set(map(repr, other))
    first, second = ([item for item in each if repr(item) not in shared] for each in (one, other))
    return (first, second) if first or second else (one, other)


def _spelled(value: Any, dialect: str) -> str:
    if value is MISSING:
        return "none"
    if type(value) is Decimal and dialect in _JSON_FAMILY:
        return str(value).lower()
    for name in _JSON_FAMILY if dialect in _JSON_FAMILY else (dialect,):
        with suppress(jsonkeep.EditError):
            return jsonkeep.dumps(value, name, compact=True, strict=True)
    return repr(value)
