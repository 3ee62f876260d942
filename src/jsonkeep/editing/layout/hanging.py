"""An object on one line, but for its last value, which hangs below as a neighbour's does.

{ "a": 1, "b": [2] }   <->   { "a": 1, "b":
                               [
                                 2
                               ]
                             }
"""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout import likeness
from jsonkeep.editing.layout.opening import open_up
from jsonkeep.editing.layout.separators import without_separator
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.style.evidence.punctuation import is_plain_colon
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.style.precedent import filled
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.neighbours import at_both_ends
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container


def is_hanging(draft: Draft, container: Container) -> bool:
    last = build(container).last
    if last is None or lines.has_break(container.head) or not lines.holds_opened_container(last):
        return False
    return gaps.members_share_openers_line(draft, container)


def hang_like_a_neighbour(style: Style, container: Container) -> Container | None:
    """Open a one-line object's last value, if one with that key hangs near by, and give it."""
    draft, owner, last = style.draft, container.holder, container.last
    if last is None or last.name is None or not is_plain_colon(last.colon):
        return None
    value = filled(last)
    if value is None:
        return None
    models = tuple(m for m in likeness.models_for(owner, {last.name: None}) if m is not owner)
    shape = likeness.hanging_value(style, models, last.name)
    if shape is None:
        return None

    line_start = style.newline() + lines.indent_of(lines.before_value(owner))
    with gaps.keeping_columns(draft, owner, first_line_too=False):
        if shape.value_starts_line:
            draft.set_colon(last, last.colon.rstrip() + line_start + shape.value_indent)
        open_up(style, value)
        if shape.closer_starts_line:
            tail = without_separator(draft, gaps.read_tidy(draft, container, last))
            settle(draft, container, last, tail.with_line_break(line_start))
    return value


def bring_closer_up(draft: Draft, container: Container) -> None:
    """For an object whose last value may no longer hang."""
    last = container.last
    if last is None or not gaps.members_share_openers_line(draft, container):
        return
    has_lines = any(map(lines.holds_opened_container, at_both_ends(container)))
    if not has_lines and last.gap.isspace() and not lines.has_break(last.colon):
        padding = lines.single_spaced(gaps.peek(draft, container, None).margin)
        with gaps.keeping_columns(draft, container.holder, first_line_too=False):
            settle(draft, container, last, Gap(margin=padding))
