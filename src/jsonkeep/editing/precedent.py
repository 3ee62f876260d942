"""Finding the nearest member that shows how the file does something."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeVar

from jsonkeep.editing.draft import Draft
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain

T = TypeVar("T")

# The value of a member that is being inserted. It is no precedent for anything.
PENDING = "\0"

# An edit must cost the same in a file of any size. So a search looks at so many members at each
# level, and failing that, makes one wider search whose result is remembered.
_CLOSE = 4
_NEAR = 64
_FAR = 5000
_LARGEST_BUILT = 100_000  # characters


def nearest(
    draft: Draft, member: Member, shows: Callable[..., T | None], *details: Any
) -> T | None:
    """The first answer of `shows(draft, other, *details)`: from siblings, then outwards."""
    question = shows, details
    # Where the wider search found nothing, only an edit since, close by, can have changed that.
    near = _CLOSE if draft.far_precedents.get(question, True) is None else _NEAR
    for reach, total in ((near, 4 * near), (_FAR, _FAR)):
        for other in islice(_around(member, reach), total):
            if other.value is not PENDING and (answer := shows(draft, other, *details)) is not None:
                if reach == _FAR:
                    draft.far_precedents[question] = answer
                return answer
        if question in draft.far_precedents:
            remembered: T | None = draft.far_precedents[question]
            return remembered
    draft.far_precedents[question] = None
    return None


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


def filled(member: Member) -> Container | None:
    """A member's container, built, unless it is empty or too large to build for a precedent."""
    value = member.value
    if isinstance(value, str) or (not value.built and value.end - value.start > _LARGEST_BUILT):
        return None
    return value if build(value).first is not None else None


def _around(member: Member, reach: int) -> Iterator[Member]:
    yield member  # a value that is being replaced is its own nearest precedent
    yield from islice(_below([member]), reach)
    while member.parent is not None and (owner := member.parent.owner) is not None:
        passed = []
        for sibling in islice(siblings(member), reach):
            passed.append(sibling)
            yield sibling
        yield owner
        yield from islice(_below(passed), reach)
        member = owner


def _below(members: list[Member]) -> Iterator[Member]:
    pending = deque(members)
    while pending:
        if container := filled(pending.popleft()):
            for member in chain(container):
                pending.append(member)
                yield member
