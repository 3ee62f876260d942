"""Renaming a member, and moving one by path."""

from __future__ import annotations

from collections.abc import Sequence

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.operations.move import Lifted
from jsonkeep.editing.operations.rename import change_key
from jsonkeep.errors import EditError
from jsonkeep.query import paths
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Member, Step, lineage
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.update.placement import END, Beside, name_in, slot_at
from jsonkeep.update.references import keeping_references


def rename(draft: Draft, member: Member, key: Step) -> None:
    container = member.parent
    name = paths.plain_key(key)
    if container is None or not container.is_object:
        raise EditError(f"{describe_path(index.path_of(member))} has no key to rename")
    if name == member.name:
        return
    _check_vacant(container, name)
    with keeping_references(draft):
        change_key(draft, member, name)


def move(draft: Draft, member: Member, steps: Sequence[Step], beside: Beside) -> None:
    """Move a member to a path, as the document is before the move. An index is its final one."""
    container = _destination(draft, member, steps)
    step = steps[-1]
    neighbour = beside.neighbour(draft, container)
    if container is member.parent and _keeps_its_place(draft, member, step, neighbour):
        if container.is_object:
            rename(draft, member, step)
        return
    if container.is_object and paths.child(container, step) is not member:
        _check_vacant(container, step)
    with keeping_references(draft):
        lifted = Lifted(draft, member)
        slot = beside.slot(neighbour) if neighbour else slot_at(draft, container, step)
        lifted.put(slot, name_in(container, step))


def _destination(draft: Draft, member: Member, steps: Sequence[Step]) -> Container:
    if not steps or member is draft.root:
        raise EditError("the root cannot be moved, or be moved to")
    if member in lineage(paths.follow(draft, steps[:-1])[0]):
        raise EditError(f"{describe_path(index.path_of(member))} cannot be moved into itself")
    return paths.container_at(draft, steps)


def _keeps_its_place(draft: Draft, member: Member, step: Step, neighbour: Member | None) -> bool:
    """Whether a move within one container leaves the order as it is."""
    container = member.container
    if neighbour is not None:
        return neighbour is member
    if container.is_object:
        return True
    # The array keeps its length, so the final index is one that it has now.
    occupant = paths.child(container, -1 if step == END else step)
    if occupant is None:
        raise paths.missing(draft, container.holder, step)
    return occupant is member


def _check_vacant(container: Container, name: Step) -> None:
    if (taken := paths.child(container, name)) is not None:
        raise EditError(f"{describe_path(index.path_of(taken))} already exists; remove it first")
