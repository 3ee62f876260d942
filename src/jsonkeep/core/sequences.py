"""What two sequences have in common, in near-linear time.

`difflib` is quadratic on long sequences with repeats, which is what config files are.
"""

from __future__ import annotations

import operator
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

A = TypeVar("A")
B = TypeVar("B")

Pair = tuple[int, int]
Items = Sequence[Hashable]

_ROUNDS = 6  # of anchoring, each between the anchors of the last
_MOST_DIFFERENCES = 200  # that the exact search follows before it gives up
_DIFFERENCES_A_STAGE = 32  # that the inexact search follows before it commits to a path
_RUN_LENGTH = 32  # items in a row, which may be unique together where none is alone
_LONG = 5000  # items
_FEW_ANCHORS = 0.1  # as a share of the items that could be paired


class Difference(NamedTuple):
    """The positions of some old items, and of the new ones that replace them."""

    old: range
    new: range


def common(old: Items, new: Items, rounds: int = _ROUNDS) -> list[Pair]:
    """Pairs of positions of equal items, increasing on both sides."""
    if old == new:
        return [(i, i) for i in range(len(old))]
    head, tail = _shared_ends(old, new)
    middle = _middle(old[head : len(old) - tail], new[head : len(new) - tail], rounds)
    return [
        *((i, i) for i in range(head)),
        *((head + i, head + j) for i, j in middle),
        *((len(old) - i, len(new) - i) for i in range(tail, 0, -1)),
    ]


def differences(old: Items, new: Items) -> list[Difference]:
    """Where two sequences differ, in order."""
    head, tail = _shared_ends(old, new)
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    anchors = increasing(_unique_pairs(old, new)) if len(old) > _LONG else []
    if len(anchors) <= _FEW_ANCHORS * len(old):
        return _shifted(unpaired(_middle(old, new, _ROUNDS), len(old), len(new)), head, head)
    # Most of a long sequence is unchanged, and pairing its items one by one would be wasted.
    found = []
    for was, now in unpaired(anchors, len(old), len(new)):
        old_part, new_part = old[was.start : was.stop], new[now.start : now.stop]
        if old_part != new_part:
            found += _shifted(differences(old_part, new_part), head + was.start, head + now.start)
    return found


def _shifted(found: list[Difference], old_start: int, new_start: int) -> list[Difference]:
    """The differences of two parts, at their places in the sequences that they were cut from."""
    return [
        Difference(
            range(old_start + old.start, old_start + old.stop),
            range(new_start + new.start, new_start + new.stop),
        )
        for old, new in found
    ]


def changed_regions(base: Items, ours: Items, theirs: Items) -> list[tuple[range, ...]]:
    """The positions, in each of three versions, of the stretches in which any two differ.

    As in git, two sides' changes that touch are in one region.
    """
    sides = enumerate((ours, theirs), start=1)
    found = [(each, version) for version, side in sides for each in differences(base, side)]
    regions: list[tuple[range, ...]] = []
    growth = [0, 0, 0]  # of each version so far, over the base
    for (old, new), version in sorted(found, key=lambda each: each[0].old.start):
        starts, end = [old.start + each for each in growth], old.stop
        if regions and old.start <= regions[-1][0].stop:
            touched = regions.pop()
            starts, end = [each.start for each in touched], max(end, touched[0].stop)
        growth[version] += len(new) - len(old)
        regions.append(tuple(map(range, starts, (end + each for each in growth))))
    return regions


def pair_equal(old: Mapping[A, Hashable], new: Mapping[B, Hashable]) -> Iterator[tuple[A, B]]:
    """The keys of equal values, wherever they are: the first with the first, and so on."""
    waiting: dict[Hashable, deque[A]] = defaultdict(deque)
    for old_key, value in old.items():
        waiting[value].append(old_key)
    for new_key, value in new.items():
        if equals := waiting.get(value):
            yield equals.popleft(), new_key


def _shared_ends(old: Items, new: Items) -> Pair:
    """How many items two sequences start with in common, and how many others they end with."""
    shorter = min(len(old), len(new))
    head = next((i for i in range(shorter) if old[i] != new[i]), shorter)
    return head, next((i for i in range(shorter - head) if old[~i] != new[~i]), shorter - head)


def _middle(old: Items, new: Items, rounds: int) -> list[Pair]:
    """The best pairing of sequences that differ at both ends."""
    if not old or not new or set(old).isdisjoint(new):
        return []
    most = (Counter(old) & Counter(new)).total()
    anchors = increasing(_unique_pairs(old, new)) if rounds else []
    pairs = _around(anchors, old, new, rounds)
    # A few anchors can mislead: one unique line that moved would part all the repeated ones.
    if len(pairs) < most and len(anchors) < _FEW_ANCHORS * most:
        pairs = max(pairs, _among_repeats(old, new, rounds), key=len)
    # Where that is no worse, items were changed in place, and none was added or removed.
    if len(old) == len(new):
        in_place = [(i, i) for i in range(len(old)) if old[i] == new[i]]
        return max(in_place, pairs, key=len)
    return pairs


def _around(anchors: list[Pair], old: Items, new: Items, rounds: int) -> list[Pair]:
    """The anchors, and what the stretches around them have in common. Without any, nothing."""
    if not anchors:
        return []
    pairs: list[Pair] = []
    for was, now in unpaired(anchors, len(old), len(new)):
        inner = common(old[was.start : was.stop], new[now.start : now.stop], rounds - 1)
        pairs += [(was[i], now[j]) for i, j in inner]
    return sorted(anchors + pairs)


def _among_repeats(old: Items, new: Items, rounds: int) -> list[Pair]:
    """The best pairing if the differences are few, and else the better of two good ones."""
    pairs, reached = _search(old, new, (0, 0), _MOST_DIFFERENCES)
    if reached == (len(old), len(new)):
        return pairs
    # Stages follow many small changes. Anchors also step over a long one.
    anchors = _unique_run_starts(old, new) if rounds else []
    return max(_around(anchors, old, new, rounds), _in_stages(old, new), key=len)


def _unique_run_starts(old: Items, new: Items) -> list[Pair]:
    """Anchors at the runs of items that occur just once on each side."""
    starts = _unique_pairs(_run_hashes(old), _run_hashes(new))
    return increasing([(i, j) for i, j in starts if old[i] == new[j]])  # hashes can collide


def _run_hashes(items: Items) -> list[int]:
    return [hash(tuple(items[i : i + _RUN_LENGTH])) for i in range(len(items) - _RUN_LENGTH + 1)]


def _in_stages(old: Items, new: Items) -> list[Pair]:
    """A pairing in stages: each searches a short way, from the furthest end of the last."""
    # An item that only one side has can never be paired, and would only lead a stage astray.
    shared = set(old) & set(new)
    old_places = [i for i, item in enumerate(old) if item in shared]
    new_places = [j for j, item in enumerate(new) if item in shared]
    old = [old[i] for i in old_places]
    new = [new[j] for j in new_places]
    pairs: list[Pair] = []
    reached = 0, 0
    while reached[0] < len(old) and reached[1] < len(new):
        stage, reached = _search(old, new, reached, _DIFFERENCES_A_STAGE)
        pairs += ((old_places[i], new_places[j]) for i, j in stage)
    return pairs


def unpaired(pairs: list[Pair], old_size: int, new_size: int) -> list[Difference]:
    """The stretches around increasing pairs that hold an item of either sequence."""
    found = []
    next_i = next_j = 0
    for i, j in [*pairs, (old_size, new_size)]:
        if i > next_i or j > next_j:
            found.append(Difference(range(next_i, i), range(next_j, j)))
        next_i, next_j = i + 1, j + 1
    return found


def _unique_pairs(old: Items, new: Items) -> list[Pair]:
    in_old, in_new = Counter(old), Counter(new)
    places = {item: j for j, item in enumerate(new) if in_new[item] == in_old[item] == 1}
    return [(i, places[item]) for i, item in enumerate(old) if item in places]


def increasing(pairs: list[Pair]) -> list[Pair]:
    """The longest run, from pairs sorted by their first half, that increases in the second too."""
    seconds = [j for _, j in pairs]
    if all(map(operator.lt, seconds, seconds[1:])):  # as when nothing has moved
        return list(pairs)
    # For each length, the lowest second half that ends a run so long, and that pair's place.
    ends: list[int] = []
    end_places: list[int] = []
    previous: list[int | None] = []  # for each pair, the place of the one before it in its run
    for place, (_, j) in enumerate(pairs):
        length = bisect_left(ends, j)
        previous.append(end_places[length - 1] if length else None)
        ends[length : length + 1] = [j]
        end_places[length : length + 1] = [place]
    run = []
    last = end_places[-1] if end_places else None
    while last is not None:
        run.append(pairs[last])
        last = previous[last]
    return run[::-1]


# Myers's search for the fewest removals and additions that turn one sequence into another.
#
# A point is a position in each sequence, and its diagonal is the first minus the second. Each round
# allows one more difference, and notes how far along every diagonal that can get.


class _Route(NamedTuple):
    """A path: a shorter one, one difference, and the equal items from `start` to `end`."""

    previous: _Route | None
    diagonal: int
    start: int
    end: int

    @property
    def reached(self) -> Pair:
        return self.end, self.end - self.diagonal


def _search(
    old: Sequence[object], new: Sequence[object], origin: Pair, most_differences: int
) -> tuple[list[Pair], Pair]:
    """The pairs of equal items on the path that gets furthest from the origin, and its end."""
    old_size, new_size = len(old), len(new)
    first = origin[0] - origin[1]
    paths = {first + 1: _Route(None, first + 1, origin[0], origin[0])}
    for differences in range(most_differences + 1):
        for diagonal in range(first - differences, first + differences + 1, 2):
            by_adding, by_removing = paths.get(diagonal + 1), paths.get(diagonal - 1)
            if by_adding is not None and (by_removing is None or by_removing.end < by_adding.end):
                previous, start = by_adding, by_adding.end
            else:
                assert by_removing is not None
                previous, start = by_removing, by_removing.end + 1
            end = start
            while end < old_size and end - diagonal < new_size and old[end] == new[end - diagonal]:
                end += 1
            path = paths[diagonal] = _Route(previous, diagonal, start, end)
            if end >= old_size and end - diagonal >= new_size:
                return _pairs_on(path), (old_size, new_size)

    def progress(path: _Route) -> tuple[int, int]:
        """How far a path got, and then how near it is to the diagonal of the goal."""
        i, j = path.reached
        return min(i, old_size) + min(j, new_size), -abs(old_size - new_size - path.diagonal)

    furthest = max(paths.values(), key=progress)
    return _pairs_on(furthest), furthest.reached


def _pairs_on(path: _Route | None) -> list[Pair]:
    pairs: list[Pair] = []
    while path is not None:
        pairs += ((i, i - path.diagonal) for i in reversed(range(path.start, path.end)))
        path = path.previous
    return pairs[::-1]
