"""The three versions of one thing, and the rule that chooses between them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from attrs import Factory, define

from jsonkeep.merging.conflicts import MISSING, Conflict, ConflictKind
from jsonkeep.syntax.nodes import Step

T = TypeVar("T")
U = TypeVar("U")

Side = Literal["ours", "theirs"]
SIDES: tuple[Side, Side] = "ours", "theirs"
OTHER: dict[Side, Side] = {"ours": "theirs", "theirs": "ours"}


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
    """The sides that can be taken without undoing a change to any aspect. None is a conflict."""
    return [
        side
        for side in SIDES
        if all(aspect.get(OTHER[side]) in (aspect.base, aspect.get(side)) for aspect in aspects)
    ]


def side_to_take(*aspects: Trio[Any], looks: Trio[Any]) -> Side | None:
    """As `sides_to_take`. Where either would do, theirs if it alone changed how the thing looks."""
    sides = sides_to_take(*aspects)
    if len(sides) == len(SIDES):
        return "theirs" if looks.ours == looks.base != looks.theirs else "ours"
    return sides[0] if sides else None


class Place(NamedTuple):
    """Where a merge has got to."""

    path: tuple[Step, ...] = ()
    positions: tuple[int, ...] = ()  # of the members on the way, which give the source order

    def inside(self, step: Step | None, position: int) -> Place:
        """The root has no step."""
        path = self.path if step is None else (*self.path, step)
        return Place(path, (*self.positions, position))


@define
class Referee:
    """Notes each conflict, and settles it for one side."""

    winner: Side
    _noted: list[tuple[Place, Conflict]] = Factory(list)

    @property
    def count(self) -> int:
        return len(self._noted)

    def settle(self, kind: ConflictKind, place: Place, base: Any, ours: Any, theirs: Any) -> Side:
        self._noted.append((place, Conflict(place.path, base, ours, theirs, kind)))
        return self.winner

    def settle_comment(self, place: Place, texts: Trio[str]) -> Side:
        versions = texts.base, texts.ours, texts.theirs
        return self.settle("comment", place, *(MISSING if t is None else t for t in versions))

    def conflicts(self) -> list[Conflict]:
        """In source order."""
        return [conflict for _, conflict in sorted(self._noted, key=lambda n: n[0].positions)]
