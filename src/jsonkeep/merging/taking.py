"""Giving a member of ours the text that theirs has, in our indentation and line ends."""

from __future__ import annotations

import re

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of, copy_text
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.operations.install import parsed
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.reindenting import Reindenting, Shift
from jsonkeep.merging.context import Context
from jsonkeep.merging.grafting import graft_value
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.syntax.printer import print_value

_LINE_START = re.compile(r"(?:\r\n?|\n)[ \t]*")


def differ_only_in_indentation(context: Context, one: Member, other: Member) -> bool:
    """Or in line ends. Inside a string those are data, so the data are compared too."""
    one_text, other_text = print_value(one), print_value(other)
    if one_text == other_text:
        return True
    if one_text.count("\n") != other_text.count("\n"):
        return False
    is_alike = _LINE_START.sub("\n", one_text) == _LINE_START.sub("\n", other_text)
    return is_alike and context.values.are_equal(one, other)


def shift_to(context: Context, member: Member, theirs: Member) -> Shift:
    """From the indentation of their member to that of ours."""
    style = Style(context.ours, member)
    return Shift(
        old=lines.indent_of(lines.before_member(theirs)),
        new=lines.indent_of(lines.before_member(member)),
        newline=style.newline(),
        old_unit=Style(context.theirs, theirs).unit(),
        new_unit=style.unit(),
    )


def fitted(context: Context, member: Member, theirs: Member, trivia: str) -> str:
    """Some of the text between their member's tokens, for ours."""
    if lines.has_break(trivia):
        trivia = shift_to(context, member, theirs)(trivia)
    return context.ours.encodable(trivia, member)


def take_value(context: Context, member: Member, theirs: Member) -> None:
    """The gap after the member is the caller's to settle."""
    draft = context.ours
    text = draft.encodable(print_value(theirs), member)
    if not lines.has_break(text):
        graft_value(draft, member, theirs)
    elif isinstance(theirs.value, Container):
        graft_value(draft, member, _reindented(context, member, theirs))
    else:
        graft_value(draft, member, theirs)
        _reindent_parts(draft, member, shift_to(context, member, theirs))


def _reindented(context: Context, member: Member, theirs: Member) -> Member:
    """Their container, as it is to stand in ours. Among members on one line, it closes up."""
    draft = context.ours
    style = Style(draft, member)
    line = lines.before_value(member)
    position = Position(
        indent=lines.indent_of(line),
        column=lines.width(line) - sum(len(tag.opening) for tag in member.tags),
        inline=gaps.starts_line(theirs) and lines.is_on_one_line(member.container),
    )
    copy = copy_of(context.theirs, theirs, foreign=True)
    stands_alike = (
        copy.indent == position.indent
        and copy.unit == style.unit()
        and context.theirs.newline == style.newline()
    )
    if stands_alike and not position.inline:
        return theirs
    if not stands_alike and differ_only_in_indentation(context, member, theirs):
        return member
    return parsed(draft, member, copy_text(style, copy, position))


def _reindent_parts(draft: Draft, member: Member, shift: Shift) -> None:
    """A scalar has lines between its tags or its parts. The key and the colon are ours already."""
    key, colon = member.key, member.colon
    Reindenting(draft, member).apply(shift)
    draft.set_key(member, key)
    draft.set_colon(member, colon)
