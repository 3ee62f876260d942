"""Putting a container's members in a new order. Blank lines and free comments keep their places."""

from __future__ import annotations

from itertools import accumulate

from jsonkeep.layout import refit
from jsonkeep.layout.settle import Relayout, gap_by_habit, with_new_separator_by_habit
from jsonkeep.model.draft import Draft
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import Container, Member, chain
from jsonkeep.trivia import gaps, rows
from jsonkeep.trivia.headings import has_heading
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap


def reorder(
    draft: Draft, container: Container, order: list[Member], *, leaves_headings: bool = False
) -> None:
    """Put these members in this order, using the positions that they hold now. Others stay."""
    old = list(chain(container))
    moving = set(order)
    dealt = iter(order)
    new = [next(dealt) if member in moving else member for member in old]
    if new == old:
        return
    layout = Relayout(draft, container, gap_by_habit)
    gap_after = layout.old
    if leaves_headings:
        for member in old:
            if has_heading(draft, member):
                gap = gap_after[member.prev]
                gap_after[member.prev] = gap._replace(free=gap.free + gap.above, above=())
    _mark_shared_columns(draft, gap_after)
    _leave_comments_with_rows(draft, gap_after, old, new)
    gap_before = {member: gap_after[member.prev] for member in old}

    # Each gap stays where it is, and takes the comments of its new neighbours.
    new_gaps = {}
    for gap, left, right in zip(gap_after.values(), [None, *new], [*new, None], strict=True):
        if left is not None:
            gap = gap.with_left_comments(gap_after[left])
            if not gap_after[left].has_separator:
                gap = with_new_separator_by_habit(Style(draft, left), gap)
        if right is not None:
            gap = gap.with_right_comments(gap_before[right])
        new_gaps[left] = gap

    refit.watch(draft, container)
    for last in (old[-1], new[-1]):
        refit.watch_value(draft, last)
    with gaps.keeping_columns(draft, container.owner, first_line_too=False):
        draft.relink(container, new)
        layout.write(new_gaps)


def _mark_shared_columns(draft: Draft, gap_after: dict[Member | None, Gap]) -> None:
    """Mark trailing comments as aligned, if they reach one column by different paddings.

    "ALPHA",  // one          "BETAXY", // two
    "BETAXY", // two    ->    "ALPHA"   // one
    """
    paddings: dict[int, set[str]] = {}
    for gap in gap_after.values():
        if gap.comment_column is not None:
            paddings.setdefault(gap.comment_column, set()).add(gaps.padding_of(draft.grammar, gap))
    for left, gap in gap_after.items():
        if gap.comment_column is not None and len(paddings[gap.comment_column]) > 1:
            gap_after[left] = gap._replace(is_aligned=True)


def _leave_comments_with_rows(
    draft: Draft, gap_after: dict[Member | None, Gap], old: list[Member], new: list[Member]
) -> None:
    """Hand each row's comment to the member that is to end that row.

    If none of the row's members stays in it, the comment ends the row that its last one goes to.
    """
    row_ends = [member for member in old if rows.ends_commented_row(draft, member)]
    if not row_ends:
        return
    # Rows are numbered from the top. Each place keeps its row, whichever member comes to it.
    row_at = list(accumulate(gap_after[member.prev].breaks_line for member in old))
    old_row = dict(zip(old, row_at, strict=True))
    new_row = dict(zip(new, row_at, strict=True))
    last_in = dict(zip(row_at, new, strict=True))
    kept_rows = {old_row[member] for member in old if old_row[member] == new_row[member]}
    lifted = {}
    for member in row_ends:
        lifted[member], gap_after[member] = rows.hand_over(draft, gap_after[member], to=NO_COMMENTS)
    for member in sorted(row_ends, key=lambda each: old_row[each] not in kept_rows):
        row = old_row[member] if old_row[member] in kept_rows else new_row[member]
        # A line has room for one line comment. There are as many `row_ends` as comments to place.
        takers = (last_in[row], member, *row_ends)
        taker = next(m for m in takers if not rows.has_line_comment(draft, gap_after[m]))
        gap_after[taker], _ = rows.hand_over(draft, lifted[member], to=gap_after[taker])
