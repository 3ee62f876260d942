"""The error for something that a dialect cannot hold: its path, and who could hold it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from jsonkeep import dialects
from jsonkeep.dialects.base import CommentLost, Dialect, Unwritable
from jsonkeep.errors import EditError
from jsonkeep.wording import Advice, Message, describe_path


def refusal(
    dialect: Dialect, path: Iterable[Any], cause: Unwritable, attempt: Callable[[Dialect], object]
) -> EditError:
    """The error for something that a dialect cannot hold, naming the dialects that can.

    `attempt` writes the same thing in another dialect. If that cannot either, it raises
    `Unwritable` or gives False.
    """
    able = []
    for name in dialects.NAMES:
        try:
            if name != dialect.name and attempt(dialects.named(name)) is not False:
                able.append(name)
        except Unwritable:
            continue
    what, *advice = cause.args
    if able:
        *others, last = able
        advice.append(f"{', '.join(others)} and {last} can" if others else f"{last} can")
    message = "; ".join([f"{dialect.name} cannot hold {what}, at {describe_path(path)}", *advice])
    # In a conversion the target was chosen, and is not how the file was loaded.
    if what == "a comment" and not isinstance(cause, CommentLost):
        return EditError(Message(message).adding("; ", Advice.ALLOW_COMMENTS))
    return EditError(message)
