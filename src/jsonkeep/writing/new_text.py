"""A whole new text from plain data: in a dialect's own style, in `json`'s, or canonical."""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from json.encoder import encode_basestring
from typing import Any, NamedTuple

from jsonkeep import dialects
from jsonkeep.core.messages import describe_path
from jsonkeep.dialects import strings
from jsonkeep.dialects.base import Dialect, SpellingContext, Unwritable
from jsonkeep.dialects.numbers import SAFE_INTEGER
from jsonkeep.dialects.strings import has_surrogate
from jsonkeep.errors import ArgumentError, EditError
from jsonkeep.files.editor_config import EditorConfig
from jsonkeep.layout import frames
from jsonkeep.layout.frames import Frame
from jsonkeep.layout.position import Position
from jsonkeep.layout.render import Renderer, member_position
from jsonkeep.model.draft import Draft, Settings
from jsonkeep.model.equality import Fingerprints
from jsonkeep.model.prepared import Members, Prepared
from jsonkeep.style.evidence.punctuation import LineSeparator
from jsonkeep.style.key_order import codepoint
from jsonkeep.style.local import DEFAULT_UNIT, NewStyle
from jsonkeep.style.width import USUAL_WIDTHS
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Step
from jsonkeep.syntax.parser import parse
from jsonkeep.values import HOLE, UNDEFINED, Absent, split_tags, with_tags
from jsonkeep.writing.inputs import DataDraft, prepare


class JsonOptions(NamedTuple):
    """The options that `dumps` takes over from `json.dumps`. Each is None unless it was given."""

    default: Callable[[Any], Any] | None = None
    ensure_ascii: bool | None = None
    separators: Sequence[str] | None = None
    allow_nan: bool | None = None
    skipkeys: bool | None = None
    check_circular: bool | None = None  # which is always done


_NO_OPTIONS = JsonOptions()
_NO_CONFIG = EditorConfig()


def unit_of(indent: int | str) -> str:
    """One level of indentation, from a number of spaces or the text itself."""
    if type(indent) is int and indent >= 0:
        return " " * indent
    if isinstance(indent, str) and not indent.strip(" \t"):
        return indent
    raise ArgumentError(f"indent is a number of spaces, or spaces or tabs, not {indent!r}")


def new_text(
    dialect: Dialect,
    value: Any,
    *,
    indent: int | str | None = DEFAULT_UNIT,
    compact: bool = False,
    strict: bool = False,
    sort_keys: bool = False,
    options: JsonOptions = _NO_OPTIONS,
    encoding: str = "utf-8",
    config: EditorConfig = _NO_CONFIG,
) -> str:
    """The text of plain data in a dialect.

    With no indent, the text is one line, but has the spaces that `compact` leaves out. `config`
    gives the width and the line ends.
    """
    scratch = Draft.of_text(dialect, "0", Settings(encoding, editor_config=config))
    value = prepare(scratch, value, copies=False, default=options.default)
    if sort_keys:
        value = _sorted(value)

    unit = "" if indent is None else unit_of(indent)
    width = config.width or USUAL_WIDTHS[0]
    if indent is None or options != _NO_OPTIONS:
        style: NewStyle = _JsonStyle(
            scratch, unit, options, width=width, compact=compact, strict=strict
        )
        value = _with_string_keys(dialect, value, skip_others=bool(options.skipkeys))
    else:
        style = NewStyle(scratch, unit, width=width, compact=compact, strict=strict)
    is_one_line = compact or indent is None
    position = Position(inline=is_one_line, ends_line=not is_one_line)
    text = _NewTextRenderer(style).text(value, position)
    return text if compact or config.final_newline is False else text + scratch.newline


def draft_of_data(value: Any) -> DataDraft:
    """A draft of plain data, in the first dialect that holds it exactly, or else at all."""
    inexact = []
    refusals = []
    for dialect in map(dialects.named, dialects.NAMES):
        try:
            draft = DataDraft(dialect, parse(dialect.grammar, new_text(dialect, value)))
        except EditError as refusal:
            refusals.append(refusal)
            continue
        written = data.unwrap(dialect.grammar, draft.root, tags=True)
        if Fingerprints(dialect.grammar).agree(written, prepare(draft, value, copies=False)):
            return draft
        inexact.append(draft)
    if not inexact:
        raise refusals[0]
    return inexact[0]


def _sorted(value: Any) -> Any:
    names, inner = split_tags(value)
    if type(inner) is dict:
        # `json` sorts numbers before it makes strings of them.
        are_numbers = all(isinstance(key, int | float) for key in inner)
        keys = sorted(inner) if are_numbers else sorted(inner, key=codepoint)
        inner = {key: _sorted(inner[key]) for key in keys}
    elif type(inner) is list:
        inner = [_sorted(item) for item in inner]
    return with_tags(names, inner)


# Printable ASCII without `"` and `\`, which all dialects put between double quotes as it is.
_needs_no_escape = re.compile(r"[ !#-\[\]-~]{0,10000}").fullmatch


class _NewTextRenderer(Renderer):
    """The renderer for whole new texts, which skips the work that only a precedent calls for.

    A fixed style has one frame for each indentation and one spelling for each key, and writes most
    scalars just as JSON does. Whatever is less common goes to the editor's `Renderer`.
    """

    def __init__(self, style: NewStyle) -> None:
        super().__init__(style)
        self._quotes_strings = not style.bare_strings()
        self._quotes_as_json = _quotes_as_json(style)
        self._keywords = {
            each: self.scalar(each, Position(), "", tagged=False) for each in (True, False, None)
        }
        self._colon = style.colon(starts_line=True)
        self._keys: dict[str, str] = {}
        self._opened_frame = cache(self._new_frame)
        self._opens_all_arrays = not style.prefers_one_line("array of scalars")

    def _new_frame(self, indent: str, *, is_object: bool) -> Frame:
        return frames.opened(self.style, Position(indent), is_object=is_object)

    def text(self, value: Prepared, position: Position) -> str:
        if not position.inline and isinstance(value, dict | list) and self._is_sure_to_open(value):
            return self._opened(value, position.indent)
        return self.value(value, position)

    def _is_sure_to_open(self, value: Members) -> bool:
        """Whether a container is opened whatever its width.

        An array that ends in a hole needs a last comma, so it is left to the editor.
        """
        if not value or isinstance(value, dict):
            return bool(value)
        return (self._opens_all_arrays or type(value[0]) in (dict, list)) and value[-1] is not HOLE

    def _opened(self, container: Members, indent: str) -> str:
        is_object = isinstance(container, dict)
        frame = self._opened_frame(indent, is_object=is_object)
        texts = []
        for step, item in (
            container.items() if isinstance(container, dict) else enumerate(container)
        ):
            self.inner_path.append(step)
            prefix = self._key_and_colon(step) if is_object else ""
            if (text := self._common_scalar(item)) is not None:
                texts.append(prefix + text)
            elif isinstance(item, dict | list) and self._is_sure_to_open(item):
                texts.append(prefix + self._opened(item, frame.indent))
            else:
                is_last = len(texts) == len(container) - 1
                position = member_position(frame, prefix, is_last=is_last)
                texts.append(prefix + self.value(item, position))
            self.inner_path.pop()
        opener, closer = "{}" if is_object else "[]"
        inside = frame.between.join(texts) + frame.last_separator
        return f"{opener}{frame.head}{inside}{frame.tail}{closer}"

    def _key_and_colon(self, name: object) -> str:
        if type(name) is not str:
            return self.key(name) + self._colon
        if name not in self._keys:
            quoted = None if self._dialect.bare_keys else self._common_string(name)
            self._keys[name] = (quoted or self.key(name)) + self._colon
        return self._keys[name]

    def _common_scalar(self, value: Prepared) -> str | None:
        if type(value) is str:
            return self._common_string(value) if self._quotes_strings else None
        if type(value) is int:
            return str(value) if abs(value) < SAFE_INTEGER else None
        return self._keywords[value] if value is None or type(value) is bool else None

    def _common_string(self, text: str) -> str | None:
        if self._quotes_as_json and not has_surrogate(text):
            return encode_basestring(text)
        return f'"{text}"' if _needs_no_escape(text) else None


def _quotes_as_json(style: NewStyle) -> bool:
    """Whether strings are written as by `json` without `ensure_ascii`, which is done in C."""
    has_jsons_writer = style.dialect.writers[str] is dialects.named(dialects.STRICTEST).writers[str]
    escapes_beyond_ascii, _ = style.escaping(chr(sys.maxunicode))
    return has_jsons_writer and not escapes_beyond_ascii


class _JsonStyle(NewStyle):
    """The style of new text under the options of `json.dumps`."""

    def __init__(self, draft: Draft, unit: str, options: JsonOptions, **layout: Any) -> None:
        super().__init__(draft, unit, **layout)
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
    """A caller's comma and colon, if they are the dialect's. No others would read back."""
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


def _with_string_keys(
    dialect: Dialect, value: Any, path: tuple[Step, ...] = (), *, skip_others: bool
) -> Any:
    """A value whose keys that are numbers, booleans or None are strings, as in `json`."""
    names, inner = split_tags(value)
    if type(inner) is list:
        inner = [
            _with_string_keys(dialect, item, (*path, at), skip_others=skip_others)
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
                members[name] = _with_string_keys(
                    dialect, item, inner_path, skip_others=skip_others
                )
        inner = members
    return with_tags(names, inner)


# Canonical JSON: one text for each value.

# Besides what JSON requires: ECMAScript's line ends, the two noncharacters, and all beyond the BMP.
_ALSO_ESCAPED = "\u2028\u2029\ufffe-\U0010ffff"


class _CanonicalStyle(NewStyle):
    """The style with one spelling for each string and number."""

    def key(self, name: Any, old: str = "") -> str:
        if type(name) is str:
            return self.spell(name, SpellingContext(self.dialect.grammar))
        return super().key(name)

    def spell(self, value: Any, context: SpellingContext) -> str:
        if type(value) is str:
            return strings.quote(strings.join_surrogates(value), '"', context, _ALSO_ESCAPED)
        if type(value) in (float, Decimal):
            value = (value or 0) if Decimal(value).is_finite() else None
        return super().spell(value, context)


def canonical_text(value: Any) -> str:
    scratch = Draft.of_text(dialects.named(dialects.STRICTEST), "0")
    ordered = _ordered(prepare(scratch, value, copies=False))
    return Renderer(_CanonicalStyle(scratch, compact=True)).value(ordered, Position(inline=True))


def _ordered(value: Any) -> Any:
    """Objects sorted by the UTF-16 code units of their keys, with absent values as ECMAScript's."""
    if type(value) is dict:
        keys = sorted(value, key=lambda key: str(key).encode("utf-16-be", "surrogatepass"))
        return {key: _ordered(value[key]) for key in keys if value[key] is not UNDEFINED}
    if type(value) is list:
        return [_ordered(item) for item in value]
    return None if type(value) is Absent else value
