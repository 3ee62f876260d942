"""The text behind a view or a document that is passed in, for new members to take after."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.editing.layout.prepared import Prepared
from jsonkeep.query import paths
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member, Step
from jsonkeep.update.handles import Handle
from jsonkeep.update.inputs import prepare_as_data


class Donor(NamedTuple):
    """A member of another tree than the one under edit, so that no edit changes it meanwhile."""

    draft: Draft
    member: Member
    is_foreign: bool = True  # or else its tree is a copy from the document under edit

    @property
    def container(self) -> Container | None:
        return data.container_of(self.draft.grammar, self.member)


# A value's own donor or, for plain data with views inside, those of the members that hold any.
Donors: TypeAlias = "Donor | dict[Step, Donors] | None"


def data_and_donors(draft: Draft, value: object) -> tuple[Prepared, Donors]:
    """A whole document's new value as plain data, and the text of each view that was in it."""
    prepared, handles = prepare_as_data(draft, value)
    if () in handles:
        return prepared, donor_of(draft, handles[()])
    donors: dict[Step, Any] = {}
    for (*way, last), handle in handles.items():
        parent = donors
        for step in way:
            parent = parent.setdefault(step, {})
        parent[last] = donor_of(draft, handle)
    return prepared, donors or None


def donor_of(draft: Draft, value: object) -> Donor | None:
    """A private copy of a view or a document that is given to this draft. Other values have none.

    Being a copy, it may be edited, and `a.extend(a)` reads `a` as it was.
    """
    if not isinstance(value, Handle):
        return None
    source, member = value._located()
    if data.container_of(source.grammar, member) is None:
        return None
    copy = copy_of(source, member, foreign=False)
    private = Draft.of_text(source.dialect, copy.margin + copy.text)
    return Donor(private, private.root, is_foreign=source is not draft)


def donor_at(donor: Donors, step: Step) -> Donors:
    """The same for the member with this key or index, if there is one."""
    if isinstance(donor, dict):
        return donor.get(step)
    if donor is None or (container := donor.container) is None:
        return None
    member = paths.child(container, step)
    return donor._replace(member=member) if member else None
