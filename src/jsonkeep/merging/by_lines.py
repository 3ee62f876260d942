"""A three-way merge of lines, as git's, for texts that cannot be merged by their structure."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from jsonkeep.diff import sequences
from jsonkeep.merging.conflicts import Choice

# As in git, conflicts with no more than this between them are easier to read as one.
_MOST_LINES_JOINED = 3


class _Lines(NamedTuple):
    base: list[str]
    ours: list[str]
    theirs: list[str]


def newline_of(text: str) -> str | None:
    """The first line's end. Where lines end in LF, a lone CR is none to git, and may be data."""
    found = re.search(r"\r?\n", text) or re.search(r"\r", text)
    return found[0] if found else None


def with_newline(text: str, newline: str) -> str:
    """With other line ends. If its first line has that end already, a mixture is left as it is."""
    own = newline_of(text)
    if own in (None, newline):
        return text
    return re.sub(r"\r" if own == "\r" else r"\r?\n", newline, text)


def merge_lines(base: str, ours: str, theirs: str, newline: str) -> list[str | Choice]:
    """The stretches of the merged text. With an empty base, each difference is a conflict.

    Lines are compared without their ends. A last line in conflict gets `newline`.
    """
    our_lines = _lines_of(ours)
    their_lines = _lines_of(theirs)
    keys = _Lines(_keys(_lines_of(base)), _keys(our_lines), _keys(their_lines))
    stretches: list[str | Choice] = []
    done = 0
    for in_base, in_ours, in_theirs in _changed_regions(keys):
        was, mine, yours = keys.base[in_base], keys.ours[in_ours], keys.theirs[in_theirs]
        if yours in (was, mine):
            continue
        stretches.append("".join(our_lines[done : in_ours.start]))
        done = in_ours.stop
        if mine == was:
            stretches.append("".join(their_lines[in_theirs]))
        else:
            stretches += _conflicts(our_lines[in_ours], their_lines[in_theirs], newline)
    return [*stretches, "".join(our_lines[done:])]


def _lines_of(text: str) -> list[str]:
    end = "\r" if newline_of(text) == "\r" else "\n"
    return [line for line in re.split(f"(?<={end})", text) if line]


def _keys(lines: list[str]) -> list[str]:
    """Each line with LF for whatever end it has. The last may have none."""
    return [re.sub(r"\r\n?\Z", "\n", line) for line in lines]


def _changed_regions(lines: _Lines) -> Iterator[tuple[slice, slice, slice]]:
    """What lies between the lines of the base that both sides kept."""
    in_ours = dict(sequences.common(lines.base, lines.ours))
    in_theirs = dict(sequences.common(lines.base, lines.theirs))
    kept = [(at, in_ours[at], in_theirs[at]) for at in in_ours if at in in_theirs]
    base = ours = theirs = 0
    for base_end, our_end, their_end in [*kept, tuple(map(len, lines))]:
        yield slice(base, base_end), slice(ours, our_end), slice(theirs, their_end)
        base, ours, theirs = base_end + 1, our_end + 1, their_end + 1


def _conflicts(ours: list[str], theirs: list[str], newline: str) -> Iterator[str | Choice]:
    """Two versions of a region, with the lines that they share left outside the markers."""
    shared = sequences.common(_keys(ours), _keys(theirs))
    hunks: list[tuple[sequences.Pair, sequences.Pair]] = []
    for start, end in sequences.between(shared, len(ours), len(theirs)):
        if start == end:
            continue
        if hunks and start[0] - hunks[-1][1][0] <= _MOST_LINES_JOINED:
            start = hunks.pop()[0]
        hunks.append((start, end))
    done = 0
    for (our_start, their_start), (our_end, their_end) in hunks:
        yield "".join(ours[done:our_start])
        yield Choice.of_lines(ours[our_start:our_end], theirs[their_start:their_end], newline)
        done = our_end
    yield "".join(ours[done:])
