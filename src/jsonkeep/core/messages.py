"""What the messages of the library and of the command line have in common."""

from __future__ import annotations

import enum
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

_CONTROLS = r"\x00-\x1f\x7f-\x9f"
_LINE_SEPARATORS = r"\u2028\u2029"
_DIRECTION_OVERRIDES = r"\u202a-\u202e\u2066-\u2069"
# What a terminal, or a program that reads lines, would act on rather than show.
ACTIVE_CHARACTER = f"[{_CONTROLS}{_LINE_SEPARATORS}{_DIRECTION_OVERRIDES}]"

_EXCERPT_WIDTH = 100
_MOST_BEFORE_CARET = 66


def visible(text: str) -> str:
    """Text for one line of a message, with Python's escapes for its active characters."""
    if text.isprintable():
        return text
    return re.sub(ACTIVE_CHARACTER, lambda match: ascii(match[0])[1:-1], text)


def pointer(path: Iterable[object]) -> str:
    """A path as a JSON Pointer."""
    keys = (
        key.decode(errors="surrogateescape") if type(key) is bytes else str(key) for key in path
    )
    return "".join("/" + key.replace("~", "~0").replace("/", "~1") for key in keys)


def excerpt(text: str, pos: int, column: int) -> list[str]:
    """The line around a position, and a line with a caret under it. For a blank line, neither."""
    shown = min(column - 1, _MOST_BEFORE_CARET)
    before = text[pos - shown : pos]
    if shown < column - 1:
        before = "..." + before
    room = _EXCERPT_WIDTH - shown
    after = text[pos : pos + room + 1].replace("\r", "\n").partition("\n")[0]
    if len(after) > room:
        after = after[:room] + "..."
    if not (before + after).strip():
        return []
    before, after = _printable(before), _printable(after)
    return [f"  {before}{after}", f"  {' ' * _display_width(before)}^"]


def _printable(text: str) -> str:
    """Text that is safe on a terminal."""
    return "".join(char if char.isprintable() else "?" for char in text.replace("\t", "    "))


def _display_width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)


class Advice(enum.StrEnum):
    """A part of a message that names a parameter, and so needs other words at a shell."""

    NAME_ENCODING = "name it with encoding="
    NAME_DIALECT = "name the dialect"
    NAME_VALUE = "give that as `value`"
    ALLOW_LOSS = "convert with lossy=True"
    ALLOW_COMMENTS = 'to allow comments, use dialect="jsonc"'
    REPAIR = "repair=True would mend the text"


class Message(NamedTuple):
    """An error's message: its cause, and the remarks after that, in pieces.

    Each `Advice` is a piece of its own, so it can be reworded or left out. Searching the whole
    message for it would also find it in a key or a file's name.
    """

    cause: str
    remarks: tuple[str, ...] = ()

    def adding(self, *pieces: str) -> Message:
        return Message(self.cause, (*self.remarks, *map(str, pieces)))

    def worded(self, words: Mapping[Any, str]) -> str:
        """The whole message, with these words for each `Advice` that they have."""
        return self.cause + "".join(words.get(piece, piece) for piece in self.remarks)

    def __str__(self) -> str:
        return self.worded({})


# A path in a message

# A message keeps the two ends of a longer path.
_LONGEST_SHOWN = 200
_START_SHOWN = 100
_END_SHOWN = 60


def describe_path(path: Iterable[object]) -> str:
    """A path for a message: short, and safe on a terminal."""
    text = pointer(path)
    if not text:
        return "the root"
    if len(text) > _LONGEST_SHOWN:
        text = f"{text[:_START_SHOWN]}...{text[-_END_SHOWN:]}"
    return text if text.isprintable() else repr(text)
