"""Which member of the base is which of each side's, and which of them the result has."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

from attrs import Factory, define, evolve

from jsonkeep.comparing.pairing import (
    Listing,
    Row,
    TriviaLine,
    bare_rows,
    by_identity,
    changed_hands,
    data_of,
    grammar_of,
    have_same_text,
    listing_of,
    said_on,
)
from jsonkeep.diff import sequences
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia.insides import comments_between_tokens, comments_inside
from jsonkeep.editing.trivia.ownership import is_free, markers_in
from jsonkeep.editing.trivia.pieces import comments_in, lines_of
from jsonkeep.editing.trivia.twins import twins_after
from jsonkeep.merging.context import OTHER, SIDES, MergeContext, Place, Side, Trio
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, chain
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.matching import find_renames

Pairings = dict[Side, dict[Row, Row]]  # for each side, the base's row for each of its own

_ROWS_AT_AN_EDGE = 3  # of a run of members that no side touched
_FEWEST_UNREAD = 16  # members


@define(eq=False)
class Roster:
    """A container's members in three versions, and what has been decided of them."""

    base: list[Trio[Row]]
    sides: dict[Side, list[Trio[Row]]]  # in each side's order
    gone: set[Trio[Row]] = Factory(set)
    commented_out: set[Trio[Row]] = Factory(set)  # of which only the twin is left
    # The members whose place is not to be the one that this side gave them.
    overruled: dict[Side, set[Trio[Row]]] = Factory(lambda: {side: set() for side in SIDES})
    contested: set[Trio[Row]] = Factory(set)
    # The members whose values are not merged, since a conflict gave them whole to a side.
    won_by: dict[Trio[Row], Side] = Factory(dict)
    # The elements that seem to have moved, but may be new ones, which no removal applies to.
    may_be_new: set[Trio[Row]] = Factory(set)
    # A side that lost such a conflict over a move loses all: half of a swap would be no one's.
    loses_its_moves: Side | None = None
    key: Key | None = None  # of an array whose elements were paired by it
    doubted_key: Key | None = None  # an inferred key that was not trusted for that


# Reading


def listings_of(context: MergeContext, containers: Trio[Container]) -> Trio[Listing]:
    """A container's rows in each version. The insides of long untouched runs are left unread."""
    ours, theirs = (containers.of(side) for side in SIDES)
    if containers.base is None:
        base_listing = None
        our_rows, their_rows = bare_rows(ours), bare_rows(theirs)
    else:
        base_rows, our_rows, their_rows = _rows_worth_reading([containers.base, ours, theirs])
        base_listing = Listing(rows=base_rows)
        if context.base_has_text:
            base_listing = listing_of(context.base, containers.base, base_rows)
    our_listing = listing_of(context.ours, ours, our_rows)
    return Trio(base_listing, our_listing, listing_of(context.theirs, theirs, their_rows))


def _rows_worth_reading(containers: list[Container]) -> list[list[Row]]:
    versions = [list(chain(build(container))) for container in containers]
    is_plain = len(versions[0]) > _FEWEST_UNREAD and all(map(_is_plain, containers, versions))
    runs = list(_untouched_insides(versions)) if is_plain else []
    if not runs:
        return list(map(bare_rows, containers))
    return list(map(_rows_around, versions, zip(*runs, strict=True)))


def _is_plain(container: Container, members: list[Member]) -> bool:
    """Whether there is no repeated key and no hidden property, which bear on distant members."""
    names = {member.name for member in members}
    return len(names) == len(members) if container.is_object else names <= {None}


def _untouched_insides(versions: list[list[Member]]) -> Iterator[list[range]]:
    """The positions, in each version, of members that lie deep in a run that no side touched."""
    texts = [[f"{m.key}{m.colon}{print_value(m)}{m.gap}" for m in members] for members in versions]
    regions = sequences.changed_regions(*texts)
    # A run must still outnumber the members that moved, or it would seem to have moved instead.
    edge = _ROWS_AT_AN_EDGE + sum(
        _moved_count(texts[0], texts[side], side, regions) for side in (1, 2)
    )
    start, end = (range(0),) * len(texts), tuple(range(len(each), len(each)) for each in texts)
    has_one_length = len(set(map(len, texts))) == 1  # and so may merge by position
    for before, after in pairwise([start, *regions, end]):
        run = [range(a.stop + edge, b.start - edge) for a, b in zip(before, after, strict=True)]
        if len(run[0]) >= _FEWEST_UNREAD and (not has_one_length or len(set(run)) == 1):
            yield run


def _moved_count(
    base: list[str], side: list[str], version: int, regions: list[tuple[range, ...]]
) -> int:
    """How many members' texts are in one region in the base, and in another in a side."""
    was_in = {base[at]: region for region in regions for at in region[0]}
    places = ((side[at], region) for region in regions for at in region[version])
    return sum(was_in.get(text, region) is not region for text, region in places)


def _rows_around(members: list[Member], runs: tuple[range, ...]) -> list[Row]:
    rows: list[Row] = []
    for unread, following in pairwise([range(0), *runs, range(len(members), len(members))]):
        first = len(rows)
        for at in range(unread.stop, following.start):
            rows.append(Row(members[at], at if members[at].name is None else members[at].name, at))
        rows[first].unread = members[unread.start : unread.stop]
    return rows


# Which is which


def follow_renames(context: MergeContext, listings: Trio[Listing], pairings: Pairings) -> None:
    """Pair each renamed member with its old self, where no data then rests on that guess.

    It takes along what the other side did to its comments, and it conflicts with a removal or
    another rename. Against a new value it stays a removal and an addition.
    """
    base = listings.base or Listing()
    renames = {side: _renames(context, base, listings.of(side), pairings[side]) for side in SIDES}
    for side in SIDES:
        others = by_identity(listings.of(OTHER[side]).rows) if renames[side] else {}
        renamed_by_other = {(new.identity, old) for new, old in renames[OTHER[side]].items()}
        for new, old in renames[side].items():
            other = others.get((old.identity, 0))
            is_in_the_way = (new.identity, 0) in others or (old.identity, 1) in others
            is_changed = other is not None and not _has_same_data(context, old, other)
            if not (is_in_the_way or is_changed) or (new.identity, old) in renamed_by_other:
                pairings[side][new] = old


def _renames(
    context: MergeContext, base: Listing, side: Listing, old_of: dict[Row, Row]
) -> dict[Row, Row]:
    if len(old_of) in (len(base.rows), len(side.rows)):
        return {}
    paired = {*old_of, *old_of.values()}
    old, new = _candidates(base, paired), _candidates(side, paired)
    old_data, new_data = (
        {name: None if row in paired else data_of(row.member) for name, row in rows.items()}
        for rows in (old, new)
    )
    found = find_renames(context.values.prints, old_data, new_data)
    return {new[new_name]: old[old_name] for new_name, old_name in found.items()}


def _candidates(listing: Listing, paired: set[Row]) -> dict[Key, Row]:
    """The rows by key: those that stay, and those that may have been renamed."""
    repeated = {row.member.name for row in listing.rows if row.is_shadowed}
    return {
        row.member.name: row
        for row in listing.rows
        if row.member.name is not None
        and (row in paired or (row.is_live and row.member.name not in repeated))
    }


def roster_of(listings: Trio[Listing], pairings: Pairings) -> Roster:
    """A container's roster. Comments that have changed hands become free lines."""
    base = listings.base or Listing()
    of_base = {row: Trio(base=row) for row in base.rows}
    added: dict[Hashable, Trio[Row]] = {}
    sides: dict[Side, list[Trio[Row]]] = {}
    for side in SIDES:
        rows = listings.of(side).rows
        trios = {row: of_base[old] for row, old in pairings[side].items()}
        for identity, row in by_identity(rows).items():
            if row not in trios:
                trios[row] = added.setdefault(identity, Trio())
        sides[side] = [trios.get(row) or Trio() for row in rows]
        for trio, row in zip(sides[side], rows, strict=True):
            trio.put(side, row)
    roster = Roster(list(of_base.values()), sides)
    _release_comments_that_changed_hands(roster, base, listings)
    return roster


def _release_comments_that_changed_hands(
    roster: Roster, base: Listing, listings: Trio[Listing]
) -> None:
    in_base = dict(zip(roster.base, base.rows, strict=True))
    released: set[Trio[Row]] = set()
    for side in SIDES:
        in_side = {trio: trio.of(side) for trio in roster.sides[side]}
        released |= changed_hands(in_base, in_side, base, listings.of(side))
    # Both sides may have added one comment, which only one of them has directly above a member.
    shared = [trio for trio in roster.sides["ours"] if trio.theirs]
    ours, theirs = ({trio: trio.of(side) for trio in shared} for side in SIDES)
    released |= changed_hands(ours, theirs, listings.of("ours"), listings.of("theirs"))
    released.update(_reworded_alike(roster))
    for trio in released:
        for row in trio.present():
            row.release_above()


def _reworded_alike(roster: Roster) -> Iterator[Trio[Row]]:
    """The old and the new owner of each comment that both sides reworded, and one side passed on.

    // Chat         // Chat with a model        // Chat with a model
    "c": 1          "a": 0,                     "c": 1
                    "c": 1
    """
    owners = {
        side: {said_on(trio.of(side).above): trio for trio in roster.sides[side]} for side in SIDES
    }
    for trio in roster.base:
        said = trio.map(lambda row: said_on(row.above))
        if said.base is None or len({said.base, said.ours, said.theirs}) < 3:
            continue
        for side in SIDES:
            if said.get(side) and (new_owner := owners[OTHER[side]].get(said.get(side))):
                yield from (trio, new_owner)


# Which stay


def resolve_removals(context: MergeContext, roster: Roster, place: Place) -> None:
    """Decide on each member that a side removed, or commented out."""
    for group in _removed_groups(roster):
        is_changed = any(_would_lose_a_change(context, trio) for trio in group)
        if is_changed or group[0] in roster.may_be_new:
            roster.contested.update(group)
            winner = _resolve_removal(context, group[0], place, only_moved=not is_changed)
            group = [trio for trio in group if trio.get(winner) is None]
        roster.gone.update(group)
    for trio in dict.fromkeys([*roster.sides["ours"], *roster.sides["theirs"]]):
        if any(not row.is_live for row in trio.present()) and not _stays_live(context, trio, place):
            roster.commented_out.add(trio)


def live_rows(trio: Trio[Row]) -> Trio[Row]:
    """The versions that have the member itself, and not only its twin."""
    return trio.map(lambda row: row if row.is_live else None)


def _stays_live(context: MergeContext, trio: Trio[Row], place: Place) -> bool:
    live = live_rows(trio)
    if live.base is None or not (trio.ours and trio.theirs):
        return bool(live.ours or live.theirs)
    if not _would_lose_a_change(context, live, above=False):
        return False
    return live.get(_resolve_removal(context, trio, place)) is not None


def _resolve_removal(
    context: MergeContext, trio: Trio[Row], container: Place, *, only_moved: bool = False
) -> Side:
    place, live = container.inside(trio), live_rows(trio)
    if not (live.ours or live.theirs):
        return context.resolve("comment", place, trio.map(lambda row: said_on(row.twin)))
    keeper: Side = "ours" if live.ours else "theirs"
    cause = ""
    if only_moved:
        cause = f"{keeper} moved it and {OTHER[keeper]} removed it"
    elif live.base is None:
        cause = f"{keeper} uncommented it and {OTHER[keeper]} removed it"
    elif (name := live.of(keeper).member.name) != live.base.member.name:
        cause = f"{keeper} renamed {live.base.member.name!r} to {name!r}"
        cause += f" and {OTHER[keeper]} removed it"
    return context.resolve("value", place, live.map(lambda row: row.member), cause)


def _removed_groups(roster: Roster) -> list[list[Trio[Row]]]:
    """Each member that a side removed, and then those that it shadows, which must go with it."""
    groups: dict[Hashable, list[Trio[Row]]] = {}
    removed = [trio for trio in reversed(roster.base) if not (trio.ours and trio.theirs)]
    for trio in removed:
        name = trio.present()[0].member.name
        is_named_here = name in groups or (name is not None and not trio.present()[0].is_shadowed)
        groups.setdefault(name if is_named_here else trio, []).append(trio)
    for trio in (*roster.sides["ours"], *roster.sides["theirs"]):
        if trio.base is None and (name := trio.present()[0].member.name) in groups:
            groups[name].append(trio)
    return list(reversed(groups.values()))


def _would_lose_a_change(context: MergeContext, trio: Trio[Row], *, above: bool = True) -> bool:
    """Whether a member has a new key, data or comment. Its layout and spelling may go with it."""
    base, kept = trio.base, trio.ours or trio.theirs
    if base is None or kept is None:
        return kept is not None
    if kept.is_live and (base.identity != kept.identity or not _has_same_data(context, base, kept)):
        return True
    if not context.base_has_text:
        return False
    inside = not have_same_text(base.member, kept.member)
    new = _comment_lines(kept, above=above, inside=inside)
    return not new <= _comment_lines(base, above=above, inside=inside)


def _has_same_data(context: MergeContext, one: Row, other: Row) -> bool:
    return one.is_live and other.is_live and context.values.are_equal(one.member, other.member)


def _comment_lines(row: Row, *, above: bool, inside: bool) -> set[str]:
    grammar = grammar_of(row.member)
    texts = [line.text for line in row.above + row.twin] if above else []
    comments = comments_in(grammar, *texts, row.before, row.after.first_line, *row.after.continued)
    comments += comments_between_tokens(grammar, row.member)
    if inside:
        comments += comments_inside(grammar, row.member)
    return {line for comment in comments for line in lines_of(comment)}


# Twins
#
# A member and its commented-out twin as one row, so that either keeps the one description.
#
# base                      ours                      theirs
# // Check versions         // Check versions         // Check all versions     above
# // "check": true,                                   // "check": true,         twin
#                           "check": false,                                     the member, if live


class _TwinPlace(NamedTuple):
    """Where a twin lies: before which row, and on which of the free lines there."""

    name: Key
    row: int
    start: int
    end: int


def with_twin_rows(
    context: MergeContext, containers: Trio[Container], listings: Trio[Listing]
) -> Trio[Listing]:
    """The listings of an object, in which each twin is part of a row and no longer free."""
    drafts = context.base, context.ours, context.theirs
    versions = zip(
        drafts,
        (containers.base, containers.ours, containers.theirs),
        (listings.base, listings.ours, listings.theirs),
        strict=True,
    )
    twins = {
        listing: list(_twins_in(draft, container, listing))
        for draft, container, listing in versions
        if container is not None and listing is not None
    }
    unclear = {name for listing in twins for name in _unclear_names(listing, twins[listing])}

    def folded(listing: Listing) -> Listing:
        clear = [twin for twin in twins[listing] if twin.name not in unclear]
        return _folded(context.ours, containers.of("ours"), listing, clear)

    return listings.map(folded) if any(twins.values()) else listings


def is_prose(draft: Draft, line: TriviaLine) -> bool:
    """Whether a line has a comment, and none that its own text makes free."""
    comments = comments_in(draft.grammar, line.text)
    if not comments or markers_in(draft.baseline, line.text):
        return False
    return not any(is_free(draft.grammar, each, in_array=False) for each in comments)


def _twins_in(draft: Draft, container: Container, listing: Listing) -> Iterator[_TwinPlace]:
    lefts = [None, *(row.member for row in listing.rows)]
    runs = [*(row.free for row in listing.rows), listing.last_lines]
    for at, (left, free) in enumerate(zip(lefts, runs, strict=True)):
        if any(line.said for line in free):
            for twin in twins_after(draft, container, left):
                start, end = twin.lines_above, twin.lines_above + len(twin.comment_lines)
                if twin.is_member and end <= len(free) and not is_prose(draft, free[start]):
                    yield _TwinPlace(twin.name, at, start, end)


def _unclear_names(listing: Listing, twins: list[_TwinPlace]) -> Iterator[Key]:
    """The keys that are in two places. A twin directly above its member is in the same place."""
    places = Counter(row.member.name for row in listing.rows)
    places.update(twin.name for twin in twins if not _is_above_its_member(listing, twin))
    return (name for name, count in places.items() if name is not None and count > 1)


def _is_above_its_member(listing: Listing, twin: _TwinPlace) -> bool:
    if twin.row == len(listing.rows):
        return False
    row = listing.rows[twin.row]
    return row.member.name == twin.name and twin.end == len(row.free)


def _folded(
    draft: Draft, container: Container, listing: Listing, twins: list[_TwinPlace]
) -> Listing:
    rows: list[Row] = []
    waiting = twins[::-1]
    position = 0
    for at, row in enumerate([*listing.rows, None]):
        lines = row.free if row else listing.last_lines
        position = row.position if row else position + 1
        done = 0
        while waiting and waiting[-1].row == at:
            twin = waiting.pop()
            top = twin.start
            while top > done and is_prose(draft, lines[top - 1]):
                top -= 1
            free, above = lines[done:top], lines[top : twin.start]
            own, done = lines[twin.start : twin.end], twin.end
            if row and _is_above_its_member(listing, twin):
                rows.append(evolve(row, free=free, above=above, twin=own + row.above))
                break
            stand_in = Member(container, None, twin.name, "", "", "", "")
            rows.append(Row(stand_in, twin.name, position, free, above, twin=own, is_live=False))
        else:
            if row:
                rows.append(evolve(row, free=lines[done:]))
    return Listing(listing.opening, rows, listing.last_lines[done:])
