"""Finding a key's twins: an object's commented-out members with that key."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.commented_out import CommentedOut, CommentLine, commented_out_in
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.editing.trivia.pieces import joined, lines_in, may_hold_comment
from jsonkeep.editing.twin_index import Passage, TwinIndex
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Key, Member, chain, gap_after

_is_plain_name = re.compile(r"[-.@ A-Za-z0-9_]*").fullmatch  # which has no short escape


class Twin(NamedTuple):
    """A commented-out member, and its place among the whole lines of a gap."""

    container: Container
    left: Member | None  # of that gap
    above: str  # the lines above it
    member: CommentedOut
    below: str

    @property
    def comment_lines(self) -> list[CommentLine]:
        return self.member.comment_lines

    @property
    def lines_above(self) -> int:
        return len(lines_in(self.container.source.grammar, self.above)[1:])

    @property
    def has_room_below(self) -> bool:
        """Whether a member may go on the next line. It would own a twin that passes for prose."""
        gap = gap_after(self.container, self.left)
        ends_unfinished = not self.below and gap.endswith(self.comment_lines[-1].comment)
        return self.member.is_sure and not ends_unfinished


def twins_of(draft: Draft, container: Container, name: Key) -> list[Twin]:
    """An object's commented-out members with this key, in order."""
    if not draft.grammar.line_comment:
        return []
    places = _up_to_date_index(draft, build(container), name).places_of(name)
    lefts = list(places)
    if len(lefts) > 1:
        lefts = [left for left in (None, *chain(container)) if left in places]
    twins = []
    for left in lefts:
        text = _whole_lines(draft, container, left)
        for place in places[left]:
            own_lines = text[place.start : place.stop]
            member = next(commented_out_in(draft.grammar, own_lines, in_array=False))
            twins.append(Twin(container, left, text[: place.start], member, text[place.stop :]))
    return twins


class TwinLines(NamedTuple):
    """A twin of any key, by its place among a gap's whole lines."""

    name: Key
    lines_above: int
    comment_lines: list[CommentLine]
    is_member: bool  # and not only a key, followed by something that is no value


def twins_after(draft: Draft, container: Container, left: Member | None) -> Iterator[TwinLines]:
    """The twins in the gap after a member, or for None, after the opener."""
    text = _whole_lines(draft, container, left)
    starts = [0, *accumulate(len(joined(line)) for line in lines_in(draft.grammar, text)[1:])]
    for each in commented_out_in(draft.grammar, text, in_array=False):
        if each.name is not None:
            lines_above = bisect_left(starts, each.start)
            yield TwinLines(each.name, lines_above, each.comment_lines, each.is_one_member)


def _up_to_date_index(draft: Draft, container: Container, name: Key) -> TwinIndex:
    """An object's index, once it has read every gap that may hold a twin of this key.

    Walking a very wide object builds all of it. So while its source text shows that it had no such
    twin, only the gaps that have changed since are read.
    """
    is_new = container not in draft.twin_indexes
    index = draft.twin_indexes.setdefault(container, TwinIndex())
    has_unnoted_changes = is_new and container.dirty
    if not index.is_complete and (has_unnoted_changes or _source_may_hold_twin(container, name)):
        index.unread.update((None, *chain(container)))
        index.is_complete = True
    texts = {left: _whole_lines(draft, container, left) for left in index.unread}
    index.replace(texts, partial(_read_passage, draft.grammar))
    index.unread.clear()
    return index


def _source_may_hold_twin(container: Container, name: Key) -> bool:
    source = container.source

    def holds(text: str) -> bool:
        return source.text.find(text, container.start, container.end) >= 0

    if not any(map(holds, ("//", "/*", "#"))):
        return False
    if not isinstance(name, str) or not _is_plain_name(name) or source.grammar.part:
        return True
    return any(map(holds, (name, "\\u00", "\\x")))


def _whole_lines(draft: Draft, container: Container, left: Member | None) -> str:
    """The lines of a gap in which a twin may lie. A member that has been removed has none."""
    if left is not None and left.parent is not container:
        return ""
    if not may_hold_comment(gap_after(container, left)):
        return ""
    gap = gaps.read_tidy(draft, container, left, whole=False)
    text = "".join((*gap.free, *gap.above))
    return text + gap.margin + gap.before_member if ends_the_text(container, left, gap) else text


def ends_the_text(container: Container, left: Member | None, gap: Gap) -> bool:
    """Whether a gap's last line is a comment that ends the text, with no line end after it."""
    is_last = left is container.last and not container.has_brackets
    return is_last and gap.breaks_line and bool(gap.before_member)


def _read_passage(grammar: Grammar, text: str) -> Passage:
    passage = Passage(text, twins={}, inner_lines=set())
    for each in commented_out_in(grammar, text, in_array=False):
        if each.name is not None:
            passage.twins.setdefault(each.name, []).append(range(each.start, each.end))
        sizes = (line.size for line in each.comment_lines[:-1])
        passage.inner_lines.update(each.start + size for size in accumulate(sizes))
    return passage
