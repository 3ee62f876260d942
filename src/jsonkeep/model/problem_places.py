"""Making a `Problem` at a member of a draft."""

from __future__ import annotations

from jsonkeep.core.problems import Problem
from jsonkeep.model.draft import Draft, positions
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.positions import Span


def at_value(draft: Draft, member: Member, code: str, message: str) -> Problem:
    measured = positions(draft)
    span = measured.lines.span(*measured.extent(member))
    return Problem(code, message, span, index.path_of(member))


def at_key(draft: Draft, member: Member, code: str, message: str) -> Problem:
    return Problem(code, message, key_span(draft, member), index.path_of(member))


def key_span(draft: Draft, member: Member) -> Span:
    measured = positions(draft)
    start = measured.start(member)
    return measured.lines.span(start, start + len(member.key))
