"""The walk of a merge: down through what both sides changed, and no further."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from jsonkeep.editing.layout.opening import open_if_on_one_line
from jsonkeep.editing.layout.separators import gap_by_habit
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.operations.install import parsed
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.comment_text import text_of
from jsonkeep.editing.trivia.insides import comments_inside, own_trivia, value_trivia
from jsonkeep.merging.context import Context
from jsonkeep.merging.listing import wording
from jsonkeep.merging.pairing import finer_digits, grammar_of, have_same_text
from jsonkeep.merging.planning import plan_of
from jsonkeep.merging.roster import place_of
from jsonkeep.merging.sides import Place, Side, Trio, side_to_take, sides_to_take
from jsonkeep.merging.taking import differ_only_in_indentation, fitted, take_value
from jsonkeep.merging.writing import Writer
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member, Tag, lineage
from jsonkeep.syntax.printer import print_value
from jsonkeep.values import split_tags


def merge_container(context: Context, containers: Trio[Container], place: Place) -> None:
    """With `_merge_member`, a level of nesting costs two frames."""
    conflicts_before = context.referee.count
    plan = plan_of(context, containers, place)
    writer = Writer(context, containers, plan)
    if context.referee.count > conflicts_before:
        _make_room_for_markers(context, containers.of("ours"))
    writer.make_room()
    for row in plan.rows:
        trio = row.trio
        if trio.ours is None or trio.theirs is None:
            continue
        model = trio.base if trio.base and context.base_has_text else trio.ours
        if not _is_spelled_alike(trio.theirs.member, model.member):
            _merge_member(context, trio.map(lambda each: each.member), place_of(trio, place))
    writer.write()


def _is_spelled_alike(one: Member, other: Member) -> bool:
    return one.key == other.key and one.colon == other.colon and have_same_text(one, other)


def _merge_member(context: Context, members: Trio[Member], place: Place) -> None:
    base, ours, theirs = members.base, members.of("ours"), members.of("theirs")
    if ours.name is not None:
        _merge_key_and_colon(context, members, place)
    if have_same_text(theirs, ours):
        return
    if base is not None and context.base_has_text:
        if have_same_text(theirs, base):
            return
        if _has_brackets_or_is_scalar(ours) and differ_only_in_indentation(context, ours, base):
            _take_their_value(context, ours, theirs)
            return
    if containers := _containers_of_one_kind(members):
        _merge_tags(context, members, place)
        merge_container(context, containers, place)
    elif _side_of_value(context, members, place) == "theirs":
        _take_their_value(context, ours, theirs)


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


def _as_text(context: Context, members: Trio[Member]) -> Trio[Member]:
    """The members whose spelling and comments show something."""
    return members if context.base_has_text else Trio(None, members.ours, members.theirs)


def _side_of_value(context: Context, members: Trio[Member], place: Place) -> Side:
    """For a value that is taken whole, with any comments inside it."""
    texts = _as_text(context, members)
    values = members.map(context.values.of)
    comments = texts.map(lambda member: text_of(comments_inside(grammar_of(member), member)))
    digits = members.map(finer_digits) if context.base_has_text else Trio()
    if side := side_to_take(values, digits, comments, looks=texts.map(print_value)):
        return side
    ours = members.of("ours")
    _make_room_for_markers(context, ours.container)
    context.contested.append(ours)
    if (values.ours, digits.ours) == (values.theirs, digits.theirs):
        return context.referee.settle_comment(place, comments)
    return context.settle("value", place, members)


def _take_their_value(context: Context, ours: Member, theirs: Member) -> None:
    with _editing(context, ours):
        take_value(context, ours, theirs)


@contextmanager
def _editing(context: Context, member: Member) -> Iterator[None]:
    """Keep the gap after a member right for what the block makes of it."""
    draft = context.ours
    read = gap_by_habit if member.value == "" else gaps.read
    gap = read(draft, member.container, member)
    with gaps.keeping_columns(draft, member):
        yield
        settle(draft, member.container, member, gap)


def _merge_key_and_colon(context: Context, members: Trio[Member], place: Place) -> None:
    ours, theirs = members.of("ours"), members.of("theirs")
    if (ours.key, ours.colon) == (theirs.key, theirs.colon):
        return
    draft = context.ours
    texts = _as_text(context, members)
    names = members.map(lambda member: member.name)
    comments = texts.map(_wording_in_key_and_colon)
    # A side that only indents a colon's lines otherwise has not changed it.
    looks = texts.map(
        lambda member: (member.key, lines.first_line(member.colon), member.colon.split())
    )
    side = side_to_take(names, comments, looks=looks)
    if side is None:
        _make_room_for_markers(context, ours.container)
        side = context.referee.settle_comment(place, comments)
    if side == "theirs":
        with _editing(context, ours):
            draft.set_key(ours, draft.encodable(theirs.key, ours))
            draft.set_colon(ours, fitted(context, ours, theirs, theirs.colon))
            if ours.name != theirs.name:
                draft.set_name(ours, theirs.name)
                draft.forget_index(ours.container)


def _wording_in_key_and_colon(member: Member) -> str | None:
    grammar = grammar_of(member)
    trivia = own_trivia(grammar, member)
    return wording(grammar, *trivia[: len(trivia) - len(value_trivia(grammar, member))])


def _merge_tags(context: Context, members: Trio[Member], place: Place) -> None:
    """Those around containers whose members are merged."""
    ours, theirs = members.of("ours"), members.of("theirs")
    if ours.tags == theirs.tags:
        return
    draft, grammar = context.ours, context.ours.grammar
    texts = _as_text(context, members)
    names = members.map(lambda member: split_tags(data.tagged_value(grammar, member))[0])
    names.base = names.base or []
    comments = texts.map(lambda member: wording(grammar, *value_trivia(grammar, member)))
    side = side_to_take(names, comments, looks=texts.map(lambda member: member.tags))
    if side is None:
        _make_room_for_markers(context, ours.container)
        if len(sides_to_take(names)) > 1:
            side = context.referee.settle_comment(place, comments)
        else:
            side = context.settle("value", place, members)
    if side == "theirs":
        tags = (Tag(*(fitted(context, ours, theirs, text) for text in tag)) for tag in theirs.tags)
        with _editing(context, ours):
            draft.set_tags(ours, tuple(tags))
        parsed(draft, ours, print_value(ours))  # for the limits that depend on tags


def _make_room_for_markers(context: Context, container: Container) -> None:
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
