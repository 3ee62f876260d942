"""Dividing a gap of very many lines without reading them all.

Removing a run of members and keeping their comments makes one gap longer at each step. Were all
of it read each time, the run would take quadratic time.
"""

from __future__ import annotations

import re

from jsonkeep.editing.trivia.ownership import Gap, Setting, split_gap
from jsonkeep.syntax.grammar import Grammar

_LONG = 1500  # characters
_READ_AT_EACH_END = 200  # characters, and on to a line end
_next_line_end = re.compile(r"\r?\n").search


def split_ends(text: str, setting: Setting) -> Gap:
    """As `split_gap`, but the middle of a long gap is one piece of `free`, whoever owns it."""
    middle = _middle(text) if len(text) > _LONG else None
    if middle is None:
        return split_gap(text, setting)
    start, end = middle
    top = split_gap(text[:start] + "\n", setting._replace(member_follows=False))
    bottom = split_gap(text[end:], setting._replace(column=None))
    needs_separator = not top.has_separator and not bottom.has_separator
    may_hide_separator = needs_separator and _has_mark(setting.grammar, text[start:end])
    if top.margin != "\n" or bottom.has_stray_separator or may_hide_separator:
        return split_gap(text, setting)
    return top._replace(
        free=(*top.free, text[start:end], *bottom.free),
        above=bottom.above,
        margin=bottom.margin,
        before_member=bottom.before_member,
    )


def _middle(text: str) -> tuple[int, int] | None:
    """Two line ends, one near each end of a gap, that are sure to lie in no block comment."""
    start = _line_end_outside_blocks(text, _READ_AT_EACH_END)
    end = _line_end_outside_blocks(text, len(text) - 2 * _READ_AT_EACH_END)
    if start is None or end is None or start >= end or text[start:end].isspace():
        return None
    return start, end


def _line_end_outside_blocks(text: str, pos: int) -> int | None:
    while line_end := _next_line_end(text, pos):
        at = line_end.start()
        if text[at - 1] == "\r":
            at -= 1  # the search began inside a CRLF
        opener = text.rfind("/*", 0, at)
        closer = text.find("*/", opener + len("/*")) if opener >= 0 else -1
        if closer < at:
            return at
        pos = closer
    return None


def _has_mark(grammar: Grammar, trivia: str) -> bool:
    return grammar.separator in trivia and not grammar.patterns.trivia.fullmatch(trivia)
