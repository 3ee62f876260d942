"""The blank lines above a member and its comments."""

from __future__ import annotations

from itertools import takewhile
from typing import NamedTuple

from jsonkeep.errors import EditError
from jsonkeep.layout.opening import open_if_on_one_line
from jsonkeep.layout.settle import comments_after_separator, new_line, settle
from jsonkeep.model.draft import Draft
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import Member
from jsonkeep.trivia import gaps
from jsonkeep.trivia.pieces import is_blank


def count_above(draft: Draft, member: Member) -> int:
    if member.container.is_document:
        return 0
    free = gaps.read(draft, member.container, member.prev).free
    return len(list(takewhile(is_blank, reversed(free))))


def set_above(draft: Draft, member: Member, count: int) -> None:
    """Put `count` blank lines above a member. A member that shares a line starts a new one."""
    if type(count) is not int or count < 0:
        raise EditError(f"blank_lines is a number of lines, not {count!r}")
    if count == count_above(draft, member):
        return
    container, left = member.container, member.prev
    if container.is_document:
        raise EditError("the root can have no blank lines above it")
    open_if_on_one_line(draft, container)
    gap = gaps.read_tidy(draft, container, left)
    if not gap.breaks_line:
        gap = comments_after_separator(gap).with_line_break(new_line(draft, container, left))
    kept = list(gap.free)
    while kept and is_blank(kept[-1]):
        kept.pop()
    blanks = [Style(draft, member).newline()] * count
    with gaps.keeping_columns(draft, member):
        settle(draft, container, left, gap._replace(free=(*kept, *blanks)))


class Surroundings(NamedTuple):
    """The neighbours that a member had before it moved, and the blank lines to each."""

    prev: Member | None
    above: int
    next: Member | None
    below: int

    @classmethod
    def of(cls, draft: Draft, member: Member) -> Surroundings:
        below = count_above(draft, member.next) if member.next else 0
        return cls(member.prev, count_above(draft, member), member.next, below)


def keep_between_movers(draft: Draft, original: Member, new: Member, was: Surroundings) -> None:
    """Keep the blank lines between two neighbours that are moved or copied one after the other.

    `new` has just arrived in this draft. Within one document, a move's `original` is the same node.
    """
    earlier, earlier_was = draft.last_arrival or (None, None)
    draft.record(draft, "last_arrival", (new, was))
    if earlier is None or earlier_was is None:
        return
    if new.prev is earlier and earlier_was.next is original:
        lower, count = new, earlier_was.below
    elif new.next is earlier and earlier_was.prev is original:
        lower, count = earlier, earlier_was.above
    else:
        return
    if gaps.starts_line(lower) and not _has_free_comment_above(draft, lower):
        set_above(draft, lower, count)


def _has_free_comment_above(draft: Draft, member: Member) -> bool:
    return not all(map(is_blank, gaps.read(draft, member.container, member.prev).free))
