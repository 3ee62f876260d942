"""What one member shows of its file's style. Each function gives None where it shows nothing."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeVar

from jsonkeep.dialects.base import Ending, Spelled, SpellingContext
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style.precedent import filled
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import Gap, comments_in, is_blank
from jsonkeep.syntax import data, steps
from jsonkeep.syntax.nodes import PENDING, Container, Member, gap_after

T = TypeVar("T")
Kind = Literal["object", "array of scalars", "other array"]


class LineSeparator(NamedTuple):
    """How members on lines of their own are separated."""

    trailing: str = ""  # after the value
    leading: str = ""  # before the next member, with the space after it
    hanging: bool = False  # leading, and the first member shares the opener's line
    outdent: int = 0  # how far a leading one stands left of the first member

    def line_start(self, indent: str) -> str:
        """What precedes a later member on its line, where the first has this indentation."""
        return indent.removesuffix(" " * self.outdent) + self.leading


def ending(draft: Draft, member: Member) -> Ending:
    """What must follow a member for it to read rightly."""
    value, ending_of = member.value, draft.dialect.ending
    if not isinstance(value, str) or value is PENDING:
        return Ending.ANYTHING
    if not value:
        return Ending.ANYTHING if member.tags else Ending.SEPARATOR
    return ending_of(value) if ending_of else Ending.ANYTHING


def kind_of(container: Container) -> Kind:
    if container.is_object:
        return "object"
    values = (member.value for member in lines.at_both_ends(container))
    scalars = all(isinstance(value, str) and value is not PENDING for value in values)
    return "array of scalars" if scalars else "other array"


def single_spaced(text: str) -> str:
    """Text without the padding that aligns it."""
    return re.sub("  +", " ", text) if "  " in text else text


def _gap(draft: Draft, member: Member) -> Gap | None:
    """The gap after a member, unless its value leaves no choice in it."""
    if member.parent is None or ending(draft, member) is not Ending.ANYTHING:
        return None
    return gaps.peek(draft, member.parent, member)


def starts_line(member: Member) -> bool:
    container = member.parent
    assert container is not None
    at_start = member.prev is None and not container.closer
    return at_start or lines.has_break(gap_after(container, member.prev))


def newline(draft: Draft, member: Member) -> str | None:
    match = re.search(r"\r\n?|\n", member.gap)
    return match[0] if match and draft.grammar.patterns.newline.match(match[0]) else None


def one_line(draft: Draft, member: Member, kind: Kind) -> bool | None:
    container = filled(member)
    return lines.on_one_line(container) if container and kind_of(container) == kind else None


def unit(draft: Draft, member: Member) -> str | None:
    """One level of indentation."""
    container = filled(member)
    if (
        not container
        or not container.closer
        or not (head := gaps.peek(draft, container, None)).broken
    ):
        return None
    outer = lines.indent_of(lines.before_value(member))
    inner = lines.indent_of(lines.last_line(head.lead))
    if inner == outer and (outer or (member.parent and member.parent.owner)):
        return None  # unindented members are a habit only where the root has them too
    return inner.removeprefix(outer) if inner.startswith(outer) else None


def is_plain(colon: str) -> bool:
    """Whether a colon has neither a comment nor a line end around it."""
    return len(colon.strip(" \t")) == 1


def colon(draft: Draft, member: Member, own_line: bool | None) -> str | None:
    """The colon of a member that does or does not start its line, or of either."""
    if member.name is None or not is_plain(member.colon):
        return None
    return single_spaced(member.colon) if own_line in (None, starts_line(member)) else None


def opener_below_key(draft: Draft, member: Member, is_object: bool) -> bool | None:
    """Whether an opened container starts on the line below its key."""
    container = filled(member)
    if member.name is None or not container or container.is_object != is_object:
        return None
    if lines.on_one_line(container) or comments_in(draft.grammar, member.colon):
        return None
    aligned = lines.indent_of(lines.before_value(member)) == lines.before_member(member)
    return lines.has_break(member.colon) and aligned


def inline_separator(draft: Draft, member: Member, in_object: bool | None) -> str | None:
    """All that lies between members that share a line, in that kind of container or in any."""
    if member.next is None or member.parent is None or member.value == "":
        return None
    text = member.gap
    if in_object not in (None, member.parent.is_object) or len(text.strip(" \t")) > 1:
        return None
    return None if lines.has_break(text) or member.next.value == "" else single_spaced(text)


def separator_beside_colon(draft: Draft, member: Member, colon: str) -> str | None:
    text = inline_separator(draft, member, True) if member.colon == colon else None
    return text if text and text.strip() else None


def cuddled(draft: Draft, member: Member) -> bool | None:
    """Whether an array's opened objects start on its opener's line."""
    container = filled(member)
    first = container.first if container and not container.is_object and container.closer else None
    inner = filled(first) if first else None
    if container is None or inner is None or not inner.is_object or lines.on_one_line(inner):
        return None
    return not container.head and lines.has_break(inner.head)


def line_separator(draft: Draft, member: Member) -> LineSeparator | None:
    gap, container = _gap(draft, member), member.parent
    if gap is None or container is None or not gap.broken or gap.stray:
        return None
    if member.next is None:
        return LineSeparator(gap.separator) if gap.separator and container.owner else None
    # A leading comma, or spaces around one, is a slip unless the next comma agrees.
    other = member.prev or (member.next if member.next.next else None)
    if not is_blank(gap.lead):
        leading = lines.last_line(gap.lead).lstrip(" \t")
        if not leading:
            return LineSeparator(draft.grammar.separator)
        if (
            other is not None
            and (theirs := gaps.peek(draft, container, other)).broken
            and theirs.separator
        ):
            return None
        head = gaps.peek(draft, container, None)
        own_indent = len(lines.last_line(gap.lead)) - len(leading)
        outdent = len(lines.last_line(head.lead)) - own_indent if head.broken else len(leading)
        return LineSeparator("", leading, not head.broken, max(outdent, 0))
    if not gap.separator:
        return LineSeparator() if draft.grammar.member_break else None
    if gap.trails:
        return LineSeparator(gap.separator)
    text = gap.pre + gap.separator + gap.post
    return LineSeparator(text if other is None or other.gap.startswith(text) else gap.separator)


def trailing_separator(draft: Draft, member: Member, opened: bool) -> bool | None:
    container = filled(member)
    gap = _gap(draft, container.last) if container and container.last else None
    if container is None or gap is None:
        return None
    return gap.separated if (gap.broken or not container.closer) == opened else None


def padding(draft: Draft, member: Member, is_object: bool) -> str | None:
    """The space inside the brackets of a container on one line."""
    container = filled(member)
    if not container or container.is_object != is_object or not lines.on_one_line(container):
        return None
    return single_spaced(gaps.peek(draft, container, None).lead)


def bare_key(draft: Draft, member: Member) -> bool | None:
    if not member.key or member.parent is None or not member.parent.is_object:
        return None
    if member.key[0] not in QUOTES:
        return True
    name = member.name
    return (
        False
        if isinstance(name, str) and SpellingContext(draft.grammar).names(name, name)
        else None
    )


def key_mark(draft: Draft, member: Member) -> str | None:
    return member.key[0] if member.key and member.key[0] in QUOTES else None


def bare_string(draft: Draft, member: Member) -> bool | None:
    """Whether a string is bare, if it could be."""
    text = member.value
    if not isinstance(text, str) or not text or len(text) > 1000:
        return None
    value = steps.scalar_value(draft.grammar, text, [tag.opening for tag in member.tags[:1]])
    value = value.value if member.tags else value
    if not isinstance(value, str) or not value:
        return None
    if text[0] not in QUOTES:
        return True
    ending_of = draft.dialect.ending
    if not SpellingContext(draft.grammar).reads_back(value, value):
        return None
    if ending_of and ending_of(value) is Ending.LINE_END:
        return False if re.match(r"[ \t]*[\r\n]", member.gap) else None
    return False


def scalar(draft: Draft, member: Member, shows: Callable[[str], T | None]) -> T | None:
    return shows(member.value) if isinstance(member.value, str) else None


def spelled(draft: Draft, member: Member) -> Spelled:
    value = member.value
    names = tuple(steps.tag_name(draft.grammar, tag.opening) for tag in member.tags)
    return Spelled(names, value if isinstance(value, str) else value.opener)


def of_type(draft: Draft, member: Member, kind: type) -> Spelled | None:
    value: Any = data.value_of(draft.grammar, member)
    return spelled(draft, member) if type(value) is kind else None


def tag(draft: Draft, member: Member) -> str | None:
    if not member.tags:
        return None
    opening = member.tags[0].opening
    return opening[: steps.tag_end(draft.grammar, opening)]


def comment(draft: Draft, member: Member, trailing: bool | None) -> str | None:
    """A comment that trails the member, one on the lines above it, or any next to it."""
    container = member.parent
    if container is None:
        return None
    before, after = gaps.peek(draft, container, member.prev), gaps.peek(draft, container, member)
    if trailing is None:
        inside = filled(member) or member.value
        head = inside.head if isinstance(inside, Container) else ""
        texts: tuple[str, ...] = before.text, after.text, member.colon, head
    elif container.owner is None:
        return None  # a file's header is often in a style of its own
    else:
        texts = (after.pre, after.post) if trailing else (*before.above, before.before)
    return next(iter(comments_in(draft.grammar, *texts)), None)
