"""Which element of an array is which in three versions. Data moves only along a sure pairing.

An array with a key pairs by that alone. One that holds only numbers, and has one length, pairs by
position. Any other pairs by the guess of `sync`, which is harmless while only one side touched an
element. Where both did, a doubt is a conflict.
"""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, NamedTuple

from jsonkeep.comparing.pairing import (
    Listing,
    Row,
    elements_of,
    pair_by_identity,
    pair_rows,
    record_of,
)
from jsonkeep.diff import sequences
from jsonkeep.merging.context import OTHER, SIDES, MergeContext, Place, Side, Trio
from jsonkeep.merging.members import Roster, roster_of
from jsonkeep.syntax.nodes import Key
from jsonkeep.update.record_keys import find_key
from jsonkeep.values import split_tags

_MOST_RIVALS = 64  # changed elements in a row, old and new, among which one can be sure


def array_roster(
    context: MergeContext, listings: Trio[Listing], arrays: Trio[list[Any]], place: Place
) -> tuple[Roster, Key | None]:
    """An array's roster, and its key if it has one."""
    base = (listings.base or Listing()).rows
    rows = {side: listings.of(side).rows for side in SIDES}
    key = find_key(arrays.present(), context.options.key)
    for listing, array in zip(listings.present(), arrays.present(), strict=True):
        for row in elements_of(listing.rows):
            assert isinstance(row.step, int)
            context.values.known[row.member] = array[row.step]
            if key is not None:
                row.record = record_of(array[row.step], key)
    pairings = {side: pair_by_identity(base, rows[side]) for side in SIDES}
    if key is not None or not base:
        return roster_of(listings, pairings), key
    if _are_numbers_of_one_length(arrays.present()):
        for side in SIDES:
            pairings[side].update(zip(elements_of(rows[side]), elements_of(base), strict=True))
        return roster_of(listings, pairings), None

    guesses = {side: _Guess(context, base, rows[side]) for side in SIDES}
    _unpair_shared_additions(guesses)
    _pair_possible_changes(guesses)
    roster = roster_of(listings, {side: guesses[side].old_of for side in SIDES})
    for side in SIDES:
        doubtful = guesses[side].moved_beside_new()
        roster.may_be_new.update(trio for trio in roster.sides[side] if trio.of(side) in doubtful)
    _resolve_doubts(context, roster, guesses, place)
    return roster, None


def is_number(value: Any) -> bool:
    return type(value) in (int, float, Decimal)


def _are_numbers_of_one_length(arrays: list[list[Any]]) -> bool:
    """Whether it is a size, a colour or a matrix row, in which a number's place is its meaning."""
    values = (split_tags(element)[1] for array in arrays for element in array)
    return len(set(map(len, arrays))) == 1 and all(map(is_number, values))


class _Guess:
    """One side's elements paired with the base's, as `sync` would, and what of that is sure."""

    def __init__(self, context: MergeContext, base: list[Row], side: list[Row]) -> None:
        self._values = context.values
        self._leaves = cache(lambda row: _leaves_of(context.values.data(row.member)))
        self.old_of = pair_rows(context.values, base, side)
        self.old, self.new = elements_of(base), elements_of(side)
        self._places = {row: at for rows in (self.old, self.new) for at, row in enumerate(rows)}
        self.unchanged = {
            row
            for row in self.new
            if row in self.old_of and self._values.are_equal(self.old_of[row].member, row.member)
        }
        self._equal_pairs = {self._pair_of(row) for row in self.unchanged}

    def _pair_of(self, row: Row) -> sequences.Pair:
        return self._places[self.old_of[row]], self._places[row]

    def new_values(self) -> dict[Row, int]:
        """The values of the elements that the side added or changed."""
        return {row: self._values.of(row.member) for row in self.new if row not in self.unchanged}

    @cached_property
    def replacements(self) -> list[tuple[list[Row], list[Row]]]:
        """The old and the new elements between each two that are unchanged and in order."""
        anchors = sequences.increasing(sorted(self._equal_pairs))
        found = sequences.unpaired(anchors, len(self.old), len(self.new))
        return [(self.old[i.start : i.stop], self.new[j.start : j.stop]) for i, j in found]

    @cached_property
    def _replacement_of(self) -> dict[Row, tuple[list[Row], list[Row]]]:
        return {row: each for each in self.replacements for row in each[1]}

    def is_sure(self, row: Row) -> bool:
        """Whether a changed element is surely the old one that it is paired with.

        It stands between the same unchanged elements, and there, it alone kept much of that one.
        """
        old, new = self._replacement_of[row]
        was = self.old_of[row]
        if was not in old or len(old) + len(new) > _MOST_RIVALS or self._lost_its_name(was, row):
            return False
        pairs = {(was, each) for each in new} | {(each, row) for each in old}
        return [pair for pair in pairs if self.kept_much(*pair)] == [(was, row)]

    def kept_much(self, old: Row | None, new: Row) -> bool:
        """Whether a container has over half of the scalars that an old one of its kind had."""
        if old is None or _brackets_of(old) is None or _brackets_of(old) != _brackets_of(new):
            return False
        was = self._leaves(old)
        return not was or 2 * (was & self._leaves(new)).total() > was.total()

    def _lost_its_name(self, old: Row, new: Row) -> bool:
        """Whether it lost half of the strings that set it apart from like containers.

        Records can share most of their scalars, so that a replacement seems to keep much.
        """
        holders = self._holders_of_leaves
        own = [leaf for leaf in self._leaves(old) if leaf.is_string and holders[leaf] == 1]
        has_fellows = sum(_brackets_of(row) == _brackets_of(old) for row in self.old) > 1
        lost = [leaf for leaf in own if leaf not in self._leaves(new)]
        return has_fellows and bool(lost) and 2 * len(lost) >= len(own)

    @cached_property
    def _holders_of_leaves(self) -> Counter[_Leaf]:
        return Counter(leaf for row in self.old for leaf in self._leaves(row))

    def moved(self) -> set[Row]:
        """The unchanged elements that may have moved. Of two that swapped places, both may have."""
        pairs = sorted(self._equal_pairs)
        mirrored = sequences.increasing([(-i, -j) for i, j in reversed(pairs)])
        staying = set(sequences.increasing(pairs)) & {(-i, -j) for i, j in mirrored}
        return {
            row
            for row in self.unchanged
            if (pair := self._pair_of(row)) not in staying
            or (pair[0] != pair[1] and not self._kept_a_neighbour(*pair))
        }

    def moved_beside_new(self) -> set[Row]:
        """The scalars that moved to a place with new elements, and so may be new with them.

        -e A -v B    -v N -e A    this `-v` need not be the one that went with `B`
        """
        mixed = (new for _, new in self.replacements if not self.unchanged.issuperset(new))
        return {
            row for new in mixed for row in new if row in self.unchanged and not _brackets_of(row)
        }

    def _kept_a_neighbour(self, i: int, j: int) -> bool:
        """Whether what precedes an element is as it was, or what follows. An end counts too."""
        ends = (-1, -1), (len(self.old), len(self.new))
        beside = (i - 1, j - 1), (i + 1, j + 1)
        return any(pair in ends or pair in self._equal_pairs for pair in beside)


class _Leaf(NamedTuple):
    """A scalar inside an element, with the keys that lead to it."""

    keys: tuple[Key, ...]
    text: str
    is_string: bool


def _leaves_of(element: Any) -> Counter[_Leaf]:
    leaves: Counter[_Leaf] = Counter()
    pending: list[tuple[tuple[Key, ...], Any]] = [((), element)]
    while pending:
        keys, tagged = pending.pop()
        value = split_tags(tagged)[1]
        if type(value) is dict:
            pending += (((*keys, key), item) for key, item in value.items())
        elif type(value) is list:
            pending += ((keys, item) for item in value)
        else:
            leaves[_Leaf(keys, repr(value), type(value) is str)] += 1
    return leaves


def _brackets_of(row: Row) -> str | None:
    """An element's opener, or None for a scalar."""
    value = row.member.value
    return None if isinstance(value, str) else value.opener


def _unpair_shared_additions(guesses: dict[Side, _Guess]) -> None:
    """Call a value that both sides brought an addition, so that it is not there twice.

    ["a", "b"]    ["a", "n"]    ["a", "b", "n"]    ours removed "b", and did not change it
    """
    ours, theirs = (guesses[side] for side in SIDES)
    our_values, their_values = ours.new_values(), theirs.new_values()
    our_changes, their_changes = (
        {(guess.old_of[row], value) for row, value in values.items() if row in guess.old_of}
        for guess, values in ((ours, our_values), (theirs, their_values))
    )
    made_alike = our_changes & their_changes
    shared = set(our_values.values()) & set(their_values.values())
    for guess, values in (ours, our_values), (theirs, their_values):
        for row, value in values.items():
            if value in shared and (guess.old_of.get(row), value) not in made_alike:
                guess.old_of.pop(row, None)


def _pair_possible_changes(guesses: dict[Side, _Guess]) -> None:
    """Assume the worst of an element that both sides lack: that one of them only changed it.

    ["a", "b"]    ["B"]    ["a"]    ours may have changed the "b" that theirs removed
    """
    kept = {old for guess in guesses.values() for old in guess.old_of.values()}
    brought = {side: set(guesses[side].new_values().values()) for side in SIDES}
    for side, guess in guesses.items():
        own = {
            row for row, value in guess.new_values().items() if value not in brought[OTHER[side]]
        }
        for old, new in guess.replacements:
            lost = [row for row in old if row not in kept]
            if not lost:
                continue
            unexplained = [
                row for row in new if row in own and not guess.kept_much(guess.old_of.get(row), row)
            ]
            suspects = [row for row in unexplained if row not in guess.old_of] or unexplained
            guess.old_of.update(zip(suspects, lost, strict=False))


def _resolve_doubts(
    context: MergeContext, roster: Roster, guesses: dict[Side, _Guess], place: Place
) -> None:
    """Call it a conflict where both sides changed or moved what may not be one element."""
    moved = {side: guesses[side].moved() for side in SIDES}
    for trio in roster.base:
        if trio.ours is None or trio.theirs is None or trio.ours.identity is not None:
            continue
        changers = [side for side in SIDES if trio.of(side) not in guesses[side].unchanged]
        movers = [side for side in SIDES if trio.of(side) in moved[side]]
        is_touched_by_both = changers and len(changers + movers) == len(SIDES)
        if not is_touched_by_both or context.values.are_equal(trio.ours.member, trio.theirs.member):
            continue
        if all(guesses[side].is_sure(trio.of(side)) for side in changers):
            continue
        cause = f"{movers[0]} moved it and {changers[0]} changed it" if movers else ""
        members = trio.map(lambda row: row.member)
        roster.won_by[trio] = context.resolve("value", place.inside(trio), members, cause)
        roster.contested.add(trio)
        if movers and movers[0] != context.winner:
            roster.loses_its_moves = movers[0]
