"""New keys, tags and scalars, spelled as the nearest ones in the file are.

Spelling a token takes no knowledge of gaps or lines, so this module imports none. That keeps the
start of a program short if all it does is to replace scalars.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import islice
from typing import Any, TypeVar

from jsonkeep.dialects import refusal
from jsonkeep.dialects.base import Dialect, Habits, Spelled, SpellingContext, Unwritable
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.errors import EditError
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Prepared
from jsonkeep.style import precedent, survey
from jsonkeep.style.evidence import spelling
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member, Step, Tag
from jsonkeep.trivia.lines import siblings
from jsonkeep.values import split_tags

T = TypeVar("T")

_FELLOW_ELEMENTS = 4


class TokenStyle(Habits):
    """How tokens are spelled around one member. Each habit is looked up once, when it is needed."""

    def __init__(self, draft: Draft, member: Member | None) -> None:
        self.draft = draft
        self.dialect = draft.dialect
        self.member = member
        self._answers: dict[Hashable, Any] = {}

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
        if was_bare:
            return True
        shown = self.ask(spelling.bare_key)
        # The program that owns a file of a guessed dialect may know only JSON's keys.
        return not self.draft.settings.dialect_is_guessed if shown is None else shown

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

    def newline(self) -> str:
        return self.ask(spelling.newline) or self.draft.newline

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


class TokenWriter:
    """The writer of a member's new keys, tags and scalars. Its errors name their path."""

    def __init__(self, style: TokenStyle, member: Member | None = None) -> None:
        self.style = style
        self._dialect = style.dialect
        self._member = member
        self.inner_path: list[Step] = []  # from the member to the part that is being written

    def lowered(self, value: Prepared, old: Spelled) -> tuple[list[str], Any]:
        """A value's tag names, and the value inside them, as the dialect will write it.

        A type that the dialect writes by a built-in tag, such as a date, adds that tag.
        """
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
        """A value's tag as text. Two are refused: JAMN forbids that, and JSON-Z misreads it."""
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
            return TokenStyle(Draft.of_text(dialect, "0"), None).key(name)

        try:
            return self.style.key(name, old)
        except Unwritable as cause:
            raise refusal(self._dialect, self._path(), cause, attempt) from None

    def spell(
        self,
        value: Prepared,
        old: str,
        *,
        tagged: bool = False,
        ends_line: bool = False,
        in_array: bool = False,
    ) -> str:
        """A scalar, spelled like the old text. With `ends_line`, a string may go naked."""
        context = SpellingContext(
            self._dialect.grammar,
            self.style,
            old,
            ends_line=ends_line,
            tagged=tagged,
            outermost=not self.inner_path,
        )
        try:
            text = self.style.spell(value, context)
            if not text and (tagged or not in_array):
                raise Unwritable("HOLE anywhere but directly in an array")
        except Unwritable as cause:
            raise self._refuse_scalar(cause, value) from None
        return text

    def _refuse_scalar(self, cause: Unwritable, value: object) -> EditError:
        return refusal(self._dialect, self._path(), cause, lambda other: other.holds(value))

    def _path(self) -> list[Step]:
        start = index.path_of(self._member) if self._member else ()
        return [*start, *self.inner_path]
