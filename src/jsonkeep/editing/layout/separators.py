"""Giving a gap its separator, and taking it away."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.endings import takes_any_gap
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.editing.trivia.pieces import ends_in_line_comment, is_blank
from jsonkeep.syntax.nodes import Container, Member


def with_separator(draft: Draft, gap: Gap, *, wanted: bool = True) -> Gap:
    """A gap with a separator, or if none is wanted, without."""
    if not wanted:
        return without_separator(draft, gap)
    return gap if gap.has_separator else gap._replace(separator=draft.grammar.separator)


def without_separator(draft: Draft, gap: Gap) -> Gap:
    """A gap with its separator taken out, and its comments kept.

    1 /* a */, // b   ->   1 /* a */ // b
    """
    if not gap.has_separator:
        return gap
    comments = gap.before_separator.rstrip() + gap.after_separator
    return gap._replace(
        before_separator="",
        separator="",
        after_separator=comments if gap.has_trailing_comment else "",
        margin=margin_without_separator(draft, gap.margin),
    )


def margin_without_separator(draft: Draft, margin: str) -> str:
    """A gap's margin with its leading separator taken out.

    A leading separator becomes a space. One alone on its line takes the line with it.
    """
    separator = draft.grammar.separator
    if separator not in margin or separator in lines.last_line(margin):
        return margin.replace(separator, " ")
    return margin.partition(separator)[2].lstrip(" \t")


def comments_after_separator(gap: Gap) -> Gap:
    """A gap whose trailing comments follow the separator, as on a line of their own.

    1 /* one */,   ->   1, /* one */"""
    if is_blank(gap.before_separator):
        return gap
    comments = gap.before_separator.rstrip() + gap.after_separator
    return gap._replace(before_separator="", after_separator=comments)


def comments_before_separator(draft: Draft, gap: Gap) -> Gap:
    """A gap whose trailing comments precede the separator.

    On a shared line, a comment after the comma would be the next member's.

    [1, /* one */ 2]   ->   [1 /* one */, 2]
    """
    kept = "" if is_blank(gap.before_separator) else gap.before_separator
    return gap._replace(
        before_separator=kept + gap.after_separator.rstrip(),
        separator=draft.grammar.separator,
        after_separator="",
        margin=gap.margin or " ",
    )


def with_new_separator_by_habit(style: Style, gap: Gap) -> Gap:
    """A gap whose new separator follows a block comment, if that is the file's habit.

    1, /* one */   ->   1 /* one */,

    A comment that is padded to a column is never followed by one.
    """
    comments = gap.after_separator
    if not (gap.separator and gap.breaks_line and comments.startswith(" /*")) or gap.is_aligned:
        return gap
    if ends_in_line_comment(style.draft.grammar, comments) or not style.comma_follows_comment():
        return gap
    return gap._replace(before_separator=comments.rstrip(), after_separator="")


def gap_by_habit(
    draft: Draft, container: Container, left: Member | None, *, whole: bool = True
) -> Gap:
    """A gap, with the separator that it would have if its left member left a choice.

    A hole must have a comma and a naked string cannot, so their gaps mislead whoever reuses them.
    """
    gap = gaps.read_tidy(draft, container, left, whole=whole)
    if left is None or takes_any_gap(draft.dialect, left):
        return gap
    style = Style(draft, left)
    if left.next is None:
        wanted = bool(
            style.trailing_separator(opened=gap.breaks_line, is_object=container.is_object)
        )
    else:
        wanted = gap.has_separator or bool(style.line_separator().trailing)
    return with_separator(draft, gap, wanted=wanted)
