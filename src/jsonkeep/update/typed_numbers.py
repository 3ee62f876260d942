"""Numbers that keep the digits in which they were typed.

A number is written from its value, which would make `1.1` of `1.10`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from jsonkeep.dialects.numbers import SAFE_INTEGER, has_radix
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia.gaps import keeping_columns
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member, Step

_DECIMAL = r"([-+]?)(?=\.?[0-9])([0-9_]*)(\.[0-9_]*)?([eE][-+]?[0-9]+)?"
_SUFFIXES = "md"  # of JSON-Z's decimals

Spellings = dict[tuple[Step, ...], str]  # by the path within a value


def spellings_to_keep(typed: Draft, draft: Draft, old: Member | None) -> Spellings:
    """The spellings in a typed value that say more than their numbers do, and suit the draft.

    `old` is the member that the value is about to replace.
    """
    return {
        path: text
        for path, text in _spellings(typed)
        if not has_radix(text) or _takes_hex(draft, old, path)
    }


def _spellings(typed: Draft) -> Iterator[tuple[tuple[Step, ...], str]]:
    """The typed spelling of each number in a value.

    Infinite numbers and large ones in hex are left out, since some readers refuse them.
    """
    for member in data.descendants(typed.grammar, typed.root):
        if not isinstance(member.value, str):
            continue
        number = data.value_of(typed.grammar, member)
        if has_radix(member.value):
            if abs(number) <= SAFE_INTEGER:
                yield tuple(index.path_of(member)), member.value.removeprefix("+")
        elif type(number) is float and math.isfinite(number):
            yield tuple(index.path_of(member)), _as_in_json(member.value)


def _takes_hex(draft: Draft, old: Member | None, path: tuple[Step, ...]) -> bool:
    """Whether a number typed in hex may stay so.

    The program that owns a file of a guessed dialect may know no hex, and an integer takes the
    radix of the one that it replaces.
    """
    if draft.dialect_is_guessed:
        return False
    if old is None:
        return True
    replaced, count = paths.follow(draft, path, old)
    return count < len(path) or type(data.value_of(draft.grammar, replaced)) is not int


def keep_spellings(draft: Draft, member: Member, spellings: Spellings) -> None:
    """Respell the numbers in a member's value, wherever the dialect reads the same number."""
    for path, text in spellings.items():
        number = paths.find(draft, path, member)
        written = number.value
        assert isinstance(written, str)
        digits = written if has_radix(written) else written.rstrip(_SUFFIXES)
        # With the same digits, it differs only by the file's own habit, as `.5` does from `0.5`.
        if _as_in_json(digits) == text:
            continue
        respelled = text + written.removeprefix(digits)
        value = data.value_of(draft.grammar, number)
        # Some dialects read `-0` or `1e2` as an integer, which is the same number.
        equals = [value, int(value)] if type(value) is float and value.is_integer() else [value]
        is_tagged = bool(number.tags)
        if any(draft.dialect.is_safe_scalar(respelled, each, tagged=is_tagged) for each in equals):
            with keeping_columns(draft, number):
                draft.set_value(number, respelled)


def _as_in_json(text: str) -> str:
    """A decimal number in the form that every dialect takes. Any other text stays.

    +1.10 -> 1.10      .50 -> 0.50      5. -> 5.0
    """
    match = re.fullmatch(_DECIMAL, text)
    if match is None:
        return text
    sign, whole, fraction, exponent = match.groups("")
    fraction = ".0" if fraction == "." else fraction
    return (sign.strip("+") + (whole or "0") + fraction + exponent).replace("_", "")
