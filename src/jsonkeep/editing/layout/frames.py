"""The text around and between the members of a new container."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.style.evidence.containers import Cuddle
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import lines


class Frame(NamedTuple):
    head: str  # after the opener
    between: str  # two members
    last_separator: str
    tail: str  # before the closer
    indent: str  # of the lines that members start on
    separator_width: int = 0  # of one that ends a member's line
    cuddle: Cuddle | None = None


def empty(style: Style, position: Position, *, is_object: bool) -> str:
    """All that lies between the brackets of an empty container: nothing, a space, or lines."""
    inside = style.empty_inside(is_object=is_object)
    if not lines.has_break(inside):
        return inside
    if position.inline:
        return ""
    closer_indent = style.closer_indent(position.indent, position.column)
    return inside.replace("\n", style.newline()) + closer_indent


def one_line(style: Style, position: Position, *, is_object: bool) -> Frame:
    """{ "a": 1, "b": 2 }"""
    padding = style.padding(is_object=is_object)
    between = style.inline_separator(in_object=is_object)
    last = style.trailing_separator(opened=False, is_object=is_object) if between.strip() else ""
    return Frame(padding, between, last, padding, position.indent)


def cuddled(style: Style, position: Position, cuddle: Cuddle, *, is_object: bool) -> Frame:
    """Members that share the opener's line, in the shape of a neighbour. See `Cuddle`."""
    return Frame(
        head=cuddle.head,
        between=style.inline_separator(in_object=is_object),
        last_separator="",
        tail=style.newline() + position.indent if cuddle.closer_starts_line else cuddle.tail,
        indent=position.indent + cuddle.value_indent,
        cuddle=cuddle,
    )


def opened(style: Style, position: Position, *, is_object: bool) -> Frame:
    """One member a line, with the separators where the file has them."""
    habit, newline = style.line_separator(), style.newline()
    if habit.hanging:
        outer = lines.padded_to(position.column, position.indent)
        indent = outer + " " * len(habit.leading)
        head = habit.leading[1:]
        line_start = outer + habit.leading
    else:
        outer = style.closer_indent(position.indent, position.column)
        indent = outer + style.unit()
        head = newline + indent
        line_start = habit.line_start(indent)
    last = style.trailing_separator(opened=True, is_object=is_object) if habit.trailing else ""
    return Frame(
        head=head,
        between=habit.trailing + newline + line_start,
        last_separator=last,
        tail=newline + outer,
        indent=indent,
        separator_width=len(habit.trailing.strip()),
    )
