"""The walk of a merge: down through what both sides changed, and no further.

Each container on the way is first planned, which changes nothing. Then the members that both
sides have are merged, and last the plan is written.

Values are equal as for `sync`: `1`, `1.0` and `true` differ, and `0xF` and `15` do not. Digits that
a float rounds away count only where both sides change the number. A member that only theirs changed
takes its text, and is not refitted to the width.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Context, Decimal

from jsonkeep.comparing.pairing import (
    Listing,
    Row,
    exact_number,
    grammar_of,
    have_same_text,
    pair_by_identity,
    said_beside,
    said_in,
    said_on,
)
from jsonkeep.editing.layout.opening import open_if_on_one_line
from jsonkeep.editing.layout.settle import gap_by_habit, settle
from jsonkeep.editing.operations.replace import parsed
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.insides import comments_inside, own_trivia, value_trivia
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.editing.trivia.pieces import is_blank, text_of
from jsonkeep.merging.clashes import ArrayOrder, SortKey, resolve_key_order, sorted_members
from jsonkeep.merging.comment_lines import SidedLine, merged_comment, merged_lines, merged_sequence
from jsonkeep.merging.context import (
    OTHER,
    SIDES,
    MergeContext,
    Place,
    Side,
    Trio,
    side_to_take,
    sides_to_take,
)
from jsonkeep.merging.elements import array_roster
from jsonkeep.merging.members import (
    Roster,
    follow_renames,
    listings_of,
    live_rows,
    resolve_removals,
    roster_of,
    with_twin_rows,
)
from jsonkeep.merging.ordering import Item, line_of
from jsonkeep.merging.writing import (
    ContainerPlan,
    PlannedRow,
    PlanWriter,
    SidedGap,
    fitted,
    take_value,
)
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member, Tag, lineage
from jsonkeep.syntax.printer import print_value
from jsonkeep.values import split_tags


def merge_container(context: MergeContext, containers: Trio[Container], place: Place) -> None:
    """Merge into our container. With `_merge_member`, a level of nesting costs two frames."""
    conflicts_before = len(context.noted)
    plan = _plan(context, containers, place)
    writer = PlanWriter(context, containers, plan)
    if len(context.noted) > conflicts_before:
        _make_room_for_markers(context, containers.of("ours"))
    writer.make_room()
    for row in plan.rows:
        trio = row.trio
        if trio.ours is None or trio.theirs is None or row.won_by == "ours":
            continue
        model = trio.base if trio.base and context.base_has_text else trio.ours
        if row.won_by == "theirs":
            _take_their_value(context, trio.ours.member, trio.theirs.member)
        elif not _is_spelled_alike(trio.theirs.member, model.member):
            _merge_member(context, trio.map(lambda each: each.member), place.inside(trio))
    writer.write()
    if containers.base is not None and len(context.noted) > conflicts_before:
        context.contested_in_base.append(containers.base)


# Planning a container


def _plan(context: MergeContext, containers: Trio[Container], place: Place) -> ContainerPlan:
    as_read = listings = listings_of(context, containers)
    is_object = containers.of("ours").is_object
    if is_object:
        listings = with_twin_rows(context, containers, as_read)
    roster, sort_key = _decide_members(context, containers, listings, place)
    opening = _beside(context, listings.map(lambda each: each.opening), place, Trio())
    items, sides = merged_sequence(context, roster, listings, place, in_array=not is_object)
    if sort_key is not None:
        items = sorted_members(items, roster, sort_key)

    rows = []
    above: list[SidedLine] = []
    for item in _with_repeats_in_order(items):
        if item in sides:
            above.append(SidedLine(item.of(sides[item]), sides[item]))
            continue
        above += _lines_above(context, item, place)
        if item not in roster.commented_out:
            row = _planned_row(context, live_rows(item), above, place)
            is_contested = item in roster.contested
            rows.append(row._replace(is_contested=is_contested, won_by=roster.won_by.get(item)))
            above = []
    return ContainerPlan(as_read, opening, rows, above)


def _decide_members(
    context: MergeContext, containers: Trio[Container], listings: Trio[Listing], place: Place
) -> tuple[Roster, SortKey | None]:
    """Which members stay, and whose places count; and any order that they are to be sorted in."""
    ours = containers.of("ours")
    if ours.is_object or ours.is_document:
        pair = pair_by_identity if ours.is_object else _pair_roots
        base = listings.base.rows if listings.base else []
        pairings = {side: pair(base, listings.of(side).rows) for side in SIDES}
        follow_renames(context, listings, pairings)
        roster = roster_of(listings, pairings)
        resolve_removals(context, roster, place)
        return roster, resolve_key_order(roster, listings, context.winner)
    arrays = containers.map(lambda each: split_tags(context.values.data(each.holder))[1])
    roster = array_roster(context, listings, arrays, place)
    resolve_removals(context, roster, place)
    return roster, ArrayOrder(context, roster, arrays).resolve(place)


def _pair_roots(old: Sequence[Row], new: Sequence[Row]) -> dict[Row, Row]:
    return dict(zip(new, old, strict=True))


def _with_repeats_in_order(items: list[Item]) -> list[Item]:
    """The same items. Where a side has a repeated key, the member that counts is still the last."""
    rows = {at: item.present()[0] for at, item in enumerate(items) if not line_of(item)}
    last_named = {row.member.name: at for at, row in rows.items()}
    result = list(items)
    for at, row in rows.items():
        last = last_named[row.member.name]
        if rows[last].is_shadowed and not row.is_shadowed:
            result[at], result[last] = items[last], items[at]
    return result


def _lines_above(context: MergeContext, trio: Trio[Row], container: Place) -> list[SidedLine]:
    """A member's description, and then its twin."""
    if not any(row.above or row.twin for row in trio.present()):
        return []
    if trio.ours is None or trio.theirs is None:
        side: Side = "ours" if trio.ours else "theirs"
        return [SidedLine(line, side) for line in trio.of(side).above + trio.of(side).twin]
    place = container.inside(trio)
    description = merged_lines(context, trio.map(lambda row: row.above), place)
    return description + _twin_lines(context, trio, place)


def _twin_lines(context: MergeContext, trio: Trio[Row], place: Place) -> list[SidedLine]:
    """A member's twin. A side that uncommented it is reported with the member's text."""
    twins = trio.map(lambda row: row.twin)
    said = twins.map(said_on)
    if trio.base and not trio.base.is_live and not sides_to_take(said):
        for side in SIDES:
            if not twins.of(side):
                member = trio.of(side).member
                said.put(side, member.key + member.colon + print_value(member))
                cause = f"{side} uncommented it and {OTHER[side]} changed the commented-out value"
                winner = context.resolve("comment", place, said, cause)
                return [SidedLine(line, winner) for line in twins.of(winner)]
    return merged_lines(context, twins, place)


def _planned_row(
    context: MergeContext, trio: Trio[Row], above: list[SidedLine], container: Place
) -> PlannedRow:
    is_plain = not any(row.before or row.after.has_trailing_comment for row in trio.present())
    if trio.ours is None or trio.theirs is None or is_plain:
        side: Side = "ours" if trio.ours else "theirs"
        return PlannedRow(trio, above, side, SidedGap(trio.of(side).after, side))
    place = container.inside(trio)
    said = trio.map(lambda row: said_in(context.ours.grammar, row.before))
    before = side_to_take(said, looks=trio.map(lambda row: row.before))
    before = before or context.resolve("comment", place, said)
    texts = trio.map(lambda row: row.member.key + row.member.colon + print_value(row.member))
    return PlannedRow(
        trio, above, before, _beside(context, trio.map(lambda r: r.after), place, texts)
    )


def _beside(context: MergeContext, after: Trio[Gap], place: Place, texts: Trio[str]) -> SidedGap:
    """The comment beside a member or an opener. Its padding goes with the text that it follows."""
    grammar = context.ours.grammar
    said = after.map(lambda gap: said_beside(grammar, gap))
    if said.ours is None and said.theirs is None:
        return SidedGap(after.of("ours"), "ours")
    padded = after.map(lambda gap: gap.first_line)
    looks: Trio[Hashable] = Trio(
        (texts.base, padded.base), (texts.ours, padded.ours), (texts.theirs, padded.theirs)
    )
    side = side_to_take(said, looks=looks)
    if side is None and all(is_blank(gap.before_separator) for gap in after.present()):
        comments = after.map(lambda gap: gap.after_separator + "".join(gap.continued))
        if text := merged_comment(grammar, comments):
            return SidedGap(
                after.of("theirs")._replace(after_separator=text, continued=()), "theirs"
            )
    side = side or context.resolve("comment", place, said)
    return SidedGap(after.of(side), side)


# Merging a member that both sides have


def _is_spelled_alike(one: Member, other: Member) -> bool:
    return one.key == other.key and one.colon == other.colon and have_same_text(one, other)


def _merge_member(context: MergeContext, members: Trio[Member], place: Place) -> None:
    base, ours, theirs = members.base, members.of("ours"), members.of("theirs")
    if ours.name is not None:
        _merge_key_and_colon(context, members, place)
    if have_same_text(theirs, ours):
        return
    if base is not None and context.base_has_text:
        if have_same_text(theirs, base):
            return
        if _has_brackets_or_is_scalar(ours) and _is_as_it_was(context, ours, base):
            _take_their_value(context, ours, theirs)
            return
    if containers := _containers_of_one_kind(members):
        _merge_tags(context, members, place)
        merge_container(context, containers, place)
    elif _side_of_value(context, members, place) == "theirs":
        _take_their_value(context, ours, theirs)


def _is_as_it_was(context: MergeContext, ours: Member, base: Member) -> bool:
    """Whether we changed at most a value's line ends. Inside a string those are data."""
    our_text, base_text = (print_value(each).replace("\r\n", "\n") for each in (ours, base))
    return our_text == base_text and context.values.are_equal(ours, base)


def _has_brackets_or_is_scalar(member: Member) -> bool:
    return isinstance(member.value, str) or member.value.has_brackets


def _containers_of_one_kind(members: Trio[Member]) -> Trio[Container] | None:
    """The sides' objects, or their arrays. A base of another kind is as good as none."""
    found = members.map(lambda member: data.container_of(grammar_of(member), member))
    if found.ours is None or found.theirs is None or found.ours.is_object != found.theirs.is_object:
        return None
    if found.base is not None and found.base.is_object != found.ours.is_object:
        found.base = None
    return found


def _as_text(context: MergeContext, members: Trio[Member]) -> Trio[Member]:
    """The members whose spelling and comments show something."""
    return members if context.base_has_text else Trio(None, members.ours, members.theirs)


def _side_of_value(context: MergeContext, members: Trio[Member], place: Place) -> Side:
    """The side to take a whole value from, with any comments inside it."""
    texts = _as_text(context, members)
    values = members.map(context.values.of)
    comments = texts.map(lambda member: text_of(comments_inside(grammar_of(member), member)))
    digits = members.map(_finer_digits) if context.base_has_text else Trio()
    if side := side_to_take(values, digits, comments, looks=texts.map(print_value)):
        return side
    ours = members.of("ours")
    _make_room_for_markers(context, ours.container)
    context.contested.append(ours)
    if (values.ours, digits.ours) == (values.theirs, digits.theirs):
        return context.resolve("comment", place, comments)
    return context.resolve("value", place, members)


def _finer_digits(member: Member) -> Decimal | None:
    """A number as it is written, if a float rounds it. The file's own reader may not."""
    written = exact_number(member)
    if written is None or written == Decimal(repr(float(written))):
        return None
    # C's 0.10000000000000001 is only another spelling: the float's own digits, and more of them.
    as_long = Context(prec=len(written.as_tuple().digits)).create_decimal_from_float(float(written))
    return None if written == as_long else written


def _take_their_value(context: MergeContext, ours: Member, theirs: Member) -> None:
    with _editing(context, ours):
        take_value(context, ours, theirs)


@contextmanager
def _editing(context: MergeContext, member: Member) -> Iterator[None]:
    """Keep the gap after a member right for what the block makes of it."""
    draft = context.ours
    read = gap_by_habit if member.value == "" else gaps.read
    gap = read(draft, member.container, member)
    with gaps.keeping_columns(draft, member):
        yield
        settle(draft, member.container, member, gap)


def _merge_key_and_colon(context: MergeContext, members: Trio[Member], place: Place) -> None:
    ours, theirs = members.of("ours"), members.of("theirs")
    if (ours.key, ours.colon) == (theirs.key, theirs.colon):
        return
    draft = context.ours
    texts = _as_text(context, members)
    names = members.map(lambda member: member.name)
    comments = texts.map(_said_in_key_and_colon)
    # A side that only indents a colon's lines otherwise has not changed it.
    looks = texts.map(
        lambda member: (member.key, lines.first_line(member.colon), member.colon.split())
    )
    side = side_to_take(names, comments, looks=looks)
    if side is None:
        _make_room_for_markers(context, ours.container)
        if sides_to_take(names):
            side = context.resolve("comment", place, comments)
        else:
            cause = f"ours renamed {names.base!r} to {ours.name!r}, and theirs to {theirs.name!r}"
            side = context.resolve("value", place, members, cause)
    if side == "theirs":
        with _editing(context, ours):
            draft.set_key(ours, draft.encodable(theirs.key, ours))
            draft.set_colon(ours, fitted(context, ours, theirs, theirs.colon))
            if ours.name != theirs.name:
                draft.set_name(ours, theirs.name)
                draft.forget_index(ours.container)


def _said_in_key_and_colon(member: Member) -> str | None:
    grammar = grammar_of(member)
    trivia = own_trivia(grammar, member)
    return said_in(grammar, *trivia[: len(trivia) - len(value_trivia(grammar, member))])


def _merge_tags(context: MergeContext, members: Trio[Member], place: Place) -> None:
    """Merge the tags around containers whose members are merged."""
    ours, theirs = members.of("ours"), members.of("theirs")
    if ours.tags == theirs.tags:
        return
    draft, grammar = context.ours, context.ours.grammar
    texts = _as_text(context, members)
    names = members.map(lambda member: split_tags(data.tagged_value(grammar, member))[0])
    names.base = names.base or []
    comments = texts.map(lambda member: said_in(grammar, *value_trivia(grammar, member)))
    side = side_to_take(names, comments, looks=texts.map(lambda member: member.tags))
    if side is None:
        _make_room_for_markers(context, ours.container)
        if len(sides_to_take(names)) > 1:
            side = context.resolve("comment", place, comments)
        else:
            side = context.resolve("value", place, members)
    if side == "theirs":
        tags = (Tag(*(fitted(context, ours, theirs, text) for text in tag)) for tag in theirs.tags)
        with _editing(context, ours):
            draft.set_tags(ours, tuple(tags))
        parsed(draft, ours, print_value(ours))  # for the limits that depend on tags


def _make_room_for_markers(context: MergeContext, container: Container) -> None:
    """Open a container with a conflict in it, and those around it on its line, outermost first."""
    if not context.is_for_markers or not container.has_brackets:
        return
    on_one_line = [container]
    for holder in lineage(container.holder):
        if not lines.is_on_one_line(holder.container):
            break
        on_one_line.append(holder.container)
    for each in reversed(on_one_line):
        if each.first is not None:
            open_if_on_one_line(context.ours, each)
    context.opened += on_one_line
