"""The differences between two texts: as small edits, and as a unified diff."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import accumulate

from jsonkeep.diff.narrowing import Replacement, differing_lines, narrowed
from jsonkeep.diff.sequences import Difference, differences
from jsonkeep.syntax.positions import TextEdit

_CONTEXT_LINES = 3
_LINE = r"[^\n]*+\n|[^\n]++"
_WORD = r"\r\n|[\w.]++|[ \t]++|(?s:.)"  # with dots, so that a number is one word
_C_ESCAPES = dict(zip(b'\a\b\t\n\v\f\r"\\', 'abtnvfr"\\', strict=True))


def _changed_units(stretch: Replacement, unit: str) -> Iterator[Replacement]:
    """The runs of whole lines, or of whole words, that differ."""
    olds, news = re.findall(unit, stretch.old), re.findall(unit, stretch.new)
    starts = list(accumulate(map(len, olds), initial=stretch.start))
    for was, now in differences(olds, news):
        old, new = olds[was.start : was.stop], news[now.start : now.stop]
        yield Replacement(starts[was.start], "".join(old), "".join(new))


def text_edits(old: str, new: str) -> list[TextEdit]:
    """Ordered, disjoint edits that turn one text into the other."""
    if old == new:
        return []
    start, old_end, new_end = differing_lines(old, new, context=0)
    return [
        TextEdit(words.start, words.start + len(words.old), words.new)
        for lines in _changed_units(
            Replacement(start, old[start:old_end], new[start:new_end]), _LINE
        )
        for stretch in narrowed(lines)
        for words in _changed_units(stretch, _WORD)
    ]


def unified_diff(old: str, new: str, name: str) -> str:
    """A diff that `patch -p0` applies. It is empty if the texts are equal."""
    if old == new:
        return ""
    start, old_end, new_end = differing_lines(old, new, context=_CONTEXT_LINES)
    olds, news = re.findall(_LINE, old[start:old_end]), re.findall(_LINE, new[start:new_end])
    lines_above = old.count("\n", 0, start)
    hunks: list[list[Difference]] = []
    for change in differences(olds, news):
        if not hunks or change.old.start - hunks[-1][-1].old.stop > 2 * _CONTEXT_LINES:
            hunks.append([])
        hunks[-1].append(change)
    name = _header_name(name)
    out = [f"--- {name}\n", f"+++ {name}\n"]
    for hunk in hunks:
        out += _hunk_lines(hunk, olds, news, lines_above)
    return "".join(out)


def _header_name(name: str) -> str:
    """A file's name as GNU diff writes it: as a C string, unless it is plain ASCII."""
    escaped = "".join(map(_c_character, os.fsencode(name)))
    return name if escaped == name and " " not in name else f'"{escaped}"'


def _c_character(byte: int) -> str:
    if byte in _C_ESCAPES:
        return "\\" + _C_ESCAPES[byte]
    return chr(byte) if " " <= chr(byte) <= "~" else f"\\{byte:03o}"


def _hunk_lines(
    hunk: list[Difference], olds: list[str], news: list[str], lines_above: int
) -> list[str]:
    first, last = hunk[0], hunk[-1]
    above = min(_CONTEXT_LINES, first.old.start)
    below = min(_CONTEXT_LINES, len(olds) - last.old.stop)
    old_range = _range(lines_above + first.old.start - above, lines_above + last.old.stop + below)
    new_range = _range(lines_above + first.new.start - above, lines_above + last.new.stop + below)
    lines = [f"@@ -{old_range} +{new_range} @@\n"]
    done = first.old.start - above
    for change in hunk:
        lines += _marked(" ", olds[done : change.old.start])
        lines += _marked("-", olds[change.old.start : change.old.stop])
        lines += _marked("+", news[change.new.start : change.new.stop])
        done = change.old.stop
    return lines + _marked(" ", olds[done : done + below])


def _range(start: int, end: int) -> str:
    """The first line, from 1, and the count. An empty range names the line before it."""
    if end == start:
        return f"{start},0"
    return f"{start + 1}" if end - start == 1 else f"{start + 1},{end - start}"


def _marked(mark: str, lines: list[str]) -> list[str]:
    unended = "\n\\ No newline at end of file\n"
    return [mark + line if line.endswith("\n") else mark + line + unended for line in lines]
