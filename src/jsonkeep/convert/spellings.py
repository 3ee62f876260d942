"""Keys, tags and scalars from one dialect in another. A spelling that means the same stays."""

from __future__ import annotations

from decimal import Decimal
from functools import partial
from typing import Any

from jsonkeep.convert.losses import Losses, nearest_key, nearest_plain
from jsonkeep.dialects.base import Dialect, Ending, Spelled, SpellingContext, Unwritable
from jsonkeep.dialects.numbers import has_radix
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.tokens import TokenWriter
from jsonkeep.editing.style.local import Style
from jsonkeep.errors import EditError
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Key, Member, Tag
from jsonkeep.syntax.pointer import describe_path

_ANY_BARE_KEY = "_"  # stands in for DJON's empty key, which is bare but has no text


def _model(old: str) -> str:
    """What a new spelling can follow: only a quote mark or a radix means the same elsewhere."""
    if old[:1] in QUOTES:
        return old[:1]
    return old if has_radix(old) else ""


class SpellingConverter:
    def __init__(self, source: Draft, style: Style, losses: Losses) -> None:
        self._source = source
        self._style = style
        self._losses = losses
        self._target = style.dialect
        self._renderer = TokenWriter(style)

    def tags(self, member: Member, names: list[str]) -> tuple[Tag, ...]:
        if not names:
            return ()
        kept: list[str] = []
        for name in names:
            if self._holds_tags([*kept[-1:], name]):
                kept.append(name)
            else:
                self._losses.accept(member, Unwritable(f"the tag {name!r}"), self._is_source)
        return self._renderer.tags(kept)

    def _holds_tags(self, names: list[str]) -> bool:
        try:
            self._renderer.tags(names)
        except EditError:
            return False
        return names[-1] not in self._target.grammar.builtin_tags  # it would change the value

    def _is_source(self, dialect: Dialect) -> bool:
        return dialect is self._source.dialect

    def key(self, member: Member) -> str:
        name, old = member.name, member.key
        assert name is not None
        if self._target.is_safe_key(old, name):
            return old
        try:
            return self._respelled_key(name, old)
        except Unwritable as cause:
            self._losses.accept(member, cause, self._is_source)
        name = nearest_key(name)
        if name in index.by_key(member.container):
            where = describe_path(index.path_of(member))
            raise EditError(f"two keys would both become {name!r}, at {where}")
        self._source.set_name(member, name)
        return self._respelled_key(name, old)

    def _respelled_key(self, name: Key, old: str) -> str:
        """A key in its old quote marks, or bare as it was, if the target's reader takes that."""
        text = self._style.key(name, old[:1] or _ANY_BARE_KEY)
        return text if self._target.reader.takes_key(text, name) else self._style.key(name, '"')

    def scalar(self, member: Member, value: Any, *, tagged: bool) -> tuple[tuple[Tag, ...], str]:
        """The built-in tags that a value needs, and its text."""
        old = member.value if isinstance(member.value, str) else ""
        is_safe = bool(old) and self._target.is_safe_scalar(old, value, tagged=tagged)
        if is_safe and not self._is_naked_before_cr(old):
            return (), old
        context = SpellingContext(self._target.grammar, self._style, _model(old), tagged=tagged)
        while True:
            try:
                return self._spell(value, context)
            except Unwritable as cause:
                self._losses.accept(member, cause, partial(Dialect.holds, value=value))
                value, context = nearest_plain(value), context._replace(old="")

    def _is_naked_before_cr(self, text: str) -> bool:
        """DJON's own reader would take the CR for part of the string."""
        ending = self._target.ending
        return "\r" in self._source.newline and bool(ending and ending(text) is Ending.LINE_END)

    def _spell(self, value: Any, context: SpellingContext) -> tuple[tuple[Tag, ...], str]:
        names, inner = self._renderer.lowered(value, Spelled())
        text = self._target.spell(inner, context)
        # An int may become an equal float, and a lossy Decimal keeps its digits.
        may_change = type(value) is int or (self._losses.allowed and type(value) is Decimal)
        if not may_change and not self._target.holds(value):
            raise Unwritable(f"{value!r:.60} unchanged")
        return self._renderer.tags(names), text
