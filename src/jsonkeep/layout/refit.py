"""Keeping lines within the width. It is judged once, when an operation ends.

An edit calls `watch` before it changes a container, to note how that stood. `refit` then opens
what has grown too long. In a file laid out by width it also does as a formatter would: it closes
up arrays that now fit, opens tables, and fills the lines of arrays of numbers.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from jsonkeep.layout.opening import (
    close_array,
    one_line_gap,
    open_up,
)
from jsonkeep.layout.settle import member_indent
from jsonkeep.model.draft import Draft, Watched
from jsonkeep.style import width
from jsonkeep.style.local import Style
from jsonkeep.style.width import ByWidth
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain, text_after_value
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import containers_in, takes_any_gap

# To refill a longer array after each edit would cost too much. Only its last line is wrapped.
_MOST_REFILLED = 1000

# Before an edit


def watch(draft: Draft, container: Container, *, only_by_width: bool = False) -> None:
    """Record a container's layout before its members change, for `refit` to judge afterwards.

    With `only_by_width`, that is done only in a file laid out by width.
    """
    if draft.watched is None or container in draft.watched or not lines.may_change_shape(container):
        return
    if only_by_width and width.by_width(draft) is None:
        return
    if lines.is_on_one_line(container):
        watched = Watched(
            was_within=_line_fits(Style(draft, None), container.holder),
            was_table=width.is_table(container),
            fills=True,
        )
    else:
        watched = _of_opened_array(draft, build(container))
    draft.watched[container] = watched


def _of_opened_array(draft: Draft, array: Container) -> Watched:
    """The record of an opened array: whether it has one element a line, is filled, or has rows."""
    last = array.last
    if last is None or last.prev is None:
        return Watched(fills=True)
    if array.first is not None and gaps.starts_line(last) and lines.has_break(array.first.gap):
        return Watched()  # one element a line, as nearly all have
    style = Style(draft, array.holder)
    if width.by_width(draft) and _is_filled(style, array):
        return Watched(fills=True)
    return Watched(end_of_row=last if _line_fits(style, last) else None)


def watch_value(draft: Draft, member: Member | None) -> None:
    """Watch a member's value, if it is a container, since the key or comma beside it may change.

    One column more or less can decide whether a formatter puts it on one line.
    """
    if member is not None and isinstance(member.value, Container):
        watch(draft, member.value, only_by_width=True)


def watch_inside(draft: Draft, member: Member) -> None:
    """Watch every container in a member that is about to move."""
    for container in containers_in(member):
        watch(draft, container)


def watch_new(draft: Draft, member: Member, *, is_rendered: bool) -> None:
    """Watch the containers in a new value.

    Copied text may not fit its new place. Rendered text does, so it is watched only in a file laid
    out by width, where its arrays may have to be filled or opened as tables.
    """
    if draft.watched is None or isinstance(member.value, str):
        return
    if is_rendered and width.by_width(draft) is None:
        return
    for container in containers_in(member):
        if not is_rendered or not container.is_object:
            fills = is_rendered or lines.is_on_one_line(container)
            draft.watched[container] = Watched(was_within=True, fills=fills)


# After the operation


def refit(draft: Draft) -> None:
    """Open, close up or fill the containers that an operation has touched, as the width asks."""
    touched = (draft.watched or {}).items()
    watched = {each: how for each, how in touched if draft.holds(each.holder)}
    if watched:
        Refitter(Style(draft, None), _by_width_if_it_matters(draft, watched)).run(watched)


def _by_width_if_it_matters(draft: Draft, watched: dict[Container, Watched]) -> ByWidth | None:
    """How the file is laid out by width, or None if that cannot affect these containers.

    Most edits are to an array that is far too long to close up, and need no survey.
    """
    for container, how in watched.items():
        if how.fills or lines.closed_columns(draft.grammar, container) is not None:
            return width.by_width(draft)
    return None


class Refitter:
    """One pass over the watched containers, which opens, closes or fills them to suit the width."""

    def __init__(self, style: Style, by_width: ByWidth | None) -> None:
        self._style = style
        self._draft = style.draft
        self._by_width = by_width
        self._opened: list[Container] = []

    def run(self, watched: dict[Container, Watched]) -> None:
        to_judge = [container for container, how in watched.items() if how.was_within]
        if self._by_width:
            for container in reversed(watched):  # the inner ones of a new value first
                to_judge += self._close_outwards(container)
        if self._by_width and self._by_width.is_like_prettier:
            for container, how in watched.items():
                self._open_new_tables(container, how)
            to_judge += (inner for opened in self._opened for inner in _containers_of(opened))
        for container in to_judge:
            if outermost := _outermost_to_open(container):
                self._open_until_it_fits(outermost)

        may_fill = [container for container, how in watched.items() if how.fills]
        for container in dict.fromkeys(self._opened + may_fill):
            self._fill(container)
        for container, how in watched.items():
            last = how.end_of_row
            if last is not None and last.parent is container and last.next is not None:
                _wrap_after(self._style_at(container), last)

    def _style_at(self, container: Container) -> Style:
        return self._style.at(container.holder)

    def _close_outwards(self, container: Container) -> Iterator[Container]:
        """Put each array around an edit on one line if it now fits, and yield those arrays."""
        while container.has_brackets:
            if not lines.is_on_one_line(container):
                if not self._would_close(container):
                    return
                close_array(self._style_at(container), container)
                yield container
            container = container.holder.container

    def _would_close(self, array: Container) -> bool:
        """Whether a formatter would put an opened container on one line."""
        assert self._by_width is not None
        if array.is_object or lines.closed_columns(self._draft.grammar, array) is None:
            return False
        members = list(chain(array))
        if not members or any(map(lines.holds_opened_container, members)):
            return False
        if not all(takes_any_gap(self._draft.dialect, member) for member in members):
            return False
        is_nested = any(isinstance(member.value, Container) for member in members)
        if is_nested and (width.is_table(array) or not self._by_width.is_like_prettier):
            return False
        return width.fits(self._style.width(), self._columns_if_closed(array))

    def _columns_if_closed(self, array: Container) -> int:
        """How wide an opened array's line would be if the array were on one line."""
        style, owner = self._style_at(array), array.holder
        texts = [lines.before_value(owner), array.opener, one_line_gap(style, array, None).text]
        for member in chain(array):
            texts += member.key, member.colon, print_value(member)
            texts.append(one_line_gap(style, array, member).text)
        texts += (
            array.closer,
            text_after_value(owner),
            lines.code_after(self._draft.grammar, owner),
        )
        return lines.columns("".join(texts))

    def _open_new_tables(self, container: Container, how: Watched) -> None:
        """Open a one-line array that an edit has made a table: the container or its parent."""
        if not lines.is_on_one_line(container):
            return
        parent = container.holder.container
        if not how.was_table and width.is_table(container):
            self._open_with_all_around(container)
        elif parent.has_brackets and lines.is_on_one_line(parent) and width.is_table(parent):
            self._open_with_all_around(parent)

    def _open_with_all_around(self, container: Container) -> None:
        while outermost := _outermost_to_open(container):
            self._open(outermost)

    def _open_until_it_fits(self, outermost: Container) -> None:
        """Open a one-line container that is too long, then each inner one that still is."""
        pending = [outermost]
        while pending:
            container = pending.pop()
            if build(container).first is not None and not _line_fits(self._style, container.holder):
                self._open(container)
                pending += _containers_of(container)

    def _open(self, container: Container) -> None:
        open_up(self._style_at(container), container)
        self._opened.append(container)

    def _fill(self, container: Container) -> None:
        """Fill the lines of an opened array of numbers, in a file laid out by width."""
        if not self._by_width or container.first is None or not lines.has_break(container.head):
            return
        style = self._style_at(container)
        if _holds_only_numbers(style, container) and not style.line_separator().leading:
            _fill_from(style, container.first)


def _outermost_to_open(container: Container) -> Container | None:
    """The outermost one-line container around a one-line one, unless that is the root."""
    return lines.outermost_on_line(container) if lines.is_on_one_line(container) else None


def _containers_of(container: Container) -> list[Container]:
    return [member.value for member in chain(container) if isinstance(member.value, Container)]


def _line_fits(style: Style, member: Member) -> bool:
    """Whether the line on which a member ends is within the width."""
    return width.fits(style.width(), lines.line_columns(style.draft.grammar, member))


# Arrays whose elements fill their lines, as Prettier writes a long array of numbers
#
#   [
#     1000, 1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008, 1009, 1010, 1011,
#     1012, 1013
#   ]


def _holds_only_numbers(style: Style, array: Container) -> bool:
    """Whether an array has two numbers or more, and nothing else: no comment, no blank line."""
    if array.is_object or array.first is array.last:
        return False
    return all(_is_plain(style, m) and width.is_number(str(m.value)) for m in chain(array))


def _is_filled(style: Style, array: Container) -> bool:
    """Whether an opened array of numbers breaks its lines just where `_fill_from` would."""
    first = array.first
    if first is None or first.next is None or lines.has_break(first.gap):
        return False
    is_too_long = next(islice(chain(array), _MOST_REFILLED, None), None) is not None
    if is_too_long or not lines.has_break(array.head) or not _holds_only_numbers(style, array):
        return False
    return all(lines.has_break(left.gap) == breaks for left, breaks in _line_breaks(style, first))


def _fill_from(style: Style, start: Member) -> None:
    """From this element on, put as many on each line as fit."""
    container = start.container
    shared = style.inline_separator(in_object=False)
    broken = shared.rstrip() + style.newline() + member_indent(style, container, start)
    for left, breaks in list(_line_breaks(style, start)):
        style.draft.set_gap(left, broken if breaks else shared)


def _wrap_after(style: Style, last: Member) -> None:
    """Wrap the elements that were added to the line of `last`, where they pass the width."""
    added = [last]
    while (following := added[-1].next) is not None:
        added.append(following)
    share_a_line = not any(lines.has_break(member.gap) for member in added[:-1])
    if share_a_line and all(_is_plain(style, member) for member in added):
        _fill_from(style, last)


def _is_plain(style: Style, member: Member) -> bool:
    """Whether a member is an untagged scalar on one line, with no comment or blank line after."""
    value, separator = member.value, style.dialect.grammar.separator
    if not isinstance(value, str) or not value or member.tags or member.key:
        return False
    if lines.has_break(value) or not takes_any_gap(style.dialect, member):
        return False
    is_last = member.next is None
    return is_last or (member.gap.strip() in ("", separator) and member.gap.count("\n") < 2)


def _line_breaks(style: Style, start: Member) -> Iterator[tuple[Member, bool]]:
    """For each element from `start` on but the last, whether a filled line ends after it."""
    shared = style.inline_separator(in_object=False)
    indent = lines.width(member_indent(style, start.container, start))
    limit = style.width()
    left = start
    column = lines.columns(lines.before_gap(left))
    while (right := left.next) is not None:
        size = lines.columns(str(right.value))
        has_separator = right.next is not None or right.gap.startswith(shared.strip())
        after = len(shared.strip()) if has_separator else 0
        breaks = not width.fits(limit, column + len(shared) + size + after)
        yield left, breaks
        column = indent + size if breaks else column + len(shared) + size
        left = right
