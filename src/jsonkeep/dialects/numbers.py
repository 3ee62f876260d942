"""Reading exact numbers, and spelling a number like the one that it replaces."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from jsonkeep.dialects.base import SpellingContext, Unwritable
from jsonkeep.syntax.grammar import OverLimit
from jsonkeep.values import MAX_DIGITS

RADIXES = {"x": 16, "o": 8, "b": 2}
_PREFIXES = ("0x", "0o", "0b")
SAFE_INTEGER = 2**53  # float64 holds every integer up to this
_TOO_LONG = 10**MAX_DIGITS
SHORT_INTEGER = 20  # fewer digits than this are within every limit, and need no check

_SIGN = "(?P<sign>[-+]?)"
_INTEGER = f"{_SIGN}(?P<prefix>0[xXoObB]|)(?P<digits>[0-9A-Fa-f_]+)(?P<suffix>n?)"
_FRACTION = r"(?P<fraction>\.[0-9_]*+)?+"
_EXPONENT = "(?:(?P<e>[eE])[-+0-9_]++)?+"
_DECIMAL = f"{_SIGN}(?P<whole>[0-9_]*+){_FRACTION}{_EXPONENT}[nmd]?"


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
    """A size with the text's sign. Negative zero is a float, as no int can be."""
    if text[0] != "-":
        return size
    return -size if size else -0.0


def read_number(text: str) -> int | float:
    """A decimal number, or an integer with a radix prefix."""
    if text.isdigit() and len(text) < SHORT_INTEGER:
        return int(text)
    if "." in text:
        return float(text)
    digits = text.lstrip("+-")
    whole = digits.isdigit() or digits[1:2].lower() in RADIXES
    return signed(text, unsigned_integer(digits)) if whole else float(text)


def check_length(value: int) -> None:
    if abs(value) >= _TOO_LONG:
        raise Unwritable(f"an integer of more than {MAX_DIGITS:,} digits")


class _IntegerForm(NamedTuple):
    """How an integer is written. `+0x00_FFn` has a sign, a prefix, digits and a suffix."""

    sign: str
    prefix: str
    digits: str  # with their underscores
    suffix: str
    width: int  # that zeros pad the digits to, or 0


def write_integer(value: int, context: SpellingContext) -> str:
    """An integer, in the radix, case, padding and grouping of the old one where they hold it."""
    check_length(value)
    form = _form_to_follow(context)
    if form is None:
        return str(value)
    sign = "-" if value < 0 else form.sign.replace("-", "")
    texts = [
        sign + form.prefix + _grouped(digits, form.digits) + form.suffix
        for digits in _digits_to_try(abs(value), form, context)
    ]
    texts.append(f"{value}{form.suffix}")
    # The dialect has the last word: JAMN, for one, has no negative hex.
    return next((text for text in texts if context.reads_back(text, value)), str(value))


def _form_to_follow(context: SpellingContext) -> _IntegerForm | None:
    """The form of the replaced integer, or of an array's elements if they all have a radix.

    [0x0A, 0x1B]  and 3   ->   [0x0A, 0x1B, 0x03]
    """
    if context.old:
        return _form_of(context.old, padded=False)
    fellows = context.habits.fellow_elements() if context.outermost else []
    if not fellows or not all(text[:2].lower() in _PREFIXES for text in fellows):
        return None
    equally_long = len(fellows) > 1 and len(set(map(len, fellows))) == 1
    return _form_of(fellows[0], padded=equally_long)


def _form_of(text: str, *, padded: bool) -> _IntegerForm | None:
    """An integer's form. None for plain digits, which show none, and for any other text."""
    if text.isdigit() and text[0] != "0":
        return None
    match = re.fullmatch(_INTEGER, text)
    if match is None:
        return None
    bare = match["digits"].replace("_", "")
    if not match["prefix"] and not bare.isdigit():
        return None  # `1e5`, or a bare word such as `face`
    has_leading_zero = len(bare) > 1 and bare[0] == "0"
    width = len(bare) if padded or has_leading_zero else 0
    return _IntegerForm(match["sign"], match["prefix"], match["digits"], match["suffix"], width)


def _digits_to_try(size: int, form: _IntegerForm, context: SpellingContext) -> list[str]:
    """A size's digits in a form's radix, case and width, the likeliest first.

    0x0F  and 171   ->   AB
    007   and 12    ->   012, or in JSON-Z, where a leading zero means octal, 014
    """
    if form.prefix:
        digits = format(size, form.prefix[1].lower()).zfill(form.width)
        return [digits.upper() if _upper_digits(form.prefix + form.digits, context) else digits]
    decimal = str(size).zfill(form.width)
    if not form.width:
        return [decimal]
    octal = f"0{size:o}".zfill(form.width)
    was_octal = not context.reads_back("010", 10) and not re.search("[89]", form.digits)
    return [octal, decimal] if was_octal else [decimal, octal]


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
    model = re.fullmatch(_DECIMAL, old)
    new = re.fullmatch(r"(-?)([0-9]+)(.*)", text)
    if not model or not new or not (model["whole"] or model["fraction"]):
        return text
    sign, whole, rest = new.groups()
    starts_at_point = not model["whole"] and whole == "0" and rest.startswith(".")
    whole = "" if starts_at_point else _grouped(whole, model["whole"])
    if model["e"]:
        rest = rest.upper() if model["e"] == "E" else rest.lower()
    return (sign or model["sign"].replace("-", "")) + whole + rest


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
    if math.isnan(value):
        return "NaN"
    return "Infinity" if value > 0 else "-Infinity"
