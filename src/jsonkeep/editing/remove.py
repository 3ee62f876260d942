"""Removing a member: two gaps become one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from jsonkeep.editing.replace import detached_holder
from jsonkeep.layout import frames, refit
from jsonkeep.layout.opening import put_beside_key
from jsonkeep.layout.position import position_of
from jsonkeep.layout.settle import (
    gap_by_habit,
    new_line,
    settle,
    with_separator,
    without_separator,
)
from jsonkeep.layout.spacing import lines_left_by_removal
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Members
from jsonkeep.style.evidence import punctuation
from jsonkeep.style.local import Style
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member
from jsonkeep.trivia import gaps, lines, rows
from jsonkeep.trivia.headings import has_heading
from jsonkeep.trivia.insides import comments_inside, key_trivia
from jsonkeep.trivia.lines import siblings
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.trivia.pieces import comments_in, is_blank, is_block

_MOST_ON_A_LINE = 100  # members


def remove(draft: Draft, member: Member, *, keep_comments: bool = False) -> None:
    """Remove a member and earlier duplicates of its key. Their comments go too, unless kept."""
    for each in (*index.shadowed_by(member), member):
        with detaching(draft, each):
            take_out(draft, each, keep_comments=keep_comments)


@contextmanager
def detaching(draft: Draft, member: Member) -> Iterator[None]:
    """Wrap the removal of a member, so that views of its value keep working afterwards."""
    if isinstance(member.value, str):
        yield
        return
    holder = detached_holder(member)
    yield
    draft.set_owner(member.value, holder)


def take_out(draft: Draft, member: Member, *, keep_comments: bool = False) -> None:
    """Unlink one member, and remove its comments unless `keep_comments` is true."""
    before, after = _gaps_around(draft, member, keep_comments=keep_comments)
    if keep_comments:
        before, after = _leaving_comments(draft, member, before, after)
    else:
        before = before.with_right_comments(NO_COMMENTS)
    unlink_between(draft, member, before, after)


def own_comments(draft: Draft, member: Member) -> Gap:
    """The comments that are removed or moved with a member. Headings and row comments are not."""
    before, after = _gaps_around(draft, member, keep_comments=False)
    return NO_COMMENTS.with_left_comments(after).with_right_comments(before)


def _gaps_around(draft: Draft, member: Member, *, keep_comments: bool) -> tuple[Gap, Gap]:
    """The gaps before and after a member, with any heading or row comment detached from it."""
    container = member.container
    before = gap_by_habit(draft, container, member.prev, whole=not keep_comments)
    after = gap_by_habit(draft, container, member, whole=not keep_comments)
    if rows.ends_commented_row(draft, member):
        before, after = rows.hand_over(draft, after, to=before)
    if not keep_comments and before.above and has_heading(draft, member):
        before = before._replace(free=before.free + before.above, above=())
    return before, after


def unlink_between(draft: Draft, member: Member, before: Gap, after: Gap) -> None:
    """Unlink a member, and make one gap of these two."""
    container, left, right = member.container, member.prev, member.next
    refit.watch(draft, container)
    refit.watch_value(draft, left if right is None else None)
    gap = _merged(draft, member, before, after)
    is_emptied = left is None and right is None and is_blank(gap.after_separator + gap.rest)
    with gaps.keeping_columns(draft, right or container.owner, first_line_too=right is not None):
        if is_emptied:
            _close_up_empty(draft, member)
        else:
            draft.unlink(member)
            settle(draft, container, left, gap)
    draft.set_gap(
        member, ""
    )  # or an entry for each of a long run would hold a copy of its comments


def _close_up_empty(draft: Draft, only_member: Member) -> None:
    """Unlink a container's last member, and spell the container as the file does an empty one."""
    container = only_member.container
    owner = container.holder
    style = Style(draft, owner)
    inside = ""
    if not owner.container.is_document:
        refit.watch(draft, owner.container, only_by_width=True)  # which may now fit on one line
        put_beside_key(style, owner)
        nothing: Members = {} if container.is_object else []
        position = position_of(style, owner, gaps.peek(draft, owner.container, owner), nothing)
        inside = frames.empty(style, position, is_object=container.is_object)
    draft.unlink(only_member)
    draft.set_head(container, inside)
    if container.owner is draft.root:
        draft.keep_former_style()


def _merged(draft: Draft, member: Member, before: Gap, after: Gap) -> Gap:
    """The gap that is left when the member between these two goes.

    The left neighbour keeps its comments, and the right one its own. All free comments stay.
    """
    gap = before._replace(free=lines_left_by_removal(draft, member, before, after))
    gap = gap.with_right_comments(after)
    if member.next is None:
        gap = _before_closer(draft, member.prev, gap, after)
        return _with_closer_brought_up(draft, member, gap) if gap.breaks_line else gap
    if _right_neighbour_moves_up(member, gap, before, after):
        return gap
    if before.has_leading_separator or after.has_leading_separator:
        gap = without_separator(draft, gap)  # as the margin that it takes brings one
    return gap.with_margin_of(after)


def _before_closer(draft: Draft, left: Member | None, gap: Gap, after: Gap) -> Gap:
    """The last gap once the last member is removed. The closer and any trailing comma stay.

    [1, 2]   ->   [1]          [1, 2,]   ->   [1,]
    """
    spaces = _stray_spaces(draft, left, gap) if after.breaks_line else ""
    gap = gap.with_margin_of(without_separator(draft, after))
    gap = with_separator(draft, gap, wanted=after.has_separator)
    return gap if gap.has_trailing_comment else gap._replace(after_separator=spaces)


def _stray_spaces(draft: Draft, left: Member | None, gap: Gap) -> str:
    """The spaces that end a member's line, unless the file has them after every comma."""
    habit = None if left is None else punctuation.line_separator(draft, left)
    is_stray = habit is not None and not habit.trailing.endswith((" ", "\t"))
    return gap.after_separator if is_stray and is_blank(gap.after_separator) else ""


def _with_closer_brought_up(draft: Draft, last: Member, gap: Gap) -> Gap:
    """The last gap, with the closer moved up if all remaining members are on the opener's line.

    { "a": 1, "b":
      [2]             ->   { "a": 1 }
    }
    """
    container, left = last.container, last.prev
    if left is None or not container.has_brackets or not is_blank(gap.text.lstrip(gap.separator)):
        return gap
    own_lines = gaps.peek(draft, container, left)
    had_lines = (
        own_lines.breaks_line or lines.has_break(last.colon) or lines.holds_opened_container(last)
    )
    if not had_lines or own_lines.has_leading_separator or lines.holds_opened_container(left):
        return gap
    others = islice(siblings(last), _MOST_ON_A_LINE)
    if any(gaps.starts_line(other) or lines.holds_opened_container(other) for other in others):
        return gap
    padding = gaps.peek(draft, container, None).margin
    return Gap(margin=lines.single_spaced(padding))


def _right_neighbour_moves_up(member: Member, gap: Gap, before: Gap, after: Gap) -> bool:
    """Whether the next member takes this one's place on its line, and does not keep its own.

    sharing its line:    after a leading comma:    beside the opener:
      1,                   , 1                       [ 1,
      2, 3   ->   3        , 2   ->   , 2              2   ->   [ 2
    """
    if not after.breaks_line:
        return True
    if before.breaks_line:
        return before.has_leading_separator or after.has_leading_separator
    return member.prev is None and not gap.free and not gap.above


def _leaving_comments(draft: Draft, member: Member, before: Gap, after: Gap) -> tuple[Gap, Gap]:
    """The gaps around a member, with its comments moved so that they survive its removal."""
    grammar = draft.grammar
    on_its_lines = [
        *comments_in(grammar, before.before_member),
        *comments_in(grammar, *key_trivia(grammar, member)),
        *comments_inside(grammar, member),
        *comments_in(grammar, after.first_line, *after.continued),
    ]
    above = before.above
    before = before.with_right_comments(NO_COMMENTS)
    shares_its_line = not above and not before.breaks_line and not after.breaks_line
    if shares_its_line and all(map(is_block, on_its_lines)):
        return _leaving_blocks_on_the_line(member, on_its_lines, before, after)
    line_start = new_line(draft, member.container, member.prev)
    as_lines = (line_start + comment for comment in on_its_lines)
    return before._replace(free=(*before.free, *above, *as_lines)), after


def _leaving_blocks_on_the_line(
    member: Member, blocks: list[str], before: Gap, after: Gap
) -> tuple[Gap, Gap]:
    """The gaps around a member, with its block comments handed to a neighbour on its line.

    [1, /* two */ 2, 3]   ->   [1, /* two */ 3]
    """
    if member.next is not None:
        comments = "".join(block + " " for block in blocks) + after.before_member
        return before, after._replace(before_member=comments)
    comments = before.after_separator + "".join(" " + block for block in blocks)
    return before._replace(after_separator=comments if member.prev else comments.lstrip()), after
