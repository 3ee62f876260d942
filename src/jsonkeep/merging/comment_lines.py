"""Merging the comments above members, and the free comments and blank lines between them."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate, groupby
from typing import NamedTuple

from jsonkeep.comparing.pairing import Body, Row, TriviaLine, wording_in, wording_of_lines
from jsonkeep.core import sequences
from jsonkeep.core.sequences import Pair
from jsonkeep.merging.by_lines import merge_lines, with_newline
from jsonkeep.merging.context import (
    OTHER,
    SIDES,
    Match,
    MergeContext,
    Place,
    Side,
    Versions,
    side_to_take,
)
from jsonkeep.merging.members import MatchedMembers, is_prose
from jsonkeep.merging.ordering import (
    Hunk,
    Item,
    hunks_of,
    interleave,
    is_blank_line,
    line_of,
    unmoved_positions,
    with_equal_neighbours,
    without_stray_blanks,
)
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia.lines import indent_of
from jsonkeep.trivia.ownership import surely_commented_out
from jsonkeep.trivia.reindenting import Shift

_LEAST_LIKENESS = 0.5  # the share of their words that a line and its rewriting have in common
_MOST_PAIRS_COMPARED = 10_000


class SidedLine(NamedTuple):
    """A line of the result, and the side that it comes from, whose indentation it still has."""

    line: TriviaLine
    side: Side


# One comment


def merged_comment(grammar: Grammar, texts: Versions[str]) -> str | None:
    """Merge a comment that both sides changed, line by line. Return None in a conflict.

    The result has the indentation of theirs.
    """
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
    context: MergeContext, versions: Versions[tuple[TriviaLine, ...]], place: Place
) -> list[SidedLine]:
    """Merge the comment lines above a member, and note a conflict if they do not merge."""
    grammar = context.ours.grammar
    wording = versions.map(wording_of_lines)
    side = side_to_take(
        wording, appearance=versions.map(lambda lines: [x.text.split() for x in lines])
    )
    if side is None:
        texts = versions.map(lambda lines: "".join(line.text for line in lines))
        if text := merged_comment(grammar, texts):
            return [SidedLine(TriviaLine(text, wording_in(grammar, text)), "theirs")]
        side = context.resolve("comment", place, wording)
    return [SidedLine(line, side) for line in versions.of(side)]


# The lines between members


def merged_sequence(
    context: MergeContext,
    matched: MatchedMembers,
    bodies: Versions[Body],
    place: Place,
    *,
    in_array: bool,
) -> tuple[list[Item], dict[Item, Side]]:
    """The merged container's members and free lines in order, and the side each line comes from."""
    read = partial(_items, context.ours.grammar, in_array=in_array)
    base = read(matched.base, bodies.base or Body(), "base")
    sides: dict[Side, list[Item]] = {}
    hunks: dict[Side, list[Hunk]] = {}
    for side in SIDES:
        matcher = _LineMatcher(base, read(matched.sides[side], bodies.of(side), side), side)
        sides[side] = matcher.items
        hunks[side] = [
            hunk._replace(arrivals=[i for i in hunk.arrivals if i not in matched.overruled[side]])
            for hunk in hunks_of(base, matcher.items, matcher.anchors)
        ]
    if in_array:
        _resolve_uncommented_elements(context, matched, base, place)
    chosen = _LineChooser(context, sides, place).choose(base)
    every_line = (item for items in (base, *sides.values()) for item in items if line_of(item))
    gone = matched.gone | {item for item in every_line if item not in chosen}
    return without_stray_blanks(interleave(base, hunks, gone), list(sides.values())), chosen


def _resolve_uncommented_elements(
    context: MergeContext, matched: MatchedMembers, base: list[Item], array: Place
) -> None:
    """Note a conflict for each commented-out element that one side restored and the other deleted.

    In an object a commented-out member is known by its key, and `members.py` sees to this.
    """
    grammar = context.ours.grammar
    lost = (line_of(item) for item in base if not item.ours and not item.theirs)
    deleted = {
        _words(line.wording)
        for line in lost
        if line and line.wording and any(surely_commented_out(grammar, line.text, in_array=True))
    }
    if not deleted:
        return

    def restored_text(row: Row) -> tuple[str, ...]:
        return _words(print_value(row.member) + " " + row.after.first_line)

    added = {side: [match for match in matched.sides[side] if not match.base] for side in SIDES}
    texts = {side: {restored_text(m.of(side)): m for m in added[side]} for side in SIDES}
    for side in SIDES:
        for text, match in texts[side].items():
            if (
                text in deleted
                and text not in texts[OTHER[side]]
                and match not in matched.in_conflict
            ):
                cause = f"{side} uncommented it and {OTHER[side]} removed it"
                members = match.map(lambda row: row.member)
                matched.in_conflict.add(match)
                if context.resolve("value", array.inside(match), members, cause) != side:
                    matched.gone.add(match)


def _items(
    grammar: Grammar, matches: list[Match], body: Body, version: str, *, in_array: bool
) -> list[Item]:
    """One version's members and free lines in order. The lines are not yet matched with others."""

    def items_of(lines: tuple[TriviaLine, ...]) -> list[Item]:
        joined = _with_blocks_joined(grammar, lines, in_array=in_array)
        return [Versions(**{version: line}) for line in joined]

    items: list[Item] = []
    for match, row in zip(matches, body.rows, strict=True):
        items += *items_of(row.free), match
    return items + items_of(body.last_lines)


def _with_blocks_joined(
    grammar: Grammar, lines: tuple[TriviaLine, ...], *, in_array: bool
) -> list[TriviaLine]:
    """The same lines, with those of each commented-out member joined into one item.

    The member then moves, goes or is uncommented whole, which conflicts with a change inside it.
    """
    joined = list(lines)
    if len(lines) > 1:
        text = "".join(line.text for line in lines)
        starts = [0, *accumulate(len(line.text) for line in lines)]
        for block in reversed(list(surely_commented_out(grammar, text, in_array=in_array))):
            own = slice(bisect_left(starts, block.start), bisect_left(starts, block.stop))
            joined[own] = [TriviaLine(text[block.start : block.stop], wording_of_lines(lines[own]))]
    return joined


class _LineMatcher:
    """Works out which of a side's free lines is which of the base's.

    `items` is the side's members and lines, with the base's item in place of each that was matched.
    `anchors` pairs the positions of the items that did not move.
    """

    def __init__(self, base: list[Item], items: list[Item], side: Side) -> None:
        self._base = base
        self._side = side
        self.items = items
        self.anchors = unmoved_positions(base, self.items)  # so far, the members
        self._pair_between_anchors(_pair_equal_with_words, blank=False)
        self._pair_moved()
        self._pair_between_anchors(sequences.common, blank=False)
        self._pair_between_anchors(_pair_reworded, blank=False)
        self._pair_between_anchors(sequences.common, blank=True)

    def _pair_between_anchors(
        self, pair: Callable[[list[str], list[str]], list[Pair]], *, blank: bool
    ) -> None:
        """Apply a pairing function to the unpaired lines between each two neighbouring anchors."""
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
        found = with_equal_neighbours(found, *self._all_unpaired())
        for old_at, new_at in found:
            self._record_pair(old_at, new_at)
        self.anchors = sorted(self.anchors + found)

    def _pair_moved(self) -> None:
        """Pair the remaining lines that have the same wording, wherever they now are."""
        old, new = self._all_unpaired()
        with_words = {at: wording for at, wording in new.items() if _words(wording)}
        moved = sequences.pair_equal(old, with_words)
        for old_at, new_at in with_equal_neighbours(moved, old, new):
            self._record_pair(old_at, new_at)

    def _all_unpaired(self) -> list[dict[int, str]]:
        """Two maps from position to wording, for the base's and the side's unpaired comments."""
        return [self._unpaired(items, range(len(items))) for items in (self._base, self.items)]

    def _unpaired(self, items: list[Item], among: range, *, blank: bool = False) -> dict[int, str]:
        """The wording of each unpaired comment line in a range, or with `blank` each blank line."""
        found = {}
        for at in among:
            old, new = items[at].base, items[at].get(self._side)
            line = old or new
            if type(line) is TriviaLine and not (old and new) and (line.wording is None) == blank:
                found[at] = line.wording or ""
        return found

    def _record_pair(self, old_at: int, new_at: int) -> None:
        self._base[old_at].put(self._side, self.items[new_at].of(self._side))
        self.items[new_at] = self._base[old_at]


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", text))


def _pair_equal_with_words(old: list[str], new: list[str]) -> list[Pair]:
    """Pairs of equal lines, in order. A line without words, such as `// ---`, is left unpaired."""
    return sequences.common([text if _words(text) else None for text in old], new)


def _pair_reworded(old: list[str], new: list[str]) -> list[Pair]:
    """Pair old lines with their reworded versions: by shared words, and the rest by position."""
    alike = sequences.increasing(list(_most_alike(old, new)))
    in_place = (
        pair
        for old_range, new_range in sequences.unpaired(alike, len(old), len(new))
        for pair in zip(old_range, new_range, strict=False)
    )
    return sorted([*alike, *in_place])


def _most_alike(old: list[str], new: list[str]) -> Iterator[Pair]:
    """Pair each old line with the new one that shares most of its words, if that is enough."""
    if len(old) * len(new) > _MOST_PAIRS_COMPARED:
        return
    new_words = [set(_words(text)) for text in new]
    for old_at, words in enumerate(set(_words(text)) for text in old):
        shares = [len(words & other) / (len(words | other) or 1) for other in new_words]
        if max(shares) >= _LEAST_LIKENESS:
            yield old_at, shares.index(max(shares))


class _LineChooser:
    """Decides which free lines the result has, and from which side each is taken."""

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

    def _choose_in_run(self, run: list[Versions[TriviaLine]], position: int) -> None:
        """Choose for consecutive lines of the base, which precede the member at this position."""
        sides = {item: self._side_of(item) for item in run}
        for side, items in groupby(run, sides.__getitem__):
            lines = list(items)
            side = side or self._resolve(lines, position)
            self._chosen.update((item, side) for item in lines if item.get(side))

    def _side_of(self, item: Versions[TriviaLine]) -> Side | None:
        """The side to take a line from, or None in a conflict.

        If both changed a comment of several lines and those merge, the result replaces theirs.
        """
        if self._context.is_for_layout and is_blank_line(item) and item.theirs and not item.ours:
            return "theirs"  # blank lines are all alike, so a removal would be made a second time
        wording = item.map(
            lambda line: (line.wording,)
        )  # in a tuple, so that blank differs from none
        if side := side_to_take(wording, appearance=item.map(lambda line: line.text.strip())):
            return side
        grammar = self._context.ours.grammar
        if text := merged_comment(grammar, item.map(lambda line: line.text)):
            item.theirs = TriviaLine(text, wording_in(grammar, text))
            return "theirs"
        return None

    def _resolve(self, lines: list[Versions[TriviaLine]], position: int) -> Side:
        """Note one conflict for these adjacent lines, and return the winning side.

        Comment lines that the losing side added next to them are dropped.
        """
        whole = {side: self._with_added_comments(lines, side) for side in SIDES}
        texts = Versions(wording_of_lines(item.base for item in lines if item.base))
        for side in SIDES:
            if wording := wording_of_lines(item.of(side) for item in whole[side]):
                texts.put(side, wording)
        our_text = whole["ours"][0].of("ours").text if whole["ours"] else ""
        winner = self._context.resolve("comment", self._place.between(position, our_text), texts)
        for item in filter(_is_new_line, whole[OTHER[winner]]):
            self._chosen.pop(item, None)
        return winner

    def _with_added_comments(self, lines: Sequence[Item], side: Side) -> list[Item]:
        """A side's versions of some lines, with the comment lines that it added next to them."""
        items, positions = self._sides[side], self._positions[side]
        found = {positions[item] for item in lines if item in positions}
        for start in list(found):
            for direction in (-1, 1):
                at = start + direction
                while 0 <= at < len(items) and self._is_added_comment(items[at]):
                    found.add(at)
                    at += direction
        return [items[at] for at in sorted(found)]

    def _is_added_comment(self, item: Item) -> bool:
        line = line_of(item)
        return line is not None and item.base is None and is_prose(self._context.ours, line)


def _is_new_line(item: Item) -> bool:
    return item.base is None and line_of(item) is not None
