"""Narrowing the difference of two long texts to short stretches, without splitting them up.

A list of a text's words takes many times its memory, and a minified file is all one line. Every
cut here is beside a punctuation mark, so that none falls inside a word or a CRLF.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from jsonkeep.diff import sequences

_SHORT = 4096  # characters, which are cheap to compare word by word
_LANDMARKS = 16  # that are looked for in one stretch
_LANDMARK_LENGTHS = (64, 1024)  # the longer is for text that repeats itself
_MARK = re.compile(r"[^\w\s]")
_THROUGH_LAST_MARK = re.compile(r"(?s:.*)[^\w\s]")


class Replacement(NamedTuple):
    """Old text that starts at an offset, and the new text that replaces it."""

    start: int
    old: str
    new: str


def narrowed(whole: Replacement) -> Iterator[Replacement]:
    """Stretches, in order, outside which the old and the new are the same."""
    pending = [whole]
    while pending:
        stretch = pending.pop()
        if stretch.old == stretch.new:
            continue
        if _is_long(stretch):
            stretch = _trimmed(stretch)
        if _is_long(stretch) and (cuts := _landmarks(stretch.old, stretch.new)):
            pending += reversed(_cut(stretch, cuts))
        else:
            yield stretch


def differing_lines(old: str, new: str, *, context: int) -> tuple[int, int, int]:
    """Where the lines start that two texts do not share, and where they end in each.

    So many lines of context are taken in on either side.
    """
    start = old.rfind("\n", 0, _shared_length(old, new)) + 1
    shared_end = min(_shared_end_length(old, new), len(old) - start, len(new) - start)
    old_end = old.find("\n", len(old) - shared_end) + 1 or len(old)
    for _ in range(context):
        start = old.rfind("\n", 0, max(start - 1, 0)) + 1
        old_end = old.find("\n", old_end) + 1 or len(old)
    return start, old_end, old_end + len(new) - len(old)


def _is_long(stretch: Replacement) -> bool:
    return max(len(stretch.old), len(stretch.new)) > _SHORT


def _trimmed(stretch: Replacement) -> Replacement:
    """A stretch without the start and the end that its two sides share."""
    start, old, new = stretch
    if head := _THROUGH_LAST_MARK.match(old, 0, _shared_length(old, new)):
        start += head.end()
        old, new = old[head.end() :], new[head.end() :]
    if mark := _MARK.search(old, len(old) - _shared_end_length(old, new)):
        tail = len(old) - mark.start()
        old, new = old[:-tail], new[:-tail]
    return Replacement(start, old, new)


def _shared_length(old: str, new: str) -> int:
    """How many characters two texts start with in common."""
    shorter = min(len(old), len(new))
    blocks = range(0, shorter, _SHORT)
    first = next((i for i in blocks if old[i : i + _SHORT] != new[i : i + _SHORT]), shorter)
    return next((i for i in range(first, shorter) if old[i] != new[i]), shorter)


def _shared_end_length(old: str, new: str) -> int:
    """How many characters two texts end with in common."""
    shorter = min(len(old), len(new))
    shared = 0
    while shared + _SHORT <= shorter:
        if not new.endswith(
            old[len(old) - shared - _SHORT : len(old) - shared], 0, len(new) - shared
        ):
            break
        shared += _SHORT
    return next((i for i in range(shared, shorter) if old[~i] != new[~i]), shorter)


def _landmarks(old: str, new: str) -> list[sequences.Pair]:
    """Where some evenly spread samples lie, that each text holds just once."""
    step = len(old) // _LANDMARKS + 1
    marks = (_MARK.search(old, pos, pos + step) for pos in range(step, len(old), step))
    starts = [mark.start() for mark in marks if mark]
    for length in _LANDMARK_LENGTHS:
        found = []
        for start in starts:
            sample = old[start : start + length]
            if _only_place(sample, old) == start and (place := _only_place(sample, new)):
                found.append((start, place))
        if len(agreeing := sequences.increasing(found)) > 1:  # one alone may be in a moved part
            return agreeing
    return []


def _only_place(sample: str, text: str) -> int | None:
    place = text.find(sample)
    return place if place >= 0 and text.find(sample, place + 1) < 0 else None


def _cut(stretch: Replacement, cuts: list[sequences.Pair]) -> list[Replacement]:
    start, old, new = stretch
    bounds = zip([(0, 0), *cuts], [*cuts, (len(old), len(new))], strict=True)
    return [Replacement(start + i, old[i:end_i], new[j:end_j]) for (i, j), (end_i, end_j) in bounds]
