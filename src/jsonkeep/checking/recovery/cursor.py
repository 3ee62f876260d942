"""Recovery's place in a broken text: what lies ahead of it, and the mistakes noted so far."""

from __future__ import annotations

import enum
import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from attrs import Factory, define

from jsonkeep.checking.recovery import loose
from jsonkeep.syntax import steps
from jsonkeep.syntax.diagnosis import CONFLICT, surrogate_at
from jsonkeep.syntax.grammar import Grammar, end_of
from jsonkeep.syntax.steps import OPENERS, Fault

CLOSER_OF = {"{": "}", "[": "]"}
OPENER_OF = {"}": "{", "]": "["}
CLOSERS = tuple(OPENER_OF)
QUOTES = tuple(loose.QUOTES)
_SURROGATE = re.compile("[\ud800-\udfff]")
_NO_RAW_BYTE = re.compile("[\ud800-\udc7f\udd00-\udfff]")


class Code(enum.StrEnum):
    """The kinds of mistake. The values are the codes of problems, and so never change."""

    MISSING_COMMA = "missing-comma"
    EXTRA_COMMA = "extra-comma"
    MISSING_COLON = "missing-colon"
    MISSING_VALUE = "missing-value"
    BAD_KEY = "bad-key"
    BAD_VALUE = "bad-value"
    BAD_STRING = "bad-string"
    BAD_COMMENT = "bad-comment"
    BAD_SPACE = "bad-space"
    BRACKET = "unmatched-bracket"
    CUT_SHORT = "cut-short"
    EXTRA_TEXT = "extra-text"
    FENCE = "markdown-fence"
    CONFLICT = "conflict-marker"
    REPEATED_KEY = "repeated-key"
    ENCODING = "encoding"
    LIMIT = "limit"
    OTHER = "syntax"


class Mistake(NamedTuple):
    """A fault that recovery found, with its code and its extent."""

    code: Code
    fault: Fault
    # The text at fault. For a missing comma, that is the gap which lacks it.
    start: int
    end: int
    in_array: bool = False
    # Where the token before it starts and ends, if that was a key, a value or a separator.
    previous: tuple[int, int] = (0, 0)


@define
class Open:
    """A container that has not closed yet."""

    opener: str
    start: int | None  # None if the text lacks its opener
    closer: str  # empty for a braceless root
    openings: Sequence[str] = ()  # of its tags
    names: set[Any] = Factory(set)
    is_muddled: bool = False  # it has members of the wrong kind, and that has been said

    @property
    def is_object(self) -> bool:
        return self.opener == "{"


class MistakeCursor:
    """A place in a broken text, the containers open there, and the mistakes not yet given out."""

    def __init__(self, grammar: Grammar, text: str) -> None:
        self.grammar = grammar
        self.text = text
        self.pos = 1 if text.startswith("\ufeff") else 0
        self.mistakes: list[Mistake] = []
        self.stack: list[Open] = []
        self.previous = (0, 0)
        self.root_opener = ""
        self.in_conflict = False
        # Text has been skipped since the last sound token. What seems missing may lie in it.
        self.is_lost = False
        self.has_surrogates = not text.isascii() and _SURROGATE.search(text) is not None
        self.skims = not self.has_surrogates and grammar.repeated_key != "error"

    @cached_property
    def surplus(self) -> Counter[str]:
        """For each opener, its count minus its closer's. It tells missing from stray brackets."""
        return loose.bracket_surplus(self.grammar, self.text)

    @property
    def in_object(self) -> bool:
        return bool(self.stack) and self.stack[-1].is_object

    @property
    def expected_member(self) -> str:
        return "a key" if self.in_object else "a value"

    # What lies between tokens

    def trivia(self, expected: str) -> None:
        """Pass over trivia, and over what the author must have taken for trivia."""
        while True:
            start = self.pos
            self.pos = end_of(self.grammar.patterns.trivia, self.text, start)
            if self.has_surrogates:
                self.check_surrogates(start, self.pos, in_comments=True)
            found = self.false_trivia(self.pos)
            is_value_due = expected == "a value" and bool(self.stack)
            if found is None or (is_value_due and loose.HASH_VALUE.match(self.text, self.pos)):
                return
            code, end = found
            if code is not Code.CONFLICT:
                self.note(code, Fault(self.pos, expected), self.pos, end)
                self.is_lost |= self.at("/*") and not self.text.endswith("*/", self.pos + 2, end)
            elif self.at("<") or not self.in_conflict:
                self.note(code, Fault(self.pos, cause=CONFLICT))
                self.in_conflict = True
            self.pos = end

    def false_trivia(self, pos: int) -> tuple[Code, int] | None:
        """The code and end of invalid filler here, such as a Markdown fence or an odd space."""
        text, patterns = self.text, self.grammar.patterns
        char = text[pos : pos + 1]
        if char == '"' or char.isalnum() or char in "[]{},":  # which spares most tokens the rest
            return None
        if match := loose.CONFLICT.match(text, pos):
            return Code.CONFLICT, match.end()
        if not self.stack and (match := loose.FENCE.match(text, pos)):
            return Code.FENCE, match.end()
        if patterns.array.scalar.match(text, pos) or self.is_hidden_member(pos):
            return None
        if match := loose.COMMENT.match(text, pos):
            return Code.BAD_COMMENT, match.end()
        if match := loose.ODD_SPACE.match(text, pos):
            return Code.BAD_SPACE, match.end()
        return None

    def closes_unseen(self) -> bool:
        """If a separator here shows that a closer is missing, note that and return True."""
        current = self.stack[-1]
        is_hole = self.grammar.holes and not current.is_object
        if is_hole or len(self.stack) == 1 or not self.at(self.grammar.separator):
            return False
        if not self.supplies(current.opener, missing="closer"):
            return False
        self.note(Code.BRACKET, Fault(self.pos, repr(current.closer)))
        self.stack.pop()
        return True

    def extra_separators(self) -> None:
        if self.grammar.holes and not self.in_object:
            return
        while self.at(self.grammar.separator):
            fault = Fault(self.pos, self.expected_member)
            self.note(Code.EXTRA_COMMA, fault, self.pos, self.pos + 1)
            self.previous = (self.pos, self.pos + 1)
            self.pos += 1
            self.trivia(self.expected_member)

    def skim(self) -> None:
        """Pass over common members by pattern. The last is left, since a mistake may follow it."""
        common = steps.inside(self.grammar, in_object=self.in_object).member.match
        match = common(self.text, self.pos) if self.skims else None
        while match and match[3] is not None and (match := common(self.text, match.end())):
            self.pos = match.start()

    # Looking ahead

    @property
    def in_array(self) -> bool:
        return bool(self.stack) and not self.in_object

    def at(self, marks: str | tuple[str, ...]) -> bool:
        return bool(marks) and self.text.startswith(marks, self.pos)

    def is_new_line(self, since: int) -> bool:
        return loose.LINE_BREAK.search(self.text, since, self.pos) is not None

    def is_hidden_member(self, pos: int) -> bool:
        if not self.in_array or not self.grammar.hidden_marker:
            return False
        try:
            return steps.read_key(self.grammar, self.text, pos, in_object=False)[0] is not None
        except Fault:
            return False

    def misplaced_key(self) -> re.Match[str] | None:
        """A bare key where a value is due, in a text that lacks a bracket."""
        key = loose.BARE_KEY.match(self.text, self.pos) if self.stack else None
        if key is None or self.text.startswith("://", key.end()):
            return None
        return key if self.surplus["{"] < 0 or self.surplus["["] > 0 else None

    def is_whole_value(self, pos: int) -> bool:
        """Whether a value starts here, and does not run on as `000` does."""
        scalar = self.grammar.patterns.array.scalar.match(self.text, pos)
        ahead = self.text[scalar.end() : scalar.end() + 1] if scalar else ""
        return self.starts_value(pos) and not ahead.isalnum() and ahead != '"'

    def key_end(self, pos: int) -> int | None:
        """The end of what was meant as a key here, if a colon follows it."""
        text = self.text
        key = self.grammar.patterns.key.match(text, pos)
        if key and self.has_colon(key.end()):
            return key.end()
        if not text.startswith(QUOTES, pos):
            bare = loose.BARE_KEY.match(text, pos)
            ends = [loose.unopened_string_end(text, pos), bare and bare.end()]
        elif key and self.is_whole_value(key.end()):  # it has ended, and lacks its colon
            ends = []
        else:
            ends = [loose.string_end(text, pos)]
        return next((end for end in ends if end and self.has_colon(end)), None)

    def has_colon(self, pos: int) -> bool:
        while True:
            pos = end_of(self.grammar.patterns.trivia, self.text, pos)
            found = self.false_trivia(pos)
            if found is None:
                return self.text.startswith(tuple(self.grammar.colons), pos)
            pos = found[1]

    def starts_value(self, pos: int) -> bool:
        text, patterns = self.text, self.grammar.patterns
        if text.startswith((*OPENERS, *QUOTES), pos):
            return True
        starts = patterns.array.scalar, patterns.tag, loose.PYTHON_WORD
        return any(pattern.match(text, pos) for pattern in starts)

    def starts_member(self, value_end: int) -> bool:
        """Whether a member follows a value, so that only the separator is missing."""
        text, pos = self.text, self.pos
        if self.is_new_line(value_end):
            return self.starts_value(pos) or (self.in_object and self.key_end(pos) is not None)
        touches = pos == value_end
        if self.in_object:
            return (self.at(QUOTES) or not touches) and self.key_end(pos) is not None
        if touches:
            return text[pos - 1] in CLOSERS and self.at(OPENERS)
        return self.is_whole_value(pos)

    def supplies(self, opener: str, *, missing: str) -> bool:
        """Whether the text lacks this opener or its closer. If so, count it as added from now."""
        change = 1 if missing == "opener" else -1
        is_missing = self.surplus[opener] * change < 0
        if is_missing:
            self.surplus[opener] += change
        return is_missing

    # Noting

    def sound(self, start: int, end: int) -> None:
        """Record a token that was read with certainty, so that recovery knows its place again."""
        self.previous = (start, end)
        self.is_lost = False
        if self.has_surrogates:
            self.check_surrogates(start, end, in_comments=False)

    def check_surrogates(self, start: int, end: int, *, in_comments: bool) -> None:
        allowed = self.grammar.raw_bytes
        takes_bytes = allowed == "anywhere" or (allowed == "comments" and in_comments)
        if match := (_NO_RAW_BYTE if takes_bytes else _SURROGATE).search(self.text, start, end):
            self.note(Code.ENCODING, surrogate_at(self.text, match.start()))

    def check_unique(self, name: Any, start: int) -> None:
        if self.grammar.repeated_key == "error":
            if name in self.stack[-1].names:
                self.note(Code.REPEATED_KEY, steps.repeated_key(start, name), *self.previous)
            self.stack[-1].names.add(name)

    def note(self, code: Code, fault: Fault, start: int | None = None, end: int = 0) -> None:
        """Note a mistake. Without an extent, it lies at the fault and is empty."""
        if start is None:
            start = end = fault.pos
        fault.opened = self.stack[-1].start if self.stack else None
        code = Code.LIMIT if fault.limit else code
        self.mistakes.append(Mistake(code, fault, start, end, self.in_array, self.previous))
