"""Edits by path: assigning, renaming and moving, with references kept true.

Most often `set` only replaces a value, so what adding or moving needs is imported where it is used.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from jsonkeep.core.messages import describe_path
from jsonkeep.errors import EditError
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Prepared
from jsonkeep.query import paths
from jsonkeep.syncing.assignment import assign
from jsonkeep.syncing.no_value import has_no_value
from jsonkeep.syncing.placement import END, Beside, name_in, slot_at, sorted_slot_at
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member, Step, lineage
from jsonkeep.values import MAX_DEPTH
from jsonkeep.writing.inputs import prepare


def set_path(
    draft: Draft,
    steps: Sequence[Step],
    value: object,
    beside: Beside,
    comment: str | None,
    *,
    sort: bool = False,
) -> Member:
    if sort and beside.is_given:
        raise EditError("give sort, or before or after, not both")
    prepared = prepare(draft, value, None, *steps)
    member, count = paths.follow(draft, steps)
    if count == len(steps):
        assign(draft, member, prepared)
        if beside.is_given:
            move(draft, member, steps, beside)
        if comment is not None:
            from jsonkeep.editing.comments import set_above

            set_above(draft, member, comment)
        return member

    from jsonkeep.editing.comments import introduce
    from jsonkeep.editing.replace import replace
    from jsonkeep.syncing.sources import Writer

    step, *inner_steps = steps[count:]
    if _starts_array(step) and _is_null_or_empty_file(draft, member):
        replace(draft, member, [])
        step = END
    elif _is_null(draft, member):
        replace(draft, member, {})
    container = data.container_of(draft.grammar, member)
    if container is None or not (container.is_object or step == END):
        raise paths.missing(draft, member, step)
    if len(steps) > MAX_DEPTH:
        raise EditError(f"nested more than {MAX_DEPTH} levels deep, at {describe_path(steps)}")
    new = _nested(inner_steps, prepared)
    if neighbour := beside.neighbour(draft, container):
        slot = beside.slot(neighbour)
    else:
        slot = (
            sorted_slot_at(draft, container, step, new) if sort else slot_at(draft, container, step)
        )
    slot = slot._replace(gets_comment=bool(comment) and not inner_steps)
    member = Writer(draft).add(slot, name_in(container, step), new)
    member = _only_descendant(member, levels=len(inner_steps))
    if comment is not None:
        introduce(draft, member, comment)
    return member


def with_parents(
    draft: Draft, steps: Sequence[Step], beside: Beside
) -> tuple[Sequence[Step], Beside]:
    """Create a path's parents that are missing or null, as `set_path` does.

    Return the path and the `Beside` to use for the member itself.
    """
    last, count = paths.follow(draft, steps[:-1])
    is_missing = count < len(steps) - 1
    if not steps or not (is_missing or _is_null(draft, last)):
        return steps, beside
    # The neighbour is that of the first member that is new.
    parent = set_path(
        draft, steps[:-1], _empty_for(steps[-1]), beside if is_missing else Beside(), None
    )
    return [*index.path_of(parent), steps[-1]], Beside() if is_missing else beside


def _empty_for(step: Step) -> Prepared:
    return [] if _starts_array(step) else {}


def _starts_array(step: Step) -> bool:
    """Whether a new container with this first step is an array. A pointer's "0" is a key."""
    return step == END or (type(step) is int and step == 0)


def _is_null_or_empty_file(draft: Draft, member: Member) -> bool:
    return _is_null(draft, member) or has_no_value(draft)


def _is_null(draft: Draft, member: Member) -> bool:
    return data.value_of(draft.grammar, member) is None


def _nested(steps: Sequence[Step], value: Prepared) -> Prepared:
    """A value inside the containers that these steps lead through: a, -   ->   {a: [value]}"""
    nested: Any = value
    for step in reversed(steps):
        nested = [nested] if _starts_array(step) else {step: nested}
    return nested  # type: ignore[no-any-return]  # a bad key is refused when it is written


def _only_descendant(member: Member, *, levels: int) -> Member:
    """The member `levels` below this one, where each level has exactly one member."""
    for _ in range(levels):
        assert isinstance(member.value, Container)
        [member] = index.members_of(member.value)
    return member


# Renaming a member, and moving or copying one by path.


def rename(draft: Draft, member: Member, key: Step) -> None:
    from jsonkeep.editing.replace import change_key
    from jsonkeep.syncing.references import keeping_references

    container = member.parent
    name = paths.plain_key(key)
    if container is None or not container.is_object:
        raise EditError(f"{describe_path(index.path_of(member))} has no key to rename")
    if name == member.name:
        return
    _check_vacant(container, name)
    with keeping_references(draft):
        change_key(draft, member, name)


def move(
    draft: Draft, member: Member, steps: Sequence[Step], beside: Beside, *, parents: bool = False
) -> None:
    """Move a member. The path is read before the move, but an index in it is the final one."""
    from jsonkeep.editing.carrier import put, take
    from jsonkeep.syncing.references import keeping_references

    if not steps or member is draft.root:
        raise EditError("the root cannot be moved, or be moved to")
    if member in lineage(paths.follow(draft, steps[:-1])[0]):
        if not parents:
            where = describe_path(index.path_of(member))
            raise EditError(f"{where} cannot be moved into itself, unless its parents are created")
        _move_below_its_name(draft, member, steps, beside)
        return
    if parents:
        steps, beside = with_parents(draft, steps, beside)
    container = paths.container_at(draft, steps)
    step = steps[-1]
    neighbour = beside.neighbour(draft, container)
    if container is member.parent and _keeps_its_place(draft, member, step, neighbour):
        if container.is_object:
            rename(draft, member, step)
        return
    if container.is_object and paths.child(container, step) is not member:
        _check_vacant(container, step)
    with keeping_references(draft):
        carried = take(draft, member)
        slot = beside.slot(neighbour) if neighbour else slot_at(draft, container, step)
        put(draft, carried, slot, name_in(container, step))


def _move_below_its_name(
    draft: Draft, member: Member, steps: Sequence[Step], beside: Beside
) -> None:
    """Put new parents in a member's place, and the member inside them.

    "rules": [1]   to /rules/enable   ->   "rules": {"enable": [1]}
    """
    from jsonkeep.editing.carrier import put, take, vacate_key
    from jsonkeep.editing.insert import insert
    from jsonkeep.layout.position import Slot
    from jsonkeep.syncing.references import keeping_references

    name, depth = member.name, len(index.path_of(member))
    neighbour = beside.neighbour(draft, member.container)
    slot = beside.slot(neighbour) if neighbour else Slot.before(member)
    with keeping_references(draft):
        vacate_key(draft, member)
        parent = insert(draft, slot, name, _nested(steps[depth:-1], _empty_for(steps[-1])))
        carried = take(draft, member)
        inner = _only_descendant(parent, levels=len(steps) - depth - 1).value
        assert isinstance(inner, Container)
        put(draft, carried, Slot.last(inner), name_in(inner, steps[-1]))


def copy_to(
    draft: Draft,
    owner: Draft,
    member: Member,
    steps: Sequence[Step],
    beside: Beside,
    *,
    parents: bool,
) -> Member:
    """Copy a member from any draft to an unused path. Raises if a comment cannot be copied."""
    from jsonkeep.editing import runs
    from jsonkeep.syncing.references import carry_references, keeping_references
    from jsonkeep.syncing.sources import Source, Writer

    if not steps:
        raise EditError("the root cannot be moved or copied to")
    source = Source(owner, member, is_foreign=owner is not draft, is_alone=True)
    run = runs.run_of(owner, member)
    writer = Writer(draft)
    whole = writer.read_whole(source, steps)  # now, as a new parent may lie inside the member
    if parents:
        steps, beside = with_parents(draft, steps, beside)
    container, step = paths.container_at(draft, steps), steps[-1]
    if container.is_object:
        _check_vacant(container, step)
    neighbour = beside.neighbour(draft, container)
    slot = beside.slot(neighbour) if neighbour else slot_at(draft, container, step)
    with keeping_references(draft):
        new = writer.add_reading(slot, name_in(container, step), whole)
    runs.note_arrival(draft, run, new)
    if owner is not draft:
        carry_references(draft, new, owner, member)
    return new


def move_out(draft: Draft, member: Member) -> None:
    """Remove a member that has been copied to another document."""
    from jsonkeep.editing.remove import remove
    from jsonkeep.syncing.references import check_unreferenced, keeping_references

    check_unreferenced(draft, member)
    with keeping_references(draft):
        remove(draft, member)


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
