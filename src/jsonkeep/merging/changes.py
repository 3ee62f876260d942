"""What a comparison reports."""

from __future__ import annotations

from typing import Any, Literal

from attrs import field, frozen

from jsonkeep.syntax.nodes import Step
from jsonkeep.syntax.pointer import pointer

ChangeKind = Literal["added", "removed", "changed", "moved", "comment"]


@frozen
class Change:
    """One difference. `old` and `new` are plain data, or `MISSING`.

    For "moved" they are an element's indexes, and for "comment" a comment's texts. `path` leads
    to it in the old document, or if it was added, in the new one. A free comment has its
    container's. `old_line` and `new_line` count from 1, and are None where there is no such text.

    >>> jsonkeep.loads("[1]").compare(jsonkeep.loads("[1,\\n2]"))
    [Change(kind='added', path=(1,), old=MISSING, new=2, old_line=None, new_line=2)]
    """

    kind: ChangeKind
    path: tuple[Step, ...]
    old: Any
    new: Any
    old_line: int | None = field(default=None, eq=False)
    new_line: int | None = field(default=None, eq=False)

    @property
    def pointer(self) -> str:
        """The path as a JSON Pointer."""
        return pointer(self.path)
