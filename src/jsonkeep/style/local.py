"""How new text is written at one member: by the nearest precedent, or else by default."""

from __future__ import annotations

import re

from jsonkeep.dialects.base import SpellingContext
from jsonkeep.files import known_files
from jsonkeep.model.draft import Draft
from jsonkeep.style import precedent, survey, width
from jsonkeep.style.evidence import containers, punctuation
from jsonkeep.style.evidence.containers import ContainerKind
from jsonkeep.style.evidence.punctuation import LineSeparator
from jsonkeep.style.tokens import TokenStyle
from jsonkeep.style.width import USUAL_WIDTHS
from jsonkeep.syntax.nodes import Member

DEFAULT_UNIT = "  "
_VOTERS = 7  # containers, on trailing separators


class Style(TokenStyle):
    """The file's habits around one member: those of layout, added to those of spelling."""

    def at(self, member: Member) -> Style:
        """The style at another member of the same document."""
        return Style(self.draft, member)

    # Containers

    def width(self) -> int | None:
        return width.width_of(self.draft)

    def final_newline(self) -> str:
        """The line end after a new root value. `.editorconfig` can turn it off for a new file."""
        if (
            not self.draft.baseline.text
            and self.draft.settings.editor_config.final_newline is False
        ):
            return ""
        return self.newline()

    def unit(self) -> str:
        """One level of indentation."""
        if (shown := self.ask(containers.unit)) is not None:
            return shown
        configured = self.draft.settings.editor_config.indent
        return DEFAULT_UNIT if configured is None else configured

    def prefers_one_line(self, kind: ContainerKind) -> bool:
        """Whether a container of this kind goes on one line, if it fits."""
        shown = self.ask(containers.prefers_one_line, kind=kind)
        if shown is not None:
            return shown
        return kind == "array of scalars" and not self._is_strict_json()

    def _is_strict_json(self) -> bool:
        """Whether the file is strict JSON, or what Python's `json` writes.

        Python's `json` may write NaN, which is enough for its files to be guessed as JSON5.
        """
        if self.dialect.opens_scalar_arrays:
            return True
        return self.draft.settings.dialect_is_guessed and survey.is_pythons_json(
            self.draft.baseline
        )

    def opener_below_key(self, *, is_object: bool) -> bool:
        """Whether an opened container starts on the line below its key."""
        return bool(self.ask(containers.opener_below_key, is_object=is_object))

    def padding(self, *, is_object: bool) -> str:
        """The space inside the brackets of a container on one line."""
        shown = self.ask(containers.padding, is_object=is_object)
        if shown is None and is_object and width.is_like_prettier(self.draft):
            return " "
        if shown is None and self.dialect.padding:
            shown = self.ask(containers.padding, is_object=not is_object)
        if shown is not None or not self.dialect.padding:
            return shown or ""
        has_commas = bool(self.inline_separator(in_object=is_object).strip())
        return "" if has_commas else self.dialect.padding  # with commas, it is written as JSON is

    def empty_inside(self, *, is_object: bool) -> str:
        """What lies between an empty container's brackets. A line end in it is LF."""
        shown = self.ask(containers.empty_inside, is_object=is_object)
        if shown is None:
            # Those who write `{ }` write `[ ]`.
            shown = self.ask(containers.empty_inside, is_object=not is_object)
        return shown or ""

    # Colons and separators

    def colon(self, *, starts_line: bool) -> str:
        """The colon of a member that does or does not start its line."""
        if shown := self.ask(punctuation.colon, starts_line=starts_line):
            return shown
        if shown := self.ask(punctuation.colon, starts_line=None):
            return shown
        if not starts_line and self._is_minified():
            return self.dialect.colon.strip()
        return self.dialect.colon

    def _is_minified(self) -> bool:
        shown = self.ask(punctuation.inline_separator, in_object=None)
        return shown == self.dialect.grammar.separator

    def inline_separator(self, *, in_object: bool) -> str:
        """The text between two members that share a line, such as `, `."""
        grammar = self.dialect.grammar
        if shown := self.ask(punctuation.inline_separator, in_object=in_object):
            return shown
        kinds_are_alike = grammar.member_break == grammar.element_break
        if kinds_are_alike and (shown := self.ask(punctuation.inline_separator, in_object=None)):
            return shown
        on_lines = self.line_separator()
        if self._space_separates(in_object=in_object) and on_lines == LineSeparator():
            return " "
        return spaced_like(self.colon(starts_line=False), grammar.separator)

    def _space_separates(self, *, in_object: bool) -> bool:
        """Whether the dialect lets a space alone separate two members."""
        grammar = self.dialect.grammar
        stand_in = grammar.member_break if in_object else grammar.element_break
        return bool(stand_in and re.match(stand_in, " "))

    def line_separator(self) -> LineSeparator:
        """How members on lines of their own are separated."""
        if (shown := self.ask(punctuation.line_separator)) is not None:
            return shown
        grammar = self.dialect.grammar
        if grammar.member_break and not self._writes_optional_separators():
            return LineSeparator()
        return LineSeparator(grammar.separator)

    def _writes_optional_separators(self) -> bool:
        """Whether members that share a line have a separator, although a space would do."""
        if not self._space_separates(in_object=True):
            return False
        shown = self.ask(punctuation.inline_separator, in_object=None)
        return shown is not None and self.dialect.grammar.separator in shown

    def trailing_separator(self, *, opened: bool, is_object: bool) -> str:
        """The separator after a last member, or "": as in most nearby containers of this kind."""
        grammar = self.dialect.grammar
        if not grammar.trailing_separator or self.member is None:
            return ""
        votes = self.trailing_separators_nearby(opened=opened, is_object=is_object)
        votes = votes or self.trailing_separators_nearby(opened=opened, is_object=not is_object)
        return grammar.separator if votes.count(True) > votes.count(False) else ""

    def trailing_separators_nearby(self, *, opened: bool, is_object: bool) -> list[bool]:
        """For each of the nearest few containers of a kind, whether it has a trailing separator."""
        assert self.member is not None
        details = ("opened", opened), ("is_object", is_object)
        question = precedent.Question(punctuation.trailing_separator, details)
        if question not in self._answers:
            votes = precedent.nearest_few(self.draft, self.member, question, _VOTERS)
            self._answers[question] = votes
        return list(self._answers[question])

    def comma_follows_comment(self) -> bool:
        """Whether a new comma goes after a trailing block comment, as formatters put it."""
        shown = self.ask(punctuation.comma_follows_comment)
        return width.by_width(self.draft) is not None if shown is None else shown


def spaced_like(colon: str, separator: str) -> str:
    """A separator with a space after it, if the colon has one."""
    return separator + " " if colon.endswith((" ", "\t")) else separator


def _takes_trailing_commas(draft: Draft) -> bool:
    """Whether the dialect allows trailing commas, and the file's program may accept them."""
    path = draft.settings.editor_config.path
    is_refused = path is not None and known_files.kind_of(path).refuses_trailing_commas
    if is_refused and draft.settings.dialect_is_guessed:
        return False
    return draft.grammar.trailing_separator and draft.grammar.separator == ","


class NewStyle(Style):
    """The style of new or reformatted text, which follows its options and no precedent."""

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
        writes_them = trailing_commas and not compact and _takes_trailing_commas(draft)
        self._trailing_comma = "," if writes_them else ""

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
