"""What the steps of a merge share: its options, three versions of a thing, and its conflicts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from attrs import Factory, define, evolve, field, frozen

from jsonkeep.comparing.changes import MISSING
from jsonkeep.comparing.pairing import Row, ValueJudge, data_of
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import ArgumentError
from jsonkeep.merging.conflicts import Conflict, ConflictKind
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, Step, chain
from jsonkeep.syntax.positions import Positions
from jsonkeep.update.record_keys import key_names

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
class Trio(Generic[T]):
    """One member, line or text, as each version has it. None where a version lacks it."""

    base: T | None = None
    ours: T | None = None
    theirs: T | None = None

    def get(self, side: Side) -> T | None:
        return self.ours if side == "ours" else self.theirs

    def of(self, side: Side) -> T:
        """The version of a side that is known to have one."""
        version = self.get(side)
        assert version is not None
        return version

    def put(self, side: Side, version: T) -> None:
        setattr(self, side, version)

    def present(self) -> list[T]:
        """The versions that there are, ours first and then the base's."""
        return [each for each in (self.ours, self.base, self.theirs) if each is not None]

    def map(self, read: Callable[[T], U | None]) -> Trio[U]:
        versions = self.base, self.ours, self.theirs
        return Trio(*(None if each is None else read(each) for each in versions))


def sides_to_take(*aspects: Trio[Any]) -> list[Side]:
    """The sides that can be taken without undoing a change to any aspect: none in a conflict."""
    return [
        side
        for side in SIDES
        if all(aspect.get(OTHER[side]) in (aspect.base, aspect.get(side)) for aspect in aspects)
    ]


def side_to_take(*aspects: Trio[Any], looks: Trio[Any]) -> Side | None:
    """The side to take, or None in a conflict.

    Where either would do, it is theirs only if that alone changed how the thing looks.
    """
    sides = sides_to_take(*aspects)
    if len(sides) == len(SIDES):
        return "theirs" if looks.ours == looks.base != looks.theirs else "ours"
    return sides[0] if sides else None


class Place(NamedTuple):
    """The way from the root to what is being merged, for a conflict's message."""

    path: tuple[Step, ...] = ()
    records: tuple[str, ...] = ()
    positions: tuple[int, ...] = ()  # of the members on the way, which give the source order
    is_in_ours: bool = True  # if not, the last position is another version's
    comment: str = ""  # the text that ours has, if this is a place between members

    def inside(self, trio: Trio[Row]) -> Place:
        """The place of a member, which is named as ours has it, or else as the base has."""
        row = trio.present()[0]
        is_in_ours = row is trio.ours and row.is_live
        comment = row.twin[0].text if row is trio.ours and not row.is_live else ""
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
    # If not, the base was plain data, and its comments and spellings show nothing.
    base_has_text: bool
    # Whether to give the members in conflict lines of their own, for markers to enclose.
    is_for_markers: bool = False
    # Whether theirs is a finished merge, which is only being given the layout of ours.
    is_for_layout: bool = False
    values: ValueJudge = Factory(lambda self: ValueJudge(self.ours.grammar), takes_self=True)
    noted: list[tuple[Place, Conflict]] = Factory(list)
    contested: list[Member] = Factory(list)  # the members of the result that a conflict chose
    opened: list[Container] = Factory(list)  # for markers
    # The base's containers that hold a conflict, each after those inside it.
    contested_in_base: list[Container] = Factory(list)

    @property
    def winner(self) -> Side:
        """The side that conflicts go to. With no preference, the result is thrown away."""
        return self.options.prefer or "ours"

    def resolve(
        self, kind: ConflictKind, place: Place, versions: Trio[Any], cause: str = ""
    ) -> Side:
        """Note a conflict between members, or between comments' texts, and give its winner."""
        base, ours, theirs = map(_reported, (versions.base, versions.ours, versions.theirs))
        conflict = Conflict(place.path, base, ours, theirs, kind, None, place.records, cause)
        self.noted.append((place, conflict))
        return self.winner

    def conflicts(self, our_text: str) -> list[Conflict]:
        """The conflicts in source order, with their lines in the text that ours had."""
        if not self.noted:
            return []
        document = Draft.of_text(self.ours.dialect, our_text).document
        measured = Positions(document)
        members_of = cache(lambda container: list(chain(build(container))))
        noted = sorted(self.noted, key=lambda each: each[0].positions)
        return [
            evolve(each, line=place.line_in(document, measured, members_of))
            for place, each in noted
        ]


def _reported(version: Any) -> Any:
    if version is None:
        return MISSING
    return data_of(version) if isinstance(version, Member) else version
