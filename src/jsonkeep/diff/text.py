"""The differences between two texts: as small edits, and as a unified diff."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from jsonkeep.diff import sequences
from jsonkeep.syntax.positions import TextEdit

_CONTEXT = 3
_LINE = r"[^\n]*+\n|[^\n]++"
_WORD = r"\r\n|\w++|[ \t]++|(?s:.)"

Change = tuple[int, int, int, int]  # a stretch of the old, and of the new that replaces it


def _changes(old: Sequence[str], new: Sequence[str]) -> list[Change]:
    stretches = sequences.between(sequences.common(old, new), len(old), len(new))
    return [(i, end_i, j, end_j) for (i, j), (end_i, end_j) in stretches if i < end_i or j < end_j]


def _text_changes(old: str, new: str, unit: str) -> Iterator[Change]:
    """Changes by whole units, as offsets."""
    olds, news = re.findall(unit, old), re.findall(unit, new)
    old_ends, new_ends = [0, *accumulate(map(len, olds))], [0, *accumulate(map(len, news))]
    for i, end_i, j, end_j in _changes(olds, news):
        yield old_ends[i], old_ends[end_i], new_ends[j], new_ends[end_j]


def text_edits(old: str, new: str) -> list[TextEdit]:
    """Ordered, disjoint edits that turn one text into the other."""
    edits = []
    for start, end, new_start, new_end in _text_changes(old, new, _LINE) if old != new else ():
        lines = new[new_start:new_end]
        for i, end_i, j, end_j in _text_changes(old[start:end], lines, _WORD):
            edits.append(TextEdit(start + i, start + end_i, lines[j:end_j]))
    return edits


def unified_diff(old: str, new: str, name: str) -> str:
    """A diff that `patch` applies. It is empty if the texts are equal."""
    if old == new:
        return ""
    olds, news = re.findall(_LINE, old), re.findall(_LINE, new)
    hunks: list[list[Change]] = []
    for change in _changes(olds, news):
        if not hunks or change[0] - hunks[-1][-1][1] > 2 * _CONTEXT:
            hunks.append([])
        hunks[-1].append(change)
    out = [f"--- {name}\n", f"+++ {name}\n"]
    for hunk in hunks:
        above, below = min(_CONTEXT, hunk[0][0]), min(_CONTEXT, len(olds) - hunk[-1][1])
        done, end = hunk[0][0] - above, hunk[-1][1] + below
        out.append(
            f"@@ -{_range(done, end)} +{_range(hunk[0][2] - above, hunk[-1][3] + below)} @@\n"
        )
        for i, end_i, j, end_j in hunk:
            out += _marked(" ", olds[done:i]) + _marked("-", olds[i:end_i])
            out += _marked("+", news[j:end_j])
            done = end_i
        out += _marked(" ", olds[done:end])
    return "".join(out)


def _range(start: int, end: int) -> str:
    return f"{start + 1}" if end - start == 1 else f"{start + (end > start)},{end - start}"


def _marked(mark: str, lines: list[str]) -> list[str]:
    ending = "\n\\ No newline at end of file\n"
    return [mark + line + ending * (not line.endswith("\n")) for line in lines]
