"""Matching an array's elements across three versions, with a conflict where that is unsure.

If the records have an id key, they are paired by it, unless the key was inferred and a side seems
to have changed ids. An array of numbers with one length in all versions is paired by position. Any
other is paired by the guess of `sync`. A wrong guess is harmless if only one side touched the
element. If both did, an unsure guess is a conflict.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, NamedTuple

from attrs import evolve

from jsonkeep.comparing.pairing import (
    Body,
    Row,
    elements_of,
    own_comments,
    pair_by_identity,
    pair_rows,
    record_of,
)
from jsonkeep.core import sequences
from jsonkeep.merging.context import OTHER, SIDES, MergeContext, Place, Side, Versions
from jsonkeep.merging.members import MatchedMembers, match_members
from jsonkeep.syncing.record_keys import changed_ids, find_key, record_id
from jsonkeep.syntax.nodes import Key
from jsonkeep.values import split_tags

_MOST_CANDIDATES = 64  # among more changed elements in a row, old and new, no pairing is sure


def match_elements(
    context: MergeContext, bodies: Versions[Body], arrays: Versions[list[Any]], place: Place
) -> MatchedMembers:
    """An array's elements, each matched across the three versions."""
    base = (bodies.base or Body()).rows
    rows = {side: bodies.of(side).rows for side in SIDES}
    key = find_key(arrays.present(), context.options.key)
    doubted_key = None
    if key is not None and key not in context.options.key and _is_doubtful(key, arrays):
        key, doubted_key = None, key
    for body, array in zip(bodies.present(), arrays.present(), strict=True):
        for row in elements_of(body.rows):
            assert isinstance(row.step, int)
            context.values.known[row.member] = array[row.step]
            if key is not None:
                row.record = record_of(array[row.step], key)
    pairings = {side: pair_by_identity(base, rows[side]) for side in SIDES}
    if key is not None or not base:
        return evolve(match_members(bodies, pairings), key=key)
    if _are_numbers_of_one_length(arrays.present()):
        old = elements_of(base)
        new = {side: elements_of(rows[side]) for side in SIDES}
        for side in SIDES:
            pairings[side].update(zip(new[side], old, strict=True))
            pairings[side].update(_moved_numbers(context, old, new[side], new[OTHER[side]]))
        return match_members(bodies, pairings)
    return _match_by_guess(context, bodies, doubted_key, place)


def _match_by_guess(
    context: MergeContext, bodies: Versions[Body], doubted_key: Key | None, place: Place
) -> MatchedMembers:
    """Match the elements of an array that has no trusted key, and note each doubt as a conflict."""
    assert bodies.base is not None
    base = bodies.base.rows
    guesses = {side: _Guess(context, base, bodies.of(side).rows, doubted_key) for side in SIDES}
    _unpair_shared_additions(guesses)
    if doubted_key is not None:
        _pair_kept_ids(guesses, doubted_key)
    _pair_possible_changes(guesses)
    matched = match_members(bodies, {side: guesses[side].old_of for side in SIDES})
    for side in SIDES:
        doubtful = guesses[side].moved_beside_new()
        matched.may_be_new.update(
            match for match in matched.sides[side] if match.of(side) in doubtful
        )
    _resolve_doubts(context, matched, guesses, place)
    return evolve(matched, doubted_key=doubted_key)


def _is_doubtful(key: Key, arrays: Versions[list[Any]]) -> bool:
    """Whether a side changed a record's id in a way that would mislead a merge by this key.

    If one of the two ids is also another record's, as when steps are renumbered, the other side's
    edits would reach the wrong record. If not, the record looks like a removal and an addition.
    That misleads only if the other side removed it, since it would come back.
    """
    if not arrays.base:
        return False
    ids = arrays.map(lambda array: {record_id(element, key) for element in array})
    assert ids.base is not None
    for side in SIDES:
        others = ids.of(OTHER[side])
        for old_id, new_id in changed_ids(key, arrays.base, arrays.of(side)):
            is_reused = new_id in ids.base or (old_id in ids.of(side) and old_id in others)
            is_removed = old_id not in others and new_id not in others
            if is_reused or is_removed:
                return True
    return False


def is_number(value: Any) -> bool:
    return type(value) in (int, float, Decimal)


def _are_numbers_of_one_length(arrays: list[list[Any]]) -> bool:
    """Whether all versions hold only numbers, and equally many, as a size or a colour does."""
    values = (split_tags(element)[1] for array in arrays for element in array)
    return len(set(map(len, arrays))) == 1 and all(map(is_number, values))


def _moved_numbers(
    context: MergeContext, base: list[Row], side: list[Row], other: list[Row]
) -> dict[Row, Row]:
    """Pair by value the numbers that a side moved, if the other side commented on one of them.

    [80, 443]    [443, 80]    [80, 443 /* TLS */]    the comment goes to the front with 443

    Only the places that this side alone changed are paired anew, so the data merge as by position.
    If the side left a comment of the base at such a place, the comments are about the places.
    """
    was, now, others = ([context.values.of(r.member) for r in rows] for rows in (base, side, other))
    places = [at for at in range(len(base)) if now[at] != was[at] == others[at]]
    if any(own_comments(base[at]) == own_comments(side[at]) != () for at in places):
        return {}
    in_base, in_side = Counter(was), Counter(now)
    unique = {at: was[at] for at in places if in_base[was[at]] == in_side[was[at]] == 1}
    new_place = dict(sequences.pair_equal(unique, {at: now[at] for at in places}))
    if all(own_comments(base[at]) == own_comments(other[at]) for at in new_place):
        return {}
    filled = set(new_place.values())
    vacant = [at for at in places if at not in filled]
    new_place.update(zip([at for at in places if at not in new_place], vacant, strict=True))
    return {side[new_at]: base[old_at] for old_at, new_at in new_place.items()}


class _Guess:
    """A guess at how one side's elements correspond to the base's, in an array with no key.

    `old_of` maps each of the side's rows to its row in the base. New rows are not in it.
    """

    def __init__(
        self, context: MergeContext, base: list[Row], side: list[Row], doubted_key: Key | None
    ) -> None:
        self._values = context.values
        self._leaves = cache(lambda row: _leaves_of(context.values.data(row.member)))
        self.old_of = pair_rows(context.values, base, side)
        self.old, self.new = elements_of(base), elements_of(side)
        if doubted_key is not None:
            self._follow_changed_ids(doubted_key)
        self._places = {row: at for rows in (self.old, self.new) for at, row in enumerate(rows)}
        self.unchanged = {
            row
            for row in self.new
            if row in self.old_of and self._values.are_equal(self.old_of[row].member, row.member)
        }
        self._equal_pairs = {self._positions_of(row) for row in self.unchanged}

    def by_id(self, rows: list[Row], key: Key) -> dict[Hashable, Row]:
        return {record_id(self._values.data(row.member), key): row for row in rows}

    def _follow_changed_ids(self, key: Key) -> None:
        """Pair each record whose id changed with its base version, unless it has a better pair.

        The guess of `sync` trusts the key, and so would pair them by their ids.
        """
        old, new = self.by_id(self.old, key), self.by_id(self.new, key)
        records = ([self._values.data(r.member) for r in rows] for rows in (self.old, self.new))
        candidates = [(old[old_id], new[new_id]) for old_id, new_id in changed_ids(key, *records)]

        def likeness(was: Row | None, now: Row) -> int:
            return (self._leaves(was) & self._leaves(now)).total() if was else 0

        candidates.sort(key=lambda pair: (-likeness(*pair), pair[0].position, pair[1].position))
        followed: dict[Row, Row] = {}
        taken: set[Row] = set()
        for was, now in candidates:
            is_free = now not in followed and was not in taken
            if is_free and likeness(was, now) >= likeness(self.old_of.get(now), now):
                followed[now] = was
                taken.add(was)
        self.old_of = {now: was for now, was in self.old_of.items() if was not in taken} | followed

    def _positions_of(self, row: Row) -> sequences.Pair:
        """An element's index in the base, and in the side."""
        return self._places[self.old_of[row]], self._places[row]

    def new_values(self) -> dict[Row, int]:
        """The values of the elements that the side added or changed."""
        return {row: self._values.of(row.member) for row in self.new if row not in self.unchanged}

    @cached_property
    def replacements(self) -> list[tuple[list[Row], list[Row]]]:
        """Each stretch between unchanged elements, as the base's rows and the side's rows there."""
        anchors = sequences.increasing(sorted(self._equal_pairs))
        found = sequences.unpaired(anchors, len(self.old), len(self.new))
        return [(self.old[i.start : i.stop], self.new[j.start : j.stop]) for i, j in found]

    @cached_property
    def _replacement_by_new_row(self) -> dict[Row, tuple[list[Row], list[Row]]]:
        return {row: each for each in self.replacements for row in each[1]}

    def is_sure(self, row: Row) -> bool:
        """Whether a changed element is surely the old one that it is paired with.

        Both must lie between the same unchanged elements, and be the only pair there in which the
        new element kept most of the old one.
        """
        old, new = self._replacement_by_new_row[row]
        was = self.old_of[row]
        if (
            was not in old
            or len(old) + len(new) > _MOST_CANDIDATES
            or self._lost_distinctive_strings(was, row)
        ):
            return False
        pairs = {(was, each) for each in new} | {(each, row) for each in old}
        return [pair for pair in pairs if self.kept_most(*pair)] == [(was, row)]

    def kept_most(self, old: Row | None, new: Row) -> bool:
        """Whether `new` is the same kind of container as `old`, and has over half its scalars."""
        if old is None or _opener_of(old) is None or _opener_of(old) != _opener_of(new):
            return False
        was = self._leaves(old)
        return not was or 2 * (was & self._leaves(new)).total() > was.total()

    def _lost_distinctive_strings(self, old: Row, new: Row) -> bool:
        """Whether an element lost at least half of the strings that no other element had.

        Records can share most of their scalars, so a different record can seem to be an edit.
        """
        holders = self._leaf_counts
        own = [leaf for leaf in self._leaves(old) if leaf.is_string and holders[leaf] == 1]
        has_like_siblings = sum(_opener_of(row) == _opener_of(old) for row in self.old) > 1
        lost = [leaf for leaf in own if leaf not in self._leaves(new)]
        return has_like_siblings and bool(lost) and 2 * len(lost) >= len(own)

    @cached_property
    def _leaf_counts(self) -> Counter[_Leaf]:
        """How many times each scalar occurs in the base's elements."""
        return Counter(leaf for row in self.old for leaf in self._leaves(row))

    def moved(self) -> set[Row]:
        """The unchanged elements that may have moved. Of two that swapped places, both may have."""
        pairs = sorted(self._equal_pairs)
        mirrored = sequences.increasing([(-i, -j) for i, j in reversed(pairs)])
        unmoved_positions = set(sequences.increasing(pairs)) & {(-i, -j) for i, j in mirrored}
        return {
            row
            for row in self.unchanged
            if (pair := self._positions_of(row)) not in unmoved_positions
            or (pair[0] != pair[1] and not self._kept_a_neighbour(*pair))
        }

    def moved_beside_new(self) -> set[Row]:
        """The scalars that seem to have moved next to new elements, and so may be new themselves.

        -e A -v B    -v N -e A    this `-v` need not be the one that went with `B`
        """
        mixed = (new for _, new in self.replacements if not self.unchanged.issuperset(new))
        return {
            row for new in mixed for row in new if row in self.unchanged and not _opener_of(row)
        }

    def _kept_a_neighbour(self, i: int, j: int) -> bool:
        """Whether an element still has the same neighbour, or the array's end, on either side."""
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


def _opener_of(row: Row) -> str | None:
    """An element's opener, or None for a scalar."""
    value = row.member.value
    return None if isinstance(value, str) else value.opener


def _unpair_shared_additions(guesses: dict[Side, _Guess]) -> None:
    """Treat a new value that both sides have as an addition, so that it is not written twice.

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


def _pair_kept_ids(guesses: dict[Side, _Guess], key: Key) -> None:
    """Pair by id a base record that neither guess paired, if just one side still has that id.

    The key may be right after all. In that case, one side changed what the other removed.
    """
    kept = {old for guess in guesses.values() for old in guess.old_of.values()}
    new = {side: guess.by_id(guess.new, key) for side, guess in guesses.items()}
    for each_id, old in guesses["ours"].by_id(guesses["ours"].old, key).items():
        holders = [side for side in SIDES if each_id in new[side]]
        if old not in kept and len(holders) == 1:
            guesses[holders[0]].old_of[new[holders[0]][each_id]] = old


def _pair_possible_changes(guesses: dict[Side, _Guess]) -> None:
    """Pair a base element that neither side kept with a new one in its place, to force a conflict.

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
                row for row in new if row in own and not guess.kept_most(guess.old_of.get(row), row)
            ]
            suspects = [row for row in unexplained if row not in guess.old_of] or unexplained
            guess.old_of.update(zip(suspects, lost, strict=False))


def _resolve_doubts(
    context: MergeContext, matched: MatchedMembers, guesses: dict[Side, _Guess], place: Place
) -> None:
    """Note a conflict for each element that both sides touched, unless its pairing is sure."""
    moved = {side: guesses[side].moved() for side in SIDES}
    for match in matched.base:
        if match.ours is None or match.theirs is None or match.ours.identity is not None:
            continue
        changers = [side for side in SIDES if match.of(side) not in guesses[side].unchanged]
        movers = [side for side in SIDES if match.of(side) in moved[side]]
        is_touched_by_both = changers and len(changers + movers) == len(SIDES)
        if not is_touched_by_both or context.values.are_equal(
            match.ours.member, match.theirs.member
        ):
            continue
        if all(guesses[side].is_sure(match.of(side)) for side in changers):
            continue
        cause = f"{movers[0]} moved it and {changers[0]} changed it" if movers else ""
        members = match.map(lambda row: row.member)
        matched.won_by[match] = context.resolve("value", place.inside(match), members, cause)
        matched.in_conflict.add(match)
        if movers and movers[0] != context.winner:
            matched.loses_its_moves = movers[0]
