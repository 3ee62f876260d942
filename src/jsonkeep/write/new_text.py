"""New text from plain data."""

from __future__ import annotations

from typing import Any

from jsonkeep.dialects.base import Dialect
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.style.fixed import NewStyle
from jsonkeep.editing.style.key_order import codepoint
from jsonkeep.errors import ArgumentError
from jsonkeep.update.inputs import prepare
from jsonkeep.values import split_tags, with_tags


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
    indent: int | str,
    compact: bool,
    strict: bool,
    sort_keys: bool,
    encoding: str = "utf-8",
) -> str:
    scratch = Draft.of_text(dialect, "0")
    scratch.encoding = encoding
    style = NewStyle(scratch, unit_of(indent), compact=compact, strict=strict)
    value = prepare(scratch, value, copies=False)
    position = Position(inline=compact, ends_line=not compact)
    text = Renderer(style).value(_sorted(value) if sort_keys else value, position)
    return text if compact else text + "\n"


def _sorted(value: Any) -> Any:
    names, inner = split_tags(value)
    if type(inner) is dict:
        inner = {key: _sorted(inner[key]) for key in sorted(inner, key=codepoint)}
    elif type(inner) is list:
        inner = [_sorted(item) for item in inner]
    return with_tags(names, inner)
