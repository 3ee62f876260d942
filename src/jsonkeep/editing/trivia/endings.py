"""What must follow a member, for its value to end where it does."""

from __future__ import annotations

from jsonkeep.dialects.base import Dialect, Ending
from jsonkeep.syntax.nodes import Member


def ending_of(dialect: Dialect, member: Member) -> Ending:
    """A naked string needs a line end, and a hole a comma. Most values need nothing."""
    if member.is_hole:
        return Ending.SEPARATOR
    value = member.value
    if dialect.ending is None or not isinstance(value, str) or not value or member.is_pending:
        return Ending.ANYTHING
    return dialect.ending(value)


def takes_any_gap(dialect: Dialect, member: Member) -> bool:
    return ending_of(dialect, member) is Ending.ANYTHING
