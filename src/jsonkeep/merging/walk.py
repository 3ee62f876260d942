"""The recursion of a merge, which descends only into containers that both sides changed.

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
    Body,
    Row,
    exact_number,
    grammar_of,
    have_same_text,
    pair_by_identity,
    wording_beside,
    wording_in,
    wording_of_lines,
)
from jsonkeep.editing import parsed
from jsonkeep.layout.opening import open_if_on_one_line
from jsonkeep.layout.settle import gap_by_habit, settle
from jsonkeep.merging.clashes import ArrayOrder, SortKey, resolve_key_order, sorted_members
from jsonkeep.merging.comment_lines import SidedLine, merged_comment, merged_lines, merged_sequence
from jsonkeep.merging.context import (
    OTHER,
    SIDES,
    Match,
    MergeContext,
    Place,
    Side,
    Versions,
    side_to_take,
    sides_to_take,
)
from jsonkeep.merging.elements import match_elements
from jsonkeep.merging.members import (
    MatchedMembers,
    follow_renames,
    live_rows,
    match_members,
    read_bodies,
    resolve_removals,
    with_twin_rows,
)
from jsonkeep.merging.ordering import Item, line_of
from jsonkeep.merging.writing import (
    ContainerPlan,
    PlannedRow,
    PlanWriter,
    SidedGap,
    reindented_trivia,
    take_value,
)
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member, Tag, lineage
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import comments_inside, own_trivia, value_trivia
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import is_blank, text_of
from jsonkeep.values import split_tags


def merge_container(context: MergeContext, containers: Versions[Container], place: Place) -> None:
    """Merge their changes to a container into ours.

    A level of nesting costs two stack frames: this function and `_merge_member`.
    """
    conflicts_before = len(context.noted_conflicts)
    plan = _plan(context, containers, place)
    writer = PlanWriter(context, containers, plan)
    if len(context.noted_conflicts) > conflicts_before:
        _make_room_for_markers(context, containers.of("ours"))
    writer.make_room()
    for row in plan.rows:
        match = row.match
        if match.ours is None or match.theirs is None or row.won_by == "ours":
            continue
        model = match.base if match.base and context.base_has_text else match.ours
        if row.won_by == "theirs":
            _take_their_value(context, match.ours.member, match.theirs.member)
        elif not _is_spelled_alike(match.theirs.member, model.member):
            _merge_member(context, match.map(lambda each: each.member), place.inside(match))
    writer.write()
    if containers.base is not None and len(context.noted_conflicts) > conflicts_before:
        context.in_conflict_in_base.append(containers.base)


# Planning a container


def _plan(context: MergeContext, containers: Versions[Container], place: Place) -> ContainerPlan:
    """Decide which members, comments and blank lines a container is to hold, in which order."""
    as_read = bodies = read_bodies(context, containers)
    is_object = containers.of("ours").is_object
    if is_object:
        bodies = with_twin_rows(context, containers, as_read)
    matched, sort_key = _decide_members(context, containers, bodies, place)
    opening = _merge_comment_beside(
        context, bodies.map(lambda each: each.opening), place, Versions()
    )
    items, sides = merged_sequence(context, matched, bodies, place, in_array=not is_object)
    if sort_key is not None:
        items = sorted_members(items, matched, sort_key)

    rows = []
    above: list[SidedLine] = []
    for item in _with_effective_duplicates_last(items):
        if item in sides:
            above.append(SidedLine(item.of(sides[item]), sides[item]))
            continue
        above += _lines_above(context, item, place)
        if item not in matched.commented_out:
            row = _planned_row(context, live_rows(item), above, place)
            is_in_conflict = item in matched.in_conflict
            rows.append(
                row._replace(is_in_conflict=is_in_conflict, won_by=matched.won_by.get(item))
            )
            above = []
    return ContainerPlan(as_read, opening, rows, above)


def _decide_members(
    context: MergeContext, containers: Versions[Container], bodies: Versions[Body], place: Place
) -> tuple[MatchedMembers, SortKey | None]:
    """Match a container's members, and resolve removals and moves. Also return any sort key."""
    ours = containers.of("ours")
    if ours.is_object or ours.is_document:
        pair = pair_by_identity if ours.is_object else _pair_roots
        base = bodies.base.rows if bodies.base else []
        pairings = {side: pair(base, bodies.of(side).rows) for side in SIDES}
        follow_renames(context, bodies, pairings)
        matched = match_members(bodies, pairings)
        resolve_removals(context, matched, place)
        return matched, resolve_key_order(matched, bodies, context.winner)
    arrays = containers.map(lambda each: split_tags(context.values.data(each.holder))[1])
    matched = match_elements(context, bodies, arrays, place)
    resolve_removals(context, matched, place)
    return matched, ArrayOrder(context, matched, arrays).resolve(place)


def _pair_roots(old: Sequence[Row], new: Sequence[Row]) -> dict[Row, Row]:
    """Pair the root values of two documents, which each have exactly one."""
    return dict(zip(new, old, strict=True))


def _with_effective_duplicates_last(items: list[Item]) -> list[Item]:
    """The same items, but where a key is repeated, the member whose value counts is still last."""
    rows = {at: item.present()[0] for at, item in enumerate(items) if not line_of(item)}
    last_named = {row.member.name: at for at, row in rows.items()}
    result = list(items)
    for at, row in rows.items():
        last = last_named[row.member.name]
        if rows[last].is_shadowed and not row.is_shadowed:
            result[at], result[last] = items[last], items[at]
    return result


def _lines_above(context: MergeContext, match: Match, container: Place) -> list[SidedLine]:
    """The merged comment lines above a member, followed by its commented-out twin if it has one."""
    if not any(row.above or row.twin for row in match.present()):
        return []
    if match.ours is None or match.theirs is None:
        side: Side = "ours" if match.ours else "theirs"
        return [SidedLine(line, side) for line in match.of(side).above + match.of(side).twin]
    place = container.inside(match)
    description = merged_lines(context, match.map(lambda row: row.above), place)
    return description + _twin_lines(context, match, place)


def _twin_lines(context: MergeContext, match: Match, place: Place) -> list[SidedLine]:
    """Merge the lines of a member's twin. Uncommenting it conflicts with a change to it."""
    twins = match.map(lambda row: row.twin)
    wording = twins.map(wording_of_lines)
    if match.base and not match.base.is_live and not sides_to_take(wording):
        for side in SIDES:
            if not twins.of(side):
                member = match.of(side).member
                wording.put(side, member.key + member.colon + print_value(member))
                cause = f"{side} uncommented it and {OTHER[side]} changed the commented-out value"
                winner = context.resolve("comment", place, wording, cause)
                return [SidedLine(line, winner) for line in twins.of(winner)]
    return merged_lines(context, twins, place)


def _planned_row(
    context: MergeContext, match: Match, above: list[SidedLine], container: Place
) -> PlannedRow:
    """Choose the side for the comments on a member's own line, before it and after it."""
    is_plain = not any(row.before or row.after.has_trailing_comment for row in match.present())
    if match.ours is None or match.theirs is None or is_plain:
        side: Side = "ours" if match.ours else "theirs"
        return PlannedRow(match, above, side, SidedGap(match.of(side).after, side))
    place = container.inside(match)
    wording = match.map(lambda row: wording_in(context.ours.grammar, row.before))
    before = side_to_take(wording, appearance=match.map(lambda row: row.before))
    before = before or context.resolve("comment", place, wording)
    texts = match.map(lambda row: row.member.key + row.member.colon + print_value(row.member))
    return PlannedRow(
        match,
        above,
        before,
        _merge_comment_beside(context, match.map(lambda r: r.after), place, texts),
    )


def _merge_comment_beside(
    context: MergeContext, after: Versions[Gap], place: Place, texts: Versions[str]
) -> SidedGap:
    """Merge the comment that ends the line of a member or an opener.

    `texts` is what precedes it on the line. The comment's padding comes from the side that changed
    that text, so that it stays aligned.
    """
    grammar = context.ours.grammar
    wording = after.map(lambda gap: wording_beside(grammar, gap))
    if wording.ours is None and wording.theirs is None:
        return SidedGap(after.of("ours"), "ours")
    padded = after.map(lambda gap: gap.first_line)
    appearance: Versions[Hashable] = Versions(
        (texts.base, padded.base), (texts.ours, padded.ours), (texts.theirs, padded.theirs)
    )
    side = side_to_take(wording, appearance=appearance)
    if side is None and all(is_blank(gap.before_separator) for gap in after.present()):
        comments = after.map(lambda gap: gap.after_separator + "".join(gap.continued))
        if text := merged_comment(grammar, comments):
            return SidedGap(
                after.of("theirs")._replace(after_separator=text, continued=()), "theirs"
            )
    side = side or context.resolve("comment", place, wording)
    return SidedGap(after.of(side), side)


# Merging a member that both sides have


def _is_spelled_alike(one: Member, other: Member) -> bool:
    return one.key == other.key and one.colon == other.colon and have_same_text(one, other)


def _merge_member(context: MergeContext, members: Versions[Member], place: Place) -> None:
    """Merge the key and the value of a member that both sides have."""
    base, ours, theirs = members.base, members.of("ours"), members.of("theirs")
    if ours.name is not None:
        _merge_key_and_colon(context, members, place)
    if have_same_text(theirs, ours):
        return
    if base is not None and context.base_has_text:
        if have_same_text(theirs, base):
            return
        if _has_brackets_or_is_scalar(ours) and _has_base_text(context, ours, base):
            _take_their_value(context, ours, theirs)
            return
    if containers := _containers_to_merge(members):
        _merge_tags(context, members, place)
        merge_container(context, containers, place)
    elif _side_of_value(context, members, place) == "theirs":
        _take_their_value(context, ours, theirs)


def _has_base_text(context: MergeContext, ours: Member, base: Member) -> bool:
    """Whether our value has the base's text, apart from line ends outside strings."""
    our_text, base_text = (print_value(each).replace("\r\n", "\n") for each in (ours, base))
    return our_text == base_text and context.values.are_equal(ours, base)


def _has_brackets_or_is_scalar(member: Member) -> bool:
    return isinstance(member.value, str) or member.value.has_brackets


def _containers_to_merge(members: Versions[Member]) -> Versions[Container] | None:
    """The members' containers, if both sides have an object or both an array; otherwise None.

    If the base has another kind of value, it counts as absent.
    """
    found = members.map(lambda member: data.container_of(grammar_of(member), member))
    if found.ours is None or found.theirs is None or found.ours.is_object != found.theirs.is_object:
        return None
    if found.base is not None and found.base.is_object != found.ours.is_object:
        found.base = None
    return found


def _with_real_text(context: MergeContext, members: Versions[Member]) -> Versions[Member]:
    """The members whose text a user wrote. The base is left out if it was given as plain data."""
    return members if context.base_has_text else Versions(None, members.ours, members.theirs)


def _side_of_value(context: MergeContext, members: Versions[Member], place: Place) -> Side:
    """The side to take a whole value from, with any comments inside it. Notes any conflict."""
    texts = _with_real_text(context, members)
    values = members.map(context.values.of)
    comments = texts.map(lambda member: text_of(comments_inside(grammar_of(member), member)))
    digits = members.map(_digits_beyond_float) if context.base_has_text else Versions()
    if side := side_to_take(values, digits, comments, appearance=texts.map(print_value)):
        return side
    ours = members.of("ours")
    _make_room_for_markers(context, ours.container)
    context.in_conflict.append(ours)
    if (values.ours, digits.ours) == (values.theirs, digits.theirs):
        return context.resolve("comment", place, comments)
    return context.resolve("value", place, members)


def _digits_beyond_float(member: Member) -> Decimal | None:
    """A number's exact value if it has digits that a float rounds away, and otherwise None.

    The file's own program may keep those digits, so a change to them is a change of data.
    """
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
    """Wrap an edit of a member, and afterwards correct the comma and comment column after it."""
    draft = context.ours
    read = gap_by_habit if member.value == "" else gaps.read
    gap = read(draft, member.container, member)
    with gaps.keeping_columns(draft, member):
        yield
        settle(draft, member.container, member, gap)


def _merge_key_and_colon(context: MergeContext, members: Versions[Member], place: Place) -> None:
    ours, theirs = members.of("ours"), members.of("theirs")
    if (ours.key, ours.colon) == (theirs.key, theirs.colon):
        return
    draft = context.ours
    texts = _with_real_text(context, members)
    names = members.map(lambda member: member.name)
    comments = texts.map(_comments_in_key_and_colon)
    # A side that only indents a colon's lines otherwise has not changed it.
    appearance = texts.map(
        lambda member: (member.key, lines.first_line(member.colon), member.colon.split())
    )
    side = side_to_take(names, comments, appearance=appearance)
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
            draft.set_colon(ours, reindented_trivia(context, ours, theirs, theirs.colon))
            if ours.name != theirs.name:
                draft.set_name(ours, theirs.name)
                draft.forget_index(ours.container)


def _comments_in_key_and_colon(member: Member) -> str | None:
    grammar = grammar_of(member)
    trivia = own_trivia(grammar, member)
    return wording_in(grammar, *trivia[: len(trivia) - len(value_trivia(grammar, member))])


def _merge_tags(context: MergeContext, members: Versions[Member], place: Place) -> None:
    """Merge the tags around containers whose members are merged."""
    ours, theirs = members.of("ours"), members.of("theirs")
    if ours.tags == theirs.tags:
        return
    draft, grammar = context.ours, context.ours.grammar
    texts = _with_real_text(context, members)
    names = members.map(lambda member: split_tags(data.tagged_value(grammar, member))[0])
    names.base = names.base or []
    comments = texts.map(lambda member: wording_in(grammar, *value_trivia(grammar, member)))
    side = side_to_take(names, comments, appearance=texts.map(lambda member: member.tags))
    if side is None:
        _make_room_for_markers(context, ours.container)
        if len(sides_to_take(names)) > 1:
            side = context.resolve("comment", place, comments)
        else:
            side = context.resolve("value", place, members)
    if side == "theirs":
        tags = (
            Tag(*(reindented_trivia(context, ours, theirs, text) for text in tag))
            for tag in theirs.tags
        )
        with _editing(context, ours):
            draft.set_tags(ours, tuple(tags))
        parsed(draft, ours, print_value(ours))  # for the limits that depend on tags


def _make_room_for_markers(context: MergeContext, container: Container) -> None:
    """Put a container's members on separate lines, so that conflict markers can enclose one.

    Containers around it on the same line are opened too, the outermost first.
    """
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
