"""The text around and between the members of a new container."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import lines


class Frame(NamedTuple):
    head: str  # after the opener
    between: str  # two members
    last_separator: str
    tail: str  # before the closer
    indent: str  # of the lines that members start on
    separator_width: int = 0  # of one that ends a member's line
    breaks_lines: bool = False  # each member has a line of its own


def one_line(style: Style, position: Position, *, is_object: bool) -> Frame:
    """{ "a": 1, "b": 2 }"""
    padding = style.padding(is_object=is_object)
    between = style.inline_separator(in_object=is_object)
    last = style.trailing_separator(opened=False) if between.strip() else ""
    return Frame(padding, between, last, padding, position.indent)


def cuddled(style: Style, position: Position) -> Frame:
    """[{
      "a": 1
    }, {
      "a": 2
    }]
    """
    return Frame("", style.inline_separator(in_object=False), "", "", position.indent)


def opened(style: Style, position: Position) -> Frame:
    """One member a line, with the separators where the file has them."""
    habit, newline = style.line_separator(), style.newline()
    if habit.hanging:
        outer = lines.padded_to(position.column, position.indent)
        indent = outer + " " * len(habit.leading)
        head = habit.leading[1:]
        line_start = outer + habit.leading
    else:
        outer = position.indent
        indent = outer + style.unit()
        head = newline + indent
        line_start = habit.line_start(indent)
    return Frame(
        head=head,
        between=habit.trailing + newline + line_start,
        last_separator=style.trailing_separator(opened=True) if habit.trailing else "",
        tail=newline + outer,
        indent=indent,
        separator_width=len(habit.trailing.strip()),
        breaks_lines=True,
    )
