"""Giving one container the members of new data. The values of those that stay are left to sync.

Inserting comes before removing, so that the container never empties and forgets its layout.
"""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.prepared import Copy, Prepared
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations import comments
from jsonkeep.editing.operations.remove import remove
from jsonkeep.editing.operations.reorder import reorder
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Key, Member
from jsonkeep.update.carried_comments import bring_comments
from jsonkeep.update.carrying import carry_in
from jsonkeep.update.donors import Donor, Donors, donor_at
from jsonkeep.update.fingerprints import Fingerprints
from jsonkeep.update.matching import match
from jsonkeep.update.renames import apply_renames, find_renames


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
    """A new key follows the one before it in the data, or goes last if no old one follows it."""
    survivors_ahead = len(survivors)
    slot = Slot.before(container.first) if container.first else Slot.last(container)
    for key, value in new.items():
        if key in survivors:
            member = survivors[key].member
            survivors_ahead -= 1
        else:
            slot = slot if survivors_ahead else Slot.last(container)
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
    """An element that takes another's place is as good as added, unless that one has comments."""
    member, old, new, donor = survivor
    if not isinstance(donor, Donor) or prints.agree(old, new):
        return
    if not comments.above(draft, member) and not comments.beside(draft, member):
        bring_comments(draft, member, donor)


def _own_views(members: list[Member], new: list[Prepared]) -> dict[int, int]:
    """The old position of each new value that is the first view of one of these elements."""
    positions = {member: at for at, member in enumerate(members)}
    origins = ((at, value.origin) for at, value in enumerate(new) if type(value) is Copy)
    return {at: positions.pop(origin) for at, origin in origins if origin in positions}
