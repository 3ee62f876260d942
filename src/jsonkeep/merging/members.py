"""Matching a container's members across three versions, and deciding which the result keeps."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

from attrs import Factory, define, evolve

from jsonkeep.comparing.pairing import (
    Body,
    Row,
    TriviaLine,
    by_identity,
    data_of,
    grammar_of,
    have_same_text,
    read_body,
    rows_without_comments,
    with_reassigned_comments,
    wording_of_lines,
)
from jsonkeep.core import sequences
from jsonkeep.merging.context import OTHER, SIDES, Match, MergeContext, Place, Side, Versions
from jsonkeep.model.draft import Draft
from jsonkeep.syncing.matching import find_renames
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, chain
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia.insides import comments_between_tokens, comments_inside
from jsonkeep.trivia.ownership import is_free, markers_in
from jsonkeep.trivia.pieces import comments_in, lines_of
from jsonkeep.trivia.twins import twins_after

Pairings = dict[Side, dict[Row, Row]]  # for each side, the base's row for each of its own

_ROWS_AT_AN_EDGE = 3  # so many are still read at each end of a run that no side touched
_FEWEST_UNREAD = 16  # a shorter run of members is not worth skipping


@define(eq=False)
class MatchedMembers:
    """A container's members, matched across three versions, and the decisions made about them."""

    base: list[Match]
    sides: dict[Side, list[Match]]  # in each side's order
    gone: set[Match] = Factory(set)  # which the result does not have
    commented_out: set[Match] = Factory(set)  # of which only the twin is left
    # For each side, the members whose moves by that side are undone.
    overruled: dict[Side, set[Match]] = Factory(lambda: {side: set() for side in SIDES})
    in_conflict: set[Match] = Factory(set)  # which markers are to enclose whole
    # The members whose values are not merged, since a conflict gave them whole to a side.
    won_by: dict[Match, Side] = Factory(dict)
    # The elements that seem to have moved, but may be new ones, which no removal applies to.
    may_be_new: set[Match] = Factory(set)
    # A side that loses a conflict over one move loses all its moves: no one meant half a swap.
    loses_its_moves: Side | None = None
    key: Key | None = None  # of an array whose elements were paired by it
    doubted_key: Key | None = None  # an inferred key that was not trusted for that


# Reading


def read_bodies(context: MergeContext, containers: Versions[Container]) -> Versions[Body]:
    """Read a container in each version, skipping the middle of long runs that no side touched."""
    ours, theirs = (containers.of(side) for side in SIDES)
    if containers.base is None:
        base_body = None
        our_rows, their_rows = rows_without_comments(ours), rows_without_comments(theirs)
    else:
        base_rows, our_rows, their_rows = _rows_worth_reading([containers.base, ours, theirs])
        base_body = Body(rows=base_rows)
        if context.base_has_text:
            base_body = read_body(context.base, containers.base, base_rows)
    our_body = read_body(context.ours, ours, our_rows)
    return Versions(base_body, our_body, read_body(context.theirs, theirs, their_rows))


def _rows_worth_reading(containers: list[Container]) -> list[list[Row]]:
    """Each version's rows, without those in the middle of long runs that no side touched."""
    versions = [list(chain(build(container))) for container in containers]
    is_plain = len(versions[0]) > _FEWEST_UNREAD and all(
        map(_has_only_data_members, containers, versions)
    )
    runs = list(_skippable_runs(versions)) if is_plain else []
    if not runs:
        return list(map(rows_without_comments, containers))
    return list(map(_rows_outside_runs, versions, zip(*runs, strict=True)))


def _has_only_data_members(container: Container, members: list[Member]) -> bool:
    """Whether a container has no repeated key and no hidden property, so runs can be skipped."""
    names = {member.name for member in members}
    return len(names) == len(members) if container.is_object else names <= {None}


def _skippable_runs(versions: list[list[Member]]) -> Iterator[list[range]]:
    """The middle of each long run of members that no side touched, as a range in each version."""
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
    """How many members a side moved, unchanged, from one changed region to another."""
    was_in = {base[at]: region for region in regions for at in region[0]}
    places = ((side[at], region) for region in regions for at in region[version])
    return sum(was_in.get(text, region) is not region for text, region in places)


def _rows_outside_runs(members: list[Member], runs: tuple[range, ...]) -> list[Row]:
    """Rows for the members outside some runs. The row after a run holds that run as `unread`."""
    rows: list[Row] = []
    for unread, following in pairwise([range(0), *runs, range(len(members), len(members))]):
        first = len(rows)
        for at in range(unread.stop, following.start):
            rows.append(Row(members[at], at if members[at].name is None else members[at].name, at))
        rows[first].unread = members[unread.start : unread.stop]
    return rows


# Which is which


def follow_renames(context: MergeContext, bodies: Versions[Body], pairings: Pairings) -> None:
    """Add each renamed member to the pairings, unless a wrong guess could change the data.

    The renamed member then gets the other side's changes to its comments, and conflicts with a
    removal or another rename. If the other side changed its value, it stays unpaired: a removal and
    an addition.
    """
    base = bodies.base or Body()
    renames = {side: _renames(context, base, bodies.of(side), pairings[side]) for side in SIDES}
    for side in SIDES:
        others = by_identity(bodies.of(OTHER[side]).rows) if renames[side] else {}
        renamed_by_other = {(new.identity, old) for new, old in renames[OTHER[side]].items()}
        for new, old in renames[side].items():
            other = others.get((old.identity, 0))
            is_in_the_way = (new.identity, 0) in others or (old.identity, 1) in others
            is_changed = other is not None and not _has_same_data(context, old, other)
            if not (is_in_the_way or is_changed) or (new.identity, old) in renamed_by_other:
                pairings[side][new] = old


def _renames(
    context: MergeContext, base: Body, side: Body, old_of: dict[Row, Row]
) -> dict[Row, Row]:
    """Map each of a side's rows that seems to be a renamed member to its row in the base."""
    if len(old_of) in (len(base.rows), len(side.rows)):
        return {}
    paired = {*old_of, *old_of.values()}
    old, new = _rename_candidates(base, paired), _rename_candidates(side, paired)
    old_data, new_data = (
        {name: None if row in paired else data_of(row.member) for name, row in rows.items()}
        for rows in (old, new)
    )
    found = find_renames(context.values.prints, old_data, new_data)
    return {new[new_name]: old[old_name] for new_name, old_name in found.items()}


def _rename_candidates(body: Body, paired: set[Row]) -> dict[Key, Row]:
    """The rows to search for renames, by key. Paired rows are included to show positions."""
    repeated = {row.member.name for row in body.rows if row.is_shadowed}
    return {
        row.member.name: row
        for row in body.rows
        if row.member.name is not None
        and (row in paired or (row.is_live and row.member.name not in repeated))
    }


def match_members(bodies: Versions[Body], pairings: Pairings) -> MatchedMembers:
    """Join both sides' pairings with the base into one `Match` for each member.

    A comment that has a different owner in another version becomes a free line.
    """
    base = bodies.base or Body()
    of_base = {row: Versions(base=row) for row in base.rows}
    added: dict[Hashable, Match] = {}
    sides: dict[Side, list[Match]] = {}
    for side in SIDES:
        rows = bodies.of(side).rows
        matches = {row: of_base[old] for row, old in pairings[side].items()}
        for identity, row in by_identity(rows).items():
            if row not in matches:
                matches[row] = added.setdefault(identity, Versions())
        sides[side] = [matches.get(row) or Versions() for row in rows]
        for match, row in zip(sides[side], rows, strict=True):
            match.put(side, row)
    matched = MatchedMembers(list(of_base.values()), sides)
    _free_reassigned_comments(matched, base, bodies)
    return matched


def _free_reassigned_comments(matched: MatchedMembers, base: Body, bodies: Versions[Body]) -> None:
    """Detach from its member each comment that another version has above a different member."""
    in_base = dict(zip(matched.base, base.rows, strict=True))
    reassigned: set[Match] = set()
    for side in SIDES:
        in_side = {match: match.of(side) for match in matched.sides[side]}
        reassigned |= with_reassigned_comments(in_base, in_side, base, bodies.of(side))
    # Both sides may have added one comment, which only one of them has directly above a member.
    shared = [match for match in matched.sides["ours"] if match.theirs]
    ours, theirs = ({match: match.of(side) for match in shared} for side in SIDES)
    reassigned |= with_reassigned_comments(ours, theirs, bodies.of("ours"), bodies.of("theirs"))
    reassigned.update(_reworded_alike(matched))
    for match in reassigned:
        for row in match.present():
            row.free_comments_above()


def _reworded_alike(matched: MatchedMembers) -> Iterator[Match]:
    """Yield the old and new owner of each comment that both sides reworded and one side moved.

    // Chat         // Chat with a model        // Chat with a model
    "c": 1          "a": 0,                     "c": 1
                    "c": 1
    """
    owners = {
        side: {wording_of_lines(match.of(side).above): match for match in matched.sides[side]}
        for side in SIDES
    }
    for match in matched.base:
        wording = match.map(lambda row: wording_of_lines(row.above))
        if wording.base is None or len({wording.base, wording.ours, wording.theirs}) < 3:
            continue
        for side in SIDES:
            if wording.get(side) and (new_owner := owners[OTHER[side]].get(wording.get(side))):
                yield from (match, new_owner)


# Which stay


def resolve_removals(context: MergeContext, matched: MatchedMembers, place: Place) -> None:
    """Decide whether each member that a side removed or commented out stays, noting conflicts."""
    for group in _removed_groups(matched):
        is_changed = any(_would_lose_a_change(context, match) for match in group)
        if is_changed or group[0] in matched.may_be_new:
            matched.in_conflict.update(group)
            winner = _resolve_removal(context, group[0], place, only_moved=not is_changed)
            group = [match for match in group if match.get(winner) is None]
        matched.gone.update(group)
    for match in dict.fromkeys([*matched.sides["ours"], *matched.sides["theirs"]]):
        if any(not row.is_live for row in match.present()) and not _stays_live(
            context, match, place
        ):
            matched.commented_out.add(match)


def live_rows(match: Match) -> Match:
    """A match without the versions in which the member is only commented out."""
    return match.map(lambda row: row if row.is_live else None)


def _stays_live(context: MergeContext, match: Match, place: Place) -> bool:
    """Whether the result has this member uncommented, given that a version has it commented out."""
    live = live_rows(match)
    if live.base is None or not (match.ours and match.theirs):
        return bool(live.ours or live.theirs)
    if not _would_lose_a_change(context, live, above=False):
        return False
    return live.get(_resolve_removal(context, match, place)) is not None


def _resolve_removal(
    context: MergeContext, match: Match, container: Place, *, only_moved: bool = False
) -> Side:
    """Note a conflict between a member's removal and a change to it. Return the winning side."""
    place, live = container.inside(match), live_rows(match)
    if not (live.ours or live.theirs):
        return context.resolve("comment", place, match.map(lambda row: wording_of_lines(row.twin)))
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


def _removed_groups(matched: MatchedMembers) -> list[list[Match]]:
    """The members that a side removed, each grouped with any repeats of its key, which go too."""
    groups: dict[Hashable, list[Match]] = {}
    removed = [match for match in reversed(matched.base) if not (match.ours and match.theirs)]
    for match in removed:
        name = match.present()[0].member.name
        is_named_here = name in groups or (name is not None and not match.present()[0].is_shadowed)
        groups.setdefault(name if is_named_here else match, []).append(match)
    for match in (*matched.sides["ours"], *matched.sides["theirs"]):
        if match.base is None and (name := match.present()[0].member.name) in groups:
            groups[name].append(match)
    return list(reversed(groups.values()))


def _would_lose_a_change(context: MergeContext, match: Match, *, above: bool = True) -> bool:
    """Whether removing a member would lose the new key, data or comment that one side gave it.

    A change of layout or spelling does not count. Comments above it count only if `above` is true.
    """
    base, kept = match.base, match.ours or match.theirs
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
    """The lines of a member's own comments; if asked, also of those above it and inside it."""
    grammar = grammar_of(row.member)
    texts = [line.text for line in row.above + row.twin] if above else []
    comments = comments_in(grammar, *texts, row.before, row.after.first_line, *row.after.continued)
    comments += comments_between_tokens(grammar, row.member)
    if inside:
        comments += comments_inside(grammar, row.member)
    return {line for comment in comments for line in lines_of(comment)}


# Twins
#
# A twin is a commented-out member. It shares a row with the live member of the same key, if there
# is one, so that the comment above them stays with whichever the result has.
#
# base                      ours                      theirs
# // Check versions         // Check versions         // Check all versions     above
# // "check": true,                                   // "check": true,         twin
#                           "check": false,                                     the member, if live


class _TwinPlace(NamedTuple):
    """Where a commented-out member lies: before which row, and on which of the free lines there."""

    name: Key
    row: int
    start: int
    end: int


def with_twin_rows(
    context: MergeContext, containers: Versions[Container], bodies: Versions[Body]
) -> Versions[Body]:
    """An object's bodies, with each commented-out member moved from the free lines into a row."""
    drafts = context.base, context.ours, context.theirs
    versions = zip(
        drafts,
        (containers.base, containers.ours, containers.theirs),
        (bodies.base, bodies.ours, bodies.theirs),
        strict=True,
    )
    twins = {
        body: list(_twins_in(draft, container, body))
        for draft, container, body in versions
        if container is not None and body is not None
    }
    ambiguous = {name for body in twins for name in _ambiguous_names(body, twins[body])}

    def with_twins(body: Body) -> Body:
        clear = [twin for twin in twins[body] if twin.name not in ambiguous]
        return _with_twins_in_rows(context.ours, containers.of("ours"), body, clear)

    return bodies.map(with_twins) if any(twins.values()) else bodies


def is_prose(draft: Draft, line: TriviaLine) -> bool:
    """Whether a line is an ordinary comment: no banner, region marker or commented-out member."""
    comments = comments_in(draft.grammar, line.text)
    if not comments or markers_in(draft.baseline, line.text):
        return False
    return not any(is_free(draft.grammar, each, in_array=False) for each in comments)


def _twins_in(draft: Draft, container: Container, body: Body) -> Iterator[_TwinPlace]:
    lefts = [None, *(row.member for row in body.rows)]
    runs = [*(row.free for row in body.rows), body.last_lines]
    for at, (left, free) in enumerate(zip(lefts, runs, strict=True)):
        if any(line.wording for line in free):
            for twin in twins_after(draft, container, left):
                start, end = twin.lines_above, twin.lines_above + len(twin.comment_lines)
                if twin.is_member and end <= len(free) and not is_prose(draft, free[start]):
                    yield _TwinPlace(twin.name, at, start, end)


def _ambiguous_names(body: Body, twins: list[_TwinPlace]) -> Iterator[Key]:
    """The keys that occur at two places, live or commented out.

    A twin directly above its member counts as the same place.
    """
    places = Counter(row.member.name for row in body.rows)
    places.update(twin.name for twin in twins if not _is_above_its_member(body, twin))
    return (name for name, count in places.items() if name is not None and count > 1)


def _is_above_its_member(body: Body, twin: _TwinPlace) -> bool:
    if twin.row == len(body.rows):
        return False
    row = body.rows[twin.row]
    return row.member.name == twin.name and twin.end == len(row.free)


def _with_twins_in_rows(
    draft: Draft, container: Container, body: Body, twins: list[_TwinPlace]
) -> Body:
    """A copy of a body with these twins, and the ordinary comments above them, moved into rows.

    A twin directly above its member joins that row. Any other gets a row that is not live.
    """
    rows: list[Row] = []
    waiting = twins[::-1]
    position = 0
    for at, row in enumerate([*body.rows, None]):
        lines = row.free if row else body.last_lines
        position = row.position if row else position + 1
        done = 0
        while waiting and waiting[-1].row == at:
            twin = waiting.pop()
            top = twin.start
            while top > done and is_prose(draft, lines[top - 1]):
                top -= 1
            free, above = lines[done:top], lines[top : twin.start]
            own, done = lines[twin.start : twin.end], twin.end
            if row and _is_above_its_member(body, twin):
                rows.append(evolve(row, free=free, above=above, twin=own + row.above))
                break
            stand_in = Member(container, None, twin.name, "", "", "", "")
            rows.append(Row(stand_in, twin.name, position, free, above, twin=own, is_live=False))
        else:
            if row:
                rows.append(evolve(row, free=lines[done:]))
    return Body(body.opening, rows, body.last_lines[done:])
