"""The files that a command was given, or standard input."""

from __future__ import annotations

import errno
import sys
from collections.abc import Sequence
from typing import IO, cast

import click

import jsonkeep
from jsonkeep.cli.terminal import output

STDIN = "-"


class Source:
    """One input, and how to read it."""

    __slots__ = ("dialect", "encoding", "is_stdin", "name")

    def __init__(
        self, name: str, dialect: str | None, encoding: str | None, *, is_stdin: bool = False
    ) -> None:
        self.name = name
        self.dialect = dialect
        self.encoding = encoding
        self.is_stdin = is_stdin

    def load(self) -> jsonkeep.Document:
        file = cast("IO[bytes]", _Stdin(self.name)) if self.is_stdin else self.name
        return jsonkeep.load(file, self.dialect, encoding=self.encoding)


class _Stdin:
    """The bytes of standard input, under a name of the user's choice."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._ended = False

    def read(self, size: int) -> bytes:
        if sys.stdin is None:
            raise OSError(errno.EBADF, "standard input is closed")
        data = b"" if self._ended else sys.stdin.buffer.read(size)
        self._ended = len(data) < size  # asking again would need a second Ctrl-D
        return data


def named(
    files: Sequence[str],
    dialect: str | None = None,
    encoding: str | None = None,
    stdin_filename: str | None = None,
) -> list[Source]:
    """The inputs that a command's arguments name."""
    if not files and output.is_terminal(sys.stdin):
        raise click.UsageError("Missing FILE. Name one, pipe one in, or give - to type the text.")
    if files.count(STDIN) > 1:
        raise click.UsageError("Standard input can be read only once.")
    return [
        Source(stdin_filename or "<stdin>", dialect, encoding, is_stdin=True)
        if file == STDIN
        else Source(file, dialect, encoding)
        for file in files or [STDIN]
    ]
