"""New text for a value, in the style of its place."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from jsonkeep.dialects.base import Dialect, Habits, Spelled, SpellingContext, Unwritable
from jsonkeep.dialects.refusal import refusal
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import Copy, copy_text
from jsonkeep.editing.style import evidence, precedent
from jsonkeep.editing.style.colons import Alignment, alignment_of
from jsonkeep.editing.style.evidence import Kind
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import lines
from jsonkeep.errors import EditError
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member, Tag
from jsonkeep.values import HOLE, split_tags


class Place(NamedTuple):
    """Where on its line a value is written."""

    indent: str = ""  # of the line
    column: int = 0  # the width of what precedes it
    after: int = 0  # the width of the separator that follows it
    inline: bool = False  # its parent is on one line
    ends_line: bool = False
    element: bool = False  # it is in an array
    cuddled: bool = False  # its own elements open on its line and on each other's, as in `}, {`
    like: Member | None = None  # a member that has the same part in a neighbouring value


class _TooWide(Exception):
    """A container does not fit on its line."""


class Renderer:
    """Writes one value of plain data, as `update.inputs` prepares it."""

    def __init__(self, style: Style, member: Member | None = None) -> None:
        self._style, self._dialect, self._member = style, style.dialect, member
        self._path: list[Any] = []
        self._room: int | None = None  # what is left of the line, while a container tries it

    def value(self, value: Any, place: Place) -> str:
        """A value with its tags."""
        names, value = self.lowered(value, Spelled())
        if not names:
            return self.inner(value, place, "", False)
        tags = self.tags(names)
        opening = "".join(tag.opening for tag in tags)
        place = place._replace(column=place.column + len(opening))
        text = self.inner(value, place, "", True)
        return opening + text + "".join(tag.closing for tag in tags)

    def lowered(self, value: Any, old: Spelled) -> tuple[list[str], Any]:
        """A value's tags, the dialect's built-in ones too, and what goes inside them."""
        names, inner = split_tags(value)
        if self._dialect.lower is None:
            return names, inner
        try:
            more, inner = split_tags(self._dialect.lower(inner, old, self._style))
        except Unwritable as cause:
            raise self._refuse_scalar(cause, inner) from None
        return names + more, inner

    def tags(self, names: list[str]) -> tuple[Tag, ...]:
        """Tags that enclose one another, outermost first."""
        if len(names) > 1 and self._dialect.write_tag and not self._dialect.grammar.tag_brackets:
            cause, path = Unwritable("two tags on one value"), self._full_path()
            raise refusal(self._dialect, path, cause, lambda d: bool(d.grammar.tag_brackets))
        return tuple(map(self._tag, names))

    def _tag(self, name: str) -> Tag:
        def attempt(dialect: Dialect, habits: Habits | None = None) -> str:
            if dialect.write_tag is None or not isinstance(name, str):
                raise Unwritable(f"the tag {name!r}")
            return dialect.write_tag(name, habits or Habits())

        try:
            text = attempt(self._dialect, self._style)
        except Unwritable as cause:
            raise refusal(self._dialect, self._full_path(), cause, attempt) from None
        brackets = self._dialect.grammar.tag_brackets
        return Tag(text + brackets[0], brackets[1]) if brackets else Tag(text + " ", "")

    def key(self, name: Any, old: str = "") -> str:
        try:
            return self._style.key(name, old)
        except Unwritable as cause:
            raise refusal(
                self._dialect,
                self._full_path(),
                cause,
                lambda dialect: Style(Draft.of_text(dialect, "0"), None).key(name),
            ) from None

    def inner(self, value: Any, place: Place, old: str, tagged: bool) -> str:
        """A value inside its tags. A scalar is spelled like the old text."""
        kind = type(value)
        if kind is Copy:
            if self._room is not None and lines.has_break(value.text):
                raise _TooWide
            return copy_text(self._style, value, place.indent, place.column, place.inline)
        if kind is not dict and kind is not list:
            return self._scalar(value, place, old, tagged)
        brackets = "{}" if kind is dict else "[]"
        if not value:
            return brackets
        if not place.inline and (text := self.on_one_line(value, place)) is not None:
            return text
        place = place._replace(cuddled=not place.inline and self._cuddles(value))
        texts = []
        # One loop serves both layouts, so that a level of nesting costs two stack frames.
        for prefix, item, at in self._members(value, place):
            texts.append(prefix + self.value(item, at))
            nested = type(split_tags(item)[1]) in (dict, list)
            self._use_room(1 + len(prefix if nested else texts[-1]))
        last = value[-1] if kind is list else None
        return brackets[0] + self._joined(texts, kind is dict, last is HOLE, place) + brackets[1]

    def on_one_line(self, value: Any, place: Place) -> str | None:
        """A container's text on one line, if precedent and the width allow."""
        kind, like = _kind_of(value), place.like
        shown = like and evidence.one_line(self._style.draft, like, kind)
        if not (self._style.one_line(kind) if shown is None else shown):
            return None
        room, depth = self._style.width - place.column - place.after, len(self._path)
        self._room = room
        try:
            text = self.inner(value, place._replace(inline=True), "", False)
        except _TooWide:
            del self._path[depth:]
            return None
        finally:
            self._room = None
        return text if len(text) <= room and not lines.has_break(text) else None

    def _cuddles(self, value: Any) -> bool:
        objects = type(value) is list and all(type(item) is dict and item for item in value)
        return objects and bool(self._style.ask(evidence.cuddled))

    def _use_room(self, width: int) -> None:
        """Give up on one line as soon as it is sure to be too long."""
        if self._room is not None:
            self._room -= width
            if self._room < 0:
                raise _TooWide

    def _members(self, value: Any, place: Place) -> Iterator[tuple[str, Any, Place]]:
        """For each member, the text before its value, the value, and the value's place."""
        style, is_object = self._style, type(value) is dict
        colon = style.colon(not place.inline) if is_object else ""
        if place.inline or place.cuddled:
            indent, separators = place.indent, (0, 0)
            self._use_room(1)
        else:
            indent = self._indents(place)[0]
            between = len(style.line_separator().trailing.strip())
            separators = between, between and len(style.trailing_separator(True))
        column = self._style.width if place.cuddled else lines.width(indent)  # so that they open
        alignment = self._alignment(value, place)
        for count, (key, item) in enumerate(value.items() if is_object else enumerate(value), 1):
            self._path.append(key)
            after = separators[count == len(value)]
            prefix = self.key(key) if is_object else ""
            prefix += alignment.colon_for(prefix) if alignment else colon
            ends_line = not place.inline and not after
            at = Place(indent, column + len(prefix), after, place.inline, ends_line, not is_object)
            if not place.inline and type(item) in (dict, list, Copy):
                at = at._replace(like=precedent.counterpart(place.like, key))
                if is_object and self.starts_below_key(item, at):
                    prefix = prefix.rstrip() + style.newline() + indent
            yield prefix, item, at
            self._path.pop()

    def _alignment(self, value: Any, place: Place) -> Alignment | None:
        """How an opened object aligns its values, if the one that it is like does."""
        like = precedent.filled(place.like) if place.like and not place.inline else None
        if like is None or not like.is_object or type(value) is not dict or like.first is like.last:
            return None
        alignment = alignment_of(list(lines.at_both_ends(like)))
        try:
            return alignment and alignment.around(map(self._style.key, value))
        except Unwritable:
            return None  # the key is refused in its turn, with its path

    def starts_below_key(self, value: Any, place: Place) -> bool:
        """Whether a value is an opened container, in a file that starts those on a new line."""
        if place.inline or place.element:
            return False
        if type(value) is Copy:
            opened = value.text[0] in "{[" and lines.has_break(value.text)
            return opened and self._style.opener_below_key(value.text[0] == "{")
        if type(value) not in (dict, list) or not value:
            return False
        below = self._style.opener_below_key(type(value) is dict)
        return below and self.on_one_line(value, place) is None

    def _indents(self, place: Place) -> tuple[str, str, str]:
        """An opened container's indentation: of members, of later lines, of the closer."""
        separator = self._style.line_separator()
        if separator.hanging:
            hang = place.indent + " " * (place.column - lines.width(place.indent))
            return hang + " " * len(separator.leading), hang + separator.leading, hang
        indent = place.indent + self._style.unit()
        return indent, separator.line_start(indent), place.indent

    def _joined(self, texts: list[str], is_object: bool, hole_last: bool, place: Place) -> str:
        """All that lies between a container's brackets."""
        style = self._style
        last = self._dialect.grammar.separator * hole_last
        if place.cuddled:
            return style.inline_separator(False).join(texts)
        if place.inline:
            padding, between = style.padding(is_object), style.inline_separator(is_object)
            last = last or style.trailing_separator(False) * bool(between.strip())
            return padding + between.join(texts) + last + padding
        separator, newline = style.line_separator(), style.newline()
        indent, line_start, closing_indent = self._indents(place)
        last = last or style.trailing_separator(True) * bool(separator.trailing)
        between = separator.trailing + newline + line_start
        head = separator.leading[1:] if separator.hanging else newline + indent
        return head + between.join(texts) + last + newline + closing_indent

    def _scalar(self, value: Any, place: Place, old: str, tagged: bool) -> str:
        context = SpellingContext(
            self._dialect.grammar, self._style, old, place.ends_line, tagged, not self._path
        )
        try:
            text = self._style.spell(value, context)
            if not text and (tagged or not place.element):
                raise Unwritable("HOLE anywhere but directly in an array")
        except Unwritable as cause:
            raise self._refuse_scalar(cause, value) from None
        return text

    def _refuse_scalar(self, cause: Unwritable, value: Any) -> EditError:
        return refusal(self._dialect, self._full_path(), cause, lambda other: other.holds(value))

    def _full_path(self) -> list[Any]:
        return [*(index.path_of(self._member) if self._member else ()), *self._path]


def _kind_of(value: Any) -> Kind:
    if type(value) is dict:
        return "object"
    nested = any(type(split_tags(item)[1]) in (dict, list, Copy) for item in value)
    return "other array" if nested else "array of scalars"
