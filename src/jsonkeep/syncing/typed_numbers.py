"""Numbers that keep the digits in which they were typed.

A number is written from its value, which would make `1.1` of `1.10`, and `13` of `13n`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from numbers import Number

from jsonkeep.dialects.numbers import SAFE_INTEGER, has_radix
from jsonkeep.model.draft import Draft
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member, Step

_DECIMAL = r"([-+]?)(?=\.?[0-9])([0-9_]*)(\.[0-9_]*)?([eE][-+]?[0-9]+)?"
_GROUPED_OR_PADDED = r"-?0[0-9]|.*_"  # how an integer starts that is more than its digits
_BIG_INTEGER = "n"  # a suffix of JSON-Z's, as are `m` and `d` for decimals

Spellings = dict[tuple[Step, ...], str]  # by the path within a value


def spellings_to_keep(typed: Draft, draft: Draft, steps: Sequence[Step]) -> Spellings:
    """The spellings for the numbers in a typed value, where they say more than the numbers do.

    The value is about to be set at these steps in the draft. A number that is typed with no suffix
    takes that of the number that it replaces: 2.25 for 1.5m gives 2.25m.
    """
    spellings = {}
    for path, text, number in _typed_numbers(typed):
        replaced = _number_at(draft, (*steps, *path))
        digits, suffix = _split_suffix(text)
        suffix = suffix or _split_suffix(replaced)[1]
        if has_radix(digits):
            # An integer takes the radix of the one that it replaces. The program that owns a file
            # of a guessed dialect may know no hex, and some readers refuse a large number in hex.
            follows_old = _is_integer(replaced) and digits == text
            is_unsafe = draft.settings.dialect_is_guessed or (
                abs(number) > SAFE_INTEGER and not suffix
            )
            if not follows_old and not is_unsafe:
                spellings[path] = digits.removeprefix("+") + suffix
        elif type(number) is int and re.match(_GROUPED_OR_PADDED, digits):
            spellings[path] = digits + suffix
        elif type(number) is float or suffix:
            spellings[path] = _as_in_json(digits) + suffix
    return spellings


def _typed_numbers(typed: Draft) -> Iterator[tuple[tuple[Step, ...], str, int | float]]:
    """The path, text and value of each integer and finite float in a value."""
    for member in data.descendants(typed.grammar, typed.root):
        if isinstance(member.value, str):
            number = data.value_of(typed.grammar, member)
            if type(number) is int or (type(number) is float and math.isfinite(number)):
                yield tuple(index.path_of(member)), member.value, number


def _number_at(draft: Draft, path: tuple[Step, ...]) -> str:
    """The text of the number at a path, or "" if there is none."""
    member, count = paths.follow(draft, path)
    if count < len(path) or not isinstance(member.value, str):
        return ""
    value = data.value_of(draft.grammar, member)
    return member.value if isinstance(value, Number) and not isinstance(value, bool) else ""


def _is_integer(text: str) -> bool:
    return has_radix(text) or re.fullmatch(r"[-+]?[0-9_]+n?", text) is not None


def _split_suffix(text: str) -> tuple[str, str]:
    """A number's digits, and its suffix if it has one. In hex, `d` is a digit."""
    suffixes = _BIG_INTEGER if has_radix(text) else "nmd"
    has_suffix = re.fullmatch(rf"[-+]?[0-9.].*[{suffixes}]", text)
    return (text[:-1], text[-1]) if has_suffix else (text, "")


def keep_spellings(draft: Draft, member: Member, spellings: Spellings) -> None:
    """Respell the numbers in a member's value, wherever the dialect reads the same number."""
    from jsonkeep.trivia.gaps import keeping_columns

    for path, text in spellings.items():
        number = paths.find(draft, path, member)
        written = number.value
        assert isinstance(written, str)
        digits, suffix = _split_suffix(text)
        written_digits, written_suffix = _split_suffix(written)
        suffix = suffix or written_suffix
        # With the same digits, it differs only by the file's own habit, as `.5` does from `0.5`.
        # Plain digits say nothing against the radix or the grouping of an old integer.
        is_plain = re.fullmatch("-?[1-9][0-9]*|0", digits) and _is_integer(written)
        if is_plain or _as_in_json(written_digits) == digits:
            digits = written_digits
        respelled = digits + suffix
        if respelled != written and _may_be_spelled(draft, number, respelled):
            with keeping_columns(draft, number):
                draft.set_value(number, respelled)


def _may_be_spelled(draft: Draft, number: Member, text: str) -> bool:
    """Whether a text is a member's number in this dialect, if perhaps as another type."""
    value = data.value_of(draft.grammar, number)
    digits, suffix = _split_suffix(text)
    equals = [value]
    if type(value) is float and value.is_integer():
        equals.append(int(value))  # as some dialects read `-0` or `1e2`
    if suffix and suffix != _BIG_INTEGER and not has_radix(digits):
        from decimal import Decimal  # slow to import, and seldom needed

        equals.append(Decimal(digits))
    is_tagged = bool(number.tags)
    return any(draft.dialect.is_safe_scalar(text, each, tagged=is_tagged) for each in equals)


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
