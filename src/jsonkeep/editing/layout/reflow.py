"""Laying out an existing container again: opening it, closing it up, and giving it brackets."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.settle import outer_indent, settle, with_separator
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.insides import inner_gaps
from jsonkeep.editing.trivia.ownership import Gap, is_blank
from jsonkeep.editing.trivia.reindenting import Reindenting, Shift
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain, member_after


def comments_after_separator(gap: Gap) -> Gap:
    """Move the left member's comments behind its separator, as on a line of its own."""
    return gap if is_blank(gap.pre) else gap._replace(pre="", post=gap.pre.rstrip() + gap.post)


def open_up(draft: Draft, container: Container) -> None:
    """Give each member of a container a line of its own."""
    owner = container.owner
    assert owner is not None
    style, outer = Style(draft, owner), outer_indent(container)
    newline, indent = style.newline(), outer + style.unit()
    between = bool(style.line_separator().trailing or style.line_separator().leading)
    last = between and bool(style.trailing_separator(True))
    lefts = [None, *chain(container)]
    old = [gaps.read_tidy(draft, container, left) for left in lefts]
    insides = [Reindenting(draft, member) for member in chain(container)]
    with gaps.keeping_columns(draft, owner, whole=False):
        for left, gap, inside in zip(lefts, old, [*insides, None], strict=True):
            wanted = between if inside else last or gap.separated
            gap = with_separator(draft, comments_after_separator(gap), left is not None and wanted)
            if inside or not gap.broken:
                gap = gap.on_line(newline + (indent if inside else outer))
            settle(draft, container, left, gap._replace(aligned=False))
            if inside:
                inside.apply(Shift(outer, indent))


def shared_gap(style: Style, container: Container, left: Member | None) -> Gap:
    """A gap, without comments, of a container on one line."""
    right = member_after(container, left)
    if left is not None and right is not None:
        pre, separator, lead = style.inline_separator(container.is_object).rpartition(
            style.dialect.grammar.separator
        )
        return Gap(pre, separator, lead=lead)
    if left is None:
        return Gap(lead=style.padding(container.is_object) if right else "")
    return Gap("", style.trailing_separator(False), lead=style.padding(container.is_object))


def close_up(draft: Draft, member: Member, style: Style) -> None:
    """Put a value that has no comments on one line."""
    for container, left in list(inner_gaps(member)):
        if left is not None and left.colon:
            draft.set(left, "colon", style.colon(False))
        settle(draft, container, left, shared_gap(style, container, left))


def enclose(draft: Draft, root: Member) -> None:
    """Give a braceless root its brackets. The file's header stays above them."""
    container, document = root.value, root.parent
    if isinstance(container, str) or container.closer:
        return
    assert document is not None
    members, newline = list(chain(build(container))), draft.newline
    old = [gaps.read_tidy(draft, container, left) for left in (None, *members)]
    insides = [Reindenting(draft, member) for member in members]
    style, head, tail = Style(draft, root), old[0], old[-1]
    opened, shift = _needs_lines(container, old), Shift("", style.unit())
    draft.set(container, "opener", "{" if container.is_object else "[")
    draft.set(container, "closer", "}" if container.is_object else "]")
    draft.set(container, "head", "")
    header = "".join(head.free if members else _last_lines(head)).lstrip("\r\n")
    draft.set(document, "head", header + newline if not is_blank(header) else "")
    draft.set(root, "gap", newline if tail.broken else "")
    if not members:
        return
    if opened:
        old[0], old[-1] = head._replace(free=()), tail._replace(free=_last_lines(tail), before="")
        new = [shift.gap(gap) for gap in old]
        new[-1] = new[-1].on_line(newline)
    else:
        padding = style.padding(container.is_object)
        new = [Gap(lead=padding), *old[1:-1], Gap("", tail.separator, lead=padding)]
    for left, gap, inside in zip((None, *members), new, [*insides, None], strict=True):
        settle(draft, container, left, gap)
        if inside and opened:
            inside.apply(shift)


def _needs_lines(container: Container, old: list[Gap]) -> bool:
    """Whether a braceless root with these gaps cannot go on one line."""
    values = (member.value for member in chain(container))
    return (
        container.is_object
        or bool(old[0].above or old[-1].trails or _last_lines(old[-1]))
        or any(gap.broken for gap in old[1:-1])
        or any(isinstance(value, Container) and not lines.on_one_line(value) for value in values)
    )


def _last_lines(gap: Gap) -> tuple[str, ...]:
    """The free lines of a gap at the end of the text, up to its last comment."""
    free = (*gap.free, gap.lead + gap.before)
    while free and is_blank(free[-1]):
        free = free[:-1]
    return free
