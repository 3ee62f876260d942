"""The style of new or reformatted text, which follows its options and no precedent."""

from __future__ import annotations

from jsonkeep.dialects.base import SpellingContext
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style.evidence.punctuation import LineSeparator
from jsonkeep.editing.style.local import DEFAULT_UNIT, Style
from jsonkeep.editing.style.width import USUAL_WIDTHS
from jsonkeep.syntax.nodes import Member


class NewStyle(Style):
    def __init__(
        self,
        draft: Draft,
        indent: str = DEFAULT_UNIT,
        *,
        width: int = USUAL_WIDTHS[0],
        compact: bool = False,
        strict: bool = False,
        trailing_commas: bool = False,
    ) -> None:
        super().__init__(draft, None)
        self._width = width
        self.compact = compact
        self._unit = indent
        self._strict = strict
        grammar = draft.grammar
        takes_trailing_commas = grammar.trailing_separator and grammar.separator == ","
        self._trailing_comma = (
            "," if trailing_commas and takes_trailing_commas and not compact else ""
        )

    def at(self, member: Member) -> Style:
        return self

    def width(self) -> int:
        return self._width

    def unit(self) -> str:
        return self._unit

    def colon(self, *, starts_line: bool) -> str:
        return self.dialect.colon.strip() if self.compact else self.dialect.colon

    def padding(self, *, is_object: bool) -> str:
        return "" if self.compact else self.dialect.padding

    def line_separator(self) -> LineSeparator:
        """The dialect's separator, or a comma if trailing ones were asked for.

        Where commas are optional, a trailing one makes sense only after all the others.
        """
        return LineSeparator(",") if self._trailing_comma else super().line_separator()

    def inline_separator(self, *, in_object: bool) -> str:
        return ", " if self._trailing_comma else super().inline_separator(in_object=in_object)

    def trailing_separator(self, *, opened: bool, is_object: bool) -> str:
        return self._trailing_comma if opened else ""

    def spell(self, value: object, context: SpellingContext) -> str:
        writer = self.dialect.new_text_writers.get(type(value), super().spell)
        return writer(value, context)

    def bare_strings(self) -> bool:
        return self.dialect.bare_strings and not self._strict
