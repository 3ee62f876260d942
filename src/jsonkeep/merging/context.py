"""What all the steps of one merge share."""

from __future__ import annotations

from typing import Any

from attrs import Factory, define

from jsonkeep.editing.draft import Draft
from jsonkeep.merging.conflicts import MISSING, ConflictKind
from jsonkeep.merging.pairing import Values, data_of
from jsonkeep.merging.sides import Place, Referee, Side, Trio
from jsonkeep.syntax.nodes import Container, Member


@define(eq=False)
class Context:
    """The drafts are in one dialect. Only ours is changed."""

    base: Draft
    ours: Draft
    theirs: Draft
    # If not, the base was plain data, and its comments and spellings show nothing.
    base_has_text: bool
    takes_union: bool
    referee: Referee
    values: Values
    # Whether to give the members in conflict lines of their own, for markers to enclose.
    is_for_markers: bool = False
    contested: list[Member] = Factory(list)  # the members of the result that a conflict chose
    opened: list[Container] = Factory(list)  # for markers

    def settle(self, kind: ConflictKind, place: Place, members: Trio[Member]) -> Side:
        versions = members.base, members.ours, members.theirs
        return self.referee.settle(kind, place, *map(_data_or_missing, versions))


def _data_or_missing(member: Member | None) -> Any:
    return MISSING if member is None else data_of(member)
