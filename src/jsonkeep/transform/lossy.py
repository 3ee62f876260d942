"""What a lossy conversion writes for a value that its target cannot hold."""

from __future__ import annotations

import binascii
import math
import re
from datetime import datetime
from decimal import Decimal
from typing import Any

from jsonkeep.values import Encoded


def nearest_plain(value: Any) -> Any:
    """One step down towards what every dialect holds. The last step is null."""
    if isinstance(value, bytes):
        return binascii.b2a_base64(value, newline=False).decode()
    if isinstance(value, str):
        return without_surrogates(value)
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    if isinstance(value, Encoded):
        return value.data
    if isinstance(value, int | Decimal):
        try:
            return float(value)
        except OverflowError:
            return math.inf if value > 0 else -math.inf
    return None


def nearest_key(name: str | bytes) -> str:
    return name.decode(errors="replace") if isinstance(name, bytes) else without_surrogates(name)


def without_surrogates(text: str) -> str:
    return re.sub("[\ud800-\udfff]", "\ufffd", text)
