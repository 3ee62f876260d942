"""Where the sides' moves and insertions clash. In an array order is data, so that is a conflict."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import count

from jsonkeep.merging.context import Context
from jsonkeep.merging.listing import Row
from jsonkeep.merging.roster import Roster
from jsonkeep.merging.sides import OTHER, SIDES, Side, Trio
from jsonkeep.merging.weaving import Hunk, hunks_of, staying, weave

_MOST_PAIRS_CHECKED = 10**6  # beyond so many, two different new orders are taken to clash


def settle_places(context: Context, roster: Roster) -> bool:
    """Overrule the loser wherever an array's sides clash, and say whether they did."""
    if context.takes_union:
        ours, theirs = (roster.sides[side] for side in SIDES)
        roster.overruled["theirs"] |= _unite_equal(context, roster, [(ours, theirs)])
    else:
        meetings = [(ours.arrivals, theirs.arrivals) for ours, theirs in _meetings(roster)]
        _unite_equal(context, roster, meetings)
    moved = {side: _moved(roster, side) for side in SIDES}
    orders_clash = _orders_clash(roster, moved) or _is_moved_apart(roster, moved)
    if orders_clash:
        loser = OTHER[context.referee.winner]
        roster.overruled[loser].update(moved[loser])
        roster.contested.update(*moved.values())
    insertions_clash = not context.takes_union and _settle_insertions(context, roster)
    return orders_clash or insertions_clash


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


def _meetings(roster: Roster) -> Iterator[tuple[Hunk, Hunk]]:
    """Each hunk of ours with each of theirs that no element of the base sets apart from it."""
    theirs = deque(_hunks(roster, "theirs"))
    for ours in _hunks(roster, "ours"):
        while theirs and theirs[0].end < ours.start:
            theirs.popleft()
        for hunk in theirs:
            if hunk.start > ours.end:
                break
            if not _are_in_different_groups(roster, {"ours": ours, "theirs": hunk}):
                yield ours, hunk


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
    """What it says, in a list that is empty if there is none."""
    return [line.wording for line in row.free[:1]] if row else []


def _unite_equal(
    context: Context, roster: Roster, meetings: list[tuple[list[Trio[Row]], list[Trio[Row]]]]
) -> set[Trio[Row]]:
    """Make one element of each two equal ones that the sides added, and give those."""
    ours_for: dict[Trio[Row], Trio[Row]] = {}
    for ours, theirs in meetings:
        waiting: dict[int, deque[Trio[Row]]] = defaultdict(deque)
        for trio in filter(_is_new_on_one_side, ours):
            waiting[context.values.of(trio.of("ours").member)].append(trio)
        for trio in filter(_is_new_on_one_side, theirs):
            equals = waiting.get(context.values.of(trio.of("theirs").member))
            if equals and trio not in ours_for:
                ours_for[trio] = equals.popleft()
                ours_for[trio].theirs = trio.theirs
    roster.sides["theirs"] = [ours_for.get(trio, trio) for trio in roster.sides["theirs"]]
    return set(ours_for.values())


def _is_new_on_one_side(trio: Trio[Row]) -> bool:
    row, *others = trio.present()
    return not others and row.member.name is None


def _settle_insertions(context: Context, roster: Roster) -> bool:
    winner = context.referee.winner
    loser = OTHER[winner]
    clashes = False
    for meeting in list(_meetings(roster)):
        elements = _rivals(dict(zip(SIDES, meeting, strict=True)))
        if elements["ours"] == elements["theirs"]:
            continue
        clashes = True
        roster.contested.update(*elements.values())
        roster.overruled[loser].update(elements[loser])
        roster.gone.update(t for t in elements[loser] if not t.base and not t.get(winner))
    return clashes


def _rivals(hunks: dict[Side, Hunk]) -> dict[Side, list[Trio[Row]]]:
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


def settle_key_order(roster: Roster) -> None:
    """If no order has both sides' moves, ours stays. It is no data, so that is no conflict."""
    moved = {side: _moved(roster, side) for side in SIDES}
    if _orders_clash(roster, moved):
        roster.overruled["theirs"].update(moved["theirs"])


def _is_moved_apart(roster: Roster, moved: dict[Side, list[Trio[Row]]]) -> bool:
    """Whether both sides moved an element, and it matters whose place for it is taken."""
    by_both = set(moved["ours"]) & set(moved["theirs"])
    if not by_both:
        return False
    ours, theirs = (_hunks(roster, side) for side in SIDES)
    one_way = weave(roster.base, {"ours": ours, "theirs": theirs}, roster.gone)
    other_way = weave(roster.base, {"ours": theirs, "theirs": ours}, roster.gone)
    return any(a is not b and by_both & {a, b} for a, b in zip(one_way, other_way, strict=True))


def _orders_clash(roster: Roster, moved: dict[Side, list[Trio[Row]]]) -> bool:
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
