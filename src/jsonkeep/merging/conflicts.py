"""What a merge reports when the two sides disagree."""

from __future__ import annotations

import enum
from typing import Any, Literal, NamedTuple

from attrs import frozen

from jsonkeep.errors import ArgumentError, EditError
from jsonkeep.syntax.nodes import Step
from jsonkeep.syntax.pointer import describe_path, pointer

ConflictKind = Literal["value", "comment", "elements"]

_MARKER_SIZE = 7  # as git's
_LONGEST_QUOTED = 40  # characters of a comment
_MOST_NAMED = 5  # conflicts in an error's message


class Missing(enum.Enum):
    """The type of `MISSING`, which stands for a member or a comment that a version lacks."""

    MISSING = "missing"

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__

    def __bool__(self) -> bool:
        return False


MISSING = Missing.MISSING


@frozen
class Conflict:
    """Two changes that cannot both be made. Each version is plain data, or `MISSING`.

    If `kind` is "comment", they are a comment's texts. If it is "elements", they are a whole
    array, in which the sides put different elements at one place, or chose different orders.

    >>> [conflict] = jsonkeep.loads('{"a": 2}').merge3({"a": 1}, {}, prefer="ours")
    >>> conflict.pointer, conflict.base, conflict.ours, conflict.theirs
    ('/a', 1, 2, MISSING)
    """

    path: tuple[Step, ...]
    base: Any
    ours: Any
    theirs: Any
    kind: ConflictKind = "value"

    @property
    def pointer(self) -> str:
        """The path as a JSON Pointer."""
        return pointer(self.path)

    def __str__(self) -> str:
        return f"{describe_path(self.path)}: {self._cause()}"

    def _cause(self) -> str:
        if self.kind == "elements":
            return "the sides put different elements at one place"
        subject = self._comment_named() if self.kind == "comment" else "it"
        if self.ours is MISSING:
            return f"ours removed {subject} and theirs changed it"
        if self.theirs is MISSING:
            return f"ours changed {subject} and theirs removed it"
        if self.base is MISSING:
            return f"both sides added {subject}, differently"
        return f"both sides changed {subject}"

    def _comment_named(self) -> str:
        """By its start, as a free comment's path is only that of its container."""
        if not self.base:
            return "a comment"
        start = " ".join(self.base.split())
        ending = "..." if len(start) > _LONGEST_QUOTED else ""
        return f"the comment {start[:_LONGEST_QUOTED] + ending!r}"


class Choice(NamedTuple):
    """The whole lines that differ with the side that is preferred."""

    ours: str
    theirs: str

    @classmethod
    def of_lines(cls, ours: list[str], theirs: list[str], newline: str) -> Choice:
        """A text's last line gets an end if it has none, since a marker follows it."""

        def whole(lines: list[str]) -> str:
            text = "".join(lines)
            return text if not text or text.endswith(newline[-1]) else text + newline

        return cls(whole(ours), whole(theirs))


def marked_text(
    stretches: list[str | Choice],
    newline: str,
    *,
    size: int,
    ours: str = "ours",
    theirs: str = "theirs",
) -> str:
    """The stretches joined, with git's markers, and these labels on them, around each choice."""

    def marker(sign: str, label: str = "") -> str:
        # A label is often a file's name, which may hold a line end.
        return " ".join([sign * size, *label.splitlines()]) + newline

    texts = []
    for stretch in stretches:
        if isinstance(stretch, str):
            texts.append(stretch)
        else:
            texts += marker("<", ours), stretch.ours
            texts += marker("="), stretch.theirs
            texts.append(marker(">", theirs))
    return "".join(texts)


class MergeError(EditError):
    """A merge with `conflicts`, which changed nothing. `marked` is its text with git's markers.

    >>> try:
    ...     jsonkeep.loads("2").merge3(1, 3)
    ... except jsonkeep.MergeError as error:
    ...     error.marked.splitlines()
    ['<<<<<<< ours', '2', '=======', '3', '>>>>>>> theirs']
    """

    def __init__(
        self, conflicts: list[Conflict], stretches: list[str | Choice], newline: str = "\n"
    ) -> None:
        super().__init__(_summary(conflicts))
        self.conflicts = conflicts
        self._stretches = stretches
        self._newline = newline

    @property
    def marked(self) -> str:
        """The merged text, with both sides of each conflict between markers."""
        return self.marked_with()

    def marked_with(
        self, *, size: int = _MARKER_SIZE, ours: str = "ours", theirs: str = "theirs"
    ) -> str:
        """As `marked`, with markers of this length, and these labels on them."""
        if type(size) is not int or size < 1:
            raise ArgumentError(f"a marker's size is a number from 1 up, not {size!r}")
        return marked_text(self._stretches, self._newline, size=size, ours=ours, theirs=theirs)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.conflicts, self._stretches, self._newline)


def _summary(conflicts: list[Conflict]) -> str:
    named = "; ".join(map(str, conflicts[:_MOST_NAMED]))
    if len(conflicts) == 1:
        return f"a conflict at {named}"
    unnamed = len(conflicts) - _MOST_NAMED
    ending = f"; and {unnamed} more" if unnamed > 0 else ""
    return f"{len(conflicts)} conflicts, at {named}{ending}"
