"""Rows: several members on one line. A line comment after them is about them all.

"png", "jpg", // images     ->     "png", // images
"""

from __future__ import annotations

from jsonkeep.model.draft import Draft
from jsonkeep.syntax.nodes import Member
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.trivia.pieces import comments_in, ends_in_line_comment, may_hold_comment


def ends_commented_row(draft: Draft, member: Member) -> bool:
    """Whether a member is the last of several on its line, and a line comment follows it."""
    if member.prev is None or not may_hold_comment(member.gap) or gaps.starts_line(member):
        return False
    if lines.has_break(member.colon) or lines.holds_opened_container(member):
        return False
    return has_line_comment(draft, gaps.peek(draft, member.container, member))


def has_line_comment(draft: Draft, gap: Gap) -> bool:
    """Whether a line comment ends the line of the member before a gap."""
    return ends_in_line_comment(draft.grammar, gap.after_separator)


def hand_over(draft: Draft, gap: Gap, *, to: Gap) -> tuple[Gap, Gap]:
    """Move a row's comment from `gap` to `to`. Return the new `to`, and then the new `gap`."""
    comment = comments_in(draft.grammar, gap.after_separator)[-1]
    blocks = gap.after_separator.removesuffix(comment).rstrip()  # which are the member's own
    taker = to._replace(
        after_separator=to.after_separator.rstrip() + gap.after_separator.removeprefix(blocks),
        continued=gap.continued,
        comment_column=gap.comment_column,
        is_aligned=gap.is_aligned,
    )
    kept = NO_COMMENTS._replace(before_separator=gap.before_separator, after_separator=blocks)
    return taker, gap.with_left_comments(kept)
