"""Any value as JSON, laid out and coloured as by jq, with a warning for each stand-in."""

from __future__ import annotations

import json
import math
import re
import sys
from datetime import datetime
from typing import Any

import click

import jsonkeep
from jsonkeep.api.internal import stand_in_text
from jsonkeep.cli.terminal import output
from jsonkeep.core.messages import ACTIVE_CHARACTER

_KEY_COLOUR = "bright_blue"
_COLOURS = {'"': "green", "n": "bright_black"}  # by a scalar's first character: strings, and null


class Printer:
    """A maker of JSON for standard output, with `warnings` of what it could not print as it is."""

    def __init__(self, *, compact: bool, terminal: bool) -> None:
        self._newline = "" if compact else "\n"
        self._indent = "" if compact else "  "
        self._colon = ":" if compact else ": "
        self._terminal = terminal
        self._has_colour = terminal and output.takes_colour(sys.stdout)
        self._encode = json.JSONEncoder(ensure_ascii=False).encode
        self.warnings: dict[str, None] = {}

    def json(self, value: Any) -> bytes:
        # Python's escape for a lone surrogate is also JSON's.
        return self._text(value, self._newline).encode(errors="backslashreplace")

    def raw(self, value: Any) -> bytes:
        """Strings, dates and binary data bare, and anything else as JSON."""
        value = self._untagged(value)
        if isinstance(value, bytes):
            return value
        if not isinstance(value, str | datetime | jsonkeep.Encoded):
            return self.json(value)
        text = self._string(value)
        try:
            return text.encode()
        except UnicodeEncodeError:
            self.warnings["a lone surrogate is printed as U+FFFD"] = None
            return stand_in_text(text).encode()

    def _text(self, value: Any, margin: str) -> str:
        value = self._untagged(value)
        if not isinstance(value, dict | list):
            text = self._scalar(value)
            return self._coloured(text, _COLOURS.get(text[0]))
        inner = margin + self._indent
        members = []
        if isinstance(value, list):
            opener, closer = "[]"
            for item in value:
                members.append(self._text(item, inner))
        else:
            opener, closer = "{}"
            for key, item in value.items():
                name = self._coloured(self._scalar(key), _KEY_COLOUR)
                members.append(name + self._colon + self._text(item, inner))
        body = inner + f",{inner}".join(members) + margin if members else ""
        return opener + body + closer

    def _coloured(self, text: str, colour: str | None) -> str:
        return click.style(text, colour) if colour and self._has_colour else text

    def _untagged(self, value: Any) -> Any:
        while isinstance(value, jsonkeep.Tagged):
            self.warnings[f"JSON has no tags, so {value.name!r} is left out"] = None
            value = value.value
        return value

    def _scalar(self, value: Any) -> str:
        if value is None or isinstance(value, int):
            return self._spell(value)
        if isinstance(value, str | bytes | datetime | jsonkeep.Encoded):
            return self._spell(self._string(value))
        if value is jsonkeep.UNDEFINED or value is jsonkeep.HOLE:
            return self._null("undefined" if value is jsonkeep.UNDEFINED else "empty array slot")
        # What remains is a float or a Decimal, whose own digits are JSON's.
        if value != value:
            return self._null("NaN")
        if value in (math.inf, -math.inf):
            self.warnings["JSON has no infinity, so it is printed as 9e999"] = None
            return "9e999" if value > 0 else "-9e999"
        return str(value)

    def _spell(self, value: str | int | None) -> str:
        text = self._encode(value)
        if not self._terminal:
            return text
        # JSON asks for no escape of DEL or the C1 controls, on which a terminal acts.
        return re.sub(ACTIVE_CHARACTER, lambda match: f"\\u{ord(match[0]):04x}", text)

    def _null(self, what: str) -> str:
        self.warnings[f"JSON has no {what}, so it is printed as null"] = None
        return "null"

    def _string(self, value: str | bytes | datetime | jsonkeep.Encoded) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, jsonkeep.Encoded):
            self.warnings[f"data in the encoding {value.encoding!r} is printed as written"] = None
        elif isinstance(value, bytes):
            self.warnings["JSON has no binary data, so it is printed in base64"] = None
        return stand_in_text(value)
