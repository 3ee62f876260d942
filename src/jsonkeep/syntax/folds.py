"""A very wide container, whose members are built a run at a time.

A member takes about 250 bytes, which is too much to spend on a million of them for one edit. So
only the first and last runs are built at first. The others stay **folded**, as stretches of the
source, until someone looks one of their members up, or walks into them along the chain.

    first run        folded         a run that was looked into        folded        last run
    a <-> b <-> c    . . . . . .    m <-> n <-> o                     . . . . .     x <-> y <-> z

The link from `c` to the next member is simply not set, and reading it unfolds that run. An edit
reads a link before it changes it, so a member beside a folded run is always still in its place.
The editor therefore sees an ordinary chain. Only the index and the printer know of folds.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import index as as_integer
from threading import RLock
from typing import Any, SupportsIndex, overload

from jsonkeep.syntax import steps
from jsonkeep.syntax.grammar import MEMBERS_IN_A_RUN, end_of
from jsonkeep.syntax.nodes import Container, Member

SHORTEST_FOLDED = 50_000  # characters
_FEWEST_RUNS = 4
_UNFOLDING = RLock()

ReadMembers = Callable[[Container, int, int], list[Member]]


class Run:
    """A stretch of a folded container's text, with its members once it is unfolded."""

    __slots__ = ("count", "end", "has_escaped_key", "members", "start")

    def __init__(self, start: int, end: int, count: int) -> None:
        self.start = start
        self.end = end
        self.count = count
        self.has_escaped_key = False  # so a search of its text may miss a name
        self.members: list[Member] | None = None  # as they were when it was unfolded


class _BesideAFold(Member):
    """The first or last member of a run. Python calls `__getattr__` for a link that is not set."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        if name not in ("prev", "next"):
            raise AttributeError(name)
        folds = self.container.folds
        assert folds is not None
        at = folds.run_of_edge[self]
        folds.unfold(at + 1 if name == "next" else at - 1)
        return getattr(self, name)


class Folds:
    """The runs of one folded container."""

    def __init__(self, container: Container, runs: list[Run], read: ReadMembers) -> None:
        self._container = container
        self._runs = runs
        self._read = read
        self._still_folded = len(runs)
        self._is_rearranged = False
        self.run_of_edge: dict[Member, int] = {}
        self.searches = 0  # for keys, so far

    def unfold(self, at: int) -> list[Member]:
        """A run's members. New ones are joined to each neighbouring run that is unfolded."""
        run = self._runs[at]
        with _UNFOLDING:
            if run.members is None:
                members = self._read(self._container, run.start, run.end)
                self._link_or_leave_open(members[0], "prev", at, at - 1)
                self._link_or_leave_open(members[-1], "next", at, at + 1)
                self._join_neighbours(members, at)
                run.members = members
                self._still_folded -= 1
            return run.members

    def _link_or_leave_open(self, edge: Member, link: str, at: int, beside: int) -> None:
        if not 0 <= beside < len(self._runs):
            return
        if (others := self._runs[beside].members) is not None:
            setattr(edge, link, others[0] if link == "next" else others[-1])
        else:
            edge.__class__ = _BesideAFold
            delattr(edge, link)
            self.run_of_edge[edge] = at

    def _join_neighbours(self, members: list[Member], at: int) -> None:
        """Link the neighbouring runs to new members. It comes last: other threads then see them."""
        if at > 0 and (before := self._runs[at - 1].members):
            before[-1].next = members[0]
        if at + 1 < len(self._runs) and (after := self._runs[at + 1].members):
            after[0].prev = members[-1]

    def ends(self) -> tuple[Member, Member]:
        return self.unfold(0)[0], self.unfold(len(self._runs) - 1)[-1]

    # For the printer

    def members_and_folded_text(self) -> Iterator[Member | str]:
        member = self._container.first
        while member is not None:
            yield member
            at = self.run_of_edge.get(member)
            if at is None or not self._is_last_before_a_fold(member, at):
                member = member.next
                continue
            later = (self._runs[each] for each in range(at + 1, len(self._runs)))
            unfolded = next(run for run in later if run.members)
            assert unfolded.members is not None
            yield self._container.source.text[self._runs[at].end : unfolded.start]
            member = unfolded.members[0]

    def _is_last_before_a_fold(self, member: Member, at: int) -> bool:
        members = self._runs[at].members
        is_last = members is not None and members[-1] is member
        return is_last and at + 1 < len(self._runs) and self._runs[at + 1].members is None

    # For the index

    @property
    def can_look_up(self) -> bool:
        """Whether the runs still tell where each member is, and that saves any work."""
        return self._still_folded > 0 and not self._is_rearranged

    def note_rearranged(self) -> None:
        self._is_rearranged = True

    def __len__(self) -> int:
        return (len(self._runs) - 1) * MEMBERS_IN_A_RUN + self._runs[-1].count

    def member_at(self, position: int) -> Member:
        at, offset = divmod(position, MEMBERS_IN_A_RUN)
        return self.unfold(at)[offset]

    def members_named(self, name: str) -> list[Member]:
        """The members with a name, in order. Only runs whose text could hold it are unfolded."""
        self.searches += 1
        text = self._container.source.text
        return [
            member
            for at, run in enumerate(self._runs)
            if run.has_escaped_key or text.find(name, run.start, run.end) >= 0
            for member in self.unfold(at)
            if member.name == name
        ]


def runs_of(container: Container, start: int, end: int) -> list[Run] | None:
    """The members between these places, in runs. None if they are few, or any is uncommon."""
    source = container.source
    text = source.text
    patterns = steps.inside(source.grammar, in_object=container.is_object)
    runs = []
    while start < end:
        if match := patterns.whole_run.match(text, start, container.end):
            run: Run | None = Run(start, match.end(), MEMBERS_IN_A_RUN)
        else:
            run = _run_member_by_member(container, start, end)
        if run is None or run.end > end:
            return None
        runs.append(run)
        start = run.end
    return runs if len(runs) >= _FEWEST_RUNS else None


def _run_member_by_member(container: Container, pos: int, end: int) -> Run | None:
    source = container.source
    text, starts = source.text, source.starts
    patterns = steps.inside(source.grammar, in_object=container.is_object)
    common, gap = patterns.member.match, patterns.gap
    run = Run(pos, pos, count=0)
    slot = 0
    while pos < end and run.count < MEMBERS_IN_A_RUN:
        if (match := common(text, pos)) is None:
            return None
        pos = match.end()
        if match[3] is None:  # its value is a container
            slot = bisect_left(starts, pos, slot)
            pos = end_of(gap, text, source.ends[slot])
        if "\\" in match[1]:
            run.has_escaped_key = True
        run.count += 1
    run.end = pos
    return run


# Stand-ins for the index of a folded container. They answer a look-up without unfolding it all.
#
# Whatever else is asked of them goes to the real index, which is made then.

# Each search reads the container's text. After so many, the real index is the cheaper.
_MOST_SEARCHES = 16


def search(folds: Folds | None, name: object) -> list[Member] | None:
    """The members with a name, or None if only the real index can tell."""
    if folds is None or not folds.can_look_up or folds.searches >= _MOST_SEARCHES:
        return None
    return folds.members_named(name) if isinstance(name, str) else None


class FoldedKeys(Mapping[Any, Member]):
    """A folded object's members by key."""

    def __init__(self, folds: Folds, real: Callable[[], dict[Any, Member]]) -> None:
        self._folds = folds
        self._real = real

    def __getitem__(self, name: object) -> Member:
        found = search(self._folds, name)
        if found is None:
            return self._real()[name]
        if not found:
            raise KeyError(name)
        return found[-1]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._real())

    def __reversed__(self) -> Iterator[Any]:
        yield from reversed(self._real())

    def __len__(self) -> int:
        return len(self._real())


class FoldedElements(Sequence[Member]):
    """A folded array's elements."""

    def __init__(self, folds: Folds, real: Callable[[], list[Member]]) -> None:
        self._folds = folds
        self._real = real

    @overload
    def __getitem__(self, at: SupportsIndex) -> Member: ...
    @overload
    def __getitem__(self, at: slice) -> list[Member]: ...
    def __getitem__(self, at: SupportsIndex | slice) -> Member | list[Member]:
        if isinstance(at, slice) or not self._folds.can_look_up:
            return self._real()[at]
        position, count = as_integer(at), len(self._folds)
        if not -count <= position < count:
            raise IndexError("list index out of range")
        return self._folds.member_at(position % count)

    def __iter__(self) -> Iterator[Member]:
        return iter(self._real())

    def __len__(self) -> int:
        return len(self._folds) if self._folds.can_look_up else len(self._real())
