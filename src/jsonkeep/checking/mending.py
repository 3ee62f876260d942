"""The fix for each kind of slip, and the doubts that forbid it."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from jsonkeep.checking.recovery import Code, Slip, loose
from jsonkeep.checking.requoting import Doubt, requoted
from jsonkeep.dialects.base import Dialect
from jsonkeep.syntax.grammar import end_of
from jsonkeep.syntax.positions import TextEdit

_PYTHON_WORDS = {"True": "true", "False": "false", "None": "null"}
_PLAIN_KEY = re.compile(r"[\w$@][\w$@.-]*+(?:/[\w$@.-]++){0,9}")
_ONLY_WIDE_SPACES = re.compile(f"[{loose.WIDE_SPACES}]+")

_HASH_KEY = re.compile(r"""#[\w/.$-]++[ \t]*+:[ \t]*+(?:["'\[{\d-]|true|false|null)""")
_MAY_BE_COLOUR = "it may be a value that lacks its quotes, such as a colour"
_WHY_NOT = {
    Code.MISSING_VALUE: "a value is missing",
    Code.BRACKET: "a bracket is missing, or one is too many",
    Code.CUT_SHORT: "a bracket is missing, or the text is cut short",
}

# `1 234` and `1 .5` may be one number, and `1 -2` a sum.
_REST_OF_NUMBER = re.compile(r"[0-9]{3}(?![0-9])|[-+.]")
_COMMENT_WITH_QUOTE = re.compile(r"""[/#][^\r\n"']*+["']""")
_COMMA_FIRST = r"(?m)^[ \t]*+,[ \t]*+\S"
_COMMA_LAST = r"(?m),[ \t]*+(?:\r?$|//)"


class Fix(NamedTuple):
    code: str
    message: str
    start: int
    end: int
    edits: tuple[TextEdit, ...]


class Mender:
    """Makes the fixes for the slips of one text."""

    def __init__(self, dialect: Dialect, text: str) -> None:
        self._dialect = dialect
        self._text = text

    def fix(self, slip: Slip) -> Fix:
        """Raises `Doubt` unless the slip has one reading."""
        fixers: dict[Code, Callable[[Slip], Fix]] = {
            Code.MISSING_COMMA: self._missing_comma,
            Code.EXTRA_COMMA: self._extra_comma,
            Code.BAD_KEY: self._bare_key,
            Code.BAD_VALUE: self._python_word,
            Code.BAD_STRING: self._string,
            Code.BAD_COMMENT: self._hash_comment,
            Code.BAD_SPACE: self._wide_space,
            Code.FENCE: self._fence,
        }
        if slip.code in _WHY_NOT:
            raise Doubt(_WHY_NOT[slip.code])
        if slip.code not in fixers:
            raise Doubt
        return fixers[slip.code](slip)

    def _missing_comma(self, slip: Slip) -> Fix:
        text = self._text
        if self._dialect.grammar.member_break:  # a space would do, and there is none
            raise Doubt
        before = text[slice(*slip.previous)]
        is_after_string = before.endswith(tuple(loose.QUOTES))
        if is_after_string and _COMMENT_WITH_QUOTE.match(text, slip.start, slip.end):
            raise Doubt("the comment before it may be part of the string")
        starts_line = loose.LINE_BREAK.search(text, slip.start, slip.end) is not None
        if slip.in_array and not starts_line:
            self._check_two_values(before, slip.end)
        at = slip.start
        if starts_line and self._commas_lead:
            at = slip.end - 1 if text[slip.end - 1] == " " else slip.end
        edit = TextEdit(at, at, ",")
        return Fix(slip.code.value, "added a missing comma", slip.end, slip.end, (edit,))

    def _check_two_values(self, first: str, second_start: int) -> None:
        """Two elements on one line may be the halves of one."""
        text = self._text
        if first[-1:].isdigit() and _REST_OF_NUMBER.match(text, second_start):
            raise Doubt("the two numbers may be one")
        if first.endswith(tuple(loose.QUOTES)) and text[second_start] in loose.QUOTES:
            # As in "split at " " or tab", where the inner quotes enclose the space.
            edges = first[-2:-1], text[second_start + 1 : second_start + 2]
            if any(edge.isspace() or edge in ("=", "(", ")", *loose.QUOTES) for edge in edges):
                raise Doubt("the two strings may be one, with quotes inside it")

    @cached_property
    def _commas_lead(self) -> bool:
        """Whether the author starts lines with commas, and does not end them so."""
        leading = len(re.findall(_COMMA_FIRST, self._text))
        return leading > 0 and leading > len(re.findall(_COMMA_LAST, self._text))

    def _extra_comma(self, slip: Slip) -> Fix:
        text, previous_end = self._text, slip.previous[1]
        if slip.in_array and previous_end < slip.start:
            is_on_same_line = not loose.LINE_BREAK.search(text, previous_end, slip.start)
            ahead = end_of(self._dialect.grammar.patterns.trivia, text, slip.end)
            if is_on_same_line and not text.startswith("]", ahead):  # as in [1, , 3]
                raise Doubt("a value may be missing")
        name = "comma" if text[slip.start] == "," else "separator"
        return _replacing(slip, "", f"removed an extra {name}")

    def _bare_key(self, slip: Slip) -> Fix:
        key = self._source(slip)
        if key in _PYTHON_WORDS:
            raise Doubt(f'the key may be "{key}" or "{_PYTHON_WORDS[key]}"')
        if not _PLAIN_KEY.fullmatch(key):
            raise Doubt
        return _replacing(slip, f'"{key}"', f"put the key {key} in quotes")

    def _python_word(self, slip: Slip) -> Fix:
        word = self._source(slip)
        if word.startswith("#"):
            raise Doubt(_MAY_BE_COLOUR)
        if word not in _PYTHON_WORDS:
            raise Doubt
        return _replacing(slip, _PYTHON_WORDS[word], f"changed {word} to {_PYTHON_WORDS[word]}")

    def _string(self, slip: Slip) -> Fix:
        is_key = re.compile(r"\s*+:").match(self._text, slip.end) is not None
        token, changes = requoted(
            self._dialect.grammar, self._source(slip), is_key=is_key, in_array=slip.in_array
        )
        return _replacing(slip, token, ", ".join(changes))

    def _hash_comment(self, slip: Slip) -> Fix:
        text, comment = self._text, self._source(slip)
        mended = self._dialect.line_marker + comment[1:]
        if comment[0] != "#" or not self._dialect.grammar.patterns.comment.fullmatch(mended):
            raise Doubt
        if slip.in_array and loose.HASH_VALUE.match(comment):
            raise Doubt(_MAY_BE_COLOUR)
        if slip.fault.expected == "a key" and _HASH_KEY.match(comment):
            raise Doubt("it may be a key that lacks its quotes")
        follows = text[slip.start - 1] if slip.start else " "
        if (follows.isalnum() or follows in loose.QUOTES) and comment[1:2].strip():
            raise Doubt("it may be part of the value before it")
        edit = TextEdit(slip.start, slip.start + 1, self._dialect.line_marker)
        message = f"changed # to {self._dialect.line_marker}"
        return Fix(slip.code.value, message, slip.start, slip.end, (edit,))

    def _wide_space(self, slip: Slip) -> Fix:
        """A character of no width is left alone, since a space for it would split a token."""
        spaces = self._source(slip)
        if not _ONLY_WIDE_SPACES.fullmatch(spaces):
            raise Doubt
        return _replacing(slip, " " * len(spaces), f"changed U+{ord(spaces[0]):04X} to a space")

    def _fence(self, slip: Slip) -> Fix:
        return _replacing(slip, "", "removed a line of a Markdown fence")

    def _source(self, slip: Slip) -> str:
        return self._text[slip.start : slip.end]


def _replacing(slip: Slip, text: str, message: str) -> Fix:
    edit = TextEdit(slip.start, slip.end, text)
    return Fix(slip.code.value, message, slip.start, slip.end, (edit,))
