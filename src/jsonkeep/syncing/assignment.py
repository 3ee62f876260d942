"""Assigning to a member that exists.

One scalar for another is the commonest edit, and it loads nothing of `sync.py` or `replace.py`.
"""

from __future__ import annotations

from jsonkeep.editing.scalars import replace_scalar
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Copy, Prepared, is_container
from jsonkeep.syncing.following import note_arrival, replacing
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Member
from jsonkeep.values import Tagged, identity, split_tags


def assign(draft: Draft, member: Member, value: Prepared) -> None:
    """Assign a prepared value. Members that survive keep their comments; views are detached."""
    inner = split_tags(value)[1]
    container = data.container_of(draft.grammar, member)
    if type(inner) is Copy and inner is value and inner.origin is member.value:
        return  # it is the member's own view
    if container is not None and type(inner) is (dict if container.is_object else list):
        from jsonkeep.syncing.sync import assign_container

        assign_container(draft, member, value)
    elif container is None and not is_container(inner):
        _assign_scalar(draft, member, value)
    else:
        from jsonkeep.editing.replace import replace

        with replacing(draft, member, value):
            replace(draft, member, value)


def _assign_scalar(draft: Draft, member: Member, value: Prepared) -> None:
    if type(value) is Tagged or not isinstance(member.value, str):
        from jsonkeep.syncing.sync import sync

        sync(draft, member, value)  # as only the tags may differ
    elif identity(data.value_of(draft.grammar, member)) != identity(value):
        with replacing(draft, member, value):
            replace_scalar(draft, member, value)
    elif member.name is not None and draft.may_have_comments:
        # It may be the second half of `d["a"] = d.pop("b")`.
        note_arrival(draft, member, value, stays=True).is_unchanged = True
