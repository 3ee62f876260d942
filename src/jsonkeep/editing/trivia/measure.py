"""How many columns a line takes, and a container would take if it were on one line."""

from __future__ import annotations

import unicodedata

from jsonkeep.editing.trivia import lines
from jsonkeep.editing.trivia.pieces import is_blank, pieces
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, chain, text_after_value

# A container that is longer, or has more members, is too long for any line.
LONGEST_MEASURED = 20_000  # characters
_MOST_MEMBERS = lines.REACH // len("0, ")


def columns(text: str) -> int:
    """A text's width as editors and Prettier count it: East Asian letters and emoji take two."""
    width = lines.width(text)
    if text.isascii():
        return width
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return width + wide - sum(unicodedata.combining(char) > 0 for char in text)


def line_columns(grammar: Grammar, member: Member) -> int:
    """The width of the line on which a member ends, less the comments that trail it."""
    return columns(lines.before_gap(member) + code_after(grammar, member))


def code_after(grammar: Grammar, member: Member) -> str:
    """What follows a member on its line. A comment counts only if a comma must fit after it."""
    rest = lines.rest_of_line(member)
    last = lines.member_ending_last_line(member)
    if last is None:
        return rest
    trailing = lines.first_line(last.gap)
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
    """A member's text less any container, unless it has a comment or a string of several lines."""
    colon = member.colon.strip()
    if len(colon) > 1 or not is_blank(member.gap.replace(grammar.separator, "", 1)):
        return None
    scalar = member.value if isinstance(member.value, str) else ""
    openings = "".join(tag.opening for tag in member.tags)
    text = member.key + (colon and colon + " ") + openings + scalar + text_after_value(member)
    return None if len(text) > lines.REACH or lines.has_break(text) else text
