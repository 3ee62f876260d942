"""`Problem`: one thing that is wrong with a text. `Span`: a place in a text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from attrs import frozen

from jsonkeep.syntax.positions import Span
from jsonkeep.wording import pointer, visible


@frozen
class Problem:
    """One thing that is wrong with a text, and where.

    It has a `code`, which is a short and stable name, a `message`, a `span`, and a `path` or None.

    >>> try:
    ...     jsonkeep.loads('[1 2]')
    ... except jsonkeep.ParseError as error:
    ...     print(error.problems[0])
    1:4: expected ',' or ']'; a comma is missing before this
    """

    code: str
    message: str
    span: Span
    path: tuple[Any, ...] | None = None

    @property
    def pointer(self) -> str | None:
        """The path as a JSON Pointer, or None."""
        return None if self.path is None else pointer(self.path)

    def __str__(self) -> str:
        return visible(f"{self.span.line}:{self.span.column}: {self.message}")


def in_source_order(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: problem.span.start)
