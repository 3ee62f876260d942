"""The dialects. Each is one module with a `DIALECT`, imported on first use."""

from __future__ import annotations

from functools import cache
from importlib import import_module

from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import ArgumentError

NAMES = ("json", "jsonc", "json5", "jsonz", "jaxn", "djon", "jamn")

# What is tried, in order, for a text of no known dialect. The others are never guessed, because
# a typo in JSON is often valid in one of them with another meaning.
GUESSED = NAMES[:3]
STRICTEST, COMMENTED, MOST_RELAXED = GUESSED


@cache
def named(name: str) -> Dialect:
    """The dialect of this name."""
    if name not in NAMES:
        raise ArgumentError(f"there is no dialect {name!r}; choose from {', '.join(NAMES)}")
    dialect: Dialect = import_module(f"{__name__}.{name}").DIALECT
    return dialect
