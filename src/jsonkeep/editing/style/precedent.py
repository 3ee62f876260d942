"""Finding the nearest member that shows how the file does something."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeVar

from jsonkeep.editing.draft import Draft
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.index import by_key
from jsonkeep.syntax.nodes import PENDING, Container, Member, chain

T = TypeVar("T")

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
    former = draft.former
    answer = nearest(former, former.root, shows, *details) if former else None
    draft.far_precedents[question] = answer
    return answer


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


def likest(member: Member, is_object: bool) -> Member | None:
    """A container of this kind for a member's to be like: its own, a sibling's, or a cousin's."""
    owner = member.parent.owner if member.parent else None
    uncles = islice(siblings(owner), _CLOSE) if owner and member.name is not None else ()
    cousins = (counterpart(uncle, member.name) for uncle in uncles)
    for other in itertools.chain([member], islice(siblings(member), _NEAR), cousins):
        if other and (container := filled(other)) and container.is_object == is_object:
            return other
    return None


def counterpart(like: Member | None, key: Any) -> Member | None:
    """The member with this key in another object, or for an index, an element of an array."""
    container = filled(like) if like else None
    if container is None or container.is_object == (type(key) is int):
        return None
    return by_key(container).get(key) if container.is_object else container.last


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
