"""Reading exact numbers, and spelling a number like the one that it replaces."""

from __future__ import annotations

import math
import re

from jsonkeep.dialects.base import SpellingContext, Unwritable
from jsonkeep.syntax.grammar import OverLimit
from jsonkeep.values import MAX_DIGITS

RADIXES = {"x": 16, "o": 8, "b": 2}
_PREFIXES = ("0x", "0o", "0b")
SAFE_INTEGER = 2**53  # float64 holds every integer up to this
_TOO_LONG = 10**MAX_DIGITS
_INTEGER = r"([-+]?)(0[xXoObB]|)([0-9A-Fa-f_]+)(n?)"


def too_long() -> OverLimit:
    return OverLimit(f"this integer has more than {MAX_DIGITS:,} digits")


def exact(digits: str, radix: int = 10) -> int:
    """Unsigned digits as an integer within the limit."""
    if radix == 10 and len(digits) > MAX_DIGITS:
        digits = digits.lstrip("0") or "0"
        if len(digits) > MAX_DIGITS:
            raise too_long()
    value = int(digits, radix)
    if value >= _TOO_LONG:
        raise too_long()
    return value


def unsigned_integer(text: str) -> int:
    """The size of an integer that may have a sign and a radix prefix."""
    digits = text.lstrip("+-")
    radix = RADIXES.get(digits[1:2].lower())
    return exact(digits[2:], radix) if radix else exact(digits)


def has_radix(text: str) -> bool:
    """Whether a scalar is an integer with a radix prefix."""
    return text.lstrip("+-")[:2].lower() in _PREFIXES


def signed(text: str, size: int) -> int | float:
    """Give a size the text's sign. Only a float can be negative zero."""
    return size if text[0] != "-" else -size or -0.0


def read_number(text: str) -> int | float:
    """A decimal number, or an integer with a radix prefix."""
    if text.isdigit() and len(text) < 20:
        return int(text)
    if "." in text:
        return float(text)
    digits = text.lstrip("+-")
    whole = digits.isdigit() or digits[1:2].lower() in RADIXES
    return signed(text, unsigned_integer(digits)) if whole else float(text)


def check_length(value: int) -> None:
    if abs(value) >= _TOO_LONG:
        raise Unwritable(f"an integer of more than {MAX_DIGITS:,} digits")


def write_integer(value: int, context: SpellingContext) -> str:
    """An integer, in the radix, case, padding and grouping of the old one where they hold it."""
    check_length(value)
    model, padded = context.old, False
    if not model and context.outermost:
        fellows = context.habits.fellow_elements()
        if fellows and all(text[:2].lower() in ("0x", "0o", "0b") for text in fellows):
            model, padded = fellows[0], len(fellows) > 1 and len(set(map(len, fellows))) == 1
    match = model and not (model.isdigit() and model[0] != "0") and re.fullmatch(_INTEGER, model)
    if not match or not (match[2] or match[3].replace("_", "").isdigit()):
        return str(value)
    sign, prefix, old, suffix = match.groups()
    sign = "-" if value < 0 else sign.replace("-", "")
    bare = old.replace("_", "")
    width = len(bare) if padded or (bare[:1] == "0" and len(bare) > 1) else 0
    spellings = [format(abs(value), prefix[1:].lower() or "d").zfill(width)]
    if width and not prefix:  # where a leading zero means octal
        spellings.append(f"0{abs(value):o}".zfill(width))
        if not context.reads_back("010", 10) and max(bare) < "8":
            spellings.reverse()
    for digits in spellings:
        if prefix and _upper_digits(prefix + old, context):
            digits = digits.upper()
        text = sign + prefix + _grouped(digits, old) + suffix
        if context.reads_back(text, value):
            return text
    return f"{value}{suffix}" if context.reads_back(f"{value}{suffix}", value) else str(value)


def _upper_digits(old: str, context: SpellingContext) -> bool:
    shown = _hex_case(old)
    return bool(context.habits.nearest(_hex_case) if shown is None else shown)


def _hex_case(text: str) -> bool | None:
    match = re.match("[-+]?0[xX][0-9_]*+([A-Fa-f])", text)
    return match and match[1].isupper()


def _grouped(digits: str, old: str) -> str:
    """Digits with underscores, in groups the size of the old digits' last."""
    size = len(old.rpartition("_")[2]) if "_" in old else 0
    if not size:
        return digits
    ends = range(len(digits) % size or size, len(digits) + 1, size)
    return "_".join(digits[max(end - size, 0) : end] for end in ends)


def like_old(text: str, old: str) -> str:
    """A decimal fraction with the old number's plus sign, grouping, bare point and `E`."""
    match = re.fullmatch(r"([-+]?)([0-9_]*+)(\.[0-9_]*+)?+(?:([eE])[-+0-9_]++)?+[nmd]?", old)
    new = re.fullmatch(r"(-?)([0-9]+)(.*)", text)
    if not match or not new or not (match[2] or match[3]):
        return text
    sign, whole, rest = new.groups()
    whole = "" if whole == "0" and not match[2] and rest[:1] == "." else _grouped(whole, match[2])
    if match[4]:
        rest = rest.upper() if match[4] == "E" else rest.lower()
    return (sign or match[1].replace("-", "")) + whole + rest


def write_float(value: float, context: SpellingContext) -> str:
    """A finite float, by its shortest exact spelling."""
    if not math.isfinite(value):
        raise Unwritable(repr(value))
    text = like_old(repr(value), context.old) if context.old else repr(value)
    return text if text == repr(value) or context.reads_back(text, value) else repr(value)


def write_any_float(value: float, context: SpellingContext) -> str:
    """A float, with JavaScript's names for those that are not finite."""
    if math.isfinite(value):
        return write_float(value, context)
    return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
