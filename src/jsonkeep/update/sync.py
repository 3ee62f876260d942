"""Sync: making a member equal to new data by the smallest edit."""

from __future__ import annotations

from itertools import islice
from typing import Any, NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.new_key import slot_within_gap
from jsonkeep.editing.layout.opening import mend_root
from jsonkeep.editing.layout.position import Slot
from jsonkeep.editing.operations import comments
from jsonkeep.editing.operations.move import reorder
from jsonkeep.editing.operations.remove import remove
from jsonkeep.editing.operations.replace import retag
from jsonkeep.editing.trivia import lines
from jsonkeep.equality import Fingerprints, is_surely_same
from jsonkeep.prepared import Copy, Prepared
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, Step, chain
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.assignment import assign
from jsonkeep.update.donors import Donor, Donors, bring_comments, carry_in, carry_over, donor_at
from jsonkeep.update.matching import apply_renames, find_renames, match
from jsonkeep.update.placement import slot_for_index
from jsonkeep.values import split_tags


def assign_container(draft: Draft, member: Member, value: Prepared) -> None:
    """Sync a container to a value of its kind, and leave its views with the old content."""
    prints = Fingerprints(draft.grammar)
    old = data.unwrap(draft.grammar, member, tags=True)
    if not is_surely_same(old, value) and not prints.agree(old, value):
        detach_views(draft, member)
        _sync(draft, prints, Survivor(member, old, value))


def assign_elements(
    draft: Draft, members: list[Member], slot: Slot, values: list[Prepared], donor: Donors
) -> None:
    """Replace a run of elements, which starts at this slot, by prepared values."""
    prints = Fingerprints(draft.grammar)
    old = {member: data.unwrap(draft.grammar, member, tags=True) for member in members}
    for survivor in arrange_elements(draft, prints, slot, old, values, donor):
        if not prints.agree(survivor.old, survivor.new):
            assign(draft, survivor.member, survivor.new)


def sync(draft: Draft, member: Member, value: Prepared, donor: Donors = None) -> None:
    """Make a member equal to a value, keeping views live. New members look like their donors."""
    old = data.unwrap(draft.grammar, member, tags=True)
    _sync(draft, Fingerprints(draft.grammar), Survivor(member, old, value, donor))


def _sync(draft: Draft, prints: Fingerprints, survivor: Survivor) -> None:
    member = survivor.member
    if (changed := _changed_members(survivor)) is not None:
        for inner in changed:
            _sync(draft, prints, inner)
        return
    if prints.agree(survivor.old, survivor.new):
        return
    old = split_tags(survivor.old)[1]
    names, new = split_tags(survivor.new)
    if type(new) is Copy:
        assign(draft, member, survivor.new)
        return
    if not prints.agree(old, new):
        is_same_kind_of_container = type(new) is type(old) and type(new) in (dict, list)
        if not is_same_kind_of_container:
            carry_over(draft, member, survivor.new, survivor.donor)
            return
        for inner in _arrange(draft, prints, survivor):
            _sync(draft, prints, inner)
    if names:
        retag(draft, member, names)


def _changed_members(survivor: Survivor) -> list[Survivor] | None:
    """The members that differ, if all of a container's stay where they are; or None."""
    member, donor = survivor.member, survivor.donor
    old: Any = survivor.old
    new: Any = survivor.new
    if donor is not None and type(new) is list:
        return None  # an element that replaces another may bring a comment
    steps = changed_in_place(old, new)
    if steps is None:
        return None
    container = member.value
    assert isinstance(container, Container)
    members: Any = index.by_key(container) if container.is_object else index.by_position(container)
    return [Survivor(members[at], old[at], new[at], donor_at(donor, at)) for at in steps]


def _arrange(draft: Draft, prints: Fingerprints, survivor: Survivor) -> list[Survivor]:
    """Give a container the new value's members, and return those that it had already."""
    container = survivor.member.value
    assert isinstance(container, Container)
    old = split_tags(survivor.old)[1]
    new = split_tags(survivor.new)[1]
    if container.is_object:
        return arrange_keys(draft, prints, container, old, new, survivor.donor)
    elements = dict(zip(index.members_of(container), old, strict=True))
    start = slot_for_index(container, 0)
    return arrange_elements(draft, prints, start, elements, new, survivor.donor)


# Giving one container the members of new data. The values of those that stay are left to sync.
#
# Inserting comes before removing, so that the container never empties and forgets its layout.


class Survivor(NamedTuple):
    """A member that stays, with the value that it has and the one that it is to have."""

    member: Member
    old: Prepared
    new: Prepared
    donor: Donors = None  # of the new value


def arrange_keys(
    draft: Draft,
    prints: Fingerprints,
    container: Container,
    old: dict[Key, Prepared],
    new: dict[Key, Prepared],
    donor: Donors,
) -> list[Survivor]:
    members = dict(index.by_key(container))
    renames = find_renames(prints, old, new)
    survivors = {}
    for key, value in new.items():
        if (old_key := renames.get(key, key)) in old:
            member = members.pop(old_key)
            survivors[key] = Survivor(member, old[old_key], value, donor_at(donor, key))
    comments.remove_unless_headings(draft, list(members.values()))
    if renames:
        apply_renames(draft, container, {key: each.member for key, each in survivors.items()})
    _insert_keys(draft, container, survivors, new, donor)
    for key in old:
        if key in members:
            remove(draft, members[key])
    return list(survivors.values())


def _insert_keys(
    draft: Draft,
    container: Container,
    survivors: dict[Key, Survivor],
    new: dict[Key, Prepared],
    donor: Donors,
) -> None:
    """Insert each new key after the one before it in the data, or last if no old one follows."""
    survivors_ahead = len(survivors)
    slot = Slot.before(container.first) if container.first else Slot.last(container)
    for key, value in new.items():
        if key in survivors:
            member = survivors[key].member
            survivors_ahead -= 1
        else:
            slot = slot if survivors_ahead else Slot.last(container)
            slot = slot_within_gap(draft, slot, key, value)
            member = carry_in(draft, slot, key, value, new, donor_at(donor, key))
        slot = Slot.after(member)


def arrange_elements(
    draft: Draft,
    prints: Fingerprints,
    slot: Slot,
    old: dict[Member, Prepared],
    new: list[Prepared],
    donor: Donors,
) -> list[Survivor]:
    """Arrange a run of elements, which starts at this slot."""
    members = list(old)
    old_of = match(prints, list(old.values()), new, _own_views(members, new))
    order = [old_of[at] for at in sorted(old_of)]
    if order != sorted(order):
        reorder(draft, slot.container, [members[at] for at in order])

    survivors = []
    for at, value in enumerate(new):
        if at in old_of:
            member = members[old_of[at]]
            survivors.append(Survivor(member, old[member], value, donor_at(donor, at)))
        else:
            slot = slot_within_gap(draft, slot, None, value)
            member = carry_in(draft, slot, None, value, new, donor_at(donor, at))
        slot = Slot.after(member)
    kept = {survivor.member for survivor in survivors}
    for member in members:
        if member not in kept:
            remove(draft, member)
    for survivor in survivors:
        _comment_if_replaced(draft, prints, survivor)
    return survivors


def _comment_if_replaced(draft: Draft, prints: Fingerprints, survivor: Survivor) -> None:
    """Give an element that took another's place its donor's comments, if it has none."""
    member, old, new, donor = survivor
    if not isinstance(donor, Donor) or prints.agree(old, new):
        return
    if not comments.above(draft, member) and not comments.beside(draft, member):
        bring_comments(draft, member, donor)


def _own_views(members: list[Member], new: list[Prepared]) -> dict[int, int]:
    """The old position of each new value that is the first view of one of these elements."""
    positions = {member.value: at for at, member in enumerate(members)}
    origins = ((at, value.origin) for at, value in enumerate(new) if type(value) is Copy)
    return {at: positions.pop(origin) for at, origin in origins if origin in positions}


# Telling quickly which parts of new data need no sync, as most parts do not.


def changed_in_place(old: Any, new: Any) -> list[Step] | None:
    """The steps to the values that may differ, if no member can have come, gone or moved."""
    if type(old) is dict and type(new) is dict and old.keys() == new.keys():
        return [key for key, value in new.items() if not is_surely_same(old[key], value)]
    if type(old) is list and type(new) is list and len(old) == len(new):
        pairs = enumerate(zip(old, new, strict=True))
        changed = (at for at, (before, after) in pairs if not is_surely_same(before, after))
        first_two: list[Step] = list(islice(changed, 2))
        return first_two if len(first_two) < 2 else None  # two may have changed places
    return None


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
