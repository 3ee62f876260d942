"""Text that is copied from one place to another, with its comments."""

from __future__ import annotations

from attrs import frozen

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.reflow import close_up, enclose
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import lines
from jsonkeep.editing.trivia.insides import comments_inside
from jsonkeep.editing.trivia.reindenting import Reindenting, Shift
from jsonkeep.syntax.nodes import Container, Member, lone
from jsonkeep.syntax.printer import print_value


@frozen(eq=False)
class Copy:
    """A value's text with its tags, and how it stood on its line."""

    text: str
    origin: Member
    margin: str = ""  # as wide as what preceded it, and starting with its line's indentation
    indent: str = ""
    unit: str | None = None  # its file's indentation, if that is another file


def copy_of(draft: Draft, member: Member, foreign: bool, tags: bool = True) -> Copy:
    """A member's value, for use in the same file or in a foreign one."""
    origin, value = member, member.value
    if isinstance(value, Container) and not value.closer:
        draft = Draft.of_text(draft.dialect, print_value(member))
        enclose(draft, member := draft.root)
    text = print_value(member if tags else lone(member.value))
    if not lines.has_break(text):
        return Copy(text, origin)
    line = lines.before_value(member)
    indent = lines.indent_of(line)
    column = lines.width(line) - sum(len(tag.opening) for tag in member.tags if tags)
    unit = Style(draft, member).unit() if foreign else None
    return Copy(text, origin, _margin(indent, column), indent, unit)


def copy_text(style: Style, copy: Copy, indent: str, column: int, inline: bool) -> str:
    """A copy's text for a line with this indentation."""
    if not lines.has_break(copy.text):
        return copy.text
    scratch = Draft.of_text(style.dialect, copy.margin + copy.text)
    root = scratch.root
    if inline and not comments_inside(scratch.grammar, root):
        close_up(scratch, root, style)
    else:
        inside = Reindenting(scratch, root)
        scratch.set(scratch.document, "head", _margin(indent, column))
        units = (copy.unit, style.unit()) if copy.unit else ("", "")
        inside.apply(Shift(copy.indent, indent, style.newline(), units))
    return print_value(root)


def _margin(indent: str, column: int) -> str:
    return indent + " " * (column - lines.width(indent))
