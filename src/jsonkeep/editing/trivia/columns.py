"""The column of a trailing comment: finding it, and keeping the comment there.

"host": "a",   // where          "host": "abc", // where
"port": 80     // which    ->    "port": 80     // which
               // and why                       // and why
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from jsonkeep.editing.trivia import lines
from jsonkeep.editing.trivia.ownership import Gap, continues
from jsonkeep.editing.trivia.pieces import comments_in, joined, pieces
from jsonkeep.syntax.grammar import Grammar, end_of
from jsonkeep.syntax.nodes import Member
from jsonkeep.values import MAX_SIZE

# One or two spaces before a comment are a habit. More are there to reach a column.
_PADDING = r"\S(?: {3,}+|[ \t]\t++)"
_ends_in_padding = re.compile(_PADDING + r"\Z").search
_padded_comments = re.compile(_PADDING + r"(?=//|/\*|#)").finditer
_WHOLE_LINE = re.compile(r"(?:\r\n?|\n|)[^\r\n]*+")


class _Trailing(NamedTuple):
    """A gap's first line, divided at its last comment."""

    start: str
    padding: str
    comment: str


def text_before_comment(grammar: Grammar, left: Member, gap: Gap) -> str | None:
    """The line up to the left member's last comment, unless that is out of reach."""
    trailing, reach = _trailing(grammar, gap), _reach(gap)
    text = lines.last_line(lines.before_gap(left, reach) + trailing.start + trailing.padding)
    return text if len(text) <= reach else None


def is_aligned(left: Member, before_comment: str) -> bool:
    """Whether a trailing comment is padded to its column, or shares that of a padded one."""
    if _ends_in_padding(before_comment):
        return True
    return lines.width(before_comment) in neighbouring_columns(left)


def neighbouring_columns(member: Member) -> Iterator[int]:
    """The columns of padded trailing comments on the lines next to the one a member ends on."""
    for line in (lines.line_above_gap(member), lines.line_below_gap(member)):
        for match in _padded_comments(line):
            yield lines.width(line[: match.end()])


def padding_of(grammar: Grammar, gap: Gap) -> str:
    """The spaces before a gap's trailing comment."""
    return _trailing(grammar, gap).padding


def in_column(grammar: Grammar, left: Member, gap: Gap) -> Gap:
    """A gap with its trailing comment in its column, and only its continuation lines there too."""
    trailing = _trailing(grammar, gap)
    reach = MAX_SIZE if gap.continued else _reach(gap)
    start = lines.last_line(lines.before_gap(left, reach) + trailing.start)

    padding = trailing.padding
    if gap.is_aligned and gap.comment_column is not None:
        padding = _padding_to(gap.comment_column, start, padding)
    line_below = _line_below(gap)
    if line_below and continues(pieces(grammar, line_below), lines.width(start + padding)):
        padding += " "  # or that line would become the left member's

    column = lines.width(start + padding)
    return gap._replace(
        before_separator="",
        separator="",
        after_separator=trailing.start + padding + trailing.comment,
        continued=tuple(_moved_to(grammar, line, column, start) for line in gap.continued),
    )


def _padding_to(column: int, start: str, old_padding: str) -> str:
    """The padding that takes a line to a column, in tabs or spaces as before; one at least."""
    if lines.width(start + old_padding) == column:
        return old_padding
    missing = column - lines.width(start)
    return lines.padding(missing, tabs=old_padding.endswith("\t")) or " "


def _moved_to(grammar: Grammar, line: str, column: int, line_above: str) -> str:
    """A continuation line that starts in this column, with the tabs of the line above."""
    parts = pieces(grammar, line)
    if continues(parts, column):
        return line
    tabs = line_above[: len(line_above) - len(line_above.lstrip("\t"))]
    return parts[0].text + lines.padded_to(column, tabs) + comments_in(grammar, line)[0]


def _trailing(grammar: Grammar, gap: Gap) -> _Trailing:
    line = pieces(grammar, gap.first_line)
    comment_at = max(at for at, piece in enumerate(line) if piece.kind == "comment")
    is_padded = comment_at > 0 and line[comment_at - 1].kind == "space"
    padding_at = comment_at - 1 if is_padded else comment_at
    return _Trailing(
        joined(line[:padding_at]), joined(line[padding_at:comment_at]), joined(line[comment_at:])
    )


def _line_below(gap: Gap) -> str:
    """The first whole line that is not the left member's, though a long gap's are undivided."""
    below = gap.free or gap.above
    return below[0][: end_of(_WHOLE_LINE, below[0], 0)] if below else ""


def _reach(gap: Gap) -> int:
    """How many characters of a line tell whether the one below continues its comment."""
    return max(lines.REACH, lines.width(_line_below(gap)))
