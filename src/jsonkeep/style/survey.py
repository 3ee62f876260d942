"""The habits of a file as a whole. They are read once from its text, and so never go stale."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from functools import wraps
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from jsonkeep.syntax.nodes import Source

T = TypeVar("T")

_UNESCAPED = r"(?<!\\)(?:\\\\)*+"  # what precedes a backslash that starts an escape
_NON_ASCII_ESCAPE = _UNESCAPED + r"\\u(?!00[0-7])[0-9A-Fa-f]{4}"
_LETTER_IN_AN_ESCAPE = r"\\u(?=[0-9A-Fa-f]{4})[0-9]{0,3}([A-Fa-f])"


def once_for_each_text(survey: Callable[[Source], T]) -> Callable[[Source], T]:
    """Keep a survey's result for as long as its text is in use."""
    results: WeakKeyDictionary[Source, T] = WeakKeyDictionary()

    @wraps(survey)
    def cached(source: Source) -> T:
        if source not in results:
            results[source] = survey(source)
        return results[source]

    return cached


@once_for_each_text
def is_pythons_json(source: Source) -> bool:
    """Whether Python's `json` reads a text."""
    try:
        json.loads(source.text)
    except ValueError:
        return False
    return True


@once_for_each_text
def has_backslash(source: Source) -> bool:
    return "\\" in source.text


class Escaping(NamedTuple):
    """A file's habits in `\\u` escapes."""

    ascii_only: bool  # the file is pure ASCII, and escapes what is not
    upper_case: bool  # of the hex digits


@once_for_each_text
def escaping(source: Source) -> Escaping:
    """How a text escapes the characters beyond ASCII."""
    text = source.text
    if "\\u" not in text:
        return Escaping(ascii_only=False, upper_case=False)
    letter = re.search(_LETTER_IN_AN_ESCAPE, text)
    is_ascii = text.removeprefix("\ufeff").isascii()
    return Escaping(
        ascii_only=is_ascii and re.search(_NON_ASCII_ESCAPE, text) is not None,
        upper_case=letter is not None and letter[1].isupper(),
    )
