"""Following free comments and blank lines from the base to each side, and merging them."""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from jsonkeep.diff import sequences
from jsonkeep.diff.sequences import Pair
from jsonkeep.editing.trivia.free_comments import is_free
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.merging.context import Context
from jsonkeep.merging.listing import Line, Listing, Row, wording_of_lines
from jsonkeep.merging.roster import Roster
from jsonkeep.merging.sides import OTHER, SIDES, Place, Side, Trio, side_to_take
from jsonkeep.merging.weaving import (
    Hunk,
    Item,
    hunks_of,
    is_blank_line,
    line_of,
    staying,
    stretches,
    weave,
    without_stray_blanks,
)

_LEAST_LIKENESS = 0.5  # the share of their words that a line and its rewriting have in common
_MOST_PAIRS_COMPARED = 10_000


class SidedLine(NamedTuple):
    """A line of the result, and the version that its indentation is that of."""

    line: Line
    side: Side


def merged_sequence(
    context: Context, roster: Roster, listings: Trio[Listing], place: Place
) -> list[Trio[Row] | SidedLine]:
    """A merged container's members and free lines, in order."""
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
    woven = without_stray_blanks(weave(base, hunks, gone), list(sides.values()))
    return [SidedLine(i.of(chosen[i]), chosen[i]) if i in chosen else i for i in woven]


def _items(trios: list[Trio[Row]], listing: Listing, item_of: Callable[[Line], Item]) -> list[Item]:
    items: list[Item] = []
    for trio, row in zip(trios, listing.rows, strict=True):
        items += map(item_of, row.free)
        items.append(trio)
    return items + [item_of(line) for line in listing.last_lines]


class _Follower:
    """Finds the base's lines in a side. `anchors` are the positions of the items that stay."""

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
        for old_range, new_range in stretches(self.anchors, (len(self._base), len(self.items))):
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
        waiting: dict[str, deque[int]] = defaultdict(deque)
        for old_at, said in self._unpaired(self._base, range(len(self._base))).items():
            waiting[said].append(old_at)
        for new_at, said in self._unpaired(self.items, range(len(self.items))).items():
            if _words(said) and waiting.get(said):
                self._join(waiting[said].popleft(), new_at)

    def _unpaired(self, items: list[Item], among: range, *, blank: bool = False) -> dict[int, str]:
        """What the comment lines say, or the blank ones, that only one of the two has so far."""
        found = {}
        for at in among:
            old, new = items[at].base, items[at].get(self._side)
            line = old or new
            if type(line) is Line and not (old and new) and (line.wording is None) == blank:
                found[at] = line.wording or ""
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
        for old_range, new_range in stretches(alike, (len(old), len(new)))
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
    """Chooses a side for each line that the result has."""

    def __init__(self, context: Context, sides: dict[Side, list[Item]], place: Place) -> None:
        self._context = context
        self._sides = sides
        self._place = place
        self._positions = {side: {i: at for at, i in enumerate(sides[side])} for side in SIDES}
        self._chosen = {item: side for side in SIDES for item in sides[side] if _is_new_line(item)}

    def choose(self, base: list[Item]) -> dict[Item, Side]:
        members_passed = 0
        for is_line, items in groupby(base, lambda item: line_of(item) is not None):
            if is_line:
                self._choose_in_run(list(items), self._place.inside(None, members_passed))
            else:
                members_passed += len(list(items))
        return self._chosen

    def _choose_in_run(self, run: list[Trio[Line]], place: Place) -> None:
        sides = {item: _side_of(item) for item in run}
        for side, items in groupby(run, sides.__getitem__):
            lines = list(items)
            side = side or self._settle(lines, place)
            self._chosen.update((item, side) for item in lines if item.get(side))

    def _settle(self, lines: list[Trio[Line]], place: Place) -> Side:
        """Neighbouring lines in conflict are one comment, with the new lines that lengthen it."""
        whole = {side: self._with_new_prose(lines, side) for side in SIDES}
        texts = Trio(wording_of_lines(item.base for item in lines if item.base))
        for side in SIDES:
            if said := wording_of_lines(item.of(side) for item in whole[side]):
                texts.put(side, said)
        winner = self._context.referee.settle_comment(place, texts)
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
        """A commented-out member or a banner is no part of the comment next to it."""
        line = line_of(item)
        if line is None or not _is_new_line(item) or is_blank_line(item):
            return False
        grammar = self._context.ours.grammar
        return not any(is_free(grammar, c, in_array=False) for c in comments_in(grammar, line.text))


def _is_new_line(item: Item) -> bool:
    return item.base is None and line_of(item) is not None


def _side_of(item: Trio[Line]) -> Side | None:
    # In a tuple, so that a blank line differs from none.
    said = item.map(lambda line: (line.wording,))
    return side_to_take(said, looks=item.map(lambda line: line.text.strip()))
