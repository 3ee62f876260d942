"""An exception as a message for someone at a shell."""

from __future__ import annotations

from collections.abc import Mapping

import click

import jsonkeep
from jsonkeep import internal
from jsonkeep.wording import Advice, visible

# The library's advice names its own parameters.
_FLAGS = {
    Advice.NAME_ENCODING: "name it with --encoding",
    Advice.NAME_DIALECT: "name it with --dialect",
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
        return visible(f"{name}: warning: {warning}")
    cause = _reworded(fault, advice)
    return visible(f"{name}:{fault.line}:{fault.column}: warning: {cause}")


def _reworded(error: jsonkeep.Error, advice: Mapping[Advice, str]) -> str:
    return internal.message_of(error).worded(advice)


def _repair_advice(error: jsonkeep.ParseError, advice: Mapping[Advice, str]) -> str:
    return f" ({advice[Advice.REPAIR]})" if internal.is_repairable(error) else ""


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
