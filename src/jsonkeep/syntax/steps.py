"""Reading one member a token at a time: the grammar's whole definition, with its errors.

The scanner and the builder take runs of common members by pattern, and come here for the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from jsonkeep.syntax.grammar import ContainerPatterns, Grammar, OverLimit, end_of
from jsonkeep.syntax.nodes import Tag
from jsonkeep.values import MAX_DEPTH, UNDEFINED, Tagged

OPENERS = ("{", "[")
END_OF_TEXT = "the end of the text"
TRAILING_COMMA = "a trailing comma is not allowed in strict JSON; jsonc allows it"


class Fault(Exception):
    """Where a text leaves its grammar. `diagnosis.py` makes a message of it."""

    def __init__(
        self, pos: int, expected: str = "", cause: str = "", *, limit: bool = False
    ) -> None:
        self.pos = pos
        self.expected = expected
        self.cause = cause
        self.limit = limit  # the text is valid, but past one of our limits
        self.opened: int | None = None  # the innermost bracket that is still open
        self.value_end: int | None = None  # the value after which a separator is missing


def too_deep(pos: int) -> Fault:
    return Fault(pos, cause=f"nested more than {MAX_DEPTH} levels deep", limit=True)


def repeated_key(pos: int, name: object) -> Fault:
    return Fault(pos, cause=f"the key {name!r} is repeated in this object")


def inside(grammar: Grammar, *, in_object: bool) -> ContainerPatterns:
    return grammar.patterns.object if in_object else grammar.patterns.array


def checked(pos: int, read: Callable[..., Any], *arguments: Any) -> Any:
    """What one of a grammar's reading functions gives. Its `ValueError` is a fault at `pos`."""
    try:
        return read(*arguments)
    except ValueError as error:
        raise Fault(pos, cause=str(error), limit=isinstance(error, OverLimit)) from None


def read_key(grammar: Grammar, text: str, pos: int, *, in_object: bool) -> tuple[Any, int, int]:
    """A member's name, the end of its key and the end of its colon. An element has no name."""
    patterns, start = grammar.patterns, pos
    if not in_object:
        if not grammar.hidden_marker or not text.startswith(grammar.hidden_marker, pos):
            return None, pos, pos
        start = end_of(patterns.trivia, text, pos + 1)
    key = patterns.key.match(text, start)
    if key is None:
        raise Fault(start, "a key")
    name = checked(start, grammar.read_key, key[0])
    colon = patterns.colon.match(text, key.end())
    if colon is None:
        at = key.end() if grammar.colon_on_key_line else end_of(patterns.trivia, text, key.end())
        raise Fault(at, " or ".join(map(repr, grammar.colons)))
    if not in_object and (
        text.startswith(OPENERS, colon.end()) or patterns.tag.match(text, colon.end())
    ):
        raise Fault(colon.end(), cause="a hidden property holds only a primitive value")
    return name, key.end(), colon.end()


def read_openings(grammar: Grammar, text: str, pos: int) -> tuple[list[str], int]:
    """The openings of the tags at a place, and where their value starts."""
    openings: list[str] = []
    while grammar.tag and (match := grammar.patterns.tag.match(text, pos)):
        if openings and not grammar.tag_brackets:
            raise Fault(pos, cause="a value takes only one type designator")
        if len(openings) == MAX_DEPTH:
            raise too_deep(pos)
        checked(pos, grammar.read_tag, match[1])
        openings.append(match[0])
        pos = match.end()
    return openings, pos


def read_closings(
    grammar: Grammar, text: str, pos: int, openings: Sequence[str]
) -> tuple[tuple[Tag, ...], int]:
    """The tags with these openings, read to their ends after their value, and where that is."""
    tags = []
    for opening in reversed(openings):
        end = pos
        if grammar.tag_brackets:
            end = end_of(grammar.patterns.trivia, text, pos)
            if not text.startswith(grammar.tag_brackets[1], end):
                raise Fault(end, repr(grammar.tag_brackets[1]))
            end += 1
        tags.append(Tag(opening, text[pos:end]))
        pos = end
    return tuple(reversed(tags)), pos


def read_scalar(
    grammar: Grammar,
    text: str,
    pos: int,
    openings: Sequence[str],
    *,
    in_object: bool,
    element: bool,
) -> tuple[Any, int]:
    """A scalar's value, with its tags applied, and its end."""
    if match := inside(grammar, in_object=in_object).scalar.match(text, pos):
        end = match.end()
    elif _may_be_empty(grammar, text, pos, openings, element=element):
        end = pos
    else:
        raise Fault(pos, "a value")
    return checked(pos, scalar_value, grammar, text[pos:end], openings), end


def _may_be_empty(
    grammar: Grammar, text: str, pos: int, openings: Sequence[str], *, element: bool
) -> bool:
    """Whether a scalar can be left out here, as in JSON-Z's `_Tag()` and `[1, , 3]`."""
    if openings:
        return bool(grammar.tag_brackets) and text.startswith(grammar.tag_brackets[1], pos)
    return grammar.holes and element and text.startswith(grammar.separator, pos)


def read_gap(grammar: Grammar, text: str, pos: int, closer: str, *, in_object: bool) -> int:
    """The end of the gap after a value."""
    if match := inside(grammar, in_object=in_object).gap.match(text, pos):
        return match.end()
    at = end_of(grammar.patterns.trivia, text, pos)
    if text.startswith(grammar.separator, at):
        raise Fault(at, cause=TRAILING_COMMA)
    fault = Fault(at, expected_in_gap(grammar, closer, in_object=in_object))
    fault.value_end = pos
    raise fault


def expected_in_gap(grammar: Grammar, closer: str, *, in_object: bool) -> str:
    """What may follow a value, in words."""
    choices = [repr(grammar.separator), repr(closer) if closer else ""]
    if grammar.member_break:
        spaced = not in_object or grammar.member_break == grammar.element_break
        choices.insert(0, "a space" if spaced else "a new line")
    *others, last = filter(None, choices)
    return f"{', '.join(others)} or {last}" if others else last


def tag_end(grammar: Grammar, opening: str) -> int:
    """Where a tag's name ends in its opening. Trivia and any bracket follow."""
    match = grammar.patterns.tag.match(opening)
    assert match is not None
    return match.end(1)


def tag_name(grammar: Grammar, opening: str) -> str:
    return grammar.read_tag(opening[: tag_end(grammar, opening)])


def apply_tags(grammar: Grammar, openings: Sequence[str], value: Any) -> Any:
    """A value as its tags make it: converted by the built-in ones, `Tagged` by the rest."""
    for opening in reversed(openings):
        name = tag_name(grammar, opening)
        convert = grammar.builtin_tags.get(name)
        converted = convert(value) if convert else NotImplemented
        value = Tagged(name, value) if converted is NotImplemented else converted
    return value


def scalar_value(grammar: Grammar, text: str, openings: Sequence[str]) -> Any:
    """The value of a scalar's text under its tags."""
    if not openings:
        return grammar.read_scalar(text)
    read = grammar.read_tagged_scalar or grammar.read_scalar
    return apply_tags(grammar, openings, read(text) if text else UNDEFINED)
