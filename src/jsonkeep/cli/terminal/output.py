"""Standard output and standard error, and errors worded for someone at a shell.

The streams take bytes whatever the locale, and colour on a terminal.
"""

from __future__ import annotations

import errno
import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import TextIO

import click

import jsonkeep
from jsonkeep.api import internal
from jsonkeep.core.messages import Advice, visible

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


# Errors and warnings

# The library's advice names its own parameters.
_FLAGS = {
    Advice.NAME_ENCODING: "name it with --encoding",
    Advice.NAME_DIALECT: "name it with --dialect",
    Advice.NAME_VALUE: "choose that as in 'key[=text]'",
    Advice.ALLOW_LOSS: "convert with --lossy",
    Advice.ALLOW_COMMENTS: "to allow comments, give --dialect jsonc",
    Advice.REPAIR: "jsonkeep repair would mend the text",
}
# In a warning, "it" would be the backslash.
_FLAGS_IN_WARNINGS = {Advice.NAME_DIALECT: "give --dialect"}

# --encoding and --dialect describe the files to edit, and not a patch or a data file.
FOR_DATA_FILES = {
    Advice.NAME_ENCODING: "save it as UTF-8",
    Advice.NAME_DIALECT: "give the file that extension",
    Advice.ALLOW_COMMENTS: "to allow comments, give the file the extension .jsonc",
    Advice.REPAIR: _FLAGS[Advice.REPAIR],
}


def describe(error: Exception, name: str, advice: Mapping[Advice, str] = _FLAGS) -> str:
    """An error's message: `name: cause`, or `name:line:column: cause` and a line with a caret."""
    if isinstance(error, jsonkeep.ParseError):
        return str(jsonkeep.ParseError(cause_of(error, advice), error.doc, error.pos, name))
    if isinstance(error, click.ClickException):  # ours, and it may show a VALUE with a caret
        return f"{visible(name)}: {error.format_message()}"
    return visible(f"{name}: {cause_of(error, advice)}")


def cause_of(error: Exception, advice: Mapping[Advice, str] = _FLAGS) -> str:
    if isinstance(error, jsonkeep.ParseError):
        return _reworded(error, advice) + _repair_advice(error, advice)
    if isinstance(error, jsonkeep.ConflictError):
        return "another program changed it meanwhile, so it was not saved; run the command again"
    if isinstance(error, jsonkeep.Error):
        return _reworded(error, advice)
    if isinstance(error, IsADirectoryError):
        return f"{error.strerror}; name its files, as only check, repair and format search folders"
    if isinstance(error, FileNotFoundError) and error.errno:
        return os.strerror(error.errno)  # Windows has other words for it, from some calls only
    if isinstance(error, OSError):
        return error.strerror or str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"internal error, please report it: {type(error).__name__}: {error}"


def syntax_errors(error: jsonkeep.ParseError) -> list[jsonkeep.Problem]:
    """Each error of a text. The one that was raised also has the advice on the text as a whole."""
    problems = internal.problems_of(error, _FLAGS)
    at = next((at for at, each in enumerate(problems) if each.span.start == error.pos), 0)
    raised = problems[at]
    whole = _reworded(error, _FLAGS)
    message = whole if whole.startswith(raised.message) else raised.message
    message += _repair_advice(error, _FLAGS)
    problems[at] = jsonkeep.Problem(raised.code, message, raised.span)
    return problems


def describe_warning(
    warning: Warning, name: str, advice: Mapping[Advice, str] = _FLAGS_IN_WARNINGS
) -> str:
    """A warning's message: `name: warning: cause`, with the line and column if it has them."""
    fault = warning.__cause__
    if not isinstance(fault, jsonkeep.ParseError):
        cause = str(warning).removeprefix(f"{visible(name)}: ").removeprefix("<text>: ")
        return visible(f"{name}: warning: {cause}")
    cause = _reworded(fault, advice)
    return visible(f"{name}:{fault.line}:{fault.column}: warning: {cause}")


def _reworded(error: jsonkeep.Error, advice: Mapping[Advice, str]) -> str:
    return internal.message_of(error).worded(advice)


def _repair_advice(error: jsonkeep.ParseError, advice: Mapping[Advice, str]) -> str:
    return f" ({advice[Advice.REPAIR]})" if internal.is_repairable(error) else ""


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
