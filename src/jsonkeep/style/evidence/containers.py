"""What a member's container shows: whether it opens, its indentation, and its brackets."""

from __future__ import annotations

from typing import Literal

from jsonkeep.model.draft import Draft
from jsonkeep.style import width
from jsonkeep.style.precedent import filled
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.lines import at_both_ends
from jsonkeep.trivia.pieces import comments_in, is_blank

ContainerKind = Literal["object", "array of scalars", "other array"]

_LONGEST_EMPTY = lines.REACH  # characters


def kind_of(container: Container) -> ContainerKind:
    """The kind of a built container, by its first and last few members."""
    if container.is_object:
        return "object"
    sample = at_both_ends(container)
    if all(isinstance(member.value, str) and not member.is_pending for member in sample):
        return "array of scalars"
    return "other array"


def prefers_one_line(draft: Draft, member: Member, kind: ContainerKind) -> bool | None:
    """Whether a container of this kind is on one line. None if it is open because it must be."""
    container = filled(member)
    if container is None or kind_of(container) != kind:
        return None
    if lines.is_on_one_line(container):
        return True
    return False if could_be_on_one_line(draft, member) else None


def could_be_on_one_line(draft: Draft, member: Member) -> bool:
    """Whether a member's container could be on one line.

    It could if it has no comment, would fit the width, and is not a table that Prettier opens.
    """
    container = member.value
    assert isinstance(container, Container)
    if not container.has_brackets:
        return container.is_object
    columns = lines.closed_columns(draft.grammar, container)
    if columns is None:
        return False
    separator = gaps.peek(draft, member.container, member).separator
    around = lines.columns(lines.before_value(member) + separator)
    if not width.fits(width.width_of(draft), around + columns):
        return False
    return not (width.is_table(container) and width.is_like_prettier(draft))


def padding(draft: Draft, member: Member, *, is_object: bool) -> str | None:
    """The space inside the brackets of a container on one line: `{ "a": 1 }`."""
    container = filled(member)
    if container is None or container.is_object != is_object:
        return None
    if not lines.is_on_one_line(container) and not is_cuddled(draft, container):
        return None
    return " " if gaps.peek(draft, container, None).margin else ""


def empty_inside(draft: Draft, member: Member, *, is_object: bool) -> str | None:
    """The text between an empty container's brackets, without the closer's indentation."""
    container = member.value
    if isinstance(container, str) or container.is_object != is_object:
        return None
    if not container.built and container.end - container.start > _LONGEST_EMPTY:
        return None
    if build(container).first is not None or not is_blank(container.head):
        return None
    if not container.has_brackets or member.container.is_document:
        return None  # an empty root is a file that waits for its first member
    line_ends = draft.grammar.patterns.newline.findall(container.head)
    return "\n" * len(line_ends) if line_ends else container.head


# Opened containers


def _opened(draft: Draft, member: Member) -> Container | None:
    """A member's container, if its first member starts a line."""
    container = filled(member)
    if container is None or not container.has_brackets:
        return None
    return container if gaps.peek(draft, container, None).breaks_line else None


def unit(draft: Draft, member: Member) -> str | None:
    """One level of indentation: how much deeper an opened container's members are than it."""
    container = _opened(draft, member)
    if container is None:
        return None
    members = gaps.usual_indent(draft, at_both_ends(container)) or ""
    outer = lines.indent_of(lines.before_value(member))
    return members.removeprefix(outer) if members.startswith(outer) else None


def is_below_key(member: Member) -> bool:
    """Whether a value starts on a later line than its colon, with no comment between them."""
    before, after = member.colon.rstrip(), member.colon.lstrip()
    return len(before.strip(" \t")) == 1 and lines.has_break(after)


def opener_below_key(draft: Draft, member: Member, *, is_object: bool) -> bool | None:
    """Whether an opened container starts on the line below its key, in the key's column."""
    container = filled(member)
    if member.name is None or container is None or container.is_object != is_object:
        return None
    if lines.is_on_one_line(container) or comments_in(draft.grammar, member.colon):
        return None
    in_keys_column = lines.indent_of(lines.before_value(member)) == lines.before_member(member)
    return is_below_key(member) and in_keys_column


def is_cuddled(draft: Draft, container: Container) -> bool:
    """Whether a container's members share the opener's line, although its last value opens.

    [ {                 { "a": 1, "b":
      "a": 1              [
    }, {                    2
      "a": 2              ]
    } ]                 }
    """
    last = container.last
    if last is None or not lines.holds_opened_container(last):
        return False
    return gaps.members_share_openers_line(draft, container)


def cuddled_objects(draft: Draft, member: Member) -> Container | Literal[False] | None:
    """The member's array if its objects are cuddled, False if not, or None if it has none."""
    array = filled(member)
    if array is None or array.is_object or not array.has_brackets or array.last is None:
        return None
    element = filled(array.last)
    if element is None or not element.is_object:
        return None
    return array if is_cuddled(draft, array) else False
