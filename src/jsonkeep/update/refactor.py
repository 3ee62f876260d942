"""Setting, renaming and moving by path."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations import comments
from jsonkeep.editing.operations.insert import insert
from jsonkeep.editing.operations.move import Lifted
from jsonkeep.editing.operations.rename import change_key
from jsonkeep.errors import EditError
from jsonkeep.query import paths
from jsonkeep.query.paths import plain_key
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member, lineage
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.update.inputs import prepare
from jsonkeep.update.references import keeping_references
from jsonkeep.update.sync import assign
from jsonkeep.values import MAX_DEPTH


def set_path(
    draft: Draft, steps: list[Any], value: Any, before: Any, after: Any, comment: str | None
) -> Member:
    """Assign at a path, creating the objects that are missing on the way."""
    value = prepare(draft, value, None, *steps)
    member, count = paths.follow(draft, steps)
    if count == len(steps):
        assign(draft, member, value)
        if before is not None or after is not None:
            move(draft, member, steps, before, after)
        if comment is not None:
            comments.set_above(draft, member, comment)
        return member
    container, step = data.container_of(draft.grammar, member), steps[count]
    if container is None or not (container.is_object or step == "-"):
        raise paths.missing(draft, member, step)
    if len(steps) > MAX_DEPTH:
        raise EditError(f"nested more than {MAX_DEPTH} levels deep, at {describe_path(steps)}")
    for inner in reversed(steps[count + 1 :]):
        value = [value] if inner == "-" else {inner: value}
    neighbour = _neighbour(draft, container, before, after)
    slot = _beside(neighbour, before is not None) if neighbour else Slot.last(container)
    member = insert(draft, slot, step if container.is_object else None, value)
    for _ in steps[count + 1 :]:
        assert isinstance(member.value, Container)
        member = index.members_of(member.value)[0]
    if comment is not None:
        comments.introduce(draft, member, comment)
    return member


def rename(draft: Draft, member: Member, name: Any) -> None:
    container, name = member.parent, plain_key(name)
    if container is None or not container.is_object:
        raise EditError(f"{describe_path(index.path_of(member))} has no key to rename")
    if name == member.name:
        return
    _check_vacant(container, name)
    with keeping_references(draft):
        change_key(draft, member, name)


def move(draft: Draft, member: Member, steps: Sequence[Any], before: Any, after: Any) -> None:
    """Move a member to a path, as the document is before the move. An index is its final one."""
    if not steps or member is draft.root:
        raise EditError("the root cannot be moved, or be moved to")
    container, step = paths.container_at(draft, steps), steps[-1]
    assert container.owner is not None
    if member in lineage(container.owner):
        raise EditError(f"{describe_path(index.path_of(member))} cannot be moved into itself")
    neighbour = _neighbour(draft, container, before, after)
    same = container is member.parent
    if same and (neighbour is None or neighbour is member):
        if container.is_object:
            rename(draft, member, step)
            return
        if neighbour is member or paths.child(container, -1 if step == "-" else step) is member:
            return
    if container.is_object and paths.child(container, step) is not member:
        _check_vacant(container, step)
    if (
        same
        and not container.is_object
        and not neighbour
        and step != "-"
        and not paths.child(container, step)
    ):
        raise paths.missing(draft, container.owner, step)
    with keeping_references(draft):
        lifted = Lifted(draft, member)
        slot = (
            _beside(neighbour, before is not None) if neighbour else slot_at(draft, container, step)
        )
        lifted.put(slot, step if container.is_object else None)


def slot_at(draft: Draft, container: Container, step: Any) -> Slot:
    """Where a new member goes to have this key or index."""
    if container.is_object or step == "-":
        return Slot.last(container)
    members, at = index.by_position(container), paths.position(step)
    if at is None or not -len(members) - 1 <= at <= len(members):
        assert container.owner is not None
        raise paths.missing(draft, container.owner, step)
    at %= len(members) + 1
    return Slot.before(members[at]) if at < len(members) else Slot.last(container)


def _check_vacant(container: Container, name: Any) -> None:
    if (taken := paths.child(container, name)) is not None:
        raise EditError(f"{describe_path(index.path_of(taken))} already exists; remove it first")


def _neighbour(draft: Draft, container: Container, before: Any, after: Any) -> Member | None:
    if before is not None and after is not None:
        raise EditError("give before or after, not both")
    if (step := after if before is None else before) is None:
        return None
    if (member := paths.child(container, plain_key(step))) is None:
        assert container.owner is not None
        raise paths.missing(draft, container.owner, step)
    return member


def _beside(neighbour: Member, before: bool) -> Slot:
    return Slot.before(neighbour) if before else Slot.after(neighbour)
