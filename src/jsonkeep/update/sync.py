"""Sync: making a member equal to new data by the smallest edit.

It works in rounds. A round walks down through the keys that stay, and lists the containers whose
members come, go or move. It then asks `same_member.py` about all of those at once, and rearranges
each. The members that turned out to stay are compared in the next round.

Inserting comes before removing, so that a container never empties and forgets its layout.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.new_key import slot_within_gap
from jsonkeep.editing.layout.opening import mend_root
from jsonkeep.editing.layout.position import Slot
from jsonkeep.editing.operations import comments
from jsonkeep.editing.operations.carrier import put, take
from jsonkeep.editing.operations.remove import remove
from jsonkeep.editing.operations.replace import change_key, retag
from jsonkeep.editing.trivia import lines
from jsonkeep.editing.trivia.headings import has_heading
from jsonkeep.editing.trivia.insides import comments_inside
from jsonkeep.equality import Fingerprints, is_surely_same
from jsonkeep.prepared import Copy, Prepared
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, Step, chain
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.assignment import assign
from jsonkeep.update.following import (
    Event,
    depart,
    note_arrival,
    note_departure,
    replacing,
    scopes_of,
)
from jsonkeep.update.matching import Matching
from jsonkeep.update.placement import slot_for_index
from jsonkeep.update.record_keys import may_be_renamed
from jsonkeep.update.reordering import (
    follow_key_order,
    follow_order_that_is_data,
    order_keys,
    rearrange,
)
from jsonkeep.update.same_member import has_half_of, list_inner, planned_pairs, scalars_in
from jsonkeep.update.sources import Source, Writer, source_from
from jsonkeep.values import split_tags

_NEIGHBOURS_COMPARED = 20  # on each side of an array's one changed record, to learn their key
_SEARCHED_FOR_WRAPPING = 50  # containers, the outermost first


def sync(
    draft: Draft,
    member: Member,
    value: Prepared,
    *,
    writer: Writer | None = None,
    source: Source | None = None,
    reorder: bool = False,
) -> None:
    """Make a member equal to a value, keeping views live. New members look like their sources."""
    context = _Sync(writer or Writer(draft), reorder=reorder)
    old = data.unwrap(draft.grammar, member, tags=True)
    context.run([_Survivor(member, old, value, context.writer.source(value, source))])
    if reorder:
        follow_key_order(draft, member, value)
    else:
        follow_order_that_is_data(draft, member, value)


def assign_container(draft: Draft, member: Member, value: Prepared) -> None:
    """Sync a container to a value of its kind, and leave its views with the old content."""
    context = _Sync(Writer(draft))
    old = data.unwrap(draft.grammar, member, tags=True)
    if not is_surely_same(old, value) and not context.prints.agree(old, value):
        detach_views(draft, member)
        if member.container.is_object or member is draft.root:
            context.run([_Survivor(member, old, value)])
        else:
            with replacing(draft, member, value, in_place=True):  # it may be half of a swap
                context.run([_Survivor(member, old, value)])
    follow_order_that_is_data(draft, member, value)


def assign_elements(
    draft: Draft, members: list[Member], slot: Slot, values: list[Prepared], source: Source | None
) -> None:
    """Replace a run of elements, which starts at this slot, by prepared values."""
    context = _Sync(Writer(draft))
    old = [data.unwrap(draft.grammar, member, tags=True) for member in members]
    for survivor in _Elements(context, slot, members, old, values, source).arrange():
        assign(draft, survivor.member, survivor.new)


class _Survivor(NamedTuple):
    """A member that stays, with the value that it has and the one that it is to have."""

    member: Member
    old: Prepared
    new: Prepared
    source: Source | None = None  # of the new value


class _Sync:
    """One sync, and what all of its steps share."""

    def __init__(self, writer: Writer, *, reorder: bool = False) -> None:
        self.draft = writer.draft
        self.reorder = reorder
        self.writer = writer
        self.prints = Fingerprints(self.draft.grammar)
        self._changes: list[_Keys | _Elements] = []  # of the present round
        self._tags: list[tuple[Member, list[str]]] = []  # to be written last

    def run(self, survivors: list[_Survivor]) -> None:
        while survivors:
            pending = survivors[::-1]
            while pending:
                pending += reversed(self._compare(pending.pop()))
            changes, self._changes = self._changes, []
            self._find_moves(changes)
            survivors = [survivor for change in changes for survivor in change.arrange()]
        for member, names in self._tags:
            retag(self.draft, member, names)

    def _compare(self, survivor: _Survivor) -> list[_Survivor]:
        """Replace a value, or list its container's change. Gives the members to compare next."""
        member = survivor.member
        old = split_tags(survivor.old)[1]
        names, new = split_tags(survivor.new)
        if type(new) is Copy:
            assign(self.draft, member, survivor.new)
            return []
        is_same_kind = type(new) is type(old) and type(new) in (dict, list)
        if self._is_moved_whole(survivor) if is_same_kind else not self.prints.agree(old, new):
            self.writer.replace(member, survivor.new, self.writer.source(new, survivor.source))
            return []
        if names:
            self._tags.append((member, names))
        if not is_same_kind:
            return []
        assert isinstance(member.value, Container)
        if type(new) is dict:
            return self._compare_objects(member.value, old, new, survivor.source)
        return self._compare_arrays(member.value, old, new, survivor.source)

    def _compare_objects(
        self, container: Container, old: dict[Key, Any], new: dict[Key, Any], source: Source | None
    ) -> list[_Survivor]:
        if old.keys() != new.keys():
            self._changes.append(_Keys(self, container, old, new, source))
        changed = [key for key in new if key in old and not is_surely_same(old[key], new[key])]
        members = index.by_key(container) if changed else {}
        return [self.survivor(members[key], old[key], new[key], source, key) for key in changed]

    def _compare_arrays(
        self, array: Container, old: list[Any], new: list[Any], source: Source | None
    ) -> list[_Survivor]:
        """Where one element differs, the others are not read again, as there may be very many."""
        start, end = 0, None
        changed = _first_two_changed(old, new)
        if changed == []:
            return []
        if changed is not None and len(changed) == 1 and source is None:
            [at] = changed
            if not may_be_renamed(old[at], new[at]) and not self.writer.source(new[at], None):
                return [self.survivor(index.by_position(array)[at], old[at], new[at], None, at)]
            start, end = max(0, at - _NEIGHBOURS_COMPARED), at + _NEIGHBOURS_COMPARED + 1
        members = index.by_position(array)[start:end]
        slot = slot_for_index(array, start)
        self._changes.append(_Elements(self, slot, members, old[start:end], new[start:end], source))
        return []

    def survivor(
        self, member: Member, old: Prepared, new: Prepared, outer: Source | None, step: Step
    ) -> _Survivor:
        return _Survivor(member, old, new, self.writer.source(new, outer, step))

    def origin_of(self, value: Prepared) -> Container | None:
        """The container of this document that a value is a view of, or was read from."""
        inner = split_tags(value)[1]
        source = self.writer.source(value, None)
        return inner.origin if type(inner) is Copy else source and source.origin

    def _find_moves(self, changes: list[_Keys | _Elements]) -> None:
        """Tell each change which of its members are the same as others that leave or arrive."""
        if not any(change.both_adds_and_removes for change in changes):
            return
        has_comments = self.draft.may_have_comments
        owners = {}
        for change in changes:
            if has_comments or (change.both_adds_and_removes and isinstance(change, _Keys)):
                for event, step in change.events():
                    owners[event] = change, step
                    if has_comments:
                        event.may_have_comments = True
                        list_inner(event, event.value)
        for departure, arrival in planned_pairs(self.prints, owners):
            (left, old_step), (came, new_step) = (owners[e.outermost] for e in (departure, arrival))
            if left is came and departure.outer is None and arrival.outer is None:
                left.note_same(old_step, new_step)
            elif left is not came:
                if departure.outer is None:
                    left.note_gone(old_step)
                if arrival.outer is None:
                    came.note_from_elsewhere(new_step)

    # Values that moved as a whole. Edited in place, they would leave their free comments behind.

    def _is_moved_whole(self, survivor: _Survivor) -> bool:
        """Whether a container is to be replaced, as the old or the new one has another place."""
        member, _, new, source = survivor
        container = member.value
        assert isinstance(container, Container)
        if not container.has_brackets:
            return False
        if source is not None and source.origin is not None:
            return source.origin is not container
        if not self.draft.may_have_comments or source is not None:
            return False
        old, new = split_tags(survivor.old)[1], split_tags(new)[1]
        if not old or _has_unchanged_member(old, new):
            return False
        return self._is_wrapped(member, old, new) or self._is_unwrapped(container, old, new)

    def _is_wrapped(self, member: Member, old: Any, new: Any) -> bool:
        """Whether the old value lies inside the new one. If so, it is made that part's source.

        "rules": {"a": 1}   ->   "rules": {"enable": {"a": 1}}
        """
        keeps_no_key = type(old) is dict and old.keys().isdisjoint(new)
        old_scalars = scalars_in(old) if keeps_no_key else None
        for _, part in _containers_below(new):
            if self.origin_of(part) is member.value:
                return True
            is_similar = (
                old_scalars and type(part) is dict and has_half_of(old_scalars, scalars_in(part))
            )
            if is_similar or is_surely_same(old, part):
                self._note_source(part, member)
                return True
        return False

    def _is_unwrapped(self, container: Container, old: Any, new: Any) -> bool:
        """Whether the new value lay inside the old one. If so, that part is made its source."""
        for steps, part in _containers_below(old) if new else ():
            if is_surely_same(part, new):
                self._note_source(new, paths.follow(self.draft, steps, container.holder)[0])
                return True
        return False

    def _note_source(self, value: Prepared, member: Member) -> None:
        source = source_from(self.draft, self.draft, member)
        self.writer.note_source(value, source and source._replace(has_changed=True))


def _has_unchanged_member(old: Any, new: Any) -> bool:
    """Whether a container keeps a member with its key, or an element with its index."""
    if type(old) is list:
        return any(map(is_surely_same, old, new))
    return any(key in new and is_surely_same(value, new[key]) for key, value in old.items())


def _containers_below(value: Any) -> Iterator[tuple[tuple[Step, ...], Any]]:
    """The first few containers inside another, level by level, with the steps to each."""
    found: list[tuple[tuple[Step, ...], Any]] = [((), value)]
    for steps, container in found:
        if type(container) is not Copy:
            items = container.items() if type(container) is dict else enumerate(container)
            parts = (((*steps, s), part) for s, part in items if type(part) in (dict, list, Copy))
            found += islice(parts, _SEARCHED_FOR_WRAPPING - len(found))
    return iter(found[1:])


def _first_two_changed(old: list[Any], new: list[Any]) -> list[int] | None:
    """The first two indexes at which two arrays may differ, or None if their lengths do."""
    if len(old) != len(new):
        return None
    pairs = enumerate(zip(old, new, strict=True))
    return list(islice((at for at, pair in pairs if not is_surely_same(*pair)), 2))


# Giving one container the members of new data


class _Keys:
    """The change to an object whose keys come or go."""

    def __init__(
        self,
        context: _Sync,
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
        self._old_key_of[new_key] = old_key

    def note_gone(self, key: Any) -> None:
        """A removed key needs no note, as nothing takes its place."""

    def note_from_elsewhere(self, key: Any) -> None:
        """Nor does an added one."""

    def arrange(self) -> list[_Survivor]:
        """Rename, insert and remove. Gives the renamed members."""
        draft, old_key_of = self._draft, self._old_key_of
        staying = {
            key: self._members.pop(old_key_of.get(key, key))
            for key in self._new
            if key in self._old or key in old_key_of
        }
        doomed = [self._members[key] for key in self._removed if key in self._members]
        noted = _take_comments_off(draft, doomed)
        if self._context.reorder:  # before new keys come, which would have to move with the old
            order_keys(draft, self._container, self._new)
        if old_key_of:
            _apply_renames(draft, self._container, staying)
        self._insert(staying)
        _remove(draft, doomed, noted)
        if not staying:
            _note_all_new(draft, self._container, self._new)
        return [
            self._context.survivor(staying[key], self._old[old], self._new[key], self._source, key)
            for key, old in old_key_of.items()
        ]

    def _insert(self, staying: dict[Key, Member]) -> None:
        """Insert each new key after the one before it in the data, or last if none stays below."""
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


def _take_comments_off(draft: Draft, doomed: list[Member]) -> set[Member]:
    """Note the departures of the members with their own comments above, and remove those comments.

    An insertion may leave a run below such a comment, which would then stay behind as a heading.
    """
    commented = [m for m in doomed if comments.above(draft, m) and not has_heading(draft, m)]
    for member in commented:
        note_departure(draft, member)
    for member in commented:
        comments.set_above(draft, member, None)
    return set(commented)


def _remove(draft: Draft, doomed: list[Member], noted: set[Member]) -> None:
    for member in doomed:
        if member in noted:
            remove(draft, member)
        else:
            depart(draft, member)


def _note_all_new(draft: Draft, container: Container, value: Prepared) -> None:
    """Note a container that has only new members as an arrival, since it may be another, moved."""
    holder = container.holder
    if (
        holder.name is not None
        and draft.may_have_comments
        and not comments_inside(draft.grammar, holder)
    ):
        note_arrival(draft, holder, value, stays=True).inner = []


def _apply_renames(draft: Draft, container: Container, staying: dict[Key, Member]) -> None:
    """Give members these keys, which are in the data's order. A renamed one goes as a new would.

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
    while up_to is not None and up_to not in members:
        up_to = up_to.prev
    return up_to


class _Elements:
    """The change to a run of an array's elements, which starts at a slot."""

    def __init__(
        self,
        context: _Sync,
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
        """The old position of each new value that is the first view of one of these elements."""
        positions = {member.value: at for at, member in enumerate(self._members)}
        origins = enumerate(map(self._context.origin_of, self._new))
        return {at: positions.pop(each) for at, each in origins if each and each in positions}

    def events(self) -> Iterator[tuple[Event, Any]]:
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
        """Keep an element that goes to another container from passing for a changed one."""
        self._matching.pairs.taken.add(at)

    def note_from_elsewhere(self, at: Any) -> None:
        self._matching.pairs.from_elsewhere.add(at)

    def arrange(self) -> list[_Survivor]:
        """Reorder, insert and remove. Gives the elements that stay and may have changed."""
        draft, context, members, slot = self._draft, self._context, self._members, self._slot
        old_of = self._matching.guess()
        kept = set(old_of.values())
        doomed = [member for at, member in enumerate(members) if at not in kept]
        noted = _take_comments_off(draft, doomed)
        rearrange(draft, slot.container, [members[old_of[at]] for at in sorted(old_of)])
        survivors = []
        for at, value in enumerate(self._new):
            source = context.writer.source(value, self._source, at)
            if at in old_of:
                member, old = members[old_of[at]], self._old[old_of[at]]
                if not context.prints.agree(old, value):
                    survivors.append(_Survivor(member, old, value, source))
            else:
                slot = slot_within_gap(draft, slot, None, value)
                member = context.writer.add(slot, None, value, self._new, source)
            slot = Slot.after(member)
        _remove(draft, doomed, noted)
        if not kept and slot.container.first is not None and not self._old:
            _note_all_new(draft, slot.container, data.unwrap_container(slot.container, tags=True))
        for member, _, _, source in survivors:
            # An element that took another's place brings its comments, if that had none.
            if source and not comments.above(draft, member) and not comments.beside(draft, member):
                context.writer.bring_comments(member, source)
        return survivors


# Leaving views with their old content, when an assignment edits their container in place.


def detach_views(draft: Draft, member: Member) -> None:
    """Hand the views of a member's value, and of all inside it, a copy of it as it is now."""
    container = member.value
    assert isinstance(container, Container)
    if not container.built and container.view is None:
        return
    mend_root(draft)
    indent = lines.indent_of(lines.before_value(member))
    copy = parse(draft.grammar, indent + print_value(member)).first
    assert copy is not None
    pending = [(member, copy)]
    while pending:
        ours, theirs = (each.value for each in pending.pop())
        if isinstance(ours, Container) and isinstance(theirs, Container):
            if ours.view is not None:
                draft.hand_over_view(ours, theirs)
            if ours.built:
                pending += zip(chain(ours), chain(build(theirs)), strict=True)
