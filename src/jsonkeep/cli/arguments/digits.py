"""Giving the numbers that `set` has written the digits that were typed.

The library writes a number from its value, so it would make `1.1` of `1.10`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import jsonkeep

_SIGN = "(?P<sign>[-+]?)"
_DIGITS = r"(?=\.?[0-9])(?P<whole>[0-9_]*)(?P<fraction>\.[0-9_]*)?"
_EXPONENT = "(?P<exponent>[eE][-+]?[0-9]+)?"
_DECIMAL = _SIGN + _DIGITS + _EXPONENT
_HEX = "[-+]?0[xX][0-9a-fA-F]+"
# A written number ends its raw text, but for a suffix and the brackets of tags: `_Money(1.5m)`.
_WRITTEN = rf"(?<![\w.]){_DECIMAL}(?=[md]?[\s)]*\Z)"

# Not every reader of a dialect takes larger ones in hex.
_LARGEST_HEX = 2**53


class Spelling(NamedTuple):
    """A number in VALUE, and how to write it."""

    path: tuple[Any, ...]  # within VALUE
    text: str
    is_hex: bool


class _Misread(Exception):
    """The dialect takes the spelling for another value."""


def spellings(value: jsonkeep.Document) -> Iterator[Spelling]:
    """The numbers in VALUE whose spelling says more than their value does."""
    for entry in value.walk():
        number = entry.value
        if type(number) not in (int, float):
            continue
        if re.fullmatch(_HEX, entry.raw):
            if abs(number) <= _LARGEST_HEX:
                yield Spelling(entry.path, entry.raw.removeprefix("+"), is_hex=True)
        elif type(number) is float and math.isfinite(number) and (text := _as_in_json(entry.raw)):
            yield Spelling(entry.path, text, is_hex=False)


def overflow(value: jsonkeep.Document) -> str | None:
    """The first number in VALUE that is typed in digits but is infinite, as a short hash may be.

    Its digits are not kept, since some readers of a dialect refuse them.
    """
    infinite = (entry.raw for entry in value.walk() if entry.value in (math.inf, -math.inf))
    return next((raw for raw in infinite if re.fullmatch(_DECIMAL, raw)), None)


def _as_in_json(text: str) -> str | None:
    """A decimal number in the form that every dialect takes.

    +1.10 -> 1.10      .50 -> 0.50      5. -> 5.0
    """
    match = re.fullmatch(_DECIMAL, text)
    if match is None:
        return None
    fraction = ".0" if match["fraction"] == "." else match["fraction"]
    parts = match["sign"].strip("+"), match["whole"] or "0", fraction, match["exponent"]
    return "".join(part for part in parts if part).replace("_", "")


def respell(doc: jsonkeep.Document, entry: jsonkeep.Entry, text: str) -> None:
    """Write an entry's number as `text`, if the dialect reads that as the same number."""
    raw = entry.raw
    written = re.search(_WRITTEN, raw)
    # With the same digits, it differs only by the file's own habit, as `.5` does from `0.5`.
    if written is None or _as_in_json(written[0]) == text:
        return
    number = float(entry.value)
    with suppress(jsonkeep.EditError, _Misread), doc.transaction():
        entry.raw = raw[: written.start()] + text + raw[written.end() :]
        if isinstance(entry.value, str | bytes) or float(entry.value) != number:
            raise _Misread
