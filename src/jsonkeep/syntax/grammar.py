"""What a dialect tells the parser, and the patterns assembled from it."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Literal

from attrs import frozen

# Before 3.11.5 a possessive repeat of a group can match too much. The atomic form is right
# there, but slower, and it holds memory for each repeat.
_POSSESSIVE = sys.version_info >= (3, 11, 5)

Pattern = re.Pattern[str]

MEMBERS_IN_A_RUN = 32  # of a folded container
_UNESCAPED_KEY = r"""(?:"[^"\\]*+"|'[^'\\]*+'|[A-Za-z_$][A-Za-z0-9_$]*+)"""

_MEMBERS_A_RUN = "{0,1000}"  # the bound caps the memory of the atomic form of a repeat


def many(pattern: str, count: str = "*") -> str:
    """A repeat that never backtracks. It must hold no capturing group, which can crash `re`."""
    return f"(?:{pattern}){count}+" if _POSSESSIVE else f"(?>(?:{pattern}){count})"


def either(*patterns: str) -> str:
    """The first of these that matches. Empty ones are left out."""
    return f"(?:{'|'.join(filter(None, patterns))})"


class OverLimit(ValueError):
    """Raised by a grammar's reading functions for a value past one of the limits."""


@frozen(kw_only=True, eq=False, repr=False)
class Grammar:
    """A dialect's tokens, as patterns, and the functions that give them values.

    A `common` pattern takes the usual tokens of its kind, and only ones that are sure to be
    valid. Runs of those are checked by `re` alone. Any other token must match the full pattern
    and then survive its reading function, which raises `ValueError` with the cause.
    """

    space: str = r" \t\n\r"  # the inside of a character class
    newline: str = r"\r\n?|\n"
    line_comment: str = ""
    block_comment: str = ""

    key: str
    common_key: str
    scalar: str
    common_scalar: str
    field_scalar: str = ""  # scalars that only an object's member may hold
    open_string: str  # a string up to its first fault, to place an error
    part: str = ""  # one part of a concatenation
    read_key: Callable[[str], Any]
    read_scalar: Callable[[str], Any]
    read_data: Callable[[str], Any] | None = None  # a quicker way to read a whole container

    colons: str = ":"
    colon_on_key_line: bool = False
    separator: str = ","
    trailing_separator: bool = True
    # What must lie ahead for the separator to be optional.
    element_break: str = ""
    member_break: str = ""

    tag: str = ""
    tag_brackets: str = ""  # "()" if a tag encloses its value; such tags nest
    read_tag: Callable[[str], str] = str
    read_tagged_scalar: Callable[[str], Any] | None = None  # if a tag lifts some limit
    # Tags that turn their argument into a Python value, or return NotImplemented.
    builtin_tags: Mapping[str, Callable[[Any], Any]] = {}

    holes: bool = False  # a hole is a scalar whose text is empty
    hidden_marker: str = ""  # starts an array's member that has a key and is no element
    root: Literal["value", "value or nothing", "braceless"] = "value"
    # Where a repeated key stands in the object's order. It always has the last value.
    repeated_key: Literal["first", "last", "error"] = "first"
    raw_bytes: Literal["nowhere", "comments", "anywhere"] = "nowhere"
    byte_order_mark: bool = True
    # Explanations for errors: a pattern that matches at the fault, and what to say.
    hints: tuple[tuple[str, str], ...] = ()
    # What shows that a text was meant as this dialect, and is not JSON with a mistake in it. It is
    # sought in a text that has lost its comments and the insides of its double-quoted strings.
    telltale: str = "(?!)"

    @cached_property
    def patterns(self) -> Patterns:
        return Patterns(self)


class Patterns:
    """A grammar's compiled patterns. Each is compiled on first use."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        space = f"[{grammar.space}]*+"
        comments = grammar.line_comment or grammar.block_comment
        self._comment = either(grammar.line_comment, grammar.block_comment) if comments else "(?!)"
        self._trivia = space + (many(self._comment + space) if comments else "")
        before_colon = r"[ \t]*+" if grammar.colon_on_key_line else self._trivia
        self._colon = f"{before_colon}[{grammar.colons}]{self._trivia}"
        self.object = ContainerPatterns(grammar, self._trivia, self._colon)
        self.array = ContainerPatterns(grammar, self._trivia, None)

    @cached_property
    def trivia(self) -> Pattern:
        return re.compile(self._trivia)

    @cached_property
    def newline(self) -> Pattern:
        return re.compile(self._grammar.newline)

    @cached_property
    def comment(self) -> Pattern:
        return re.compile(self._comment)

    @cached_property
    def key(self) -> Pattern:
        return re.compile(self._grammar.key)

    @cached_property
    def colon(self) -> Pattern:
        return re.compile(self._colon)

    @cached_property
    def tag(self) -> Pattern:
        """A tag up to its value. Group 1 is the name as written."""
        bracket = self._grammar.tag_brackets[:1]
        opening = bracket and re.escape(bracket) + self._trivia
        return re.compile(f"({self._grammar.tag or '(?!)'}){self._trivia}{opening}")

    @cached_property
    def piece(self) -> Pattern:
        """One piece of the text between values. The group's name is its kind."""
        grammar = self._grammar
        blank = many(f"(?!{grammar.newline})[{grammar.space}]", "+")
        return re.compile(
            f"(?P<newline>{grammar.newline})|(?P<space>{blank})|(?P<comment>{self._comment})"
            + (f"|(?P<part>{grammar.part})" if grammar.part else "")
            + "|(?P<mark>(?s:.))"
        )

    @cached_property
    def keys_and_braces(self) -> Pattern:
        """The pattern that finds the keys and braces of a valid text.

        In valid text, each key or brace as group 1, stepping over all else.

        Its quick branches are loose: they take what valid text must have there.
        """
        grammar = self._grammar
        filler = rf"[{grammar.space}{grammar.separator}\[\]]*+"
        word = r"[-+.A-Za-z0-9_]++"
        quoted = r""""[^"\\]*+"(?=[:,\]}])|'[^'\\]*+'(?=[:,\]}])"""
        scalar = f"(?>{word}|{quoted}|{grammar.scalar}|)"
        key = f"[{{}}]|{word}(?=:)|(?:{quoted})(?=:)|{grammar.key}(?={self._colon})"
        value = rf": (?:{word}|{quoted}|(?=[\[{{]))|{self._colon}{scalar}|"
        # A second comment in a row is a match of its own, which is quicker than a repeat.
        return re.compile(
            f"{filler}(?:{self._comment}{filler}|)(?:({key})(?:{value})|{self._comment}|{scalar})"
        )


class ContainerPatterns:
    """The patterns for the inside of an object, or without a colon, of an array."""

    def __init__(self, grammar: Grammar, trivia: str, colon: str | None) -> None:
        self._grammar, self._trivia, self._colon = grammar, trivia, colon
        self._common = grammar.common_scalar
        if grammar.holes and not colon:
            self._common = either(self._common, f"(?={grammar.separator})")
        separated = f"{grammar.separator}{trivia}"
        at_end = r"(?![^\]}])"  # of the container, or of the text
        if stand_in := grammar.member_break if colon else grammar.element_break:
            broken = f"(?={stand_in}){trivia}(?:{separated})?"
            self._gap = f"(?>{separated}|{broken}|{trivia}(?:{separated}|{at_end}))"
        else:
            no_closer = "" if grammar.trailing_separator else r"(?![\]}])"
            self._gap = f"{trivia}(?:{separated}{no_closer}|{at_end})"

    @cached_property
    def gap(self) -> Pattern:
        """The text from the end of a value to the next member, the closer or the end."""
        return re.compile(self._gap)

    @cached_property
    def scalar(self) -> Pattern:
        grammar = self._grammar
        return re.compile(either(grammar.field_scalar if self._colon else "", grammar.scalar))

    @cached_property
    def run(self) -> Pattern:
        """The pattern that takes the scanner to the next bracket.

        From an opener or a value, over common scalar members, and through the next bracket.

        The last group is 1 for `{`, 2 for `[` and 3 for the closer. With none, the match ends
        where something uncommon starts.
        """
        grammar = self._grammar
        key = grammar.common_key + self._colon if self._colon else ""
        opener, closer = (r"\{", r"\}") if self._colon else (r"\[", r"\]")
        after_opener_or_value = f"(?:(?<={opener}){self._trivia}|{self._gap})"
        members = many(key + self._common + self._gap, _MEMBERS_A_RUN)
        next_bracket = rf"(?:{key}(?:\{{()|\[())|{closer}()|)"
        return re.compile(after_opener_or_value + members + next_bracket)

    @cached_property
    def whole_run(self) -> Pattern:
        """The pattern of a run's worth of common scalar members whose keys have no escapes."""
        key = _UNESCAPED_KEY + self._colon if self._colon else ""
        # Atomic, or a run that falls short would try every other way to match its members.
        member = f"(?>{key}{self._common}{self._gap})"
        return re.compile(many(member, f"{{{MEMBERS_IN_A_RUN}}}"))

    @cached_property
    def member(self) -> Pattern:
        """A common member's key, colon, scalar and gap. It stops short of a container."""
        grammar = self._grammar
        key = f"({grammar.common_key})({self._colon})" if self._colon else "()()"
        return re.compile(rf"{key}(?:({self._common})({self._gap})|(?=[\[{{]))")


def end_of(pattern: Pattern, text: str, pos: int) -> int:
    """Where a match that cannot fail ends."""
    match = pattern.match(text, pos)
    assert match is not None
    return match.end()
