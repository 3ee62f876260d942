"""The kinds of argument: a file, text for a document, and a dialect."""

from __future__ import annotations

import os
from typing import Any

import click

import jsonkeep

_ON_WINDOWS = os.name == "nt"


class _File(click.ParamType):  # type: ignore[type-arg]
    """A name, unchecked: a file that is missing or unreadable is a bad file, not bad usage."""

    name = "file"

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> Any:
        return click.Path().shell_complete(ctx, param, incomplete)


class _OneFile(_File):
    """A name that is expanded where that gives one file."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        names = expanded(value)
        return names[0] if len(names) == 1 else str(value)


class _Text(click.ParamType):  # type: ignore[type-arg]
    """Text for a document. It may start with a dash, and is UTF-8 where the locale says ASCII."""

    name = "text"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return as_utf8(value)


FILE = _OneFile()
FILE_AS_TYPED = _File()
TEXT = _Text()
DIALECT = click.Choice(jsonkeep.DIALECTS, case_sensitive=False)


def expanded(name: str) -> list[str]:
    """The files that a FILE stands for. Shells on Windows leave that to the program."""
    if not _ON_WINDOWS or os.path.lexists(name):
        return [name]
    from glob import glob

    name = os.path.expandvars(os.path.expanduser(name))
    return sorted(glob(name, recursive=True)) or [name]


def as_utf8(argument: str) -> str:
    if any("\udc80" <= char <= "\udcff" for char in argument):
        return os.fsencode(argument).decode(errors="surrogateescape")
    return argument
