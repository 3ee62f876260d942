"""Adding, removing and reordering one container's members to match new data.

The values of the members that stay are left to `sync.py`.

Inserting comes before removing, so that the container never empties and forgets its layout.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from jsonkeep.editing import comments
from jsonkeep.editing.carrier import put, take
from jsonkeep.editing.remove import remove
from jsonkeep.editing.replace import change_key
from jsonkeep.layout.new_key import slot_within_gap
from jsonkeep.layout.position import Slot
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import Fingerprints
from jsonkeep.model.prepared import Copy, Prepared
from jsonkeep.syncing.following import (
    Event,
    depart,
    note_arrival,
    note_departure,
    scopes_of,
)
from jsonkeep.syncing.matching import Matching
from jsonkeep.syncing.reordering import (
    order_keys,
    rearrange,
)
from jsonkeep.syncing.sources import Source, Writer
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member, Step
from jsonkeep.trivia.headings import has_heading
from jsonkeep.trivia.insides import has_comment
from jsonkeep.values import split_tags


class Survivor(NamedTuple):
    """A member that stays, with the value that it has and the one that it is to have."""

    member: Member
    old: Prepared
    new: Prepared
    source: Source | None = None  # of the new value


class SyncContext:
    """What all the steps of one sync share."""

    def __init__(self, writer: Writer, *, reorder: bool) -> None:
        self.draft = writer.draft
        self.writer = writer
        self.reorder = reorder
        self.prints = Fingerprints(self.draft.grammar)

    def survivor(
        self, member: Member, old: Prepared, new: Prepared, outer: Source | None, step: Step
    ) -> Survivor:
        return Survivor(member, old, new, self.writer.source(new, outer, step))

    def origin_of(self, value: Prepared) -> Container | None:
        """The container of this document that a value is a view of, or was read from."""
        inner = split_tags(value)[1]
        source = self.writer.source(value, None)
        return inner.origin if type(inner) is Copy else source and source.origin


class KeysChange:
    """The change to an object whose keys come or go."""

    def __init__(
        self,
        context: SyncContext,
        container: Container,
        old: dict[Key, Prepared],
        new: dict[Key, Prepared],
        source: Source | None,
    ) -> None:
        self._context = context
        self._draft = context.draft
        self._container = container
        self._old, self._new, self._source = old, new, source
        self._members = dict(index.by_key(container))
        self._removed = [key for key in old if key not in new]
        self._added = [key for key in new if key not in old]
        self._old_key_of: dict[Key, Key] = {}  # for the renamed
        self.both_adds_and_removes = bool(self._removed and self._added)

    def events(self) -> Iterator[tuple[Event, Any]]:
        """Yield an event for each key that is removed or added, together with that key."""
        container, scopes = self._container, scopes_of(self._container)
        for key in self._removed:
            node = data.container_of(self._draft.grammar, self._members[key])
            yield Event(False, key, self._old[key], container, scopes, node=node), key
        for key in self._added:
            value = self._new[key]
            yield (
                Event(True, key, value, container, scopes, node=self._context.origin_of(value)),
                key,
            )

    def note_same(self, old_key: Any, new_key: Any) -> None:
        """Note a rename."""
        self._old_key_of[new_key] = old_key

    def arrange(self) -> list[Survivor]:
        """Rename, insert and remove. Return the renamed members."""
        draft, old_key_of = self._draft, self._old_key_of
        staying = {
            key: self._members.pop(old_key_of.get(key, key))
            for key in self._new
            if key in self._old or key in old_key_of
        }
        to_remove = [self._members[key] for key in self._removed if key in self._members]
        noted = _take_comments_off(draft, to_remove)
        if self._context.reorder:  # before new keys come, which would have to move with the old
            order_keys(draft, self._container, self._new)
        if old_key_of:
            _apply_renames(draft, self._container, staying)
        self._insert(staying)
        _remove(draft, to_remove, noted)
        if not staying:
            _note_all_new(draft, self._container, self._new)
        return [
            self._context.survivor(staying[key], self._old[old], self._new[key], self._source, key)
            for key, old in old_key_of.items()
        ]

    def _insert(self, staying: dict[Key, Member]) -> None:
        """Insert each new key after its predecessor in the data, or last if no old key follows."""
        container, writer = self._container, self._context.writer
        staying_ahead = len(staying)
        slot = Slot.before(container.first) if container.first else Slot.last(container)
        for key, value in self._new.items():
            if key in staying:
                member = staying[key]
                staying_ahead -= 1
            else:
                slot = slot if staying_ahead else Slot.last(container)
                slot = slot_within_gap(self._draft, slot, key, value)
                source = writer.source(value, self._source, key)
                member = writer.add(slot, key, value, self._new, source)
            slot = Slot.after(member)


def _take_comments_off(draft: Draft, to_remove: list[Member]) -> set[Member]:
    """Note the departures of the members with their own comments above, and remove those comments.

    An insertion may leave a run below such a comment, which would then stay behind as a heading.
    """
    commented = [m for m in to_remove if comments.above(draft, m) and not has_heading(draft, m)]
    for member in commented:
        note_departure(draft, member)
    for member in commented:
        comments.set_above(draft, member, None)
    return set(commented)


def _remove(draft: Draft, to_remove: list[Member], noted: set[Member]) -> None:
    for member in to_remove:
        if member in noted:
            remove(draft, member)
        else:
            depart(draft, member)


def _note_all_new(draft: Draft, container: Container, value: Prepared) -> None:
    """Log a container whose members are all new as an arrival: it may be another one, moved."""
    holder = container.holder
    if (
        holder.name is not None
        and draft.may_have_comments
        and not has_comment(draft.grammar, holder)
    ):
        note_arrival(draft, holder, value, stays=True).inner = []


def _apply_renames(draft: Draft, container: Container, staying: dict[Key, Member]) -> None:
    """Rename members to these keys, and move each renamed one to its place in the data.

    {a: "x" /* A */, b: 1}   with the keys   b, c   ->   {b: 1, c: "x" /* A */}
    """
    placed = {member for key, member in staying.items() if member.name == key}
    unchanged_ahead = len(placed)
    previous = None
    for key, member in staying.items():
        if member in placed:
            unchanged_ahead -= 1
            previous = member if unchanged_ahead else _last_of(placed, up_to=container.last)
            continue
        change_key(draft, member, key)
        if _last_of(placed, up_to=member) is not previous:
            first = Slot(container, None, joins_right=True)
            put(draft, take(draft, member), Slot.after(previous) if previous else first, key)
        placed.add(member)
        previous = member


def _last_of(members: set[Member], *, up_to: Member | None) -> Member | None:
    """The nearest of `members` at or before `up_to`, or None."""
    while up_to is not None and up_to not in members:
        up_to = up_to.prev
    return up_to


class ElementsChange:
    """The change to a run of an array's elements, which starts at a slot."""

    def __init__(
        self,
        context: SyncContext,
        slot: Slot,
        members: list[Member],
        old: list[Prepared],
        new: list[Prepared],
        source: Source | None,
    ) -> None:
        self._context = context
        self._draft = context.draft
        self._slot, self._members = slot, members
        self._old, self._new, self._source = old, new, source
        self._matching = Matching.of_records(context.prints, old, new, self._same_objects())
        pairs = self._matching.pairs
        self.both_adds_and_removes = bool(pairs.free_old() and pairs.free_new())

    def _same_objects(self) -> dict[int, int]:
        """Map the index of each new value that is a view of an old element to that one's index."""
        positions = {member.value: at for at, member in enumerate(self._members)}
        origins = enumerate(map(self._context.origin_of, self._new))
        return {at: positions.pop(each) for at, each in origins if each and each in positions}

    def events(self) -> Iterator[tuple[Event, Any]]:
        """An event for each element that has no sure partner, with its position."""
        array, pairs = self._slot.container, self._matching.pairs
        scopes = scopes_of(array)
        for at in pairs.free_old():
            node = data.container_of(self._draft.grammar, self._members[at])
            yield Event(False, None, self._old[at], array, scopes, node=node), at
        for at in pairs.free_new():
            value = self._new[at]
            yield Event(True, None, value, array, scopes, node=self._context.origin_of(value)), at

    def note_same(self, old_at: Any, new_at: Any) -> None:
        self._matching.pairs.add(old_at, new_at)

    def note_gone(self, at: Any) -> None:
        """Exclude from pairing an old element that moves to another container."""
        self._matching.pairs.taken.add(at)

    def note_from_elsewhere(self, at: Any) -> None:
        """Exclude from pairing a new element that comes from another container."""
        self._matching.pairs.from_elsewhere.add(at)

    def arrange(self) -> list[Survivor]:
        """Reorder, insert and remove. Return the elements that stay and may have changed."""
        draft, context, members, slot = self._draft, self._context, self._members, self._slot
        old_of = self._matching.guess()
        kept = set(old_of.values())
        to_remove = [member for at, member in enumerate(members) if at not in kept]
        noted = _take_comments_off(draft, to_remove)
        rearrange(draft, slot.container, [members[old_of[at]] for at in sorted(old_of)])
        survivors = []
        for at, value in enumerate(self._new):
            source = context.writer.source(value, self._source, at)
            if at in old_of:
                member, old = members[old_of[at]], self._old[old_of[at]]
                if not context.prints.agree(old, value):
                    survivors.append(Survivor(member, old, value, source))
            else:
                slot = slot_within_gap(draft, slot, None, value)
                member = context.writer.add(slot, None, value, self._new, source)
            slot = Slot.after(member)
        _remove(draft, to_remove, noted)
        if not kept and slot.container.first is not None and not self._old:
            _note_all_new(draft, slot.container, data.unwrap_container(slot.container, tags=True))
        for member, _, _, source in survivors:
            # An element that took another's place brings its comments, if that had none.
            if source and not comments.above(draft, member) and not comments.beside(draft, member):
                context.writer.bring_comments(member, source)
        return survivors
