"""Merging lines as git does, and finding the lines that conflict markers are to enclose.

Markers enclose just what differs between the two texts that preferring each side gives. So taking
all of one side gives that side's text.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Sequence
from itertools import accumulate
from typing import NamedTuple

from jsonkeep.core import sequences
from jsonkeep.merging.conflicts import Choice, MergeError
from jsonkeep.model.draft import Draft
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.positions import Positions


def newline_of(text: str) -> str | None:
    """The line end that a text uses, judged by its first line; or None if it has no line end.

    Where lines end in LF, a lone CR may be data, and git does not count it as a line end.
    """
    if (end := text.find("\n")) < 0:
        return "\r" if "\r" in text else None
    return "\r\n" if text.endswith("\r", 0, end) else "\n"


def with_newline(text: str, newline: str) -> str:
    """A text converted to this line end. It is unchanged if its first line already has it."""
    own = newline_of(text)
    if own in (None, newline):
        return text
    return re.sub(r"\r" if own == "\r" else r"\r?\n", newline, text)


def split_lines(text: str) -> list[str]:
    """A text's lines, with their ends."""
    end = "\r" if newline_of(text) == "\r" else "\n"
    return re.findall(f"[^{end}]*+{end}|[^{end}]++", text)


def merge_lines(base: list[str], ours: list[str], theirs: list[str]) -> tuple[list[str], list[str]]:
    """Merge lines twice: once taking ours at each conflict, and once taking theirs.

    The two results are equal if there is no conflict.
    """
    our_way: list[str] = []
    their_way: list[str] = []
    done = 0
    for region in sequences.changed_regions(base, ours, theirs):
        versions = zip((base, ours, theirs), region, strict=True)
        was, mine, yours = (lines[at.start : at.stop] for lines, at in versions)
        unchanged = base[done : region[0].start]
        our_way += unchanged + (yours if mine == was else mine)
        their_way += unchanged + (mine if yours == was else yours)
        done = region[0].stop
    return our_way + base[done:], their_way + base[done:]


def merge_texts(base: str, ours: str, theirs: str) -> str:
    """Any three texts merged by lines, in our line ends. A conflict raises `MergeError`."""
    newline = newline_of(ours) or newline_of(theirs) or "\n"
    versions = (split_lines(with_newline(text, newline)) for text in (base, ours, theirs))
    our_way, their_way = merge_lines(*versions)
    if our_way == their_way:
        return "".join(our_way)
    ways = MarkedLines(our_way, our_way), MarkedLines(their_way, their_way)
    raise MergeError([], marked_stretches(*ways, base, newline), newline)


# Markers


class MarkedLines(NamedTuple):
    """The lines of a merged text, and for each line a key by which it is compared."""

    lines: list[str]
    marks: Sequence[Hashable]


def lines_to_mark(draft: Draft, in_conflict: list[Member]) -> MarkedLines:
    """A draft's lines, ready to be compared with those of the merge that prefers the other side.

    The lines of a member in conflict equal no others, so that markers enclose the whole member.
    """
    positions = Positions(draft.document)
    lines = split_lines(positions.lines.text)
    ends = list(accumulate(map(len, lines)))
    marks: list[Hashable] = list(lines)
    for member in in_conflict:
        first = bisect_right(ends, positions.start(member))
        last = bisect_left(ends, positions.extent(member)[1])
        for at in range(first, last + 1):
            marks[at] = object()
    return MarkedLines(lines, marks)


def marked_stretches(
    ours: MarkedLines, theirs: MarkedLines, base: str, newline: str
) -> list[str | Choice]:
    """Divide two merged texts into the text that they share and a `Choice` wherever they differ."""

    def whole(lines: list[str]) -> str:
        """Join lines, adding a final line end if it is missing, since a marker follows."""
        text = "".join(lines)
        return text if not text or text.endswith(newline[-1]) else text + newline

    base_lines = split_lines(with_newline(base, newline))
    in_base = _pair_with_base_lines(ours.lines, base_lines)
    stretches: list[str | Choice] = []
    done = 0
    for mine, yours in sequences.differences(ours.marks, theirs.marks):
        our_lines = ours.lines[mine.start : mine.stop]
        their_lines = theirs.lines[yours.start : yours.stop]
        if our_lines != their_lines:
            _, above = in_base[bisect_left(in_base, (mine.start,)) - 1]
            _, below = in_base[bisect_left(in_base, (mine.stop,))]
            choice = map(whole, (our_lines, their_lines, base_lines[above + 1 : below]))
            stretches += "".join(ours.lines[done : mine.start]), Choice(*choice)
            done = mine.stop
    return [*stretches, "".join(ours.lines[done:])]


def _pair_with_base_lines(lines: list[str], base: list[str]) -> list[sequences.Pair]:
    """Pair lines with the base's: first equal lines, ignoring layout, then those with one key.

    A dummy pair is added at each end, so that every line has a pair above and below it.
    """
    new, old = ([line.strip().rstrip(",") for line in each] for each in (lines, base))
    pairs = sequences.common(new, old)
    for now, was in sequences.unpaired(pairs, len(new), len(old)):
        new_keys = [new[at].partition(":")[0] for at in now]
        old_keys = [old[at].partition(":")[0] for at in was]
        pairs += [(now[i], was[j]) for i, j in sequences.common(new_keys, old_keys)]
    return [(-1, -1), *sorted(pairs), (len(new), len(old))]
