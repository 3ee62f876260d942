"""JAXN: `#` comments, multi-line strings, concatenation and binary data.

- A raw 0x7F and a lone surrogate are errors. So is a control character in a comment, but for tab
  and line ends.
- A multi-line string drops one leading line end, and cannot end in its own quote mark.
"""

from __future__ import annotations

import math
import re
import sys
from typing import Any

from jsonkeep.dialects import json, json5, numbers, strings
from jsonkeep.dialects.base import Dialect, ReferenceReader, SpellingContext
from jsonkeep.dialects.strings import HEX
from jsonkeep.syntax.grammar import Grammar, either, many

_NOT_IN_LINE = r"\x00-\x08\n-\x1f\x7f"
_NOT_IN_TEXT = r"\x00-\x08\v\f\x0e-\x1f\x7f"
_NOT_IN_STRING = r"\x00-\x1f\x7f"

_LINE_COMMENT = rf"(?:#|//)[^{_NOT_IN_LINE}]*+"
_BLOCK_COMMENT = rf"/\*[^*{_NOT_IN_TEXT}]*+[^{_NOT_IN_TEXT}]*?\*/"
_TRIVIA = many(rf"[ \t\r\n]++|{_LINE_COMMENT}|{_BLOCK_COMMENT}")

_SHORT_ESCAPE = r"""["'\\/0bfnrtv]"""
_ESCAPES = {**strings.CONTROL_ESCAPES, "v": "\v", "0": "\0"}
_COMMON_ESCAPE = rf"(?:{_SHORT_ESCAPE}|u(?![dD][89a-fA-F]){HEX}{{4}})"
_ESCAPE = rf"(?:{_SHORT_ESCAPE}|u{HEX}{{4}}|u\{{{HEX}++\}})"
_COMMON_STRING = strings.quoted("\"'", _NOT_IN_STRING, _COMMON_ESCAPE)
_TRIPLES = ('"""', "'''")
_QUOTED = strings.quoted("\"'", _NOT_IN_STRING, _ESCAPE)
_STRING_PART = either(
    *(f"(?>{marks}[^{_NOT_IN_TEXT}]*?{marks})" for marks in _TRIPLES),
    f"(?!{'|'.join(_TRIPLES)})(?:{_QUOTED})",
)
_BINARY_STRING = strings.quoted("\"'", _NOT_IN_STRING, rf"(?:{_SHORT_ESCAPE}|x{HEX}{{2}})")
_HEX_DUMP = f"{HEX}{{2}}" + many(rf"\.?{HEX}{{2}}")
_BINARY_PART = rf"\$(?>{_BINARY_STRING}|{_HEX_DUMP}|)"
_PART = either(_STRING_PART, _BINARY_PART)
_NAME = "[A-Za-z_][A-Za-z0-9_]*+"
_HEX_INTEGERS = range(-(2**63), 2**64)  # that the reference reader takes


def _concatenated(part: str) -> str:
    return part + many(rf"{_TRIVIA}\+{_TRIVIA}{part}")


def _parts(text: str) -> list[str]:
    return re.findall(rf"({_PART})(?:{_TRIVIA}\+{_TRIVIA})?", text)


def _unescape(match: re.Match[str]) -> str:
    escape = match[1]
    if escape[0] not in "ux":
        return _ESCAPES.get(escape, escape)
    code = int(escape[1:].strip("{}"), 16)
    if escape[-1] == "}" and (code > sys.maxunicode or strings.has_surrogate(chr(code))):
        raise ValueError("a \\u{...} escape must name a Unicode character")
    return chr(code)


def _read_part(text: str) -> str:
    if text.startswith(_TRIPLES):
        return strings.drop_newline(text[3:-3])
    if "\\" not in text:
        return text[1:-1]
    value = strings.join_surrogates(re.sub(rf"\\({_ESCAPE})", _unescape, text[1:-1]))
    if strings.has_surrogate(value) and not strings.has_surrogate(text):
        raise ValueError("this string holds a lone surrogate")
    return value


def _read_binary_part(text: str) -> bytes:
    if not text.isascii():
        raise ValueError("a binary string holds only ASCII; write other bytes as \\xNN")
    if text[1:2] in ('"', "'"):
        return re.sub(r"\\(x..|.)", _unescape, text[2:-1]).encode("latin-1")
    return bytes.fromhex(text[1:].replace(".", ""))


def _read_string(text: str) -> str:
    if text[0] not in "\"'":
        return text
    return "".join(map(_read_part, _parts(text))) if "+" in text else _read_part(text)


def _read_scalar(text: str) -> Any:
    first = text[0]
    if first in "\"'":
        simple = "\\" not in text and "+" not in text and text[1] != first
        return text[1:-1] if simple else _read_string(text)
    if text in json.KEYWORDS:
        return json.KEYWORDS[text]
    if first == "$":
        return b"".join(map(_read_binary_part, _parts(text)))
    return numbers.read_number(text)


def _reader_takes(text: str, value: Any) -> bool:
    """Whether the reference reader gives this value for a scalar or a key.

    It refuses a number that overflows, takes `-0` for an integer, which has no negative zero, and
    keeps no raw CR in a string.
    """
    if type(value) is float:
        if re.fullmatch("-0(?:[xX]0+)?", text):
            return False
        return not math.isinf(value) or text.endswith("Infinity")
    if type(value) is int:
        return value in _HEX_INTEGERS or "x" not in text.lower()
    if type(value) is str and "\r" in text:
        multi_line = (part for part in _parts(text) if part.startswith(_TRIPLES))
        return not any("\r" in _read_part(part) for part in multi_line)
    return True


def _write_string(value: str, context: SpellingContext) -> str:
    strings.refuse_surrogates(value)
    model = context.old
    if "\n" in value and not model.startswith(('"', "'")):
        model = context.habits.nearest(_multi_line) or ""
    if model.startswith(_TRIPLES):
        body = strings.dropped_newline(value, model[3:], ("\n", "\r\n")) + value
        text = model[:3] + body + model[:3]
        if model[:3] not in value and DIALECT.is_safe_scalar(text, value):
            return text
    return strings.quote(value, strings.usual_mark(context, "\"'"), context, also="\x7f")


def _multi_line(text: str) -> str | None:
    """A multi-line string's opener, and enough to show the line end after it."""
    return text[: len('"""\r\n')] if text.startswith(_TRIPLES) else None


def _write_binary(value: bytes, context: SpellingContext) -> str:
    model = (
        context.old if context.old.startswith("$") else context.habits.nearest_of_type(bytes).text
    )
    model = _parts(model)[0] if model else "$"
    upper = _upper_digits(model)
    if upper is None:
        upper = context.habits.nearest(_upper_digits)
    if (mark := model[1:2]) in ('"', "'"):
        short = {char: "\\" + letter for letter, char in _ESCAPES.items() if letter in "nrt"}
        short |= {mark: "\\" + mark, "\\": "\\\\"}
        body = re.sub(
            rf"[^ -~]|[\\{mark}]",
            lambda match: short.get(match[0]) or f"\\x{ord(match[0]):02{'X' if upper else 'x'}}",
            value.decode("latin-1"),
        )
        return f"${mark}{body}{mark}"
    group = model.find(".") // 2
    digits = value.hex(".", -group) if group > 0 else value.hex()
    return "$" + (digits.upper() if upper else digits)


def _upper_digits(text: str) -> bool | None:
    match = re.match(r"""\$(?:[0-9.]*+|["'].*?\\x[0-9]?)([A-Fa-f])""", text)
    return match and match[1].isupper()


GRAMMAR = Grammar(
    line_comment=_LINE_COMMENT,
    block_comment=_BLOCK_COMMENT,
    key=either(_NAME, _concatenated(_STRING_PART)),
    common_key=either(_COMMON_STRING, _NAME),
    scalar=either(
        _concatenated(_STRING_PART),
        _concatenated(_BINARY_PART),
        "true|false|null",
        json5.number("*"),
    ),
    common_scalar=either(
        _COMMON_STRING, "true|false|null", json5.number(json.FEW_DIGITS), rf"\${_HEX_DUMP}"
    ),
    open_string=either(
        *(f"{marks}[^{_NOT_IN_TEXT}]*+" for marks in _TRIPLES),
        strings.open_quoted("\"'", _NOT_IN_STRING, _ESCAPE),
    ),
    part=_PART,
    read_key=_read_string,
    read_scalar=_read_scalar,
    repeated_key="error",
    telltale=either(*_TRIPLES, r"[\s:,\[]\$", r"""["']\s*+\+"""),
    hints=(
        (r"\+", "+ joins only strings to strings, or binary to binary"),
        (r"""(?<=\$)["']""", "this binary string is not valid"),
    ),
)

DIALECT: Dialect = Dialect(
    name="jaxn",
    grammar=GRAMMAR,
    utf8_only=True,
    reader=ReferenceReader(
        takes_scalar=_reader_takes, takes_key=_reader_takes, takes_lone_cr=False
    ),
    writers={
        **json.WRITERS,
        float: numbers.write_any_float,
        str: _write_string,
        bytes: _write_binary,
    },
    quote_key=_write_string,
)
