"""Giving a member exactly the text of another, while the members inside it stay themselves.

Replacing the value would give the same text, but would cut off every view and entry inside it.
"""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.operations.install import install
from jsonkeep.editing.operations.remove import detaching
from jsonkeep.merging.listing import Row, bare_rows
from jsonkeep.merging.pairing import Values, pair_rows
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain, lone
from jsonkeep.syntax.printer import print_value


def graft_value(draft: Draft, member: Member, model: Member) -> None:
    """The model is in an unedited tree of the same dialect, and is left as it is."""
    if print_value(member) == print_value(model):
        return
    old, new = member.value, model.value
    if isinstance(old, Container) and isinstance(new, Container) and _is_worth_keeping(old, new):
        draft.set_tags(member, model.tags)
        graft_members(draft, old, new)
    else:
        install(draft, member, _twin_of(model))


def _is_worth_keeping(old: Container, new: Container) -> bool:
    """No one can hold a view or an entry of a container that has never been touched."""
    is_alike = old.is_object == new.is_object and old.opener == new.opener
    return is_alike and (old.built or old.view is not None)


def _twin_of(model: Member) -> Member:
    """A member with the same value. A source never changes, so the two can share it."""
    value = model.value
    twin = lone(value, model.tags)
    if isinstance(value, Container):
        assert not value.dirty
        brackets = value.opener, value.closer
        twin.value = Container(
            twin, value.source, value.start, value.end, *brackets, is_object=value.is_object
        )
    return twin


def graft_members(draft: Draft, container: Container, model: Container) -> None:
    old_rows, new_rows = bare_rows(container), bare_rows(model)
    old_of = pair_rows(Values(draft.grammar), old_rows, new_rows)
    members = _chained_like(draft, container, old_rows, new_rows, old_of)
    draft.set_head(container, build(model).head)
    for member, row in zip(members, new_rows, strict=True):
        draft.set_key(member, row.member.key)
        draft.set_colon(member, row.member.colon)
        draft.set_gap(member, row.member.gap)
        graft_value(draft, member, row.member)


def _chained_like(
    draft: Draft, container: Container, old: list[Row], new: list[Row], old_of: dict[Row, Row]
) -> list[Member]:
    """Give a container a member for each new row: its old one, or one that has no text yet."""
    draft.forget_index(container)  # which knows of no repeated key or hidden property that arrives
    kept = set(old_of.values())
    for row in old:
        if row not in kept:
            with detaching(draft, row.member):
                draft.unlink(row.member)
    members = []
    for row in new:
        if row in old_of:
            members.append(old_of[row].member)
        else:
            members.append(member := lone(""))
            draft.set_name(member, row.member.name)
            draft.link(container, container.last, member)
    if members != list(chain(container)):
        draft.relink(container, members)
    return members
