"""Finding where an `edit_data` block moved the document's dicts and lists, by their identity.

    data["agent"] = data.pop("assistant")       it is the same `dict`, so its text moves with it,
    data["agent"].clear()                       however little of its data is left

The old text of each one that moved becomes its `Source`, so its comments move with it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Prepared
from jsonkeep.query import paths
from jsonkeep.syncing.sources import Source, Writer
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Step


class _Place(NamedTuple):
    """Where a dict or a list was when the block began."""

    value: Any  # held, so that no other object takes its id
    parent: Any
    path: tuple[Step, ...]
    record: dict[Any, Any] | None  # a shallow copy, if it is a dict in a list


class SameObjects(Writer):
    """A `Writer` for `edit_data`, which recognises moved dicts and lists by identity."""

    def __init__(self, draft: Draft, read: Any) -> None:
        super().__init__(draft)
        self._places: dict[int, _Place] = {}
        pending: list[tuple[Any, tuple[Step, ...]]] = (
            [(read, ())] if draft.may_have_comments else []
        )
        while pending:
            parent, path = pending.pop()
            for step, value in _containers_in(parent):
                record = dict(value) if type(value) is dict and type(parent) is list else None
                self._places[id(value)] = _Place(value, parent, (*path, step), record)
                pending.append((value, (*path, step)))

    def prepare(self, value: object) -> Prepared:
        prepared = super().prepare(value)
        found = list(self._found_in(value, prepared)) if self._places else []
        counts = Counter(id(place.value) for place, _, _ in found)
        # One that is in two places is a copy, and it cannot be told which of them is the original.
        moved = [(p, part) for p, part, is_moved in found if is_moved and counts[id(p.value)] == 1]
        if moved:
            private = self.draft.with_text(self.draft.text())
            for place, part in moved:
                origin = data.container_of(self.draft.grammar, paths.find(self.draft, place.path))
                member = paths.find(private, place.path)
                source = Source(private, member, is_foreign=False, origin=origin, has_changed=True)
                self.note_source(part, source)
        return prepared

    def _found_in(self, value: Any, prepared: Any) -> Iterator[tuple[_Place, Prepared, bool]]:
        """Each known object in the data, what was prepared of it, and whether it has moved.

        A changed record counts as moved, since its key may no longer tell which one it is.
        """
        pending = [(value, prepared)]
        while pending:
            parent, prepared_parent = pending.pop()
            for step, part in _containers_in(parent):
                prepared_part = prepared_parent[paths.plain_key(step)]
                if (place := self._places.get(id(part))) is not None:
                    is_elsewhere = place.parent is not parent or place.path[-1] != step
                    yield place, prepared_part, is_elsewhere or _is_changed_record(place)
                pending.append((part, prepared_part))


def _is_changed_record(place: _Place) -> bool:
    if place.record is None:
        return False
    old, new = place.record, place.value
    return len(old) != len(new) or any(new.get(key) is not item for key, item in old.items())


def _containers_in(container: Any) -> Iterator[tuple[Step, Any]]:
    items = container.items() if type(container) is dict else enumerate(container)
    return ((step, item) for step, item in items if type(item) in (dict, list))
