"""Values that Python has no type for, and the limits on all values."""

from __future__ import annotations

import enum
from typing import Any

from attrs import frozen

from jsonkeep.pickling import Reduced, by_fields, rebuild

MAX_DEPTH = 256  # levels of nesting
MAX_DIGITS = 4300  # of an integer, which is as many as Python converts by default
MAX_SIZE = 2**30  # characters of a text


class Absent(enum.Enum):
    """JSON-Z's `undefined`, and its empty array slot."""

    UNDEFINED = "undefined"
    HOLE = "hole"

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__

    def __bool__(self) -> bool:
        return False

    def __reduce_ex__(self, protocol: object) -> Reduced:
        return rebuild, (self.name,)


UNDEFINED = Absent.UNDEFINED
HOLE = Absent.HOLE


@frozen
class Tagged:
    """A `value` with the `name` of its type, as JSON-Z and JAMN can write it.

    >>> jsonkeep.loads("$f32 1.5", "jamn").unwrap(tags=True)
    Tagged(name='f32', value=1.5)
    """

    name: str
    value: Any

    __reduce_ex__ = by_fields


@frozen
class Encoded:
    """JAMN `data` in an `encoding` other than base64, as it is written.

    >>> jsonkeep.loads("=hex= 6869", "jamn").root
    Encoded(encoding='hex', data='6869')
    """

    encoding: str
    data: str

    __reduce_ex__ = by_fields


def split_tags(value: Any) -> tuple[list[str], Any]:
    """The names around a value, outermost first, and the value inside them."""
    names = []
    while type(value) is Tagged:
        names.append(value.name)
        value = value.value
    return names, value


def with_tags(names: list[str], value: Any) -> Any:
    """The inverse of `split_tags`."""
    for name in reversed(names):
        value = Tagged(name, value)
    return value


def identity(scalar: Any) -> tuple[type, Any]:
    """A key that tells 1 from True and 1.0, and 0.0 from -0.0, and is equal for NaN."""
    kind = type(scalar)
    if kind is float:
        return kind, repr(scalar)
    return kind, scalar if kind is str or scalar == scalar else "NaN"
