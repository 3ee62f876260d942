"""Inserting a member: one gap becomes two."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.reflow import enclose, open_up
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.layout.settle import (
    settle,
    shares_one_line,
)
from jsonkeep.editing.layout.spacing import divide, first_gaps
from jsonkeep.editing.operations.comments import needs_own_line
from jsonkeep.editing.operations.replace import write_value
from jsonkeep.editing.style.colons import colon_for
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import PENDING, Container, Member, lone, member_after


class Slot:
    """A place for a new member: after `left`, or for None, first.

    Where free comments or blank lines lie there, it goes above them, or with `low`, below.
    """

    __slots__ = ("blank", "container", "left", "low")

    def __init__(self, container: Container, left: Member | None, low: bool = False) -> None:
        self.container, self.left, self.low = build(container), left, low
        # The blank lines between all members, where the container no longer shows them.
        self.blank: tuple[str, ...] = ()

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
    whole = right is not None or container.first is None
    with gaps.keeping_columns(draft, right or container.owner, whole):
        if container.first is None:
            before, after = first_gaps(draft, container, own_line, contents)
            comments = comments._replace(before=before.before + comments.before)
        else:
            before, after = divide(draft, container, left, slot.low, own_line, slot.blank)
        around = [before.with_right(comments), after.with_left(comments)]
        draft.link(container, left, member)
        # Roughly at first, for the block to see the member's line.
        draft.set(member, "gap", around[1].text)
        gaps.write(draft, container, left, around[0])
        yield around
        settle(draft, container, left, around[0])
        settle(draft, container, member, around[1])
