"""Making a member equal to new data by the smallest edit, and assignment, which does the same."""

from __future__ import annotations

from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.braceless import mend_root
from jsonkeep.editing.layout.prepared import Copy
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations.insert import insert
from jsonkeep.editing.operations.remove import remove
from jsonkeep.editing.operations.reorder import reorder
from jsonkeep.editing.operations.replace import replace
from jsonkeep.editing.operations.retag import retag
from jsonkeep.editing.trivia import lines
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain
from jsonkeep.syntax.parser import parse, parse_value
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.matching import Fingerprints, match
from jsonkeep.values import Tagged, identity, split_tags


def assign(draft: Draft, member: Member, value: Any) -> None:
    """Assign a prepared value. Members that survive keep their comments; views are detached."""
    grammar, inner = draft.grammar, split_tags(value)[1]
    if type(inner) is Copy:
        if inner is not value or inner.origin is not member:
            replace(draft, member, value)
    elif type(inner) in (dict, list):
        container = data.container_of(grammar, member)
        if container is None or container.is_object != (type(inner) is dict):
            replace(draft, member, value)
        else:
            _Syncing(draft).root(member, value, detach=True)
    elif type(value) is Tagged or not isinstance(member.value, str):
        if data.container_of(grammar, member) is None:
            _Syncing(draft).root(member, value, detach=False)
        else:
            replace(draft, member, value)
    elif identity(data.value_of(grammar, member)) != identity(value):
        replace(draft, member, value)


def sync(draft: Draft, member: Member, value: Any) -> None:
    """As `assign`, but views stay live."""
    _Syncing(draft).root(member, value, detach=False)


def assign_elements(draft: Draft, members: list[Member], slot: Slot, values: list[Any]) -> None:
    """Replace a run of elements, which starts at this slot, by prepared values."""
    old = [data.unwrap(draft.grammar, member, tags=True) for member in members]
    syncing = _Syncing(draft)
    for member, before, after in syncing.arrange(members, slot, old, values):
        if not syncing.prints.agree(before, after):
            assign(draft, member, after)


class _Syncing:
    def __init__(self, draft: Draft) -> None:
        self._draft, grammar = draft, draft.grammar
        self.prints = Fingerprints(
            lambda copy: data.unwrap(grammar, parse_value(grammar, copy.text), tags=True)
        )

    def root(self, member: Member, new: Any, detach: bool) -> None:
        old = data.unwrap(self._draft.grammar, member, tags=True)
        if detach and not self.prints.agree(old, new):
            _detach_views(self._draft, member)
        self._sync(member, old, new)

    def _sync(self, member: Member, old: Any, new: Any) -> None:
        if self.prints.agree(old, new):
            return
        if type(split_tags(new)[1]) is Copy:
            assign(self._draft, member, new)
            return
        draft, (names, inner), (_, old_inner) = self._draft, split_tags(new), split_tags(old)
        if self.prints.agree(old_inner, inner):
            pass
        elif type(inner) is not type(old_inner) or type(inner) not in (dict, list):
            replace(draft, member, new)
            return
        else:
            container = member.value
            assert isinstance(container, Container)
            if container.is_object:
                survivors = self._arrange_keys(container, old_inner, inner)
            else:
                members = index.members_of(container)
                slot = Slot.before(members[0]) if members else Slot.last(container)
                survivors = self.arrange(members, slot, old_inner, inner)
            for survivor in survivors:
                self._sync(*survivor)
        if names:
            retag(draft, member, names)

    def _arrange_keys(
        self, container: Container, old: dict[Any, Any], new: dict[Any, Any]
    ) -> list[tuple[Member, Any, Any]]:
        """Add and remove members, and give the others with their old and new values."""
        draft, members = self._draft, dict(index.by_key(container))
        survivors = [(members[key], old[key], value) for key, value in new.items() if key in old]
        ahead = len(survivors)
        slot = Slot.before(container.first) if container.first else None
        # A new key follows the one before it in the data, or goes last if no old one follows.
        for key, value in new.items():
            if key in old:
                member, ahead = members[key], ahead - 1
            else:
                member = insert(
                    draft, slot if ahead and slot else Slot.last(container), key, value, new
                )
            slot = Slot.after(member)
        for key in old:
            if key not in new:
                remove(draft, members[key])
        return survivors

    def arrange(
        self, members: list[Member], slot: Slot, old: list[Any], new: list[Any]
    ) -> list[tuple[Member, Any, Any]]:
        """Reorder, add and remove elements, and give the others with their old and new values."""
        places = {member: i for i, member in enumerate(members)}
        copies = ((j, value.origin) for j, value in enumerate(new) if type(value) is Copy)
        known = {j: places.pop(origin) for j, origin in copies if origin in places}
        draft, found = self._draft, match(self.prints, old, new, known)
        survivors = [(members[i], old[i], new[j]) for j, i in sorted(found.items())]
        order = [found[j] for j in sorted(found)]
        if order != sorted(order):
            reorder(draft, slot.container, [members[i] for i in order])
        # Inserting comes first, so that the container never empties and forgets its layout.
        for j, value in enumerate(new):
            slot = Slot.after(
                members[found[j]] if j in found else insert(draft, slot, None, value, new)
            )
        kept = set(found.values())
        for i, member in enumerate(members):
            if i not in kept:
                remove(draft, member)
        return survivors


def _detach_views(draft: Draft, member: Member) -> None:
    """Hand the views of a member's value, and of all inside it, a copy of it as it is now."""
    container = member.value
    assert isinstance(container, Container)
    if not container.built and container.view is None:
        return
    mend_root(draft)
    indent = lines.indent_of(lines.before_value(member))
    twin = parse(draft.grammar, indent + print_value(member)).first
    assert twin is not None
    pending = [(member, twin)]
    while pending:
        ours, theirs = (each.value for each in pending.pop())
        if isinstance(ours, Container) and isinstance(theirs, Container):
            if ours.view is not None:
                draft.hand_over_view(ours, theirs)
            if ours.built:
                pending += zip(chain(ours), chain(build(theirs)), strict=True)
