"""A path as text: a JSON Pointer (RFC 6901), and its form in messages."""

from __future__ import annotations

from collections.abc import Iterable

from jsonkeep.syntax.nodes import Step
from jsonkeep.wording import pointer as pointer  # `Problem` needs it, and lies below syntax

# A message keeps the two ends of a longer path.
_LONGEST_SHOWN = 200
_START_SHOWN = 100
_END_SHOWN = 60


def describe_path(path: Iterable[Step]) -> str:
    """A path for a message: short, and safe on a terminal."""
    text = pointer(path)
    if not text:
        return "the root"
    if len(text) > _LONGEST_SHOWN:
        text = f"{text[:_START_SHOWN]}...{text[-_END_SHOWN:]}"
    return text if text.isprintable() else repr(text)
