"""The text of a merge with conflicts, from the two texts that preferring each side gives.

Markers enclose just the lines in which those differ, so taking all of one side gives its text.
"""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import NamedTuple

from jsonkeep.diff import sequences
from jsonkeep.editing.draft import Draft
from jsonkeep.merging.conflicts import Choice
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.positions import Positions

_split_after_line_ends = re.compile(r"(?<=\n)|(?<=\r)(?!\n)").split


class Outcome(NamedTuple):
    """A merged text in lines, and for each, what it is to be compared by."""

    lines: list[str]
    marks: list[Hashable]


def outcome_of(draft: Draft, contested: list[Member]) -> Outcome:
    """The lines of a member in conflict equal no others, so that no marker parts them."""
    positions = Positions(draft.document)
    lines = [line for line in _split_after_line_ends(positions.lines.text) if line]
    marks: list[Hashable] = list(lines)
    for member in contested:
        span = positions.lines.span(positions.start(member), positions.extent(member)[1])
        for at in range(span.line - 1, min(span.end_line, len(lines))):
            marks[at] = object()
    return Outcome(lines, marks)


def stretches_of(ours: Outcome, theirs: Outcome, newline: str) -> list[str | Choice]:
    def whole(lines: list[str]) -> str:
        text = "".join(lines)
        return text if not text or text.endswith(("\n", "\r")) else text + newline

    shared = sequences.common(ours.marks, theirs.marks)
    stretches: list[str | Choice] = []
    done = 0
    for start, end in sequences.between(shared, len(ours.lines), len(theirs.lines)):
        our_lines = ours.lines[start[0] : end[0]]
        their_lines = theirs.lines[start[1] : end[1]]
        if our_lines != their_lines:
            stretches.append("".join(ours.lines[done : start[0]]))
            stretches.append(Choice(whole(our_lines), whole(their_lines)))
            done = end[0]
    return [*stretches, "".join(ours.lines[done:])]
