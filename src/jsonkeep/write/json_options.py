"""The options that `dumps` takes over from `json.dumps`, for any dialect."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from jsonkeep.dialects.base import Dialect, SpellingContext, Unwritable
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style.evidence.punctuation import LineSeparator
from jsonkeep.editing.style.fixed import NewStyle
from jsonkeep.errors import ArgumentError, EditError
from jsonkeep.syntax.nodes import Step
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.values import split_tags, with_tags


class JsonOptions(NamedTuple):
    """Each is None unless it was given."""

    default: Callable[[Any], Any] | None = None
    ensure_ascii: bool | None = None
    separators: Sequence[str] | None = None
    allow_nan: bool | None = None
    skipkeys: bool | None = None
    check_circular: bool | None = None  # which is always done


class JsonStyle(NewStyle):
    def __init__(
        self, draft: Draft, unit: str, options: JsonOptions, *, compact: bool, strict: bool
    ) -> None:
        super().__init__(draft, unit, compact=compact, strict=strict)
        self._options = options
        self._comma = self._colon = ""
        if options.separators is not None:
            self._comma, self._colon = _checked_separators(draft.dialect, options.separators)

    def colon(self, *, starts_line: bool) -> str:
        return self._colon or super().colon(starts_line=starts_line)

    def inline_separator(self, *, in_object: bool) -> str:
        return self._comma or super().inline_separator(in_object=in_object)

    def line_separator(self) -> LineSeparator:
        return LineSeparator(self._comma) if self._comma else super().line_separator()

    def padding(self, *, is_object: bool) -> str:
        return "" if self._comma else super().padding(is_object=is_object)

    def escaping(self, text: str) -> tuple[bool, bool]:
        if self._options.ensure_ascii and not (text.isascii() and text.isprintable()):
            return True, False
        return super().escaping(text)

    def bare_strings(self) -> bool:
        return super().bare_strings() and not self._options.ensure_ascii  # they have no escapes

    def key(self, name: object, old: str = "") -> str:
        return self._ascii_if_asked(super().key(name, old))

    def spell(self, value: object, context: SpellingContext) -> str:
        allow_nan = self._options.allow_nan
        if allow_nan is None or type(value) is not float or math.isfinite(value):
            return self._ascii_if_asked(super().spell(value, context))
        if not allow_nan:
            raise Unwritable(f"{value!r} with allow_nan=False")
        return super().spell(value, context) if self.dialect.holds(value) else json.dumps(value)

    def _ascii_if_asked(self, text: str) -> str:
        if self._options.ensure_ascii and not text.isascii():
            raise ArgumentError(
                f"{self.dialect.name} has no escapes to write {text!r:.60} in ASCII"
            )
        return text


def _checked_separators(dialect: Dialect, separators: Sequence[str]) -> tuple[str, str]:
    """Any others would give a text that does not read back."""
    grammar = dialect.grammar
    line_ends_separate = bool(grammar.member_break)
    blanks = " \t" if line_ends_separate else " \t\r\n"
    own_colon = dialect.colon.strip()
    match tuple(separators):
        case str(comma), str(colon):
            if comma.strip(blanks) == grammar.separator and colon.strip(blanks) in (":", own_colon):
                return comma, colon
    raise ArgumentError(
        f"separators in {dialect.name} are {grammar.separator!r} and {own_colon!r},"
        f" with any spaces, not {separators!r}"
    )


def with_string_keys(
    dialect: Dialect, value: Any, path: tuple[Step, ...] = (), *, skip_others: bool
) -> Any:
    """Numbers, booleans and None as keys become strings, as in `json`."""
    names, inner = split_tags(value)
    if type(inner) is list:
        inner = [
            with_string_keys(dialect, item, (*path, at), skip_others=skip_others)
            for at, item in enumerate(inner)
        ]
    elif type(inner) is dict:
        members = {}
        for key, item in inner.items():
            name = json.dumps(key) if key is None or isinstance(key, int | float) else key
            if name in members:
                raise EditError(f"two keys would both be {name!r}, at {describe_path(path)}")
            if not skip_others or isinstance(name, (str, *dialect.key_types)):
                inner_path = (*path, name)
                members[name] = with_string_keys(dialect, item, inner_path, skip_others=skip_others)
        inner = members
    return with_tags(names, inner)
