"""What the steps of a merge share: its options, three versions of a thing, and its conflicts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from attrs import Factory, define, evolve, field, frozen

from jsonkeep.comparing.changes import MISSING
from jsonkeep.comparing.pairing import Row, ValueComparer, data_of
from jsonkeep.errors import ArgumentError
from jsonkeep.merging.conflicts import Conflict, ConflictKind
from jsonkeep.model.draft import Draft
from jsonkeep.syncing.record_keys import key_names
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, Step, chain
from jsonkeep.syntax.positions import Positions

T = TypeVar("T")
U = TypeVar("U")

Side = Literal["ours", "theirs"]
SIDES: tuple[Side, Side] = "ours", "theirs"
OTHER: dict[Side, Side] = {"ours": "theirs", "theirs": "ours"}


@frozen(kw_only=True)
class MergeOptions:
    """The keyword arguments of `Document.merge3`. Each step reads them as `context.options`."""

    prefer: Side | None = None
    arrays: Literal["order", "union"] = "order"
    key: tuple[str, ...] = field(default=None, converter=key_names)

    def __attrs_post_init__(self) -> None:
        if self.prefer not in (*SIDES, None):
            raise ArgumentError(f"prefer is 'ours', 'theirs' or None, not {self.prefer!r}")
        if self.arrays not in ("order", "union"):
            raise ArgumentError(f"arrays is 'order' or 'union', not {self.arrays!r}")


@define(eq=False)
class Versions(Generic[T]):
    """One thing, such as a member or a line, as the base and each side have it, or else None."""

    base: T | None = None
    ours: T | None = None
    theirs: T | None = None

    def get(self, side: Side) -> T | None:
        return self.ours if side == "ours" else self.theirs

    def of(self, side: Side) -> T:
        """A side's version, which must exist."""
        version = self.get(side)
        assert version is not None
        return version

    def put(self, side: Side, version: T) -> None:
        setattr(self, side, version)

    def present(self) -> list[T]:
        """The versions that exist, in the order ours, base, theirs."""
        return [each for each in (self.ours, self.base, self.theirs) if each is not None]

    def map(self, read: Callable[[T], U | None]) -> Versions[U]:
        versions = self.base, self.ours, self.theirs
        return Versions(*(None if each is None else read(each) for each in versions))


Match: TypeAlias = Versions[Row]  # one member, found in each version that has it


def sides_to_take(*aspects: Versions[Any]) -> list[Side]:
    """The sides whose version can be taken without losing a change that the other side made.

    Each aspect is one property of the same thing, such as its value or its comments. The list has
    both sides if they agree, and is empty in a conflict.
    """
    return [
        side
        for side in SIDES
        if all(aspect.get(OTHER[side]) in (aspect.base, aspect.get(side)) for aspect in aspects)
    ]


def side_to_take(*aspects: Versions[Any], appearance: Versions[Any]) -> Side | None:
    """The side whose version the result takes, or None in a conflict.

    If either side would do, ours is taken, unless only theirs changed the spelling or layout.
    """
    sides = sides_to_take(*aspects)
    if len(sides) == len(SIDES):
        return "theirs" if appearance.ours == appearance.base != appearance.theirs else "ours"
    return sides[0] if sides else None


class Place(NamedTuple):
    """Where in the document the merge is, so that a conflict can name its path and line."""

    path: tuple[Step, ...] = ()
    records: tuple[str, ...] = ()
    positions: tuple[int, ...] = ()  # of the members on the way, which give the source order
    is_in_ours: bool = True  # False if the last position is the base's or theirs
    comment: str = ""  # the text that ours has, if this is a place between members

    def inside(self, match: Match) -> Place:
        """The place of a member of this container, named as in ours, or else as in the base."""
        row = match.present()[0]
        is_in_ours = row is match.ours and row.is_live
        comment = row.twin[0].text if row is match.ours and not row.is_live else ""
        path, records = row.path_in(self.path), row.records_in(self.records)
        return Place(path, records, (*self.positions, row.position), is_in_ours, comment)

    def between(self, position: int, comment: str) -> Place:
        """The place of a free comment, before the member at this position."""
        return Place(self.path, self.records, (*self.positions, position), False, comment)

    def line_in(
        self, ours: Container, measured: Positions, members_of: Callable[[Container], list[Member]]
    ) -> int | None:
        """The place's line in our document as it was, or None if ours lacks it."""
        if not self.is_in_ours and not self.comment:
            return None
        offset = 0
        inner: str | Container = ours
        for position in self.positions if self.is_in_ours else self.positions[:-1]:
            assert isinstance(inner, Container)
            member = members_of(inner)[position]
            offset, inner = measured.start(member), member.value
        offset = max(offset, measured.lines.text.find(self.comment.strip(), offset))
        return measured.lines.span(offset, offset).line


@define(eq=False)
class MergeContext:
    """One run of a merge. The drafts are in one dialect, and only ours is changed."""

    base: Draft
    ours: Draft
    theirs: Draft
    options: MergeOptions
    # False if the base was plain data. Its comments and spellings then mean nothing.
    base_has_text: bool
    # Whether to give the members in conflict lines of their own, for markers to enclose.
    is_for_markers: bool = False
    # Whether theirs is a finished merge, which is only being given the layout of ours.
    is_for_layout: bool = False
    values: ValueComparer = Factory(lambda self: ValueComparer(self.ours.grammar), takes_self=True)
    noted_conflicts: list[tuple[Place, Conflict]] = Factory(list)
    in_conflict: list[Member] = Factory(list)  # the members of the result that a conflict chose
    opened: list[Container] = Factory(list)  # put on several lines, to make room for markers
    # The base's containers that hold a conflict, each after those inside it.
    in_conflict_in_base: list[Container] = Factory(list)

    @property
    def winner(self) -> Side:
        """The side that wins conflicts. Without `prefer`, ours does until the merge is undone."""
        return self.options.prefer or "ours"

    def resolve(
        self, kind: ConflictKind, place: Place, versions: Versions[Any], cause: str = ""
    ) -> Side:
        """Note a conflict between members, or between comments' texts. Return the winning side."""
        base, ours, theirs = map(_as_reported, (versions.base, versions.ours, versions.theirs))
        conflict = Conflict(place.path, base, ours, theirs, kind, None, place.records, cause)
        self.noted_conflicts.append((place, conflict))
        return self.winner

    def conflicts(self, our_text: str) -> list[Conflict]:
        """The conflicts in source order, with their lines in the text that ours had."""
        if not self.noted_conflicts:
            return []
        document = Draft.of_text(self.ours.dialect, our_text).document
        measured = Positions(document)
        members_of = cache(lambda container: list(chain(build(container))))
        noted_conflicts = sorted(self.noted_conflicts, key=lambda each: each[0].positions)
        return [
            evolve(each, line=place.line_in(document, measured, members_of))
            for place, each in noted_conflicts
        ]


def _as_reported(version: Any) -> Any:
    """A version as `Conflict` shows it: plain data, a comment's text, or `MISSING`."""
    if version is None:
        return MISSING
    return data_of(version) if isinstance(version, Member) else version
