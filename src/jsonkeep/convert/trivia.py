"""Trivia from one dialect in another: comment markers, whitespace and separators."""

from __future__ import annotations

import re
from collections.abc import Callable

from jsonkeep.convert.losses import Losses, without_surrogates
from jsonkeep.dialects.base import Dialect, Unwritable
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.settle import settle, with_separator, without_separator
from jsonkeep.editing.operations import comments as member_comments
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.comment_text import line_marker, lines_of
from jsonkeep.editing.trivia.ownership import (
    NO_COMMENTS,
    Gap,
    comments_in,
    is_blank,
    is_block,
    pieces,
)
from jsonkeep.syntax.nodes import Container, Member, member_after


def _check_comment(target: Dialect, comment: str) -> None:
    """Raise `Unwritable` unless a dialect has this very comment."""
    if not target.line_marker:
        raise Unwritable("a comment")
    match = target.grammar.patterns.comment.match(comment)
    if match is None or match.end() < len(comment):
        raise Unwritable("a control character or line separator in a comment")
    if target.grammar.raw_bytes == "nowhere" and without_surrogates(comment) != comment:
        raise Unwritable("a comment that is not UTF-8")


class TriviaConverter:
    """Each method raises `Unwritable` for a comment that would be lost, unless lossy."""

    def __init__(self, source: Draft, losses: Losses) -> None:
        target = losses.target
        self._source, self._target, self._lossy = source, target, losses.allowed
        # A copy loses nothing by leaving comments behind: its original still has them.
        self._dropping = not target.line_marker and (losses.allowed or losses.path is not None)
        self._is_space: Callable[[str], object] = re.compile(f"[{target.grammar.space}]").match

    def comments(self, old: list[str]) -> list[str]:
        """Comments with the target's markers. A block may become several line comments."""
        target, new = self._target, []
        for comment in () if self._dropping else old:
            if not is_block(comment):
                marker = line_marker(comment)
                known = target.grammar.patterns.comment.match(marker)
                new.append(comment if known else target.line_marker + comment.removeprefix(marker))
            elif target.line_marker and not target.grammar.block_comment:
                new += _as_line_comments([comment], target.line_marker)
            else:
                new.append(comment)
        return [self._checked(comment) for comment in new]

    def _checked(self, comment: str) -> str:
        try:
            _check_comment(self._target, comment)
        except Unwritable:
            if not self._lossy:
                raise
            unsafe = (
                r"[\x00-\x08\v\f\x0e-\x1f\x7f]"
                if is_block(comment)
                else r"[\x00-\x08\n-\x1f\x7f\u2028\u2029]"
            )
            return re.sub(unsafe, " ", without_surrogates(comment))
        return comment

    def trivia(self, text: str, mark: str = "") -> str:
        """Trivia in which each comment stays one, with `mark` for any punctuation."""
        parts = []
        for kind, piece in pieces(self._source.grammar, text):
            if kind == "comment":
                piece = " ".join(self.comments([piece]))
            elif kind == "newline" and not self._target.grammar.patterns.newline.fullmatch(piece):
                piece = "\n"
            elif kind == "space" and piece.strip(" \t"):
                piece = "".join(c if c != "\r" and self._is_space(c) else " " for c in piece)
            parts.append(mark if kind == "mark" else piece)
        return "".join(parts)

    def gap(self, container: Container, left: Member | None, old: Gap) -> Gap:
        source, ours, theirs = self._source, self._source.grammar, self._target.grammar
        right = member_after(container, left)
        same = ours.separator == theirs.separator and container.owner is not None
        stand_in = theirs.member_break if container.is_object else theirs.element_break
        needed = left is not None and right is not None and not stand_in
        gap = old if same else without_separator(source, old)
        gap = with_separator(source, gap, needed or gap.separated)
        if left is not None and right is not None and not gap.broken and not gap.separated:
            optional = bool(re.match(stand_in, " ")) and not gap.trails
            gap = (
                gap._replace(lead=gap.lead or " ")
                if optional
                else with_separator(source, gap, True)
            )
            if old.trails:
                gap = gap._replace(pre=old.pre, post="")
        if self._dropping and comments_in(ours, gap.text):
            gap = _without_comments(gap, left is None, right is None)
        if right is None and gap.before and not theirs.block_comment:
            lead = gap.lead.rstrip(" \t") if not container.closer else gap.lead
            gap = gap._replace(free=(*gap.free, gap.lead + gap.before), lead=lead, before="")
        return gap._replace(
            pre=self.trivia(gap.pre),
            separator=theirs.separator * bool(gap.separator),
            post=self.trivia(gap.post),
            continued=self._lines(gap.continued),
            free=self._lines(gap.free),
            above=self._lines(gap.above),
            lead=self.trivia(gap.lead, theirs.separator),
            before=self.trivia(gap.before),
        )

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
        theirs = self._target.grammar
        mark = next(text for kind, text in pieces(self._source.grammar, old) if kind == "mark")
        plain = ":" + " " * old[-1].isspace()
        if comments_in(self._source.grammar, old):
            if not self.keeps_inner_comments():
                return self._target.colon
        elif mark not in theirs.colons or (
            theirs.colon_on_key_line and lines.has_break(old.partition(mark)[0])
        ):
            return plain if not lines.has_break(old) else self._target.colon
        return self.trivia(old, mark if mark in theirs.colons else ":")

    def keeps_inner_comments(self) -> bool:
        """Whether comments can stay between a key and its value."""
        return bool(self._target.grammar.block_comment)


def _without_comments(gap: Gap, first: bool, last: bool) -> Gap:
    if first and last:
        return NO_COMMENTS
    blanks = tuple(filter(is_blank, gap.free))[:1] if not first and not last else ()
    return gap.with_left(NO_COMMENTS).with_right(NO_COMMENTS)._replace(free=blanks)


def to_line_comments(draft: Draft, member: Member) -> None:
    """Turn the block comments around a member into line comments, which it still owns."""
    assert member.parent is not None

    marker = draft.dialect.line_marker
    if any(map(is_block, beside := member_comments.beside(draft, member))):
        member_comments.put_beside(draft, member, _as_line_comments(beside, marker))
    gap = gaps.read_tidy(draft, member.parent, member.prev)
    if before := comments_in(draft.grammar, gap.before):
        with gaps.keeping_columns(draft, member):
            settle(draft, member.parent, member.prev, gap._replace(before=""))
        member_comments.add_above(draft, member, _as_line_comments(before, marker))


def _as_line_comments(comments: list[str], marker: str) -> list[str]:
    lists = (
        [f"{marker} {t}".rstrip() for t in lines_of(c)] if is_block(c) else [c] for c in comments
    )
    return [comment for each in lists for comment in each]
