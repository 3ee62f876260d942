"""Text that is copied from one place to another, with its comments."""

from __future__ import annotations

from attrs import evolve

from jsonkeep import dialects
from jsonkeep.dialects.base import Ending, SpellingContext
from jsonkeep.dialects.numbers import has_radix
from jsonkeep.layout.opening import close_up, enclose
from jsonkeep.layout.position import Position
from jsonkeep.layout.settle import respell, settle, without_separator
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Copy
from jsonkeep.style.local import Style
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Container, Member, lone
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import ending_of, has_comment, inner_gaps, is_ended_by
from jsonkeep.trivia.reindenting import Reindenting, Shift


def copy_of(draft: Draft, member: Member, *, foreign: bool, tags: bool = True) -> Copy:
    """A copy of a member's value as text. Pass `foreign` if it is for another file."""
    origin = member.value if isinstance(member.value, Container) else None
    if isinstance(member.value, Container) and not member.value.has_brackets:
        draft = Draft.of_text(draft.dialect, print_value(member))
        member = draft.root
        enclose(draft, member)
    text = print_value(member if tags else lone(member.value))
    if not lines.has_break(text):
        return Copy(text, origin, is_foreign=foreign)
    line = lines.before_value(member)
    indent = lines.indent_of(line)
    column = lines.width(line) - sum(len(tag.opening) for tag in member.tags if tags)
    unit = Style(draft, member).unit() if foreign else None
    return Copy(text, origin, lines.padded_to(column, indent), indent, unit, is_foreign=foreign)


def copy_text(style: Style, copy: Copy, position: Position) -> str:
    """A copy's text at a new position: re-indented, or closed up if its parent is on one line."""
    if not lines.has_break(copy.text):
        return copy.text
    scratch = Draft.of_text(style.dialect, copy.margin + copy.text)
    root = scratch.root
    if position.inline and not has_comment(scratch.grammar, root):
        close_up(scratch, root, style)
        return print_value(root)
    inside = Reindenting(scratch, root)
    scratch.set_head(scratch.document, lines.padded_to(position.column, position.indent))
    shift = Shift(copy.indent, position.indent, style.newline())
    if copy.unit:
        shift = shift._replace(old_unit=copy.unit, new_unit=style.unit())
    inside.apply(shift)
    _quote_naked_strings_that_would_run_on(scratch)
    return print_value(root)


def _quote_naked_strings_that_would_run_on(scratch: Draft) -> None:
    """Quote each naked string that the copy's new line ends and indentation would no longer end."""
    if scratch.dialect.ending is None:
        return
    for _, left in inner_gaps(scratch.root):
        if left is None or ending_of(scratch.dialect, left) is not Ending.LINE_END:
            continue
        if not is_ended_by(scratch.dialect, left, left.gap, old=""):
            respell(scratch, left)


# Text from another document


def in_shown_syntax(style: Style, copy: Copy) -> Copy:
    """A copy from another file, rewritten to use no more than JSON and what our file already uses.

    This applies only if our dialect was guessed, since the file's own program may accept no more.

    { a: 'b', /* c */ }   ->   { "a": "b" /* c */ }
    """
    if not copy.is_foreign or not style.draft.settings.dialect_is_guessed:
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
    """True for a number in another base, such as hex. Otherwise None, for no evidence."""
    return has_radix(text) or None


def _drop_unshown_trailing_separator(scratch: Draft, last: Member, style: Style) -> None:
    container = last.container
    gap = gaps.read_tidy(scratch, container, last)
    if not gap.has_separator:
        return
    kinds = container.is_object, not container.is_object
    if not any(any(style.trailing_separators_nearby(opened=True, is_object=k)) for k in kinds):
        settle(scratch, container, last, without_separator(scratch, gap))
