"""The values that the editor writes. `writing/inputs.py` makes them of what users pass in."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

from attrs import frozen

from jsonkeep.syntax.nodes import Container, Key
from jsonkeep.values import Absent, Encoded, Tagged

if TYPE_CHECKING:
    from datetime import datetime
    from decimal import Decimal


@frozen(eq=False)
class Copy:
    """A value as text, with its tags and how it stood on its line. It is written as it is."""

    text: str
    origin: Container | None = None  # the node that it was copied from, unless it is a scalar
    margin: str = ""  # as wide as what preceded it, and starting with its line's indentation
    indent: str = ""
    unit: str | None = None  # its file's indentation, if that is another file
    is_foreign: bool = False


Scalar: TypeAlias = (
    "bool | int | float | str | bytes | Decimal | datetime | Absent | Encoded | None"
)
Members: TypeAlias = "dict[Key, Prepared] | list[Prepared]"
Prepared: TypeAlias = "Scalar | Members | Tagged | Copy"


def is_container(value: Prepared) -> bool:
    """Whether a value may take lines of its own. A copy is nearly always of a container."""
    return type(value) in (dict, list, Copy)
