"""Inserting a member: one gap becomes two."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from attrs import define

from jsonkeep.editing import runs
from jsonkeep.editing.replace import write_value
from jsonkeep.layout import refit
from jsonkeep.layout.opening import enclose, open_if_on_one_line
from jsonkeep.layout.position import Slot
from jsonkeep.layout.settle import settle
from jsonkeep.layout.spacing import at_exact_line, divide, first_gaps, needs_own_line
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Members, Prepared
from jsonkeep.style.colons import colon_for
from jsonkeep.style.local import Style
from jsonkeep.style.tokens import TokenWriter
from jsonkeep.syntax.nodes import PENDING, Container, Key, Member, lone, member_after
from jsonkeep.trivia import gaps
from jsonkeep.trivia.headings import keep_comments_own, would_head
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap


@define
class GapsAround:
    """The gaps before and after a member that is being placed."""

    before: Gap
    after: Gap


def insert(
    draft: Draft, slot: Slot, name: Key | None, value: Prepared, contents: Members | None = None
) -> Member:
    """Add a member. An empty container's layout is chosen from all its future `contents`."""
    member = lone(PENDING)
    draft.set_name(member, name)
    if contents is None:
        contents = only_member(slot.container, name, value)
    with placing(draft, slot, member, NO_COMMENTS, contents) as around:
        if slot.container.is_object:
            write_key(draft, member)
        write_value(draft, member, value, around.after)
    return member


def only_member(container: Container, name: Key | None, value: Prepared) -> Members:
    """The contents of a container that gets this member and no other."""
    if not container.is_object:
        return [value]
    return {name: value}  # type: ignore[dict-item]  # a bad key is refused when it is written


def write_key(draft: Draft, member: Member) -> None:
    """Write a member's key from its name, keeping any old quote style, and write its colon."""
    style = Style(draft, member)
    key = TokenWriter(style, member).key(member.name, member.key)
    draft.set_key(member, draft.encodable(key, member))
    draft.set_colon(member, colon_for(style, member))


@contextmanager
def placing(
    draft: Draft, slot: Slot, member: Member, comments: Gap, contents: Members
) -> Iterator[GapsAround]:
    """Link a member into a slot with its comments. The `with` block writes its key and value.

    The block may also change the two gaps that are yielded. They are stored when it ends.
    """
    container, left = slot.container, slot.left
    own_line = needs_own_line(draft, comments)
    was_empty = container.first is None
    if was_empty and draft.grammar.root != "braceless":
        enclose(draft, container.holder)  # a text with no value
    elif own_line and not was_empty:
        open_if_on_one_line(draft, container)
    if left is not None and draft.may_have_comments:
        _keep_comments_from_heading(draft, left)
    right = member_after(container, left)
    slot = _below_any_heading(draft, slot, member)
    if comments.above:
        slot = slot._replace(gets_comment=True)
    refit.watch(draft, container)
    refit.watch_value(draft, left if right is None else None)

    pushed = right or container.holder  # along its line, with any comment at the end of that
    with gaps.keeping_columns(draft, pushed, first_line_too=right is not None or was_empty):
        if was_empty:
            before, after = first_gaps(draft, slot, contents, own_line=own_line)
        else:
            before, after = divide(draft, slot, own_line=own_line)
        before, after = at_exact_line(slot, before, after)
        around = GapsAround(
            before.with_right_comments(comments), after.with_left_comments(comments)
        )
        draft.link(container, left, member)
        # Roughly at first, for the block to see the member's line.
        draft.set_gap(member, around.after.text)
        gaps.write(draft, container, left, around.before)
        yield around
        settle(draft, container, left, around.before)
        settle(draft, container, member, around.after)


def _keep_comments_from_heading(draft: Draft, left: Member) -> None:
    """Keep the comments above a member its own, unless they are known to have headed a run."""
    if gaps.peek(draft, left.container, left.prev).above and runs.run_of(draft, left) is None:
        keep_comments_own(draft, left)


def _below_any_heading(draft: Draft, slot: Slot, member: Member) -> Slot:
    """The slot, moved below the heading if the new member would come between that and its run."""
    right = member_after(slot.container, slot.left)
    is_before_it = slot.joins_right and slot.lines_above is None
    if not is_before_it or right is None or not would_head(draft, right, member.name):
        return slot
    gap = gaps.read_tidy(draft, slot.container, slot.left)
    return slot._replace(lines_above=len(gap.free) + len(gap.above))
