"""Pickles that outlive a release.

A pickle names `rebuild` and nothing else of ours, and gives it a kind and plain data. So classes
can move or change, as long as this function stays here and each kind takes its old arguments.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

Reduced = tuple[Callable[..., Any], tuple[Any, ...]]  # what `__reduce__` gives

# Where the function for each kind lives today. Any other kind is a public name.
_MAKERS = {
    "document": ("jsonkeep.api.document", "_rebuild"),
    "view": ("jsonkeep.api.views", "_view_of_text"),
    "entry": ("jsonkeep.api.entry", "_entry_at"),
    "comment": ("jsonkeep.api.comment", "_comment_at"),
    "lines": ("jsonkeep.syntax.positions", "Lines"),
    "syntax": ("jsonkeep.api.entry", "syntax_of_text"),
    "node": ("jsonkeep.syntax.concrete", "_node_at"),
}


def rebuild(kind: str, *arguments: Any) -> Any:
    """The object that a pickle describes. A constant, such as `HOLE`, has no arguments."""
    module, name = _MAKERS.get(kind, ("jsonkeep", kind))
    found = getattr(import_module(module), name)
    return found(*arguments) if callable(found) else found


def by_public_name(value: object, *arguments: Any) -> Reduced:
    """How to pickle a value that its class makes of these arguments. A subclass is its user's."""
    kind = type(value)
    if getattr(import_module("jsonkeep"), kind.__name__, None) is kind:
        return rebuild, (kind.__name__, *arguments)
    return kind, arguments


def by_fields(value: Any, protocol: Any) -> Any:
    """A `__reduce_ex__` for a public attrs class. A subclass may hold more, so it is left alone."""
    maker, arguments = by_public_name(value)
    if maker is not rebuild:
        return object.__reduce_ex__(value, protocol)
    return maker, (*arguments, *(getattr(value, field.name) for field in value.__attrs_attrs__))


def by_arguments(error: Any, protocol: Any) -> Any:
    """A `__reduce_ex__` for a public exception, whose `__reduce__` gives its class and state."""
    maker, arguments, *state = reduced = error.__reduce__()
    return (*by_public_name(error, *arguments), *state) if maker is type(error) else reduced
