"""The text behind a view or a document that is passed in, for new members to take after."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.query import paths
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member, Step
from jsonkeep.update.handles import Handle


class Donor(NamedTuple):
    """A member of another tree than the one under edit, so that no edit changes it meanwhile."""

    draft: Draft
    member: Member
    is_foreign: bool = True  # or else its tree is a copy from the document under edit

    @property
    def container(self) -> Container | None:
        return data.container_of(self.draft.grammar, self.member)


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


def donor_at(donor: Donor | None, step: Step) -> Donor | None:
    """The donor's member with this key or index, if there is one."""
    if donor is None or (container := donor.container) is None:
        return None
    member = paths.child(container, step)
    return donor._replace(member=member) if member else None
