"""JSON Merge Patch (RFC 7396), and its variants that keep what is there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Literal, NamedTuple, get_args

from jsonkeep.core.messages import describe_path
from jsonkeep.editing.replace import retag
from jsonkeep.errors import ArgumentError, EditError
from jsonkeep.layout.position import Slot
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import equal_as_json, json_hash
from jsonkeep.model.prepared import Prepared
from jsonkeep.query import paths
from jsonkeep.syncing.following import depart
from jsonkeep.syncing.no_value import has_no_value
from jsonkeep.syncing.placement import slots_for_keys
from jsonkeep.syncing.record_keys import has_id, key_names, record_id
from jsonkeep.syncing.sources import Source, Writer
from jsonkeep.syncing.sync import sync
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member
from jsonkeep.values import split_tags

Arrays = Literal["replace", "append", "union"]


def apply_merge_patch(
    draft: Draft,
    patch: object,
    *,
    arrays: Arrays = "replace",
    overwrite: bool = True,
    key: str | Sequence[str] | None = None,
) -> None:
    if arrays not in get_args(Arrays):
        raise ArgumentError(f"arrays is one of {', '.join(get_args(Arrays))}, not {arrays!r}")
    names = key_names(key)
    if names and arrays != "union":
        raise ArgumentError(f'a key is for arrays="union", and means nothing with {arrays!r}')
    writer = Writer(draft)
    changes = writer.prepare(patch)
    merging = _Merging(draft, writer, arrays, overwrite, names)
    merging.value(draft.root, changes, writer.source(changes, None))


class _Merging(NamedTuple):
    """One merge and its options.

    A level of nesting costs it two frames: `value`, and `_object` or `_array`.
    """

    draft: Draft
    writer: Writer
    arrays: Arrays
    overwrite: bool  # or else the patch is defaults, in which null is a value like any other
    key_names: tuple[str, ...]

    def value(self, member: Member, patch: Prepared, source: Source | None) -> None:
        names, changes = split_tags(patch)
        container = data.container_of(self.draft.grammar, member)
        joins_arrays = self.arrays != "replace"
        if container and container.is_object and type(changes) is dict:
            self._object(container, changes, source)
        elif container and not container.is_object and type(changes) is list and joins_arrays:
            self._array(container, changes, source)
        else:
            # A text with no value has nothing to keep, not even the object that it reads as.
            if self.overwrite or has_no_value(self.draft):
                sync(self.draft, member, self._as_new(patch), writer=self.writer, source=source)
            return
        if names and self.overwrite:
            retag(self.draft, member, names)

    def _as_new(self, patch: Prepared) -> Prepared:
        """What merging a patch into nothing gives."""
        if self.overwrite:
            _remove_nulls(patch)
        return patch

    def _object(
        self, container: Container, changes: dict[Key, Prepared], source: Source | None
    ) -> None:
        existing = {key: old for key in changes if (old := paths.child(container, key))}
        added = {
            key: self._as_new(value)
            for key, value in changes.items()
            if key not in existing and (value is not None or not self.overwrite)
        }
        # Inserting comes first, so that the object never empties and forgets its layout.
        for key, slot in slots_for_keys(self.draft, container, added):
            value = added[key]
            self.writer.add(slot, key, value, added, self.writer.source(value, source, key))
        for key, old in existing.items():
            if changes[key] is not None:
                self.value(old, changes[key], self.writer.source(changes[key], source, key))
            elif self.overwrite:
                depart(self.draft, old)

    def _array(self, container: Container, elements: list[Prepared], source: Source | None) -> None:
        added = dict(enumerate(elements))
        if self.arrays == "union":
            added = _absent_from(data.unwrap_container(container, tags=True), added)
        contents = list(added.values())
        records = _Records(container, self.key_names)
        for at, value in added.items():
            its_source = self.writer.source(value, source, at)
            if record := records.with_id_of(value):
                self.value(record, value, its_source)
            else:
                member = self.writer.add(Slot.last(container), None, value, contents, its_source)
                records.add(member, value)


class _Records:
    """An array's elements by their ids, under each of the names that the caller gave as a key."""

    def __init__(self, container: Container, names: tuple[str, ...]) -> None:
        self._container = container
        values = data.unwrap_container(container, tags=False) if names else []
        # A name that all the elements have is tried before one that some of them lack.
        self._names = sorted(names, key=lambda name: not all(has_id(v, name) for v in values))
        self._by_id: dict[tuple[str, Hashable], list[Member]] = defaultdict(list)
        if names:
            for member, value in zip(index.members_of(container), values, strict=True):
                self.add(member, value)

    def add(self, member: Member, value: Prepared) -> None:
        for each in self._ids(value):
            self._by_id[each].append(member)

    def with_id_of(self, value: Prepared) -> Member | None:
        """The element with the same id as a value, or None. Raises if several have that id."""
        ids = self._ids(value)
        for each in ids:
            if len(members := self._by_id[each]) <= 1:
                return members[0] if members else None
        if not ids:
            return None
        name = ids[0][0]
        where = describe_path(index.path_of(self._container.holder))
        raise EditError(
            f"several elements of the array at {where} have the {name!r}"
            f" {split_tags(value)[1][name]!r}, so it is not known which one to merge into"
        )

    def _ids(self, value: Prepared) -> list[tuple[str, Hashable]]:
        return [(name, record_id(value, name)) for name in self._names if has_id(value, name)]


def _absent_from(old: list[Prepared], new: dict[int, Prepared]) -> dict[int, Prepared]:
    """The new elements that equal no old one, and no earlier new one."""
    present = defaultdict(list)
    for value in old:
        present[json_hash(value)].append(value)
    absent = {}
    for at, value in new.items():
        alike = present[json_hash(value)]
        if not any(equal_as_json(other, value) for other in alike):
            alike.append(value)
            absent[at] = value
    return absent


def _remove_nulls(patch: Prepared) -> None:
    """Remove the nulls from a patch's objects, down to any array."""
    inner = split_tags(patch)[1]
    if type(inner) is dict:
        for key, value in list(inner.items()):
            if value is None:
                del inner[key]
            else:
                _remove_nulls(value)
