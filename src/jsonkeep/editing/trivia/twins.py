"""Finding an object's commented-out members. One with a given key is that key's twin.

// "tls": {          one member of three lines, so "on" is no member of this object
//   "on": true
// },
//"port": 80         a person may leave out the space and the comma
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import accumulate, islice, takewhile
from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import continues
from jsonkeep.editing.trivia.pieces import Piece, is_block, joined, may_hold_comment, pieces
from jsonkeep.editing.twin_index import TwinIndex
from jsonkeep.syntax import scanner, steps
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar, end_of, many
from jsonkeep.syntax.nodes import Container, Key, Member, Source, chain

_MOST_LINES_TO_A_COLON = 20
_MAY_GO_ON = r"""[\[{(`]|'{3}|"{3}|.(?:/[/*]|#)"""  # a container, a long string or a comment
_BRACKET_OR_SKIPPED = re.compile(r""""(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+'|//.*|[\[\]{}]""")


class CommentLine(NamedTuple):
    """A whole line of a gap."""

    line_end: str  # the one before it
    indent: str
    comment: str  # empty for a blank line

    @property
    def marker(self) -> str:
        return "#" if self.comment.startswith("#") else self.comment[:2]

    def text(self, *, drops_space: bool) -> str:
        """The line as it would be without its marker, and perhaps the space after that."""
        body = self.comment.removeprefix(self.marker)
        if is_block(self.comment):
            return self.indent + body.removesuffix("*/").strip()
        if not body:
            return ""
        return self.indent + (body.removeprefix(" ") if drops_space else body)


class Twin(NamedTuple):
    name: Key
    container: Container
    left: Member | None  # of the gap that it lies in
    lines_above: int  # of that gap's free and owned lines
    comment_lines: list[CommentLine]
    is_member: bool  # and not only a key, followed by something that is no value

    @property
    def text(self) -> str:
        """Its lines without their markers, from the start of the first."""
        return _uncommented(self.comment_lines).lstrip("\r\n\u2028\u2029")


def twins_of(draft: Draft, container: Container, name: Key) -> list[Twin]:
    """An object's commented-out members with this key, in order."""
    if not draft.grammar.line_comment:
        return []

    def twins_in_gap(left: Member | None) -> list[Twin]:
        return [twin for twin in twins_after(draft, container, left) if twin.name == name]

    suspects = _up_to_date_index(draft, build(container)).lefts.get(name, ())
    lefts = [left for left in suspects if left.parent is container and twins_in_gap(left)]
    if len(lefts) > 1:
        unordered = set(lefts)
        lefts = [member for member in chain(container) if member in unordered]
    return [twin for left in (None, *lefts) for twin in twins_in_gap(left)]


def _up_to_date_index(draft: Draft, container: Container) -> TwinIndex:
    """Only the gaps that have changed since the last look are read."""
    index = draft.twin_indexes.setdefault(container, TwinIndex())
    past = draft.precedents.recall((TwinIndex, container))
    changed = chain(container) if past is None else (each.member for each in past.changes_since)
    for left in changed:
        is_unread = left.parent is container and index.gaps_read.get(left) != left.gap
        if is_unread and may_hold_comment(left.gap):
            index.gaps_read[left] = left.gap
            for twin in twins_after(draft, container, left):
                index.lefts.setdefault(twin.name, set()).add(left)
    draft.precedents.remember((TwinIndex, container), None)
    return index


def twins_after(draft: Draft, container: Container, left: Member | None) -> Iterator[Twin]:
    """The commented-out members in the gap after a member, or for None, after the opener."""
    gap = gaps.read_tidy(draft, container, left)
    comment_lines = [_comment_line(draft.grammar, line) for line in (*gap.free, *gap.above)]
    start = 0
    while start < len(comment_lines):
        first = comment_lines[start]
        name = _key_at_start(draft.grammar, comment_lines[start : start + _MOST_LINES_TO_A_COLON])
        if name is None and not _opens_a_container(first):
            start += 1
            continue
        run = _run_from(comment_lines, start)
        length = None if name is None else _lines_of_member(draft.grammar, run)
        taken = run[: length or _lines_in_brackets(run)]
        if name is not None:
            yield Twin(name, container, left, start, taken, is_member=length is not None)
        start += len(taken)


def _comment_line(grammar: Grammar, line: str) -> CommentLine:
    """A line with several comments holds no member, so it passes for an empty block."""
    line_end, *rest = pieces(grammar, line)
    comments = [piece.text for piece in rest if piece.kind == "comment"]
    indent = joined(takewhile(lambda piece: piece.kind == "space", rest))
    return CommentLine(line_end.text, indent, "/**/" if len(comments) > 1 else "".join(comments))


def _run_from(comment_lines: list[CommentLine], start: int) -> list[CommentLine]:
    """The lines that a member starting here may take: one block, or a run of line comments."""
    first = comment_lines[start]
    if is_block(first.comment):
        return [first]
    later = islice(comment_lines, start + 1, None)
    if first.comment.rstrip().endswith(",") and not re.search(_MAY_GO_ON, first.comment[2:]):
        return [first]  # as most are, so a long run of them is not read again for each
    return [first, *takewhile(lambda line: not is_block(line.comment), later)]


def _uncommented(run: list[CommentLine]) -> str:
    return "".join(_uncommented_lines(run))


def _uncommented_lines(run: list[CommentLine]) -> list[str]:
    drops_space = run[0].comment.startswith(run[0].marker + " ")
    return [line.line_end + line.text(drops_space=drops_space) for line in run]


def _key_start(grammar: Grammar, text: str) -> int:
    """Past any indentation, leading separator and block comments."""
    blocks = many(rf"(?:{grammar.block_comment})\s*+") if grammar.block_comment else ""
    return end_of(re.compile(rf"\s*+{grammar.separator}?\s*+{blocks}"), text, 0)


def _key_at_start(grammar: Grammar, comment_lines: list[CommentLine]) -> Key | None:
    if not comment_lines[0].text(drops_space=True).strip():
        return None
    text = _uncommented(_run_from(comment_lines, 0))
    try:
        name: Key = steps.read_key(grammar, text, _key_start(grammar, text), in_object=True)[0]
    except steps.Fault:
        return None
    return name


def _opens_a_container(line: CommentLine) -> bool:
    return line.text(drops_space=True).lstrip().startswith(steps.OPENERS)


def _lines_of_member(grammar: Grammar, run: list[CommentLine]) -> int | None:
    """How many of these lines the member that starts them takes, with its trailing comments."""
    texts = _uncommented_lines(run)
    text = "".join(texts) + "\n"
    try:
        value_end = _end_of_member(grammar, text)
    except steps.Fault:
        return None
    rest_of_line = list(takewhile(_is_on_the_line, _pieces_from(grammar, text, value_end)))
    others = [piece.text for piece in rest_of_line if piece.kind not in ("space", "comment")]
    if others not in ([], [grammar.separator]):
        return None
    end = value_end + len(joined(rest_of_line))
    count = 1 + sum(line_end < end for line_end in accumulate(map(len, texts)))
    if rest_of_line and rest_of_line[-1].kind == "comment":
        column = lines.width(lines.last_line(text[: end - len(rest_of_line[-1].text)]))
        while count < len(texts) and continues(pieces(grammar, texts[count]), column):
            count += 1
    return count


def _end_of_member(grammar: Grammar, text: str) -> int:
    _, key_end, start = steps.read_key(grammar, text, _key_start(grammar, text), in_object=True)
    openings, inner = steps.read_openings(grammar, text, start)
    if text.startswith(steps.OPENERS, inner):
        return scanner.scan_value(Source(grammar, text), start)
    next_key = grammar.patterns.key.match(text, inner)
    is_next_member = next_key and grammar.patterns.colon.match(text, next_key.end())
    if is_next_member and lines.has_break(text[key_end:inner]):
        raise steps.Fault(inner)  # `// Note:` above `// a = 1`, which would pass for a naked string
    end = steps.read_scalar(grammar, text, inner, openings, in_object=True, element=False)[1]
    return steps.read_closings(grammar, text, end, openings)[1]


def _pieces_from(grammar: Grammar, text: str, pos: int) -> Iterator[Piece]:
    return (Piece(m.lastgroup or "", m[0]) for m in grammar.patterns.piece.finditer(text, pos))


def _is_on_the_line(piece: Piece) -> bool:
    return piece.kind != "newline"


def _lines_in_brackets(run: list[CommentLine]) -> int:
    """For text that does not parse, the lines until its brackets balance. If they never do, one."""
    depth = 0
    for count, line in enumerate(run, 1):
        found = _BRACKET_OR_SKIPPED.findall(line.text(drops_space=True))
        depth += sum(map(found.count, "[{")) - sum(map(found.count, "]}"))
        if depth <= 0:
            return count
    return 1
