"""The JSON Patch (RFC 6902) that leads from one document's data to another's."""

from __future__ import annotations

from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.merging.listing import Row, bare_rows
from jsonkeep.merging.pairing import (
    Values,
    containers_alike,
    data_of,
    grammar_of,
    have_same_text,
    moved_elements,
    pair_rows,
)
from jsonkeep.merging.versions import draft_of, synced_copy
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member, Step
from jsonkeep.syntax.pointer import pointer
from jsonkeep.update.no_value import shows_no_value

Path = tuple[Step, ...]


def patch_to(draft: Draft, other: object) -> list[dict[str, Any]]:
    """The operations that make this data that of a document, a view or plain data."""
    patch = _Patch(draft)
    patch.change(draft.root, (draft_of(other) or synced_copy(draft, other)).root, ())
    return patch.operations


class _Patch:
    """A level of nesting costs it two frames: `change` and `_change_members`."""

    def __init__(self, draft: Draft) -> None:
        self.operations: list[dict[str, Any]] = []
        self._draft = draft
        self._values = Values(draft.grammar)
        self._takes_tags = draft.dialect.write_tag is not None

    def change(self, old: Member, new: Member, path: Path) -> None:
        if have_same_text(old, new):
            return
        containers = containers_alike(old, new)
        # In a text with no value, adding the key "0" or "-" would start an array.
        if containers and (path or not shows_no_value(self._draft)):
            self._change_members(*containers, path)
            return
        prints = self._values.prints
        value = self._value_of(new)
        if not prints.agree(data_of(old), value):
            self.operations.append({"op": "replace", "path": pointer(path), "value": value})

    def _value_of(self, member: Member) -> Any:
        return data.unwrap(grammar_of(member), member, tags=self._takes_tags)

    def _change_members(self, old: Container, new: Container, path: Path) -> None:
        old_rows = [row for row in bare_rows(old) if row.counts]
        new_rows = [row for row in bare_rows(new) if row.counts]
        old_of = pair_rows(self._values, old_rows, new_rows)
        kept = set(old_of.values())
        removed = [row for row in old_rows if row not in kept]
        if not old.is_object:
            self._remove(removed[::-1], path)  # from the end, so that each has its old index
            self._move([row for row in old_rows if row in kept], new_rows, old_of, path)
        for row in new_rows:
            inner = row.path_in(path)
            if row in old_of:
                self.change(old_of[row].member, row.member, inner)
            else:
                value = self._value_of(row.member)
                self.operations.append({"op": "add", "path": pointer(inner), "value": value})
        if old.is_object:
            self._remove(removed, path)  # last, so that it never empties and forgets its layout

    def _remove(self, rows: list[Row], path: Path) -> None:
        self.operations += ({"op": "remove", "path": pointer(row.path_in(path))} for row in rows)

    def _move(self, order: list[Row], new: list[Row], old_of: dict[Row, Row], path: Path) -> None:
        """Put each element that moved directly after the one that is to precede it."""
        moved = moved_elements(old_of)
        previous = None
        for row in filter(old_of.__contains__, new):
            if row in moved:
                source = order.index(old_of[row])
                del order[source]
                target = order.index(previous) + 1 if previous else 0
                order.insert(target, old_of[row])
                places = {"from": pointer((*path, source)), "path": pointer((*path, target))}
                self.operations.append({"op": "move", **places})
            previous = old_of[row]
