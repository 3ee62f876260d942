"""The JSON Patch (RFC 6902) that leads from one document's data to another's."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from jsonkeep.comparing.pairing import (
    Row,
    ValueComparer,
    containers_alike,
    data_of,
    draft_of,
    grammar_of,
    have_same_text,
    moved_elements,
    pair_rows,
    rows_without_comments,
    synced_copy,
)
from jsonkeep.core.messages import pointer
from jsonkeep.model.draft import Draft
from jsonkeep.syncing.no_value import shows_no_value
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member, Step


def patch_to(draft: Draft, other: object) -> list[dict[str, Any]]:
    """The operations that make this data that of a document, a view or plain data.

    They are `add`, `remove`, `replace`, and `move` within an array. A value is `Tagged` only if
    this dialect has tags, and no tag is ever taken away.
    """
    patch = _Patch(draft)
    patch.change(draft.root, (draft_of(other) or synced_copy(draft, other)).root, ())
    return patch.operations


class _Patch:
    """Collects the operations of a patch. A level of nesting costs two stack frames."""

    def __init__(self, draft: Draft) -> None:
        self.operations: list[dict[str, Any]] = []
        self._draft = draft
        self._values = ValueComparer(draft.grammar)
        self._takes_tags = draft.dialect.write_tag is not None

    def change(self, old: Member, new: Member, path: tuple[Step, ...]) -> None:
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

    def _change_members(self, old: Container, new: Container, path: tuple[Step, ...]) -> None:
        old_rows = [row for row in rows_without_comments(old) if row.counts]
        new_rows = [row for row in rows_without_comments(new) if row.counts]
        old_of = pair_rows(self._values, old_rows, new_rows)
        kept = set(old_of.values())
        removed = [row for row in old_rows if row not in kept]
        if not old.is_object:
            self._remove(removed[::-1], path)  # from the end, so that each has its old index
            for source, target in _moves(old_of):
                places = {"from": pointer((*path, source)), "path": pointer((*path, target))}
                self.operations.append({"op": "move", **places})
        for row in new_rows:
            inner = row.path_in(path)
            if row in old_of:
                self.change(old_of[row].member, row.member, inner)
            else:
                value = self._value_of(row.member)
                self.operations.append({"op": "add", "path": pointer(inner), "value": value})
        if old.is_object:
            self._remove(removed, path)  # last, so that it never empties and forgets its layout

    def _remove(self, rows: list[Row], path: tuple[Step, ...]) -> None:
        self.operations += ({"op": "remove", "path": pointer(row.path_in(path))} for row in rows)


def _moves(old_of: dict[Row, Row]) -> Iterator[tuple[int, int]]:
    """The `from` and `to` index of each move that puts an array's elements in their new order.

    Each move shifts the indexes of later ones. So every place that an element has, or is to have,
    is ranked beforehand, and an index is the number of occupied places that rank below it.
    """
    moved = moved_elements(old_of)
    targets = {}
    anchor = -1  # the old position of the last element that stays
    for row in sorted(old_of, key=lambda row: row.position):
        if row in moved:
            targets[row] = anchor, row.position
        else:
            anchor = old_of[row].position
    sources = {row: (old.position, -1) for row, old in old_of.items()}
    ranks = {place: at for at, place in enumerate(sorted([*sources.values(), *targets.values()]))}
    taken = _RunningCounts(len(ranks))
    for place in sources.values():
        taken.add(ranks[place], 1)
    for row, place in targets.items():
        source, target = ranks[sources[row]], ranks[place]
        taken.add(source, -1)
        yield taken.total_below(source), taken.total_below(target)
        taken.add(target, 1)


class _RunningCounts:
    """A Fenwick tree: counts that are changed, and summed up to a place, in logarithmic time."""

    def __init__(self, size: int) -> None:
        self._sums = [0] * size

    def add(self, at: int, amount: int) -> None:
        while at < len(self._sums):
            self._sums[at] += amount
            at |= at + 1

    def total_below(self, end: int) -> int:
        total = 0
        while end:
            total += self._sums[end - 1]
            end &= end - 1
        return total
