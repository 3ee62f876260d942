"""Putting a container's members in a new order. Blank lines and free comments keep their places."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.settle import habitual, settle
from jsonkeep.editing.trivia import gaps
from jsonkeep.syntax.nodes import Container, Member, chain


def reorder(draft: Draft, container: Container, order: list[Member]) -> None:
    """Deal these members, in this order, into the places that they have between them."""
    old, dealt, moving = list(chain(container)), iter(order), set(order)
    new = [next(dealt) if member in moving else member for member in old]
    if new == old:
        return
    lefts = [None, *old]
    after = {left: habitual(draft, container, left) for left in lefts}
    before = {member: after[member.prev] for member in old}
    with gaps.keeping_columns(draft, container.owner, whole=False):
        draft.relink(container, new)
        dealt_gaps = []
        for place, (left, right) in enumerate(zip([None, *new], [*new, None], strict=True)):
            gap = after[lefts[place]]
            gap = gap.with_left(after[left]) if left else gap
            dealt_gaps.append((left, gap.with_right(before[right]) if right else gap))
        # Settling one gap looks at the others, so each must first have its new shape.
        for write in (gaps.write_shape, settle):
            for left, gap in dealt_gaps:
                write(draft, container, left, gap)
