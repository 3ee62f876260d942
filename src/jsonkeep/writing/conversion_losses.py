"""What a conversion does with something that its target cannot hold."""

from __future__ import annotations

import binascii
import math
import re
from collections.abc import Callable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from jsonkeep.dialects import refusal
from jsonkeep.dialects.base import Dialect, Unwritable
from jsonkeep.errors import EditError
from jsonkeep.syntax.index import path_of
from jsonkeep.syntax.nodes import Key, Member, Step
from jsonkeep.values import Encoded


class Losses(NamedTuple):
    """The policy of one conversion for what its target cannot hold: to refuse, or to drop it."""

    target: Dialect
    allowed: bool
    path: Sequence[Step] | None = None  # where it goes, for a value copied into another document

    def accept(self, at: Member, cause: Unwritable, able: Callable[[Dialect], bool]) -> None:
        """Allow a loss if the conversion is lossy. Otherwise raise, naming better dialects."""
        if not self.allowed:
            raise self.refusal(at, cause, able) from None

    def refusal(self, at: Member, cause: Unwritable, able: Callable[[Dialect], bool]) -> EditError:
        """The error for what a member holds. A copy has no `lossy` to offer."""
        path = (*(self.path or ()), *path_of(at))
        return refusal(self.target, path, cause, able, offers_loss=self.path is None)


def nearest_plain(value: Any) -> Any:
    """A simpler replacement for a value, such as base64 for bytes. None if there is none."""
    if isinstance(value, bytes):
        return binascii.b2a_base64(value, newline=False).decode()
    if isinstance(value, str):
        return without_surrogates(value)
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    if isinstance(value, Encoded):
        return value.data
    if isinstance(value, int | Decimal):
        try:
            return float(value)
        except OverflowError:
            return math.inf if value > 0 else -math.inf
    return None


def nearest_key(name: Key) -> str:
    return name.decode(errors="replace") if isinstance(name, bytes) else without_surrogates(name)


def without_surrogates(text: str) -> str:
    return re.sub("[\ud800-\udfff]", "\ufffd", text)
