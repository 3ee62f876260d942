"""New text for a key, a tag or a scalar, or else an error that names its path."""

from __future__ import annotations

from typing import Any

from jsonkeep.dialects.base import Dialect, Habits, Spelled, SpellingContext, Unwritable
from jsonkeep.dialects.refusal import refusal
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.layout.prepared import Prepared
from jsonkeep.editing.style.local import Style
from jsonkeep.errors import EditError
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member, Step, Tag
from jsonkeep.values import split_tags


class TokenWriter:
    """Writes the tokens of one member's new value."""

    def __init__(self, style: Style, member: Member | None = None) -> None:
        self.style = style
        self._dialect = style.dialect
        self._member = member
        self.inner_path: list[Step] = []  # from the member to the part that is being written

    def lowered(self, value: Prepared, old: Spelled) -> tuple[list[str], Any]:
        """A value's tags, the dialect's built-in ones too, and what goes inside them."""
        names, inner = split_tags(value)
        if self._dialect.lower is None:
            return names, inner
        habits: Habits = self.style
        if names and tuple(names) != old.tags[:-1]:
            old, habits = Spelled(), Habits()  # no habit may put a tag directly inside another
        try:
            built_in, inner = split_tags(self._dialect.lower(inner, old, habits))
        except Unwritable as cause:
            raise self._refuse_scalar(cause, inner) from None
        return names + built_in, inner

    def tags(self, names: list[str]) -> tuple[Tag, ...]:
        """A value's tag, if it has one. JAMN has no second, and JSON-Z's reader misreads one."""
        if len(names) > 1 and self._dialect.write_tag:
            cause = Unwritable("two tags on one value", "put the inner one in an array")
            raise refusal(self._dialect, self._path(), cause, lambda other: False)
        return tuple(map(self._tag, names))

    def _tag(self, name: str) -> Tag:
        def attempt(dialect: Dialect, habits: Habits | None = None) -> str:
            if dialect.write_tag is None or not isinstance(name, str):
                raise Unwritable(f"the tag {name!r}")
            return dialect.write_tag(name, habits or Habits())

        try:
            text = attempt(self._dialect, self.style)
        except Unwritable as cause:
            raise refusal(self._dialect, self._path(), cause, attempt) from None
        brackets = self._dialect.grammar.tag_brackets
        return Tag(text + brackets[0], brackets[1]) if brackets else Tag(text + " ", "")

    def key(self, name: object, old: str = "") -> str:
        """A key, quoted like the old one. A name of the wrong type is refused here."""

        def attempt(dialect: Dialect) -> str:
            return Style(Draft.of_text(dialect, "0"), None).key(name)

        try:
            return self.style.key(name, old)
        except Unwritable as cause:
            raise refusal(self._dialect, self._path(), cause, attempt) from None

    def scalar(self, value: Prepared, position: Position, old: str, *, tagged: bool) -> str:
        """A scalar, spelled like the old text."""
        gap = position.gap_to_member
        may_be_naked = self._dialect.reader.ends_naked_string(gap, member_follows=True)
        context = SpellingContext(
            self._dialect.grammar,
            self.style,
            old,
            ends_line=position.ends_line and may_be_naked,
            tagged=tagged,
            outermost=not self.inner_path,
        )
        try:
            text = self.style.spell(value, context)
            if not text and (tagged or not position.in_array):
                raise Unwritable("HOLE anywhere but directly in an array")
        except Unwritable as cause:
            raise self._refuse_scalar(cause, value) from None
        return text

    def _refuse_scalar(self, cause: Unwritable, value: object) -> EditError:
        return refusal(self._dialect, self._path(), cause, lambda other: other.holds(value))

    def _path(self) -> list[Step]:
        start = index.path_of(self._member) if self._member else ()
        return [*start, *self.inner_path]
