"""Replacing a member's value, and nothing around it."""

from __future__ import annotations

from itertools import islice
from typing import Any

from jsonkeep.dialects.base import Ending
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import Copy
from jsonkeep.editing.layout.reflow import enclose
from jsonkeep.editing.layout.render import Place, Renderer
from jsonkeep.editing.layout.settle import habitual, settle
from jsonkeep.editing.operations.comments import adopt
from jsonkeep.editing.style import evidence, precedent
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.insides import comments_inside, value_trivia
from jsonkeep.editing.trivia.ownership import Gap, comments_in
from jsonkeep.errors import EditError
from jsonkeep.syntax import data, index
from jsonkeep.syntax.diagnosis import diagnose
from jsonkeep.syntax.nodes import PENDING, Container, Member, Tag, lineage, lone
from jsonkeep.syntax.parser import parse_value
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.syntax.printer import print_value
from jsonkeep.syntax.steps import Fault
from jsonkeep.values import HOLE, MAX_DEPTH, Tagged, split_tags, with_tags


def replace(draft: Draft, member: Member, value: Any, keep_tags: bool = True) -> None:
    """Give a member a new value, spelled like the old one and under its tags where they suit."""
    grammar, container = draft.grammar, member.parent
    assert container is not None
    enclose(draft, member)
    if keep_tags and type(value) not in (Tagged, Copy):
        value = with_tags(suiting_tags(draft, member, value), value)
    # A scalar has no members to take its comments with them, so those stay.
    was_scalar = data.container_of(grammar, member) is None
    comments = comments_inside(grammar, member) if was_scalar else []
    old_tags = member.tags
    in_tags = comments_in(grammar, *value_trivia(grammar, member)) if old_tags else []
    hole = member.value == ""
    gap = habitual(draft, container, member) if hole else gaps.read(draft, container, member)
    with gaps.keeping_columns(draft, member):
        write_value(draft, member, value, gap)
        settle(draft, container, member, gap)
    if not was_scalar:
        comments = in_tags
    for comment in in_tags if member.tags == old_tags else ():
        comments.remove(comment)
    adopt(draft, member, comments)


def replace_text(draft: Draft, member: Member, text: str) -> None:
    """Give a member a value as source text."""
    container = member.parent
    assert container is not None
    if text == print_value(member):
        return
    enclose(draft, member)
    gap = gaps.read(draft, container, member)
    with gaps.keeping_columns(draft, member):
        _install(draft, member, parsed(draft, member, text.strip(" \t\r\n")))
        settle(draft, container, member, gap)
    draft.far_precedents.clear()


def retag(draft: Draft, member: Member, names: list[str]) -> None:
    """Give a member these tags, outermost first. Its value stays as it is."""
    grammar = draft.grammar
    old, value = split_tags(data.tagged_value(grammar, member))
    if names == old:
        return
    if value is HOLE:
        raise EditError(f"a hole takes no tag, at {describe_path(index.path_of(member))}")
    if member.value == "" or evidence.ending(draft, member) is not Ending.ANYTHING:
        replace(draft, member, with_tags(names, value), keep_tags=False)
        return
    enclose(draft, member)
    while names and old and names[-1] == old[-1]:
        names, old = names[:-1], old[:-1]
    renderer = Renderer(Style(draft, member), member)
    comments = comments_in(grammar, *value_trivia(grammar, lone("", member.tags[: len(old)])))
    with gaps.keeping_columns(draft, member):
        draft.set(member, "tags", (*renderer.tags(names), *member.tags[len(old) :]))
        parsed(draft, member, print_value(member))  # for the limits that depend on tags
    adopt(draft, member, comments)


def suiting_tags(draft: Draft, member: Member, value: Any) -> list[str]:
    """A member's tags, if they can hold this new value."""
    if not member.tags or value is HOLE:
        return []
    names, old = split_tags(data.tagged_value(draft.grammar, member))
    builtins, types = draft.grammar.builtin_tags, draft.dialect.tag_types
    if names and names[-1] in builtins:
        if type(value) is not type(old) or builtins[names[-1]](value) is not NotImplemented:
            names.pop()
    elif names and types.get(names[-1], type(value)) is not type(value):
        names.pop()
    return names


def write_value(draft: Draft, member: Member, value: Any, gap: Gap) -> None:
    """Render a value at a member that this gap will follow."""
    old = evidence.spelled(draft, member)
    if member.value is PENDING:
        old = old._replace(text="")
    renderer = Renderer(Style(draft, member), member)
    names, inner = renderer.lowered(value, old)
    kept = tuple(names) == old.tags
    tags = member.tags if kept else renderer.tags(names)
    place = place_of(draft, member, gap, inner, () if kept else tags)
    if member.value is PENDING and not tags and renderer.starts_below_key(inner, place):
        put_below_key(draft, member, place)
    text = renderer.inner(
        inner, place, old.text if isinstance(member.value, str) else "", bool(tags)
    )
    opening = "".join(tag.opening for tag in tags)
    if tags and not tags[-1].closing and not opening[-1].isspace() and text[0] not in '"[{':
        opening += " "
    text = opening + text + "".join(tag.closing for tag in reversed(tags))
    _install(draft, member, parsed(draft, member, text) if text else lone(""))


def put_below_key(draft: Draft, member: Member, place: Place) -> None:
    """Start a member's value on the next line."""
    if not member.tags and evidence.is_plain(member.colon):
        newline = Style(draft, member).newline()
        draft.set(member, "colon", member.colon.rstrip() + newline + place.indent)


def place_of(
    draft: Draft, member: Member, gap: Gap, value: Any, tags: tuple[Tag, ...] = ()
) -> Place:
    """The place of a member's value."""
    container = member.parent
    assert container is not None
    at_end = gap.broken or not (member.next or container.closer)
    place = Place(
        after=len(gap.separator),
        ends_line=at_end and not gap.trails and not gap.separator,
        element=container.owner is not None and not container.is_object,
    )
    if type(value) not in (dict, list, Copy):
        return place
    if container.owner is not None:
        inline = not gap.broken and lines.on_one_line(container)
    else:  # a root on one line is a minified file
        inline = (old := precedent.filled(member)) is not None and lines.on_one_line(old)
    if inline and type(value) is not Copy:
        return place._replace(inline=True)
    line = lines.before_value(member)
    like = precedent.likest(member, is_object=type(value) is dict)
    column = lines.width(line) + sum(len(tag.opening) for tag in tags)
    return place._replace(indent=lines.indent_of(line), column=column, inline=inline, like=like)


def parsed(draft: Draft, member: Member, text: str) -> Member:
    """A text as the value of this member, checked to be one value within the limits."""
    grammar = draft.grammar
    room = MAX_DEPTH
    for holder in islice(lineage(member), 1, None):
        room -= 1 + len(holder.tags) * bool(grammar.tag_brackets)
    try:
        return parse_value(grammar, draft.encodable(text, member), room)
    except Fault as fault:
        where = describe_path(index.path_of(member))
        error = diagnose(grammar, text, fault)
        if fault.limit:
            raise EditError(f"{error.msg}, at {where}") from None
        raise EditError(f"the text for {where} is not one value: {error.msg}") from error


def _install(draft: Draft, member: Member, new: Member) -> None:
    if isinstance(member.value, Container):
        draft.record(member.value, "owner", holder_apart(member))
    draft.set(member, "value", new.value)
    draft.set(member, "tags", new.tags)
    if isinstance(new.value, Container):
        new.value.owner = holder_apart(new)  # where an undo would leave it
        draft.record(new.value, "owner", member)


def holder_apart(member: Member) -> Member:
    """A root, in a document of its own, for the container that is about to leave a member.

    Its views then go on working, and it can still be copied from the indentation it had.
    """
    container = member.value
    assert isinstance(container, Container)
    indent = "" if lines.on_one_line(container) else lines.indent_of(lines.before_value(member))
    document = Container(None, container.source, 0, 0, "", "", False, True, True, indent)
    document.first = document.last = holder = lone(container, member.tags)
    holder.parent = document
    return holder
