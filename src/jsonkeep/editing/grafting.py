"""Grafting: giving a value another text, while the members inside it keep their nodes.

Replacing the value would give the same text, but would cut off every view and entry inside it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from jsonkeep.editing.remove import detaching
from jsonkeep.editing.replace import install
from jsonkeep.model.draft import Draft
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, chain, lone
from jsonkeep.syntax.printer import print_value

# From a container and its model, the container's member for each of the model's that has one.
PairMembers = Callable[[Container, Container], dict[Member, Member]]


def pair_by_place(container: Container, model: Container) -> dict[Member, Member]:
    """Pair members with the same key, and elements with the same index."""
    ours, theirs = _by_place(container), _by_place(model)
    return {member: ours[place] for place, member in theirs.items() if place in ours}


def _by_place(container: Container) -> dict[tuple[Key | None, int], Member]:
    seen: Counter[Key | None] = Counter()
    found = {}
    for member in chain(build(container)):
        seen[member.name] += 1
        found[member.name, seen[member.name]] = member
    return found


def graft(draft: Draft, member: Member, model: Member, pair: PairMembers) -> None:
    """Give a member exactly the value of a model, in an unedited tree of the same dialect."""
    if print_value(member) == print_value(model):
        return
    old, new = member.value, model.value
    if isinstance(old, Container) and isinstance(new, Container) and _is_worth_keeping(old, new):
        draft.set_tags(member, model.tags)
        graft_members(draft, old, new, pair)
    else:
        install(draft, member, _sharing_value(model))


def _is_worth_keeping(old: Container, new: Container) -> bool:
    """Whether to edit a container in place: its brackets match, and a user may hold part of it."""
    is_alike = old.is_object == new.is_object and old.opener == new.opener
    return is_alike and (old.built or old.view is not None)


def _sharing_value(model: Member) -> Member:
    """A new member with the model's value, which shares the model's unchanging source text."""
    value = model.value
    shared = lone(value, model.tags)
    if isinstance(value, Container):
        assert not value.dirty
        brackets = value.opener, value.closer
        shared.value = Container(
            shared, value.source, value.start, value.end, *brackets, is_object=value.is_object
        )
    return shared


def graft_members(draft: Draft, container: Container, model: Container, pair: PairMembers) -> None:
    """Give a container exactly the members and gaps of a model."""
    members = _match_members_to_model(draft, container, model, pair(container, model))
    draft.set_head(container, model.head)
    for member, its_model in zip(members, chain(model), strict=True):
        draft.set_key(member, its_model.key)
        draft.set_colon(member, its_model.colon)
        draft.set_gap(member, its_model.gap)
        graft(draft, member, its_model, pair)


def _match_members_to_model(
    draft: Draft, container: Container, model: Container, old_of: dict[Member, Member]
) -> list[Member]:
    """Add, remove and reorder a container's members to match the model's, and return them.

    Members in `old_of` are reused. New ones have no text yet.
    """
    draft.forget_index(container)  # which knows of no repeated key or hidden property that arrives
    kept = set(old_of.values())
    for member in list(chain(container)):
        if member not in kept:
            with detaching(draft, member):
                draft.unlink(member)
    members = []
    for its_model in chain(model):
        if its_model in old_of:
            members.append(old_of[its_model])
        else:
            members.append(member := lone(""))
            draft.set_name(member, its_model.name)
            draft.link(container, container.last, member)
    if members != list(chain(container)):
        draft.relink(container, members)
    return members
