"""How a schema sees the values that JSON lacks: as the nearest that JSON has."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from jsonkeep.convert.losses import nearest_key, nearest_plain, without_surrogates
from jsonkeep.errors import ArgumentError
from jsonkeep.values import Absent, Encoded

# JSON's own `1e999` reads as infinity, so infinity must be a number, and larger than any float.
_BEYOND_FLOATS = Decimal("1e999")


def as_json(value: Any) -> Any:
    """Plain data that the validator takes. NaN, `undefined` and a hole become null."""
    if isinstance(value, str):
        return value if value.isascii() else without_surrogates(value)
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, float | Decimal):
        return _as_number(value)
    if isinstance(value, Mapping):
        return dict(zip(map(as_key, value), map(as_json, value.values()), strict=True))
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return list(map(as_json, value))
    if isinstance(value, bytes | datetime | Encoded | Absent):
        return as_json(nearest_plain(value))
    raise ArgumentError(f"bad schema: it holds a value of type {type(value).__name__}")


def as_key(name: Any) -> str:
    if isinstance(name, str) and name.isascii():
        return name
    return nearest_key(name) if isinstance(name, str | bytes) else str(name)


def _as_number(value: float | Decimal) -> float | Decimal | None:
    is_finite = value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)
    if is_finite:
        return value
    if math.isnan(value):
        return None
    return _BEYOND_FLOATS if value > 0 else -_BEYOND_FLOATS
