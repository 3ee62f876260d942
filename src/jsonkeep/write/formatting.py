"""Laying a whole document out afresh, keeping its comments and spellings."""

from __future__ import annotations

from collections.abc import Iterator

from jsonkeep.dialects.base import Ending
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.reflow import comments_after_separator, shared_gap
from jsonkeep.editing.layout.settle import settle, with_separator, without_separator
from jsonkeep.editing.style import evidence
from jsonkeep.editing.style.local import NewStyle
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.insides import inner_gaps, own_trivia
from jsonkeep.editing.trivia.ownership import Gap, comments_in, is_blank, is_block, pieces
from jsonkeep.editing.trivia.reindenting import Shift
from jsonkeep.syntax.nodes import (
    Container,
    Member,
    Tag,
    chain,
    gap_after,
    member_after,
    text_after_value,
    text_before_value,
)
from jsonkeep.syntax.steps import tag_end


class Formatter:
    def __init__(self, draft: Draft, style: NewStyle) -> None:
        self._draft, self._style = draft, style
        document, root = draft.document, draft.root
        # Ownership depends on columns, so every gap is read before any is written.
        self._places = [(document, None), *inner_gaps(root), (document, root)]
        self._old = {place: gaps.read_tidy(draft, *place) for place in self._places}
        self._newline = next(self._line_ends(), "\n")
        self._indents: dict[Container, tuple[str, str]] = {document: ("", "")}
        self._opened: dict[Container, bool] = {}

    def _line_ends(self) -> Iterator[str]:
        """Those between tokens, and not those inside strings and comments, which stay."""
        grammar = self._draft.grammar
        for container, left in self._places:
            for trivia in (
                *(own_trivia(grammar, left) if left else ()),
                gap_after(container, left),
            ):
                found = pieces(grammar, trivia)
                yield from (text for kind, text in found if kind == "newline" and text.isascii())

    def run(self) -> None:
        draft = self._draft
        # A braceless root holds all of the text, so the document's own gaps are empty.
        braceless = isinstance(draft.root.value, Container) and not draft.root.value.closer
        for container, left in self._places[1:-1] if braceless else self._places:
            if left is None and container.owner is not None:
                self._plan(container, container.owner)
            gap = self._gap(container, left)
            if left is None and container.first is None and not container.closer:
                draft.set(container, "head", gap.text.lstrip("\r\n"))
            else:
                settle(draft, container, left, gap)
            if (right := member_after(container, left)) is not None:
                self._tidy_tokens(container, right)

    def _plan(self, container: Container, owner: Member) -> None:
        """Decide whether a container opens, and its indentation."""
        assert owner.parent is not None
        outer = self._indents[owner.parent][1]
        if lines.has_break(owner.colon):
            outer += self._style.unit()
        self._indents[container] = outer, outer + self._style.unit() * bool(container.closer)
        self._opened[container] = not self._style.compact and not self._fits(container, owner)

    def _fits(self, container: Container, owner: Member) -> bool:
        """Whether a container goes on one line."""
        style, members = self._style, list(chain(container))
        old = [self._old[container, left] for left in (None, *members)]
        spaced_out = any(gap.free for gap in old[1:-1])
        if not container.closer or spaced_out or any(g.broken and self._comments(g) for g in old):
            return False
        if not members:
            return True
        if container.is_object or not style.one_line("array of scalars"):
            return False
        texts = [lines.before_value(owner), container.opener]
        for left, gap in zip((None, *members), old, strict=True):
            if left is not None:
                if (
                    not isinstance(left.value, str)
                    or evidence.ending(self._draft, left) is Ending.LINE_END
                ):
                    return False
                self._tidy_tokens(container, left)
                texts += text_before_value(left), left.value, text_after_value(left)
            texts.append(self._shared(container, left, gap).text)
        after = bool(owner.next and style.line_separator().trailing)
        line = "".join(texts) + container.closer + text_after_value(owner)
        return lines.width(line) + after <= style.width and not lines.has_break(line)

    def _comments(self, gap: Gap) -> list[str]:
        return comments_in(self._draft.grammar, gap.text)

    def _gap(self, container: Container, left: Member | None) -> Gap:
        gap, compact = self._old[container, left], self._style.compact
        right = member_after(container, left)
        at_edge = not container.closer and (left is None or right is None)
        if at_edge or self._opened[container] or (compact and gap.broken and self._comments(gap)):
            return self._on_lines(container, left, gap)
        return self._shared(container, left, gap)

    def _shared(self, container: Container, left: Member | None, old: Gap) -> Gap:
        grammar, style = self._draft.grammar, self._style
        gap = shared_gap(style, container, left)
        owned = "".join(" " + c for c in comments_in(grammar, old.pre, old.post))
        before = "".join(c + " " for c in comments_in(grammar, old.before))
        right = member_after(container, left)
        if left is None and right is None:
            return Gap(post=owned, lead=" " * bool(owned))
        if right is None:
            return gap._replace(post=owned)
        if owned:
            gap = gap._replace(pre=owned, separator=grammar.separator)
        return gap._replace(before=before)

    def _on_lines(self, container: Container, left: Member | None, old: Gap) -> Gap:
        draft, style, newline = self._draft, self._style, self._newline
        right = member_after(container, left)
        outer, indent = ("", "") if style.compact else self._indents[container]
        between = left is not None and right is not None
        gap = without_separator(draft, comments_after_separator(old))
        free = (
            [*gap.free, gap.lead + gap.before] if right is None and gap.before else list(gap.free)
        )
        kept = _single_blanks(
            [self._line(line, indent) for line in free], left is None, right is None
        )
        shift = Shift(lines.indent_of(lines.last_line(old.lead)) if old.broken else indent, indent)
        trailing = comments_in(draft.grammar, gap.post)
        gap = Gap(
            post="".join(" " + _trimmed(comment) for comment in trailing),
            continued=tuple(self._line(line, indent) for line in gap.continued),
            free=kept,
            above=tuple(self._line(line, indent) for line in gap.above),
            before="".join(shift(c) + " " for c in comments_in(draft.grammar, gap.before) if right),
        ).on_line(newline + (indent if right else outer))
        if style.compact and right is None and not container.closer and not gap.continued:
            gap = gap._replace(lead="", broken=False)
        return with_separator(draft, gap, between and bool(style.line_separator().trailing))

    def _line(self, line: str, indent: str) -> str:
        """A line of comments at a new indentation, which the lines inside a block follow."""
        grammar = self._draft.grammar
        if is_blank(line):
            return self._newline
        shift = Shift(lines.indent_of(line.lstrip("\r\n\u2028\u2029")), indent)
        comments = (shift(c) if is_block(c) else _trimmed(c) for c in comments_in(grammar, line))
        return self._newline + indent + " ".join(comments)

    def _tidy_tokens(self, container: Container, member: Member) -> None:
        """Space a member's colon and tags afresh."""
        draft, style = self._draft, self._style
        indent = "" if style.compact else self._indents[container][1] + style.unit()
        if member.colon:
            comments = self._spaced(member.colon, indent)
            colon = style.colon(True)
            draft.set(member, "colon", colon.rstrip() + " " + comments if comments else colon)
        tags = []
        for tag in member.tags:
            end = tag_end(draft.grammar, tag.opening)
            brackets = draft.grammar.tag_brackets or (" ", "")
            opening = tag.opening[:end] + brackets[0] + self._spaced(tag.opening[end:], indent)
            closing = self._spaced(tag.closing, indent)
            tags.append(
                Tag(opening, " " * bool(closing and member.value != "") + closing + brackets[1])
            )
        draft.set(member, "tags", tuple(tags))

    def _spaced(self, trivia: str, indent: str) -> str:
        """Only the comments of some trivia, each with the space or line end that it needs."""
        return "".join(
            comment + " " if is_block(comment) else _trimmed(comment) + self._newline + indent
            for comment in comments_in(self._draft.grammar, trivia)
        )


def _trimmed(comment: str) -> str:
    return comment.rstrip(" \t\r")


def _single_blanks(free: list[str], at_start: bool, at_end: bool) -> tuple[str, ...]:
    """Lines with no two blank ones together, and none next to a bracket."""
    kept: list[str] = []
    for line in free:
        if not is_blank(line) or not (is_blank(kept[-1]) if kept else at_start):
            kept.append(line)
    return tuple(kept[:-1] if at_end and kept and is_blank(kept[-1]) else kept)
