"""JAMN: semicolons that are mostly implied, braceless roots, type designators and encodings.

JAMN has no reference reader. Where its specification is silent, we rule:

- One value at the top is the root. Two or more are a braceless array, which gets brackets when an
  edit leaves it fewer.
- In an array any space ends a value. In an object it takes a line end or `;`.
- `true` and `.5` are strings, and `010` is ten. A number needs a space before a comment.
- A float that overflows is an error unless it has a tag.
- base64 must be padded, and may wrap in a field that ends in `;`. No bytes are written `=`.
"""

from __future__ import annotations

import binascii
import math
import re
from typing import Any

from jsonkeep.dialects import json, numbers, strings
from jsonkeep.dialects.base import Dialect, Ending, Habits, SpellingContext, Unwritable
from jsonkeep.syntax.grammar import Grammar, either, many
from jsonkeep.values import Encoded

_LONGEST_STRING = 128 * 2**20
_INTEGERS = range(-(2**63), 2**64)
_ALWAYS_SMALL = 18  # characters, in which no integer or string can pass its limit
_MOST_BYTES_A_CHARACTER = 4
_SPECIALS: dict[str, Any] = {f"%{word}": value for word, value in json.KEYWORDS.items()}
_SPECIALS |= {"%inf": math.inf, "%neginf": -math.inf, "%nan": math.nan, "%negnan": math.nan}

_SPACE = r" \t\r\n"
_COMMENT = r"#[^\r\n]*+"
_ESCAPE = r'["n\\]'
_BASIC = strings.quoted('"', r"\r\n", _ESCAPE)
# The bounds here and in `_SMALL_NUMBER` keep a common scalar within the limits above.
_PLAIN = r'[^"\\\r\n]{0,9999}+'
_SHORT_BASIC = '"' + _PLAIN + '(?:"|' + many(rf"\\{_ESCAPE}{_PLAIN}", "{0,999}") + '")'
_BACKQUOTED = "`" + many("[^`]++|``") + "`"
_IDENT_PART = r"A-Za-z0-9_./\\"
_IDENT = rf"[A-Za-z_.][{_IDENT_PART}]{{0,255}}+(?![{_IDENT_PART}])"
_STRING = either(_BASIC, _BACKQUOTED, _IDENT)
_SPECIAL = rf"(?:{'|'.join(_SPECIALS)})(?![{_IDENT_PART}])"

_NUMBER_END = rf"(?![^{_SPACE};\]}}])"
_DIGITS = "[0-9][0-9_]*+"
_NUMBER = either(
    "0x_*+[0-9A-Fa-f][0-9A-Fa-f_]*+|0o_*+[0-7][0-7_]*+|0b_*+[01][01_]*+",
    rf"-?{_DIGITS}(?:\.[0-9_]*+|)(?:[eE]_*+[-+]?_*+{_DIGITS}|)",
)
_SMALL_NUMBER = either(
    "0x[0-9A-Fa-f]{1,16}+", r"-?[0-9]{1,18}+(?:\.[0-9]*+|)(?:[eE][-+]?[0-9]{1,2}+|)"
)
_COUNT = "[0-9]{1,18}|0x[0-9A-Fa-f]{1,16}|0o[0-7]{1,22}|0b[01]{1,64}"

_BLANKS = f"[{_SPACE}]*+"
_ENCODING = either(_BASIC, _BACKQUOTED, rf"[A-Za-z_.][{_IDENT_PART}:]*+")
_DATA = rf"[^{_SPACE};\]}}]++"
_AFTER_ENCODING = f"(?:=|(?=[{_SPACE}])){_BLANKS}"
_ENCODED = f"={_ENCODING}{_AFTER_ENCODING}{_DATA}"
_BASE64 = "[A-Za-z0-9+/=]++"
_BASE64_NAME = rf'(?:"base64(?::[^"\\\r\n]*+)?"|base64(?::[{_IDENT_PART}:]*+)?)'
_BASE64_LINES = _BASE64 + many(f"[{_SPACE}]++{_BASE64}", "+")
_SEMICOLON_AHEAD = f"(?={many(f'[{_SPACE}]++|{_COMMENT}')};)"
_WRAPPED = f"={_BASE64_NAME}{_AFTER_ENCODING}{_BASE64_LINES}{_SEMICOLON_AHEAD}"


def _read_string(text: str) -> str:
    if text[0] == "`":
        return strings.drop_newline(text[1:-1]).replace("``", "`")
    if text[0] != '"':
        return text
    if "\\" not in text:
        return text[1:-1]
    return re.sub(r"\\(.)", lambda match: "\n" if match[1] == "n" else match[1], text[1:-1])


def _split_encoded(text: str) -> tuple[str, str, str]:
    """An encoded value's name as written, what follows the name, and its data."""
    match = re.match(rf"=({_ENCODING})(=?{_BLANKS})", text)
    assert match is not None
    return match[1], match[2], text[match.end() :]


def _is_base64(encoding: str) -> bool:
    return encoding.partition(":")[0] == "base64"


def _read_encoded(text: str) -> bytes | Encoded:
    name, _, data = _split_encoded(text)
    if not _is_base64(encoding := _read_string(name)):
        return Encoded(encoding, data)
    data = "".join(data.split())
    if data == "=":  # the data cannot be left out, so padding alone stands for no bytes
        return b""
    if len(data) % 4 or not re.fullmatch("[A-Za-z0-9+/]++={0,2}", data):
        raise ValueError("this is not valid base64")
    return binascii.a2b_base64(data)


def _read_any_scalar(text: str) -> Any:
    first = text[0]
    if first in "-0123456789":
        return numbers.read_number(text.replace("_", ""))
    if first == "%":
        return _SPECIALS[text]
    return _read_encoded(text) if first == "=" else _read_string(text)


def _needs_type(value: Any) -> str | None:
    """What makes a value too large to stand without a type designator."""
    if type(value) is int and value not in _INTEGERS:
        return "an integer beyond 64 bits"
    may_be_long = type(value) is str and len(value) > _LONGEST_STRING // _MOST_BYTES_A_CHARACTER
    if may_be_long and len(value.encode(errors="replace")) > _LONGEST_STRING:
        return "a string over 128 MB"
    return None


def _read_scalar(text: str) -> Any:
    value = _read_any_scalar(text)
    if type(value) is float and math.isinf(value) and text[0] != "%":
        raise ValueError("a number beyond float64 needs a type designator")
    if len(text) > _ALWAYS_SMALL and (cause := _needs_type(value)):
        raise ValueError(f"{cause} needs a type designator")
    return value


def _check_size(value: Any, context: SpellingContext) -> None:
    if not context.tagged and (cause := _needs_type(value)):
        raise Unwritable(f"{cause} without a type designator", "assign a Tagged value")


def _quote(value: str, context: SpellingContext) -> str:
    strings.refuse_surrogates(value)
    if "\r" in value or strings.usual_mark(context, '"`') == "`":
        old_body = context.old[1:] if context.old.startswith("`") else ""
        newline = strings.dropped_newline(value, old_body, ("\n", "\r\n"))
        return f"`{newline}{value.replace('`', '``')}`"
    return '"' + value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _write_string(value: str, context: SpellingContext) -> str:
    _check_size(value, context)
    bare = re.fullmatch(_IDENT, value) and not context.old.startswith(('"', "`"))
    if bare and (re.fullmatch(_IDENT, context.old) or context.habits.bare_strings()):
        return value
    return _quote(value, context)


def _write_integer(value: int, context: SpellingContext) -> str:
    _check_size(value, context)
    return numbers.write_integer(value, context)


def _write_float(value: float, context: SpellingContext) -> str:
    if math.isfinite(value):
        return numbers.write_float(value, context)
    if math.isnan(value):
        return "%nan"
    return "%inf" if value > 0 else "%neginf"


def _write_keyword(value: bool | None, context: SpellingContext) -> str:
    return "%" + json.write_keyword(value, context)


def _encoded(encoding: str, data: str, context: SpellingContext) -> str:
    habits, model = context.habits, context.old
    if not model.startswith("="):
        model = habits.nearest_of_type(bytes).text or habits.nearest_of_type(Encoded).text
    old_name, after_name, _ = _split_encoded(model or '="base64"= =')
    bare = old_name[0] not in '"`' and re.fullmatch(_IDENT, encoding)
    name = encoding if bare else _quote(encoding, SpellingContext(context.grammar))
    return f"={name}{after_name}{data}"


def _write_bytes(value: bytes, context: SpellingContext) -> str:
    return _encoded("base64", binascii.b2a_base64(value, newline=False).decode() or "=", context)


def _write_encoded(value: Encoded, context: SpellingContext) -> str:
    if not isinstance(value.encoding, str) or not isinstance(value.data, str):
        raise Unwritable("an Encoded value whose parts are not strings")
    if _is_base64(value.encoding):
        raise Unwritable("base64 as an Encoded value", "assign bytes")
    strings.refuse_surrogates(value.data)
    if not re.fullmatch(_DATA, value.data):
        raise Unwritable("encoded data that is empty, or holds whitespace, ';' or a closer")
    return _encoded(value.encoding, value.data, context)


def _write_tag(name: str, habits: Habits) -> str:
    bare = re.fullmatch(_IDENT, name) and not habits.nearest_tag().startswith('$"')
    return "$" + (name if bare else _quote(name, SpellingContext(GRAMMAR)))


def _array_tag(name: str) -> tuple[str, int | None] | None:
    """An array tag's element tag and count, or None. `i8_2_3` is three of `i8_2`."""
    element, _, count = name.rpartition("_")
    if not element or not re.fullmatch(f"(?:{_COUNT})?", count):
        return None
    return element, int(numbers.read_number(count)) if count else None


def _ending(text: str) -> Ending:
    wrapped = text[0] == "=" and re.search(f"[{_SPACE}]", _split_encoded(text)[2])
    return Ending.SEPARATOR if wrapped else Ending.ANYTHING


GRAMMAR = Grammar(
    line_comment=_COMMENT,
    key=_STRING,
    common_key=either(_BASIC, _IDENT),
    scalar=either(_STRING, _SPECIAL, _NUMBER + _NUMBER_END, _ENCODED),
    common_scalar=either(_SHORT_BASIC, _SMALL_NUMBER + _NUMBER_END, _SPECIAL, _IDENT),
    field_scalar=_WRAPPED,
    open_string=either(strings.open_quoted('"', r"\r\n", _ESCAPE), "`(?s:.*)"),
    read_key=_read_string,
    read_scalar=_read_scalar,
    colon_on_key_line=True,
    separator=";",
    element_break=f"[{_SPACE}#]",
    member_break=r"[ \t]*+[\r\n#]",
    tag=rf"\${_STRING}",
    read_tag=lambda text: _read_string(text[1:]),
    read_tagged_scalar=_read_any_scalar,
    root="braceless",
    telltale=either(_SPECIAL, r'\$[\w"]', '=[\\w"]++=', r"\A\s*+\w++:", r";\s*+\w++:"),
    hints=(
        (r"[-\w.]*+\|", "alternate values (|) are not in the JAMN specification"),
        (r"(?:-?[0-9][0-9_.]*+)?,", "JAMN has no commas"),
        (r"-?[0-9][0-9_.]*+#", "a number needs a space before a comment"),
        (";", "no value comes before this ';'"),
        ("%", f"the special values are {', '.join(_SPECIALS)}"),
        (r"\$", "a type designator is $ and then at once its name, before a value"),
        ("=", 'an encoded value is written ="name"= data'),
        (rf"[A-Za-z_.][{_IDENT_PART}]{{256}}", "a string over 256 characters needs quotes"),
        (rf"(?<=[A-Za-z_])[^{_SPACE}:\]}}]", "this string needs quotes"),
    ),
)

DIALECT = Dialect(
    name="jamn",
    grammar=GRAMMAR,
    utf8_only=True,
    writers={
        type(None): _write_keyword,
        bool: _write_keyword,
        int: _write_integer,
        float: _write_float,
        str: _write_string,
        bytes: _write_bytes,
        Encoded: _write_encoded,
    },
    quote_key=_quote,
    ending=_ending,
    write_tag=_write_tag,
    tag_types={"ref": str},
    reference_tag="ref",
    array_tag=_array_tag,
    line_marker="#",
)
