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


def is_ended_by(dialect: Dialect, member: Member, gap: str, *, old: str) -> bool:
    """Whether this gap, in place of the old one, ends a naked string for the reference reader."""
    return dialect.reader.ends_naked_string(gap, member_follows=member.next is not None, old=old)


def ends_naked_string(member: Member, gap: str, *, old: str) -> bool:
    """Whether DJON's own reader, too, ends a naked string where this gap starts.

    It takes a blank or a CR for part of the string, and it wants more than the line end before
    another member. A CR is let be where the gap had one: the file's reader must know of those.
    """
    if gap.startswith("\r\n") and "\r\n" in old:
        gap = gap.removeprefix("\r")
    if member.next is not None and gap == "\n":
        return False
    return not gap or gap.startswith("\n")
