"""The clashes between the sides' moves, insertions and removals, and the order of the result.

In an array order is data, so a clash is a conflict. In an object it never is.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from itertools import count, pairwise
from typing import Any, NamedTuple, TypeVar

from jsonkeep.comparing.pairing import Listing, Record, Row, data_of, own_comments, record_of
from jsonkeep.diff import sequences
from jsonkeep.editing.style import key_order
from jsonkeep.merging.context import (
    OTHER,
    SIDES,
    MergeContext,
    Place,
    Side,
    Trio,
    sides_to_take,
)
from jsonkeep.merging.elements import is_number
from jsonkeep.merging.members import Roster, live_rows
from jsonkeep.merging.ordering import Hunk, Item, hunks_of, line_of, staying, weave
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.record_keys import USUAL_NAMES, has_id, record_id
from jsonkeep.values import split_tags

Ranking = Callable[[Any], Any]  # of a key, a string or a number
SortKey = Callable[[Trio[Row]], Any]
Rivals = dict[Side, list[Trio[Row]]]
Stretch = TypeVar("Stretch", Hunk, "_Splice")

_MOST_PAIRS_CHECKED = 10**6  # beyond so many, two different new orders are taken to clash
_FEWEST_SORTED = 5  # members, since fewer may be in order by chance
_LONGEST_NAMED = 60  # characters of an element in a message


def resolve_key_order(roster: Roster, listings: Trio[Listing], winner: Side) -> SortKey | None:
    """Keep our order of keys if none has both sides' moves, and give any order to sort them in.

    The order of keys is no data, so it is never a conflict.
    """
    moved = {side: _moved(roster, side) for side in SIDES}
    if _orders_clash(roster, moved):
        roster.overruled["theirs"].update(moved["theirs"])
    if not all(_hunks(roster, side) for side in SIDES):
        return None
    names = listings.map(lambda listing: [row.member.name for row in listing.rows if row.is_live])
    ranking = _ranking_kept_by(names.present())
    return None if ranking is None else partial(_rank, roster, ranking, winner)


class ArrayOrder:
    """The judge of one array's moves and insertions."""

    def __init__(self, context: MergeContext, roster: Roster, arrays: Trio[list[Any]]) -> None:
        self._context = context
        self._roster = roster
        self._arrays = arrays
        self._key = roster.key

    def resolve(self, place: Place) -> SortKey | None:
        """Overrule the loser wherever the sides clash, and give any order to sort the result in."""
        roster = self._roster
        takes_union = self._context.options.arrays == "union"
        apart = self._unite_for_union() if takes_union else self._unite_in_order()
        moved = {side: _moved(roster, side) for side in SIDES}
        if _orders_clash(roster, moved) or _is_moved_apart(roster, moved):
            self._clash(place, moved, "the sides moved elements differently")
        meetings = [] if takes_union else list(_meetings(roster))
        for rivals in apart:
            self._clash(place, rivals, "the sides added one element at different places")
        shares_a_place = not set(moved["ours"]).isdisjoint(moved["theirs"])
        for hunks in meetings:
            rivals = _rivals(hunks)
            if rivals["ours"] == rivals["theirs"] or _only_touch(hunks):
                continue
            if _one_holds_the_other(rivals):
                shares_a_place = True
                continue
            if any(hunk.start != hunk.end for hunk in hunks.values()) or self._ranking is None:
                self._clash(place, rivals, "the sides put different elements at one place")
        if self._key is None:
            self._resolve_slides(place)
        if self._key is None and (roster.doubted_key is not None or not takes_union):
            self._resolve_repeated_ids(place)
        if roster.loses_its_moves:
            roster.overruled[roster.loses_its_moves].update(roster.base)
        return self._sort_key(shares_a_place=shares_a_place)

    def _sort_key(self, *, shares_a_place: bool) -> SortKey | None:
        """The order that the elements must have, if weaving them among lines might miss it."""
        roster = self._roster
        hunks = {side: _hunks(roster, side) for side in SIDES}
        # Without a key, an element that changes in place may pass one that arrives beside it.
        may_be_astray = any(hunks.values()) if self._key is None else all(hunks.values())
        if may_be_astray and self._ranking is not None:
            return partial(_rank, roster, self._ranking, self._context.winner)
        # Both sides may have put an element at one place, and yet on either side of a comment.
        if shares_a_place and not roster.contested:
            return dict(zip(weave(roster.base, hunks, roster.gone), count())).__getitem__
        return None

    @cached_property
    def _ranking(self) -> Ranking | None:
        def sorted_by(element: Any) -> Any:
            return split_tags(element)[1] if self._key is None else record_id(element, self._key)

        return _ranking_kept_by([list(map(sorted_by, each)) for each in self._arrays.present()])

    def _clash(self, array: Place, rivals: Rivals, cause: str) -> None:
        roster = self._roster
        ours, theirs = (_named(rivals, side) for side in SIDES)
        self._note(array, rivals["ours"][0], f"{cause}: ours {ours}, and theirs {theirs}")
        roster.contested.update(*rivals.values())
        self._overrule(rivals[OTHER[self._context.winner]])

    def _note(self, array: Place, element: Trio[Row], cause: str) -> None:
        """Note a conflict that has the array's path, and an element's line."""
        place = array.inside(element)._replace(path=array.path, records=array.records)
        self._context.resolve("elements", place, self._arrays, cause)

    def _overrule(self, trios: list[Trio[Row]]) -> None:
        """Undo the losing side's moves and insertions of these elements."""
        winner = self._context.winner
        self._roster.overruled[OTHER[winner]].update(trios)
        self._roster.gone.update(trio for trio in trios if not trio.base and not trio.get(winner))

    def _resolve_slides(self, place: Place) -> None:
        """Undo the loser's splice wherever the result would rest on which repeat a side meant.

        -e A -e B    -e B    -e A    ours removed `-e A`, or else `A -e`, which would leave `-e`
        """
        roster, winner = self._roster, self._context.winner
        reported = set(roster.contested)
        ours, theirs = (list(_splices(self._context, roster, side)) for side in SIDES)
        for pair in _touching(ours, theirs):
            if not _may_slide_together(pair["ours"], pair["theirs"]):
                continue
            touched = [trio for splice in pair.values() for trio in splice.old + splice.new]
            if reported.isdisjoint(touched):
                first = roster.base[max(splice.start for splice in pair.values())]
                self._note(place, first, "the sides' changes overlap among repeated elements")
            roster.contested.update(touched)
            lost = pair[OTHER[winner]]
            self._overrule(lost.old + lost.new)
            restored = [trio for trio in lost.old if trio.get(winner)]
            roster.gone.difference_update(restored)
            roster.won_by.update(dict.fromkeys(restored, winner))

    # What both sides added

    def _unite_in_order(self) -> list[Rivals]:
        """Make one element of each two equal ones. Give the runs that have one at two places."""
        for hunks in list(_meetings(self._roster)):
            self._unite(*self._narrowed(hunks["ours"].arrivals, hunks["theirs"].arrivals))
        runs = {side: self._added_runs(side) for side in SIDES}
        ours, theirs = ({t: at for at, run in enumerate(runs[side]) for t in run} for side in SIDES)
        united = self._unite(list(ours), list(theirs))
        places = dict.fromkeys((ours[mine], theirs[yours]) for yours, mine in united.items())
        return [
            {"ours": runs["ours"][i], "theirs": [united.get(t, t) for t in runs["theirs"][j]]}
            for i, j in places
        ]

    def _narrowed(self, ours: list[Trio[Row]], theirs: list[Trio[Row]]) -> list[list[Trio[Row]]]:
        """Two insertions. If one holds the other whole, it is cut down to just that part.

        -e B    -e A -e B    it is the second `-e` that both sides added
        """
        runs = [self._values(ours, "ours"), self._values(theirs, "theirs")]
        short, long = sorted(runs, key=len)
        start = _start_of(list(short.values()), list(long.values()))
        if start is None:
            return [ours, theirs]
        return [list(run)[start : start + len(short)] if run is long else list(run) for run in runs]

    def _unite_for_union(self) -> list[Rivals]:
        """Make one element of each two equal ones, at our place. So none is at two places.

        A run that repeats a value is shared whole or not at all: `-e A` and `-e B` each keep `-e`.
        """
        runs = {side: self._added_runs(side) for side in SIDES}
        if not all(runs.values()):
            return []
        values = (
            {at: tuple(self._values(run, side).values()) for at, run in enumerate(runs[side])}
            for side in SIDES
        )
        united: dict[Trio[Row], Trio[Row]] = {}
        for i, j in sequences.pair_equal(*values):
            united |= self._unite(runs["ours"][i], runs["theirs"][j])
        united |= self._unite(*(self._outside_repeats(runs[side], side) for side in SIDES))
        self._roster.overruled["theirs"].update(united.values())
        return []

    def _resolve_repeated_ids(self, place: Place) -> None:
        """Note a conflict wherever the sides gave one new id to different records.

        An array that merges without a key may still have ids, and must not get one twice.
        """
        roster, winner = self._roster, self._context.winner
        ours, theirs = (self._holders_of_ids(side) for side in SIDES)
        shared = [record for record in ours if theirs.get(record) not in (None, ours[record])]
        known = set(map(self._named_record, self._arrays.base or [])) if shared else set()
        for record in shared:
            rivals: Rivals = {"ours": [ours[record]], "theirs": [theirs[record]]}
            if record in known or {ours[record], theirs[record]} <= roster.contested:
                continue
            self._clash(place, rivals, f"the sides added different records with {record.label}")
            [loser] = rivals[OTHER[winner]]
            if loser.ours and loser.theirs:  # an old record, which keeps the winner's id for it
                roster.won_by[loser] = winner

    def _holders_of_ids(self, side: Side) -> dict[Record, Trio[Row]]:
        """A side's elements that have an id, by that id."""
        data = self._context.values.data
        trios = self._roster.sides[side]
        return {record: t for t in trios if (record := self._named_record(data(t.of(side).member)))}

    def _named_record(self, element: Any) -> Record | None:
        """What an element is known by, if it has a member with a given name or a usual one."""
        members = split_tags(element)[1]
        if type(members) is not dict:
            return None
        usual = (name for each in USUAL_NAMES for name in members if str(name).lower() == each)
        for name in (*self._context.options.key, self._roster.doubted_key, *usual):
            if name is not None and has_id(element, name):
                return record_of(element, name)
        return None

    def _added_runs(self, side: Side) -> list[list[Trio[Row]]]:
        hunks = _hunks(self._roster, side)
        return [run for hunk in hunks if (run := [t for t in hunk.arrivals if t.base is None])]

    def _outside_repeats(self, runs: list[list[Trio[Row]]], side: Side) -> list[Trio[Row]]:
        prints = self._context.values.prints
        counts = Counter(prints.of(element).tagged for element in self._arrays.of(side))
        plain = (r for r in runs if all(counts[v] == 1 for v in self._values(r, side).values()))
        return [trio for run in plain for trio in run]

    def _values(self, trios: list[Trio[Row]], side: Side) -> dict[Trio[Row], int]:
        """The values of the elements that this side alone has, and that have no identity."""
        rows = ((trio, trio.get(side)) for trio in trios if len(trio.present()) == 1)
        values = self._context.values
        return {trio: values.of(row.member) for trio, row in rows if row and row.identity is None}

    def _unite(self, ours: list[Trio[Row]], theirs: list[Trio[Row]]) -> dict[Trio[Row], Trio[Row]]:
        """Move their row into our trio wherever the two are equal. Give ours for each of theirs."""
        pairs = sequences.pair_equal(self._values(ours, "ours"), self._values(theirs, "theirs"))
        united = {yours: mine for mine, yours in pairs}
        for yours, mine in united.items():
            mine.theirs = yours.theirs
            yours.theirs = None
        if united:
            sides = self._roster.sides
            sides["theirs"] = [united.get(trio, trio) for trio in sides["theirs"]]
        return united


def _named(rivals: Rivals, side: Side) -> str:
    """A side's elements for a message: the first that the other side lacks, and how many more."""
    own = [trio for trio in rivals[side] if trio not in rivals[OTHER[side]]] or rivals[side]
    row = own[0].of(side)
    name = row.record.label if row.record else " ".join(print_value(row.member).split())
    if len(name) > _LONGEST_NAMED:
        name = name[:_LONGEST_NAMED] + "..."
    return name if len(own) == 1 else f"{name} with {len(own) - 1} more"


# Sorted containers


def _ranking_kept_by(versions: list[list[Any]]) -> Ranking | None:
    """The order that all versions of some keys, strings or numbers are sorted in, or None."""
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


def sorted_members(items: list[Item], roster: Roster, key: SortKey) -> list[Item]:
    """The same items, with the members dealt into their places in order. Lines stay in theirs."""
    members = dict.fromkeys(
        item
        for item in items
        if not line_of(item) and item not in roster.commented_out
        if all(row.counts for row in item.present())
    )
    dealt = iter(sorted(members, key=key))
    return [next(dealt) if item in members else item for item in items]


def _rank(roster: Roster, ranking: Ranking, winner: Side, trio: Trio[Row]) -> Any:
    """A member's rank, by the key or the value that the result is to have."""
    values = live_rows(trio).map(_sorted_by)
    sides = [roster.won_by[trio]] if trio in roster.won_by else sides_to_take(values)
    wanted = (values.get(side) for side in (*sides, winner, OTHER[winner]))
    return ranking(next(value for value in wanted if value is not None))


def _sorted_by(row: Row) -> Any:
    if row.record:
        return row.record.id
    return split_tags(data_of(row.member))[1] if row.member.name is None else row.member.name


# Splices that can slide


class _Splice(NamedTuple):
    """Neighbouring elements of the base, and the others that a side has in their place.

    Among repeats a removal or an insertion can slide, and give the same array. It lies somewhere
    between the base's positions `start` and `end`.
    """

    old: list[Trio[Row]]
    new: list[Trio[Row]]
    new_values: list[int]
    start: int
    end: int

    @property
    def slides(self) -> bool:
        return self.end - self.start > len(self.old)


def _splices(context: MergeContext, roster: Roster, side: Side) -> Iterator[_Splice]:
    """All that a side did to an array, in order."""
    base, trios = roster.base, roster.sides[side]
    old_rows, new_rows = [t.base for t in base if t.base], [t.of(side) for t in trios]
    old, new = ([context.values.of(row.member) for row in rows] for rows in (old_rows, new_rows))
    # Their comments may tell equal elements apart.
    old_marks = list(zip(old, map(own_comments, old_rows), strict=True))
    new_marks = list(zip(new, map(own_comments, new_rows), strict=True))
    anchors = [(i, j) for i, j in staying(base, trios) if old[i] == new[j]]
    found = sequences.unpaired(anchors, len(old), len(new))
    for at, (was, now) in enumerate(found):
        start, end = was.start, was.stop
        if not (was and now):
            marks, run = (old_marks, was) if was else (new_marks, now)
            room_before = start - (found[at - 1].old.stop if at else 0)
            room_after = (found[at + 1].old.start if at + 1 < len(found) else len(old)) - end
            start -= _repeating(marks, range(run.start - room_before, run.start)[::-1], len(run))
            end += _repeating(marks, range(run.stop, run.stop + room_after), -len(run))
        arrived = slice(now.start, now.stop)
        yield _Splice(base[was.start : was.stop], trios[arrived], new[arrived], start, end)


def _repeating(marks: sequences.Items, places: range, distance: int) -> int:
    """How many of these places in a row have the same mark as the place at that distance."""
    unlike = (n for n, at in enumerate(places) if marks[at] != marks[at + distance])
    return next(unlike, len(places))


def _may_slide_together(ours: _Splice, theirs: _Splice) -> bool:
    """Whether two different splices may overlap if one slides. Two insertions never do."""
    is_same = (ours.old, ours.new_values) == (theirs.old, theirs.new_values)
    overlap = ours.start < theirs.end and theirs.start < ours.end
    return (
        overlap and (ours.slides or theirs.slides) and bool(ours.old or theirs.old) and not is_same
    )


# Hunks


def _hunks(roster: Roster, side: Side) -> list[Hunk]:
    """A side's hunks, with only the arrivals that still count.

    One that the other side removed is left out even if it stays, or the conflicts that are found
    would depend on which side is preferred.
    """
    trios = roster.sides[side]
    removed = (trio for trio in roster.base if trio.get(OTHER[side]) is None)
    left_out = roster.overruled[side].union(roster.gone, removed)
    hunks = (
        hunk._replace(arrivals=[trio for trio in hunk.arrivals if trio not in left_out])
        for hunk in hunks_of(roster.base, trios, staying(roster.base, trios))
    )
    return [hunk for hunk in hunks if hunk.arrivals]


def _moved(roster: Roster, side: Side) -> list[Trio[Row]]:
    return [trio for hunk in _hunks(roster, side) for trio in hunk.arrivals if trio.base]


def _meetings(roster: Roster) -> Iterator[dict[Side, Hunk]]:
    """Each hunk of ours with each of theirs that no element of the base sets apart from it."""
    pairs = _touching(_hunks(roster, "ours"), _hunks(roster, "theirs"))
    return (hunks for hunks in pairs if not _are_in_different_groups(roster, hunks))


def _touching(ours: list[Stretch], theirs: list[Stretch]) -> Iterator[dict[Side, Stretch]]:
    """Each two of the sides' stretches of the base that overlap or touch. Both are in order."""
    waiting = deque(theirs)
    for mine in ours:
        while waiting and waiting[0].end < mine.start:
            waiting.popleft()
        for yours in waiting:
            if yours.start > mine.end:
                break
            yield {"ours": mine, "theirs": yours}


def _only_touch(hunks: dict[Side, Hunk]) -> bool:
    """Whether one side replaced elements, and the other's are just before or after those.

    ["a", "b"]    ["a", "B"]    ["a", "b", "c"]    "B" has the place of "b", and "c" follows
    """
    first, second = sorted(hunks.values(), key=lambda hunk: (hunk.start, hunk.end))
    is_one_point = first.start == second.end
    shares_an_element = not set(first.arrivals).isdisjoint(second.arrivals)
    return first.end == second.start and not is_one_point and not shares_an_element


def _are_in_different_groups(roster: Roster, hunks: dict[Side, Hunk]) -> bool:
    """Whether one side ends a group, above the base's free line, and the other starts the next.

    "a",          "a",          "a",
                  "ours",
    "b"                         "theirs",
                  "b"           "b"
    """
    places = {at for hunk in hunks.values() for at in (hunk.start, hunk.end)}
    if len(places) > 1 or hunks["ours"].end == len(roster.base):
        return False
    following = roster.base[hunks["ours"].end]
    divider = _first_free_line(following.base)
    return bool(divider) and any(
        not any(trio.of(side).free for trio in hunks[side].arrivals)
        and _first_free_line(following.get(side)) == divider
        and _first_free_line(hunks[OTHER[side]].arrivals[0].get(OTHER[side])) == divider
        for side in SIDES
    )


def _first_free_line(row: Row | None) -> list[str | None]:
    """What a row's first free line says, in a list that is empty if there is none."""
    return [line.said for line in row.free[:1]] if row else []


def _rivals(hunks: dict[Side, Hunk]) -> Rivals:
    """The elements that compete for a place: new ones with new, and moved ones with moved."""
    # A hidden property is no element, and can stand anywhere.
    elements = {
        side: [trio for trio in hunk.arrivals if trio.of(side).member.name is None]
        for side, hunk in hunks.items()
    }
    ours, theirs = ({trio.base is None for trio in elements[side]} for side in SIDES)
    return {
        side: [trio for trio in elements[side] if (trio.base is None) in ours & theirs]
        for side in SIDES
    }


def _one_holds_the_other(rivals: Rivals) -> bool:
    """Whether one side inserted all that the other did, in the same order, and more.

    Scalars must also stay next to each other, since two of them may be a flag and its value.
    """
    short, long = sorted(rivals.values(), key=len)
    if any(trio.base for trio in long):
        return False
    if any(isinstance(trio.present()[0].member.value, str) for trio in short):
        return _start_of(short, long) is not None
    return list(filter(set(short).__contains__, long)) == short


def _start_of(part: list[Any], whole: list[Any]) -> int | None:
    """Where a list first occurs unbroken in another, or None."""
    starts = (at for at in range(len(whole) - len(part) + 1) if whole[at : at + 1] == part[:1])
    return next((at for at in starts if whole[at : at + len(part)] == part), None)


def _is_moved_apart(roster: Roster, moved: Rivals) -> bool:
    """Whether both sides moved an element, and it matters whose place for it is taken."""
    by_both = set(moved["ours"]) & set(moved["theirs"])
    if not by_both:
        return False
    ours, theirs = (_hunks(roster, side) for side in SIDES)
    one_way = weave(roster.base, {"ours": ours, "theirs": theirs}, roster.gone)
    other_way = weave(roster.base, {"ours": theirs, "theirs": ours}, roster.gone)
    return any(a is not b and by_both & {a, b} for a, b in zip(one_way, other_way, strict=True))


def _orders_clash(roster: Roster, moved: Rivals) -> bool:
    return all(moved.values()) and not _has_all_moves(roster, moved["ours"] + moved["theirs"])


def _has_all_moves(roster: Roster, moved: list[Trio[Row]]) -> bool:
    """Whether weaving turns round just those pairs of members that either side turned round."""
    shared = [trio for trio in roster.base if trio.ours and trio.theirs]
    in_base = dict(zip(shared, count()))
    in_ours, in_theirs = (
        dict(zip(filter(in_base.__contains__, roster.sides[side]), count())) for side in SIDES
    )
    if in_ours == in_theirs:
        return True
    if len(moved) * len(shared) > _MOST_PAIRS_CHECKED:
        return False
    woven = weave(roster.base, {side: _hunks(roster, side) for side in SIDES}, roster.gone)
    in_woven = dict(zip(woven, count()))
    for one in filter(in_base.__contains__, moved):
        for other in shared:
            was, ours, theirs, now = (
                order[one] < order[other] for order in (in_base, in_ours, in_theirs, in_woven)
            )
            if now != (theirs if ours == was else ours):
                return False
    return True
