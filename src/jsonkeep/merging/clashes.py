"""The clashes between the sides' moves, insertions and removals, and the order of the result.

In an array order is data, so a clash is a conflict. In an object it never is.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from itertools import count, pairwise
from typing import Any, NamedTuple, TypeVar

from jsonkeep.comparing.pairing import Body, Record, Row, data_of, own_comments, record_of
from jsonkeep.core import sequences
from jsonkeep.merging.context import (
    OTHER,
    SIDES,
    Match,
    MergeContext,
    Place,
    Side,
    Versions,
    sides_to_take,
)
from jsonkeep.merging.elements import is_number
from jsonkeep.merging.members import MatchedMembers, live_rows
from jsonkeep.merging.ordering import Hunk, Item, hunks_of, interleave, line_of, unmoved_positions
from jsonkeep.style import key_order
from jsonkeep.syncing.record_keys import has_id, record_id, usual_names_in
from jsonkeep.syntax.printer import print_value
from jsonkeep.values import split_tags

Ranking = Callable[[Any], Any]  # of a key, a string or a number
SortKey = Callable[[Match], Any]
Competing = dict[Side, list[Match]]
Stretch = TypeVar("Stretch", Hunk, "_Splice")

_MOST_PAIRS_CHECKED = 10**6  # beyond so many, two different new orders are taken to clash
_FEWEST_SORTED = 5  # members, since fewer may be in order by chance
_LONGEST_NAMED = 60  # characters of an element in a message


def resolve_key_order(
    matched: MatchedMembers, bodies: Versions[Body], winner: Side
) -> SortKey | None:
    """Decide the order of an object's keys. Return a sort key if they are to stay sorted.

    The order of keys is not data, so it is never a conflict. If no order has the moves of both
    sides, theirs are dropped.
    """
    moved = {side: _moved(matched, side) for side in SIDES}
    if _orders_clash(matched, moved):
        matched.overruled["theirs"].update(moved["theirs"])
    if not all(_hunks(matched, side) for side in SIDES):
        return None
    names = bodies.map(lambda body: [row.member.name for row in body.rows if row.is_live])
    ranking = _common_sort_order(names.present())
    return None if ranking is None else partial(_rank, matched, ranking, winner)


class ArrayOrder:
    """Finds and resolves the conflicts between the sides' moves and insertions in one array."""

    def __init__(
        self, context: MergeContext, matched: MatchedMembers, arrays: Versions[list[Any]]
    ) -> None:
        self._context = context
        self._matched = matched
        self._arrays = arrays
        self._key = matched.key

    def resolve(self, place: Place) -> SortKey | None:
        """Note each conflict and undo the losing side's part. Return a sort key, or None."""
        matched = self._matched
        takes_union = self._context.options.arrays == "union"
        added_apart = []
        if takes_union:
            self._combine_additions_for_union()
        else:
            added_apart = self._combine_shared_additions()
        moved = {side: _moved(matched, side) for side in SIDES}
        if _orders_clash(matched, moved) or _is_moved_to_two_places(matched, moved):
            self._resolve_clash(place, moved, "the sides moved elements differently")
        touching = [] if takes_union else list(_touching_hunks(matched))
        for competing in added_apart:
            self._resolve_clash(place, competing, "the sides added one element at different places")
        shares_a_place = not set(moved["ours"]).isdisjoint(moved["theirs"])
        for hunks in touching:
            competing = _competing_elements(hunks)
            if competing["ours"] == competing["theirs"] or _only_touch(hunks):
                continue
            if _one_insertion_contains_the_other(competing):
                shares_a_place = True
                continue
            if any(hunk.start != hunk.end for hunk in hunks.values()) or self._ranking is None:
                self._resolve_clash(
                    place, competing, "the sides put different elements at one place"
                )
        if self._key is None:
            self._resolve_overlaps_among_repeats(place)
        if self._key is None and (matched.doubted_key is not None or not takes_union):
            self._resolve_repeated_ids(place)
        if matched.loses_its_moves:
            matched.overruled[matched.loses_its_moves].update(matched.base)
        return self._sort_key(shares_a_place=shares_a_place)

    def _sort_key(self, *, shares_a_place: bool) -> SortKey | None:
        """A key to sort the merged elements by, or None if they need no sorting."""
        matched = self._matched
        hunks = {side: _hunks(matched, side) for side in SIDES}
        # Without a key, an element that changes in place may pass one that arrives beside it.
        may_be_unsorted = any(hunks.values()) if self._key is None else all(hunks.values())
        if may_be_unsorted and self._ranking is not None:
            return partial(_rank, matched, self._ranking, self._context.winner)
        # Both sides may have put an element at one place, and yet on either side of a comment.
        if shares_a_place and not matched.in_conflict:
            return dict(zip(interleave(matched.base, hunks, matched.gone), count())).__getitem__
        return None

    @cached_property
    def _ranking(self) -> Ranking | None:
        """A sort key under which every version of the array is already sorted, or None."""

        def sorted_by(element: Any) -> Any:
            return split_tags(element)[1] if self._key is None else record_id(element, self._key)

        return _common_sort_order([list(map(sorted_by, each)) for each in self._arrays.present()])

    def _resolve_clash(self, array: Place, competing: Competing, cause: str) -> None:
        """Note a conflict between elements that compete, and decide it for the winning side."""
        matched = self._matched
        ours, theirs = (_describe_elements(competing, side) for side in SIDES)
        self._note_conflict(
            array, competing["ours"][0], f"{cause}: ours {ours}, and theirs {theirs}"
        )
        matched.in_conflict.update(*competing.values())
        self._undo_losing_moves(competing[OTHER[self._context.winner]])

    def _note_conflict(self, array: Place, element: Match, cause: str) -> None:
        """Note a conflict that has the array's path, and an element's line."""
        place = array.inside(element)._replace(path=array.path, records=array.records)
        self._context.resolve("elements", place, self._arrays, cause)

    def _undo_losing_moves(self, matches: list[Match]) -> None:
        """Undo the losing side's moves of these elements, and drop those that only it added."""
        winner = self._context.winner
        self._matched.overruled[OTHER[winner]].update(matches)
        self._matched.gone.update(
            match for match in matches if not match.base and not match.get(winner)
        )

    def _resolve_overlaps_among_repeats(self, place: Place) -> None:
        """Note a conflict where the result depends on which of several equal elements a side meant.

        -e A -e B    -e B    -e A    ours removed `-e A`, or else `A -e`, which would leave `-e`
        """
        matched, winner = self._matched, self._context.winner
        reported = set(matched.in_conflict)
        ours, theirs = (list(_splices(self._context, matched, side)) for side in SIDES)
        for pair in _touching(ours, theirs):
            if not _may_overlap_after_sliding(pair["ours"], pair["theirs"]):
                continue
            touched = [match for splice in pair.values() for match in splice.old + splice.new]
            if reported.isdisjoint(touched):
                first = matched.base[max(splice.start for splice in pair.values())]
                self._note_conflict(
                    place, first, "the sides' changes overlap among repeated elements"
                )
            matched.in_conflict.update(touched)
            lost = pair[OTHER[winner]]
            self._undo_losing_moves(lost.old + lost.new)
            restored = [match for match in lost.old if match.get(winner)]
            matched.gone.difference_update(restored)
            matched.won_by.update(dict.fromkeys(restored, winner))

    # What both sides added

    def _combine_shared_additions(self) -> list[Competing]:
        """Treat equal elements that both sides added as one element.

        Return the runs in which the sides added such an element at different places.
        """
        for hunks in list(_touching_hunks(self._matched)):
            self._combine_equal(
                *self._cut_to_shared_part(hunks["ours"].arrivals, hunks["theirs"].arrivals)
            )
        runs = {side: self._added_runs(side) for side in SIDES}
        ours, theirs = ({m: at for at, run in enumerate(runs[side]) for m in run} for side in SIDES)
        combined = self._combine_equal(list(ours), list(theirs))
        places = dict.fromkeys((ours[mine], theirs[yours]) for yours, mine in combined.items())
        return [
            {"ours": runs["ours"][i], "theirs": [combined.get(m, m) for m in runs["theirs"][j]]}
            for i, j in places
        ]

    def _cut_to_shared_part(self, ours: list[Match], theirs: list[Match]) -> list[list[Match]]:
        """Return both insertions. If one contains the other, it is trimmed to the shared part.

        -e B    -e A -e B    it is the second `-e` that both sides added
        """
        runs = [self._value_numbers(ours, "ours"), self._value_numbers(theirs, "theirs")]
        short, long = sorted(runs, key=len)
        start = _start_of(list(short.values()), list(long.values()))
        if start is None:
            return [ours, theirs]
        return [list(run)[start : start + len(short)] if run is long else list(run) for run in runs]

    def _combine_additions_for_union(self) -> None:
        """Treat equal elements that both sides added as one element, at our place.

        A run is shared whole or not at all if a version repeats one of its values, such as `-e`.
        """
        runs = {side: self._added_runs(side) for side in SIDES}
        if not all(runs.values()):
            return
        values = (
            {
                at: tuple(self._value_numbers(run, side).values())
                for at, run in enumerate(runs[side])
            }
            for side in SIDES
        )
        combined: dict[Match, Match] = {}
        for i, j in sequences.pair_equal(*values):
            combined |= self._combine_equal(runs["ours"][i], runs["theirs"][j])
        combined |= self._combine_equal(
            *(self._in_runs_without_repeats(runs[side], side) for side in SIDES)
        )
        self._matched.overruled["theirs"].update(combined.values())

    def _resolve_repeated_ids(self, place: Place) -> None:
        """Note a conflict wherever the sides gave one new id to different records.

        An array that merges without a key may still have ids, and must not get one twice.
        """
        matched, winner = self._matched, self._context.winner
        ours, theirs = (self._elements_by_id(side) for side in SIDES)
        shared = [record for record in ours if theirs.get(record) not in (None, ours[record])]
        known = set(map(self._id_of, self._arrays.base or [])) if shared else set()
        for record in shared:
            competing: Competing = {"ours": [ours[record]], "theirs": [theirs[record]]}
            if record in known or {ours[record], theirs[record]} <= matched.in_conflict:
                continue
            self._resolve_clash(
                place, competing, f"the sides added different records with {record.label}"
            )
            [loser] = competing[OTHER[winner]]
            if loser.ours and loser.theirs:  # an old record, which keeps the winner's id for it
                matched.won_by[loser] = winner

    def _elements_by_id(self, side: Side) -> dict[Record, Match]:
        """A side's elements that have an id, by that id."""
        data = self._context.values.data
        matches = self._matched.sides[side]
        ids = ((self._id_of(data(match.of(side).member)), match) for match in matches)
        return {record: match for record, match in ids if record}

    def _id_of(self, element: Any) -> Record | None:
        """An element's id, from the first likely key that it has; or None."""
        members = split_tags(element)[1]
        if type(members) is not dict:
            return None
        usual = usual_names_in(members)
        for name in (*self._context.options.key, self._matched.doubted_key, *usual):
            if name is not None and has_id(element, name):
                return record_of(element, name)
        return None

    def _added_runs(self, side: Side) -> list[list[Match]]:
        """The elements that a side added, grouped by the place where it added them."""
        hunks = _hunks(self._matched, side)
        return [run for hunk in hunks if (run := [m for m in hunk.arrivals if m.base is None])]

    def _in_runs_without_repeats(self, runs: list[list[Match]], side: Side) -> list[Match]:
        """The elements of those runs whose values each occur only once in the side's array."""
        prints = self._context.values.prints
        counts = Counter(prints.of(element).tagged for element in self._arrays.of(side))
        plain = (
            r for r in runs if all(counts[v] == 1 for v in self._value_numbers(r, side).values())
        )
        return [match for run in plain for match in run]

    def _value_numbers(self, matches: list[Match], side: Side) -> dict[Match, int]:
        """A number for each element's value, such that equal values get equal numbers.

        Only elements that this side alone has, and that have no id, are included.
        """
        rows = ((match, match.get(side)) for match in matches if len(match.present()) == 1)
        values = self._context.values
        return {match: values.of(row.member) for match, row in rows if row and row.identity is None}

    def _combine_equal(self, ours: list[Match], theirs: list[Match]) -> dict[Match, Match]:
        """Merge each match of theirs into an equal one of ours. Return a map of theirs to ours."""
        pairs = sequences.pair_equal(
            self._value_numbers(ours, "ours"), self._value_numbers(theirs, "theirs")
        )
        combined = {yours: mine for mine, yours in pairs}
        for yours, mine in combined.items():
            mine.theirs = yours.theirs
            yours.theirs = None
        if combined:
            sides = self._matched.sides
            sides["theirs"] = [combined.get(match, match) for match in sides["theirs"]]
        return combined


def _describe_elements(competing: Competing, side: Side) -> str:
    """Name a side's competing elements in a message, as in `"b" with 2 more`."""
    others = competing[OTHER[side]]
    own = [match for match in competing[side] if match not in others] or competing[side]
    row = own[0].of(side)
    name = row.record.label if row.record else " ".join(print_value(row.member).split())
    if len(name) > _LONGEST_NAMED:
        name = name[:_LONGEST_NAMED] + "..."
    return name if len(own) == 1 else f"{name} with {len(own) - 1} more"


# Sorted containers


def _common_sort_order(versions: list[list[Any]]) -> Ranking | None:
    """A sort key under which every version of a list is already sorted, or None."""
    if min(map(len, versions)) < _FEWEST_SORTED:
        return None
    values = [value for version in versions for value in version]
    rankings: list[Ranking] = []
    if all(type(value) is str for value in values):
        rankings = [cache(order) for order in key_order.ORDERS.values()]
    elif all(is_number(value) and value == value for value in values):
        rankings = [lambda number: number]
    for ranking in rankings:
        if all(a <= b for version in versions for a, b in pairwise(map(ranking, version))):
            return ranking
    return None


def sorted_members(items: list[Item], matched: MatchedMembers, key: SortKey) -> list[Item]:
    """The same items with the members sorted. Comments and blank lines keep their places."""
    members = dict.fromkeys(
        item
        for item in items
        if not line_of(item) and item not in matched.commented_out
        if all(row.counts for row in item.present())
    )
    dealt = iter(sorted(members, key=key))
    return [next(dealt) if item in members else item for item in items]


def _rank(matched: MatchedMembers, ranking: Ranking, winner: Side, match: Match) -> Any:
    """A member's place in a sort order, judged by the key or value that the result will have."""
    values = live_rows(match).map(_sorted_by)
    sides = [matched.won_by[match]] if match in matched.won_by else sides_to_take(values)
    wanted = (values.get(side) for side in (*sides, winner, OTHER[winner]))
    return ranking(next(value for value in wanted if value is not None))


def _sorted_by(row: Row) -> Any:
    """What a member is sorted by: its record's id, its key, or else its value."""
    if row.record:
        return row.record.id
    return split_tags(data_of(row.member))[1] if row.member.name is None else row.member.name


# Splices that can slide


class _Splice(NamedTuple):
    """One change to an array: some neighbouring elements of the base, and a side's replacements.

    Among repeated values, a removal or an insertion can slide along and give the same array. It
    lies somewhere between the base's positions `start` and `end`.
    """

    old: list[Match]
    new: list[Match]
    new_values: list[int]
    start: int
    end: int

    @property
    def slides(self) -> bool:
        return self.end - self.start > len(self.old)


def _splices(context: MergeContext, matched: MatchedMembers, side: Side) -> Iterator[_Splice]:
    """The changes that turn the base's array into a side's, in order."""
    base, matches = matched.base, matched.sides[side]
    old_rows, new_rows = [m.base for m in base if m.base], [m.of(side) for m in matches]
    old, new = ([context.values.of(row.member) for row in rows] for rows in (old_rows, new_rows))
    # Their comments may tell equal elements apart.
    old_contents = list(zip(old, map(own_comments, old_rows), strict=True))
    new_contents = list(zip(new, map(own_comments, new_rows), strict=True))
    anchors = [(i, j) for i, j in unmoved_positions(base, matches) if old[i] == new[j]]
    found = sequences.unpaired(anchors, len(old), len(new))
    for at, (was, now) in enumerate(found):
        start, end = was.start, was.stop
        if not (was and now):
            contents, run = (old_contents, was) if was else (new_contents, now)
            room_before = start - (found[at - 1].old.stop if at else 0)
            room_after = (found[at + 1].old.start if at + 1 < len(found) else len(old)) - end
            start -= _count_repeats(
                contents, range(run.start - room_before, run.start)[::-1], len(run)
            )
            end += _count_repeats(contents, range(run.stop, run.stop + room_after), -len(run))
        arrived = slice(now.start, now.stop)
        yield _Splice(base[was.start : was.stop], matches[arrived], new[arrived], start, end)


def _count_repeats(contents: sequences.Items, places: range, distance: int) -> int:
    """Count how many of `places`, from the first, hold the same value as `distance` further on."""
    unlike = (n for n, at in enumerate(places) if contents[at] != contents[at + distance])
    return next(unlike, len(places))


def _may_overlap_after_sliding(ours: _Splice, theirs: _Splice) -> bool:
    """Whether two different splices may overlap if one slides. Two insertions never do."""
    is_same = (ours.old, ours.new_values) == (theirs.old, theirs.new_values)
    overlap = ours.start < theirs.end and theirs.start < ours.end
    return (
        overlap and (ours.slides or theirs.slides) and bool(ours.old or theirs.old) and not is_same
    )


# Hunks


def _hunks(matched: MatchedMembers, side: Side) -> list[Hunk]:
    """A side's hunks, without the members that were removed or whose moves were undone.

    A member that the other side removed is left out even if a conflict restores it. Otherwise the
    conflicts that are found would depend on which side is preferred.
    """
    matches = matched.sides[side]
    removed = (match for match in matched.base if match.get(OTHER[side]) is None)
    left_out = matched.overruled[side].union(matched.gone, removed)
    hunks = (
        hunk._replace(arrivals=[match for match in hunk.arrivals if match not in left_out])
        for hunk in hunks_of(matched.base, matches, unmoved_positions(matched.base, matches))
    )
    return [hunk for hunk in hunks if hunk.arrivals]


def _moved(matched: MatchedMembers, side: Side) -> list[Match]:
    """The members of the base that a side moved."""
    return [match for hunk in _hunks(matched, side) for match in hunk.arrivals if match.base]


def _touching_hunks(matched: MatchedMembers) -> Iterator[dict[Side, Hunk]]:
    """Pairs of hunks, one from each side, that overlap or touch in the base."""
    pairs = _touching(_hunks(matched, "ours"), _hunks(matched, "theirs"))
    return (hunks for hunks in pairs if not _are_in_different_groups(matched, hunks))


def _touching(ours: list[Stretch], theirs: list[Stretch]) -> Iterator[dict[Side, Stretch]]:
    """Pairs of changes, one from each sorted list, whose ranges in the base overlap or touch."""
    waiting = deque(theirs)
    for mine in ours:
        while waiting and waiting[0].end < mine.start:
            waiting.popleft()
        for yours in waiting:
            if yours.start > mine.end:
                break
            yield {"ours": mine, "theirs": yours}


def _only_touch(hunks: dict[Side, Hunk]) -> bool:
    """Whether two hunks are adjacent without overlapping, so that their order is clear.

    ["a", "b"]    ["a", "B"]    ["a", "b", "c"]    "B" has the place of "b", and "c" follows
    """
    first, second = sorted(hunks.values(), key=lambda hunk: (hunk.start, hunk.end))
    is_one_point = first.start == second.end
    shares_an_element = not set(first.arrivals).isdisjoint(second.arrivals)
    return first.end == second.start and not is_one_point and not shares_an_element


def _are_in_different_groups(matched: MatchedMembers, hunks: dict[Side, Hunk]) -> bool:
    """Whether two insertions at one place lie on opposite sides of a blank line or free comment.

    base          ours          theirs
    "a",          "a",          "a",
                  "ours",
    "b"                         "theirs",
                  "b"           "b"
    """
    places = {at for hunk in hunks.values() for at in (hunk.start, hunk.end)}
    if len(places) > 1 or hunks["ours"].end == len(matched.base):
        return False
    following = matched.base[hunks["ours"].end]
    divider = _first_free_line(following.base)
    return bool(divider) and any(
        not any(match.of(side).free for match in hunks[side].arrivals)
        and _first_free_line(following.get(side)) == divider
        and _first_free_line(hunks[OTHER[side]].arrivals[0].get(OTHER[side])) == divider
        for side in SIDES
    )


def _first_free_line(row: Row | None) -> list[str | None]:
    """The wording of the first free line before a member, as a list of zero or one items."""
    return [line.wording for line in row.free[:1]] if row else []


def _competing_elements(hunks: dict[Side, Hunk]) -> Competing:
    """The elements of two hunks that compete for one place.

    New elements compete only with new ones, and moved elements only with moved ones.
    """
    # A hidden property is no element, and can stand anywhere.
    elements = {
        side: [match for match in hunk.arrivals if match.of(side).member.name is None]
        for side, hunk in hunks.items()
    }
    ours, theirs = ({match.base is None for match in elements[side]} for side in SIDES)
    return {
        side: [match for match in elements[side] if (match.base is None) in ours & theirs]
        for side in SIDES
    }


def _one_insertion_contains_the_other(competing: Competing) -> bool:
    """Whether one side inserted all that the other did, in the same order, and more.

    Scalars must also stay next to each other, since two of them may be a flag and its value.
    """
    short, long = sorted(competing.values(), key=len)
    if any(match.base for match in long):
        return False
    if any(isinstance(match.present()[0].member.value, str) for match in short):
        return _start_of(short, long) is not None
    return list(filter(set(short).__contains__, long)) == short


def _start_of(part: list[Any], whole: list[Any]) -> int | None:
    """Where a list first occurs unbroken in another, or None."""
    starts = (at for at in range(len(whole) - len(part) + 1) if whole[at : at + 1] == part[:1])
    return next((at for at in starts if whole[at : at + len(part)] == part), None)


def _is_moved_to_two_places(matched: MatchedMembers, moved: Competing) -> bool:
    """Whether both sides moved the same element, and to different places."""
    by_both = set(moved["ours"]) & set(moved["theirs"])
    if not by_both:
        return False
    ours, theirs = (_hunks(matched, side) for side in SIDES)
    one_way = interleave(matched.base, {"ours": ours, "theirs": theirs}, matched.gone)
    other_way = interleave(matched.base, {"ours": theirs, "theirs": ours}, matched.gone)
    return any(a is not b and by_both & {a, b} for a, b in zip(one_way, other_way, strict=True))


def _orders_clash(matched: MatchedMembers, moved: Competing) -> bool:
    """Whether both sides moved members, and the merged order cannot show all of those moves."""
    return all(moved.values()) and not _keeps_all_moves(matched, moved["ours"] + moved["theirs"])


def _keeps_all_moves(matched: MatchedMembers, moved: list[Match]) -> bool:
    """Whether the merged order reverses exactly the pairs of members that either side reversed."""
    shared = [match for match in matched.base if match.ours and match.theirs]
    in_base = dict(zip(shared, count()))
    in_ours, in_theirs = (
        dict(zip(filter(in_base.__contains__, matched.sides[side]), count())) for side in SIDES
    )
    if in_ours == in_theirs:
        return True
    if len(moved) * len(shared) > _MOST_PAIRS_CHECKED:
        return False
    interleaved = interleave(
        matched.base, {side: _hunks(matched, side) for side in SIDES}, matched.gone
    )
    in_result = dict(zip(interleaved, count()))
    for one in filter(in_base.__contains__, moved):
        for other in shared:
            was, ours, theirs, now = (
                order[one] < order[other] for order in (in_base, in_ours, in_theirs, in_result)
            )
            if now != (theirs if ours == was else ours):
                return False
    return True
