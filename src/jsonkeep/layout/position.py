"""Where new text goes: a value's position on its line, and a member's slot in its container."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.layout import counterparts
from jsonkeep.layout.counterparts import Matches
from jsonkeep.model.prepared import Prepared, is_container
from jsonkeep.style import precedent
from jsonkeep.style.local import Style
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, Tag
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.lines import at_both_ends
from jsonkeep.trivia.ownership import Gap


class Position(NamedTuple):
    """All that a new value's text depends on in its surroundings."""

    indent: str = ""  # that the value's later lines are indented from
    column: int = 0  # the width of what precedes the value
    separator_width: int = 0  # of the one that follows it
    inline: bool = False  # its parent is on one line
    ends_line: bool = False
    gap_to_member: str = ""  # in new text, all that follows the value, if a member follows that
    in_array: bool = False
    must_open: bool = False  # a container here opens, whatever the precedent
    matches: Matches = ()  # the counterpart of a container here, and its runners-up


def position_of(
    style: Style, member: Member, gap: Gap, value: Prepared, new_tags: tuple[Tag, ...] = ()
) -> Position:
    """The position of a member's new value. `gap` is the one that will follow the member."""
    container = member.container
    position = Position(
        separator_width=len(gap.separator),
        ends_line=gaps.ends_line(member, gap) and not gap.first_line,
        in_array=not container.is_document and not container.is_object,
    )
    if not is_container(value):
        return position
    line = lines.before_value(member)
    position = position._replace(
        indent=lines.indent_of(line),
        column=lines.columns(line) + sum(len(tag.opening) for tag in new_tags),
        inline=_is_inline(member, gap),
        matches=counterparts.find(style, member, value),
    )
    if position.in_array and isinstance(value, dict) and not gaps.starts_line(member):
        return _as_first_cuddled_object(style, member, value, position) or position
    return position


def _is_inline(member: Member, gap: Gap) -> bool:
    """Whether a member's value must stay on one line, because its container is on one."""
    if member.container.is_document:  # a root on one line is a minified file
        old = precedent.filled(member)
        return old is not None and lines.is_on_one_line(old)
    return not gap.breaks_line and lines.is_on_one_line(member.container)


def _as_first_cuddled_object(
    style: Style, member: Member, value: Prepared, position: Position
) -> Position | None:
    """The position of an array's first object, if similar arrays are cuddled; or else None.

    "done": [ ]   ->   "done": [ {
                         "id": 1
                       } ]
    """
    array = member.container
    others = (precedent.filled(other) for other in at_both_ends(array) if other is not member)
    if any(other and other.is_object for other in others):
        return None  # one of those is its counterpart
    owner = array.holder
    if not array.has_brackets or _is_inline(owner, gaps.peek(style.draft, owner.container, owner)):
        return None
    elements = [value]
    arrays = counterparts.find(style, owner, elements)
    arrays = tuple(match for match in arrays if match.shape.container is not array)
    arrays = arrays or counterparts.of_cuddled_array(style, elements)
    if not counterparts.hanging_steps(arrays, elements):
        return None
    matches = counterparts.within(arrays, 0, value)
    return position._replace(inline=False, must_open=True, matches=matches)


class Slot(NamedTuple):
    """A place for a new member: in the gap after `left`, or for None, after the opener."""

    container: Container
    left: Member | None
    # Where free comments or blank lines lie in the gap, the member goes below them, not above.
    joins_right: bool = False
    # The blank lines between all members, if the container has too few left to show them.
    blank_lines: tuple[str, ...] = ()
    gets_comment: bool = False  # above it, so it gets the blank lines that precede comments
    # For an exact place among the gap's whole lines: how many lie above it, and how many it takes
    # the place of.
    lines_above: int | None = None
    replaced: int = 0

    @classmethod
    def last(cls, container: Container) -> Slot:
        return cls(container, build(container).last)

    @classmethod
    def after(cls, member: Member) -> Slot:
        return cls(member.container, member)

    @classmethod
    def before(cls, member: Member) -> Slot:
        return cls(member.container, member.prev, joins_right=True)
