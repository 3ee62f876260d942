"""`Problem`: one thing that is wrong with a text. `Span`: a place in a text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from attrs import frozen

from jsonkeep.core.messages import pointer, visible
from jsonkeep.pickling import by_fields


@frozen
class Span:
    """A stretch of a document's text: offsets into `dumps()`, and lines and columns from 1.

    The end is exclusive, and columns count characters.

    >>> jsonkeep.loads('{"a": 10}').at("/a").span
    Span(start=6, end=8, line=1, column=7, end_line=1, end_column=9)
    """

    start: int
    end: int
    line: int
    column: int
    end_line: int
    end_column: int

    __reduce_ex__ = by_fields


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

    __reduce_ex__ = by_fields

    @property
    def pointer(self) -> str | None:
        """The path as a JSON Pointer, or None."""
        return None if self.path is None else pointer(self.path)

    def __str__(self) -> str:
        return visible(f"{self.span.line}:{self.span.column}: {self.message}")


def in_source_order(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: problem.span.start)
