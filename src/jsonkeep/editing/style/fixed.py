"""The style of new or reformatted text, which follows its options and no precedent."""

from __future__ import annotations

from jsonkeep.dialects.base import SpellingContext
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style.local import DEFAULT_UNIT, DEFAULT_WIDTH, Style


class NewStyle(Style):
    def __init__(
        self,
        draft: Draft,
        indent: str = DEFAULT_UNIT,
        *,
        width: int = DEFAULT_WIDTH,
        compact: bool = False,
        strict: bool = False,
    ) -> None:
        super().__init__(draft, None)
        self.width = width
        self.compact = compact
        self._unit = indent
        self._strict = strict

    def unit(self) -> str:
        return self._unit

    def colon(self, *, starts_line: bool) -> str:
        return self.dialect.colon.strip() if self.compact else self.dialect.colon

    def padding(self, *, is_object: bool) -> str:
        return "" if self.compact else self.dialect.padding

    def spell(self, value: object, context: SpellingContext) -> str:
        writer = self.dialect.new_text_writers.get(type(value), super().spell)
        return writer(value, context)

    def bare_strings(self) -> bool:
        return self.dialect.bare_strings and not self._strict
