"""An exception as a message for someone at a shell."""

from __future__ import annotations

from collections.abc import Mapping

import click

import jsonkeep
from jsonkeep.wording import Advice, parts_of, visible

# The library's advice names its own parameters.
_FLAGS = {
    Advice.NAME_ENCODING: "name it with --encoding",
    Advice.NAME_DIALECT: "name it with --dialect",
    Advice.ALLOW_LOSS: "convert with --lossy",
}
# In a warning, "it" would be the backslash.
_FLAGS_IN_WARNINGS = {Advice.NAME_DIALECT: "give --dialect"}

# --encoding and --dialect describe the files to edit, and not a patch or a data file.
FOR_DATA_FILES = {
    Advice.NAME_ENCODING: "save it as UTF-8",
    Advice.NAME_DIALECT: "give the file that extension",
}


def describe(error: Exception, name: str, advice: Mapping[Advice, str] = _FLAGS) -> str:
    """`name: cause`, or for bad text `name:line:column: cause` and the line with a caret."""
    if isinstance(error, jsonkeep.ParseError):
        cause = _reworded(error, error.msg, advice)
        return str(jsonkeep.ParseError(cause, error.doc, error.pos, name))
    if isinstance(error, click.ClickException):  # ours, and it may show a VALUE with a caret
        return f"{visible(name)}: {error.format_message()}"
    if isinstance(error, jsonkeep.ConflictError):
        cause = "another program changed it meanwhile, so it was not saved; run the command again"
    elif isinstance(error, jsonkeep.Error):
        cause = _reworded(error, str(error), advice)
    elif isinstance(error, OSError):
        cause = error.strerror or str(error)
    elif isinstance(error, MemoryError):
        cause = "out of memory"
    else:
        cause = f"internal error, please report it: {type(error).__name__}: {error}"
    return visible(f"{name}: {cause}")


def describe_warning(
    warning: Warning, name: str, advice: Mapping[Advice, str] = _FLAGS_IN_WARNINGS
) -> str:
    """`name: warning: cause`, with the line and column if it has them."""
    fault = warning.__cause__
    if not isinstance(fault, jsonkeep.ParseError):
        return visible(f"{name}: warning: {warning}")
    cause = _reworded(fault, fault.msg, advice)
    return visible(f"{name}:{fault.line}:{fault.column}: warning: {cause}")


def _reworded(error: Exception, cause: str, advice: Mapping[Advice, str]) -> str:
    parts = parts_of(error, cause)
    return "".join(advice.get(part, part) if isinstance(part, Advice) else part for part in parts)


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
