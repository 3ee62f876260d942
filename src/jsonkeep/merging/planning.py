"""What a container that both sides changed is to hold. Planning changes nothing."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.merging.context import Context
from jsonkeep.merging.elements import settle_key_order, settle_places
from jsonkeep.merging.free_lines import SidedLine, merged_sequence
from jsonkeep.merging.listing import (
    Line,
    Listing,
    Row,
    listing_of,
    wording,
    wording_beside,
    wording_of_lines,
)
from jsonkeep.merging.roster import place_of, roster_of
from jsonkeep.merging.sides import Place, Side, Trio, side_to_take
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.printer import print_value


class PlannedRow(NamedTuple):
    """A member of the result, and the sides that its comments come from."""

    trio: Trio[Row]
    lines: list[SidedLine]  # all the whole lines before it, free or its own
    before: Side
    beside: Side


class Plan(NamedTuple):
    listings: Trio[Listing]
    opening: Side
    rows: list[PlannedRow]
    last_lines: list[SidedLine]
    contested: set[Trio[Row]]


def plan_of(context: Context, containers: Trio[Container], place: Place) -> Plan:
    ours = containers.of("ours")
    listings = Trio(
        ours=listing_of(context.ours, ours),
        theirs=listing_of(context.theirs, containers.of("theirs")),
    )
    if containers.base is not None:
        listings.base = listing_of(context.base, containers.base, with_trivia=context.base_has_text)
    roster = roster_of(context, listings, place)
    if ours.is_object:
        settle_key_order(roster)
    elif settle_places(context, roster):
        context.settle("elements", place, containers.map(lambda each: each.holder))

    opening = _side_beside(context, listings.map(lambda each: each.opening), place, Trio())
    rows = []
    lines: list[SidedLine] = []
    for item in _with_repeats_in_order(merged_sequence(context, roster, listings, place)):
        if isinstance(item, SidedLine):
            lines.append(item)
        else:
            rows.append(_planned_row(context, item, lines, place))
            lines = []
    return Plan(listings, opening, rows, lines, roster.contested)


def _with_repeats_in_order(items: list[Trio[Row] | SidedLine]) -> list[Trio[Row] | SidedLine]:
    """Where a side has a repeated key, the member that counts there must still be the last."""
    rows = {at: item.present()[0] for at, item in enumerate(items) if isinstance(item, Trio)}
    last_named = {row.member.name: at for at, row in rows.items()}
    result = list(items)
    for at, row in rows.items():
        last = last_named[row.member.name]
        if rows[last].is_shadowed and not row.is_shadowed:
            result[at], result[last] = items[last], items[at]
    return result


def _planned_row(
    context: Context, trio: Trio[Row], free: list[SidedLine], container: Place
) -> PlannedRow:
    if trio.ours is None or trio.theirs is None:
        side: Side = "ours" if trio.ours else "theirs"
        return PlannedRow(trio, free + _sided(trio.of(side).above, side), side, side)
    if _has_same_comments(trio.theirs, trio.base or trio.ours):
        return PlannedRow(trio, free + _sided(trio.ours.above, "ours"), "ours", "ours")

    grammar = context.ours.grammar
    place = place_of(trio, container)
    above = _side_of_comment(
        context,
        trio.map(lambda row: wording_of_lines(row.above)),
        trio.map(lambda row: [line.text.split() for line in row.above]),
        place,
    )
    before = _side_of_comment(
        context,
        trio.map(lambda row: wording(grammar, row.before)),
        trio.map(lambda row: row.before),
        place,
    )
    beside = _side_beside(context, trio.map(lambda row: row.after), place, trio.map(_own_text))
    return PlannedRow(trio, free + _sided(trio.of(above).above, above), before, beside)


def _has_same_comments(one: Row, other: Row) -> bool:
    """As most rows have. One with a comment beside it may differ in the padding that it needs."""
    is_plain = not one.after.has_trailing_comment and not other.after.has_trailing_comment
    return is_plain and one.above == other.above and one.before == other.before


def _sided(lines: tuple[Line, ...], side: Side) -> list[SidedLine]:
    return [SidedLine(line, side) for line in lines]


def _own_text(row: Row) -> str:
    return row.member.key + row.member.colon + print_value(row.member)


def _side_beside(context: Context, after: Trio[Gap], place: Place, texts: Trio[str]) -> Side:
    """The padding before a comment goes with the text that it follows."""
    said = after.map(lambda gap: wording_beside(context.ours.grammar, gap))
    if said.ours is None and said.theirs is None:
        return "ours"
    padded = after.map(lambda gap: gap.first_line)
    looks: Trio[Hashable] = Trio(
        (texts.base, padded.base), (texts.ours, padded.ours), (texts.theirs, padded.theirs)
    )
    return _side_of_comment(context, said, looks, place)


def _side_of_comment(context: Context, said: Trio[str], looks: Trio[Any], place: Place) -> Side:
    return side_to_take(said, looks=looks) or context.referee.settle_comment(place, said)
