"""How new text is written at one member: by the nearest precedent, or else by default."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from itertools import islice
from typing import Any, TypeVar

from jsonkeep import known_files
from jsonkeep.dialects.base import Habits, Spelled, SpellingContext, Unwritable
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style import precedent, survey, width
from jsonkeep.editing.style.evidence import containers, punctuation, spelling
from jsonkeep.editing.style.evidence.containers import ContainerKind
from jsonkeep.editing.style.evidence.punctuation import LineSeparator
from jsonkeep.editing.style.width import USUAL_WIDTHS
from jsonkeep.editing.trivia.lines import siblings
from jsonkeep.syntax.nodes import Member

T = TypeVar("T")

DEFAULT_UNIT = "  "
_FELLOW_ELEMENTS = 4
_VOTERS = 7  # containers, on trailing separators


class Style(Habits):
    """The file's habits around one member. Each is looked up once, when it is first needed."""

    def __init__(self, draft: Draft, member: Member | None) -> None:
        self.draft = draft
        self.dialect = draft.dialect
        self.member = member
        self._answers: dict[Hashable, Any] = {}

    def at(self, member: Member) -> Style:
        """The style at another member of the same document."""
        return Style(self.draft, member)

    def ask(self, shows: Callable[..., T | None], **details: Hashable) -> T | None:
        """The answer of the nearest member for which `shows` does not give None.

        `shows` is a function from `evidence/`, and `details` are its keyword arguments.
        """
        if self.member is None:
            return None
        asked = shows, tuple(details.items())
        if asked not in self._answers:
            question = precedent.Question(*asked)
            self._answers[asked] = precedent.nearest(self.draft, self.member, question)
        answer: T | None = self._answers[asked]
        return answer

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

    def newline(self) -> str:
        return self.ask(punctuation.newline) or self.draft.newline

    def unit(self) -> str:
        """One level of indentation."""
        if (shown := self.ask(containers.unit)) is not None:
            return shown
        return _or_default(self.draft.settings.editor_config.indent, DEFAULT_UNIT)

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

    # Spelling

    def key(self, name: object, old: str = "") -> str:
        """A key's text, in the quote style of the old one if that can hold it."""
        dialect = self.dialect
        if not isinstance(name, str) and type(name) not in dialect.key_types:
            raise Unwritable(f"a key of type {type(name).__name__}", "keys are strings")
        was_quoted = old.startswith(tuple(QUOTES))
        if isinstance(name, str) and not was_quoted and self._goes_bare(name, was_bare=bool(old)):
            return name
        context = SpellingContext(dialect.grammar, self, old[0] if was_quoted else self.key_mark())
        text = dialect.quote_key(name, context)
        if isinstance(name, bytes) and not context.names(text, name):
            raise Unwritable("a bytes key that is UTF-8", "decode it")
        return text

    def _goes_bare(self, name: str, *, was_bare: bool) -> bool:
        """Whether a key is written without quotes."""
        dialect = self.dialect
        if not (dialect.bare_keys and name and name.isprintable()):
            return False
        if not dialect.is_safe_key(name, name):
            return False
        if not name.isascii():
            must_escape, _ = self.escaping(name)
            if must_escape:
                return False
            if not dialect.bare_keys_beyond_ascii:
                return bool(self.ask(spelling.bare_key_beyond_ascii))
        # The program that owns a file of a guessed dialect may know only JSON's keys.
        default = not self.draft.settings.dialect_is_guessed
        return was_bare or _or_default(self.ask(spelling.bare_key), default)

    def spell(self, value: object, context: SpellingContext) -> str:
        return self.dialect.spell(value, context)

    # What a dialect asks as it spells a value. `Habits` describes these.

    def nearest(self, shows: Callable[[str], T | None]) -> T | None:
        return self.ask(spelling.scalar, read=shows)

    def nearest_of_type(self, kind: type) -> Spelled:
        return self.ask(spelling.of_type, kind=kind) or Spelled()

    def nearest_tag(self) -> str:
        return self.ask(spelling.tag) or ""

    def key_mark(self) -> str:
        return self.ask(spelling.key_mark) or ""

    def fellow_elements(self) -> list[str]:
        if self.member is None or self.member.name is not None:
            return []
        fellows = islice(siblings(self.member), _FELLOW_ELEMENTS)
        return [fellow.value for fellow in fellows if isinstance(fellow.value, str)]

    def bare_strings(self) -> bool:
        return bool(self.ask(spelling.bare_string))

    def escape_of(self, char: str) -> str | None:
        if not survey.has_backslash(self.draft.baseline):
            return None  # which spares most files a search
        return self.ask(spelling.escape_of, char=char)

    def escaping(self, text: str) -> tuple[bool, bool]:
        if text.isascii() and text.isprintable():
            return False, False
        habit = survey.escaping(self.draft.baseline)
        must_escape = self.draft.unencodable(text, "surrogatepass") is not None
        return habit.ascii_only or must_escape, habit.upper_case


def spaced_like(colon: str, separator: str) -> str:
    """A separator with a space after it, if the colon has one."""
    return separator + " " if colon.endswith((" ", "\t")) else separator


def _or_default(shown: T | None, default: T) -> T:
    return default if shown is None else shown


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
