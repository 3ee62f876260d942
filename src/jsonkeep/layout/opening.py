"""Changing an existing container's shape: opening it, closing it up, or giving it brackets."""

from __future__ import annotations

from jsonkeep.layout.settle import (
    Relayout,
    closer_indent,
    comments_after_separator,
    new_line,
    settle,
    with_separator,
)
from jsonkeep.model.draft import Draft
from jsonkeep.style.colons import colon_for
from jsonkeep.style.evidence.punctuation import is_plain_colon
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import Container, Member, chain, member_after
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import inner_gaps
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import is_blank
from jsonkeep.trivia.reindenting import Shift


def open_up(style: Style, container: Container) -> None:
    """Give each member of a container a line of its own.

    [1 /* one */, 2]   ->   [
                              1, /* one */
                              2
                            ]
    """
    draft = style.draft
    newline = style.newline()
    outer = closer_indent(container)
    indent = outer + style.unit()
    habit = style.line_separator()
    separates = bool(habit.trailing or habit.leading)
    separates_last = separates and bool(
        style.trailing_separator(opened=True, is_object=container.is_object)
    )

    def opened(left: Member | None, gap: Gap) -> Gap:
        gap = comments_after_separator(gap)._replace(is_aligned=False)
        if member_after(container, left) is not None:
            return with_separator(draft, gap, wanted=separates).with_line_break(newline + indent)
        gap = with_separator(draft, gap, wanted=separates_last or gap.has_separator)
        return gap if gap.breaks_line else gap.with_line_break(newline + outer)

    layout = Relayout(draft, container, shift=Shift(outer, indent))
    with gaps.keeping_columns(draft, container.holder, first_line_too=False):
        layout.write({left: opened(left, gap) for left, gap in layout.old.items()})


def open_if_on_one_line(draft: Draft, container: Container) -> None:
    """Open a container whose members share the opener's line, and any one-line ones around it."""
    if not gaps.members_share_openers_line(draft, container):
        return
    outwards = [container]
    while lines.is_on_one_line(parent := outwards[-1].holder.container):
        outwards.append(parent)
    for each in reversed(outwards):
        open_up(Style(draft, each.holder), each)


def give_own_line(draft: Draft, member: Member) -> None:
    """Break the lines before and after a member, if it shares them."""
    container = member.container
    open_if_on_one_line(draft, container)
    for left in (member.prev, member):
        gap = gaps.read_tidy(draft, container, left, whole=False)
        if not gap.breaks_line:
            gap = comments_after_separator(gap).with_line_break(new_line(draft, container, left))
            settle(draft, container, left, gap)


def close_array(style: Style, array: Container) -> None:
    """Put an array that has no comments on one line. Its elements stay as they are."""
    with gaps.keeping_columns(style.draft, array.holder, first_line_too=False):
        for left in (None, *chain(array)):
            settle(style.draft, array, left, one_line_gap(style, array, left))


def close_up(draft: Draft, member: Member, style: Style) -> None:
    """Put a member's value on one line, at every depth. It must hold no comments."""
    for container, left in list(inner_gaps(member)):
        if left is not None and left.colon:
            draft.set_colon(left, style.colon(starts_line=False))
        settle(draft, container, left, one_line_gap(style, container, left))


def one_line_gap(style: Style, container: Container, left: Member | None) -> Gap:
    """The gap that follows `left`, or for None the opener, if the container is on one line."""
    right = member_after(container, left)
    if left is None and right is None:
        return Gap()
    if left is None:
        return Gap(margin=style.padding(is_object=container.is_object))
    if right is None:
        padding = style.padding(is_object=container.is_object)
        return Gap(
            separator=style.trailing_separator(opened=False, is_object=container.is_object),
            margin=padding,
        )
    return gap_of_separator(style.draft, style.inline_separator(in_object=container.is_object))


def gap_of_separator(draft: Draft, text: str) -> Gap:
    """The gap between members that share a line, from a text such as `, `."""
    before_separator, separator, margin = text.rpartition(draft.grammar.separator)
    return Gap(before_separator, separator, margin=margin)


# An opened container that starts on the line below its key
#
#   "a": 1,   ->   "a":
#                  {
#                    "b": 1
#                  },


def put_below_key(style: Style, member: Member) -> None:
    """Start a member's value on the next line, in the column of its key."""
    if not member.tags and is_plain_colon(member.colon):
        indent = lines.indent_of(lines.before_member(member))
        style.draft.set_colon(member, member.colon.rstrip() + style.newline() + indent)


def put_beside_key(style: Style, member: Member) -> None:
    """Bring a value up from the line below its key, unless a comment lies between them."""
    if lines.has_break(member.colon) and len(member.colon.strip()) == 1:
        style.draft.set_colon(member, colon_for(style, member))


# Giving brackets to a root that has none: JAMN's, or that of a text with no value.


def enclose(draft: Draft, root: Member) -> None:
    """Add brackets to a root that has none, below its header. Any other member is left alone.

    # header         # header
                ->
    a: 1             {
                       a: 1
                     }
    """
    container = root.value
    if isinstance(container, str) or container.has_brackets:
        return
    style = Style(draft, root)
    shift = Shift("", style.unit())
    layout = Relayout(draft, container, shift=shift)
    old = list(layout.old.values())
    has_members = container.first is not None
    if has_members:
        header_lines = gaps.lines_above_body(draft, container, old[0])
        old[0] = old[0]._replace(free=old[0].free[len(header_lines) :])
    else:
        header_lines = _last_lines(old[0])
    opens = _needs_lines(container, old)

    draft.add_brackets(container)
    draft.set_head(container, "")
    header = "".join(header_lines).lstrip("\r\n")
    draft.set_head(root.container, "" if is_blank(header) else header + draft.newline)
    draft.set_gap(root, style.final_newline() if old[-1].breaks_line else "")
    if not has_members:
        return

    if opens:
        new = _indented_gaps(draft, container, old, shift)
    else:
        padding = style.padding(is_object=container.is_object)
        new = [Gap(margin=padding), *old[1:-1], Gap(separator=old[-1].separator, margin=padding)]
    layout.write(dict(zip(layout.old, new, strict=True)))


def _indented_gaps(draft: Draft, container: Container, old: list[Gap], shift: Shift) -> list[Gap]:
    """The gaps of a braceless root, indented to lie between its new brackets."""
    head, *between, tail = old
    tail = tail._replace(free=_last_lines(tail), before_member="")
    *new, tail = (shift.gap_in(draft, container, gap) for gap in (head, *between, tail))
    return [*new, tail.with_line_break(draft.newline)]


def _needs_lines(container: Container, old: list[Gap]) -> bool:
    """Whether a braceless root with these gaps cannot go on one line."""
    head, tail = old[0], old[-1]
    return (
        container.is_object
        or bool(head.free or head.above or tail.has_trailing_comment or _last_lines(tail))
        or any(gap.breaks_line for gap in old[1:-1])
        or any(map(lines.holds_opened_container, chain(container)))
    )


def _last_lines(gap: Gap) -> tuple[str, ...]:
    """The free lines of a gap at the end of the text, up to its last comment."""
    free = [*gap.free, gap.margin + gap.before_member]
    while free and is_blank(free[-1]):
        free.pop()
    return tuple(free)
