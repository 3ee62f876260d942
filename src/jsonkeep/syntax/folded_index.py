"""Stand-ins for the index of a folded container. They answer a look-up without unfolding it all.

Whatever else is asked of them goes to the real index, which is made then.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import index as as_integer
from typing import Any, SupportsIndex, overload

from jsonkeep.syntax.folds import Folds
from jsonkeep.syntax.nodes import Member

# Each search reads the container's text. After so many, the real index is the cheaper.
_MOST_SEARCHES = 16


def search(folds: Folds | None, name: object) -> list[Member] | None:
    """The members with a name, or None if only the real index can tell."""
    if folds is None or not folds.can_look_up or folds.searches >= _MOST_SEARCHES:
        return None
    return folds.members_named(name) if isinstance(name, str) else None


class FoldedKeys(Mapping[Any, Member]):
    def __init__(self, folds: Folds, real: Callable[[], dict[Any, Member]]) -> None:
        self._folds = folds
        self._real = real

    def __getitem__(self, name: object) -> Member:
        found = search(self._folds, name)
        if found is None:
            return self._real()[name]
        if not found:
            raise KeyError(name)
        return found[-1]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._real())

    def __reversed__(self) -> Iterator[Any]:
        yield from reversed(self._real())

    def __len__(self) -> int:
        return len(self._real())


class FoldedElements(Sequence[Member]):
    def __init__(self, folds: Folds, real: Callable[[], list[Member]]) -> None:
        self._folds = folds
        self._real = real

    @overload
    def __getitem__(self, at: SupportsIndex) -> Member: ...
    @overload
    def __getitem__(self, at: slice) -> list[Member]: ...
    def __getitem__(self, at: SupportsIndex | slice) -> Member | list[Member]:
        if isinstance(at, slice) or not self._folds.can_look_up:
            return self._real()[at]
        position, count = as_integer(at), len(self._folds)
        if not -count <= position < count:
            raise IndexError("list index out of range")
        return self._folds.member_at(position % count)

    def __iter__(self) -> Iterator[Member]:
        return iter(self._real())

    def __len__(self) -> int:
        return len(self._folds) if self._folds.can_look_up else len(self._real())
