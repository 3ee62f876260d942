"""Finding twins: an object's commented-out members with some key, or an array's with some value."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Hashable, Iterator
from itertools import accumulate
from typing import Any, NamedTuple

from attrs import Factory, define

from jsonkeep.model.draft import Draft, GapIndex
from jsonkeep.model.equality import json_hash
from jsonkeep.syntax import data
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Key, Member, chain, gap_after
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.steps import Fault
from jsonkeep.trivia import gaps
from jsonkeep.trivia.commented_out import CommentedOut, CommentLine, commented_out_in
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import joined, lines_in, may_hold_comment

_is_plain_name = re.compile(r"[-.@ A-Za-z0-9_]*").fullmatch  # which has no short escape
_READ_AFRESH = 1000  # characters: a shorter text is quicker to read again than to look up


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
        """Whether a new member can go on the line below the twin.

        It cannot if the twin looks like an ordinary comment, which the member would then own, or
        if the twin is the unfinished last line of the text.
        """
        gap = gap_after(self.container, self.left)
        ends_unfinished = not self.below and gap.endswith(self.comment_lines[-1].comment)
        return self.member.is_sure and not ends_unfinished


def twins_of(draft: Draft, container: Container, name: Hashable) -> list[Twin]:
    """A container's commented-out members with this name, in order.

    The name of an object's member is its key. That of an array's is the `json_hash` of its value.
    """
    if not draft.grammar.line_comment:
        return []
    places = _up_to_date_index(draft, build(container), name).places_of(name)
    lefts = list(places)
    if len(lefts) > 1:
        lefts = [left for left in (None, *chain(container)) if left in places]
    twins = []
    in_array = not container.is_object
    for left in lefts:
        text = _whole_lines(draft, container, left)
        for place in places[left]:
            own_lines = text[place.start : place.stop]
            member = next(commented_out_in(draft.grammar, own_lines, in_array=in_array))
            twins.append(Twin(container, left, text[: place.start], member, text[place.stop :]))
    return twins


def values_in(grammar: Grammar, comment: CommentedOut, *, in_array: bool) -> list[Any]:
    """The values of the members that a comment holds. There are none if it does not parse."""
    try:
        root = parse(grammar, comment.as_container(grammar, in_array=in_array)).first
    except Fault:
        return []
    assert root is not None
    members = data.unwrap(grammar, root, tags=True)
    return list(members if in_array else members.values())


class TwinLines(NamedTuple):
    """A commented-out member of an object, with the number of lines above it in its gap."""

    name: Key
    lines_above: int
    comment_lines: list[CommentLine]
    is_member: bool  # False if its key is followed by something that is not a value


def twins_after(draft: Draft, container: Container, left: Member | None) -> Iterator[TwinLines]:
    """The twins in the gap after a member, or for None, after the opener."""
    text = _whole_lines(draft, container, left)
    starts = [0, *accumulate(len(joined(line)) for line in lines_in(draft.grammar, text)[1:])]
    for each in commented_out_in(draft.grammar, text, in_array=False):
        if each.name is not None:
            lines_above = bisect_left(starts, each.start)
            yield TwinLines(each.name, lines_above, each.comment_lines, each.is_one_member)


def _whole_lines(draft: Draft, container: Container, left: Member | None) -> str:
    """The comment lines of the gap after a member, or nothing if that member was removed."""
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


# An index of a container's twins, so that a search reads only the gaps that have changed


def _up_to_date_index(draft: Draft, container: Container, name: Hashable) -> _TwinIndex:
    """A container's index of twins, brought up to date for a search for this name.

    Reading every gap of a very wide object is slow. If the name does not occur in the source text,
    a twin can only be in a gap that has changed since, so only those gaps are read.
    """
    index = draft.twin_indexes.get(container)
    has_unnoted_changes = index is None and container.dirty
    if not isinstance(index, _TwinIndex):
        index = _TwinIndex(draft.grammar, in_array=not container.is_object)
        draft.twin_indexes[container] = index
    if not index.is_complete and (has_unnoted_changes or _source_may_hold_twin(container, name)):
        index.unread.update((None, *chain(container)))
        index.is_complete = True
    index.replace({left: _whole_lines(draft, container, left) for left in index.unread})
    index.unread.clear()
    return index


def _source_may_hold_twin(container: Container, name: Hashable) -> bool:
    source = container.source

    def holds(text: str) -> bool:
        return source.text.find(text, container.start, container.end) >= 0

    if not any(map(holds, ("//", "/*", "#"))):
        return False
    if not container.is_object or source.grammar.part:
        return True
    if not isinstance(name, str) or not _is_plain_name(name):
        return True
    return any(map(holds, (name, "\\u00", "\\x")))


@define(eq=False)
class _Passage:
    """The comment lines of a gap as they were when read, with the twins found in them.

    Uncommenting a member in the middle splits these lines between two gaps. Each gap then refers
    to its part of the passage. Reading both parts again each time would take quadratic time.
    """

    text: str
    twins: dict[Hashable, list[range]]
    inner_lines: set[int]  # where the second and later lines of each twin start
    parts: dict[Member | None, range] = Factory(dict)  # by each gap's left member

    def find(self, text: str) -> range | None:
        """Where these lines lie in the passage, or None if they do not, or split a twin."""
        start = self.text.find(text[:_READ_AFRESH])  # a search for all of a long text is slow
        if start < 0 or not self.text.startswith(text, start):
            return None
        end = start + len(text)
        ends_a_line = end == len(self.text) or self.text.startswith(("\r", "\n"), end)
        if not ends_a_line or not self.inner_lines.isdisjoint((start, end)):
            return None
        return range(start, end)


def _read_passage(grammar: Grammar, text: str, *, in_array: bool) -> _Passage:
    passage = _Passage(text, twins={}, inner_lines=set())
    for each in commented_out_in(grammar, text, in_array=in_array):
        for name in _names_in(grammar, each, in_array=in_array):
            passage.twins.setdefault(name, []).append(range(each.start, each.end))
        sizes = (line.size for line in each.comment_lines[:-1])
        passage.inner_lines.update(each.start + size for size in accumulate(sizes))
    return passage


def _names_in(grammar: Grammar, comment: CommentedOut, *, in_array: bool) -> set[Hashable]:
    if in_array:
        return set(map(json_hash, values_in(grammar, comment, in_array=True)))
    return set() if comment.name is None else {comment.name}


class _TwinIndex(GapIndex):
    """One container's passages, by the names of their twins and by their gaps."""

    def __init__(self, grammar: Grammar, *, in_array: bool) -> None:
        super().__init__()
        self.is_complete = False  # the gaps that have not changed were read too
        self._grammar = grammar
        self._in_array = in_array
        self._by_key: dict[Hashable, set[_Passage]] = {}
        self._by_gap: dict[Member | None, _Passage] = {}

    def replace(self, texts: dict[Member | None, str]) -> None:
        """Update the index with the present comment lines of these gaps."""
        former = {self._by_gap[left] for left in texts if left in self._by_gap}
        for left in texts:
            if left in self._by_gap:
                del self._by_gap.pop(left).parts[left]
        longest = max(former, key=lambda passage: len(passage.text), default=None)
        for left, text in texts.items():
            if text:
                self._add(left, text, longest)
        for passage in former:
            if not passage.parts:
                for name in passage.twins:
                    self._by_key[name].discard(passage)

    def _add(self, left: Member | None, text: str, former: _Passage | None) -> None:
        part = former.find(text) if former and len(text) > _READ_AFRESH else None
        if former and part:
            passage = former
        else:
            passage = _read_passage(self._grammar, text, in_array=self._in_array)
            part = range(len(text))
            for name in passage.twins:
                self._by_key.setdefault(name, set()).add(passage)
        passage.parts[left] = part
        self._by_gap[left] = passage

    def places_of(self, name: Hashable) -> dict[Member | None, list[range]]:
        """The gaps that hold twins of a name, and where those lie in each one's whole lines."""
        places: dict[Member | None, list[range]] = {}
        for passage in self._by_key.get(name, ()):
            for twin in passage.twins[name]:
                for left, part in passage.parts.items():
                    if twin.start in part:
                        place = range(twin.start - part.start, twin.stop - part.start)
                        places.setdefault(left, []).append(place)
        return places
