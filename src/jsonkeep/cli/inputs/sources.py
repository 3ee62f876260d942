"""The files that a command was given, or standard input."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Sequence
from typing import IO, cast

import click

import jsonkeep
from jsonkeep import known_files
from jsonkeep.cli.arguments.kinds import FILE, TEXT
from jsonkeep.cli.terminal import output

STDIN = "-"


class Source:
    """One input, and how to read it."""

    __slots__ = ("dialect", "encoding", "if_empty", "is_stdin", "name")

    def __init__(
        self, name: str, dialect: str | None, encoding: str | None, *, is_stdin: bool = False
    ) -> None:
        self.name = name
        self.dialect = dialect
        self.encoding = encoding
        self.is_stdin = is_stdin
        self.if_empty: str | None = None  # the usage error, should standard input hold nothing

    @property
    def dialect_is_guessed(self) -> bool:
        """Whether the text will choose it. A `.json` file may be in one of three."""
        named = known_files.dialect_by_extension(self.name, jsonkeep.DIALECTS)
        return self.dialect is None and named in (None, "json")

    @property
    def is_new(self) -> bool:
        """Whether it is a file that is missing or empty, which `--create` would start."""
        if self.is_stdin:
            return False
        return not os.path.exists(self.name) or (
            os.path.isfile(self.name) and not os.path.getsize(self.name)
        )

    def load(self, *, repair: bool = False) -> jsonkeep.Document:
        file = cast("IO[bytes]", _Stdin(self.name, self.if_empty)) if self.is_stdin else self.name
        return jsonkeep.load(file, self.dialect, encoding=self.encoding, repair=repair)


class _Stdin:
    """The bytes of standard input, under a name of the user's choice."""

    def __init__(self, name: str, if_empty: str | None) -> None:
        self.name = name
        self._if_empty = if_empty
        self._ended = False

    def read(self, size: int) -> bytes:
        if sys.stdin is None:
            raise OSError(errno.EBADF, "standard input is closed")
        data = b"" if self._ended else sys.stdin.buffer.read(size)
        self._ended = len(data) < size  # asking again would need a second Ctrl-D
        if data:
            self._if_empty = None
        elif self._if_empty:
            raise click.UsageError(self._if_empty)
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
    stdin = Source(stdin_filename or "<stdin>", dialect, encoding, is_stdin=True)
    if not files:
        stdin.if_empty = _swallowed_file(click.get_current_context())
        return [stdin]
    return [stdin if file == STDIN else Source(file, dialect, encoding) for file in files]


def _swallowed_file(ctx: click.Context) -> str | None:
    """The complaint, if what looks like the FILE was taken for something else.

    With `$PORT` empty, `set port $PORT a.json` has the VALUE `a.json` and no FILE. In a script
    standard input is often empty, which reads as an empty object, so the command would succeed.
    """
    params = ctx.command.params
    arguments = [
        param for param in params if isinstance(param, click.Argument) and param.nargs == 1
    ]
    options = [param for param in params if param.type in (FILE, TEXT) and param not in arguments]
    for param in (*arguments[-1:], *options):
        value = ctx.params.get(param.name or "")
        if isinstance(value, str) and _is_file_like(value):
            role = param.opts[-1] if isinstance(param, click.Option) else param.human_readable_name
            return (
                f"it is empty, and there is no FILE, since {value!r} was taken for {role};"
                " is an argument missing? To start from no text, give - as FILE"
            )
    return None


def _is_file_like(argument: str) -> bool:
    has_our_extension = known_files.dialect_by_extension(argument, jsonkeep.DIALECTS) is not None
    return has_our_extension or os.path.isfile(argument)
