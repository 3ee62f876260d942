"""Text from another document, for a file whose dialect was only guessed.

The program that owns such a file may read no more than the file shows. So what JSON lacks is
written again, as new text would be.

{ a: 'b', /* c */ }   ->   { "a": "b" /* c */ }
"""

from __future__ import annotations

from attrs import evolve

from jsonkeep import dialects
from jsonkeep.dialects.base import SpellingContext
from jsonkeep.dialects.numbers import has_radix
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.prepared import Copy
from jsonkeep.editing.layout.separators import without_separator
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.insides import inner_gaps
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.printer import print_value


def in_shown_syntax(style: Style, copy: Copy) -> Copy:
    """A copy for the place that has this style."""
    if not copy.is_foreign or not style.draft.dialect_is_guessed:
        return copy
    scratch = Draft.of_text(style.dialect, copy.margin + copy.text)
    members = [left for _, left in inner_gaps(scratch.root) if left is not None]
    for member in members:
        with gaps.keeping_columns(scratch, member):
            _rewrite_tokens(scratch, member, style)
        if member.next is None:
            _drop_unshown_trailing_separator(scratch, member, style)
    return evolve(copy, text=print_value(scratch.root))


def _rewrite_tokens(scratch: Draft, member: Member, style: Style) -> None:
    json = dialects.named(dialects.STRICTEST)
    if member.name is not None and not json.is_safe_key(member.key, member.name):
        scratch.set_key(member, style.key(member.name))
    text = member.value
    if not isinstance(text, str):
        return
    value = data.value_of(scratch.grammar, member)
    has_shown_radix = has_radix(text) and style.nearest(_shows_a_radix)
    if not has_shown_radix and not json.is_safe_scalar(text, value):
        scratch.set_value(member, style.spell(value, SpellingContext(scratch.grammar, style)))


def _shows_a_radix(text: str) -> bool | None:
    return has_radix(text) or None


def _drop_unshown_trailing_separator(scratch: Draft, last: Member, style: Style) -> None:
    container = last.container
    gap = gaps.read_tidy(scratch, container, last)
    if not gap.has_separator:
        return
    kinds = container.is_object, not container.is_object
    if not any(any(style.trailing_separators_nearby(opened=True, is_object=k)) for k in kinds):
        settle(scratch, container, last, without_separator(scratch, gap))
