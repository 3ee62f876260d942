"""Giving brackets to a root that has none: JAMN's, or that of a text with no value."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.settle import Relayout
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.editing.trivia.reindenting import Shift
from jsonkeep.syntax.nodes import Container, Member, chain


def mend_root(draft: Draft) -> None:
    """A braceless array needs two elements to be one, so a shorter one gets brackets."""
    root = draft.root.value
    if isinstance(root, str) or root.has_brackets or root.is_object or not root.built:
        return
    if root.first is root.last:
        enclose(draft, draft.root)


def enclose(draft: Draft, root: Member) -> None:
    """Give a member's value brackets, if it is a braceless root. The header stays above them.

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
    draft.set_gap(root, draft.newline if old[-1].breaks_line else "")
    if not has_members:
        return

    if opens:
        new = _indented_gaps(draft, container, old, shift)
    else:
        padding = style.padding(is_object=container.is_object)
        new = [Gap(margin=padding), *old[1:-1], Gap(separator=old[-1].separator, margin=padding)]
    layout.write(dict(zip(layout.old, new, strict=True)))


def _indented_gaps(draft: Draft, container: Container, old: list[Gap], shift: Shift) -> list[Gap]:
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
