"""One order for a container's members and free lines, from the orders of three versions.

An **item** is a member or a free line. A side's order differs from the base's by **hunks**. Each
hunk replaces a stretch of the base, which may be empty, by **arrivals**: new or moved items.

    base     a   b     c   d
    ours     a   b  x  c           hunks: x between b and c; d taken away
    theirs       b  y  c   d  a    hunks: a taken away; y between b and c; a after d
    merged       b  x y  c    a
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from jsonkeep.comparing.pairing import TriviaLine
from jsonkeep.core import sequences
from jsonkeep.merging.context import OTHER, SIDES, Side, Versions

Item: TypeAlias = Versions[Any]  # a `Match`, or the versions of a `TriviaLine`


class Hunk(NamedTuple):
    """A stretch of the base's items, and what a side has there instead."""

    start: int
    end: int
    arrivals: list[Item]


class _Arrival(NamedTuple):
    """An item that a side added or moved, and where it lands among the base's items."""

    position: float  # n is just before the base's item n, and so n + 0.5 is that item's own
    item: Item


def line_of(item: Item) -> TriviaLine | None:
    """The line that an item stands for, or None if the item is a member."""
    version = item.ours or item.theirs or item.base
    return version if type(version) is TriviaLine else None


def is_blank_line(item: Item) -> bool:
    line = line_of(item)
    return line is not None and line.wording is None


def unmoved_positions(base: Sequence[Item], side: Sequence[Item]) -> list[sequences.Pair]:
    """The position in the base and in a side of each item that the side did not move."""
    places = {item: at for at, item in enumerate(side)}
    return sequences.increasing([(at, places[i]) for at, i in enumerate(base) if i in places])


def hunks_of(
    base: Sequence[Item], side: Sequence[Item], anchors: list[sequences.Pair]
) -> list[Hunk]:
    """A side's changes between `anchors`, the unmoved items. Pure removals are left out."""
    return [
        Hunk(old.start, old.stop, [side[at] for at in new])
        for old, new in sequences.unpaired(anchors, len(base), len(side))
        if new
    ]


def interleave(base: list[Item], hunks: Mapping[Side, list[Hunk]], gone: set[Item]) -> list[Item]:
    """The base's items with both sides' hunks applied, and without those that are gone.

    An item that both sides added or moved takes the place that it has in ours.
    """
    arrived = {side: {item for hunk in hunks[side] for item in hunk.arrivals} for side in SIDES}
    waiting: dict[Side, list[_Arrival]] = {"ours": [], "theirs": []}  # the next comes last
    followers: dict[Item, list[Item]] = defaultdict(list)
    for side in SIDES:
        for hunk in hunks[side]:
            if leader := _moved_item_to_follow(base, hunk, arrived[OTHER[side]], gone):
                followers[leader] += (item for item in hunk.arrivals if item not in gone)
            else:
                position = _position_of(base, hunk, side)
                waiting[side] += (_Arrival(position, i) for i in hunk.arrivals if i not in gone)
        waiting[side].reverse()

    away = gone | arrived["ours"] | arrived["theirs"]
    staying_members = (at for at, i in enumerate(base) if i not in away and not line_of(i))
    joiner = _ArrivalJoiner(
        placed_by_ours=arrived["ours"], last_member=max(staying_members, default=-1)
    )

    def arrivals_up_to(position: float) -> list[Item]:
        ours, theirs = (_pop_up_to(waiting[side], position) for side in SIDES)
        return joiner.joined(ours, theirs) if ours or theirs else []

    interleaved = []
    for at, item in enumerate(base):
        if item not in away:
            interleaved += arrivals_up_to(at + 0.5)
            interleaved.append(item)
    interleaved += arrivals_up_to(len(base))
    return [each for item in interleaved for each in (item, *followers.get(item, ()))]


def _moved_item_to_follow(
    base: list[Item], hunk: Hunk, moved: set[Item], gone: set[Item]
) -> Item | None:
    """The item that an insertion must follow, if the other side moved both of its neighbours."""
    if hunk.start != hunk.end or any(i.base is not None or i in moved for i in hunk.arrivals):
        return None
    before = (base[at] for at in reversed(range(hunk.start)))
    after = (base[at] for at in range(hunk.end, len(base)))
    left = next((item for item in before if not is_blank_line(item)), None)
    right = next((item for item in after if not is_blank_line(item)), None)
    return left if left in moved and right in moved and left not in gone else None


def _position_of(base: list[Item], hunk: Hunk, side: Side) -> float:
    """Where among the base's items a hunk's arrivals land.

    In an object, our new members come before theirs. Comments and array elements land in the middle
    of what they replace, because an array's order is data, and must not depend on which side is
    ours.
    """
    items = (*base[hunk.start : hunk.end], *hunk.arrivals)
    if all(is_blank_line(item) or _has_key(item) for item in items):
        return hunk.start if side == "ours" else hunk.end
    return (hunk.start + hunk.end) / 2


def _has_key(item: Item) -> bool:
    return line_of(item) is None and item.present()[0].member.name is not None


def _pop_up_to(waiting: list[_Arrival], position: float) -> list[_Arrival]:
    """Remove and return the waiting arrivals that land at or before this position."""
    taken = []
    while waiting and waiting[-1].position <= position:
        taken.append(waiting.pop())
    return taken


class _ArrivalJoiner(NamedTuple):
    """Orders both sides' arrivals where they land between the same two items of the base."""

    placed_by_ours: set[Item]
    last_member: int  # the position of the last one that stays

    def joined(self, ours: list[_Arrival], theirs: list[_Arrival]) -> list[Item]:
        """Both sides' arrivals, with what they share only once."""
        shared = sequences.common(_distinctive_keys(ours), _distinctive_keys(theirs))
        shared = with_equal_neighbours(shared, _new_lines(ours), _new_lines(theirs))
        joined: list[Item] = []
        done = 0
        for mine, yours in sequences.unpaired(shared, len(ours), len(theirs)):
            only_theirs = [theirs[at] for at in yours if theirs[at].item not in self.placed_by_ours]
            joined += (arrival.item for arrival in ours[done : mine.start])
            joined += self._by_position(ours[mine.start : mine.stop], only_theirs)
            done = mine.stop
        return joined + [arrival.item for arrival in ours[done:]]

    def _by_position(self, ours: list[_Arrival], theirs: list[_Arrival]) -> Iterator[Item]:
        """Arrivals that the sides do not share, in the order of the positions where they land."""
        if [_comparison_key(each.item) for each in ours] == [
            _comparison_key(each.item) for each in theirs
        ]:
            theirs = []
        our_runs, their_runs = _runs_by_position(ours), _runs_by_position(theirs)
        for position in sorted({*our_runs, *their_runs}):
            runs = [our_runs[position], their_runs[position]]
            # Against members that only moved, what was appended stays last, and the rest first.
            runs.sort(key=_only_moved, reverse=position > self.last_member)
            yield from _joined_at_one_position(*runs)


def _runs_by_position(arrivals: list[_Arrival]) -> dict[float, list[Item]]:
    runs = defaultdict(list)
    for position, item in arrivals:
        runs[position].append(item)
    return runs


def _only_moved(items: list[Item]) -> bool:
    """Whether some items include members, and all of those were in the base."""
    members = [item for item in items if not line_of(item)]
    return bool(members) and all(member.base is not None for member in members)


def _comparison_key(item: Item) -> Hashable:
    """A key that is equal for the same item, and for new lines with the same wording."""
    line = line_of(item)
    return line.wording if line and item.base is None else item


def _distinctive_keys(arrivals: list[_Arrival]) -> list[Hashable]:
    """Each arrival's comparison key, or a key equal to nothing if it could match by chance.

    That is so for blank lines, lines without words, and repeated lines.
    """
    keys = [_comparison_key(arrival.item) for arrival in arrivals]
    counts = Counter(keys)

    def is_distinctive(key: Hashable) -> bool:
        has_words = isinstance(key, str) and any(map(str.isalnum, key))
        return isinstance(key, Versions) or (has_words and counts[key] == 1)

    return [key if is_distinctive(key) else object() for key in keys]


def _new_lines(arrivals: list[_Arrival]) -> dict[int, Hashable]:
    """The wording of each newly added line among the arrivals, by its index."""
    items = enumerate(arrival.item for arrival in arrivals)
    return {at: _comparison_key(item) for at, item in items if line_of(item) and item.base is None}


def with_equal_neighbours(
    pairs: Iterable[sequences.Pair], one: Mapping[int, Hashable], other: Mapping[int, Hashable]
) -> list[sequences.Pair]:
    """Some pairs of lines, extended over the equal lines directly above and below each pair.

    A line such as `// ---` could be any other like it, so it goes with the title that it touches.
    The two mappings hold the texts of the lines that may be paired, by their positions.
    """
    paired = dict(pairs)
    taken = set(paired.values())
    for start, other_start in list(paired.items()):
        if start not in one or other_start not in other:
            continue
        for step in (-1, 1):
            i, j = start + step, other_start + step
            while i in one and j in other and one[i] == other[j]:
                if i in paired or j in taken:
                    break
                paired[i] = j
                taken.add(j)
                i, j = i + step, j + step
    return sorted(paired.items())


def _joined_at_one_position(first: list[Item], second: list[Item]) -> list[Item]:
    """Join two runs of items. Comments that end the first go below the second's members.

    "a": 1,         "b": 2,         "a": 1,
    // note    +               ->   "b": 2,
                                    // note
    """
    first_body, first_tail = _divided_below_members(first)
    second_body, second_tail = _divided_below_members(second)
    if not first_tail or list(map(_comparison_key, first_tail)) != list(
        map(_comparison_key, second_tail)
    ):
        return first_body + second_body + first_tail + second_tail
    if first_body and second_body:
        return first + second  # each side set its members apart alike
    return first_body + second_body + first_tail


def _divided_below_members(items: list[Item]) -> tuple[list[Item], list[Item]]:
    """Split items into those up to the last member, and the lines after it."""
    end = len(items)
    while end and line_of(items[end - 1]):
        end -= 1
    return items[:end], items[end:]


def without_stray_blanks(interleaved: list[Item], sides: Sequence[list[Item]]) -> list[Item]:
    """Drop the blank lines that only the merge has doubled, or brought next to a bracket."""
    neighbours = {pair for items in sides for pair in pairwise([None, *items, None])}
    kept: list[Item] = []
    for item in interleaved:
        previous = kept[-1] if kept else None
        is_spare = is_blank_line(item) and (previous is None or is_blank_line(previous))
        if not is_spare or (previous, item) in neighbours:
            kept.append(item)
    while kept and is_blank_line(kept[-1]) and (kept[-1], None) not in neighbours:
        kept.pop()
    return kept
