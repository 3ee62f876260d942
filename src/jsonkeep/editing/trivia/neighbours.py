"""A few members of a container, for a look whose cost must not grow with it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from jsonkeep.syntax.nodes import Container, Member

_SAMPLED = 12


def siblings(member: Member) -> Iterator[Member]:
    """The other members of a container, nearest first, and the earlier before the later."""
    before, after = member.prev, member.next
    while before is not None or after is not None:
        if before is not None:
            yield before
            before = before.prev
        if after is not None:
            yield after
            after = after.next


def at_both_ends(container: Container) -> Iterator[Member]:
    """A built container's first and last few members, by which it is judged."""
    return islice(from_both_ends(container), _SAMPLED)


def from_both_ends(container: Container) -> Iterator[Member]:
    front, back = container.first, container.last
    while front is not None and back is not None:
        yield front
        if front is back:
            return
        yield back
        if front.next is back:
            return
        front, back = front.next, back.prev
