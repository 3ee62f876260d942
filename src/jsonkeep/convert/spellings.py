"""Keys, tags and scalars from one dialect in another. A spelling that means the same stays."""

from __future__ import annotations

from decimal import Decimal
from functools import partial
from typing import Any

from jsonkeep.convert.losses import Losses, nearest_key, nearest_plain
from jsonkeep.dialects.base import Dialect, Spelled, SpellingContext, Unwritable
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.style.local import Style
from jsonkeep.errors import EditError
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member, Tag
from jsonkeep.syntax.pointer import describe_path


class SpellingConverter:
    def __init__(self, source: Draft, style: Style, losses: Losses) -> None:
        self._source, self._style, self._losses = source, style, losses
        self._target, self._renderer = style.dialect, Renderer(style)

    def tags(self, member: Member, names: list[str]) -> tuple[Tag, ...]:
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
        if SpellingContext(self._target.grammar).names(old, name):
            return old
        try:
            return self._style.key(name, old[:1] or "_")
        except Unwritable as cause:
            self._losses.accept(member, cause, self._is_source)
        name = nearest_key(name)
        assert member.parent is not None
        if name in index.by_key(member.parent):
            where = describe_path(index.path_of(member))
            raise EditError(f"two keys would both become {name!r}, at {where}")
        self._source.rename(member, name)
        return self._style.key(name, old[:1])

    def scalar(self, member: Member, value: Any, tagged: bool) -> tuple[tuple[Tag, ...], str]:
        """The built-in tags that a value needs, and its text."""
        old = member.value if isinstance(member.value, str) else ""
        context = SpellingContext(self._target.grammar, self._style, tagged=tagged)
        if old and context.reads_back(old, value):
            return (), old
        # Only a quote mark or a radix means the same in another dialect.
        has_radix = old.lstrip("+-").lower().startswith(("0x", "0o", "0b"))
        context = context._replace(old=old[:1] if old[:1] in QUOTES else old * has_radix)
        while True:
            try:
                return self._spell(value, context)
            except Unwritable as cause:
                self._losses.accept(member, cause, partial(Dialect.holds, value=value))
                value, context = nearest_plain(value), context._replace(old="")

    def _spell(self, value: Any, context: SpellingContext) -> tuple[tuple[Tag, ...], str]:
        names, inner = self._renderer.lowered(value, Spelled())
        text = self._target.spell(inner, context)
        # An int may become an equal float, and a lossy Decimal keeps its digits.
        may_change = type(value) is int or (self._losses.allowed and type(value) is Decimal)
        if not may_change and not self._target.holds(value):
            raise Unwritable(f"{value!r:.60} unchanged")
        return self._renderer.tags(names), text
