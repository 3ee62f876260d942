"""Where on its line a new value is written."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.prepared import Copy, Prepared, is_container
from jsonkeep.editing.style import precedent
from jsonkeep.editing.style.evidence.punctuation import is_plain_colon
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.syntax.nodes import Member, Tag


class Position(NamedTuple):
    indent: str = ""  # of the line
    column: int = 0  # the width of what precedes the value
    separator_width: int = 0  # of the one that follows it
    inline: bool = False  # its parent is on one line
    ends_line: bool = False
    in_array: bool = False
    must_open: bool = False  # a container here opens, whatever the precedent
    model: Member | None = None  # the neighbour that a container here is to be like


def position_of(
    draft: Draft, member: Member, gap: Gap, value: Prepared, new_tags: tuple[Tag, ...] = ()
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
    inline = _is_inline(member, gap)
    if inline and type(value) is not Copy:
        return position._replace(inline=True)
    line = lines.before_value(member)
    return position._replace(
        indent=lines.indent_of(line),
        column=lines.width(line) + sum(len(tag.opening) for tag in new_tags),
        inline=inline,
        model=precedent.model_for(member, is_object=type(value) is dict),
    )


def _is_inline(member: Member, gap: Gap) -> bool:
    if member.container.is_document:  # a root on one line is a minified file
        old = precedent.filled(member)
        return old is not None and lines.is_on_one_line(old)
    return not gap.breaks_line and lines.is_on_one_line(member.container)


def put_below_key(draft: Draft, member: Member, indent: str) -> None:
    """Start a member's value on the next line."""
    if not member.tags and is_plain_colon(member.colon):
        draft.set_colon(member, member.colon.rstrip() + Style(draft, member).newline() + indent)
