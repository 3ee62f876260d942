"""Trivia from one dialect in another: comment markers, whitespace and separators."""

from __future__ import annotations

import re

from jsonkeep.dialects.base import Unwritable
from jsonkeep.editing import comments as member_comments
from jsonkeep.layout.settle import settle, with_separator, without_separator
from jsonkeep.model.draft import Draft
from jsonkeep.style.local import spaced_like
from jsonkeep.syntax.nodes import Container, Member, gap_after, member_after
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import takes_any_gap
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.trivia.pieces import (
    Piece,
    comments_in,
    is_blank,
    is_block,
    line_marker,
    lines_of,
    pieces,
)
from jsonkeep.writing.conversion_losses import Losses, without_surrogates

# What a lossy conversion turns into spaces, as some dialect refuses it.
_UNSAFE_IN_A_BLOCK = r"[\x00-\x08\v\f\x0e-\x1f\x7f]"
_UNSAFE_IN_A_LINE = r"[\x00-\x08\n-\x1f\x7f\u2028\u2029]"
_plain_gap = re.compile(r"(?P<comma>,?)(?:[ \t\n]|\r\n)*").fullmatch


class TriviaConverter:
    """The writer of one dialect's comments, whitespace and separators in another.

    Each method raises `Unwritable` for a comment that would be lost, unless lossy.
    """

    def __init__(self, source: Draft, losses: Losses) -> None:
        self._source = source
        self._target = losses.target
        self._lossy = losses.allowed
        # A copy loses nothing by leaving comments behind: its original still has them.
        may_drop = losses.allowed or losses.path is not None
        self._drops_comments = may_drop and not self._target.line_marker
        self._unknown_space = re.compile(f"\r|[^{self._target.grammar.space}]")

    def comments(self, old: list[str]) -> list[str]:
        """Comments with the target's markers. A block may become several line comments."""
        if self._drops_comments:
            return []
        return [self._checked(new) for comment in old for new in self._remarked(comment)]

    def _remarked(self, comment: str) -> list[str]:
        target = self._target
        if is_block(comment):
            has_only_lines = target.line_marker and not target.grammar.block_comment
            if has_only_lines:
                return _as_line_comments([comment], target.line_marker)
            return [target.with_safe_line_ends(comment)]
        marker = line_marker(comment)
        if target.grammar.patterns.comment.match(marker):
            return [comment]
        return [target.line_marker + comment.removeprefix(marker)]

    def _checked(self, comment: str) -> str:
        try:
            self._target.check_comment(comment)
        except Unwritable:
            if not self._lossy:
                raise
            unsafe = _UNSAFE_IN_A_BLOCK if is_block(comment) else _UNSAFE_IN_A_LINE
            return re.sub(unsafe, " ", without_surrogates(comment))
        return comment

    def trivia(self, text: str, mark: str = "") -> str:
        """Convert whitespace and comments, writing `mark` in place of any punctuation."""
        return "".join(self._piece(piece, mark) for piece in pieces(self._source.grammar, text))

    def _piece(self, piece: Piece, mark: str) -> str:
        kind, text = piece
        if kind == "mark":
            return mark
        if kind == "comment":
            return " ".join(self.comments([text]))
        if kind == "newline" and not self._ends_a_comment(text):
            return "\n"
        return self._unknown_space.sub(" ", text) if kind == "space" else text

    def _ends_a_comment(self, line_end: str) -> bool:
        if line_end == "\r" and not self._target.reader.takes_lone_cr:
            return False
        return self._target.grammar.patterns.newline.fullmatch(line_end) is not None

    def stays(self, container: Container, left: Member | None) -> bool:
        """Whether a gap is only plain whitespace, and a comma that is right in both dialects."""
        source, target = self._source.grammar, self._target.grammar
        match = _plain_gap(gap_after(container, left))
        if match is None or source.separator != target.separator or container.is_document:
            return False
        if left is None:
            return True
        if not takes_any_gap(self._source.dialect, left):
            return False
        has_comma = bool(match["comma"])
        return has_comma if left.next else target.trailing_separator or not has_comma

    def gap(self, container: Container, left: Member | None, old: Gap) -> Gap:
        target = self._target.grammar
        right = member_after(container, left)
        gap = old
        if self._source.grammar.separator != target.separator or container.is_document:
            gap = without_separator(self._source, gap)
        if left is not None and right is not None:
            gap = self._separating_members(container, gap, old)
        if self._drops_comments and comments_in(self._source.grammar, gap.text):
            gap = _without_comments(gap, is_first=left is None, is_last=right is None)
        if right is None and gap.before_member and not target.block_comment:
            gap = _with_closers_comments_on_a_line(container, gap)
        return gap._replace(
            before_separator=self.trivia(gap.before_separator),
            separator=target.separator if gap.separator else "",
            after_separator=self.trivia(gap.after_separator),
            continued=self._lines(gap.continued),
            free=self._lines(gap.free),
            above=self._lines(gap.above),
            margin=self.trivia(gap.margin, target.separator),
            before_member=self.trivia(gap.before_member),
        )

    def _separating_members(self, container: Container, gap: Gap, old: Gap) -> Gap:
        """A gap between two members, with a separator if the target cannot do without."""
        target = self._target.grammar
        stand_in = target.member_break if container.is_object else target.element_break
        if not stand_in:
            return with_separator(self._source, gap)
        if gap.breaks_line or gap.has_separator:
            return gap
        if old.has_trailing_comment:  # only a separator shows whose the comment is
            gap = gap._replace(before_separator=old.before_separator, after_separator="")
        elif re.match(stand_in, " "):
            return gap._replace(margin=gap.margin or " ")
        return with_separator(self._source, gap)

    def _lines(self, old: tuple[str, ...]) -> tuple[str, ...]:
        new: list[str] = []
        for line in old:
            found = comments_in(self._source.grammar, line)
            if self._target.grammar.block_comment or not any(map(is_block, found)):
                new.append(self.trivia(line))
            else:
                start = self.trivia(line[: line.index(found[0])])
                new += (start + comment for comment in self.comments(found))
        return tuple(new)

    def colon(self, old: str) -> str:
        source, target = self._source.grammar, self._target.grammar
        mark = next(piece.text for piece in pieces(source, old) if piece.kind == "mark")
        if comments_in(source, old):
            if not self.keeps_inner_comments():
                return self._target.colon
            return self.trivia(old, mark if mark in target.colons else ":")
        leaves_keys_line = lines.has_break(old.partition(mark)[0])
        if mark in target.colons and not (leaves_keys_line and target.colon_on_key_line):
            return self.trivia(old, mark)
        return self._target.colon if lines.has_break(old) else spaced_like(old, ":")

    def keeps_inner_comments(self) -> bool:
        """Whether comments can stay between a key and its value."""
        return bool(self._target.grammar.block_comment)


def _without_comments(gap: Gap, *, is_first: bool, is_last: bool) -> Gap:
    """A gap without its comments. Between members, at most one blank line is kept."""
    if is_first and is_last:
        return NO_COMMENTS
    blanks = () if is_first or is_last else tuple(filter(is_blank, gap.free))[:1]
    bare = gap.with_left_comments(NO_COMMENTS).with_right_comments(NO_COMMENTS)
    return bare._replace(free=blanks)


def _with_closers_comments_on_a_line(container: Container, gap: Gap) -> Gap:
    """A gap whose comments before the closer have a line of their own.

    As line comments, those before a closer would hide it.
    """
    free = (*gap.free, gap.margin + gap.before_member)
    margin = gap.margin if container.has_brackets else gap.margin.rstrip(" \t")
    return gap._replace(free=free, margin=margin, before_member="")


def to_line_comments(draft: Draft, member: Member) -> None:
    """Turn the block comments around a member into line comments, which it still owns."""
    marker = draft.dialect.line_marker
    if any(map(is_block, beside := member_comments.beside(draft, member))):
        member_comments.put_beside(draft, member, _as_line_comments(beside, marker))
    gap = gaps.read_tidy(draft, member.container, member.prev)
    if on_its_line := comments_in(draft.grammar, gap.before_member):
        with gaps.keeping_columns(draft, member):
            settle(draft, member.container, member.prev, gap._replace(before_member=""))
        member_comments.add_above(draft, member, _as_line_comments(on_its_line, marker))


def _as_line_comments(comments: list[str], marker: str) -> list[str]:
    found = []
    for comment in comments:
        if is_block(comment):
            found += [f"{marker} {line}".rstrip() for line in lines_of(comment)]
        else:
            found.append(comment)
    return found
