"""Finding a container's members by key or position, in constant time.

The chain of members is the syntax; the index is its meaning. It leaves out an array's hidden
properties, and the members of an object that a later one with the same key shadows.
"""

from __future__ import annotations

from typing import Any

from attrs import Factory, define

from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain


@define
class _Keys:
    members: dict[Any, Member]
    shadowed: dict[Any, list[Member]] = Factory(dict)
    in_order: bool = True


@define
class _Positions:
    members: list[Member]
    numbered: int = 0  # so many at the front know their position


def by_key(container: Container, in_order: bool = False) -> dict[Any, Member]:
    """An object's members. They are in the object's order only on request."""
    index: _Keys | None = container.index
    if index is None or (in_order and not index.in_order):
        index = container.index = _Keys({})
        members, stands_last = index.members, container.source.grammar.repeated_key == "last"
        for member in chain(build(container)):
            if member.name in members:
                index.shadowed.setdefault(member.name, []).append(members[member.name])
                if stands_last:
                    del members[member.name]
            members[member.name] = member
    return index.members


def shadowed_by(member: Member) -> list[Member]:
    """The earlier members with this one's key."""
    container = member.parent
    if container is None or not container.is_object:
        return []
    by_key(container)
    return list(container.index.shadowed.get(member.name, ()))


def by_position(container: Container) -> list[Member]:
    """An array's elements."""
    if container.index is None:
        container.index = _Positions([m for m in chain(build(container)) if m.name is None])
    members: list[Member] = container.index.members
    return members


def members_of(container: Container) -> list[Member]:
    """The members that count, in order."""
    if container.is_object:
        return list(by_key(container, in_order=True).values())
    return list(by_position(container))


def counts(member: Member) -> bool:
    """Whether a member is neither hidden nor shadowed."""
    container = member.parent
    if container is None or not container.is_object:
        return member.name is None
    return by_key(container).get(member.name) is member


def position_of(container: Container, member: Member) -> int:
    """An element's position. Elements are numbered again only as far as is asked."""
    members, index = by_position(container), container.index
    while member.position >= len(members) or members[member.position] is not member:
        members[index.numbered].position = index.numbered
        index.numbered += 1
    return member.position


def add(container: Container, member: Member) -> None:
    """Note a member that has just been linked in. Its key is new to the container."""
    index = container.index
    if index is None:
        return
    if container.is_object:
        index.members[member.name] = member
        index.in_order = index.in_order and member.next is None
        return
    before = member.prev
    while before is not None and before.name is not None:
        before = before.prev
    member.position = 0 if before is None else position_of(container, before) + 1
    index.members.insert(member.position, member)
    index.numbered = min(index.numbered, member.position)


def discard(container: Container, member: Member) -> None:
    """Forget a member that is about to be unlinked, and with it those that it shadows."""
    index = container.index
    if index is None:
        return
    if container.is_object:
        if index.members.get(member.name) is member:
            del index.members[member.name]
            index.shadowed.pop(member.name, None)
    elif member.name is None:
        position = position_of(container, member)
        del index.members[position]
        index.numbered = min(index.numbered, position)


def key_of(member: Member) -> Any:
    """A member's key or position. The root has none."""
    container = member.parent
    if container is None or container.owner is None:
        return None
    return member.name if container.is_object else position_of(container, member)


def path_of(member: Member) -> tuple[Any, ...]:
    """The keys and positions that lead to a member."""
    keys = []
    while member.parent is not None and member.parent.owner is not None:
        keys.append(key_of(member))
        member = member.parent.owner
    return tuple(reversed(keys))
