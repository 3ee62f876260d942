"""The two gaps around a new member, by the nearest precedent."""

from __future__ import annotations

from itertools import groupby, islice
from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.layout.settle import habitual, member_indent, outer_indent
from jsonkeep.editing.operations.comments import needs_own_line
from jsonkeep.editing.operations.replace import place_of, put_below_key
from jsonkeep.editing.style import evidence, precedent
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap, comments_in, is_blank
from jsonkeep.syntax.nodes import Container, Member, member_after


def divide(
    draft: Draft,
    container: Container,
    left: Member | None,
    low: bool,
    own_line: bool,
    blank: tuple[str, ...],
) -> tuple[Gap, Gap]:
    """The gaps in a container that has members. The old one goes after the new, unless `low`."""
    gap, right = habitual(draft, container, left), member_after(container, left)
    follows = left is not None and (right is None or not low)
    beside = left if follows else right
    assert beside is not None
    theirs = gap.with_right(NO_COMMENTS) if follows else gap.with_left(NO_COMMENTS)
    # Each gap between members is named by its left member: the one divided, then the one beyond.
    both = beside if beside.next else None, beside.prev
    lefts = [each for each in (both if follows else both[::-1]) if each is not None]
    style = Style(draft, beside)
    model = (
        None
        if own_line or needs_own_line(draft, theirs)
        else _sharing(style, container, beside, lefts)
    )
    if model is None:
        model = _own_line(style, container, beside, lefts)
        model = model._replace(free=blank or blank_lines(draft, container, beside))
    if not follows:
        return gap, model.with_right(gap)
    after = gap.with_left(NO_COMMENTS)
    return model.with_left(gap), after._replace(post=model.post if right else "")


def _sharing(style: Style, container: Container, beside: Member, lefts: list[Member]) -> Gap | None:
    """The gap for a member that shares a line with this one, if that is the precedent."""
    draft = style.draft
    if lefts:
        shared = [left for left in lefts if not gaps.peek(draft, container, left).broken]
        model = shared[0] if shared else _end_of_rows(draft, container, beside)
        if model is None:
            return None
        text = _like_gap(style, container, model)
    elif gaps.peek(draft, container, None).broken or (
        gaps.peek(draft, container, beside).broken and style.line_separator().leading
    ):
        return None
    else:
        text = _after_only_member(style, container, beside)
    pre, separator, lead = text.rpartition(draft.grammar.separator)
    return Gap(pre, separator, lead=lead)


def _end_of_rows(draft: Draft, container: Container, last: Member) -> Member | None:
    """If a member is alone on the last of several rows, one that shares the row above."""
    value = last.value
    if last.next is not None or not (isinstance(value, str) or lines.on_one_line(value)):
        return None
    earlier = list(islice(precedent.siblings(last), 32))
    breaks = [gaps.peek(draft, container, member).broken for member in earlier]
    # A member is alone on its line if lines break before and after it.
    alone = any(
        a and b for a, b in zip(breaks, [*breaks[1:], earlier[-1].prev is None], strict=True)
    )
    return None if alone else earlier[1]


def _like_gap(style: Style, container: Container, left: Member) -> str:
    """The text of the shared gap after a member, less its comments."""
    if text := evidence.inline_separator(style.draft, left, None):
        return text
    gap, text = gaps.peek(style.draft, container, left), style.inline_separator(container.is_object)
    if not gap.separator or left.value == "":
        return text
    return gap.separator + (text.removeprefix(gap.separator) if gap.before else gap.lead[:1])


def _after_only_member(style: Style, container: Container, only: Member) -> str:
    text = style.inline_separator(container.is_object)
    if not text.strip() and (trailing := gaps.peek(style.draft, container, only).separator):
        text = trailing + " "
    if not text.strip() or not evidence.is_plain(only.colon):
        return text
    # A comma is spaced as its colon is, unless the file shows otherwise with the same colon.
    shown = style.ask(evidence.separator_beside_colon, only.colon)
    return shown or text.rstrip() + " " * only.colon.endswith((" ", "\t"))


def _own_line(style: Style, container: Container, beside: Member, lefts: list[Member]) -> Gap:
    """The gap before a member on a line of its own, like those after these members."""
    draft, separator = style.draft, style.draft.grammar.separator
    shown = (evidence.line_separator(draft, left) for left in (*lefts, beside))
    habit = next((habit for habit in shown if habit is not None), None) or style.line_separator()
    near = (gaps.peek(draft, container, left) for left in lefts)
    leads = [gap.lead for gap in near if gap.broken]
    head, tail = gaps.peek(draft, container, None), gaps.peek(draft, container, beside)
    if leads:
        lead = leads[0]
        if not habit.leading and separator in lines.last_line(lead):  # that comma is a slip
            lead = lead.partition(separator)[0]
    elif habit.leading and not head.broken:
        closing = tail.lead.partition(separator)[0] if tail.broken else ""
        lead = (closing or style.newline() + outer_indent(container)) + habit.leading
    elif head.broken and container.closer and not habit.leading:
        lead = head.lead
    else:
        lead = style.newline() + habit.line_start(member_indent(style, container, beside))
    if not is_blank(lead):
        return Gap().on_line(lead)
    return Gap(*(habit.trailing or habit.leading[:1]).rpartition(separator)).on_line(lead)


def blank_lines(draft: Draft, container: Container, near: Member) -> tuple[str, ...]:
    """The blank lines that lie between all members, and in two gaps at least."""
    lefts = (m for m in (near, *islice(precedent.siblings(near), 40)) if m.next is not None)
    runs = []
    for left in lefts:
        free = groupby(gaps.peek(draft, container, left).free, is_blank)
        runs.append(next((list(run) for blank, run in free if blank), []))
        if not runs[-1]:
            return ()
    return tuple(line.rstrip(" \t") for line in min(runs, key=len)) if len(runs) > 1 else ()


def first_gaps(
    draft: Draft, container: Container, own_line: bool, contents: Any
) -> tuple[Gap, Gap]:
    """The gaps in an empty container. Its first member goes below any comments."""
    owner = container.owner
    assert owner is not None and owner.parent is not None
    style, gap = Style(draft, owner), gaps.read(draft, container, None)
    newline = style.newline()
    if gap.before:
        free = (*gap.free, gap.lead + gap.before.rstrip())
        gap = gap._replace(free=free, before="", lead=newline + outer_indent(container))
    commented = [line for line in gap.free if not is_blank(line)]
    before = Gap(post=gap.post if gap.trails else "", free=gap.free if commented else ())
    if not container.closer:
        return before.on_line(newline), Gap().on_line(newline)
    if not (own_line or commented or (gap.trails and gap.broken)):
        place = place_of(draft, owner, gaps.peek(draft, owner.parent, owner), contents)
        root_object = container.is_object and owner.parent.owner is None
        renderer = Renderer(style, owner)
        if place.inline or (not root_object and renderer.on_one_line(contents, place) is not None):
            return _first_on_one_line(style, container, gap)
        if not gap.broken and renderer.starts_below_key(contents, place):
            put_below_key(draft, owner, place)
    outer = outer_indent(container)
    indent = outer + style.unit()
    if commented:
        shown = lines.indent_of(commented[-1].lstrip("\r\n"))
        indent = shown if len(shown) > len(outer) else indent
    last = style.trailing_separator(True) * bool(style.line_separator().trailing)
    after = Gap("", last).on_line(gap.lead if gap.broken else newline + outer)
    return before.on_line(newline + indent), after


def _first_on_one_line(style: Style, container: Container, old: Gap) -> tuple[Gap, Gap]:
    padding = style.padding(container.is_object)
    comments = "".join(comment + " " for comment in comments_in(style.draft.grammar, old.post))
    before = Gap(lead=" " if comments and old.post.startswith(" ") else padding, before=comments)
    return before, Gap("", style.trailing_separator(False), lead=old.lead if comments else padding)
