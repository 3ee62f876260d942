"""What a comparison reports."""

from __future__ import annotations

import enum
from typing import Any, Literal

from attrs import field, fields, frozen

from jsonkeep.core.messages import pointer
from jsonkeep.pickling import by_fields, rebuild
from jsonkeep.syntax.nodes import Step


class Missing(enum.Enum):
    """The type of `MISSING`, which stands for a member or a comment that a version lacks."""

    MISSING = "missing"

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__

    def __bool__(self) -> bool:
        return False

    def __reduce_ex__(self, protocol: Any) -> Any:
        return rebuild, (self.name,)


MISSING = Missing.MISSING


class PickledByField:
    """A base for frozen classes. A field that an older pickle lacks takes its default."""

    __slots__ = ()
    __reduce_ex__ = by_fields

    def __getstate__(self) -> dict[str, Any]:
        kind: Any = type(self)
        return {each.name: getattr(self, each.name) for each in fields(kind)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        kind: Any = type(self)
        for each in fields(kind):
            object.__setattr__(self, each.name, state.get(each.name, each.default))


@frozen(getstate_setstate=False)
class Change(PickledByField):
    """One difference. `old` and `new` are plain data, or `MISSING`.

    For "moved" they are an element's indexes, and for "comment" a comment's texts. Two numbers
    that a float cannot tell apart come as `Decimal`. `path` leads to the change in the old
    document, or if it was added, in the new one. A free comment has its container's. `old_line`
    and `new_line` count from 1, and are None where there is no such text.

    >>> jsonkeep.loads("[1]").compare(jsonkeep.loads("[1,\\n2]"))
    [Change(kind='added', path=(1,), old=MISSING, new=2, old_line=None, new_line=2)]
    """

    kind: Literal["added", "removed", "changed", "moved", "comment"]
    path: tuple[Step, ...]
    old: Any
    new: Any
    old_line: int | None = field(default=None, eq=False)
    new_line: int | None = field(default=None, eq=False)
    # Those on the path, such as "name=web", for messages.
    _records: tuple[str, ...] = field(default=(), eq=False, repr=False)

    @property
    def pointer(self) -> str:
        """The path as a JSON Pointer."""
        return pointer(self.path)


def with_records(place: str, records: tuple[str, ...]) -> str:
    """A place for a message, with the records that it lies in: `/0/port (name=web)`."""
    return f"{place} ({', '.join(records)})" if records else place
