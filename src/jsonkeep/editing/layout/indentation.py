"""The indentation of a new line inside an existing container."""

from __future__ import annotations

from itertools import chain, islice

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.neighbours import siblings
from jsonkeep.syntax.nodes import Container, Member, member_after

_SIBLINGS_SEARCHED = 64


def closer_indent(style: Style, container: Container) -> str:
    """The indentation of a container's closer, on a line of its own."""
    if not container.has_brackets:
        return ""
    line = lines.before_value(container.holder)
    return style.closer_indent(lines.indent_of(line), lines.width(line))


def member_indent(style: Style, container: Container, near: Member) -> str:
    """The indentation of a member on a line of its own: that of most members near this one."""
    shown = gaps.usual_indent(
        style.draft, chain([near], islice(siblings(near), _SIBLINGS_SEARCHED))
    )
    if shown is not None:
        return shown
    return closer_indent(style, container) + style.unit() if container.has_brackets else ""


def base_indent(draft: Draft, member: Member) -> str:
    """What the lines of a member's value are indented from: the start of the line it opens on.

    In `[{ ... }, { ... }]` every element counts as opening on the array's line.
    """
    while member.name is None and gaps.members_share_openers_line(draft, member.container):
        member = member.container.holder
    return lines.indent_of(lines.before_value(member))


def new_line(draft: Draft, container: Container, left: Member | None) -> str:
    """The line end and indentation for what follows a member, or the opener."""
    right = member_after(container, left)
    style = Style(draft, right or left or container.owner)
    if right is None:
        return style.newline() + closer_indent(style, container)
    return style.newline() + member_indent(style, container, right)
