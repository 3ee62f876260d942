"""Where a member goes that is added or moved by its path."""

from __future__ import annotations

from typing import NamedTuple, cast

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.errors import EditError
from jsonkeep.query import paths
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Key, Member, Step

END = "-"  # JSON Pointer's step to the place after an array's last element


def slot_for_key(draft: Draft, container: Container, key: Key) -> Slot:
    """Where `set`, `merge`, JSON Patch and `move` put a new key that is given no neighbour."""
    return Slot.last(container)


def slot_at(draft: Draft, container: Container, step: Step) -> Slot:
    """Where a new member goes to have this key or index."""
    if container.is_object:
        return slot_for_key(draft, container, cast(Key, step))
    if step == END:
        return Slot.last(container)
    places = len(index.by_position(container)) + 1
    at = paths.position(step)
    if at is None or not -places <= at < places:
        raise paths.missing(draft, container.holder, step)
    return slot_for_index(container, at % places)


def slot_for_index(container: Container, at: int) -> Slot:
    """Directly above the element that has this index now, or else last."""
    members = index.by_position(container)
    return Slot.before(members[at]) if at < len(members) else Slot.last(container)


def name_in(container: Container, step: Step) -> Key | None:
    """The name that a step gives a new member. A bad key is refused when it is written."""
    return cast(Key, step) if container.is_object else None


class Beside(NamedTuple):
    """The key or index that a caller wants a member next to, if any."""

    before: Step | None = None
    after: Step | None = None

    @property
    def is_given(self) -> bool:
        return self.before is not None or self.after is not None

    def neighbour(self, draft: Draft, container: Container) -> Member | None:
        if self.before is not None and self.after is not None:
            raise EditError("give before or after, not both")
        step = self.after if self.before is None else self.before
        if step is None:
            return None
        member = paths.child(container, paths.plain_key(step))
        if member is None:
            raise paths.missing(draft, container.holder, step)
        return member

    def slot(self, neighbour: Member) -> Slot:
        return Slot.after(neighbour) if self.before is None else Slot.before(neighbour)
