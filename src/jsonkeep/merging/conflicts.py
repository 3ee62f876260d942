"""What a merge reports when the two sides disagree."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

from attrs import field, frozen

from jsonkeep.comparing.changes import MISSING, Missing, PickledByField, with_records
from jsonkeep.core.messages import describe_path, pointer, visible
from jsonkeep.errors import ArgumentError, EditError
from jsonkeep.syntax.nodes import Step

# Stored pickles look for `Missing` here.
__all__ = ["MISSING", "Choice", "Conflict", "ConflictKind", "MergeError", "Missing"]

ConflictKind = Literal["value", "comment", "elements"]

_MARKER_SIZE = 7  # as git's
_LONGEST_QUOTED = 40  # characters of a comment
_MOST_NAMED = 5  # conflicts in an error's message


@frozen(getstate_setstate=False)
class Conflict(PickledByField):
    """Two changes that cannot both be made. Each version is plain data, or `MISSING`.

    If `kind` is "comment", they are a comment's texts. If it is "elements", they are a whole
    array, in which the sides put different elements at one place, or chose different orders.
    `line` is its line in ours as that was before the merge, or None if ours lacks it.

    >>> [conflict] = jsonkeep.loads('{"a": 2}').merge3({"a": 1}, {}, prefer="ours")
    >>> conflict.pointer, conflict.base, conflict.ours, conflict.theirs
    ('/a', 1, 2, MISSING)
    """

    path: tuple[Step, ...]
    base: Any
    ours: Any
    theirs: Any
    kind: ConflictKind = "value"
    line: int | None = field(default=None, eq=False, repr=False)
    # For messages: the records on the path, and the cause where the versions do not show it.
    _records: tuple[str, ...] = field(default=(), eq=False, repr=False)
    _cause: str = field(default="", eq=False, repr=False)

    @property
    def pointer(self) -> str:
        """The path as a JSON Pointer."""
        return pointer(self.path)

    def __str__(self) -> str:
        place = with_records(describe_path(self.path), self._records)
        line = f", on line {self.line}" if self.line else ""
        return visible(f"{place}{line}: {self._cause or self._cause_from_versions()}")

    def _cause_from_versions(self) -> str:
        if self.kind == "elements":
            return "the sides put different elements at one place"
        subject = self._describe_comment() if self.kind == "comment" else "it"
        if self.ours is MISSING:
            return f"ours removed {subject} and theirs changed it"
        if self.theirs is MISSING:
            return f"ours changed {subject} and theirs removed it"
        if self.base is MISSING:
            return f"both sides added {subject}, differently"
        return f"both sides changed {subject}"

    def _describe_comment(self) -> str:
        """Name the comment by quoting its start, since a free comment has no path of its own."""
        if not self.base:
            return "a comment"
        start = " ".join(self.base.split())
        ending = "..." if len(start) > _LONGEST_QUOTED else ""
        return f"the comment {start[:_LONGEST_QUOTED] + ending!r}"


class Choice(NamedTuple):
    """One marked conflict: the lines that each side would have there, and the base's."""

    ours: str
    theirs: str
    base: str = ""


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
        self._stretches = [each if isinstance(each, str) else Choice(*each) for each in stretches]
        self._newline = newline

    @property
    def marked(self) -> str:
        """The merged text, with both sides of each conflict between markers."""
        return self.marked_with()

    def marked_with(
        self,
        *,
        size: int = _MARKER_SIZE,
        ours: str = "ours",
        theirs: str = "theirs",
        base: str | None = None,
    ) -> str:
        """Like `marked`, with markers of `size` characters that are labelled `ours` and `theirs`.

        With a label for `base`, its lines are shown too, as in git's `diff3` style.

        >>> try:
        ...     jsonkeep.loads("2").merge3(1, 3)
        ... except jsonkeep.MergeError as error:
        ...     error.marked_with(size=3, ours="mine").splitlines()
        ['<<< mine', '2', '===', '3', '>>> theirs']
        """
        if type(size) is not int or size < 1:
            raise ArgumentError(f"a marker's size is a number from 1 up, not {size!r}")

        def marker(sign: str, label: str = "") -> str:
            # A label is often a file's name, which may hold a line end.
            return " ".join([sign * size, *label.splitlines()]) + self._newline

        texts = []
        for stretch in self._stretches:
            if isinstance(stretch, str):
                texts.append(stretch)
                continue
            texts += marker("<", ours), stretch.ours
            if base is not None:
                texts += marker("|", base), stretch.base
            texts += marker("="), stretch.theirs, marker(">", theirs)
        return "".join(texts)

    def __reduce__(self) -> tuple[Any, ...]:
        plain = [each if isinstance(each, str) else tuple(each) for each in self._stretches]
        return type(self), (self.conflicts, plain, self._newline)


def _summary(conflicts: list[Conflict]) -> str:
    if not conflicts:  # of members, since only lines were merged
        return "both sides changed the same lines"
    named = "; ".join(map(str, conflicts[:_MOST_NAMED]))
    if len(conflicts) == 1:
        return f"a conflict at {named}"
    unnamed = len(conflicts) - _MOST_NAMED
    ending = f"; and {unnamed} more" if unnamed > 0 else ""
    return f"{len(conflicts)} conflicts, at {named}{ending}"
