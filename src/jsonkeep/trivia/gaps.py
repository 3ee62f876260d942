"""Reading a gap from the tree, and writing it back with its trailing comment in its column.

A gap is named by its container and the member on its left. The one after the opener has none.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate, islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from jsonkeep.model.draft import Draft
from jsonkeep.syntax.grammar import Grammar, end_of
from jsonkeep.syntax.nodes import Container, Member, Source, gap_after, member_after
from jsonkeep.trivia import lines
from jsonkeep.trivia.lines import at_both_ends
from jsonkeep.trivia.ownership import (
    Gap,
    Setting,
    continues,
    markers_in,
    region_markers,
    split_gap,
    surely_commented_out,
)
from jsonkeep.trivia.pieces import comments_in, is_blank, joined, pieces
from jsonkeep.values import MAX_SIZE

_LONG = 1500  # characters
_READ_AT_EACH_END = 200  # characters, and on to a line end
_next_line_end = re.compile(r"\r?\n").search
_VOTERS = 7  # members, on their indentation

Place = tuple[Container, Member | None]  # of a gap: its container and left member
Reading = Callable[[Draft, Container, Member | None], Gap]


def peek(draft: Draft, container: Container, left: Member | None) -> Gap:
    """Read a gap quickly, without finding its trailing comment's column or continuation lines."""
    return _split(draft, container, left, whole=False)


def read(draft: Draft, container: Container, left: Member | None, *, whole: bool = True) -> Gap:
    """A gap, with the column of its trailing comment and the lines that continue that.

    Without `whole`, the middle of a very long gap is not split into lines. That is faster, and is
    enough for a caller that will keep all of those lines.
    """
    gap = _split(draft, container, left, whole=whole)
    if left is None or not gap.has_trailing_comment or not ends_line(left, gap):
        return gap
    before_comment = _text_before_comment(draft.grammar, left, gap)
    if before_comment is None:
        return gap
    gap = _split(draft, container, left, whole=whole, column=lines.width(before_comment))
    return gap._replace(is_aligned=is_aligned(left, before_comment))


def read_tidy(
    draft: Draft, container: Container, left: Member | None, *, whole: bool = True
) -> Gap:
    """Read a gap, and move a separator that lies among its comments to just after its member."""
    return tidied(draft.grammar, read(draft, container, left, whole=whole))


def read_all(draft: Draft, places: Iterable[Place], how: Reading = read_tidy) -> dict[Place, Gap]:
    """Many gaps that are about to be rewritten, as by `settle_all`.

    Who owns a comment depends on columns, which writing moves. So all are read before any is
    written.
    """
    return {(container, left): how(draft, container, left) for container, left in places}


def _split(
    draft: Draft,
    container: Container,
    left: Member | None,
    *,
    whole: bool,
    column: int | None = None,
) -> Gap:
    text = gap_after(container, left)
    if left is None and not container.has_brackets:
        text = draft.newline + text  # the start of the text is the start of a line
    member_follows = member_after(container, left) is not None
    in_array = not container.is_object and not container.is_document
    markers = region_markers(draft.baseline, text)
    setting = Setting(draft.grammar, member_follows, in_array, column, markers)
    if whole or len(text) <= _LONG:
        return split_gap(text, setting)
    return split_ends(text, setting, may_stray=_has_separator_among_comments(container.source))


def tidied(grammar: Grammar, gap: Gap) -> Gap:
    """A gap with any separator among its comment lines moved to just after the left member."""
    if not gap.has_stray_separator:
        return gap

    def cleaned(text: str) -> str:
        return joined(piece for piece in pieces(grammar, text) if piece.kind != "mark")

    def kept(old: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(cleaned(line) for line in old if is_blank(line) or not is_blank(cleaned(line)))

    return gap._replace(
        separator=grammar.separator,
        free=kept(gap.free),
        above=kept(gap.above),
        before_member=cleaned(gap.before_member),
        has_stray_separator=False,
    )


def ends_line(left: Member, gap: Gap) -> bool:
    """Whether a member that this gap follows is the last on its line."""
    at_end_of_text = left.next is None and not left.container.has_brackets
    return gap.breaks_line or at_end_of_text


def starts_line(member: Member) -> bool:
    container = member.container
    at_start_of_text = member.prev is None and not container.has_brackets
    return at_start_of_text or lines.has_break(gap_after(container, member.prev))


def members_share_openers_line(draft: Draft, container: Container) -> bool:
    """Whether no member of a bracketed container starts a line. Their values may have lines."""
    gaps_before = (peek(draft, container, m.prev) for m in at_both_ends(container))
    return container.has_brackets and not any(gap.breaks_line for gap in gaps_before)


def usual_indent(draft: Draft, members: Iterable[Member]) -> str | None:
    """The indentation of most of the first few of these members that start a line."""
    before = (peek(draft, member.container, member.prev) for member in members)
    indents = (gap_indent(gap) for gap in before if gap.breaks_line)
    return lines.commonest(list(islice(indents, _VOTERS)))


def gap_indent(gap: Gap) -> str:
    """The indentation of the line that a gap ends on."""
    return lines.indent_of(lines.last_line(gap.margin))


def lines_above_body(draft: Draft, root: Container, head: Gap) -> tuple[str, ...]:
    """The comment lines at the top of a braceless root that are about the file as a whole.

    They stop at the paragraph with the first commented-out member or region marker, if any.
    """
    text = "".join(head.free)
    found = surely_commented_out(draft.grammar, text, in_array=not root.is_object)
    starts = [*(place.start for place in found), *map(text.find, markers_in(draft.baseline, text))]
    if not starts:
        return head.free
    body_start = min(starts)
    count = sum(end <= body_start for end in accumulate(map(len, head.free)))
    return whole_paragraphs(head.free[:count])


def whole_paragraphs(whole_lines: tuple[str, ...]) -> tuple[str, ...]:
    """The lines up to and including the last blank one."""
    ends = (at + 1 for at, line in enumerate(whole_lines) if is_blank(line))
    return whole_lines[: max(ends, default=0)]


def write(draft: Draft, container: Container, left: Member | None, gap: Gap) -> None:
    """Store a gap. Only the padding that keeps a trailing comment in its column may change."""
    if left is not None:
        if gap.has_trailing_comment and ends_line(left, gap):
            gap = in_column(draft.grammar, left, gap)
        draft.set_gap(left, gap.text)
        return
    text = gap.text
    if not container.has_brackets and (start := draft.grammar.patterns.newline.match(text)):
        text = text[start.end() :]  # the line end that reading put there
    draft.set_head(container, text)


def write_shape(draft: Draft, container: Container, left: Member | None, gap: Gap) -> None:
    """Store only a gap's separator and line break, so that other gaps can be laid out first."""
    write(draft, container, left, Gap(separator=gap.separator).with_margin_of(gap))


class _CommentedGap(NamedTuple):
    """A gap with a trailing comment, as it was before an edit on its line."""

    container: Container
    left: Member
    right: Member | None
    text: str
    gap: Gap

    def is_untouched(self) -> bool:
        left = self.left
        return left.parent is self.container and left.gap == self.text and left.next is self.right


@contextmanager
def keeping_columns(
    draft: Draft, member: Member | None, *, first_line_too: bool = True
) -> Iterator[None]:
    """Keep the trailing comments on a member's first and last lines in their columns.

    The code in the `with` block may make those lines longer or shorter.
    """
    watched = []
    if member is not None and draft.grammar.line_comment:
        lefts = [lines.member_ending_first_line(member)] if first_line_too else []
        lefts.append(lines.member_ending_last_line(member))
        for left in dict.fromkeys(lefts):
            if left is not None and left.parent is not None:
                gap = read(draft, left.parent, left, whole=False)
                if gap.comment_column is not None:
                    watched.append(_CommentedGap(left.parent, left, left.next, left.gap, gap))
    yield
    for each in watched:
        if each.is_untouched():
            write(draft, each.container, each.left, each.gap)


# A gap of very many lines. Removing a run of members and keeping their comments makes one gap
# longer at each step. Were all of it read each time, the run would take quadratic time.


def split_ends(text: str, setting: Setting, *, may_stray: bool = True) -> Gap:
    """Split a long gap into lines only near its ends. Its middle becomes one item of `free`.

    `may_stray` says that the gap's separator could be in the middle, which is then searched.
    """
    middle = _middle(text)
    if middle is None:
        return split_gap(text, setting)
    start, end = middle
    top = split_gap(text[:start] + "\n", setting._replace(member_follows=False))
    bottom = split_gap(text[end:], setting._replace(column=None))
    needs_separator = may_stray and not top.has_separator and not bottom.has_separator
    may_hide_separator = needs_separator and _has_separator_outside_comments(
        setting.grammar, text[start:end]
    )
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
        last_star = text.rfind("*", 0, at)  # one character is found much faster than two
        opener = text.rfind("/*", 0, last_star + 1)
        closer = text.find("*/", opener + len("/*")) if opener >= 0 else -1
        if closer < at:
            return at
        pos = closer
    return None


_separator_among_comments: WeakKeyDictionary[Source, bool] = WeakKeyDictionary()


def _has_separator_among_comments(source: Source) -> bool:
    """Whether a text may have a separator that starts a line, or follows a block comment.

    If it has none, no gap of its containers gets one among its lines, since no edit puts one there.
    """
    if source not in _separator_among_comments:
        grammar = source.grammar
        pattern = rf"(?:{grammar.newline}|\*/)(?:\ufeff|[^\S\r\n])*+{grammar.separator}"
        _separator_among_comments[source] = re.search(pattern, source.text) is not None
    return _separator_among_comments[source]


def _has_separator_outside_comments(grammar: Grammar, trivia: str) -> bool:
    return grammar.separator in trivia and not grammar.patterns.trivia.fullmatch(trivia)


# The column of a trailing comment: finding it, and keeping the comment there.
#
# "host": "a",   // where          "host": "abc", // where
# "port": 80     // which    ->    "port": 80     // which
#                // and why                       // and why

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


def _text_before_comment(grammar: Grammar, left: Member, gap: Gap) -> str | None:
    """The line up to the left member's last comment, or None if the line is too long to read."""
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
    """A gap with its trailing comment padded to its column, and the continuation lines below it.

    If an unrelated comment on the next line starts in that column, one more space is added.
    """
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
    """The padding that takes a line to a column. It is tabs if it was, and is never empty."""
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
    """The first line of a gap below the left member's own comments."""
    below = gap.free or gap.above
    return below[0][: end_of(_WHOLE_LINE, below[0], 0)] if below else ""


def _reach(gap: Gap) -> int:
    """How many characters to read, to tell whether the next line continues a gap's comment."""
    return max(lines.REACH, lines.width(_line_below(gap)))
