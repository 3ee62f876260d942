"""New text from plain data."""

from __future__ import annotations

from typing import Any

from jsonkeep import dialects
from jsonkeep.dialects.base import Dialect
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.style.fixed import NewStyle
from jsonkeep.editing.style.key_order import codepoint
from jsonkeep.editing.style.local import DEFAULT_UNIT
from jsonkeep.errors import ArgumentError, EditError
from jsonkeep.syntax import data
from jsonkeep.syntax.parser import parse
from jsonkeep.update.fingerprints import Fingerprints
from jsonkeep.update.handles import DataDraft
from jsonkeep.update.inputs import prepare
from jsonkeep.values import split_tags, with_tags
from jsonkeep.write.json_options import JsonOptions, JsonStyle, with_string_keys
from jsonkeep.write.new_renderer import NewTextRenderer

_NO_OPTIONS = JsonOptions()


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
) -> str:
    """With no indent, the text is one line, but has the spaces that `compact` leaves out."""
    scratch = Draft.of_text(dialect, "0")
    scratch.encoding = encoding
    value = prepare(scratch, value, copies=False, default=options.default)
    if sort_keys:
        value = _sorted(value)

    unit = "" if indent is None else unit_of(indent)
    if indent is None or options != _NO_OPTIONS:
        style: NewStyle = JsonStyle(scratch, unit, options, compact=compact, strict=strict)
        value = with_string_keys(dialect, value, skip_others=bool(options.skipkeys))
    else:
        style = NewStyle(scratch, unit, compact=compact, strict=strict)
    is_one_line = compact or indent is None
    position = Position(inline=is_one_line, ends_line=not is_one_line)
    text = NewTextRenderer(style).text(value, position)
    return text if compact else text + "\n"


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
