"""A file's width, whether it is laid out by that width, and whether a line fits it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from jsonkeep.dialects.strings import QUOTES
from jsonkeep.model.draft import Draft
from jsonkeep.style.precedent import LARGEST_BUILT
from jsonkeep.style.survey import once_for_each_text
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, Source, chain, gap_after, lone
from jsonkeep.syntax.positions import line_end_of
from jsonkeep.trivia import lines
from jsonkeep.trivia.lines import at_both_ends, from_both_ends
from jsonkeep.trivia.ownership import Gap, Setting, split_gap
from jsonkeep.trivia.pieces import is_blank, may_hold_comment

USUAL_WIDTHS = (80, 100, 120)
_MOST_SURVEYED = 2000  # containers, spread evenly over the text
_MOST_SEARCHED_FOR_MANUAL = 500  # containers, and members of each
_MOST_SEARCHED_FOR_ROWS = 64  # elements
is_number = re.compile(r"[-+]?\.?[0-9]").match


def fits(width: int | None, columns: int) -> bool:
    """Whether a line of so many columns is within a width. None is no limit."""
    return width is None or columns <= width


def width_of(draft: Draft) -> int | None:
    """The width that the user chose, or else the one that the file shows. None is no limit."""
    if draft.settings.chosen_width is not None:
        return draft.settings.chosen_width.columns
    if _has_no_members(draft.baseline) and (configured := draft.settings.editor_config.width):
        return configured
    return _shown_width(draft.baseline)


@once_for_each_text
def _has_no_members(source: Source) -> bool:
    """Whether a text has no container but an empty one, and so shows nothing of a width."""
    if len(source.starts) > 1:
        return False
    inside = (
        source.text[source.starts[0] + 1 : source.ends[0] - 1] if source.starts else source.text
    )
    return source.grammar.patterns.trivia.fullmatch(inside.removeprefix("\ufeff")) is not None


class ByWidth(NamedTuple):
    """Says that a formatter laid the file out by width, and whether that looks like Prettier."""

    # It pads braces and opens every table as Prettier does. Only then do arrays of containers
    # close up.
    is_like_prettier: bool


def by_width(draft: Draft) -> ByWidth | None:
    """How a file is laid out by width, or None if it is not. Only then may an edit join lines.

    Such a file has an array on one line, no opened array that Prettier would close, a limited
    width, and no other sign of manual layout.
    """
    width = width_of(draft)
    if width is None or draft.settings.keeps_lines:
        return None
    arrays = _arrays(draft.baseline)
    if not arrays.has_one_on_one_line or arrays.narrowest_joined <= width:
        return None
    if _has_manual_layout(draft.baseline):
        return None
    return ByWidth(arrays.is_like_prettier)


def is_like_prettier(draft: Draft) -> bool:
    """Whether a file is laid out by width, with the padding and the tables of Prettier."""
    return by_width(draft) == ByWidth(is_like_prettier=True)


def is_table(container: Container) -> bool:
    """Whether an array has rows of one kind, each of two or more. Prettier always opens one."""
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


class _Surveyed(NamedTuple):
    """A container of the source text, and where it lies on its lines."""

    container: Container
    before: str  # its line up to it
    is_on_one_line: bool
    line_end: int  # of the line that it ends on


def _containers(source: Source, most: int = _MOST_SURVEYED) -> Iterator[_Surveyed]:
    """The containers of a source text: at most `most` of them, spread evenly over it."""
    text, newline = source.text, line_end_of(source)[-1]
    step = math.ceil(len(source.starts) / most) or 1
    for start, end in zip(source.starts[::step], source.ends[::step], strict=True):
        reach = max(start - lines.REACH, 0)
        line_start = text.rfind(newline, reach, start) + 1 or reach
        line_end = text.find(newline, end, end + lines.REACH)
        opener = text[start]
        container = Container(lone(""), source, start, end, opener, text[end - 1], opener == "{")
        yield _Surveyed(
            container,
            before=text[line_start:start].removeprefix("\ufeff"),
            is_on_one_line=text.find(newline, start, end) < 0,
            line_end=min(end + lines.REACH, len(text)) if line_end < 0 else line_end,
        )


@once_for_each_text
def _shown_width(source: Source) -> int | None:
    """The narrowest usual width that every line with a one-line container fits; None if none.

    Empty containers and comments do not count.
    """
    width = USUAL_WIDTHS[0]
    for container, before, is_on_one_line, line_end in _containers(source):
        if not is_on_one_line:
            continue
        if container.end - container.start > lines.LONGEST_MEASURED:
            return None
        line = before + source.text[container.start : line_end]
        if fits(width, lines.columns(line)) or build(container).first is None:
            continue
        code = _without_comments(source.grammar, line)
        wide_enough = [each for each in USUAL_WIDTHS if fits(each, lines.columns(code))]
        if not wide_enough:
            return None
        width = max(width, wide_enough[0])
    return width


def _without_comments(grammar: Grammar, line: str) -> str:
    string = f"(?=[{QUOTES}])(?:{grammar.scalar})"
    unfinished_block = r"/\*.*"
    pattern = f"(?P<string>{string})|{grammar.patterns.comment.pattern}|{unfinished_block}"
    return re.sub(pattern, lambda match: match["string"] or "", line).rstrip()


class _ArraySurvey:
    """What a survey of a text's arrays has found."""

    has_one_on_one_line = False
    is_like_prettier = True
    # The shortest line that a formatter would make, by closing an array up or by filling a row.
    narrowest_joined: float = math.inf


@once_for_each_text
def _arrays(source: Source) -> _ArraySurvey:
    found = _ArraySurvey()
    for container, before, is_on_one_line, line_end in _containers(source):
        if is_on_one_line:
            _note_one_line(found, container, is_root=is_blank(before) and container.start == 0)
        elif not container.is_object:
            has_separator = source.text[container.end : line_end].startswith(",")
            _note_opened(found, container, lines.columns(before + ("," if has_separator else "")))
    return found


def _note_one_line(found: _ArraySurvey, container: Container, *, is_root: bool) -> None:
    """Record what a one-line container shows: whether it is an array, and is Prettier's."""
    if container.end - container.start > lines.LONGEST_MEASURED:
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


def _note_opened(found: _ArraySurvey, array: Container, around: int) -> None:
    """Record how narrow a line a formatter could make by joining lines of an opened array.

    `around` is the width of the text before and after the array on its lines.
    """
    if array.end - array.start > lines.LONGEST_MEASURED or build(array).first is None:
        return
    found.narrowest_joined = min([found.narrowest_joined, *_rows_with_one_more(array)])
    columns = lines.closed_columns(array.source.grammar, array)
    if columns is None or is_table(array) or any(map(lines.holds_opened_container, chain(array))):
        return
    found.narrowest_joined = min(found.narrowest_joined, around + columns)


def _rows_with_one_more(array: Container) -> Iterator[int]:
    """How wide each of an array's first rows of numbers would be with the next number added."""
    numbers = takewhile(_may_fill_lines, islice(chain(array), _MOST_SEARCHED_FOR_ROWS))
    for before, last in pairwise(numbers):
        ends_row = lines.has_break(last.gap) and not lines.has_break(before.gap)
        is_plain = not may_hold_comment(last.gap) and last.gap.count("\n") < 2
        if ends_row and is_plain and last.next is not None and _may_fill_lines(last.next):
            yield lines.columns(f"{lines.before_gap(last)}, {last.next.value},")


# Telling a person's layout from a formatter's


@once_for_each_text
def _has_manual_layout(source: Source) -> bool:
    """Whether a person laid the text out: it has something that any formatter would change."""
    answers: dict[str, str] = {}
    for found in _containers(source, _MOST_SEARCHED_FOR_MANUAL):
        if found.container.end - found.container.start > LARGEST_BUILT:
            continue
        for question, answer in _choices(found):
            if answer is None or answers.setdefault(question, answer) != answer:
                return True
    return False


# A question that a formatter always answers the same way, and the answer that a container gives.
# That is None if no formatter would give it.
_Choice = tuple[str, str | None]


def _choices(found: _Surveyed) -> Iterator[_Choice]:
    """The layout choices that a container shows, each as a question and its answer."""
    container = build(found.container)
    is_on_one_line = lines.is_on_one_line(container)
    if container.first is None:
        if not is_on_one_line and is_blank(container.head):
            yield "an opened empty container", None
        return
    members = list(islice(from_both_ends(container), _MOST_SEARCHED_FOR_MANUAL))
    for member in members:
        if member.colon and not may_hold_comment(member.colon):
            yield "colon", None if lines.has_break(member.colon) else member.colon
    for left in (None, *members):
        is_last = left is container.last
        setting = Setting(container.source.grammar, not is_last, not container.is_object)
        gap = split_gap(gap_after(container, left), setting)
        if gap.breaks_line:
            yield from _choices_in_line_gap(gap, lines.indent_of(found.before), left)
        elif not is_on_one_line and not _may_fill_lines(left):
            yield "a shared line in an opened container", None
        elif left is None or is_last:
            yield f"padding of {container.opener}", gap.margin
        elif not may_hold_comment(gap.text):
            yield "separator on a shared line", gap.text


def _may_fill_lines(left: Member | None) -> bool:
    """Whether a member is a number in an array, and another follows."""
    if left is None or left.key or left.next is None:
        return False
    return isinstance(left.value, str) and is_number(left.value) is not None


def _choices_in_line_gap(gap: Gap, outer: str, left: Member | None) -> Iterator[_Choice]:
    """The layout choices in a gap with a line end. `outer` indents the opener's line."""
    indent = lines.last_line(gap.margin)
    is_last = left is not None and left.next is None
    if is_last:
        yield "closer", "below its opener's line" if indent == outer else None
        yield "trailing separator", gap.separator
    else:
        is_deeper = indent.startswith(outer) and is_blank(indent)
        yield "indentation", indent.removeprefix(outer) if is_deeper else None

    blanks = [is_blank(line) for line in gap.free]
    if any(above and below for above, below in pairwise(blanks)):
        yield "a doubled blank line", None
    if blanks and ((left is None and blanks[0]) or (is_last and blanks[-1])):
        yield "a blank line next to a bracket", None
    if gap.first_line.endswith((" ", "\t")) or lines.is_padded(gap.after_separator[:2]):
        yield "padding at the end of a line, or before a comment", None
