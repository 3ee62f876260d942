"""Myers's search for the fewest removals and additions that turn one sequence into another.

A point is a position in each sequence, and its diagonal is the first less the second. Each round
allows one more difference, and notes how far along every diagonal that can get.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

Point = tuple[int, int]


class _Route(NamedTuple):
    """A shorter path, one difference, and then the equal items from `start` to `end` of the old."""

    previous: _Route | None
    diagonal: int
    start: int
    end: int

    @property
    def reached(self) -> Point:
        return self.end, self.end - self.diagonal


def search(
    old: Sequence[object], new: Sequence[object], origin: Point, most_differences: int
) -> tuple[list[Point], Point]:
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
        """Of two paths that got as far, the better is nearer to the diagonal of the goal."""
        i, j = path.reached
        return min(i, old_size) + min(j, new_size), -abs(old_size - new_size - path.diagonal)

    furthest = max(paths.values(), key=progress)
    return _pairs_on(furthest), furthest.reached


def _pairs_on(path: _Route | None) -> list[Point]:
    pairs: list[Point] = []
    while path is not None:
        pairs += ((i, i - path.diagonal) for i in reversed(range(path.start, path.end)))
        path = path.previous
    return pairs[::-1]
