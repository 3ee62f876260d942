"""JSON Merge Patch (RFC 7396)."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.new_key import slot_for_key
from jsonkeep.editing.layout.prepared import Prepared
from jsonkeep.editing.operations.remove import remove
from jsonkeep.editing.operations.retag import retag
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member
from jsonkeep.update.carrying import carry_in
from jsonkeep.update.donors import Donor, donor_at, donor_of
from jsonkeep.update.inputs import prepare
from jsonkeep.update.sync import sync
from jsonkeep.values import split_tags, with_tags


def apply_merge_patch(draft: Draft, patch: object) -> None:
    donor = donor_of(draft, patch)
    if donor is not None:
        _remove_nulls(donor.draft, donor.member)
    _merge(draft, draft.root, prepare(draft, patch, copies=False), donor)


def _merge(draft: Draft, member: Member, patch: Prepared, donor: Donor | None) -> None:
    names, changes = split_tags(patch)
    container = data.container_of(draft.grammar, member)
    if type(changes) is not dict or container is None or not container.is_object:
        sync(draft, member, _without_nulls(patch), donor)
        return
    existing = {key: old for key in changes if (old := paths.child(container, key))}
    added = {
        key: _without_nulls(value)
        for key, value in changes.items()
        if value is not None and key not in existing
    }
    # Inserting comes first, so that the object never empties and forgets its layout.
    for key, value in added.items():
        slot = slot_for_key(draft, container, key)
        carry_in(draft, slot, key, value, added, donor_at(donor, key))
    for key, old in existing.items():
        if changes[key] is None:
            remove(draft, old)
        else:
            _merge(draft, old, changes[key], donor_at(donor, key))
    if names:
        retag(draft, member, names)


def _without_nulls(patch: Prepared) -> Prepared:
    """What merging a patch into nothing gives."""
    names, inner = split_tags(patch)
    if type(inner) is not dict:
        return patch
    kept = {key: _without_nulls(value) for key, value in inner.items() if value is not None}
    tagged: Prepared = with_tags(names, kept)
    return tagged


def _remove_nulls(draft: Draft, member: Member) -> None:
    """The same for a patch's text, parts of which may be copied."""
    container = data.container_of(draft.grammar, member)
    if container is None or not container.is_object:
        return
    for inner in index.members_of(container):
        if data.tagged_value(draft.grammar, inner) is None:
            remove(draft, inner)
        else:
            _remove_nulls(draft, inner)
