"""What must follow a member, for its value to end where it does."""

from __future__ import annotations

from jsonkeep.dialects.base import Dialect, Ending
from jsonkeep.syntax.nodes import Member


def ending_of(dialect: Dialect, member: Member) -> Ending:
    """What must follow a member: a line end after a naked string, a comma after a hole."""
    if member.is_hole:
        return Ending.SEPARATOR
    value = member.value
    if dialect.ending is None or not isinstance(value, str) or not value or member.is_pending:
        return Ending.ANYTHING
    return dialect.ending(value)


def takes_any_gap(dialect: Dialect, member: Member) -> bool:
    return ending_of(dialect, member) is Ending.ANYTHING


def is_ended_by(dialect: Dialect, member: Member, gap: str, *, old: str) -> bool:
    """Whether this gap, in place of the old one, ends a naked string for the reference reader."""
    return dialect.reader.ends_naked_string(gap, member_follows=member.next is not None, old=old)
