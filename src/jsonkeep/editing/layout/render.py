"""New text for a value, in the style of its place."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from jsonkeep.dialects.base import Spelled, Unwritable
from jsonkeep.editing.layout import frames, likeness
from jsonkeep.editing.layout.copies import copy_text
from jsonkeep.editing.layout.foreign_syntax import in_shown_syntax
from jsonkeep.editing.layout.frames import Frame
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.layout.prepared import Copy, Members, Prepared, is_container
from jsonkeep.editing.layout.tokens import TokenWriter
from jsonkeep.editing.style import width
from jsonkeep.editing.trivia import lines, measure
from jsonkeep.errors import EditError
from jsonkeep.syntax.nodes import Key, Step
from jsonkeep.values import HOLE, split_tags


class _NewMember(NamedTuple):
    prefix: str  # its key and colon
    value: Prepared
    position: Position


class Renderer(TokenWriter):
    """Writes one prepared value. A level of nesting costs it two frames: `value` and `inner`."""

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
        """A value inside its tags. A scalar is spelled like the old text."""
        if isinstance(value, Copy):
            return copy_text(self.style, in_shown_syntax(self.style, value), position)
        if not isinstance(value, dict | list):
            return self.scalar(value, position, old, tagged=tagged)
        is_object = isinstance(value, dict)
        opener, closer = ("{", "}") if is_object else ("[", "]")
        if not value:
            return opener + frames.empty(self.style, position, is_object=is_object) + closer
        if not position.inline and (text := self.one_line_text(value, position)) is not None:
            return text

        frame = self.frame(value, position)
        texts = []
        for member in self._members(value, frame, position):  # no comprehension: it costs a frame
            texts.append(member.prefix + self.value(member.value, member.position))
        ends_in_hole = isinstance(value, list) and value[-1] is HOLE
        last = self._dialect.grammar.separator if ends_in_hole else frame.last_separator
        return opener + frame.head + frame.between.join(texts) + last + frame.tail + closer

    # The shape of a container

    def one_line_text(self, value: Members, position: Position) -> str | None:
        """A container's text on one line, unless the precedent or the width would have it open."""
        style = self.style
        if position.must_open or not likeness.prefers_one_line(style, position.models, value):
            return None
        if likeness.cuddle(style, position.models, value) or _is_sure_to_open(value, style.width()):
            return None
        text = self.inner(value, position._replace(inline=True))
        columns = position.column + measure.columns(text) + position.separator_width
        return text if width.fits(style.width(), columns) and not lines.has_break(text) else None

    def frame(self, value: Members, position: Position) -> Frame:
        """The frame of a container that is inside one on one line, or else opens."""
        is_object = isinstance(value, dict)
        if position.inline:
            return frames.one_line(self.style, position, is_object=is_object)
        if cuddle := likeness.cuddle(self.style, position.models, value):
            return frames.cuddled(self.style, position, cuddle, is_object=is_object)
        return frames.opened(self.style, position, is_object=is_object)

    def opens(self, value: Prepared, position: Position) -> bool:
        """Whether a value would take several lines."""
        if position.inline:
            return False
        if isinstance(value, Copy):
            return value.text[0] in "{[" and lines.has_break(value.text)
        if not isinstance(value, dict | list) or not value:
            return False
        return self.one_line_text(value, position) is None

    def starts_below_key(self, value: Prepared, position: Position) -> bool:
        """Whether a value is an opened container, in a file that starts those on a new line."""
        if position.inline or position.in_array or not is_container(value):
            return False
        is_object = value.text[0] == "{" if isinstance(value, Copy) else isinstance(value, dict)
        return self.style.opener_below_key(is_object=is_object) and self.opens(value, position)

    # Its members

    def _members(self, value: Members, frame: Frame, outer: Position) -> Iterator[_NewMember]:
        """A container's members in turn. While one is out, `inner_path` leads to it."""
        is_opened = not outer.inline and frame.cuddle is None
        colon = self.style.colon(starts_line=is_opened) if isinstance(value, dict) else ""
        aligned = self._aligned_colons(value, frame, outer) if is_opened else {}
        steps: list[tuple[Step, Prepared]]
        steps = list(value.items()) if isinstance(value, dict) else list(enumerate(value))
        for count, (step, item) in enumerate(steps, 1):
            self.inner_path.append(step)
            prefix = self.key(step) + aligned.get(step, colon) if colon else ""
            position = member_position(
                frame, outer, step, item, prefix, is_last=count == len(steps)
            )
            if self._goes_below_key(item, frame, position):
                prefix = prefix.rstrip() + self.style.newline() + frame.indent
                position = position._replace(column=lines.width(frame.indent), must_open=True)
            yield _NewMember(prefix, item, position)
            self.inner_path.pop()

    def _goes_below_key(self, value: Prepared, frame: Frame, position: Position) -> bool:
        if frame.cuddle is not None:
            return frame.cuddle.value_starts_line and position.must_open
        return self.starts_below_key(value, position)

    def _aligned_colons(self, value: Members, frame: Frame, outer: Position) -> dict[Step, str]:
        """In a file that aligns values, the colons of the members that stay on one line."""
        if not isinstance(value, dict) or len(value) < 2:
            return {}
        alignment = likeness.alignment(self.style, outer.models)
        if alignment is None:
            return {}

        probe = Renderer(self.style)

        def stays_on_one_line(key: Key) -> bool:
            prefix = self.style.key(key) + alignment.colon
            position = member_position(frame, outer, key, value[key], prefix, is_last=False)
            return not probe.opens(value[key], position)

        try:
            keys = [key for key in value if alignment.pads_opened or stays_on_one_line(key)]
            texts = {key: self.style.key(key) for key in keys}
        except (Unwritable, EditError):
            return {}  # it is refused in its turn, with its path
        tightest = alignment.around(texts.values()) if texts else alignment
        return {key: tightest.colon_for(text) for key, text in texts.items()}


def member_position(
    frame: Frame, outer: Position, step: Step, value: Prepared, prefix: str, *, is_last: bool
) -> Position:
    """The position of one member's value, in a new container."""
    in_array = not prefix
    if outer.inline:
        return Position(inline=True, in_array=in_array)
    models = likeness.counterparts(outer.models, step) if is_container(value) else ()
    column = measure.columns(frame.indent + prefix)
    if frame.cuddle is not None:
        # An array's objects open, or an object's last value. The rest stay on the line.
        opens = isinstance(value, dict) if in_array else is_last
        return Position(
            frame.indent,
            column,
            inline=not opens,
            in_array=in_array,
            must_open=opens,
            models=models,
        )
    separator_width = frame.separator_width
    if is_last:
        separator_width = min(separator_width, len(frame.last_separator))
    # DJON's own reader refuses a naked string before a member in column 0.
    next_is_set_apart = is_last or bool(frame.indent)
    return Position(
        indent=frame.indent,
        column=column,
        separator_width=separator_width,
        ends_line=not separator_width and next_is_set_apart,
        in_array=in_array,
        models=models,
    )


def _is_sure_to_open(value: Members, width: int | None) -> bool:
    """Whether a container has more members in all than a line has columns, or a copy with lines.

    Without this, a large value would be written on one line at every level, only to be measured.
    """
    pending: list[Prepared] = [value]
    members = 0
    while pending:
        item = split_tags(pending.pop())[1]
        if isinstance(item, Copy) and lines.has_break(item.text):
            return True
        if isinstance(item, dict | list):
            members += len(item)
            if width is not None and members > width:
                return True
            pending += item.values() if isinstance(item, dict) else item
    return False
