"""How new text is written at one place: by the nearest precedent, or else by default."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import islice
from typing import Any, TypeVar

from jsonkeep.dialects.base import Habits, Spelled, SpellingContext, Unwritable
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style import evidence, precedent
from jsonkeep.editing.style.evidence import Kind, LineSeparator
from jsonkeep.syntax.nodes import Member

T = TypeVar("T")

WIDTH = 80
_NON_ASCII_ESCAPE = r"(?<!\\)(?:\\\\)*+\\u(?!00[0-7])([0-9A-Fa-f]{4})"


class Style(Habits):
    """The style at a member. Each question is put to the file at most once, when it arises."""

    width = WIDTH

    def __init__(self, draft: Draft, member: Member | None) -> None:
        self.draft, self.dialect, self.member = draft, draft.dialect, member
        self._answers: dict[Any, Any] = {}

    def ask(self, shows: Callable[..., T | None], *details: Any) -> T | None:
        question = shows, details
        if question not in self._answers:
            found = self.member and precedent.nearest(self.draft, self.member, shows, *details)
            self._answers[question] = found
        answer: T | None = self._answers[question]
        return answer

    # Layout

    def newline(self) -> str:
        return self.ask(evidence.newline) or self.draft.newline

    def unit(self) -> str:
        return _first(self.ask(evidence.unit), "  ")

    def one_line(self, kind: Kind) -> bool:
        default = kind == "array of scalars" and not self.dialect.opens_scalar_arrays
        return _first(self.ask(evidence.one_line, kind), default)

    def colon(self, own_line: bool) -> str:
        shown = self.ask(evidence.colon, own_line) or self.ask(evidence.colon, None)
        if (
            shown is None
            and not own_line
            and self.ask(evidence.inline_separator, None) == self.dialect.grammar.separator
        ):
            return self.dialect.colon.strip()  # the text is minified
        return shown or self.dialect.colon

    def opener_below_key(self, is_object: bool) -> bool:
        shown = self.ask(evidence.opener_below_key, is_object)
        return bool(self.ask(evidence.opener_below_key, not is_object) if shown is None else shown)

    def inline_separator(self, in_object: bool) -> str:
        """All that lies between two members that share a line."""
        grammar = self.dialect.grammar
        if shown := self.ask(evidence.inline_separator, in_object):
            return shown
        alike = grammar.member_break == grammar.element_break
        if alike and (shown := self.ask(evidence.inline_separator, None)):
            return shown
        lines = self.line_separator()
        if self.is_spaced(in_object) and not (lines.trailing or lines.leading):
            return " "
        return grammar.separator + " " * self.colon(False).endswith((" ", "\t"))

    def is_spaced(self, in_object: bool) -> bool:
        """Whether a space is enough to separate members."""
        grammar = self.dialect.grammar
        stand_in = grammar.member_break if in_object else grammar.element_break
        return bool(stand_in and re.match(stand_in, " "))

    def line_separator(self) -> LineSeparator:
        if (shown := self.ask(evidence.line_separator)) is not None:
            return shown
        grammar = self.dialect.grammar
        if grammar.member_break:
            inline = self.ask(evidence.inline_separator, None) if self.is_spaced(True) else None
            if not inline or grammar.separator not in inline:
                return LineSeparator()
        return LineSeparator(grammar.separator)

    def trailing_separator(self, opened: bool) -> str:
        grammar = self.dialect.grammar
        shown = grammar.trailing_separator and self.ask(evidence.trailing_separator, opened)
        return grammar.separator if shown else ""

    def padding(self, is_object: bool) -> str:
        shown = self.ask(evidence.padding, is_object)
        # Many who pad their braces do not pad their square brackets.
        if shown is None and (is_object or self.dialect.padding):
            shown = self.ask(evidence.padding, not is_object)
        if shown is None and self.dialect.padding and not self.inline_separator(is_object).strip():
            return self.dialect.padding  # a file with commas is written as JSON is
        return shown or ""

    # Spelling

    def key(self, name: Any, old: str = "") -> str:
        """A key's text, in the quote style of the old one if that can hold it."""
        dialect = self.dialect
        if not isinstance(name, str) and type(name) not in dialect.key_types:
            raise Unwritable(f"a key of type {type(name).__name__}", "keys are strings")
        context = SpellingContext(dialect.grammar, self)
        quoted = old[:1] in ('"', "'", "`")
        if (
            isinstance(name, str)
            and not quoted
            and self._goes_bare(name, context, was_bare=bool(old))
        ):
            return name
        mark = old[0] if quoted else self.key_mark()
        text = dialect.quote_key(name, context._replace(old=mark))
        if isinstance(name, bytes) and not context.names(text, name):
            raise Unwritable("a bytes key that is UTF-8", "decode it")
        return text

    def _goes_bare(self, name: str, context: SpellingContext, was_bare: bool) -> bool:
        if not (
            self.dialect.bare_keys and name and name.isprintable() and context.names(name, name)
        ):
            return False
        if not name.isascii() and self.escaping(name)[0]:
            return False
        return was_bare or _first(self.ask(evidence.bare_key), True)

    def spell(self, value: Any, context: SpellingContext) -> str:
        return self.dialect.spell(value, context)

    def nearest(self, shows: Callable[[str], T | None]) -> T | None:
        return self.ask(evidence.scalar, shows)

    def nearest_of_type(self, kind: type) -> Spelled:
        return self.ask(evidence.of_type, kind) or Spelled()

    def nearest_tag(self) -> str:
        return self.ask(evidence.tag) or ""

    def key_mark(self) -> str:
        return self.ask(evidence.key_mark) or ""

    def fellow_elements(self) -> list[str]:
        member = self.member
        if member is None or member.name is not None:
            return []
        values = (sibling.value for sibling in islice(precedent.siblings(member), 4))
        return [value for value in values if isinstance(value, str)]

    def bare_strings(self) -> bool:
        return bool(self.ask(evidence.bare_string))

    def escaping(self, text: str) -> tuple[bool, bool]:
        if text.isascii() and text.isprintable():
            return False, False
        known = self.draft.far_precedents
        if Style.escaping not in known:
            source = self.draft.document.source.text
            escapes = re.findall(_NON_ASCII_ESCAPE, source) if "\\u" in source else []
            letter = re.search(r"\\u(?=[0-9A-Fa-f]{4})[0-9]{0,3}([A-Fa-f])", source)
            ascii_only = bool(escapes) and source.removeprefix("\ufeff").isascii()
            known[Style.escaping] = ascii_only, bool(letter and letter[1].isupper())
        ascii_only, upper = known[Style.escaping]
        return ascii_only or self.draft.unencodable(text, "surrogatepass") is not None, upper


class NewStyle(Style):
    """The style of new text, which follows no precedent."""

    def __init__(
        self,
        draft: Draft,
        indent: str = "  ",
        *,
        width: int = WIDTH,
        compact: bool = False,
        strict: bool = False,
    ) -> None:
        super().__init__(draft, None)
        self.width, self.compact, self._unit, self._strict = width, compact, indent, strict

    def unit(self) -> str:
        return self._unit

    def colon(self, own_line: bool) -> str:
        return self.dialect.colon.strip() if self.compact else self.dialect.colon

    def padding(self, is_object: bool) -> str:
        return "" if self.compact else self.dialect.padding

    def spell(self, value: Any, context: SpellingContext) -> str:
        return self.dialect.new_text_writers.get(type(value), super().spell)(value, context)

    def bare_strings(self) -> bool:
        return self.dialect.bare_strings and not self._strict


def _first(shown: T | None, default: T) -> T:
    return default if shown is None else shown
