"""An exception as a message for someone at a shell."""

from __future__ import annotations

from collections.abc import Mapping

import click

import jsonkeep

# The library's advice names its own parameters.
_FLAGS = {
    "name it with encoding=": "name it with --encoding",
    "name the dialect": "name it with --dialect",
    "convert with lossy=True": "convert with --lossy",
}

# --encoding and --dialect describe the files to edit, and not a patch or a data file.
FOR_DATA_FILES = {
    "name it with encoding=": "save it as UTF-8",
    "name the dialect": "give the file that extension",
}


def describe(error: Exception, name: str, advice: Mapping[str, str] = _FLAGS) -> str:
    """`name: cause`, or for bad text `name:line:column: cause` and the line with a caret."""
    if isinstance(error, jsonkeep.ParseError):
        return str(jsonkeep.ParseError(_reworded(error.msg, advice), error.doc, error.pos, name))
    if isinstance(error, jsonkeep.ConflictError):
        cause = "another program changed it meanwhile, so it was not saved; run the command again"
    elif isinstance(error, jsonkeep.Error):
        cause = _reworded(str(error), advice)
    elif isinstance(error, click.ClickException):
        cause = error.format_message()
    elif isinstance(error, OSError):
        cause = error.strerror or str(error)
    elif isinstance(error, MemoryError):
        cause = "out of memory"
    else:
        cause = f"internal error, please report it: {type(error).__name__}: {error}"
    return f"{name}: {cause}"


def _reworded(message: str, advice: Mapping[str, str]) -> str:
    for old, new in advice.items():
        message = message.replace(old, new)
    return message


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
