"""Assigning at a path, and creating what is missing on the way."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.prepared import Prepared
from jsonkeep.editing.operations import comments
from jsonkeep.editing.operations.insert import insert
from jsonkeep.editing.operations.replace import replace
from jsonkeep.errors import EditError
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member, Step, lineage
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.update.inputs import prepare
from jsonkeep.update.no_value import has_no_value
from jsonkeep.update.placement import END, Beside, name_in, slot_at, sorted_slot_at
from jsonkeep.update.refactor import move
from jsonkeep.update.sync import assign
from jsonkeep.values import MAX_DEPTH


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
            comments.set_above(draft, member, comment)
        return member

    step, *inner_steps = steps[count:]
    if _starts_array(step) and _is_vacant(draft, member):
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
    member = insert(draft, slot, name_in(container, step), new)
    member = _only_descendant(member, levels=len(inner_steps))
    if comment is not None:
        comments.introduce(draft, member, comment)
    return member


def move_making_parents(
    draft: Draft, member: Member, steps: Sequence[Step], beside: Beside
) -> None:
    """As `move`, but first create the parents that are missing or null, as `set_path` does."""
    last, count = paths.follow(draft, steps[:-1])
    is_missing = count < len(steps) - 1
    is_inside_itself = member in lineage(last)  # which `move` refuses
    if steps and not is_inside_itself and (is_missing or _is_null(draft, last)):
        empty: Prepared = [] if _starts_array(steps[-1]) else {}
        # The neighbour is that of the first member that is new.
        parent = set_path(draft, steps[:-1], empty, beside if is_missing else Beside(), None)
        steps = [*index.path_of(parent), steps[-1]]
        if is_missing:
            beside = Beside()
    move(draft, member, steps, beside)


def _starts_array(step: Step) -> bool:
    """Whether a new container with this first step is an array. A pointer's "0" is a key."""
    return step == END or (type(step) is int and step == 0)


def _is_vacant(draft: Draft, member: Member) -> bool:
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
    for _ in range(levels):
        assert isinstance(member.value, Container)
        [member] = index.members_of(member.value)
    return member
