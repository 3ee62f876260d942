"""A file's width, whether it is laid out by that width, and whether a line fits it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from attrs import define

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style.survey import once_for_each_text
from jsonkeep.editing.trivia import lines, measure
from jsonkeep.editing.trivia.neighbours import at_both_ends
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.line_ends import line_end_of
from jsonkeep.syntax.nodes import Container, Source, chain, lone

USUAL_WIDTHS = (80, 100, 120)
_MOST_SURVEYED = 2000  # containers, spread evenly over the text
_STRING = r"""(?P<string>(?P<quote>["'`])(?:\\.|(?!(?P=quote))[^\\])*+(?P=quote))"""


def fits(width: int | None, columns: int) -> bool:
    """Whether a line is within a width. Whoever opens a container, or closes one up, asks here."""
    return width is None or columns <= width


def width_of(draft: Draft) -> int | None:
    """The width that the user chose, or else the one that the file shows. None is no limit."""
    return (
        _shown_width(draft.baseline) if draft.chosen_width is None else draft.chosen_width.columns
    )


class ByWidth(NamedTuple):
    """What follows from a file being laid out by width, as formatters lay files out."""

    closes_nested_arrays: bool  # and not only those of scalars
    is_like_prettier: bool  # in its padding, and in opening every table


def by_width(draft: Draft) -> ByWidth | None:
    """None unless a file has a one-line array, and no opened array of scalars that would fit."""
    arrays, width = _arrays(draft.baseline), width_of(draft)

    def would_fit(columns: int | None) -> bool:
        return columns is not None and fits(width, columns)

    if not arrays.has_one_on_one_line or would_fit(arrays.narrowest.get("scalars")):
        return None
    is_like_prettier = arrays.is_like_prettier
    opens_nested = would_fit(arrays.narrowest.get("nested")) or (
        not is_like_prettier and would_fit(arrays.narrowest.get("table"))
    )
    return ByWidth(closes_nested_arrays=not opens_nested, is_like_prettier=is_like_prettier)


def is_table(container: Container) -> bool:
    """`[[1, 2], [3, 4]]`, which Prettier always opens: rows of one kind, each of two or more."""
    first, last = build(container).first, container.last
    if container.is_object or first is None or first is last or isinstance(first.value, str):
        return False
    for member in at_both_ends(container):
        row = member.value
        if isinstance(row, str) or row.is_object != first.value.is_object or not _has_two(row):
            return False
    return True


def _has_two(container: Container) -> bool:
    return build(container).first is not container.last


# The survey reads the source text, and builds containers of its own, apart from the document's.


class _Found(NamedTuple):
    container: Container
    before: str  # its line up to it
    is_on_one_line: bool
    line_end: int  # of the line that it ends on


def _containers(source: Source) -> Iterator[_Found]:
    text, newline = source.text, line_end_of(source)[-1]
    step = math.ceil(len(source.starts) / _MOST_SURVEYED) or 1
    for start, end in zip(source.starts[::step], source.ends[::step], strict=True):
        reach = max(start - lines.REACH, 0)
        line_start = text.rfind(newline, reach, start) + 1 or reach
        line_end = text.find(newline, end, end + lines.REACH)
        opener = text[start]
        container = Container(lone(""), source, start, end, opener, text[end - 1], opener == "{")
        yield _Found(
            container,
            before=text[line_start:start].removeprefix("\ufeff"),
            is_on_one_line=text.find(newline, start, end) < 0,
            line_end=min(end + lines.REACH, len(text)) if line_end < 0 else line_end,
        )


@once_for_each_text
def _shown_width(source: Source) -> int | None:
    """The narrowest usual width that holds each line with a one-line container of two or more."""
    width = USUAL_WIDTHS[0]
    string_or_comment = re.compile(f"{_STRING}|{source.grammar.patterns.comment.pattern}|/\\*.*")
    for container, before, is_on_one_line, line_end in _containers(source):
        if not is_on_one_line:
            continue
        if container.end - container.start > measure.LONGEST_MEASURED:
            return None
        line = before + source.text[container.start : line_end]
        if fits(width, measure.columns(line)) or not _has_two(container):
            continue
        code = string_or_comment.sub(lambda match: match["string"] or "", line).rstrip()
        wide_enough = [each for each in USUAL_WIDTHS if fits(each, measure.columns(code))]
        if not wide_enough:
            return None
        width = max(width, wide_enough[0])
    return width


@define
class _Arrays:
    has_one_on_one_line: bool
    is_like_prettier: bool
    # The line that the narrowest opened array would take: of "scalars", "table" or "nested".
    narrowest: dict[str, int]


@once_for_each_text
def _arrays(source: Source) -> _Arrays:
    found = _Arrays(has_one_on_one_line=False, is_like_prettier=True, narrowest={})
    for container, before, is_on_one_line, line_end in _containers(source):
        if is_on_one_line:
            _note_one_line(found, container, is_root=is_blank(before) and container.start == 0)
        elif not container.is_object:
            has_separator = source.text[container.end : line_end].startswith(",")
            _note_opened(found, container, measure.columns(before + ("," if has_separator else "")))
    return found


def _note_one_line(found: _Arrays, container: Container, *, is_root: bool) -> None:
    if container.end - container.start > measure.LONGEST_MEASURED:
        found.is_like_prettier = False
        return
    inside = container.source.text[container.start + 1 : container.end - 1]
    if is_blank(inside) or inside.lstrip().startswith("/"):
        return
    if not container.is_object:
        found.has_one_on_one_line = True
    if found.is_like_prettier:
        is_padded = inside.startswith(" ")
        may_be_table = inside.startswith(("[", "{"))
        if is_root or is_padded != container.is_object or (may_be_table and is_table(container)):
            found.is_like_prettier = False


def _note_opened(found: _Arrays, array: Container, around: int) -> None:
    columns = measure.closed_columns(array.source.grammar, array)
    if (
        columns is None
        or array.first is None
        or any(map(lines.holds_opened_container, chain(array)))
    ):
        return
    if all(isinstance(member.value, str) for member in chain(array)):
        kind = "scalars"
    else:
        kind = "table" if is_table(array) else "nested"
    found.narrowest[kind] = min(around + columns, found.narrowest.get(kind, around + columns))
