"""The error for something that a dialect cannot hold: its path, and who could hold it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from jsonkeep import dialects
from jsonkeep.dialects.base import Dialect, Unwritable
from jsonkeep.errors import EditError


def pointer(path: Iterable[Any]) -> str:
    """A path as a JSON Pointer."""
    keys = (
        key.decode(errors="surrogateescape") if type(key) is bytes else str(key) for key in path
    )
    return "".join("/" + key.replace("~", "~0").replace("/", "~1") for key in keys)


def place(path: Iterable[Any]) -> str:
    """A path, for a message."""
    text = pointer(path)
    if len(text) > 200:
        text = f"{text[:100]}...{text[-60:]}"
    return "the root" if not text else text if text.isprintable() else repr(text)


def refusal(
    dialect: Dialect, path: Iterable[Any], cause: Unwritable, attempt: Callable[[Dialect], object]
) -> EditError:
    """`attempt` writes the same thing in a dialect, or raises `Unwritable`."""
    able = []
    for name in dialects.NAMES:
        try:
            if name != dialect.name and attempt(dialects.named(name)) is not False:
                able.append(name)
        except Unwritable:
            continue
    what, *advice = cause.args
    if able:
        advice.append(f"{', '.join(able[:-1])}{' and ' * (len(able) > 1)}{able[-1]} can")
    return EditError("; ".join([f"{dialect.name} cannot hold {what}, at {place(path)}", *advice]))
