"""The orders in which people and programs keep keys, and where the order is data."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import Any, Literal

from jsonkeep.files.known_files import kind_of
from jsonkeep.model.draft import Draft
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Key

Order = Literal["codepoint", "dictionary", "natural"]
SortKey = Callable[[Key], Any]
Accent = tuple[int, int]  # its place, negated so that an earlier accent weighs more, and its rank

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
# What these start sorts after all punctuation and before "0", or after "9" and before "a".
_OTHER_SYMBOL = "/"
_OTHER_DIGIT = ":"
_DIGITS = re.compile("[0-9]+")


def ordered_paths(draft: Draft) -> tuple[tuple[str, ...], ...]:
    """The paths in a draft's file at and below which the order of keys changes the meaning."""
    file = draft.settings.editor_config.path
    return kind_of(file).ordered if file else ()


def is_data(draft: Draft, container: Container) -> bool:
    """Whether the order of an object's keys changes the meaning, as in a package's `exports`."""
    ordered = ordered_paths(draft)
    path = tuple(index.path_of(container.holder)) if ordered else ()
    return any(path[: len(start)] == start for start in ordered)


def codepoint(key: Key) -> str:
    """Python's order. A bytes key sorts among the others."""
    return key.decode(errors="surrogateescape") if isinstance(key, bytes) else str(key)


def dictionary(key: Key) -> tuple[str, tuple[Accent, ...], str]:
    """npm's order, which is JavaScript's `localeCompare` in English: `a`, `B`, `c`.

    Letters decide first. Between equal letters accents do, and then case, lower first.
    """
    text = codepoint(key)
    if text.isascii():  # as nearly all keys are, and then it has no accents
        return text.translate(_WEIGHTS), (), text.swapcase()
    letters, accents = _without_accents(text)
    return letters.translate(_WEIGHTS), accents, letters.swapcase()


def natural(key: Key) -> tuple[str, tuple[Accent, ...], str]:
    """Dictionary order, with runs of digits compared as numbers: `v9`, `v10`."""
    return dictionary(_DIGITS.sub(_with_its_length, codepoint(key)))


ORDERS: dict[str, SortKey] = {"codepoint": codepoint, "dictionary": dictionary, "natural": natural}


def _with_its_length(number: re.Match[str]) -> str:
    """A run of digits that sorts as its number does, since a longer one is greater."""
    digits = number[0].lstrip("0")
    return f"{len(digits):09}{digits}"


def _without_accents(text: str) -> tuple[str, tuple[Accent, ...]]:
    letters: list[str] = []
    accents = []
    for char in unicodedata.normalize("NFKD", text.translate(_LIGATURES)):
        if letters and unicodedata.combining(char):
            rank = _ACCENTS.index(char) if char in _ACCENTS else ord(char)
            accents.append((-len(letters), rank))
        else:
            letters.append(char)
    return "".join(letters), tuple(accents)


class _Weights(dict[int, str]):
    """A table for `str.translate`, which gives each character a text that sorts as it does."""

    def __missing__(self, code: int) -> str:
        char = chr(code)
        if char in _PUNCTUATION:
            weight = chr(_PUNCTUATION.index(char))
        elif char.isalpha():
            weight = char.lower()
        elif char.isdigit():
            weight = char if char.isascii() else _OTHER_DIGIT + char
        else:
            weight = _OTHER_SYMBOL + char
        self[code] = weight
        return weight


_WEIGHTS = _Weights()
