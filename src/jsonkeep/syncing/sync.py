"""Sync: making a member equal to new data by the smallest edit.

It works in rounds. A round walks down through the keys that stay, and lists the containers whose
members come, go or move. It then asks `same_member.py` about all of those at once, and rearranges
each. The members that turned out to stay are compared in the next round.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

from jsonkeep.editing import bracket_short_root_array
from jsonkeep.editing.replace import retag
from jsonkeep.layout.position import Slot
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import is_surely_same
from jsonkeep.model.prepared import Copy, Prepared
from jsonkeep.query import paths
from jsonkeep.syncing.arranging import ElementsChange, KeysChange, Survivor, SyncContext
from jsonkeep.syncing.assignment import assign
from jsonkeep.syncing.following import (
    replacing,
)
from jsonkeep.syncing.placement import slot_for_index
from jsonkeep.syncing.record_keys import may_be_renamed
from jsonkeep.syncing.reordering import (
    follow_key_order,
    follow_order_that_is_data,
)
from jsonkeep.syncing.same_member import has_half_of, list_inner, planned_pairs, scalars_in
from jsonkeep.syncing.sources import Source, Writer, source_from
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, Step, chain
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import lines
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
    context.run([Survivor(member, old, value, context.writer.source(value, source))])
    if reorder:
        follow_key_order(draft, member, value)
    else:
        follow_order_that_is_data(draft, member, value)


def assign_container(draft: Draft, member: Member, value: Prepared) -> None:
    """Sync a container to a value of its kind. Existing views keep showing the old content."""
    context = _Sync(Writer(draft))
    old = data.unwrap(draft.grammar, member, tags=True)
    if not is_surely_same(old, value) and not context.prints.agree(old, value):
        detach_views(draft, member)
        if member.container.is_object or member is draft.root:
            context.run([Survivor(member, old, value)])
        else:
            with replacing(draft, member, value, in_place=True):  # it may be half of a swap
                context.run([Survivor(member, old, value)])
    follow_order_that_is_data(draft, member, value)


def assign_elements(
    draft: Draft, members: list[Member], slot: Slot, values: list[Prepared], source: Source | None
) -> None:
    """Replace a run of elements, which starts at this slot, by prepared values."""
    context = _Sync(Writer(draft))
    old = [data.unwrap(draft.grammar, member, tags=True) for member in members]
    for survivor in ElementsChange(context, slot, members, old, values, source).arrange():
        assign(draft, survivor.member, survivor.new)


class _Sync(SyncContext):
    """The rounds of one sync."""

    def __init__(self, writer: Writer, *, reorder: bool = False) -> None:
        super().__init__(writer, reorder=reorder)
        self._changes: list[KeysChange | ElementsChange] = []  # of the present round
        self._tags: list[tuple[Member, list[str]]] = []  # to be written last

    def run(self, survivors: list[Survivor]) -> None:
        while survivors:
            pending = survivors[::-1]
            while pending:
                pending += reversed(self._compare(pending.pop()))
            changes, self._changes = self._changes, []
            self._find_moves(changes)
            survivors = [survivor for change in changes for survivor in change.arrange()]
        for member, names in self._tags:
            retag(self.draft, member, names)

    def _compare(self, survivor: Survivor) -> list[Survivor]:
        """Replace a value, or queue its container's change. Return the members to compare next."""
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
    ) -> list[Survivor]:
        if old.keys() != new.keys():
            self._changes.append(KeysChange(self, container, old, new, source))
        changed = [key for key in new if key in old and not is_surely_same(old[key], new[key])]
        members = index.by_key(container) if changed else {}
        return [self.survivor(members[key], old[key], new[key], source, key) for key in changed]

    def _compare_arrays(
        self, array: Container, old: list[Any], new: list[Any], source: Source | None
    ) -> list[Survivor]:
        """Compare two arrays. If just one element differs, the others are not read again."""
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
        self._changes.append(
            ElementsChange(self, slot, members, old[start:end], new[start:end], source)
        )
        return []

    def _find_moves(self, changes: list[KeysChange | ElementsChange]) -> None:
        """Tell each change which of its members are the same as others that leave or arrive."""
        if not any(change.both_adds_and_removes for change in changes):
            return
        has_comments = self.draft.may_have_comments
        owners = {}
        for change in changes:
            if has_comments or (change.both_adds_and_removes and isinstance(change, KeysChange)):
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
                if departure.outer is None and isinstance(left, ElementsChange):
                    left.note_gone(old_step)
                if arrival.outer is None and isinstance(came, ElementsChange):
                    came.note_from_elsewhere(new_step)

    # Values that moved as a whole. Edited in place, they would leave their free comments behind.

    def _is_moved_whole(self, survivor: Survivor) -> bool:
        """Whether to replace a container whole, because its old or its new value has moved."""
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


# Leaving views with their old content, when an assignment edits their container in place.


def detach_views(draft: Draft, member: Member) -> None:
    """Point the views of a member's value, and of all inside it, at a copy of its present text."""
    container = member.value
    assert isinstance(container, Container)
    if not container.built and container.view is None:
        return
    bracket_short_root_array(draft)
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
