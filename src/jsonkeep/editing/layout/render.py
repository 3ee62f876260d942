"""New text for a value, in the style of its place."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from jsonkeep.dialects.base import Spelled, Unwritable
from jsonkeep.editing.layout import fit, frames
from jsonkeep.editing.layout.copies import copy_text
from jsonkeep.editing.layout.frames import Frame
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.layout.prepared import Copy, Members, Prepared, is_container
from jsonkeep.editing.layout.tokens import TokenWriter
from jsonkeep.editing.style import precedent
from jsonkeep.editing.style.colons import Alignment, alignment_of
from jsonkeep.editing.style.evidence import containers
from jsonkeep.editing.style.evidence.containers import Kind
from jsonkeep.editing.trivia import lines
from jsonkeep.syntax.nodes import Step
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
            return copy_text(self.style, value, position)
        if not isinstance(value, dict | list):
            return self.scalar(value, position, old, tagged=tagged)
        opener, closer = ("{", "}") if isinstance(value, dict) else ("[", "]")
        if not value:
            return opener + closer
        if not position.inline and (text := self.one_line_text(value, position)) is not None:
            return text

        frame = self._frame(value, position)
        texts = []
        for member in self._members(value, frame, position):  # no comprehension: it costs a frame
            texts.append(member.prefix + self.value(member.value, member.position))
        ends_in_hole = isinstance(value, list) and value[-1] is HOLE
        last = self._dialect.grammar.separator if ends_in_hole else frame.last_separator
        return opener + frame.head + frame.between.join(texts) + last + frame.tail + closer

    def one_line_text(self, value: Members, position: Position) -> str | None:
        """A container's text on one line, unless the precedent or the width would have it open."""
        if position.must_open or not self._prefers_one_line(value, position):
            return None
        if _is_sure_to_open(value, self.style.width):
            return None
        text = self.inner(value, position._replace(inline=True))
        is_short = fit.fits(
            self.style, text, before=position.column, after=position.separator_width
        )
        return text if is_short else None

    def _prefers_one_line(self, value: Members, position: Position) -> bool:
        """As the neighbour that it is like does, or else the nearest container of its kind."""
        kind = _kind_of(value)
        if position.model is not None:
            shown = containers.prefers_one_line(self.style.draft, position.model, kind)
            if shown is not None:
                return shown
        return self.style.prefers_one_line(kind)

    def starts_below_key(self, value: Prepared, position: Position) -> bool:
        """Whether a value is an opened container, in a file that starts those on a new line."""
        if position.inline or position.in_array:
            return False
        if isinstance(value, Copy):
            is_opened = value.text[0] in "{[" and lines.has_break(value.text)
            return is_opened and self.style.opener_below_key(is_object=value.text[0] == "{")
        if not isinstance(value, dict | list) or not value:
            return False
        goes_below = self.style.opener_below_key(is_object=isinstance(value, dict))
        return goes_below and self.one_line_text(value, position) is None

    def _frame(self, value: Members, position: Position) -> Frame:
        if position.inline:
            return frames.one_line(self.style, position, is_object=isinstance(value, dict))
        holds_objects = isinstance(value, list) and all(type(v) is dict and v for v in value)
        if holds_objects and self.style.ask(containers.cuddled):
            return frames.cuddled(self.style, position)
        return frames.opened(self.style, position)

    def _members(self, value: Members, frame: Frame, outer: Position) -> Iterator[_NewMember]:
        """A container's members in turn. While one is out, `inner_path` leads to it."""
        is_object = isinstance(value, dict)
        colon = self.style.colon(starts_line=not outer.inline) if is_object else ""
        alignment = None if outer.inline else self._alignment(value, outer)
        steps: list[tuple[Step, Prepared]]
        steps = list(value.items()) if isinstance(value, dict) else list(enumerate(value))
        for count, (step, item) in enumerate(steps, 1):
            self.inner_path.append(step)
            prefix = ""
            if is_object:
                key = self.key(step)
                prefix = key + (alignment.colon_for(key) if alignment else colon)
            position = _member_position(frame, outer, prefix, is_last=count == len(steps))
            if not outer.inline and is_container(item):
                position = position._replace(model=precedent.counterpart(outer.model, step))
                if self.starts_below_key(item, position):
                    prefix = prefix.rstrip() + self.style.newline() + frame.indent
            yield _NewMember(prefix, item, position)
            self.inner_path.pop()

    def _alignment(self, value: Members, position: Position) -> Alignment | None:
        """How an opened object aligns its values, if the one that it is like does."""
        model = precedent.filled(position.model) if position.model else None
        if model is None or not model.is_object or not isinstance(value, dict):
            return None
        if model.first is model.last:
            return None
        alignment = alignment_of(list(lines.at_both_ends(model)))
        try:
            return alignment and alignment.around(map(self.style.key, value))
        except Unwritable:
            return None  # the key is refused in its turn, with its path


def _member_position(frame: Frame, outer: Position, prefix: str, *, is_last: bool) -> Position:
    separator_width = frame.separator_width
    if is_last:
        separator_width = min(separator_width, len(frame.last_separator))
    # DJON's own reader refuses a naked string before a member in column 0.
    next_is_set_apart = is_last or bool(frame.indent)
    return Position(
        indent=frame.indent,
        column=lines.width(frame.indent) + len(prefix),
        separator_width=separator_width,
        inline=outer.inline,
        ends_line=not outer.inline and not separator_width and next_is_set_apart,
        in_array=not prefix,
        must_open=not outer.inline and not frame.breaks_lines,  # as cuddled objects do
    )


def _kind_of(value: Members) -> Kind:
    if isinstance(value, dict):
        return "object"
    has_containers = any(is_container(split_tags(item)[1]) for item in value)
    return "other array" if has_containers else "array of scalars"


def _is_sure_to_open(value: Members, width: int) -> bool:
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
            if members > width:
                return True
            pending += item.values() if isinstance(item, dict) else item
    return False
