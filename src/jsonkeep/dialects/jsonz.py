"""JSON-Z: JSON5 with more numbers, `undefined`, sparse arrays and extended types.

- `032` is octal, but `089` and `032.5` are decimal.
- The suffix `m` keeps every digit, and `d` rounds to 34. Assigning a float or an int drops either.
- `[,]` has one hole, and `[1,]` has none.
- A tag's name follows its last underscore, so `_app_Date` is `Date`. Tags count as nesting.
- A built-in type whose argument does not convert stays tagged, as `_Set`, `_Map` and `_RegExp` do.
"""

from __future__ import annotations

import re
from decimal import Decimal
from functools import partial
from typing import Any

from attrs import evolve

from jsonkeep.dialects import json, json5, jsonz_types, numbers, strings
from jsonkeep.dialects.base import Dialect, Habits, ReferenceReader, SpellingContext, Unwritable
from jsonkeep.syntax.grammar import either, many
from jsonkeep.values import HOLE, MAX_DIGITS, UNDEFINED, Absent

_KEYWORDS = {**json.KEYWORDS, "undefined": UNDEFINED}
_FORBIDDEN = r"\r\n\x00"
_OPEN_BACKTICKS = "`" + many(rf"[^`\\${_FORBIDDEN}]++|\\{json5.ESCAPE}|\$(?!\{{)")
_STRING = strings.quoted("\"'", _FORBIDDEN, json5.ESCAPE) + f"|{_OPEN_BACKTICKS}`"


def _digits(digit: str) -> str:
    return f"{digit}++" + many(f"_{digit}++")


_DIGITS = _digits("[0-9]")
_FRACTION = rf"{_DIGITS}(?:_(?=[eEmd]))?"
_EXPONENT = f"[eE][-+]?{_DIGITS}"
_NUMBER = "[-+]?" + either(
    f"(?:0[xX]{_digits(strings.HEX)}|0[oO]{_digits('[0-7]')}|0[bB]{_digits('[01]')})n?",
    rf"(?:{_DIGITS}\.(?:{_FRACTION})?|\.{_FRACTION})(?:{_EXPONENT})?[nmd]?",
    f"{_DIGITS}(?:{_EXPONENT}|(?<=[89])_)?[nmd]?",
    "(?:NaN|Infinity)(?:_?[md])?",
)


def _read_number(text: str) -> int | float | Decimal:
    plain = text.replace("_", "")
    body = plain.lstrip("+-")
    prefixed = body[1:2].lower() in numbers.RADIXES
    suffix = body[-1] if body[-1] in ("n" if prefixed else "nmd") else ""
    plain, body = plain.removesuffix(suffix), body.removesuffix(suffix)
    if body.isdigit() and body[0] != "0" and text.removesuffix(suffix).endswith("_"):
        raise ValueError("an underscore stands only between digits")
    octal = body[0] == "0" and body.isdigit() and max(body) < "8"
    if suffix in ("m", "d"):
        if octal:
            plain = plain.removesuffix(body) + str(numbers.exact(body, 8))
        return jsonz_types.decimal(plain, rounded=suffix == "d")
    if octal or prefixed or body.isdigit():
        size = numbers.exact(body, 8) if octal else numbers.unsigned_integer(body)
    elif suffix:
        size = _whole_number(body)
    else:
        return float(plain)
    return numbers.signed(text, size) if size or not suffix else 0


def _whole_number(text: str) -> int:
    """The exact value of an unsigned number with a point or an exponent."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction).rstrip("0")
    # As a float, an exponent of any length is read, and is exact wherever that matters.
    zeros = float(exponent or 0) + len(whole) - len(digits)
    if not digits:
        return 0
    if zeros < 0:
        raise ValueError("the suffix n needs a whole number")
    if zeros + len(digits.lstrip("0")) > MAX_DIGITS:
        raise numbers.too_long()
    value: int = numbers.exact(digits) * 10 ** int(zeros)
    return value


def _read_scalar(text: str) -> Any:
    if not text:
        return HOLE
    if text[0] in strings.QUOTES:
        return json5.read_string(text) if "\\" in text else text[1:-1]
    if text in _KEYWORDS:
        return _KEYWORDS[text]
    if text.isdigit() and text[0] != "0" and len(text) < numbers.SHORT_INTEGER:
        return int(text)
    is_plain_fraction = "." in text and text[-1].isdigit() and "_" not in text
    return float(text) if is_plain_fraction else _read_number(text)


def _read_tag(text: str) -> str:
    whole = json5.read_identifier(text, json5.LETTERS)
    for name in (whole[whole.rfind("_", 0, -1) + 1 :], whole[1:]):
        if json5.is_identifier(name, json5.LETTERS):
            return name
    raise ValueError("a type's name must be an identifier")


def _write_tag(name: str, habits: Habits) -> str:
    """A tag with the prefix of the nearest one.

    The reference reader takes only what follows the last underscore for the name. So it misreads
    `_paint_pot`, and refuses `_Vec_3`.
    """
    if not json5.is_identifier(name, json5.LETTERS) or "_" in name[:-1]:
        raise Unwritable(f"the type name {name!r}")
    nearest = habits.nearest_tag()
    prefix = nearest.removesuffix(_read_tag(nearest)) if nearest else "_"
    return prefix + name if prefix.endswith("_") else "_" + name


def _write_string(value: str, context: SpellingContext) -> str:
    text = strings.quote(value, strings.usual_mark(context), context, also="\u2028\u2029")
    return text.replace("${", "$\\{") if text[0] == "`" else text


def _reader_takes_scalar(text: str, value: Any) -> bool:
    """Whether the reference reader gives this value. It rounds a large integer that lacks `n`."""
    return type(value) is not int or abs(value) <= numbers.SAFE_INTEGER or text.endswith("n")


def _write_integer(value: int, context: SpellingContext) -> str:
    text = numbers.write_integer(value, context)
    had_suffix = re.fullmatch(r"[-+.0-9].*n", context.old)
    if had_suffix or not _reader_takes_scalar(text, value):
        return text.removesuffix("n") + "n"
    return text


def _write_decimal(value: Decimal, context: SpellingContext) -> str:
    model = (
        context.old if re.fullmatch("[^x]*[md]", context.old) and context.old != "undefined" else ""
    )
    model = model or context.habits.nearest_of_type(Decimal).text
    digits = jsonz_types.decimal_text(value)
    if value.is_finite():
        digits = numbers.like_old(digits, context.old)
    elif not re.search("[yN][md]$", model):
        digits += "_"
    rounded = digits + "d"
    return rounded if model.endswith("d") and context.reads_back(rounded, value) else digits + "m"


def _write_absent(value: Absent, context: SpellingContext) -> str:
    return "" if value is HOLE else "undefined"


GRAMMAR = evolve(
    json5.GRAMMAR,
    key=either(_STRING, json5.IDENTIFIER),
    common_key=either(_STRING, json5.ASCII_IDENTIFIER),
    scalar=either(_STRING, *_KEYWORDS, _NUMBER),
    common_scalar=either(_STRING, *_KEYWORDS, json5.number(json.FEW_DIGITS)),
    open_string=either(strings.open_quoted("\"'", _FORBIDDEN, json5.ESCAPE), _OPEN_BACKTICKS),
    read_key=partial(json5.read_key, letters=json5.LETTERS),
    read_scalar=_read_scalar,
    tag=f"_{json5.IDENTIFIER_PART}",
    tag_brackets="()",
    read_tag=_read_tag,
    builtin_tags=jsonz_types.BUILTINS,
    holes=True,
    hidden_marker="#",
    raw_bytes="nowhere",
    telltale=either(r"\w\(", "`", r"[0-9](?:[nmd]\b|_[0-9])", r"\b0[ob][0-9]", r"\bundefined\b"),
)

DIALECT = Dialect(
    name="jsonz",
    grammar=GRAMMAR,
    reader=ReferenceReader(
        takes_scalar=_reader_takes_scalar,
        takes_key=json5.reader_takes_key,
        takes_comment=lambda text: "\0" not in text,
    ),
    writers={
        **json5.DIALECT.writers,
        int: _write_integer,
        str: _write_string,
        Decimal: _write_decimal,
        Absent: _write_absent,
    },
    quote_key=_write_string,
    write_tag=_write_tag,
    lower=jsonz_types.lower,
    set_tag="Set",
    tag_types={"Set": list, "Map": list, "RegExp": str},
)
