"""Merging the comments above members, and the free comments and blank lines between them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from jsonkeep.comparing.pairing import Listing, Row, TriviaLine, said_in, said_on
from jsonkeep.diff import sequences
from jsonkeep.diff.sequences import Pair
from jsonkeep.editing.trivia.lines import indent_of
from jsonkeep.editing.trivia.reindenting import Shift
from jsonkeep.merging.by_lines import merge_lines, with_newline
from jsonkeep.merging.context import (
    OTHER,
    SIDES,
    MergeContext,
    Place,
    Side,
    Trio,
    side_to_take,
)
from jsonkeep.merging.members import Roster, is_prose
from jsonkeep.merging.ordering import (
    Hunk,
    Item,
    hunks_of,
    is_blank_line,
    line_of,
    staying,
    weave,
    without_stray_blanks,
)
from jsonkeep.syntax.grammar import Grammar

_LEAST_LIKENESS = 0.5  # the share of their words that a line and its rewriting have in common
_MOST_PAIRS_COMPARED = 10_000


class SidedLine(NamedTuple):
    """A line of the result, and the side whose indentation it has."""

    line: TriviaLine
    side: Side


# One comment


def merged_comment(grammar: Grammar, texts: Trio[str]) -> str | None:
    """A comment that both sides changed, merged by lines and indented as theirs; or None."""
    if not (texts.base and texts.ours and texts.theirs):
        return None

    def indent(text: str) -> str:
        return indent_of(text.lstrip("\r\n")) if text.startswith(("\r", "\n")) else ""

    wanted = indent(texts.theirs)
    versions = (
        Shift(indent(text), wanted)(with_newline(text, "\n")).split("\n")
        for text in (texts.base, texts.ours, texts.theirs)
    )
    our_way, their_way = merge_lines(*versions)
    text = "\n".join(our_way)
    # One side may have ended a block above the lines that the other put into it.
    return text if our_way == their_way and grammar.patterns.trivia.fullmatch(text) else None


def merged_lines(
    context: MergeContext, versions: Trio[tuple[TriviaLine, ...]], place: Place
) -> list[SidedLine]:
    """The lines of a comment that stands above a member in the result."""
    grammar = context.ours.grammar
    said = versions.map(said_on)
    side = side_to_take(said, looks=versions.map(lambda lines: [x.text.split() for x in lines]))
    if side is None:
        texts = versions.map(lambda lines: "".join(line.text for line in lines))
        if text := merged_comment(grammar, texts):
            return [SidedLine(TriviaLine(text, said_in(grammar, text)), "theirs")]
        side = context.resolve("comment", place, said)
    return [SidedLine(line, side) for line in versions.of(side)]


# The lines between members


def merged_sequence(
    context: MergeContext, roster: Roster, listings: Trio[Listing], place: Place
) -> tuple[list[Item], dict[Item, Side]]:
    """A merged container's members and free lines in order, and the side that each line is from."""
    base = _items(roster.base, listings.base or Listing(), lambda line: Trio(base=line))
    sides: dict[Side, list[Item]] = {}
    hunks: dict[Side, list[Hunk]] = {}
    for side in SIDES:
        follower = _Follower(base, roster, listings.of(side), side)
        sides[side] = follower.items
        hunks[side] = [
            hunk._replace(arrivals=[i for i in hunk.arrivals if i not in roster.overruled[side]])
            for hunk in hunks_of(base, follower.items, follower.anchors)
        ]
    chosen = _Chooser(context, sides, place).choose(base)
    every_line = (item for items in (base, *sides.values()) for item in items if line_of(item))
    gone = roster.gone | {item for item in every_line if item not in chosen}
    return without_stray_blanks(weave(base, hunks, gone), list(sides.values())), chosen


def _items(
    trios: list[Trio[Row]], listing: Listing, item_of: Callable[[TriviaLine], Item]
) -> list[Item]:
    items: list[Item] = []
    for trio, row in zip(trios, listing.rows, strict=True):
        items += map(item_of, row.free)
        items.append(trio)
    return items + [item_of(line) for line in listing.last_lines]


class _Follower:
    """A side's items, with the base's lines found among them. `anchors` are those that stay."""

    def __init__(self, base: list[Item], roster: Roster, listing: Listing, side: Side) -> None:
        self._base = base
        self._side = side
        self.items = _items(roster.sides[side], listing, lambda line: Trio(**{side: line}))
        self.anchors = staying(base, self.items)  # so far, the members
        self._anchor(sequences.common, blank=False)
        self._follow_moved()
        self._anchor(_rewritten, blank=False)
        self._anchor(sequences.common, blank=True)

    def _anchor(self, pair: Callable[[list[str], list[str]], list[Pair]], *, blank: bool) -> None:
        """Pair more lines, each with one between the same two anchors."""
        found = []
        for old_range, new_range in sequences.unpaired(
            self.anchors, len(self._base), len(self.items)
        ):
            old = self._unpaired(self._base, old_range, blank=blank)
            new = self._unpaired(self.items, new_range, blank=blank)
            if old and new:
                old_places, new_places = list(old), list(new)
                pairs = pair(list(old.values()), list(new.values()))
                found += [(old_places[i], new_places[j]) for i, j in pairs]
        for old_at, new_at in found:
            self._join(old_at, new_at)
        self.anchors = sorted(self.anchors + found)

    def _follow_moved(self) -> None:
        old, new = (self._unpaired(items, range(len(items))) for items in (self._base, self.items))
        with_words = {at: said for at, said in new.items() if _words(said)}
        for old_at, new_at in sequences.pair_equal(old, with_words):
            self._join(old_at, new_at)

    def _unpaired(self, items: list[Item], among: range, *, blank: bool = False) -> dict[int, str]:
        """What the comment lines say, or the blank ones, that only one of the two has so far."""
        found = {}
        for at in among:
            old, new = items[at].base, items[at].get(self._side)
            line = old or new
            if type(line) is TriviaLine and not (old and new) and (line.said is None) == blank:
                found[at] = line.said or ""
        return found

    def _join(self, old_at: int, new_at: int) -> None:
        self._base[old_at].put(self._side, self.items[new_at].of(self._side))
        self.items[new_at] = self._base[old_at]


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text))


def _rewritten(old: list[str], new: list[str]) -> list[Pair]:
    """Which new line is which old one, changed: by their words, and then by their places."""
    alike = sequences.increasing(list(_most_alike(old, new)))
    in_place = (
        pair
        for old_range, new_range in sequences.unpaired(alike, len(old), len(new))
        for pair in zip(old_range, new_range, strict=False)
    )
    return sorted([*alike, *in_place])


def _most_alike(old: list[str], new: list[str]) -> Iterator[Pair]:
    if len(old) * len(new) > _MOST_PAIRS_COMPARED:
        return
    new_words = [_words(text) for text in new]
    for old_at, words in enumerate(map(_words, old)):
        shares = [len(words & other) / (len(words | other) or 1) for other in new_words]
        if max(shares) >= _LEAST_LIKENESS:
            yield old_at, shares.index(max(shares))


class _Chooser:
    """The choice of a side for each free line that the result has."""

    def __init__(self, context: MergeContext, sides: dict[Side, list[Item]], place: Place) -> None:
        self._context = context
        self._sides = sides
        self._place = place
        self._positions = {side: {i: at for at, i in enumerate(sides[side])} for side in SIDES}
        self._chosen = {item: side for side in SIDES for item in sides[side] if _is_new_line(item)}

    def choose(self, base: list[Item]) -> dict[Item, Side]:
        position = 0
        for is_line, group in groupby(base, lambda item: line_of(item) is not None):
            items = list(group)
            if is_line:
                self._choose_in_run(items, position)
            else:
                position = items[-1].present()[0].position + 1
        return self._chosen

    def _choose_in_run(self, run: list[Trio[TriviaLine]], position: int) -> None:
        sides = {item: self._side_of(item) for item in run}
        for side, items in groupby(run, sides.__getitem__):
            lines = list(items)
            side = side or self._resolve(lines, position)
            self._chosen.update((item, side) for item in lines if item.get(side))

    def _side_of(self, item: Trio[TriviaLine]) -> Side | None:
        """The side to take a line from. A block that merges by lines becomes theirs."""
        if self._context.is_for_layout and is_blank_line(item) and item.theirs and not item.ours:
            return "theirs"  # blank lines are all alike, so a removal would be made a second time
        said = item.map(lambda line: (line.said,))  # in a tuple, so that blank differs from none
        if side := side_to_take(said, looks=item.map(lambda line: line.text.strip())):
            return side
        grammar = self._context.ours.grammar
        if text := merged_comment(grammar, item.map(lambda line: line.text)):
            item.theirs = TriviaLine(text, said_in(grammar, text))
            return "theirs"
        return None

    def _resolve(self, lines: list[Trio[TriviaLine]], position: int) -> Side:
        """Note neighbouring lines in conflict as one comment, with new lines that lengthen it."""
        whole = {side: self._with_new_prose(lines, side) for side in SIDES}
        texts = Trio(said_on(item.base for item in lines if item.base))
        for side in SIDES:
            if said := said_on(item.of(side) for item in whole[side]):
                texts.put(side, said)
        our_text = whole["ours"][0].of("ours").text if whole["ours"] else ""
        winner = self._context.resolve("comment", self._place.between(position, our_text), texts)
        for item in filter(_is_new_line, whole[OTHER[winner]]):
            self._chosen.pop(item, None)
        return winner

    def _with_new_prose(self, lines: Sequence[Item], side: Side) -> list[Item]:
        items, positions = self._sides[side], self._positions[side]
        found = {positions[item] for item in lines if item in positions}
        for start in list(found):
            for direction in (-1, 1):
                at = start + direction
                while 0 <= at < len(items) and self._is_new_prose(items[at]):
                    found.add(at)
                    at += direction
        return [items[at] for at in sorted(found)]

    def _is_new_prose(self, item: Item) -> bool:
        line = line_of(item)
        return line is not None and item.base is None and is_prose(self._context.ours, line)


def _is_new_line(item: Item) -> bool:
    return item.base is None and line_of(item) is not None
