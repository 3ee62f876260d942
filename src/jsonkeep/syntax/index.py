"""Finding a container's members by key or position, in constant time.

The chain of members is the syntax; the index is its meaning. It leaves out an array's hidden
properties, and the members of an object that a later one with the same key shadows.

An index is made when first needed, and stored only when it is whole. Threads that read may each
make one, but they make equal ones, of the same members.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import partial
from operator import attrgetter
from typing import Any

from jsonkeep.syntax.builder import build
from jsonkeep.syntax.folds import FoldedElements, FoldedKeys, Folds, search
from jsonkeep.syntax.nodes import Container, KeyIndex, Member, Step, chain

_RANK_SPACING = 2**20  # between the ranks of neighbours, so that new elements fit in
_rank = attrgetter("rank")


def _index_keys(container: Container) -> KeyIndex:
    members: dict[Any, Member] = {}
    shadowed: dict[Any, list[Member]] = {}
    stands_last = container.source.grammar.repeated_key == "last"
    for member in chain(build(container)):
        if member.name in members:
            shadowed.setdefault(member.name, []).append(members[member.name])
            if stands_last:
                del members[member.name]
        members[member.name] = member
    index = container.index = KeyIndex(members, shadowed)
    return index


def by_key(container: Container, *, in_order: bool = False) -> dict[Any, Member] | FoldedKeys:
    """An object's members. They are in the object's order only on request."""
    if not in_order and (folds := _folds_to_ask(container)) is not None:
        return FoldedKeys(folds, partial(_all_by_key, container))
    return _all_by_key(container, in_order=in_order)


def _all_by_key(container: Container, *, in_order: bool = False) -> dict[Any, Member]:
    index = container.index
    if not isinstance(index, KeyIndex) or (in_order and not index.in_order):
        index = _index_keys(container)
    return index.members


def _folds_to_ask(container: Container) -> Folds | None:
    """The folds of a container that has no index yet, if they can stand in for one."""
    if container.index is not None:
        return None
    folds = build(container).folds
    return folds if folds is not None and folds.can_look_up else None


def shadowed_in(container: Container) -> dict[Any, list[Member]]:
    """The members of an object that a later one shadows, by key."""
    index = container.index
    if not isinstance(index, KeyIndex):
        index = _index_keys(container)
    return index.shadowed


def shadowed_by(member: Member) -> list[Member]:
    """The earlier members with this one's key."""
    container = member.parent
    if container is None or not container.is_object:
        return []
    if (namesakes := search(_folds_to_ask(container), member.name)) is not None:
        return namesakes[:-1]
    return list(shadowed_in(container).get(member.name, ()))


def by_position(container: Container) -> list[Member] | FoldedElements:
    """An array's elements."""
    if (folds := _folds_to_ask(container)) is not None:
        return FoldedElements(folds, partial(_all_by_position, container))
    return _all_by_position(container)


def _all_by_position(container: Container) -> list[Member]:
    members = container.index
    if not isinstance(members, list):
        members = [member for member in chain(build(container)) if member.name is None]
        for position, member in enumerate(members):
            member.rank = position * _RANK_SPACING
        container.index = members
    return members


def members_of(container: Container) -> list[Member]:
    """The members that count, in order."""
    if container.is_object:
        return list(by_key(container, in_order=True).values())
    return list(_all_by_position(container))


def counts(member: Member) -> bool:
    """Whether a member is neither hidden nor shadowed."""
    container = member.parent
    if container is None or not container.is_object:
        return member.name is None
    return by_key(container).get(member.name) is member


def position_of(container: Container, member: Member) -> int:
    members = _all_by_position(container)
    return bisect_left(members, member.rank, key=_rank)


def _give_rank(members: list[Member], position: int) -> None:
    """Rank a new element between its neighbours, spreading out those after it if need be.

    This is Dietz and Sleator's order maintenance, in amortised logarithmic time.
    """
    if position == 0:
        members[0].rank = members[1].rank - _RANK_SPACING if len(members) > 1 else 0
        return
    rank_before = members[position - 1].rank
    # Find the nearest element that leaves room: n steps up to it need a range of over n squared.
    end = position + 1
    while end < len(members) and members[end].rank - rank_before <= (end - position + 1) ** 2:
        end += 1
    if end < len(members):
        step = (members[end].rank - rank_before) // (end - position + 1)
    else:
        step = _RANK_SPACING
    for count, member in enumerate(members[position:end], 1):
        member.rank = rank_before + count * step


def add(container: Container, member: Member) -> None:
    """Note a member that has just been linked in. Its key is new to the container."""
    if container.folds is not None:
        container.folds.note_rearranged()
    index = container.index
    if index is None:
        return
    if isinstance(index, KeyIndex):
        index.members[member.name] = member
        index.in_order = index.in_order and member.next is None
        return
    before = member.prev
    while before is not None and before.name is not None:
        before = before.prev
    position = 0 if before is None else position_of(container, before) + 1
    index.insert(position, member)
    _give_rank(index, position)


def discard(container: Container, member: Member) -> None:
    """Forget a member that is about to be unlinked, and with it those that it shadows."""
    if container.folds is not None:
        container.folds.note_rearranged()
    index = container.index
    if index is None:
        return
    if isinstance(index, KeyIndex):
        if index.members.get(member.name) is member:
            del index.members[member.name]
            index.shadowed.pop(member.name, None)
    elif member.name is None:
        del index[position_of(container, member)]


def key_of(member: Member) -> Step | None:
    """A member's key or position. The root has none."""
    container = member.parent
    if container is None or container.is_document:
        return None
    return member.name if container.is_object else position_of(container, member)


def path_of(member: Member) -> tuple[Step, ...]:
    """The keys and positions that lead to a member."""
    keys = []
    while (key := key_of(member)) is not None:
        keys.append(key)
        member = member.container.holder
    return tuple(reversed(keys))
