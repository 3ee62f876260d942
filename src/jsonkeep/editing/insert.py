"""Inserting a member: one gap becomes two."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from jsonkeep.editing import evidence, gaps, lines, precedent
from jsonkeep.editing.comments import needs_own_line
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.keys import colon_for
from jsonkeep.editing.ownership import NO_COMMENTS, Gap, comments_in, is_blank
from jsonkeep.editing.precedent import PENDING
from jsonkeep.editing.reflow import enclose, open_up
from jsonkeep.editing.render import Renderer
from jsonkeep.editing.replace import place_of, write_value
from jsonkeep.editing.settle import (
    habitual,
    member_indent,
    outer_indent,
    settle,
    shares_one_line,
)
from jsonkeep.editing.style import Style
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, lone, member_after


class Slot:
    """A place for a new member: after `left`, or for None, first.

    Where free comments or blank lines lie there, it goes above them, or with `low`, below.
    """

    __slots__ = ("container", "left", "low")

    def __init__(self, container: Container, left: Member | None, low: bool = False) -> None:
        self.container, self.left, self.low = build(container), left, low

    @classmethod
    def last(cls, container: Container) -> Slot:
        return cls(container, build(container).last)

    @classmethod
    def after(cls, member: Member) -> Slot:
        assert member.parent is not None
        return cls(member.parent, member)

    @classmethod
    def before(cls, member: Member) -> Slot:
        assert member.parent is not None
        return cls(member.parent, member.prev, low=True)


def insert(draft: Draft, slot: Slot, name: Any, value: Any, contents: Any = None) -> Member:
    """Add a member. An empty container is laid out for the `contents` that it is to get."""
    member = lone(PENDING)
    member.name = name
    if contents is None and slot.container.first is None:
        contents = {name: value} if slot.container.is_object else [value]
    with placing(draft, slot, member, NO_COMMENTS, contents) as (_, after):
        if slot.container.is_object:
            spell_key(draft, member, "")
        write_value(draft, member, value, after)
    return member


def spell_key(draft: Draft, member: Member, old: str) -> None:
    style = Style(draft, member)
    draft.set(member, "key", draft.encodable(Renderer(style, member).key(member.name, old), member))
    draft.set(member, "colon", colon_for(style, member))


@contextmanager
def placing(
    draft: Draft, slot: Slot, member: Member, comments: Gap, contents: Any
) -> Iterator[list[Gap]]:
    """Link a member in with its comments. The block finishes it, and may change its two gaps."""
    container, left = slot.container, slot.left
    own_line = needs_own_line(draft, comments)
    if container.first is None and draft.grammar.root != "braceless" and container.owner:
        enclose(draft, container.owner)
    elif own_line and container.first is not None and shares_one_line(draft, container):
        open_up(draft, container)
    right = member_after(container, left)
    with gaps.keeping_columns(draft, right or container.owner, whole=right is not None):
        if container.first is None:
            before, after = _first_gaps(draft, container, own_line, contents)
        else:
            before, after = _divide(draft, slot, own_line)
        comments = comments._replace(
            before=before.before * (container.first is None) + comments.before
        )
        around = [before.with_right(comments), after.with_left(comments)]
        draft.link(container, left, member)
        # Roughly at first, for the block to see the member's line.
        draft.set(member, "gap", around[1].text)
        gaps.write(draft, container, left, around[0])
        yield around
        settle(draft, container, left, around[0])
        settle(draft, container, member, around[1])


def _divide(draft: Draft, slot: Slot, own_line: bool) -> tuple[Gap, Gap]:
    """The gaps on either side of a new member, in a container that has others."""
    container, left = slot.container, slot.left
    right = member_after(container, left)
    gap = habitual(draft, container, left)
    if left is not None and (right is None or not slot.low):
        own_line = own_line or needs_own_line(draft, gap.with_right(NO_COMMENTS))
        model = _between(draft, container, left, True, own_line)
        after = gap.with_left(NO_COMMENTS)
        return model.with_left(gap), after._replace(post=model.post if right else "")
    assert right is not None
    model = _between(draft, container, right, False, own_line or bool(gap.above))
    return gap, model.with_right(gap)


def _between(
    draft: Draft, container: Container, beside: Member, after: bool, own_line: bool
) -> Gap:
    """A gap without comments, for between this member and a new one after or before it."""
    # Each gap between members is named by its left member: the one divided, then those beyond.
    if after:
        lefts = [beside if beside.next else None, beside.prev]
        lefts += [beside.prev.prev] if beside.prev and not beside.next else []
    else:
        lefts = [beside.prev, beside if beside.next else None]
    near = [(left, gaps.peek(draft, container, left)) for left in lefts if left is not None]
    style = Style(draft, beside)
    if not own_line:
        for left, gap in near:
            if not gap.broken:
                return _shared(style, container, left, gap)
        if not near and not gaps.peek(draft, container, None).broken:
            hanging = gaps.peek(draft, container, beside).broken and style.line_separator().leading
            if not hanging:
                return _shared(style, container, beside, None)
    return _own_line(style, container, beside, [left for left, gap in near if gap.broken])


def _shared(style: Style, container: Container, left: Member, gap: Gap | None) -> Gap:
    """The gap between members that share a line, like this one or else by precedent."""
    draft = style.draft
    text = gap and evidence.inline_separator(draft, left, None)
    if not text:
        text = style.inline_separator(container.is_object)
        if gap is None and gaps.peek(draft, container, left).separator and not text.strip():
            text = draft.grammar.separator + " "
        if gap is None and text.strip() and evidence.is_plain(left.colon):
            text = text.rstrip() + " " * left.colon.endswith((" ", "\t"))
        elif gap is not None and gap.separator and left.value != "":
            text = gap.separator + (
                gap.lead[:1] if not gap.before else text.removeprefix(gap.separator)
            )
    pre, separator, lead = text.rpartition(draft.grammar.separator)
    return Gap(pre, separator, lead=lead)


def _own_line(style: Style, container: Container, beside: Member, lefts: list[Member]) -> Gap:
    """The gap before a member on a line of its own, like those after these members."""
    draft, separator = style.draft, style.draft.grammar.separator
    shown = (evidence.line_separator(draft, left) for left in (*lefts, beside))
    habit = next((habit for habit in shown if habit is not None), None) or style.line_separator()
    leads = [gaps.peek(draft, container, left).lead for left in lefts]
    head = gaps.peek(draft, container, None)
    if leads:
        lead = leads[0]
    elif habit.leading and not head.broken:
        closing = gaps.peek(draft, container, beside).lead.partition(separator)[0]
        lead = closing + habit.leading
    elif head.broken and container.closer and not habit.leading:
        lead = head.lead
    else:
        indent = member_indent(style, container, beside)
        lead = style.newline() + indent.removesuffix(" " * len(habit.leading)) + habit.leading
    if not lines.has_break(lead) and not leads:
        lead = style.newline() + outer_indent(container) + habit.leading
    pre, mark, post = ("", "", "")
    if is_blank(lead):
        pre, mark, post = (habit.trailing or habit.leading[:1]).rpartition(separator)
    blank = _blank_line(draft, container, beside)
    return Gap(pre, mark, post, free=blank, lead=lead, broken=True)


def _blank_line(draft: Draft, container: Container, beside: Member) -> tuple[str, ...]:
    """A blank line, if one lies between all members, and in two gaps at least."""
    lefts = (m for m in (beside, *islice(precedent.siblings(beside), 40)) if m.next is not None)
    blanks = []
    for left in lefts:
        blank = next(filter(is_blank, gaps.peek(draft, container, left).free), None)
        if blank is None:
            return ()
        blanks.append(blank)
    return (blanks[0].rstrip(" \t"),) if len(blanks) > 1 else ()


def _first_gaps(
    draft: Draft, container: Container, own_line: bool, contents: Any
) -> tuple[Gap, Gap]:
    """The gaps around the first member of an empty container, which goes below any comments."""
    owner = container.owner
    assert owner is not None and owner.parent is not None
    style, gap = Style(draft, owner), gaps.read(draft, container, None)
    newline, outer = style.newline(), outer_indent(container)
    if gap.before:
        gap = gap._replace(
            free=(*gap.free, gap.lead + gap.before.rstrip()), before="", lead=newline + outer
        )
    commented = [line for line in gap.free if not is_blank(line)]
    if not container.closer:
        return gap._replace(free=gap.free if commented else ()).on_line(newline), Gap().on_line(
            newline
        )
    if not (own_line or commented or (gap.trails and gap.broken)):
        place = place_of(draft, owner, gaps.peek(draft, owner.parent, owner), contents)
        root_object = container.is_object and owner.parent.owner is None
        renderer = Renderer(style, owner)
        if place.inline or (not root_object and renderer.on_one_line(contents, place) is not None):
            padding = style.padding(container.is_object)
            ahead = "".join(comment + " " for comment in comments_in(draft.grammar, gap.post))
            lead = " " if gap.post.startswith(" ") else padding
            after = Gap(
                "", style.trailing_separator(False), lead=gap.lead if gap.trails else padding
            )
            return Gap(lead=lead, before=ahead), after
    indent = outer + style.unit()
    if commented:
        shown = lines.indent_of(commented[-1].lstrip("\r\n"))
        indent = shown if len(shown) > len(outer) else indent
    last = style.trailing_separator(True) * bool(style.line_separator().trailing)
    before = Gap(post=gap.post if gap.trails else "", free=gap.free if commented else ())
    return before.on_line(newline + indent), Gap("", last).on_line(
        gap.lead if gap.broken else newline + outer
    )
