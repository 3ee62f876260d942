"""Plain data from values that have views in them, and the start of its `repr`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from jsonkeep.api.views import Array, Object, plain
from jsonkeep.errors import ArgumentError
from jsonkeep.update.handles import Handle
from jsonkeep.update.inputs import as_built_in, is_array
from jsonkeep.values import MAX_DEPTH, split_tags, with_tags

_LONGEST_SHOWN = 60  # characters


def unwrap(value: Any) -> Any:
    """Plain data from any value with views or documents anywhere in it.

    Containers become new `dict`s and `list`s. It also serves as `json.dumps`'s `default`.

    >>> doc = jsonkeep.loads('{"ports": [80 /* http */]}')
    >>> jsonkeep.unwrap({"listen": doc["ports"]})
    {'listen': [80]}
    """
    return _unwrapped(value, depth=0)


def _unwrapped(value: Any, depth: int) -> Any:
    names, inner = split_tags(value)
    if isinstance(inner, Handle):
        return with_tags(names, plain(inner))
    if depth > MAX_DEPTH:
        raise ArgumentError(f"the value contains itself, or is over {MAX_DEPTH} levels deep")
    built_in = as_built_in(inner)
    if isinstance(built_in, Mapping):
        built_in = {key: _unwrapped(item, depth + 1) for key, item in built_in.items()}
    elif is_array(built_in):
        built_in = [_unwrapped(item, depth + 1) for item in built_in]
    return value if built_in is inner else with_tags(names, built_in)


def start_of_repr(value: Any) -> str:
    """How the `repr` of a view's plain data starts. No more of it is read than is shown."""
    text = ""
    for piece in _repr_pieces(value):
        text += piece
        if len(text) > _LONGEST_SHOWN:
            return text[:_LONGEST_SHOWN] + "..."
    return text


def _repr_pieces(value: Any) -> Iterator[str]:
    if isinstance(value, Object):
        yield "{"
        for count, (key, item) in enumerate(value.items()):
            yield f", {key!r}: " if count else f"{key!r}: "
            yield from _repr_pieces(item)
        yield "}"
    elif isinstance(value, Array):
        yield "["
        for count, item in enumerate(value):
            yield ", " if count else ""
            yield from _repr_pieces(item)
        yield "]"
    else:
        yield repr(value)
