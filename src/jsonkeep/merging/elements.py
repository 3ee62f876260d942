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
    orders_clash = settle_orders(roster, context.referee.winner)
    if orders_clash:
        moved = (trio for side in SIDES for trio in _moved(roster, side))
        roster.contested.update(moved, roster.overruled[OTHER[context.referee.winner]])
    insertions_clash = not context.takes_union and _settle_insertions(context, roster)
    return orders_clash or insertions_clash


def _hunks(roster: Roster, side: Side) -> list[Hunk]:
    """A side's hunks, with only the arrivals that still count."""
    trios = roster.sides[side]
    left_out = roster.gone | roster.overruled[side]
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
            yield ours, hunk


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
        # A hidden property is no element, and can stand anywhere.
        elements = {
            side: [trio for trio in hunk.arrivals if trio.of(side).member.name is None]
            for side, hunk in zip(SIDES, meeting, strict=True)
        }
        if not all(elements.values()) or elements["ours"] == elements["theirs"]:
            continue
        clashes = True
        roster.contested.update(*elements.values())
        roster.overruled[loser].update(elements[loser])
        roster.gone.update(t for t in elements[loser] if not t.base and not t.get(winner))
    return clashes


def settle_orders(roster: Roster, winner: Side) -> bool:
    """If no order has both sides' moves, overrule the loser's. Say whether that was so."""
    moved = {side: _moved(roster, side) for side in SIDES}
    if not all(moved.values()) or _has_all_moves(roster, moved["ours"] + moved["theirs"]):
        return False
    roster.overruled[OTHER[winner]].update(moved[OTHER[winner]])
    return True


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
