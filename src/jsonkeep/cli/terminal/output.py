"""Standard output and standard error: bytes whatever the locale, and colour on a terminal."""

from __future__ import annotations

import errno
import os
import re
import sys
from contextlib import suppress
from typing import TextIO

import click

from jsonkeep.wording import visible

_BOLD = b"1"
_DIFF_HEADER_LINES = 2
_DIFF_COLOURS = {b"+": b"32", b"-": b"31", b"@": b"36"}


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def takes_escapes(stream: TextIO | None) -> bool:
    return is_terminal(stream) and os.environ.get("TERM") != "dumb"


def takes_colour(stream: TextIO | None) -> bool:
    return takes_escapes(stream) and not os.environ.get("NO_COLOR")


def encoded(text: str) -> bytes:
    """A text as UTF-8. A file name or a DJON text that was not UTF-8 gets its own bytes back."""
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        return text.encode(errors="backslashreplace")


def write(data: bytes) -> None:
    """Write to standard output, at once, so that it stays in order with standard error."""
    if data and sys.stdout is None:
        raise OSError(errno.EBADF, "standard output is closed")
    _send(sys.stdout, data)


def note(text: str, end: str = "\n") -> None:
    """Write to standard error."""
    _send(sys.stderr, encoded(text + end))


def complain(message: str) -> None:
    note(highlighted(message) if takes_colour(sys.stderr) else message)


def _send(stream: TextIO | None, data: bytes) -> None:
    if stream is not None:
        rest = memoryview(data)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[stream.buffer.write(rest) or 0 :]
        stream.buffer.flush()


def abandon() -> None:
    """Drop what could not be written, or Python would try again as it exits, and say so."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())


def highlighted(message: str) -> str:
    """A message of the form `place: cause` in colour, with its caret if it has one."""
    headline, *excerpt = message.split("\n")
    place, colon, cause = headline.partition(": ")
    if excerpt and excerpt[-1].strip() == "^":
        excerpt[-1] = click.style(excerpt[-1], fg="red", bold=True)
    colour = "yellow" if cause.startswith("warning: ") else "red"
    return "\n".join([click.style(place + colon, bold=True) + click.style(cause, colour), *excerpt])


def visible_lines(text: str) -> str:
    """A file's lines for a terminal. Tabs and CRLF stay, and other controls are shown."""
    return re.sub(r"(?:[^\t\r\n]|\r(?!\n))+", lambda run: visible(run[0]), text)


def highlighted_diff(diff: bytes) -> bytes:
    lines = diff.split(b"\n")
    for number, line in enumerate(lines):
        code = _BOLD if number < _DIFF_HEADER_LINES else _DIFF_COLOURS.get(line[:1])
        if line and code:
            lines[number] = b"\x1b[%bm%b\x1b[0m" % (code, line)
    return b"\n".join(lines)
