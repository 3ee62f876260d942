"""The exceptions that jsonkeep raises."""

from __future__ import annotations

import json
import unicodedata
from typing import Any

_EXCERPT_WIDTH = 100
_MOST_BEFORE_CARET = 66


class Error(Exception):
    """The base of every jsonkeep exception."""


class ParseError(Error, json.JSONDecodeError):
    """Bad text. `msg` is the cause, and `file`, `line` and `column` are the place.

    >>> try:
    ...     jsonkeep.loads('[1 2]', 'json')
    ... except jsonkeep.ParseError as error:
    ...     print(error)
    <text>:1:4: expected ',' or ']'; a comma is missing before this
      [1 2]
         ^
    """

    def __init__(self, msg: str, doc: str = "", pos: int = 0, file: str | None = None) -> None:
        Exception.__init__(self, msg)
        self.msg = msg
        self.doc = doc
        self.pos = pos
        self.file = file
        self.lineno = 1 + doc.count("\n", 0, pos) + doc.count("\r", 0, pos)
        self.lineno -= doc.count("\r\n", 0, pos)
        start = max(doc.rfind("\n", 0, pos), doc.rfind("\r", 0, pos)) + 1
        if start == 0 and pos and doc.startswith("\ufeff"):
            start = 1
        self.colno = pos - start + 1

    @property
    def line(self) -> int:
        """The line of the fault, from 1."""
        return self.lineno

    @property
    def column(self) -> int:
        """The column of the fault in characters, from 1."""
        return self.colno

    def __str__(self) -> str:
        headline = f"{self.file or '<text>'}:{self.lineno}:{self.colno}: {self.msg}"
        shown = min(self.colno - 1, _MOST_BEFORE_CARET)
        before = self.doc[self.pos - shown : self.pos]
        if shown < self.colno - 1:
            before = "..." + before
        room = _EXCERPT_WIDTH - shown
        after = self.doc[self.pos : self.pos + room + 1].replace("\r", "\n").partition("\n")[0]
        if len(after) > room:
            after = after[:room] + "..."
        if not (before + after).strip():
            return headline
        before, after = _printable(before), _printable(after)
        return f"{headline}\n  {before}{after}\n  {' ' * _display_width(before)}^"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.msg, self.doc, self.pos, self.file)


class LimitError(ParseError):
    """Text that is nested too deep, is too large, or holds too long an integer."""


class EditError(Error, ValueError):
    """A value, comment or operation that the document cannot take. Nothing was changed."""


class PathError(Error, LookupError):
    """A path that leads nowhere."""


class ConflictError(Error):
    """The file changed on disk since it was loaded."""


class ArgumentError(Error, ValueError):
    """An unknown dialect or encoding, or an option that makes no sense."""


class GuessWarning(UserWarning):
    """The dialect was guessed from the text, and the guess may have changed a value."""


def _printable(text: str) -> str:
    """Text that is safe on a terminal."""
    return "".join(char if char.isprintable() else "?" for char in text.replace("\t", "    "))


def _display_width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)
