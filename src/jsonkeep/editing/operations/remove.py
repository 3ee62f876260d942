"""Removing a member: two gaps become one."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.settle import (
    habitual,
    new_line,
    settle,
    with_separator,
    without_separator,
)
from jsonkeep.editing.operations.replace import holder_apart
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.insides import comments_between_tokens
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap, comments_in, is_blank, is_block
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Member


def remove(draft: Draft, member: Member, keep_comments: bool = False) -> None:
    """Remove a member and those that it shadows, with their comments or without."""
    for each in (*index.shadowed_by(member), member):
        apart = holder_apart(each) if isinstance(each.value, Container) else None
        take_out(draft, each, keep_comments)
        if apart is not None:
            draft.record(each.value, "owner", apart)


def take_out(draft: Draft, member: Member, keep_comments: bool = False) -> Gap:
    """Unlink one member, and give the comments that it owned around it."""
    container, left, right = member.parent, member.prev, member.next
    assert container is not None
    before, after = habitual(draft, container, left), habitual(draft, container, member)
    owned = NO_COMMENTS.with_left(after).with_right(before)
    if keep_comments:
        before, after = _leaving_comments(draft, container, member, before, after)
    else:
        before = before.with_right(NO_COMMENTS)
    gap = _merged(draft, member, before, after)
    with gaps.keeping_columns(draft, right or container.owner, whole=right is not None):
        draft.unlink(member)
        if left is None and right is None and is_blank(gap.post + gap.rest):
            draft.set(container, "head", "")
            if container.owner is draft.root and draft.former is None:
                draft.record(
                    draft, "former", Draft.of_text(draft.dialect, draft.document.source.text)
                )
        else:
            settle(draft, container, left, gap)
    return owned


def _merged(draft: Draft, member: Member, before: Gap, after: Gap) -> Gap:
    """The gap that is left when the member between these two goes."""
    first, last = member.prev is None, member.next is None
    upper, lower = before.free, after.free
    if last and not after.before and all(map(is_blank, lower)):
        upper = _without_blanks(upper, -1)
    elif is_blank(upper[-1]) if upper else first:
        lower = _without_blanks(lower, 0)
    gap = before._replace(free=upper + lower).with_right(after)
    if last:  # the closer keeps its place, and the container its comma habit
        gap = gap.with_lead(without_separator(draft, after))
        gap = with_separator(draft, gap, after.separated)
        return gap if gap.trails else gap._replace(post="")
    leading_comma = not (is_blank(before.lead) and is_blank(after.lead))
    if not after.broken or (before.broken and leading_comma):
        return gap
    if first and not before.broken and not gap.free and not gap.above:
        return gap  # the next member moves up beside the opener
    return (without_separator(draft, gap) if leading_comma else gap).with_lead(after)


def _without_blanks(free: tuple[str, ...], end: int) -> tuple[str, ...]:
    """Lines less the blank ones at their start, for 0, or at their end, for -1."""
    kept = [place for place, line in enumerate(free) if not is_blank(line)]
    if not kept:
        return ()
    return free[kept[0] :] if end == 0 else free[: kept[-1] + 1]


def _leaving_comments(
    draft: Draft, container: Container, member: Member, before: Gap, after: Gap
) -> tuple[Gap, Gap]:
    """The gaps around a member, with its comments where they will outlast it."""
    comments = comments_in(draft.grammar, before.before)
    comments += comments_between_tokens(draft.grammar, member)
    comments += comments_in(draft.grammar, after.pre, after.post, *after.continued)
    above, before = before.above, before.with_right(NO_COMMENTS)
    if not above and not before.broken and not after.broken and all(map(is_block, comments)):
        if member.next is not None:
            return before, after._replace(before="".join(c + " " for c in comments) + after.before)
        post = before.post + "".join(" " + comment for comment in comments)
        return before._replace(post=post if member.prev else post.lstrip()), after
    start = new_line(draft, container, member.prev)
    return before._replace(free=(*before.free, *above, *(start + c for c in comments))), after
