"""New text for a value, in the style of its place."""

from __future__ import annotations

from collections.abc import Iterator

from jsonkeep.dialects.base import Spelled
from jsonkeep.layout import counterparts, frames
from jsonkeep.layout.copies import copy_text, in_shown_syntax
from jsonkeep.layout.frames import CounterpartGaps, Frame
from jsonkeep.layout.position import Position
from jsonkeep.model.prepared import Copy, Members, Prepared, is_container
from jsonkeep.style import width
from jsonkeep.style.local import Style
from jsonkeep.style.tokens import TokenWriter
from jsonkeep.syntax.nodes import Member, Step
from jsonkeep.trivia import lines
from jsonkeep.values import HOLE, split_tags


class _Written:
    """A new container's text so far, and its last line."""

    def __init__(self, position: Position) -> None:
        self.parts: list[str] = []
        self.line = lines.padded_to(position.column, position.indent)

    def add(self, text: str) -> None:
        self.parts.append(text)
        line = lines.last_line(text) if lines.has_break(text) else self.line + text
        self.line = line[: lines.REACH]  # no column matters beyond that


class Renderer(TokenWriter):
    """The writer of one prepared value.

    A level of nesting costs it two stack frames: `value` and `inner`."""

    style: Style

    def __init__(self, style: Style, member: Member | None = None) -> None:
        super().__init__(style, member)
        self._frames: dict[tuple[Position, bool], Frame] = {}

    def value(self, value: Prepared, position: Position) -> str:
        """A value with its tags."""
        names, value = self.lowered(value, Spelled())
        if not names:
            return self.inner(value, position)
        tags = self.tags(names)
        opening = "".join(tag.opening for tag in tags)
        position = position._replace(column=position.column + len(opening))
        closing = "".join(tag.closing for tag in tags)
        return opening + self.inner(value, position, tagged=True) + closing

    def inner(
        self, value: Prepared, position: Position, old: str = "", *, tagged: bool = False
    ) -> str:
        """The text of a value without its tags. A scalar is spelled like the `old` text."""
        if isinstance(value, Copy):
            return copy_text(self.style, in_shown_syntax(self.style, value), position)
        if not isinstance(value, dict | list):
            return self.scalar(value, position, old, tagged=tagged)
        is_object = isinstance(value, dict)
        opener, closer = ("{", "}") if is_object else ("[", "]")
        if not value:
            return opener + frames.empty(self.style, position, is_object=is_object) + closer
        position = self._with_any_cuddled_precedent(value, position)
        if not position.inline and (text := self._one_line_text(value, position)) is not None:
            return text

        frame = self.frame(value, position)
        written = _Written(position)
        written.add(opener)
        for item, item_position in self._members(value, frame, position, written):
            written.add(self.value(item, item_position))
        ends_in_hole = isinstance(value, list) and value[-1] is HOLE
        last = self._dialect.grammar.separator if ends_in_hole else frame.last_separator
        return "".join(written.parts) + last + frame.tail + closer

    def scalar(self, value: Prepared, position: Position, old: str, *, tagged: bool) -> str:
        """A scalar at a position, spelled like the old text."""
        gap = position.gap_to_member
        may_be_naked = self._dialect.reader.ends_naked_string(gap, member_follows=True)
        ends_line = position.ends_line and may_be_naked
        return self.spell(
            value, old, tagged=tagged, ends_line=ends_line, in_array=position.in_array
        )

    # The shape of a container

    def _with_any_cuddled_precedent(self, value: Members, position: Position) -> Position:
        """The position, with a counterpart added for an array of objects that has none.

        So a new array starts with `[{` if the nearest array of objects in the file does.
        """
        if position.matches or position.inline:
            return position
        return position._replace(matches=counterparts.of_cuddled_array(self.style, value))

    def _one_line_text(self, value: Members, position: Position) -> str | None:
        """A container's text on one line, or None if the precedent or the width makes it open."""
        if position.must_open or counterparts.hanging_steps(position.matches, value):
            return None
        if not counterparts.prefers_one_line(self.style, position.matches, value):
            return None
        limit = self.style.width()
        if _cannot_fit(value, limit):
            return None
        text = self.inner(value, position._replace(inline=True))
        columns = position.column + lines.columns(text) + position.separator_width
        return text if width.fits(limit, columns) and not lines.has_break(text) else None

    def frame(self, value: Members, position: Position) -> Frame:
        """The gaps for a new container: inside a one-line parent, cuddled, or opened."""
        style, is_object = self.style, isinstance(value, dict)
        position = self._with_any_cuddled_precedent(value, position)
        if not position.inline and counterparts.hanging_steps(position.matches, value):
            return CounterpartGaps(style, position, position.matches[0]).cuddled_frame()
        place = Position(
            position.indent,
            position.column,
            inline=position.inline,
            in_array=position.in_array,
            matches=position.matches,
        )
        if (place, is_object) not in self._frames:  # the records of a long array share one
            self._frames[place, is_object] = frames.at(style, place, is_object=is_object)
        return self._frames[place, is_object]

    def opens(self, value: Prepared, position: Position) -> bool:
        """Whether a value would take several lines."""
        if position.inline:
            return False
        if isinstance(value, Copy):
            return value.text[0] in "{[" and lines.has_break(value.text)
        if not isinstance(value, dict | list) or not value:
            return False
        return self._one_line_text(value, self._with_any_cuddled_precedent(value, position)) is None

    def starts_below_key(self, value: Prepared, position: Position) -> bool:
        """Whether a value is an opened container that starts on the line below its key."""
        if position.inline or position.in_array or not is_container(value):
            return False
        is_object = value.text[0] == "{" if isinstance(value, Copy) else isinstance(value, dict)
        return self.style.opener_below_key(is_object=is_object) and self.opens(value, position)

    # Its members

    def _members(
        self, value: Members, frame: Frame, outer: Position, written: _Written
    ) -> Iterator[tuple[Prepared, Position]]:
        """Write what precedes each member's value, and yield that value for the caller to write.

        While the caller writes it, `inner_path` leads to it, so that an error names the place.
        """
        items: list[tuple[Step, Prepared]]
        items = list(value.items()) if isinstance(value, dict) else list(enumerate(value))
        gaps = frame.gaps([step for step, _ in items])
        hanging = set() if outer.inline else set(counterparts.hanging_steps(outer.matches, value))
        copied = frame.counterpart
        around = copied.matches if copied else outer.matches
        is_opened = frame.is_opened
        for at, (step, item) in enumerate(items):
            self.inner_path.append(step)
            prefix = self.key(step) if isinstance(value, dict) else ""
            gap = gaps[at]
            shares_line = not lines.has_break(gap)
            if copied and shares_line and copied.is_in_same_place(step, is_first=not at):
                gap = copied.padded(gap, written.line, step)
            written.add(gap)
            starts_line = is_opened and (not at or not shares_line)
            if prefix:
                colon = copied.colon(step, starts_line=starts_line) if copied else None
                prefix += colon or self.style.colon(starts_line=starts_line)

            matches = counterparts.within(around, step, item)
            if is_opened or step in hanging:
                line = written.line + prefix
                position = _position_on(line, gaps[at + 1], is_last=at + 1 == len(items))._replace(
                    indent=frame.indent if starts_line or hanging else lines.indent_of(line),
                    in_array=not prefix,
                    must_open=not is_opened,
                    matches=matches,
                )
                if (indent := self._indent_below_key(item, frame, step, position)) is not None:
                    prefix = prefix.rstrip() + self.style.newline() + indent
                    column = lines.width(indent)
                    position = position._replace(indent=indent, column=column, must_open=True)
            else:
                column = lines.width(written.line + prefix) if matches else 0
                position = Position("", column, inline=True, in_array=not prefix, matches=matches)
            written.add(prefix)
            yield item, position
            self.inner_path.pop()

    def _indent_below_key(
        self, value: Prepared, frame: Frame, step: Step, position: Position
    ) -> str | None:
        """The indentation of a value that starts on the line below its key, if it does."""
        copied = frame.counterpart.indent_below_key(step) if frame.counterpart else None
        if copied is not None:
            return copied if self.opens(value, position) else None
        return frame.indent if frame.is_opened and self.starts_below_key(value, position) else None


def member_position(frame: Frame, prefix: str, *, is_last: bool) -> Position:
    """The position of a value in a new container, whose member has a line of its own."""
    gap = frame.last_separator + frame.tail if is_last else frame.between
    position = _position_on(frame.indent + prefix, gap, is_last=is_last)
    return position._replace(in_array=not prefix)


def _position_on(line: str, gap: str, *, is_last: bool) -> Position:
    """The position of a value that comes after the text `line` and before the text `gap`."""
    separator = lines.first_line(gap).strip()
    return Position(
        indent=lines.indent_of(line),
        column=lines.columns(line),
        separator_width=len(separator),
        ends_line=gap.startswith(("\r", "\n")),
        gap_to_member="" if is_last else gap,
    )


def _cannot_fit(value: Members, limit: int | None) -> bool:
    """Whether a container is surely too large for one line, judged without writing it.

    It is if it has more members, at any depth, than a line has columns, or holds copied text of
    several lines. Without this, a large value would be written at every level only to be measured.
    """
    pending: list[Prepared] = [value]
    members = 0
    while pending:
        item = split_tags(pending.pop())[1]
        if isinstance(item, Copy) and lines.has_break(item.text):
            return True
        if isinstance(item, dict | list):
            members += len(item)
            if limit is not None and members > limit:
                return True
            pending += item.values() if isinstance(item, dict) else item
    return False
