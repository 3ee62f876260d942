"""Putting a container's members in a new order. Blank lines and free comments keep their places."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout import refit
from jsonkeep.editing.layout.settle import Relayout, gap_by_habit, with_new_separator_by_habit
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.headings import has_heading
from jsonkeep.syntax.nodes import Container, Member, chain


def reorder(
    draft: Draft, container: Container, order: list[Member], *, leaves_headings: bool = False
) -> None:
    """Deal these members, in this order, into the places that they have between them."""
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
