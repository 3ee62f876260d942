"""The orders in which people and programs keep keys."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import Any, Literal

from jsonkeep.syntax.nodes import Key

Order = Literal["codepoint", "dictionary", "natural"]
SortKey = Callable[[Key], Any]

# ASCII's other characters in the order of Unicode's collation, all ahead of digits and letters.
_PUNCTUATION = "\t\n\v\f\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"
# The marks that Unicode's collation puts first, in its order. Others follow by code point.
_ACCENTS = "\u0301\u0300\u0306\u0302\u030c\u030a\u0308\u030b\u0303\u0307\u0338\u0327\u0328\u0304"
# Letters that sort as others with a mark, although Unicode does not decompose them.
_LIGATURES = str.maketrans(
    {
        "ß": "ss\u0338",
        "æ": "ae\u0338",
        "œ": "oe\u0338",
        "ø": "o\u0338",
        "ł": "l\u0338",
        "đ": "d\u0338",
    }
    | {"Æ": "AE\u0338", "Œ": "OE\u0338", "Ø": "O\u0338", "Ł": "L\u0338", "Đ": "D\u0338"}
)
_SYMBOL, _DIGIT, _LETTER = range(3)


def codepoint(key: Key) -> str:
    """Python's order. A bytes key sorts among the others."""
    return key.decode(errors="surrogateescape") if isinstance(key, bytes) else str(key)


def dictionary(key: Key) -> Any:
    """npm's order, which is JavaScript's `localeCompare` in English: `a`, `B`, `c`."""
    return _collation_key(codepoint(key), unit=".")


def natural(key: Key) -> Any:
    """Dictionary order, with runs of digits compared as numbers: `v9`, `v10`."""
    return _collation_key(codepoint(key), unit="[0-9]+|.")


ORDERS: dict[str, SortKey] = {"codepoint": codepoint, "dictionary": dictionary, "natural": natural}


def _collation_key(text: str, unit: str) -> Any:
    """Letters decide first. Between equal letters accents do, and then case, lower first."""
    letters = []
    accents: list[tuple[int, ...]] = []
    cases = []
    decomposed = unicodedata.normalize("NFKD", text.translate(_LIGATURES))
    for part in re.findall(unit, decomposed, re.DOTALL):
        if accents and unicodedata.combining(part[0]):
            accents[-1] += (_ACCENTS.index(part) if part in _ACCENTS else ord(part),)
        else:
            letters.append(_weight(part))
            accents.append(())
            cases.append(part.isupper())
    return letters, accents, cases


def _weight(part: str) -> tuple[int, int, str]:
    if part.isdigit():
        digits = part.lstrip("0")
        return _DIGIT, len(digits), digits
    if part.isalpha():
        return _LETTER, 0, part.lower()
    if part in _PUNCTUATION:
        return _SYMBOL, _PUNCTUATION.index(part), ""
    return _SYMBOL, len(_PUNCTUATION) + ord(part), ""
