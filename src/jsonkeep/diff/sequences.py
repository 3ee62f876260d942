"""What two sequences have in common, in near-linear time.

`difflib` is quadratic on long sequences with repeats, which is what config files are.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence

Pair = tuple[int, int]
Items = Sequence[Hashable]

_ROUNDS = 6  # of anchoring on unique items, each between the anchors of the last
_MOST_DIFFERENCES = 200  # that the exact search follows before it gives up


def common(old: Items, new: Items, rounds: int = _ROUNDS) -> list[Pair]:
    """Pairs of positions of equal items, increasing on both sides."""
    shorter = min(len(old), len(new))
    head = next((i for i in range(shorter) if old[i] != new[i]), shorter)
    tail = next((i for i in range(shorter - head) if old[~i] != new[~i]), shorter - head)
    middle = _middle(old[head : len(old) - tail], new[head : len(new) - tail], rounds)
    return [
        *((i, i) for i in range(head)),
        *((head + i, head + j) for i, j in middle),
        *((len(old) - i, len(new) - i) for i in range(tail, 0, -1)),
    ]


def _middle(old: Items, new: Items, rounds: int) -> list[Pair]:
    if not old or not new or set(old).isdisjoint(new):
        return []
    pairs = []
    if anchors := increasing(_unique_pairs(old, new)) if rounds else []:
        for (i, j), (end_i, end_j) in between(anchors, len(old), len(new)):
            if i < end_i and j < end_j:
                pairs += [(i + a, j + b) for a, b in common(old[i:end_i], new[j:end_j], rounds - 1)]
            pairs.append((end_i, end_j))
        pairs.pop()
    else:
        pairs = _shortest_script(old, new)
    in_place = [(i, i) for i in range(len(old)) if old[i] == new[i]] if len(old) == len(new) else []
    return in_place if len(in_place) >= len(pairs) else pairs


def between(pairs: list[Pair], old_size: int, new_size: int) -> list[tuple[Pair, Pair]]:
    """The starts and ends of the stretches before, between and after increasing pairs."""
    starts = [(0, 0), *((i + 1, j + 1) for i, j in pairs)]
    return list(zip(starts, [*pairs, (old_size, new_size)], strict=True))


def _unique_pairs(old: Items, new: Items) -> list[Pair]:
    in_old, in_new = Counter(old), Counter(new)
    places = {item: j for j, item in enumerate(new) if in_new[item] == in_old[item] == 1}
    return [(i, places[item]) for i, item in enumerate(old) if item in places]


def increasing(pairs: list[Pair]) -> list[Pair]:
    """The longest run, from pairs sorted by their first half, that increases in the second too."""
    ends: list[int] = []
    last: list[int] = []
    previous = []
    for place, (_, j) in enumerate(pairs):
        length = bisect_left(ends, j)
        previous.append(last[length - 1] if length else -1)
        ends[length : length + 1], last[length : length + 1] = [j], [place]
    run, place = [], last[-1] if last else -1
    while place >= 0:
        run.append(pairs[place])
        place = previous[place]
    return run[::-1]


def _shortest_script(old: Items, new: Items) -> list[Pair]:
    """Myers's search. Each path is a chain of (previous, diagonal, start, end) in `old`."""
    paths: dict[int, tuple[object, int, int, int]] = {1: (None, 1, 0, 0)}
    for differences in range(min(_MOST_DIFFERENCES, len(old) + len(new)) + 1):
        for diagonal in range(-differences, differences + 1, 2):
            down, right = paths.get(diagonal + 1), paths.get(diagonal - 1)
            if down is not None and (right is None or right[3] < down[3]):
                previous, start = down, down[3]
            else:
                assert right is not None
                previous, start = right, right[3] + 1
            end = start
            while end < len(old) and end - diagonal < len(new) and old[end] == new[end - diagonal]:
                end += 1
            paths[diagonal] = previous, diagonal, start, end
            if end >= len(old) and end - diagonal >= len(new):
                return _pairs_on(paths[diagonal])
    return []


def _pairs_on(path: object) -> list[Pair]:
    pairs: list[Pair] = []
    while isinstance(path, tuple):
        path, diagonal, start, end = path
        pairs += ((i, i - diagonal) for i in reversed(range(start, end)))
    return pairs[::-1]
