"""The differences between two texts: as small edits, and as a unified diff."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, NamedTuple

from jsonkeep.core import sequences
from jsonkeep.core.sequences import Difference, differences
from jsonkeep.errors import ArgumentError
from jsonkeep.syntax.positions import LINE_END, TextEdit

_CONTEXT_LINES = 3
_LINE = r"[^\n]*+\n|[^\n]++"
_WORD = r"\r\n|[\w.]++|[ \t]++|(?s:.)"  # with dots, so that a number is one word
_C_ESCAPES = dict(zip(b'\a\b\t\n\v\f\r"\\', 'abtnvfr"\\', strict=True))


def text_edits(old: str, new: str) -> list[TextEdit]:
    """Ordered, disjoint edits that turn one text into the other."""
    if old == new:
        return []
    start, old_end, new_end = _differing_lines(old, new, context=0)
    return [
        TextEdit(words.start, words.start + len(words.old), words.new)
        for lines in _changed_units(
            _Replacement(start, old[start:old_end], new[start:new_end]), _LINE
        )
        for stretch in _narrowed(lines)
        for words in _changed_units(stretch, _WORD)
    ]


def _changed_units(stretch: _Replacement, unit: str) -> Iterator[_Replacement]:
    """The runs of whole lines, or of whole words, that differ."""
    olds, news = re.findall(unit, stretch.old), re.findall(unit, stretch.new)
    starts = list(accumulate(map(len, olds), initial=stretch.start))
    for was, now in differences(olds, news):
        old, new = olds[was.start : was.stop], news[now.start : now.stop]
        yield _Replacement(starts[was.start], "".join(old), "".join(new))


def unified_diff(old: str, new: str, name: str) -> str:
    """A diff that `patch -p0` applies. It is empty if the texts are equal."""
    if old == new:
        return ""
    start, old_end, new_end = _differing_lines(old, new, context=_CONTEXT_LINES)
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
        lines += _prefixed(" ", olds[done : change.old.start])
        lines += _prefixed("-", olds[change.old.start : change.old.stop])
        lines += _prefixed("+", news[change.new.start : change.new.stop])
        done = change.old.stop
    return lines + _prefixed(" ", olds[done : done + below])


def _range(start: int, end: int) -> str:
    """The first line, from 1, and the count. An empty range names the line before it."""
    if end == start:
        return f"{start},0"
    return f"{start + 1}" if end - start == 1 else f"{start + 1},{end - start}"


def _prefixed(sign: str, lines: list[str]) -> list[str]:
    unended = "\n\\ No newline at end of file\n"
    return [sign + line if line.endswith("\n") else sign + line + unended for line in lines]


# Narrowing the difference of two long texts to short stretches, without splitting them up.
#
# A list of a text's words takes many times its memory, and a minified file is all one line. Every
# cut here is beside a punctuation mark, so that none falls inside a word or a CRLF.

_SHORT = 4096  # characters, which are cheap to compare word by word
_LANDMARKS = 16  # that are looked for in one stretch
_LANDMARK_LENGTHS = (64, 1024)  # the longer is for text that repeats itself
_PUNCTUATION = re.compile(r"[^\w\s]")
_THROUGH_LAST_PUNCTUATION = re.compile(r"(?s:.*)[^\w\s]")


class _Replacement(NamedTuple):
    """Old text that starts at an offset, and the new text that replaces it."""

    start: int
    old: str
    new: str


def _narrowed(whole: _Replacement) -> Iterator[_Replacement]:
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


def _differing_lines(old: str, new: str, *, context: int) -> tuple[int, int, int]:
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


def _is_long(stretch: _Replacement) -> bool:
    return max(len(stretch.old), len(stretch.new)) > _SHORT


def _trimmed(stretch: _Replacement) -> _Replacement:
    """A stretch without the start and the end that its two sides share."""
    start, old, new = stretch
    if head := _THROUGH_LAST_PUNCTUATION.match(old, 0, _shared_length(old, new)):
        start += head.end()
        old, new = old[head.end() :], new[head.end() :]
    if mark := _PUNCTUATION.search(old, len(old) - _shared_end_length(old, new)):
        tail = len(old) - mark.start()
        old, new = old[:-tail], new[:-tail]
    return _Replacement(start, old, new)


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
    marks = (_PUNCTUATION.search(old, pos, pos + step) for pos in range(step, len(old), step))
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


def _cut(stretch: _Replacement, cuts: list[sequences.Pair]) -> list[_Replacement]:
    start, old, new = stretch
    bounds = zip([(0, 0), *cuts], [*cuts, (len(old), len(new))], strict=True)
    return [
        _Replacement(start + i, old[i:end_i], new[j:end_j]) for (i, j), (end_i, end_j) in bounds
    ]


# Text edits as the Language Server Protocol has them.


class _Unit(NamedTuple):
    """What a position's `character` counts."""

    codec: str
    size: int  # in bytes


_UNITS = {
    "utf-8": _Unit("utf-8", 1),
    "utf-16": _Unit("utf-16-le", 2),
    "utf-32": _Unit("utf-32-le", 4),
}


def lsp_edits(old: str, edits: list[TextEdit], encoding: str) -> list[dict[str, Any]]:
    """Ordered, disjoint edits of a text, with their offsets as lines and characters."""
    if encoding not in _UNITS:
        raise ArgumentError(
            f"there is no position encoding {encoding!r}; choose from {', '.join(_UNITS)}"
        )
    cursor = _LspPosition(old, _UNITS[encoding])
    return [
        {
            "range": {"start": cursor.move_to(edit.start), "end": cursor.move_to(edit.end)},
            "newText": edit.text,
        }
        for edit in edits
    ]


class _LspPosition:
    """A line and character in a text. It only goes forwards, so a long line is measured once."""

    def __init__(self, text: str, unit: _Unit) -> None:
        self._text = text
        self._unit = unit
        self._offset = 1 if text.startswith("\ufeff") else 0  # an editor's buffer has no mark
        self._line = 0
        self._character = 0

    def move_to(self, offset: int) -> dict[str, int]:
        for line_end in LINE_END.finditer(self._text, self._offset, offset):
            self._offset = line_end.end()
            self._line += 1
            self._character = 0
        # A lone surrogate stands for one unit, as its replacement does.
        passed = self._text[self._offset : offset].encode(self._unit.codec, "replace")
        self._character += len(passed) // self._unit.size
        self._offset = max(offset, self._offset)
        return {"line": self._line, "character": self._character}
