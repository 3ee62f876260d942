"""Positions in a text that keeps changing. `positions.py` measures all of it after each change."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable

from jsonkeep.core.problems import Span


class _Sums:
    """A list of numbers, in which changing one and adding up the first few are both fast.

    It is a Fenwick tree: item `i` is the sum of the `i & -i` numbers that end with the `i`th.
    """

    def __init__(self, numbers: Iterable[int]) -> None:
        self._tree = tree = [0, *numbers]
        for at in range(1, len(tree)):
            if (parent := at + (at & -at)) < len(tree):
                tree[parent] += tree[at]

    def add(self, index: int, amount: int) -> None:
        at = index + 1
        while amount and at < len(self._tree):
            self._tree[at] += amount
            at += at & -at

    def of_first(self, count: int) -> int:
        total = 0
        while count:
            total += self._tree[count]
            count -= count & -count
        return total


class Ruler:
    """Where each part of a text lies, while parts are replaced. No part may end inside a CRLF."""

    def __init__(self, parts: list[str]) -> None:
        self._parts = parts
        self._lengths = _Sums(map(len, parts))
        self._line_ends = _Sums(map(_count_line_ends, parts))
        self._line_starts = list(map(_start_of_last_line, parts))
        self._first_line_start = 1 if parts[0].startswith("\ufeff") else 0

    def replace(self, index: int, text: str) -> None:
        old, self._parts[index] = self._parts[index], text
        self._lengths.add(index, len(text) - len(old))
        self._line_ends.add(index, _count_line_ends(text) - _count_line_ends(old))
        self._line_starts[index] = _start_of_last_line(text)

    def offset(self, index: int) -> int:
        return self._lengths.of_first(index)

    def span(self, index: int) -> Span:
        start, end = self.offset(index), self.offset(index + 1)
        return Span(start, end, *self._line_and_column(index), *self._line_and_column(index + 1))

    def _line_and_column(self, index: int) -> tuple[int, int]:
        lines_above = self._line_ends.of_first(index)
        line_start = self._first_line_start
        if lines_above:
            with_line_end = bisect_left(range(index), lines_above, key=self._line_ends.of_first) - 1
            line_start = self.offset(with_line_end) + self._line_starts[with_line_end]
        return lines_above + 1, self.offset(index) - line_start + 1


def _count_line_ends(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def _start_of_last_line(text: str) -> int:
    return max(text.rfind("\n"), text.rfind("\r")) + 1
