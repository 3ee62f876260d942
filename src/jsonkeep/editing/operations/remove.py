"""Removing a member: two gaps become one."""

from __future__ import annotations

from itertools import dropwhile

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.indentation import new_line
from jsonkeep.editing.layout.separators import gap_by_habit, with_separator, without_separator
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.operations.install import detached_holder
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.insides import comments_between_tokens
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.editing.trivia.pieces import comments_in, is_blank, is_block
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Member

Lines = tuple[str, ...]


def remove(draft: Draft, member: Member, *, keep_comments: bool = False) -> None:
    """Remove a member and those that it shadows, with their comments or without."""
    for each in (*index.shadowed_by(member), member):
        if isinstance(each.value, Container):
            holder = detached_holder(each)
            take_out(draft, each, keep_comments=keep_comments)
            draft.set_owner(each.value, holder)
        else:
            take_out(draft, each, keep_comments=keep_comments)


def take_out(draft: Draft, member: Member, *, keep_comments: bool = False) -> Gap:
    """Unlink one member, and give the comments that it owned around it."""
    container = member.container
    before = gap_by_habit(draft, container, member.prev, whole=not keep_comments)
    after = gap_by_habit(draft, container, member, whole=not keep_comments)
    owned = NO_COMMENTS.with_left_comments(after).with_right_comments(before)
    if keep_comments:
        before, after = _leaving_comments(draft, member, before, after)
    else:
        before = before.with_right_comments(NO_COMMENTS)
    unlink_between(draft, member, before, after)
    return owned


def unlink_between(draft: Draft, member: Member, before: Gap, after: Gap) -> None:
    """Unlink a member, and make one gap of these two."""
    container, left, right = member.container, member.prev, member.next
    gap = _merged(draft, member, before, after)
    with gaps.keeping_columns(draft, right or container.owner, first_line_too=right is not None):
        draft.unlink(member)
        if container.first is None and is_blank(gap.after_separator + gap.rest):
            _close_up_empty(draft, container)
        else:
            settle(draft, container, left, gap)


def _close_up_empty(draft: Draft, container: Container) -> None:
    draft.set_head(container, "")
    if container.owner is draft.root:
        draft.keep_former_style()


def _merged(draft: Draft, member: Member, before: Gap, after: Gap) -> Gap:
    """The gap that is left when the member between these two goes.

    The left neighbour keeps its comments, and the right one its own. All free comments stay.
    """
    gap = before._replace(free=_free_lines_left(member, before, after)).with_right_comments(after)
    if member.next is None:
        return _before_closer(draft, gap, after)
    if _right_neighbour_moves_up(member, gap, before, after):
        return gap
    if before.has_leading_separator or after.has_leading_separator:
        gap = without_separator(draft, gap)  # as the margin that it takes brings one
    return gap.with_margin_of(after)


def _free_lines_left(member: Member, before: Gap, after: Gap) -> Lines:
    """The free lines of both gaps, with no doubled blank line, and none new beside a bracket.

    1,               1,
                ->
    2,               3

    3
    """
    upper, lower = before.free, after.free
    closer_follows = member.next is None and not after.before_member and all(map(is_blank, lower))
    if closer_follows:
        return _without_last_blanks(upper) + lower
    blank_precedes = bool(upper) and is_blank(upper[-1])
    opener_precedes = not upper and member.prev is None
    if blank_precedes or opener_precedes:
        return upper + _without_first_blanks(lower)
    return upper + lower


def _before_closer(draft: Draft, gap: Gap, after: Gap) -> Gap:
    """The closer keeps its place, and the container its comma habit.

    [1, 2]   ->   [1]          [1, 2,]   ->   [1,]
    """
    gap = gap.with_margin_of(without_separator(draft, after))
    gap = with_separator(draft, gap, wanted=after.has_separator)
    return gap if gap.has_trailing_comment else gap._replace(after_separator="")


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


def _without_first_blanks(free: Lines) -> Lines:
    return tuple(dropwhile(is_blank, free))


def _without_last_blanks(free: Lines) -> Lines:
    return _without_first_blanks(free[::-1])[::-1]


def _leaving_comments(draft: Draft, member: Member, before: Gap, after: Gap) -> tuple[Gap, Gap]:
    """The gaps around a member, with its comments where they will outlast it."""
    grammar = draft.grammar
    on_its_lines = [
        *comments_in(grammar, before.before_member),
        *comments_between_tokens(grammar, member),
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
    """[1, /* two */ 2, 3]   ->   [1, /* two */ 3]"""
    if member.next is not None:
        comments = "".join(block + " " for block in blocks) + after.before_member
        return before, after._replace(before_member=comments)
    comments = before.after_separator + "".join(" " + block for block in blocks)
    return before._replace(after_separator=comments if member.prev else comments.lstrip()), after
