"""JSONC whose strings may hold line breaks and tabs, as in Azure's templates and Firebase's rules.

They are part of the value, exactly as they stand. New text escapes them, as JSON does.
"""

from __future__ import annotations

from json import loads
from typing import Any

from attrs import evolve

from jsonkeep.dialects import json, jsonc, strings

_OTHER_CONTROLS = r"\x00-\x08\x0b\x0c\x0e-\x1f"
_STRING = strings.quoted('"', _OTHER_CONTROLS, json.ESCAPE)


def _read(text: str) -> Any:
    """The value of a key or a scalar."""
    return loads(text, strict=False) if text[0] == '"' else json.GRAMMAR.read_scalar(text)


GRAMMAR = evolve(
    jsonc.GRAMMAR,
    key=_STRING,
    common_key=_STRING,
    scalar=json.scalar(_STRING, "*"),
    common_scalar=json.scalar(_STRING, json.FEW_DIGITS),
    open_string=strings.open_quoted('"', _OTHER_CONTROLS, json.ESCAPE),
    read_key=_read,
    read_scalar=_read,
    read_data=None,  # JSONC's relies on each string being one line
    telltale="",  # a text that is valid in this dialect and not in JSONC needs no other sign
)

DIALECT = evolve(jsonc.DIALECT, name="jsonc-multiline", grammar=GRAMMAR)
