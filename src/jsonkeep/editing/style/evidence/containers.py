"""What a member's container shows: whether it opens, its indentation, and its brackets."""

from __future__ import annotations

from typing import Literal

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style.precedent import filled
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.syntax.nodes import Container, Member

Kind = Literal["object", "array of scalars", "other array"]


def kind_of(container: Container) -> Kind:
    if container.is_object:
        return "object"
    sample = lines.at_both_ends(container)
    if all(isinstance(member.value, str) and not member.is_pending for member in sample):
        return "array of scalars"
    return "other array"


def prefers_one_line(draft: Draft, member: Member, kind: Kind) -> bool | None:
    """Whether a container of this kind is on one line."""
    container = filled(member)
    if container is None or kind_of(container) != kind:
        return None
    return lines.is_on_one_line(container)


def unit(draft: Draft, member: Member) -> str | None:
    """One level of indentation."""
    container = filled(member)
    if container is None or not container.has_brackets:
        return None
    head = gaps.peek(draft, container, None)
    if not head.breaks_line:
        return None
    outer = lines.indent_of(lines.before_value(member))
    inner = lines.indent_of(lines.last_line(head.margin))
    if inner == outer and (outer or not member.container.is_document):
        return None  # unindented members are a habit only where the root has them too
    return inner.removeprefix(outer) if inner.startswith(outer) else None


def padding(draft: Draft, member: Member, *, is_object: bool) -> str | None:
    """The space inside the brackets of a container on one line: `{ "a": 1 }`."""
    container = filled(member)
    if container is None or container.is_object != is_object:
        return None
    if not lines.is_on_one_line(container):
        return None
    return lines.single_spaced(gaps.peek(draft, container, None).margin)


def opener_below_key(draft: Draft, member: Member, *, is_object: bool) -> bool | None:
    """Whether an opened container starts on the line below its key, in the key's column."""
    container = filled(member)
    if member.name is None or container is None or container.is_object != is_object:
        return None
    if lines.is_on_one_line(container) or comments_in(draft.grammar, member.colon):
        return None
    in_keys_column = lines.indent_of(lines.before_value(member)) == lines.before_member(member)
    return lines.has_break(member.colon) and in_keys_column


def cuddled(draft: Draft, member: Member) -> bool | None:
    """Whether an array's opened objects start on its opener's line: `[{`."""
    array = filled(member)
    if array is None or array.is_object or not array.has_brackets or array.first is None:
        return None
    element = filled(array.first)
    if element is None or not element.is_object or lines.is_on_one_line(element):
        return None
    return not array.head and lines.has_break(element.head)
