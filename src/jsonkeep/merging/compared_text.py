"""One of two compared documents: what its comments say, and on which lines things stand."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia.comment_text import text_of
from jsonkeep.editing.trivia.insides import comments_between_tokens
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.merging.listing import Listing, Row, wording_beside
from jsonkeep.syntax.nodes import Container, Member, lineage, text_before_value
from jsonkeep.syntax.positions import Positions


class Said(NamedTuple):
    """A comment, or a free line of comments."""

    wording: str
    line: int | None
    position: int  # of the row that it precedes or belongs to


class ComparedText:
    """It is measured only if something differs."""

    def __init__(self, draft: Draft, *, has_lines: bool = True) -> None:
        self.draft = draft
        self._has_lines = has_lines

    @cached_property
    def _positions(self) -> Positions:
        return Positions(self.draft.document)

    def _start(self, member: Member) -> int:
        """Measuring from the outside in keeps the stack flat, deep in a comparison as this is."""
        for holder in reversed(list(lineage(member))):
            start = self._positions.start(holder)
        return start

    def _end(self, member: Member) -> int:
        self._start(member)
        return self._positions.extent(member)[1]

    def _line_at(self, offset: int) -> int:
        return self._positions.lines.span(offset, offset).line

    def line_of(self, member: Member) -> int | None:
        return self._line_at(self._start(member)) if self._has_lines else None

    def _line_of_gap(self, container: Container, left: Member | None) -> int:
        if left is not None:
            return self._line_at(self._end(left))
        if not container.has_brackets:
            return 0  # reading the gap puts a line end before the text
        owner = container.holder
        return self._line_at(self._start(owner) + len(text_before_value(owner)))

    def above(self, row: Row) -> Said | None:
        texts = [*(line.text for line in row.above), row.before]
        said = text_of(comments_in(self.draft.grammar, *texts))
        if said is None:
            return None
        line = self._line_at(self._start(row.member)) - _line_ends("".join(texts))
        return Said(said, line, row.position)

    def beside(self, row: Row) -> Said | None:
        """With those between the member's tokens."""
        grammar = self.draft.grammar
        comments = comments_between_tokens(grammar, row.member)
        comments += comments_in(grammar, row.after.first_line, *row.after.continued)
        if (said := text_of(comments)) is None:
            return None
        return Said(said, self._line_of_gap(row.member.container, row.member), row.position)

    def free(self, container: Container, listing: Listing) -> Iterator[Said]:
        if (said := wording_beside(self.draft.grammar, listing.opening)) is not None:
            yield Said(said, self._line_of_gap(container, None), 0)
        lefts = [None, *listing.rows]
        runs = [*(row.free for row in listing.rows), listing.last_lines]
        for position, (left, run) in enumerate(zip(lefts, runs, strict=True)):
            if not run:
                continue
            gap = left.after if left else listing.opening
            number = self._line_of_gap(container, left.member if left else None)
            number += _line_ends(gap.first_line + "".join(gap.continued))
            for line in run:
                if line.wording is not None:
                    yield Said(line.wording, number + 1, position)
                number += _line_ends(line.text)


def _line_ends(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")
