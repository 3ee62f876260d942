"""JSON-Z's built-in extended types, to Python values and back."""

from __future__ import annotations

import binascii
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from functools import partial
from typing import Any

from jsonkeep.dialects import numbers
from jsonkeep.dialects.base import Habits, Spelled, Unwritable
from jsonkeep.values import MAX_DIGITS, Tagged

_INTEGER = r"[-+]?(?:0[xX][0-9A-Fa-f]++|0[oO][0-7]++|0[bB][01]++|[0-9]++)"
_DECIMAL = r"[-+]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?|Infinity)|NaN"
_DECIMAL128_DIGITS = 34

_DAY = r"(?P<year>\d{4})(?:-(?P<month>\d\d)(?:-(?P<day>\d\d))?)?"
_SECONDS = r":(?P<seconds>[0-5]\d)(?:\.(?P<fraction>\d++))?"
_TIME = rf"T(?P<hours>\d\d):(?P<minutes>[0-5]\d)(?:{_SECONDS})?"
_ZONE = r"Z|(?P<zone_sign>[-+])(?P<zone_hours>[01]\d|2[0-3]):(?P<zone_minutes>[0-5]\d)"
_DATE = f"(?a){_DAY}(?:{_TIME}(?:{_ZONE})?)?"


def decimal(text: str, *, rounded: bool) -> Decimal:
    """Every digit of a number, or the 34 that decimal128 keeps."""
    precision = _DECIMAL128_DIGITS if rounded else MAX_PREC
    context = Context(precision, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, traps=[])
    return Decimal("NaN") if text.endswith("NaN") else context.create_decimal(text)


def decimal_text(value: Decimal) -> str:
    return "NaN" if value.is_nan() else str(value)


def _to_integer(value: Any) -> Any:
    if type(value) is str and re.fullmatch(_INTEGER, text := value.strip()):
        return int(numbers.signed(text, numbers.unsigned_integer(text)))
    if type(value) is Decimal and value.is_finite() and value == value.to_integral_value():
        if value and value.adjusted() >= MAX_DIGITS:
            raise numbers.too_long()
        return int(value) if value else 0
    if type(value) is int or (type(value) is float and value.is_integer()):
        return int(value)
    return NotImplemented


def _to_decimal(value: Any, *, rounded: bool) -> Any:
    if type(value) in (int, float, Decimal):
        return decimal("NaN" if value != value else str(value), rounded=rounded)
    if type(value) is str and re.fullmatch(_DECIMAL, value.strip()):
        return decimal(value.strip(), rounded=rounded)
    return NotImplemented


def _to_date(value: Any) -> Any:
    match = re.fullmatch(_DATE, value) if type(value) is str else None
    if match is None:
        return NotImplemented
    year, month, day = (int(part or 1) for part in match.group("year", "month", "day"))
    time = timedelta(
        hours=int(match["hours"] or 0),
        minutes=int(match["minutes"] or 0),
        seconds=int(match["seconds"] or 0),
        milliseconds=int((match["fraction"] or "")[:3].ljust(3, "0")),
    )
    if time > timedelta(days=1):
        return NotImplemented
    offset = timedelta(hours=int(match["zone_hours"] or 0), minutes=int(match["zone_minutes"] or 0))
    time += offset if match["zone_sign"] == "-" else -offset
    try:
        return datetime(year, month, day, tzinfo=UTC) + time
    except (ValueError, OverflowError):
        return NotImplemented


def _to_bytes(value: Any) -> Any:
    if type(value) is list and all(type(item) is int for item in value):
        return bytes(item % 256 for item in value)
    if type(value) is not str:
        return NotImplemented
    data = value.partition("=")[0].replace("-", "+").replace("_", "/")
    data = re.sub("[^A-Za-z0-9+/]", "", data)
    return binascii.a2b_base64((data[:-1] if len(data) % 4 == 1 else data) + "==")


BUILTINS: dict[str, Callable[[Any], Any]] = {
    "BigInt": _to_integer,
    "BigDecimal": partial(_to_decimal, rounded=False),
    "Decimal": partial(_to_decimal, rounded=True),
    "Date": _to_date,
    "Uint8Array": _to_bytes,
}


def lower(value: Any, old: Spelled, habits: Habits) -> Any:
    """A value as a built-in type and its argument, if that is how it is written here."""
    kind = type(value)
    if kind is int:
        if old.tags[-1:] != ("BigInt",):
            return value
        numbers.check_length(value)
        return Tagged("BigInt", str(value) if old.text.startswith(tuple("\"'`")) else value)
    if kind not in (bytes, datetime, Decimal):
        return value
    model = old if old.tags or (kind is Decimal and old.text) else habits.nearest_of_type(kind)
    tag = model.tags[-1] if model.tags else ""
    if kind is datetime:
        return Tagged("Date", _date_text(value, model.text[1:-1] if tag == "Date" else ""))
    if kind is bytes:
        as_list = tag == "Uint8Array" and model.text == "["
        text = binascii.b2a_base64(value, newline=False).decode()
        return Tagged("Uint8Array", list(value) if as_list else text)
    if tag not in ("BigDecimal", "Decimal"):
        return value
    text = decimal_text(value)
    fits = tag == "Decimal" and (value.is_nan() or decimal(text, rounded=True) == value)
    return Tagged("Decimal" if fits else "BigDecimal", text)


def _date_text(value: datetime, old: str) -> str:
    """A time in UTC, to the precision of the old one if that is enough."""
    if value.utcoffset() is None:
        raise Unwritable("a datetime without a time zone")
    try:
        value = value.astimezone(UTC)
    except OverflowError:
        raise Unwritable("a datetime outside the years 1 to 9999 in UTC") from None
    if value.microsecond % 1000:
        raise Unwritable("a datetime finer than a millisecond", "round it first")
    if match := re.fullmatch(_DATE, old):
        like_old = _to_precision_of(match, value)
        if _to_date(like_old) == value:
            return like_old
    return _utc_text(value, "milliseconds")


def _to_precision_of(old: re.Match[str], value: datetime) -> str:
    if old["fraction"]:
        return _utc_text(value, "milliseconds")
    if old["seconds"]:
        return _utc_text(value, "seconds")
    return _utc_text(value, "minutes") if old["hours"] else value.date().isoformat()


def _utc_text(value: datetime, timespec: str) -> str:
    return value.replace(tzinfo=None).isoformat(timespec=timespec) + "Z"
