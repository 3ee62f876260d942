"""What a dialect tells the editor: how it spells values, and its layout without a precedent."""

from __future__ import annotations

import enum
import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Protocol, TypeVar

from attrs import Factory, frozen

from jsonkeep.syntax.grammar import Grammar, either
from jsonkeep.values import Absent, identity

T = TypeVar("T")

_RAW_BYTE = "[\udc80-\udcff]"
_OTHER_SURROGATE = "[\ud800-\udc7f\udd00-\udfff]"
LONE_CR = r"\r(?!\n)"


class Unwritable(Exception):
    """A dialect cannot hold something. `dialects.refusal` makes the user's error of it."""

    def __init__(self, what: str, advice: str = "") -> None:
        super().__init__(what)
        self.what = what
        self.advice = advice


class NoComments(Unwritable):
    """A dialect cannot hold a comment, as it has none at all."""

    def __init__(self) -> None:
        super().__init__("a comment")


class Spelled(NamedTuple):
    """A value in a file: the names of its tags, and its text, or for a container, its opener."""

    tags: tuple[str, ...] = ()
    text: str = ""


class Habits:
    """What a file shows near the place being written. This base class shows nothing."""

    def nearest(self, shows: Callable[[str], T | None]) -> T | None:
        """What the nearest scalar shows, of those whose text shows anything."""
        return None

    def nearest_of_type(self, kind: type) -> Spelled:
        """The nearest value of this Python type."""
        return Spelled()

    def nearest_tag(self) -> str:
        """The nearest tag, as it is written."""
        return ""

    def key_mark(self) -> str:
        """The quote mark of the nearest key that has one."""
        return ""

    def fellow_elements(self) -> list[str]:
        """The texts of the nearest scalars in the same array."""
        return []

    def newline(self) -> str:
        """The line end that new text gets here."""
        return "\n"

    def bare_strings(self) -> bool:
        """Whether strings go without quotes where they can."""
        return False

    def escaping(self, text: str) -> tuple[bool, bool]:
        """Whether to escape all of this text that is not ASCII, and with upper-case digits."""
        return False, False

    def escape_of(self, char: str) -> str | None:
        """How the nearest string that holds this character spells it. See `escape_shown`."""
        return None


class SpellingContext(NamedTuple):
    """The place that a scalar or a key is spelled for."""

    grammar: Grammar
    habits: Habits = Habits()
    old: str = ""  # the text that it replaces
    ends_line: bool = False  # nothing follows it on its line
    tagged: bool = False
    outermost: bool = False  # it is no part of a new container

    def reads_back(self, text: str, value: Any) -> bool:
        """Whether a text is one scalar here, with exactly this value."""
        grammar = self.grammar
        match = grammar.patterns.array.scalar.match(text)
        if match is None or match.end() < len(text):
            return False
        read = (self.tagged and grammar.read_tagged_scalar) or grammar.read_scalar
        try:
            return identity(read(text)) == identity(value)
        except ValueError:
            return False

    def names(self, text: str, name: Any) -> bool:
        """Whether a text is one key, with exactly this value."""
        match = self.grammar.patterns.key.match(text)
        try:
            return bool(match and match.end() == len(text) and self.grammar.read_key(text) == name)
        except ValueError:
            return False


class Ending(enum.Enum):
    """What must follow a scalar for it to end where it does."""

    ANYTHING = enum.auto()
    LINE_END = enum.auto()
    SEPARATOR = enum.auto()


Writer = Callable[[Any, SpellingContext], str]


class EndsNakedString(Protocol):
    """The type of `ReferenceReader.ends_naked_string`."""

    def __call__(self, gap: str, *, member_follows: bool, old: str = "") -> bool:
        """Whether a naked string ends where this gap starts, given the gap that it had before."""


class ReferenceReader(NamedTuple):
    """Which valid text the dialect's own implementation reads as we do. By default, all of it.

    We read the rest too, and leave it where it stands, but never write it.
    """

    takes_scalar: Callable[[str, Any], bool] = lambda text, value: True
    takes_key: Callable[[str, Any], bool] = lambda text, name: True
    takes_comment: Callable[[str], bool] = lambda text: True
    takes_lone_cr: bool = True  # as a line end in a comment, or after one
    # For a scalar whose ending is `LINE_END`.
    ends_naked_string: EndsNakedString = lambda gap, *, member_follows, old="": True


@frozen(kw_only=True, eq=False, repr=False)
class Dialect:
    """A grammar, and all else that the editor needs in order to write in it."""

    name: str
    grammar: Grammar
    utf8_only: bool = False
    reader: ReferenceReader = Factory(ReferenceReader)

    # By exact type. A writer raises `Unwritable` for a value that the dialect cannot hold.
    writers: Mapping[type, Writer]
    quote_key: Writer
    key_types: tuple[type, ...] = ()  # besides str
    ending: Callable[[str], Ending] | None = None  # if some scalars need one

    write_tag: Callable[[str, Habits], str] | None = None
    # A value as built-in tags and their argument, given what it replaces.
    lower: Callable[[Any, Spelled, Habits], Any] | None = None
    # The tags that suit only one type of value, and so go when it is replaced by another.
    tag_types: Mapping[str, type] = {}
    set_tag: str | None = None  # what a Python set is written as
    reference_tag: str | None = None
    # For a tag that names a type of array: the tag of its elements, and their count if it has one.
    array_tag: Callable[[str], tuple[str, int | None] | None] | None = None

    # The layout where a file shows no precedent.
    bare_keys: bool = True
    bare_keys_beyond_ascii: bool = False  # which needs readers that agree on what a letter is
    bare_strings: bool = False  # in new text only
    colon: str = ": "
    padding: str = ""  # inside the brackets of a container on one line
    opens_scalar_arrays: bool = False
    line_marker: str = "//"
    # How new text spells a value, where a specification prefers that to `writers`.
    new_text_writers: Mapping[type, Writer] = {}

    def spell(self, value: Any, context: SpellingContext) -> str:
        """A scalar's text. Raises `Unwritable`."""
        text = self._spell_by_habit(value, context)
        if self.reader.takes_scalar(text, value):
            return text
        # The file's habit does not stretch to this value, so it gets the plainest spelling.
        return self._spell_by_habit(value, SpellingContext(self.grammar, tagged=context.tagged))

    def _spell_by_habit(self, value: Any, context: SpellingContext) -> str:
        kind = type(value)
        if kind in self.writers:
            return self.writers[kind](value, context)
        if kind.__name__ == "Decimal" and kind.__module__ == "decimal":
            return self._spell_decimal(value, context)
        raise Unwritable(repr(value) if kind is Absent else f"a value of type {kind.__name__}")

    def _spell_decimal(self, value: Any, context: SpellingContext) -> str:
        """A `Decimal`'s own digits as a number, which reads back as a float or an int."""
        digits, nearest = str(value), float(value)
        if not value.is_finite():
            return self.spell(nearest, context)
        with suppress(ArithmeticError):  # from old text that is no decimal number
            if context.reads_back(context.old, nearest) and type(value)(context.old) == value:
                return context.old
        if digits == "-0":  # an int would lose the sign, and so does JSON's `-0`
            return digits if self.is_safe_scalar(digits, nearest) else self.spell(nearest, context)
        if digits.lstrip("-").isdigit():
            return self.spell(int(value), context)
        if math.isinf(nearest):
            raise Unwritable("a Decimal beyond float64")
        return digits if self.reader.takes_scalar(digits, nearest) else self.spell(nearest, context)

    def is_safe_scalar(self, text: str, value: Any, *, tagged: bool = False) -> bool:
        """Whether a text is exactly this value, both to us and to the reference reader."""
        context = SpellingContext(self.grammar, tagged=tagged)
        return context.reads_back(text, value) and self.reader.takes_scalar(text, value)

    def is_safe_key(self, text: str, name: Any) -> bool:
        """Whether a text is exactly this key, both to us and to the reference reader."""
        return SpellingContext(self.grammar).names(text, name) and self.reader.takes_key(text, name)

    def check_comment(self, comment: str) -> None:
        """Raise `Unwritable` unless this very comment, with its markers, can be written."""
        if not self.line_marker:
            raise NoComments
        match = self.grammar.patterns.comment.match(comment)
        if match is None or match.end() < len(comment) or not self.reader.takes_comment(comment):
            raise Unwritable("a control character or line separator in a comment")
        if comment.isascii():
            return
        if re.search(_OTHER_SURROGATE, comment):
            raise Unwritable("a comment with a lone surrogate")
        if self.grammar.raw_bytes == "nowhere" and re.search(_RAW_BYTE, comment):
            raise Unwritable("a comment that is not UTF-8")

    def with_safe_line_ends(self, trivia: str, *, original: str = "") -> str:
        """Trivia with an LF after each lone CR at which the reference reader misreads a comment.

        A comment that stands so in the `original` text is the author's, and is left alone.
        """
        if self.reader.takes_lone_cr or not re.search(LONE_CR, trivia):
            return trivia

        def with_safe_end(match: re.Match[str]) -> str:
            comment = match[0]
            if re.search(re.escape(comment) + "(?!\n)", original):
                return comment
            return re.sub(LONE_CR, "\r\n", comment)

        line_comment = f"{self.grammar.line_comment}(?:{LONE_CR})?"
        return re.sub(either(line_comment, self.grammar.block_comment), with_safe_end, trivia)

    def needs_built_in_tag(self, value: Any) -> bool:
        """Whether a value can be written only as a built-in tag and its argument."""
        try:
            return self.lower is not None and self.lower(value, Spelled(), Habits()) is not value
        except Unwritable:
            return False

    def holds(self, value: Any) -> bool:
        """Whether a scalar can be written so that it reads back the same."""
        if self.needs_built_in_tag(value):
            return True
        context = SpellingContext(self.grammar)
        try:
            text = self.spell(value, context)
        except Unwritable:
            return False
        return not text or context.reads_back(text, value)
