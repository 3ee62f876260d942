"""Which members a merged container has, and which of each side's moves and insertions count."""

from __future__ import annotations

from collections.abc import Hashable

from attrs import Factory, define

from jsonkeep.editing.trivia.comment_text import lines_of
from jsonkeep.editing.trivia.insides import comments_between_tokens, comments_inside
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.merging.context import Context
from jsonkeep.merging.listing import Listing, Row, changed_hands
from jsonkeep.merging.pairing import by_name, data_of, grammar_of, have_same_text, pair_rows
from jsonkeep.merging.sides import OTHER, SIDES, Place, Side, Trio
from jsonkeep.syntax.nodes import Key
from jsonkeep.update.renames import find_renames


@define(eq=False)
class Roster:
    base: list[Trio[Row]]
    sides: dict[Side, list[Trio[Row]]]  # in each side's order
    gone: set[Trio[Row]] = Factory(set)
    # The members whose place is not to be the one that this side gave them.
    overruled: dict[Side, set[Trio[Row]]] = Factory(lambda: {side: set() for side in SIDES})
    contested: set[Trio[Row]] = Factory(set)


def place_of(trio: Trio[Row], container: Place) -> Place:
    """A member is named as ours has it, or else as the base has."""
    row = trio.present()[0]
    return container.inside(row.step, row.position)


def roster_of(context: Context, listings: Trio[Listing], place: Place) -> Roster:
    """Comments that have changed hands become free lines of the listings."""
    base = listings.base or Listing()
    old_of = {side: pair_rows(context.values, base.rows, listings.of(side).rows) for side in SIDES}
    _follow_renames(context, base, listings, old_of)
    roster = _gathered(base, listings, old_of)
    _release_comments_that_changed_hands(roster, base, listings)
    _settle_removals(context, roster, place)
    return roster


def _gathered(base: Listing, listings: Trio[Listing], old_of: dict[Side, dict[Row, Row]]) -> Roster:
    of_base = {row: Trio(base=row) for row in base.rows}
    added: dict[Hashable, Trio[Row]] = {}
    sides: dict[Side, list[Trio[Row]]] = {}
    for side in SIDES:
        rows = listings.of(side).rows
        trios = {row: of_base[old] for row, old in old_of[side].items()}
        for name, row in by_name(rows).items():
            if row not in trios:
                trios[row] = added.setdefault(name, Trio())
        sides[side] = [trios.get(row) or Trio() for row in rows]
        for trio, row in zip(sides[side], rows, strict=True):
            trio.put(side, row)
    return Roster(list(of_base.values()), sides)


def _follow_renames(
    context: Context, base: Listing, listings: Trio[Listing], old_of: dict[Side, dict[Row, Row]]
) -> None:
    """A renamed member takes along what the other side did to its comments.

    A rename is only a guess, so no data rests on one: against a new value, it is a removal.
    """
    renames = {side: _renames(context, base, listings.of(side), old_of[side]) for side in SIDES}
    for side in SIDES:
        if not renames[side]:
            continue
        others = by_name(listings.of(OTHER[side]).rows)
        renamed_by_other = {(new.member.name, old) for new, old in renames[OTHER[side]].items()}
        for new, old in renames[side].items():
            other = others.get((old.member.name, 0))
            is_in_the_way = (new.member.name, 0) in others or (old.member.name, 1) in others
            is_left_alone = (
                other is not None
                and not is_in_the_way
                and context.values.are_equal(old.member, other.member)
            )
            if is_left_alone or (new.member.name, old) in renamed_by_other:
                old_of[side][new] = old


def _renames(
    context: Context, base: Listing, side: Listing, old_of: dict[Row, Row]
) -> dict[Row, Row]:
    kept = set(old_of.values())
    if len(kept) in (len(base.rows), len(side.rows)):
        return {}
    removed = {name: row for name, row in _unrepeated(base).items() if row not in kept}
    added = {name: row for name, row in _unrepeated(side).items() if row not in old_of}
    old_data = {name: data_of(row.member) for name, row in removed.items()}
    new_data = {name: data_of(row.member) for name, row in added.items()}
    found = find_renames(context.values.prints, old_data, new_data)
    return {added[new]: removed[old] for new, old in found.items()}


def _unrepeated(listing: Listing) -> dict[Key, Row]:
    repeated = {row.member.name for row in listing.rows if row.is_shadowed}
    named = ((row.member.name, row) for row in listing.rows)
    return {name: row for name, row in named if name is not None and name not in repeated}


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
    for trio in released:
        for row in trio.present():
            row.release_above()


def _settle_removals(context: Context, roster: Roster, place: Place) -> None:
    for group in _removed_groups(roster):
        if not any(_would_lose_a_change(context, trio) for trio in group):
            roster.gone.update(group)
            continue
        roster.contested.update(group)
        trio = group[0]
        winner = context.settle("value", place_of(trio, place), trio.map(lambda row: row.member))
        roster.gone.update(each for each in group if each.get(winner) is None)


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


def _would_lose_a_change(context: Context, trio: Trio[Row]) -> bool:
    """Whether a member has new data, or a new comment. Its layout and spelling may go with it."""
    base, kept = trio.base, trio.ours or trio.theirs
    if base is None or kept is None:
        return kept is not None
    if not context.values.are_equal(base.member, kept.member):
        return True
    if not context.base_has_text:
        return False
    inside = not have_same_text(base.member, kept.member)
    return not _comment_lines(kept, inside=inside) <= _comment_lines(base, inside=inside)


def _comment_lines(row: Row, *, inside: bool) -> set[str]:
    grammar = grammar_of(row.member)
    above = (line.text for line in row.above)
    comments = comments_in(grammar, *above, row.before, row.after.first_line, *row.after.continued)
    comments += comments_between_tokens(grammar, row.member)
    if inside:
        comments += comments_inside(grammar, row.member)
    return {line for comment in comments for line in lines_of(comment)}
