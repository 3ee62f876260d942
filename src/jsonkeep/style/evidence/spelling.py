"""What a member shows of how keys, scalars, tags and line ends are spelled."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from jsonkeep.dialects.base import Ending, Spelled, SpellingContext
from jsonkeep.dialects.strings import QUOTES, escape_shown
from jsonkeep.model.draft import Draft
from jsonkeep.syntax import data, steps
from jsonkeep.syntax.nodes import Member

T = TypeVar("T")

_LONGEST_STRING_READ = 1000  # characters


def newline(draft: Draft, member: Member) -> str | None:
    match = re.search(r"\r\n?|\n", member.gap)
    return match[0] if match and draft.grammar.patterns.newline.match(match[0]) else None


def bare_key(draft: Draft, member: Member) -> bool | None:
    """Whether a key is unquoted. None if it needs its quotes, and so shows no preference."""
    if not member.key or member.parent is None or not member.parent.is_object:
        return None
    if member.key[0] not in QUOTES:
        return True
    name = member.name
    could_be_bare = isinstance(name, str) and SpellingContext(draft.grammar).names(name, name)
    return False if could_be_bare else None


def bare_key_beyond_ascii(draft: Draft, member: Member) -> bool | None:
    return None if member.key.isascii() else bare_key(draft, member)


def escape_of(draft: Draft, member: Member, char: str) -> str | None:
    r"""How a member's string or key spells a character that needs no escape: `/` or `\/`."""
    in_value = escape_shown(member.value, char) if isinstance(member.value, str) else None
    return in_value or escape_shown(member.key, char)


def key_mark(draft: Draft, member: Member) -> str | None:
    """The quote mark around a member's key, or None if it has none."""
    return member.key[0] if member.key and member.key[0] in QUOTES else None


def bare_string(draft: Draft, member: Member) -> bool | None:
    """Whether a string is unquoted. None if it needs its quotes, and so shows no preference."""
    text = member.value
    if not isinstance(text, str) or not text or len(text) > _LONGEST_STRING_READ:
        return None
    value = steps.scalar_value(draft.grammar, text, [tag.opening for tag in member.tags[:1]])
    value = value.value if member.tags else value
    if not isinstance(value, str) or not value:
        return None
    if text[0] not in QUOTES:
        return True
    return False if _could_be_bare(draft, member, value) else None


def _could_be_bare(draft: Draft, member: Member, value: str) -> bool:
    if not SpellingContext(draft.grammar).reads_back(value, value):
        return False
    ending = draft.dialect.ending
    needs_line_end = ending is not None and ending(value) is Ending.LINE_END
    return not needs_line_end or re.match(r"[ \t]*[\r\n]", member.gap) is not None


def scalar(draft: Draft, member: Member, read: Callable[[str], T | None]) -> T | None:
    """The answer that a dialect's function `read` gives for a scalar's text."""
    return read(member.value) if isinstance(member.value, str) else None


def spelled(draft: Draft, member: Member) -> Spelled:
    """A member's tag names, and its scalar's text or its container's opener."""
    value = member.value
    names = tuple(steps.tag_name(draft.grammar, tag.opening) for tag in member.tags)
    return Spelled(names, value if isinstance(value, str) else value.opener)


def of_type(draft: Draft, member: Member, kind: type) -> Spelled | None:
    """How a member's value is written, if it has this Python type."""
    return spelled(draft, member) if type(data.value_of(draft.grammar, member)) is kind else None


def tag(draft: Draft, member: Member) -> str | None:
    """The text of a member's outermost tag, or None."""
    if not member.tags:
        return None
    opening = member.tags[0].opening
    return opening[: steps.tag_end(draft.grammar, opening)]
