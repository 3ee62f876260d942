"""Recovery's reader, as a machine with a state for each place in the grammar.

The grammar's own steps read each token. Where one fails, the mistake is noted, `loose.py` says how
far it reaches, and the steps go on from there.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from jsonkeep.checking.recovery import loose
from jsonkeep.checking.recovery.cursor import (
    CLOSER_OF,
    CLOSERS,
    OPENER_OF,
    QUOTES,
    Code,
    Mistake,
    MistakeCursor,
    Open,
)
from jsonkeep.syntax import steps
from jsonkeep.syntax.grammar import Grammar, end_of
from jsonkeep.syntax.steps import END_OF_TEXT, OPENERS, Fault
from jsonkeep.values import MAX_DEPTH

_COLON_IN_KEY = re.compile(r"""\w:(?=[-\w.\s\[\]{},]*+["']\Z)""")
_TOUCHES = re.compile(r"[^\s,]")

# Each state reads a little and gives the next state, or None when there is no more to read.
_State = Callable[[], Any]


def mistakes_in(grammar: Grammar, text: str) -> Iterator[Mistake]:
    """A text's mistakes, as they are found. Each one costs at most a pass over the text."""
    reader = _Machine(grammar, text)
    state: _State | None = reader.root
    while state is not None:
        state = state()
        if reader.mistakes:
            yield from reader.mistakes
            reader.mistakes.clear()


class _Machine(MistakeCursor):
    """Recovery's reader. Each method is a state, whose docstring says where in the text it is."""

    def root(self) -> _State | None:
        grammar, text = self.grammar, self.text
        self.trivia("a value")
        if self.pos == len(text) and grammar.root != "value":
            return None
        if grammar.root == "braceless":
            key = grammar.patterns.key.match(text, self.pos)
            has_keys = key and grammar.patterns.colon.match(text, key.end())
            self.stack.append(Open("{" if has_keys else "[", None, ""))
            return self.member
        return self.value

    def member(self) -> _State | None:
        """At the start of a member, or at the end of a container."""
        self.skim()
        if self.pos == len(self.text):
            if self.stack[-1].closer and not self.is_lost:
                self.note(Code.CUT_SHORT, Fault(self.pos, repr(self.stack[-1].closer)))
            return None
        if self.at(CLOSERS):
            return self.closer
        start = self.pos
        try:
            name, key_end, self.pos = steps.read_key(
                self.grammar, self.text, start, in_object=self.in_object
            )
        except Fault as fault:
            return self.broken_key(fault)
        if name is not None:
            self.sound(start, key_end)
            self.check_unique(name, start)
        return self.value

    def broken_key(self, fault: Fault) -> _State:
        text, start = self.text, self.pos
        key_end = self.key_end(start)
        if key_end is None:
            return self.no_key(fault)
        key = self.grammar.patterns.key.match(text, start)
        if fault.pos < key_end or not key:
            code = Code.BAD_STRING if self.at(QUOTES) else Code.BAD_KEY
            self.note(code, fault, start, key_end)
        self.pos = key_end
        self.sound(start, key_end)
        self.trivia("':'")
        if self.grammar.colon_on_key_line and fault.pos == key_end:
            self.note(Code.MISSING_COLON, fault)
        self.pos += 1
        return self.value

    def no_key(self, fault: Fault) -> _State:
        """At a member of an object that does not start with a key and a colon."""
        text, start, current = self.text, self.pos, self.stack[-1]
        is_in_array = len(self.stack) > 1 and not self.stack[-2].is_object
        if self.at("{") and is_in_array and self.supplies("{", missing="closer"):
            self.note(Code.BRACKET, Fault(start, "'}'"))
            self.stack.pop()
            return self.value
        string_end = current.start and loose.unopened_string_end(text, current.start)
        if string_end and string_end > start:  # the brace was text, as in `"a": {name}",`
            if not self.is_lost:
                self.note(Code.BAD_STRING, fault)
            self.stack.pop()
            self.pos = string_end
            return self.junk
        if key := self.grammar.patterns.key.match(text, start):
            return self.no_colon(fault, key)
        return self.keyless(fault, Code.BAD_KEY)

    def no_colon(self, fault: Fault, key: re.Match[str]) -> _State:
        if (colon := _COLON_IN_KEY.search(key[0])) and _TOUCHES.match(self.text, key.end()):
            self.note(Code.BAD_KEY, fault)  # it lacks its closing quote, as in `"port: "80"`
            self.pos += colon.end()
            return self.value
        after = end_of(self.grammar.patterns.trivia, self.text, key.end())
        is_first_word = after > key.end() and not self.at(QUOTES) and self.key_end(after)
        if is_first_word or not self.is_whole_value(after):  # the first as in `my key: 1`
            return self.keyless(fault, Code.MISSING_COLON)
        self.note(Code.MISSING_COLON, fault)
        self.pos = after
        # If what follows is a key itself, it is the next member's, and the value is missing too.
        return self.value if self.key_end(after) is None else self.member

    def keyless(self, fault: Fault, code: Code) -> _State:
        """At a value on its own in an object, or at junk. A run of such values is one mistake."""
        text, start, current = self.text, self.pos, self.stack[-1]
        is_value = self.starts_value(start)
        if is_value and self.supplies("[", missing="opener"):
            self.note(Code.BRACKET, fault)
            self.stack.append(Open("[", None, "]"))
            return self.value
        if not (is_value and current.is_muddled):
            self.note(code, fault)
        current.is_muddled = is_value
        if self.at(QUOTES):
            self.pos = loose.string_end(text, start) or loose.unclosed_string_end(text, start)
        return self.junk

    def value(self) -> _State | None:
        grammar, text = self.grammar, self.text
        self.trivia("a value")
        start = self.pos
        try:
            openings, self.pos = steps.read_openings(grammar, text, start)
            if self.at(OPENERS):
                return self.opener(openings)
            _, end = steps.read_scalar(
                grammar, text, self.pos, openings, in_object=self.in_object, element=self.in_array
            )
            self.pos = steps.read_closings(grammar, text, end, openings)[1]
        except Fault as fault:
            return self.broken_value(fault, start)
        self.sound(start, self.pos)
        return self.gap

    def broken_value(self, fault: Fault, start: int) -> _State | None:
        text, pos = self.text, self.pos
        if pos == len(text):
            if not self.is_lost:
                self.note(Code.CUT_SHORT, fault)
            return None
        if self.at((*CLOSERS, self.grammar.separator)):
            self.note(Code.MISSING_VALUE, fault)
            self.is_lost = True
            if self.at(CLOSERS) and self.supplies(OPENER_OF[text[pos]], missing="opener"):
                self.pos += 1  # it is all that is left of an empty container
            return self.gap
        if key := self.misplaced_key():
            self.pos = end_of(self.grammar.patterns.trivia, text, key.end())
            return self.stray_colon(fault)
        if self.at(QUOTES) and fault.pos == pos:
            end = loose.string_end(text, pos)
            self.pos = end or loose.unclosed_string_end(text, pos)
            self.note(Code.BAD_STRING, fault, pos, end or pos)
        else:
            end = loose.unopened_string_end(text, pos)
            if end is None and (word := loose.PYTHON_WORD.match(text, pos)):
                end = word.end()
            self.pos = end or loose.junk_end(self.grammar, text, pos)
            self.note(Code.BAD_VALUE, fault, pos, self.pos)
        if end is None or pos > start:  # if it has tags, they have yet to close
            return self.junk
        self.sound(start, self.pos)
        return self.gap

    def opener(self, openings: Sequence[str]) -> _State | None:
        if len(self.stack) >= MAX_DEPTH:
            self.note(Code.LIMIT, steps.too_deep(self.pos))
            return None
        opener = self.text[self.pos]
        self.root_opener = self.root_opener or opener
        self.stack.append(Open(opener, self.pos, CLOSER_OF[opener], openings))
        self.pos += 1
        self.previous = (self.pos - 1, self.pos)
        self.trivia(self.expected_member)
        if self.closes_unseen():
            return self.gap
        self.extra_separators()
        return self.member

    def closer(self) -> _State:
        current, found = self.stack[-1], self.text[self.pos]
        if found != current.closer:
            expected = repr(current.closer) if current.closer else self.expected_member
            if not self.is_lost:
                self.note(Code.BRACKET, Fault(self.pos, expected))
            self.is_lost = True
            is_stray = self.supplies(OPENER_OF[found], missing="opener")
            is_unclosed = bool(current.closer) and self.supplies(current.opener, missing="closer")
            if not current.closer or (is_stray and not is_unclosed):
                self.pos += 1
                return self.gap
            if is_unclosed and not is_stray and len(self.stack) > 1:
                self.stack.pop()
                return self.closer
        self.stack.pop()
        self.previous = (self.pos, self.pos + 1)
        self.is_lost = found != current.closer
        self.pos += 1
        try:
            self.pos = steps.read_closings(self.grammar, self.text, self.pos, current.openings)[1]
        except Fault as fault:
            self.note(Code.BRACKET, fault)
            return self.junk
        return self.gap

    def gap(self) -> _State | None:
        """After a value."""
        if not self.stack:
            return self.end
        grammar, text, value_end = self.grammar, self.text, self.pos
        expected = steps.expected_in_gap(grammar, self.stack[-1].closer, in_object=self.in_object)
        self.trivia(expected)
        if self.at(grammar.separator):
            return self.separator
        if self.pos == len(text) or self.at(CLOSERS):
            return self.member
        fault = Fault(self.pos, expected)
        fault.value_end = value_end
        is_separate = steps.inside(grammar, in_object=self.in_object).gap.match(text, value_end)
        if self.at(tuple(grammar.colons)) and not (is_separate and self.key_end(self.pos)):
            return self.stray_colon(fault)
        if is_separate or (self.is_lost and self.is_new_line(value_end)):
            return self.member
        if self.starts_member(value_end):
            self.note(Code.MISSING_COMMA, fault, value_end, self.pos)
            return self.member
        return self.overrun(fault, value_end)

    def separator(self) -> _State:
        first = self.pos
        self.pos += 1
        self.previous = (first, self.pos)
        self.is_lost = False
        self.trivia(self.expected_member)
        if self.is_new_line(first) and self.closes_unseen():
            return self.gap
        self.extra_separators()
        if self.at(CLOSERS) and not self.grammar.trailing_separator:
            self.note(Code.EXTRA_COMMA, Fault(first, cause=steps.TRAILING_COMMA), first, first + 1)
        return self.member

    def stray_colon(self, fault: Fault) -> _State:
        """At a colon after what was read as a value, and so was a key."""
        current = self.stack[-1]
        is_in_object = len(self.stack) > 1 and self.stack[-2].is_object
        if self.supplies("{", missing="opener"):
            self.note(Code.BRACKET, fault)
            self.stack.append(Open("{", None, "}"))
        elif not current.is_object and is_in_object and self.supplies("[", missing="closer"):
            self.note(Code.BRACKET, fault)
            self.stack.pop()
        elif not current.is_object:
            if not current.is_muddled:
                self.note(Code.EXTRA_TEXT, fault)
            current.is_muddled = True
        elif self.text.startswith(QUOTES, self.previous[0]):
            self.note(Code.MISSING_VALUE, fault)
        else:
            self.note(Code.BAD_VALUE, fault)
            return self.junk
        self.pos += 1
        return self.value

    def overrun(self, fault: Fault, value_end: int) -> _State:
        """After a value, at something that is no member. Most often the value has not ended."""
        text, start = self.text, self.previous[0]
        is_string = self.previous[1] == value_end > start and text.startswith(QUOTES, start)
        if is_string and not self.is_new_line(value_end):
            end = loose.string_end(text, start)
            if end == value_end:
                end = loose.later_string_end(text, start, value_end)
            if end is not None:
                self.note(Code.BAD_STRING, fault, start, end)
                self.pos = end
                self.previous = (end, end)
                return self.gap
        self.note(Code.BAD_VALUE if self.pos == value_end else Code.EXTRA_TEXT, fault)
        return self.junk

    def junk(self) -> _State | None:
        """In a member whose mistake is noted. The rest is skipped, but for its containers."""
        self.is_lost = True
        self.pos = loose.junk_end(self.grammar, self.text, self.pos)
        self.previous = (self.pos, self.pos)
        ahead = end_of(self.grammar.patterns.trivia, self.text, self.pos)
        if self.text.startswith(OPENERS, ahead):
            self.pos = ahead
            return self.opener(())
        return self.gap

    def end(self) -> _State | None:
        """After the root."""
        self.trivia(END_OF_TEXT)
        commas = []
        while self.at(self.grammar.separator):
            commas.append(self.pos)
            self.pos += 1
            self.trivia(END_OF_TEXT)
        if self.pos == len(self.text):
            for comma in commas:
                self.note(Code.EXTRA_COMMA, Fault(comma, END_OF_TEXT), comma, comma + 1)
            return None
        fault = Fault(commas[0] if commas else self.pos, END_OF_TEXT)
        closed_early = bool(self.root_opener) and self.supplies(self.root_opener, missing="opener")
        if not self.is_lost:
            self.note(Code.BRACKET if closed_early else Code.EXTRA_TEXT, fault)
        if not closed_early:
            return None
        self.stack.append(Open(self.root_opener, None, CLOSER_OF[self.root_opener]))
        return self.member
