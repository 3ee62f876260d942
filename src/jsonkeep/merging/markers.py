"""The text of a merge with conflicts, from the two texts that preferring each side gives.

Markers enclose just the lines in which those differ, so taking all of one side gives its text.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Hashable
from itertools import accumulate
from typing import NamedTuple

from jsonkeep.diff import sequences
from jsonkeep.editing.draft import Draft
from jsonkeep.merging.conflicts import Choice
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.positions import Positions


class Outcome(NamedTuple):
    """A merged text in lines, and for each, what it is to be compared by."""

    lines: list[str]
    marks: list[Hashable]


def outcome_of(draft: Draft, contested: list[Member]) -> Outcome:
    """The lines of a member in conflict equal no others, so that no marker parts them."""
    positions = Positions(draft.document)
    # Where lines end in LF, a lone CR is none to git, and may be data.
    line_end = draft.newline[-1]
    lines = [line for line in re.split(f"(?<={line_end})", positions.lines.text) if line]
    ends = list(accumulate(map(len, lines)))
    marks: list[Hashable] = list(lines)
    for member in contested:
        first = bisect_right(ends, positions.start(member))
        last = bisect_left(ends, positions.extent(member)[1])
        for at in range(first, last + 1):
            marks[at] = object()
    return Outcome(lines, marks)


def stretches_of(ours: Outcome, theirs: Outcome, newline: str) -> list[str | Choice]:
    shared = sequences.common(ours.marks, theirs.marks)
    stretches: list[str | Choice] = []
    done = 0
    for start, end in sequences.between(shared, len(ours.lines), len(theirs.lines)):
        our_lines = ours.lines[start[0] : end[0]]
        their_lines = theirs.lines[start[1] : end[1]]
        if our_lines != their_lines:
            stretches.append("".join(ours.lines[done : start[0]]))
            stretches.append(Choice.of_lines(our_lines, their_lines, newline))
            done = end[0]
    return [*stretches, "".join(ours.lines[done:])]
