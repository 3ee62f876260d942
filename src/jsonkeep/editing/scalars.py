"""Replacing one scalar by another, which is the commonest edit.

    "port": 80,   ->   "port": 8080,

As a rule only the token changes. A program that does no more than this spends most of its time on
imports, so the code for gaps and layout is imported only where the new token can affect them.
"""

from __future__ import annotations

from jsonkeep.dialects.base import Dialect
from jsonkeep.editing import parsed
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Prepared
from jsonkeep.style.tokens import TokenStyle, TokenWriter
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.trivia import lines
from jsonkeep.trivia.pieces import may_hold_comment


def replace_scalar(draft: Draft, member: Member, value: Prepared) -> None:
    """Do what `replace` does, for a member that holds a scalar and a new scalar with no tag."""
    if member.tags or not _scalars_stand_alone(draft.dialect):
        from jsonkeep.editing.replace import replace

        replace(draft, member, value)
        return

    if _may_need_refit(draft, member.container):
        from jsonkeep.layout import refit

        refit.watch(draft, member.container)
    assert isinstance(member.value, str)
    text = TokenWriter(TokenStyle(draft, member), member).spell(value, member.value)
    token = parsed(draft, member, text).value
    if not _may_move_a_comment(member):
        draft.set_value(member, token)
        return

    from jsonkeep.trivia import gaps

    gap = gaps.read(draft, member.container, member)
    with gaps.keeping_columns(draft, member):
        draft.set_value(member, token)
        gaps.write(draft, member.container, member, gap)


def _scalars_stand_alone(dialect: Dialect) -> bool:
    """Whether every scalar is one token that any gap may follow, as in JSON, JSONC and JSON5.

    In other dialects a new scalar may need a tag, a separator or a line end, and an old one may
    have comments between its parts.
    """
    grammar = dialect.grammar
    has_optional_separators = grammar.member_break or grammar.element_break
    return not (
        dialect.lower or dialect.ending or grammar.holes or grammar.part or has_optional_separators
    )


def _may_need_refit(draft: Draft, container: Container) -> bool:
    """Whether a new scalar may open or close a container, as in a file laid out by width."""
    if not lines.may_change_shape(container):
        return False
    from jsonkeep.style import width

    return width.by_width(draft) is not None


def _may_move_a_comment(member: Member) -> bool:
    """Whether a comment may end the first or the last line of a member."""
    line_enders = lines.member_ending_first_line(member), lines.member_ending_last_line(member)
    gaps = (each.gap for each in (member, *line_enders) if each is not None)
    return any(may_hold_comment(lines.first_line(gap)) for gap in gaps)
