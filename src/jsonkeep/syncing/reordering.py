"""Giving members a new order by moving as few as possible, so that the rest keep their sections.

// --- Editor ---          // --- Editor ---
"a": 1,                    "a": 1,
"x": 1,              ->
                           // --- Build ---
// --- Build ---           "b": 1,
"b": 1                     "x": 1

A sort is different: it leaves each blank line and banner in its place, and moves every member.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from jsonkeep.core.sequences import increasing
from jsonkeep.editing.carrier import put, take
from jsonkeep.editing.reorder import reorder
from jsonkeep.layout.position import Slot
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Prepared
from jsonkeep.query import paths
from jsonkeep.style.key_order import ordered_paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, chain
from jsonkeep.trivia import gaps
from jsonkeep.trivia.headings import groups_of, has_heading
from jsonkeep.trivia.pieces import is_blank
from jsonkeep.trivia.rows import ends_commented_row
from jsonkeep.values import split_tags

# What it costs to move a member. Free comments directly above one, such as a banner or an example,
# would stay behind, so between equally short ways the other members move.
_COST = 3
_COST_BELOW_FREE_COMMENTS = 4


def follow_key_order(draft: Draft, member: Member, value: Prepared) -> None:
    """Give every object in a member the order of keys that it has in an equal value."""
    pending: list[tuple[Member, Any, Any]] = [
        (member, data.unwrap(draft.grammar, member, tags=False), value)
    ]
    while pending:
        member, present, wanted = pending.pop()
        wanted = split_tags(wanted)[1]
        container = data.container_of(draft.grammar, member)
        if container is None or type(wanted) is not type(present):
            continue
        if not container.is_object:
            pending += zip(index.members_of(container), present, wanted, strict=True)
            continue
        members = index.by_key(container)
        pending += ((members[key], present[key], item) for key, item in wanted.items())
        if list(present) != list(wanted):
            order_keys(draft, container, wanted)


def follow_order_that_is_data(draft: Draft, member: Member, value: Prepared) -> None:
    """As `follow_key_order`, but only in those parts of the file where order is data."""
    for start in ordered_paths(draft):
        path = tuple(index.path_of(member))
        if path[: len(start)] != start[: len(path)]:
            continue
        steps = start[len(path) :]
        inner, count = paths.follow(draft, steps, member)
        part: Any = value
        for step in steps[:count]:
            part = part.get(step) if type(part) is dict else None  # a copied text has its order
        if count == len(steps):
            follow_key_order(draft, inner, part)


def order_keys(draft: Draft, container: Container, keys: Iterable[Key]) -> None:
    """Put those of these keys that an object has in this order."""
    places: dict[Key | None, int] = {key: at for at, key in enumerate(keys)}
    members = [member for member in chain(build(container)) if member.name in places]
    # A repeated key counts where it first stands, as in a `dict`, so its repeats may lie anywhere.
    present = [places[name] for name in dict.fromkeys(member.name for member in members)]
    if present != sorted(present):
        rearrange(draft, container, sorted(members, key=lambda member: places[member.name]))


def rearrange(draft: Draft, container: Container, order: list[Member]) -> None:
    """Put these members of a container in this order. Its other members are not moved."""
    listed = set(order)
    old = [member for member in chain(container) if member in listed]
    if old == order:
        return
    # A move would drop the members that a repeated key hides, and cannot place a hidden property.
    has_hidden_members = len(index.members_of(container)) < len(list(chain(container)))
    if has_hidden_members or not _has_sections(draft, container):
        reorder(draft, container, order)  # which is faster, and keeps the shape of rows
        return

    staying = _those_that_stay(draft, old, order)
    section_of = {m: at for at, group in enumerate(groups_of(draft, container)) for m in group}
    ahead = [member for member in reversed(order) if member in staying]
    left = None
    for member in order:
        if member in staying:
            ahead.pop()
        else:
            carried = take(draft, member)
            right = ahead[-1] if ahead else None
            put(draft, carried, _slot_between(member, left, right, section_of), member.name)
        left = member


def _slot_between(
    member: Member,
    left: Member | None,
    right: Member | None,
    section_of: dict[Member, int],
) -> Slot:
    """A moved member's slot. Between sections it joins the upper, unless it was in the lower."""
    if left is None:
        assert right is not None  # since one member at least stays
        return Slot.before(right)
    if right is not None and section_of[left] != section_of[member] == section_of[right]:
        return Slot.before(right)
    return Slot.after(left)


def _has_sections(draft: Draft, container: Container) -> bool:
    """Whether a member's place has a meaning, by free comments, headings, rows or blank lines."""
    free = {left: gaps.peek(draft, container, left).free for left in (None, *chain(container))}
    if not all(is_blank(line) for lines in free.values() for line in lines):
        return True
    blank_lines = {len(lines) for left, lines in free.items() if left and left.next}
    return len(blank_lines) > 1 or any(
        has_heading(draft, member) or ends_commented_row(draft, member)
        for member in chain(container)
    )


def _those_that_stay(draft: Draft, old: list[Member], order: list[Member]) -> set[Member]:
    """The members that are in the right order already, chosen so that the moves cost least.

    Each member is repeated by its cost, so the longest increasing run saves the most cost.
    """
    units = [(member, unit) for member in old for unit in range(_cost_of_moving(draft, member))]
    new_place = {member: at * _COST_BELOW_FREE_COMMENTS for at, member in enumerate(order)}
    pairs = [(at, new_place[member] + unit) for at, (member, unit) in enumerate(units)]
    return {units[at][0] for at, _ in increasing(pairs)}


def _cost_of_moving(draft: Draft, member: Member) -> int:
    free = gaps.peek(draft, member.container, member.prev).free
    return _COST if all(map(is_blank, free)) else _COST_BELOW_FREE_COMMENTS
