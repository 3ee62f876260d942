"""JSON Patch (RFC 6902) and JSON Merge Patch (RFC 7396)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations.insert import insert
from jsonkeep.editing.operations.move import Lifted
from jsonkeep.editing.operations.remove import remove, take_out
from jsonkeep.editing.operations.rename import change_key
from jsonkeep.editing.operations.retag import retag
from jsonkeep.editing.trivia.endings import takes_any_gap
from jsonkeep.errors import EditError, PathError
from jsonkeep.query import paths
from jsonkeep.syntax import data
from jsonkeep.syntax.index import shadowed_by
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.update.inputs import prepare
from jsonkeep.update.refactor import slot_at
from jsonkeep.update.references import keeping_references
from jsonkeep.update.sync import assign, sync
from jsonkeep.values import equal_as_json, split_tags, with_tags

_NO_KEY = b""  # no text has this key: in DJON, what decodes is a str
_NEEDS = {"add": "value", "replace": "value", "test": "value", "move": "from", "copy": "from"}


def apply_patch(draft: Draft, operations: Iterable[Any]) -> None:
    for number, operation in enumerate(list(operations), 1):
        try:
            _apply(draft, operation)
        except (EditError, PathError) as error:
            raise type(error)(f"patch operation {number}: {error}") from None


def _apply(draft: Draft, operation: Any) -> None:
    if not isinstance(operation, Mapping):
        raise EditError("an operation is an object")
    name = operation.get("op")
    if name not in (*_NEEDS, "remove"):
        raise EditError(f"'op' must be one of {', '.join(_NEEDS)} or remove, not {name!r}")
    for field in ("path", _NEEDS.get(name, "path")):
        if field not in operation:
            raise EditError(f"{name} needs {field!r}")
        if field != "value" and not isinstance(operation[field], str):
            raise EditError(f"{field!r} must be a JSON Pointer")
    steps = paths.split(operation["path"])
    value = operation["value"] if _NEEDS.get(name) == "value" else None
    value = prepare(draft, value, None, *steps, copies=False)
    if name == "add":
        _add(draft, steps, value)
    elif name == "copy":
        _add(draft, steps, _copy(draft, paths.find(draft, paths.split(operation["from"]))))
    elif name == "move":
        _move(draft, paths.split(operation["from"]), steps)
    elif name == "replace":
        assign(draft, paths.find(draft, steps), value)
    elif name == "test":
        found = data.unwrap(draft.grammar, paths.find(draft, steps), tags=True)
        if not equal_as_json(found, value):
            raise EditError(f"the test failed: {describe_path(steps)} is {found!r:.200}")
    elif steps:
        remove(draft, paths.find(draft, steps))
    else:
        raise EditError("the root cannot be removed")


def _add(draft: Draft, steps: list[str], value: Any) -> None:
    container = paths.container_at(draft, steps) if steps else None
    if container is None:
        assign(draft, draft.root, value)
    elif container.is_object and (member := paths.child(container, steps[-1])):
        assign(draft, member, value)
    else:
        name = steps[-1] if container.is_object else None
        insert(draft, slot_at(draft, container, steps[-1]), name, value)


def _copy(draft: Draft, member: Member) -> Any:
    if takes_any_gap(draft.dialect, member):
        return copy_of(draft, member, foreign=False)
    return data.tagged_value(draft.grammar, member)


def _move(draft: Draft, source: list[str], steps: list[str]) -> None:
    member = paths.find(draft, source)
    if steps == source:
        return
    if steps[: len(source)] == source:
        raise EditError(f"{describe_path(source)} cannot be moved into itself")
    if not steps:
        assign(draft, draft.root, _copy(draft, member))
        return
    with keeping_references(draft):
        # A rename leaves the member where it is.
        if steps[:-1] == source[:-1] and member.name is not None:
            assert member.parent is not None
            if paths.child(member.parent, steps[-1]) is None:
                change_key(draft, member, steps[-1])
                return
        lifted = Lifted(draft, member)
        container = paths.container_at(draft, steps)
        if not container.is_object:
            lifted.put(slot_at(draft, container, steps[-1]), None)
        elif (old := paths.child(container, steps[-1])) is None:
            lifted.put(Slot.last(container), steps[-1])
        else:
            # The old member goes last, so that its object never empties and forgets its layout.
            for shadowed in shadowed_by(old):
                take_out(draft, shadowed)
            draft.set_name(old, _NO_KEY)
            lifted.put(Slot.before(old), steps[-1])
            remove(draft, old)


def merge(draft: Draft, member: Member, patch: Any) -> None:
    """Merge a prepared patch into a member."""
    names, inner = split_tags(patch)
    container = data.container_of(draft.grammar, member)
    if type(inner) is not dict or container is None or not container.is_object:
        sync(draft, member, _without_nulls(patch))
        return
    members = {key: paths.child(container, key) for key in inner}
    added = {k: _without_nulls(v) for k, v in inner.items() if v is not None and not members[k]}
    for key, value in added.items():
        insert(draft, Slot.last(container), key, value, added)
    for key, old in members.items():
        if old is not None and inner[key] is None:
            remove(draft, old)
        elif old is not None:
            merge(draft, old, inner[key])
    if names:
        retag(draft, member, names)


def _without_nulls(patch: Any) -> Any:
    """What merging a patch into nothing gives."""
    names, inner = split_tags(patch)
    if type(inner) is not dict:
        return patch
    kept = {key: _without_nulls(value) for key, value in inner.items() if value is not None}
    return with_tags(names, kept)
