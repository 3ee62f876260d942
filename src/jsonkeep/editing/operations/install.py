"""Putting a new value into a member. Its text is parsed before it enters the tree."""

from __future__ import annotations

from itertools import islice

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout import refit
from jsonkeep.editing.layout.opening import put_below_key, put_beside_key
from jsonkeep.editing.layout.position import Position, position_of
from jsonkeep.editing.layout.prepared import Copy, Prepared
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.style.colons import colon_for
from jsonkeep.editing.style.evidence.spelling import spelled
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import lines, measure
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.errors import EditError
from jsonkeep.syntax import index
from jsonkeep.syntax.diagnosis import diagnose
from jsonkeep.syntax.nodes import Container, Member, Tag, lineage, lone
from jsonkeep.syntax.parser import parse_value
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.syntax.steps import Fault
from jsonkeep.values import MAX_DEPTH


def write_value(draft: Draft, member: Member, value: Prepared, gap: Gap) -> None:
    """Render a value at a member that this gap will follow, spelled like the old one."""
    old = spelled(draft, member)
    if member.is_pending:
        old = old._replace(text="")
    style = Style(draft, member)
    renderer = Renderer(style, member)
    names, inner = renderer.lowered(value, old)
    keeps_tags = tuple(names) == old.tags
    tags = member.tags if keeps_tags else renderer.tags(names)

    position = position_of(style, member, gap, inner, new_tags=() if keeps_tags else tags)
    if not tags and member.name is not None:
        position = _with_colon_to_suit(renderer, member, inner, position)
    old_scalar = old.text if isinstance(member.value, str) else ""
    text = _inside_tags(tags, renderer.inner(inner, position, old_scalar, tagged=bool(tags)))
    hole = lone("")
    install(draft, member, parsed(draft, member, text) if text else hole)
    refit.watch_new(draft, member, is_rendered=not isinstance(inner, Copy))


def _with_colon_to_suit(
    renderer: Renderer, member: Member, value: Prepared, position: Position
) -> Position:
    """A value's position, once its colon suits it.

    A value that opens may start elsewhere than others do: below its key, or unaligned.
    """
    style = renderer.style
    old_colon = member.colon
    was_opened = lines.holds_opened_container(member)
    if renderer.opens(value, position) == was_opened:
        return position
    if was_opened:
        put_beside_key(style, member)
    elif renderer.starts_below_key(value, position):
        put_below_key(style, member)
    elif member.is_pending:
        style.draft.set_colon(member, colon_for(style, member, opens=True))
    if member.colon == old_colon:
        return position
    line = lines.before_value(member)
    return position._replace(
        indent=lines.indent_of(line), column=measure.columns(line), must_open=not was_opened
    )


def _inside_tags(tags: tuple[Tag, ...], text: str) -> str:
    opening = "".join(tag.opening for tag in tags)
    # JAMN's `$id"a"` needs no space, but `$id 1` does.
    if tags and not tags[-1].closing and not opening[-1].isspace() and text[0] not in '"[{':
        opening += " "
    return opening + text + "".join(tag.closing for tag in reversed(tags))


def parsed(draft: Draft, member: Member, text: str) -> Member:
    """A text as the value of this member, checked to be one value within the limits."""
    grammar = draft.grammar
    try:
        return parse_value(grammar, draft.encodable(text, member), _levels_left(draft, member))
    except Fault as fault:
        where = describe_path(index.path_of(member))
        error = diagnose(grammar, text, fault)
        if fault.limit:
            raise EditError(f"{error.msg}, at {where}") from None
        raise EditError(f"the text for {where} is not one value: {error.msg}") from error


def _levels_left(draft: Draft, member: Member) -> int:
    """How deep a member's value may nest. Tags that enclose their value count as levels."""
    holders = list(islice(lineage(member), 1, None))
    tags = sum(len(holder.tags) for holder in holders) if draft.grammar.tag_brackets else 0
    return MAX_DEPTH - len(holders) - tags


def install(draft: Draft, member: Member, new: Member) -> None:
    """Give a member the value and the tags of one that has just been parsed."""
    if isinstance(member.value, Container):
        draft.set_owner(member.value, detached_holder(member))
    draft.set_value(member, new.value)
    draft.set_tags(member, new.tags)
    # An undo gives the new value back to `new`, and views of it must go on working there.
    if isinstance(new.value, Container):
        _make_root(new, new.value, indent="")


def detached_holder(member: Member) -> Member:
    """A root, in a document of its own, for the container that is about to leave a member.

    Its views then go on working, and it can still be copied from the indentation that it had.
    """
    container = member.value
    assert isinstance(container, Container)
    indent = "" if lines.is_on_one_line(container) else lines.indent_of(lines.before_value(member))
    return _make_root(lone(container, member.tags), container, indent)


def _make_root(holder: Member, container: Container, indent: str) -> Member:
    holder.parent = Container(
        owner=None,
        source=container.source,
        start=0,
        end=0,
        opener="",
        closer="",
        is_object=False,
        built=True,
        dirty=True,
        head=indent,
        first=holder,
        last=holder,
    )
    return holder
