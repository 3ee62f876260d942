"""JSON Patch (RFC 6902)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from jsonkeep.core.messages import describe_path
from jsonkeep.editing.carrier import Carried, put, take, vacate_key
from jsonkeep.editing.remove import remove
from jsonkeep.editing.replace import change_key
from jsonkeep.errors import EditError, PathError
from jsonkeep.layout.copies import copy_of
from jsonkeep.layout.position import Slot
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import equal_as_json
from jsonkeep.model.prepared import Prepared
from jsonkeep.query import paths
from jsonkeep.syncing.assignment import assign
from jsonkeep.syncing.following import depart
from jsonkeep.syncing.no_value import use_as_array
from jsonkeep.syncing.placement import END, name_in, slot_at
from jsonkeep.syncing.references import keeping_references
from jsonkeep.syncing.sources import Writer
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.trivia.insides import takes_any_gap
from jsonkeep.writing.inputs import prepare

_FIELDS = {
    "add": ("path", "value"),
    "replace": ("path", "value"),
    "test": ("path", "value"),
    "move": ("path", "from"),
    "copy": ("path", "from"),
    "remove": ("path",),
}
_LONGEST_SHOWN = 200  # characters of a value in a message


def apply_patch(draft: Draft, operations: Iterable[object]) -> None:
    for number, operation in enumerate(list(operations), 1):
        try:
            _apply(draft, _checked(operation))
        except (EditError, PathError) as error:
            raise type(error)(f"patch operation {number}: {error}") from None


def _checked(operation: object) -> Mapping[str, Any]:
    if not isinstance(operation, Mapping):
        raise EditError("an operation is an object")
    name = operation.get("op")
    if not isinstance(name, str) or name not in _FIELDS:
        *others, last = _FIELDS
        raise EditError(f"'op' must be one of {', '.join(others)} or {last}, not {name!r}")
    for field in _FIELDS[name]:
        if field not in operation:
            raise EditError(f"{name} needs {field!r}")
        if field != "value" and not isinstance(operation[field], str):
            raise EditError(f"{field!r} must be a JSON Pointer")
    return operation


def _apply(draft: Draft, operation: Mapping[str, Any]) -> None:
    steps = paths.split(operation["path"])

    def value() -> Prepared:
        return prepare(draft, operation["value"], None, *steps, copies=False)

    match operation["op"]:
        case "add":
            _add(draft, steps, value())
        case "replace":
            assign(draft, paths.find(draft, steps), value())
        case "test":
            _test(draft, steps, value())
        case "move":
            _move(draft, paths.split(operation["from"]), steps)
        case "copy":
            _add(draft, steps, _copy(draft, paths.find(draft, paths.split(operation["from"]))))
        case "remove":
            _remove(draft, steps)


def _add(draft: Draft, steps: list[str], value: Prepared) -> None:
    if not steps:
        assign(draft, draft.root, value)
        return
    if steps in ([END], ["0"]):
        use_as_array(draft)
    container = paths.container_at(draft, steps)
    step = steps[-1]
    if old := _replaced_by(container, step):
        assign(draft, old, value)
    else:
        Writer(draft).add(slot_at(draft, container, step), name_in(container, step), value)


def _replaced_by(container: Container, step: str) -> Member | None:
    """The member that an `add` replaces: one with that key, but never an element."""
    return paths.child(container, step) if container.is_object else None


def _test(draft: Draft, steps: list[str], wanted: Prepared) -> None:
    found = data.unwrap(draft.grammar, paths.find(draft, steps), tags=True)
    if not equal_as_json(found, wanted):
        shown = repr(found)[:_LONGEST_SHOWN]
        raise EditError(f"the test failed: {describe_path(steps)} is {shown}")


def _remove(draft: Draft, steps: list[str]) -> None:
    if not steps:
        raise EditError("the root cannot be removed")
    depart(draft, paths.find(draft, steps))


def _copy(draft: Draft, member: Member) -> Prepared:
    """A member's text, or its value if that text cannot stand everywhere."""
    if takes_any_gap(draft.dialect, member):
        return copy_of(draft, member, foreign=False)
    value: Prepared = data.tagged_value(draft.grammar, member)
    return value


def _move(draft: Draft, source: list[str], steps: list[str]) -> None:
    member = paths.find(draft, source)
    if steps == source:
        return
    if steps[: len(source)] == source:
        raise EditError(f"{describe_path(source)} cannot be moved into itself")
    if not steps:
        assign(draft, draft.root, _copy(draft, member))
        return
    step = steps[-1]
    stays_in_its_object = steps[:-1] == source[:-1] and member.name is not None
    with keeping_references(draft):
        if stays_in_its_object and paths.child(member.container, step) is None:
            change_key(draft, member, step)
            return
        # Unlike `Entry.move`, the RFC reads the path once the member has been taken out.
        carried = take(draft, member)
        container = paths.container_at(draft, steps)
        if old := _replaced_by(container, step):
            _put_in_place_of(draft, carried, old, step)
        else:
            put(draft, carried, slot_at(draft, container, step), name_in(container, step))


def _put_in_place_of(draft: Draft, carried: Carried, old: Member, key: str) -> None:
    """Move a member into the place of another, which is removed."""
    vacate_key(draft, old)
    put(draft, carried, Slot.before(old), key)
    remove(draft, old)
