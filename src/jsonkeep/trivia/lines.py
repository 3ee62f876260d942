"""The lines around a member, read from the tree without printing it.

No look goes further than `REACH` characters, so an edit in a minified file costs no more than
an edit in any other.
"""

from __future__ import annotations

import itertools
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, chain, text_after_value, text_before_value
from jsonkeep.syntax.positions import LINE_END
from jsonkeep.trivia.pieces import is_blank, pieces

T = TypeVar("T")

REACH = 400
TAB = 4  # columns

_MOST_MEMBERS_ON_A_LINE = 60  # an opened container has a line end among this many
_MOST_CONTAINERS_SAMPLED = 50
_LONGEST_PIECE = 3 * REACH  # characters: more than the two lines that a look ahead may need
_LARGEST_BUILT = 50 * REACH  # characters: a longer container is not built just to read a line

_indentation = re.compile(r"([ \t]*)(?:[,;]([ \t]+))?").match
_opens_with_a_line_end = re.compile(r"[ \t]*+[\r\n]").match


def width(text: str) -> int:
    return len(text.expandtabs(TAB))


def padding(columns: int, *, tabs: bool) -> str:
    """Spaces, or enough tabs, to pass so many columns."""
    return "\t" * math.ceil(columns / TAB) if tabs else " " * columns


def padded_to(column: int, indent: str) -> str:
    """An indentation, with spaces after it up to a column."""
    return indent + " " * (column - width(indent))


def is_padded(text: str) -> bool:
    """Whether a colon or a gap has more than one space, or a tab, as if to reach a column."""
    return "  " in text or "\t" in text


def single_spaced(text: str) -> str:
    """Text without the padding that aligns it. A lone tab stays, as some put one after a colon."""
    return re.sub("[ \t]{2,}", " ", text) if is_padded(text) else text


def commonest(shown: list[T]) -> T | None:
    """The most frequent item, so that one inconsistent line is not copied. The first wins ties."""
    return max(shown, key=shown.count, default=None)


def has_break(text: str) -> bool:
    return "\n" in text or "\r" in text


def indent_of(line: str) -> str:
    """A line's indentation. A leading comma counts as part of it."""
    match = _indentation(line)
    assert match is not None
    return match[1] if match[2] is None else f"{match[1]} {match[2]}"


def first_line(text: str) -> str:
    return LINE_END.split(text, maxsplit=1)[0]


def last_line(text: str) -> str:
    return text[max(text.rfind("\n"), text.rfind("\r")) + 1 :]


def before_value(member: Member) -> str:
    """The line of a member's value, up to the value inside its tags."""
    return _line(itertools.chain([text_before_value(member)], _backwards(member)))


def before_gap(member: Member, reach: int = REACH) -> str:
    """The line on which a member ends, up to its gap."""
    return _line(itertools.chain(_reversed(member), _backwards(member)), reach)


def before_member(member: Member) -> str:
    """The line on which a member starts, up to its key."""
    return _line(_backwards(member))


def _rest_of_line(member: Member) -> str:
    """The line on which a member ends, from its gap on."""
    text = ""
    for piece, _ in _forwards(member, past_value=True):
        text += piece[: REACH + 1]
        if has_break(text) or len(text) > REACH:
            break
    return first_line(text)


def line_above_gap(member: Member) -> str:
    """The line above the one on which a member ends."""
    pieces = itertools.chain(_reversed(member), _backwards(member))
    passed = 0
    for piece in pieces:
        if has_break(piece):
            above = piece.removesuffix(last_line(piece)).removesuffix("\n").removesuffix("\r")
            return _line(itertools.chain([above], pieces))
        if (passed := passed + len(piece)) > REACH:
            break
    return ""


def line_below_gap(member: Member) -> str:
    """The line below the one on which a member ends."""
    text = ""
    for piece, _ in _forwards(member, past_value=True):
        text += piece[:_LONGEST_PIECE]
        if len(LINE_END.findall(text)) >= 2 or len(text) > 2 * REACH:
            break
    _, *later = LINE_END.split(text, maxsplit=2)
    return later[0] if later else ""


def member_ending_first_line(member: Member) -> Member | None:
    """The member whose gap ends the line on which this one starts."""
    return _member_ending_line(_forwards(member, past_value=False))


def member_ending_last_line(member: Member) -> Member | None:
    """The member whose gap ends the line on which this one ends."""
    return _member_ending_line(_forwards(member, past_value=True))


def _member_ending_line(pieces: Iterable[tuple[str, Member | None]]) -> Member | None:
    passed = 0
    holder = None
    for piece, holder in pieces:
        if has_break(piece):
            return holder
        if (passed := passed + len(piece)) > REACH:
            return None
    return holder


def is_on_one_line(container: Container) -> bool:
    """Whether no line ends between a container's tokens. One inside a string does not count."""
    if not container.has_brackets:
        return False
    if container.dirty:
        return not any(map(has_break, _sample_of_trivia(container)))
    if not spans_lines(container):
        return True
    if _opens_with_a_line_end(container.source.text, container.start + 1):
        return False  # as most do, and need not be built to tell
    return container.end - container.start <= _LARGEST_BUILT and not any(
        map(has_break, _sample_of_trivia(container))
    )


def outermost_on_line(container: Container) -> Container | None:
    """The outermost one-line container around this one. None for the root, which never opens."""
    while not (parent := container.holder.container).is_document:
        if not is_on_one_line(parent):
            return container
        container = parent
    return None


def may_change_shape(container: Container) -> bool:
    """Whether the width of its members could make a container open, close up or wrap.

    An opened object stays as it is, and so does all of a root that is on one line.
    """
    if is_on_one_line(container):
        return outermost_on_line(container) is not None
    return container.has_brackets and not container.is_object


def _sample_of_trivia(container: Container) -> Iterator[str]:
    """A sample of the whitespace and comments in a container, to look for a line end in."""
    pending = [container]
    for _ in range(_MOST_CONTAINERS_SAMPLED):
        if not pending:
            return
        container = build(pending.pop())
        yield container.head
        for member in itertools.islice(from_both_ends(container), _MOST_MEMBERS_ON_A_LINE):
            yield member.gap
            yield member.colon
            value = member.value
            if isinstance(value, Container) and (value.dirty or spans_lines(value)):
                pending.append(value)


def spans_lines(clean: Container) -> bool:
    """Whether the text of a container that has not been edited has any line end."""
    text, start, end = clean.source.text, clean.start, clean.end
    return text.find("\n", start, end) >= 0 or text.find("\r", start, end) >= 0


def holds_opened_container(member: Member) -> bool:
    return isinstance(member.value, Container) and not is_on_one_line(member.value)


def _line(pieces: Iterable[str], reach: int = REACH) -> str:
    """The last line of a text, from its pieces in reverse order. It is cut short at `reach`."""
    found = []
    size = 0
    for piece in pieces:
        if has_break(piece):
            found.append(last_line(piece))
            break
        found.append(piece[-reach - 1 :])
        if (size := size + len(piece)) > reach:
            found.append("~")  # so that what is left does not look like indentation
            break
    return "".join(reversed(found))


def _backwards(member: Member) -> Iterator[str]:
    """The text before a member, last piece first."""
    while (container := member.parent) is not None:
        yield from _reversed_chain(container, member.prev)
        if container.is_document:
            return
        member = container.holder
        yield text_before_value(member)


def _reversed_chain(container: Container, member: Member | None) -> Iterator[str]:
    while member is not None:
        yield member.gap
        yield from _reversed(member)
        member = member.prev
    yield container.opener + container.head if container.has_brackets else container.head


def _reversed(member: Member) -> Iterator[str]:
    """A member's own text, last piece first."""
    value = member.value
    yield text_after_value(member)
    if isinstance(value, str):
        yield value
    elif value.dirty:
        yield value.closer
        yield from _reversed_chain(value, value.last)
    else:
        for end in range(value.end, value.start, -REACH):
            yield value.source.text[max(value.start, end - REACH) : end]
    yield text_before_value(member)


def _forwards(member: Member, *, past_value: bool) -> Iterator[tuple[str, Member | None]]:
    """The text from a member on, in pieces. A gap comes with the member that it follows."""
    while True:
        if not past_value:
            value = member.value
            yield text_before_value(member), None
            if isinstance(value, str):
                yield value + text_after_value(member), None
            elif not value.built and value.end - value.start > _LARGEST_BUILT:
                yield value.source.text[value.start : value.start + _LONGEST_PIECE], None
                return
            else:
                yield value.opener + build(value).head, None
                if value.first is not None:
                    member = value.first
                    continue
                yield value.closer + text_after_value(member), None
        yield member.gap, member
        container = member.parent
        if member.next is not None:
            member = member.next
            past_value = False
        elif container is None or not container.has_brackets:
            return
        else:
            member = container.holder
            past_value = True
            yield container.closer + text_after_value(member), None


# How many columns a line takes, and a container would take if it were on one line.

# A container that is longer, or has more members, is too long for any line.
LONGEST_MEASURED = 20_000  # characters
_MOST_MEMBERS = REACH // len("0, ")


def columns(text: str) -> int:
    """A text's width as editors and Prettier count it: East Asian letters and emoji take two."""
    count = width(text)
    if text.isascii():
        return count
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return count + wide - sum(unicodedata.combining(char) > 0 for char in text)


def line_columns(grammar: Grammar, member: Member) -> int:
    """The width of the line on which a member ends, without its trailing comments."""
    return columns(before_gap(member) + code_after(grammar, member))


def code_after(grammar: Grammar, member: Member) -> str:
    """What follows a member on its line. A comment counts only if a comma must fit after it."""
    rest = _rest_of_line(member)
    last = member_ending_last_line(member)
    if last is None:
        return rest
    trailing = first_line(last.gap)
    return rest.removesuffix(trailing) + _up_to_separator(grammar, trailing)


def _up_to_separator(grammar: Grammar, trivia: str) -> str:
    text = ""
    for piece in pieces(grammar, trivia):
        text += piece.text
        if piece.kind == "mark":
            return text
    return ""


def closed_columns(grammar: Grammar, container: Container) -> int | None:
    """The width of a container spaced as `{ "a": [1, 2] }`, or None if it cannot be on one line."""
    width = 0
    members = 0
    pending = [container]
    while pending:
        container = pending.pop()
        if not container.built and container.end - container.start > LONGEST_MEASURED:
            return None
        if not is_blank(build(container).head):
            return None
        is_padded = container.is_object and container.first is not None
        width += len("{  }") if is_padded else len("[]")
        for member in chain(container):
            members += 1
            tokens = _own_tokens(grammar, member)
            if tokens is None or members > _MOST_MEMBERS:
                return None
            width += columns(tokens + ", " if member.next else tokens)
            if isinstance(member.value, Container):
                pending.append(member.value)
    return width


def _own_tokens(grammar: Grammar, member: Member) -> str | None:
    """A member's text without its container, or None if it has a comment or a line break."""
    colon = member.colon.strip()
    if len(colon) > 1 or not is_blank(member.gap.replace(grammar.separator, "", 1)):
        return None
    scalar = member.value if isinstance(member.value, str) else ""
    openings = "".join(tag.opening for tag in member.tags)
    text = member.key + (colon and colon + " ") + openings + scalar + text_after_value(member)
    return None if len(text) > REACH or has_break(text) else text


# A few members of a container, for a look whose cost must not grow with it.

_SAMPLED = 12


def siblings(member: Member) -> Iterator[Member]:
    """The other members of a container, nearest first, and the earlier before the later."""
    before, after = member.prev, member.next
    while before is not None or after is not None:
        if before is not None:
            yield before
            before = before.prev
        if after is not None:
            yield after
            after = after.next


def at_both_ends(container: Container) -> Iterator[Member]:
    """A built container's first and last few members, by which it is judged."""
    return islice(from_both_ends(container), _SAMPLED)


def from_both_ends(container: Container) -> Iterator[Member]:
    front, back = container.first, container.last
    while front is not None and back is not None:
        yield front
        if front is back:
            return
        yield back
        if front.next is back:
            return
        front, back = front.next, back.prev
