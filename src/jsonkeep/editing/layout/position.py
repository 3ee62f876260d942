"""Where on its line a new value is written."""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple

from jsonkeep.editing.layout import likeness
from jsonkeep.editing.layout.prepared import Copy, Prepared, is_container
from jsonkeep.editing.style import precedent
from jsonkeep.editing.style.evidence import containers
from jsonkeep.editing.style.evidence.containers import Cuddle
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines, measure
from jsonkeep.editing.trivia.neighbours import at_both_ends, siblings
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.syntax.nodes import Member, Tag

_SIBLINGS_SEARCHED = 8


class Position(NamedTuple):
    indent: str = ""  # of the line
    column: int = 0  # the width of what precedes the value
    separator_width: int = 0  # of the one that follows it
    inline: bool = False  # its parent is on one line
    ends_line: bool = False
    in_array: bool = False
    must_open: bool = False  # a container here opens, whatever the precedent
    models: likeness.Models = ()  # the neighbours that a container here may be like


def position_of(
    style: Style, member: Member, gap: Gap, value: Prepared, new_tags: tuple[Tag, ...] = ()
) -> Position:
    """The position of a new value for a member that this gap will follow."""
    container = member.container
    position = Position(
        separator_width=len(gap.separator),
        ends_line=gaps.ends_line(member, gap) and not gap.first_line,
        in_array=not container.is_document and not container.is_object,
    )
    if not is_container(value):
        return position
    cuddle = _cuddle_of_new_array(style, member, value)
    inline = cuddle is None and _is_inline(member, gap)
    if inline and type(value) is not Copy:
        return position._replace(inline=True)
    line = lines.before_value(member)
    position = position._replace(
        indent=lines.indent_of(line),
        column=measure.columns(line) + sum(len(tag.opening) for tag in new_tags),
        inline=inline,
        models=likeness.models_for(member, value),
    )
    if cuddle is not None:
        indent = lines.indent_of(lines.before_value(container.holder)) + cuddle.value_indent
        return position._replace(indent=indent, must_open=True)
    is_cuddled = position.in_array and isinstance(value, dict) and not gaps.starts_line(member)
    return _among_cuddled_objects(style, member, position) if is_cuddled else position


def _is_inline(member: Member, gap: Gap) -> bool:
    if member.container.is_document:  # a root on one line is a minified file
        old = precedent.filled(member)
        return old is not None and lines.is_on_one_line(old)
    return not gap.breaks_line and lines.is_on_one_line(member.container)


def _cuddle_of_new_array(style: Style, member: Member, value: Prepared) -> Cuddle | None:
    """The shape of the file's `[{`, for an object in an array that does not show one of its own."""
    array = member.container
    if array.is_object or not array.has_brackets or not isinstance(value, dict):
        return None
    others = (precedent.filled(other) for other in at_both_ends(array) if other is not member)
    if gaps.starts_line(member) or any(other and other.is_object for other in others):
        return None
    owner = array.holder
    if _is_inline(owner, gaps.peek(style.draft, owner.container, owner)):
        return None
    return likeness.cuddle(style, likeness.models_for(owner, [value]), [value])


def _among_cuddled_objects(style: Style, member: Member, position: Position) -> Position:
    """An object opens as its neighbours in `[{ ... }, { ... }]` do, and closes where they do."""
    for neighbour in (member, *islice(siblings(member), _SIBLINGS_SEARCHED)):
        if (closer := containers.closer_indent(style.draft, neighbour)) is not None:
            return position._replace(indent=closer, must_open=True)
    return position
