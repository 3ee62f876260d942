"""Arrays whose elements fill their lines, as Prettier writes a long array of numbers.

[
  1000, 1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008, 1009, 1010, 1011,
  1012, 1013
]
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from jsonkeep.editing.layout.indentation import member_indent
from jsonkeep.editing.style import width
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import lines, measure
from jsonkeep.editing.trivia.endings import takes_any_gap
from jsonkeep.syntax.nodes import Container, Member, chain

# To refill a longer array after each edit would cost too much. Only its last line is wrapped.
_MOST_REFILLED = 1000


def holds_only_numbers(style: Style, array: Container) -> bool:
    """Whether an array has two numbers or more, and nothing else: no comment, no blank line."""
    if array.is_object or array.first is array.last:
        return False
    return all(_is_plain(style, m) and width.is_number(str(m.value)) for m in chain(array))


def is_filled(style: Style, array: Container) -> bool:
    """Whether an opened array of numbers breaks its lines just where `fill` would."""
    first = array.first
    if first is None or first.next is None or lines.has_break(first.gap):
        return False
    is_too_long = next(islice(chain(array), _MOST_REFILLED, None), None) is not None
    if is_too_long or not lines.has_break(array.head) or not holds_only_numbers(style, array):
        return False
    return all(lines.has_break(left.gap) == breaks for left, breaks in _line_breaks(style, first))


def fill(style: Style, start: Member) -> None:
    """From this element on, put as many on each line as fit."""
    container = start.container
    shared = style.inline_separator(in_object=False)
    broken = shared.rstrip() + style.newline() + member_indent(style, container, start)
    for left, breaks in list(_line_breaks(style, start)):
        style.draft.set_gap(left, broken if breaks else shared)


def wrap_after(style: Style, last: Member) -> None:
    """Members that joined this one's line, and took it beyond the width, go on new lines."""
    added = [last]
    while (following := added[-1].next) is not None:
        added.append(following)
    if all(_is_plain(style, m) for m in added) and not any(map(_ends_line, added[:-1])):
        fill(style, last)


def _ends_line(member: Member) -> bool:
    return lines.has_break(member.gap)


def _is_plain(style: Style, member: Member) -> bool:
    """A scalar on one line, without tags, and with no comment or blank line after it."""
    value, separator = member.value, style.dialect.grammar.separator
    if not isinstance(value, str) or not value or member.tags or member.key:
        return False
    if lines.has_break(value) or not takes_any_gap(style.dialect, member):
        return False
    is_last = member.next is None
    return is_last or (member.gap.strip() in ("", separator) and member.gap.count("\n") < 2)


def _line_breaks(style: Style, start: Member) -> Iterator[tuple[Member, bool]]:
    """Each element from this one on but the last, and whether a line should end after it."""
    shared = style.inline_separator(in_object=False)
    indent = lines.width(member_indent(style, start.container, start))
    limit = style.width()
    left = start
    column = measure.columns(lines.before_gap(left))
    while (right := left.next) is not None:
        size = measure.columns(str(right.value))
        has_separator = right.next is not None or right.gap.startswith(shared.strip())
        after = len(shared.strip()) if has_separator else 0
        breaks = not width.fits(limit, column + len(shared) + size + after)
        yield left, breaks
        column = indent + size if breaks else column + len(shared) + size
        left = right
