"""The blank lines that a new member gets, and those that go with one that is removed.

The two rules undo each other, so that adding a member and deleting it gives back the same bytes.
"""

from __future__ import annotations

from itertools import dropwhile, islice, takewhile

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.neighbours import siblings
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.syntax.nodes import Member

Lines = tuple[str, ...]

_SIBLINGS_SEARCHED = 4
_PARAGRAPHS = 4  # in a row, to show that every member is one


def in_nearest_gaps(
    draft: Draft, near: Member, *, before_comment: bool, with_its_own: bool = True
) -> Lines | None:
    """The blank lines that both of the two nearest gaps have, or None if there are not two.

    A gap whose blank lines precede a comment counts only if the new one will precede one too.
    """
    members = [near] if with_its_own else []
    members += islice(siblings(near), _SIBLINGS_SEARCHED)
    nearest = (gaps.peek(draft, near.container, left) for left in members if left.next)
    shown = (_spacing_in(gap, before_comment=before_comment) for gap in nearest)
    runs = list(islice((run for run in shown if run is not None), 2))
    if len(runs) < 2:
        return None
    return tuple(line.rstrip(" \t") for line in min(runs, key=len))


def is_among_paragraphs(draft: Draft, left: Member) -> bool:
    """Whether the gap after a member, and all near it, have a blank line and then a comment.

    Each member there is a paragraph. A new one that is not set apart would seem to come under
    the comment of the one above.
    """
    lefts = [each for each in (left, *islice(siblings(left), _PARAGRAPHS)) if each.next]
    nearest = (gaps.peek(draft, left.container, each) for each in lefts)
    has_enough = left.next is not None and len(lefts) >= _PARAGRAPHS
    return has_enough and all(gap.above and _leading_blanks(gap.free) for gap in nearest)


def _spacing_in(gap: Gap, *, before_comment: bool) -> Lines | None:
    """A gap's first blank lines. Those with free comments on both sides only divide the comments.

    "a": 1,
    // "b": 2,

    // "c": 3,
    "d": 4
    """
    free = gap.free
    if free and not is_blank(free[0]) and not is_blank(free[-1]):
        return ()
    from_the_first = tuple(dropwhile(lambda line: not is_blank(line), free))
    blanks = _leading_blanks(from_the_first)
    precede_comment = bool(gap.above) or len(blanks) < len(from_the_first)
    return None if blanks and precede_comment and not before_comment else blanks


def no_more_than_beside(blank: Lines, other_side: Lines) -> Lines:
    """A member gets no more blank lines on one side than the old free lines give it on the other.

    `other_side` starts with the line next to the member.
    """
    return blank[: len(_leading_blanks(other_side))] if other_side else blank


def left_by_removal(draft: Draft, member: Member, before: Gap, after: Gap) -> Lines:
    """The free lines of both gaps, with no doubled blank line, and none new beside a bracket.

    1,               1,
                ->
    2,               3

    3
    """
    blanks_above = _leading_blanks(before.free[::-1])[::-1]
    blanks_below = _leading_blanks(after.free)
    upper = before.free[: len(before.free) - len(blanks_above)]
    lower = after.free[len(blanks_below) :]

    closer_follows = member.next is None and not after.before_member and not lower
    opener_precedes = member.prev is None and not before.free
    if closer_follows or (not upper and _are_a_last_members_own(draft, member, blanks_above)):
        blanks = blanks_below
    elif opener_precedes:
        blanks = ()
    else:
        blanks = max(blanks_below, blanks_above, key=lambda run: (len(run), len("".join(run))))
    return upper + blanks + lower


def _are_a_last_members_own(draft: Draft, member: Member, blanks: Lines) -> bool:
    """Whether a last member has just the blank lines that all members have above them."""
    if not blanks or member.next is not None or member.prev is None:
        return False
    return blanks == in_nearest_gaps(draft, member.prev, before_comment=True, with_its_own=False)


def _leading_blanks(free: Lines) -> Lines:
    return tuple(takewhile(is_blank, free))
