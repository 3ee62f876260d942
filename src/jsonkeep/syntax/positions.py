"""Where things are in the printed text. Positions are computed, never stored in nodes."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from functools import cached_property

from attrs import frozen

from jsonkeep.core.problems import Span as Span  # stored pickles look for it here
from jsonkeep.pickling import Reduced, by_fields, rebuild
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import (
    Container,
    Member,
    Source,
    chain,
    text_after_value,
    text_before_value,
)
from jsonkeep.syntax.printer import print_container


@frozen
class TextEdit:
    """Replace the old text from `start` to `end` by `text`.

    >>> doc = jsonkeep.loads('{"a": 1}')
    >>> doc["a"] = 20
    >>> doc.edits()
    [TextEdit(start=6, end=7, text='20')]
    """

    start: int
    end: int
    text: str

    __reduce_ex__ = by_fields


class Lines:
    """A text, with the means to turn its offsets into lines and columns."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __reduce__(self) -> Reduced:
        return rebuild, ("lines", self.text)

    @cached_property
    def _starts(self) -> array[int]:
        # A byte order mark takes no column.
        starts = array("I", [1 if self.text.startswith("\ufeff") else 0])
        starts.extend(map(re.Match.end, re.finditer(r"\r\n?|\n", self.text)))
        return starts

    def span(self, start: int, end: int) -> Span:
        starts = self._starts
        line = bisect_right(starts, start, 1)
        end_line = bisect_right(starts, end, line)
        column, end_column = start - starts[line - 1] + 1, end - starts[end_line - 1] + 1
        return Span(start, end, line, column or 1, end_line, end_column or 1)


class Positions:
    """The offsets of one state of a document. A container is measured when first asked."""

    def __init__(self, document: Container) -> None:
        self._widths: dict[Container, int] = {}
        self.lines = Lines(print_container(document, self._widths))
        self._starts: dict[Member, int] = {}
        self._members: dict[Container, list[Member]] = {}
        self._measure(document, 0)

    def start(self, member: Member) -> int:
        """Where a member starts: at its key, if it has one."""
        if member not in self._starts:
            assert member.parent is not None
            self._measured(member.parent)
        return self._starts[member]

    def extent(self, member: Member) -> tuple[int, int]:
        """Where a member's value starts and ends, with its tags."""
        start = self.start(member)
        return start + len(member.key) + len(member.colon), start + self._width(member)

    def member_at(self, container: Container, offset: int) -> Member | None:
        """The member of this container whose key, colon or value covers an offset."""
        members = self._measured(container)
        count = bisect_right(members, offset, key=self._starts.__getitem__)
        return members[count - 1] if count and offset < self.extent(members[count - 1])[1] else None

    def _measured(self, container: Container) -> list[Member]:
        if container not in self._members:
            owner = container.owner
            assert owner is not None
            self._measure(container, self.start(owner) + len(text_before_value(owner)))
        return self._members[container]

    def _measure(self, container: Container, pos: int) -> None:
        members = list(chain(build(container)))
        pos += len(container.opener) + len(container.head)
        for member in members:
            self._starts[member] = pos
            pos += self._width(member) + len(member.gap)
        self._members[container] = members  # last: it tells other threads that the starts are there

    def _width(self, member: Member) -> int:
        value = member.value
        if isinstance(value, str):
            width = len(value)
        else:
            width = self._widths[value] if value.dirty else value.end - value.start
        return len(text_before_value(member)) + width + len(text_after_value(member))


# Which line end a text uses. One inside a string is data, and shows nothing.

LINE_END = re.compile(r"\r\n?|\n")
# A quote mark in a comment opens no string, so comments are stepped over too.
_LINE_END_OR_TOKEN = re.compile(r"""[\r\n"'`/#]""")


def line_end_of(source: Source) -> str:
    """A text's first line end outside its strings, or else LF."""
    text, patterns = source.text, source.grammar.patterns
    if "\r" not in text:
        return "\n"
    first = LINE_END.search(text)
    assert first is not None
    if first.end() < len(text):  # or it ends a minified text, and is in no string
        first = _first_outside_strings(source)
    return first[0] if first and patterns.newline.match(first[0]) else "\n"


def _first_outside_strings(source: Source) -> re.Match[str] | None:
    text, patterns = source.text, source.grammar.patterns
    pos = 0
    while found := _LINE_END_OR_TOKEN.search(text, pos):
        if found[0] in "\r\n":
            return LINE_END.match(text, found.start())
        token_pattern = patterns.comment if found[0] in "/#" else patterns.array.scalar
        token = token_pattern.match(text, found.start())
        pos = token.end() if token else found.end()
    return None
