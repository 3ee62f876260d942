"""Which of an object's gaps hold a commented-out member with which key."""

from __future__ import annotations

from attrs import Factory, define

from jsonkeep.syntax.nodes import Key, Member


@define
class TwinIndex:
    """Gaps are named by their left members. Entries are never removed, so ask each gap again."""

    lefts: dict[Key, set[Member]] = Factory(dict)
    gaps_read: dict[Member, str] = Factory(dict)
