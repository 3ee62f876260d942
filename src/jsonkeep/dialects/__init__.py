"""The dialects. Each is one module with a `DIALECT`, imported on first use."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from typing import Any

from jsonkeep.core.messages import Advice, Message, describe_path
from jsonkeep.dialects.base import Dialect, NoComments, Unwritable
from jsonkeep.errors import ArgumentError, EditError

MULTILINE = "jsonc-multiline"
NAMES = ("json", "jsonc", "json5", "jsonz", "jaxn", "djon", "jamn", MULTILINE)

# What is tried, in order, for a text of no known dialect. The others are never guessed, because
# a typo in JSON is often valid in one of them with another meaning.
GUESSED = NAMES[:3]
STRICTEST, COMMENTED, MOST_RELAXED = GUESSED


@cache
def named(name: str) -> Dialect:
    """The dialect of this name."""
    if name not in NAMES:
        raise ArgumentError(f"there is no dialect {name!r}; choose from {', '.join(NAMES)}")
    dialect: Dialect = import_module(f"{__name__}.{name.replace('-', '_')}").DIALECT
    return dialect


def refusal(
    dialect: Dialect,
    path: Iterable[Any],
    cause: Unwritable,
    attempt: Callable[[Dialect], object],
    *,
    offers_loss: bool = False,
) -> EditError:
    """The error for something that a dialect cannot hold, naming the dialects that can.

    `attempt` writes the same thing in another dialect. If that cannot either, it raises
    `Unwritable` or gives False. A conversion `offers_loss` as the way out.
    """
    clauses = [f"{dialect.name} cannot hold {cause.what}, at {describe_path(path)}"]
    if cause.advice:
        clauses.append(cause.advice)
    # The multi-line form of JSONC holds just what JSONC does, so it is not worth naming.
    if able := [n for n in NAMES if n not in (dialect.name, MULTILINE) and _succeeds(attempt, n)]:
        *others, last = able
        clauses.append(f"{', '.join(others)} and {last} can" if others else f"{last} can")
    message = Message("; ".join(clauses))
    if offers_loss:
        message = message.adding("; or ", Advice.ALLOW_LOSS)
    elif isinstance(cause, NoComments):
        message = message.adding("; ", Advice.ALLOW_COMMENTS)
    return EditError(message)


def _succeeds(attempt: Callable[[Dialect], object], name: str) -> bool:
    try:
        return attempt(named(name)) is not False
    except Unwritable:
        return False
