"""Making a member equal to new data by the smallest edit, and assignment, which does the same."""

from __future__ import annotations

from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.prepared import Copy, Prepared
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations.replace import replace
from jsonkeep.editing.operations.retag import retag
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.update.arranging import Survivor, arrange_elements, arrange_keys
from jsonkeep.update.carrying import carry_over
from jsonkeep.update.detaching import detach_views
from jsonkeep.update.donors import Donors, donor_at
from jsonkeep.update.fingerprints import Fingerprints
from jsonkeep.update.placement import slot_for_index
from jsonkeep.update.unchanged import changed_in_place, is_surely_same
from jsonkeep.values import Tagged, identity, split_tags


def assign(draft: Draft, member: Member, value: Prepared) -> None:
    """Assign a prepared value. Members that survive keep their comments; views are detached."""
    inner = split_tags(value)[1]
    container = data.container_of(draft.grammar, member)
    if type(inner) is Copy:
        is_its_own_view = inner is value and inner.origin is member
        if not is_its_own_view:
            replace(draft, member, value)
    elif container is None and type(inner) not in (dict, list):
        _assign_scalar(draft, member, value)
    elif container is not None and type(inner) is _type_of(container):
        _assign_container(draft, member, value)
    else:
        replace(draft, member, value)


def _type_of(container: Container) -> type:
    return dict if container.is_object else list


def _assign_scalar(draft: Draft, member: Member, value: Prepared) -> None:
    if type(value) is Tagged or not isinstance(member.value, str):
        sync(draft, member, value)  # as only the tags may differ
    elif identity(data.value_of(draft.grammar, member)) != identity(value):
        replace(draft, member, value)


def _assign_container(draft: Draft, member: Member, value: Prepared) -> None:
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
    """As `assign`, but views stay live. New members look like those of the value's donor."""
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
    """Those of a container whose members all stay where they are. The rest are not looked at."""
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
