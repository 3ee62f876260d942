"""Where a member goes that is added or moved by its path."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, NamedTuple, cast

from jsonkeep.core.messages import describe_path
from jsonkeep.errors import EditError
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Prepared
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member, Step

if TYPE_CHECKING:
    from jsonkeep.layout.position import Slot

END = "-"  # JSON Pointer's step to the place after an array's last element


def slot_at(draft: Draft, container: Container, step: Step) -> Slot:
    """Where a new member goes to have this key or index."""
    from jsonkeep.layout.new_key import slot_for_key
    from jsonkeep.layout.position import Slot

    if container.is_object:
        return slot_for_key(draft, container, cast(Key, step))
    if step == END:
        return Slot.last(container)
    places = len(index.by_position(container)) + 1
    at = paths.position(step)
    if at is None or not -places <= at < places:
        raise paths.missing(draft, container.holder, step)
    return slot_for_index(container, at % places)


def slots_for_keys(
    draft: Draft, container: Container, keys: Collection[Key]
) -> Iterator[tuple[Key, Slot]]:
    """Yield a slot for each new key. The caller inserts each before taking the next.

    Only the keys that the object had show that it is kept sorted. New ones may be so by chance.
    """
    from jsonkeep.layout.new_key import is_kept_sorted, last_slot, slot_for_key
    from jsonkeep.trivia.twins import twins_of

    was_sorted = bool(keys) and is_kept_sorted(draft, container)
    for key in keys:
        if was_sorted or twins_of(draft, container, key):
            yield key, slot_for_key(draft, container, key)
        else:
            yield key, last_slot(draft, container, key)


def sorted_slot_at(draft: Draft, container: Container, step: Step, value: Prepared) -> Slot:
    """The sorted place of a new key, or of a new element among others of its type."""
    from jsonkeep.layout.new_key import slot_for_key, sorted_slot

    if container.is_object:
        return slot_for_key(draft, container, cast(Key, step), sort=True)
    elements = {m: data.value_of(draft.grammar, m) for m in index.by_position(container)}
    values = [value, *elements.values()]
    if all(isinstance(each, str) for each in values):
        return sorted_slot(container, value, elements.__getitem__)
    if all(type(each) in (int, float) for each in values):
        return sorted_slot(container, value, elements.__getitem__, orders=(lambda number: number,))
    where = describe_path(index.path_of(container.holder))
    raise EditError(f"the array at {where} has no order; that takes all numbers or all strings")


def slot_for_index(container: Container, at: int) -> Slot:
    """The slot directly above the element that has this index now, or else the last."""
    from jsonkeep.layout.position import Slot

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
        from jsonkeep.layout.position import Slot

        return Slot.after(neighbour) if self.before is None else Slot.before(neighbour)
