"""DJON: optional commas, naked strings, raw bytes, and numbers that are all float64.

Where the specification is silent, this follows the reference reader:

- A naked string runs to LF, with any `//`, comma or bracket. We trim its trailing blanks and CR.
- A whole number or keyword never starts one: `12:30` is an error, while `1.2.3` and `NaN` are text.
- A backtick string drops one leading LF, and `//` ends at LF only.
- A repeated key takes its last position as well as its last value.

A byte order mark is an error here, as the reference reader would take it for a naked string.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable
from typing import Any

from jsonkeep.dialects import json, jsonc, numbers, strings
from jsonkeep.dialects.base import (
    Dialect,
    Ending,
    Habits,
    ReferenceReader,
    SpellingContext,
    Unwritable,
)
from jsonkeep.dialects.strings import HEX
from jsonkeep.syntax.grammar import Grammar, either, many

_SPACE = r" \t\r\n"
_PUNCTUATION = r"{}\[\]:=,"
_KEYWORD = "[Tt][Rr][Uu][Ee]|[Ff][Aa][Ll][Ss][Ee]|[Nn][Uu][Ll][Ll]"
_NUMBER = rf"[-+]?(?:0[xX]{HEX}++|(?:[0-9]++(?:\.[0-9]*+|)|\.[0-9]++){json.EXPONENT})"
_WORD = rf"(?:{_NUMBER}|{_KEYWORD})(?![^{_SPACE}{_PUNCTUATION}/\x00])"
_QUOTED = strings.quoted("\"'", "", "(?s:.)")
_BACKTICKS = r"""`(?!["']++`)[^`]*+`"""
_LONG_QUOTE = r"""(?P<quote>`["']++`)(?s:.*?)(?P=quote)"""
_NAKED = rf"""(?!/[/*])[^{_SPACE}{_PUNCTUATION}"'`](?:[^\n]*[^{_SPACE}]|)"""
_NAKED_KEY = rf"""(?!["'`])[^{_SPACE}{_PUNCTUATION}/\x00]++|(?=[:=])"""
_MAY_NOT_BE_NAKED = "\"'`+-.0123456789TtFfNn"  # first characters
_EXACT_DIGITS = 15  # float64 holds every integer that is no longer
_ZEROS_FOR_EXPONENT = 8
_BREAK = rf"[{_SPACE}]|/[/*]"
_RUN = "({})|({})".format(many(rf"\\u{HEX}{{0,4}}", "+"), many(r"[^\\]++|\\[^u]", "+"))
_PLANE_16 = rf"\\u[dD][bB][c-fC-F]{HEX}\\u[dD][c-fC-F]{HEX}{{2}}"  # an escaped character of it


# Reading


def _as_value(text: str) -> str | bytes:
    """The value of text whose surrogates stand for raw bytes: a `str` if UTF-8, else `bytes`."""
    if not strings.has_surrogate(text):
        return text
    data = text.encode(errors="surrogateescape")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data


def _read_quoted(body: str) -> str | bytes:
    # A surrogate from an escape stays one, and is no raw byte, so the two are read apart.
    pieces: list[str | bytes] = []
    for codes, raw in re.findall(_RUN, body):
        if codes:
            units = (chr(int(digits or "0", 16)) for digits in codes.split("\\u")[1:])
            pieces.append(strings.join_surrogates("".join(units)))
        else:
            raw = re.sub(r"(?s)\\(.)", lambda m: strings.CONTROL_ESCAPES.get(m[1], m[1]), raw)
            pieces.append(_as_value(raw))
    texts = [piece for piece in pieces if isinstance(piece, str)]
    if len(texts) == len(pieces):
        return "".join(texts)
    return b"".join(p.encode(errors="surrogatepass") if isinstance(p, str) else p for p in pieces)


def _delimiter(text: str) -> str:
    match = re.match("""`["']++`""", text)
    return match[0] if match else "`"


def _read_string(text: str) -> str | bytes:
    if text.startswith("`"):
        size = len(_delimiter(text))
        text = text[size:-size].removeprefix("\n")
    elif text.startswith(('"', "'")):
        text = text[1:-1]
        if "\\" in text:
            return _read_quoted(text)
    return text if text.isascii() else _as_value(text)


def _read_number(text: str) -> int | float:
    digits = text.lstrip("+-")
    if digits[1:2] in ("x", "X"):
        size = int(digits, 16)
    elif digits.isdigit() and len(digits := digits.lstrip("0")) < numbers.SHORT_INTEGER:
        size = int(digits or "0")
    else:
        return float(text)
    if size <= numbers.SAFE_INTEGER:
        return numbers.signed(text, size)
    return math.copysign(_nearest_float(size), -1 if text[0] == "-" else 1)


def _nearest_float(value: int) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf


_is_word = re.compile(_WORD).fullmatch


def _read_scalar(text: str) -> Any:
    if text.isascii():  # the usual cases, without a pattern
        if text[0] == '"' and "\\" not in text:
            return text[1:-1]
        if text.isdigit() and len(text) <= _EXACT_DIGITS:
            return int(text)
        if text in json.KEYWORDS:
            return json.KEYWORDS[text]
        if text[0] not in _MAY_NOT_BE_NAKED:
            return text
    if not _is_word(text):
        return _read_string(text)
    return json.KEYWORDS[text.lower()] if text[0] in "TtFfNn" else _read_number(text)


def _ending(text: str) -> Ending:
    return Ending.ANYTHING if text[0] in strings.QUOTES or _is_word(text) else Ending.LINE_END


# What the reference reader misreads


def _ends_naked_string(gap: str, *, member_follows: bool, old: str = "") -> bool:
    """Whether the reference reader, too, ends a naked string where this gap starts.

    It takes a blank or a CR for part of the string, and it wants more than the line end before
    another member. A CR that the string's old gap had is the author's, and is left alone.
    """
    if gap.startswith("\r\n") and "\r\n" in old:
        gap = gap.removeprefix("\r")
    if member_follows and gap == "\n":
        return False
    return not gap or gap.startswith("\n")


def _reader_takes(text: str, value: Any) -> bool:
    """Whether the reference reader gives this value for a scalar or a key, but for rounding."""
    if type(value) is float and (theirs := _as_the_reader_computes(text)) is not None:
        is_lost = math.isnan(theirs) or (theirs == 0 and value != 0)
        return not is_lost and math.isinf(theirs) == math.isinf(value)
    return not text.startswith(('"', "'")) or _with_plane_16_unescaped(text) == text


def _as_the_reader_computes(text: str) -> float | None:
    """The size that the reference reader gives a decimal number; None for any other text.

    It sums the digits in floats and then multiplies by a power of ten. So `0E+400` is NaN,
    `1.7976931348623157e308` is infinite, and `5e-324` is zero.
    """
    match = re.fullmatch(r"[-+]?([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?", text)
    if match is None:
        return None
    whole, fraction, exponent = match.groups("0")
    size = 0.0
    for digit in whole:
        size = size * 10 + int(digit)
    place = 1.0
    for digit in fraction:
        place *= 0.1
        size += int(digit) * place
    return size * float(f"1e{exponent}")


def _with_plane_16_unescaped(quoted: str) -> str:
    """A quoted string with U+100000 and above as themselves. The reader corrupts their escapes."""

    def unescaped(match: re.Match[str]) -> str:
        return str(_read_quoted(match[1])) if match[1] else match[0]

    return re.sub(rf"({_PLANE_16})|\\\\", unescaped, quoted) if "\\u" in quoted else quoted


# Writing


def _backticked(text: str, old: str) -> str:
    """Raw text in the old delimiter if that fits, or else in the shortest that does."""
    delimiter = _delimiter(old)
    old_body = old[len(delimiter) :] if old.startswith("`") else ""
    body = strings.dropped_newline(text, old_body, ("\n",)) + text
    if delimiter != "`" or "`" in body or (body and not body.strip("\"'")):
        taken = set(re.findall("""`(["']++)(?=`)""", body + "`"))
        innards = (
            "".join(marks)
            for n in itertools.count(1)
            for marks in itertools.product("\"'", repeat=n)
        )
        fits = (s for s in itertools.chain([delimiter[1:-1]], innards) if s and s not in taken)
        delimiter = f"`{next(fits)}`"
    return delimiter + body + delimiter


def _quote(value: str | bytes, context: SpellingContext) -> str:
    if isinstance(value, bytes):
        return _backticked(value.decode(errors="surrogateescape"), context.old)
    mark = strings.usual_mark(context)
    if mark == "`" and not strings.has_surrogate(value):
        return _backticked(value, context.old)
    return _with_plane_16_unescaped(strings.quote(value, '"' if mark == "`" else mark, context))


def _may_become_naked(habits: Habits) -> bool:
    """Whether a string that was not naked is written so, where nothing follows it on its line."""
    return habits.bare_strings() and _ends_naked_string(habits.newline(), member_follows=False)


def _write_string(value: str, context: SpellingContext) -> str:
    was_naked = bool(context.old) and _ending(context.old) is Ending.LINE_END
    if (
        context.ends_line
        and not context.old.startswith(tuple(strings.QUOTES))
        and not re.search("[\x00-\x08\n-\x1f\ud800-\udfff]|^\ufeff", value)
        and context.reads_back(value, value)
        and (was_naked or _may_become_naked(context.habits))
    ):
        return value
    return _quote(value, context)


def _keyword_case(text: str) -> Callable[[str], str] | None:
    """The function that gives a word this keyword's letter case; None for any other text."""
    if len(text) > len("false") or text.lower() not in json.KEYWORDS:
        return None
    if text.isupper():
        return str.upper
    return str.title if text.istitle() else str.lower


def _write_keyword(value: bool | None, context: SpellingContext) -> str:
    word = json.write_keyword(value, context)
    case = _keyword_case(context.old) or context.habits.nearest(_keyword_case)
    return case(word) if case else word


def _write_integer(value: int, context: SpellingContext) -> str:
    if _nearest_float(value) != value:
        raise Unwritable("an integer that float64 would round")
    return numbers.write_integer(value, context)


def _write_float(value: float, context: SpellingContext) -> str:
    if math.isnan(value):
        return _write_keyword(None, context)
    if math.isinf(value):
        return "9e999" if value > 0 else "-9e999"
    text = _preferred_float(value, context)
    # The point keeps a whole float from reading back as an int.
    text = numbers.like_old(text if context.reads_back(text, value) else text + ".0", context.old)
    return text if context.reads_back(text, value) else repr(value)


def _preferred_float(value: float, context: SpellingContext) -> str:
    """The specification's spelling: plain digits, until eight zeros make an exponent shorter."""
    if not math.isfinite(value):
        return _write_float(value, context)
    sign = "-" if math.copysign(1, value) < 0 else ""
    mantissa, _, exponent = repr(abs(value)).partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction).lstrip("0")
    point = len(digits) - len(fraction) + int(exponent or 0)  # so many digits precede the point
    digits = digits.rstrip("0")
    zeros = point - len(digits)
    if not digits:
        return sign + "0"
    if zeros >= 0:
        return sign + digits + ("0" * zeros if zeros < _ZEROS_FOR_EXPONENT else f"e{zeros}")
    if point > 0:
        return f"{sign}{digits[:point]}.{digits[point:]}"
    if -point < _ZEROS_FOR_EXPONENT:
        return f"{sign}0.{'0' * -point}{digits}"
    return f"{sign}0.{digits}e{point}"


GRAMMAR = Grammar(
    newline=r"\r?\n",
    line_comment=r"//[^\r\n]*+" + many(r"\r(?!\n)[^\r\n]*+"),
    block_comment=jsonc.BLOCK_COMMENT,
    key=f"(?>{_QUOTED}|{_BACKTICKS}|{_LONG_QUOTE}|{_NAKED_KEY})",
    common_key=f"(?:{_QUOTED}|{_BACKTICKS}|{_NAKED_KEY})",
    scalar=f"(?>{_QUOTED}|{_WORD}|{_BACKTICKS}|{_LONG_QUOTE}|{_NAKED})",
    common_scalar=f"(?>{_QUOTED}|{_WORD}|{_BACKTICKS}|{_NAKED})",
    open_string=r"""["'`](?s:.*)""",
    read_key=_read_string,
    read_scalar=_read_scalar,
    colons=":=",
    element_break=_BREAK,
    member_break=_BREAK,
    repeated_key="last",
    raw_bytes="anywhere",
    byte_order_mark=False,
    telltale=either(r"[\w\"'][ \t]*+=", "`", r"(?m:^[ \t]*+\w++:[ \t]*+[^\W\d]\w*+[ \t]++\w)"),
    hints=(
        (
            r"(?<=[0-9A-Za-z])(?::|/(?![/*]))",
            "text that starts with a number or a keyword needs quotes",
        ),
    ),
)

DIALECT = Dialect(
    name="djon",
    grammar=GRAMMAR,
    utf8_only=True,
    reader=ReferenceReader(
        takes_scalar=_reader_takes, takes_key=_reader_takes, ends_naked_string=_ends_naked_string
    ),
    writers={
        type(None): _write_keyword,
        bool: _write_keyword,
        int: _write_integer,
        float: _write_float,
        str: _write_string,
        bytes: _quote,
    },
    new_text_writers={float: _preferred_float},
    quote_key=_quote,
    key_types=(bytes,),
    ending=_ending,
    bare_keys_beyond_ascii=True,
    bare_strings=True,
    colon=" = ",
    padding=" ",
)
