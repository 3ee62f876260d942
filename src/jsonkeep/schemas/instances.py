"""A document as a schema sees it, which JSON Schema calls an instance, and the way back.

A value that JSON lacks is seen as the nearest that JSON has, as in a lossy conversion. A tagged
value is the value inside, and a repeated key has its last value.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from jsonkeep.errors import ArgumentError
from jsonkeep.model.draft import Draft
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.values import Absent, Encoded
from jsonkeep.writing.conversion_losses import nearest_key, nearest_plain, without_surrogates

Path = tuple[str | int, ...]  # in an instance

# JSON's own `1e999` reads as infinity, so infinity must be a number, and larger than any float.
_BEYOND_FLOATS = Decimal("1e999")


def instance_of(draft: Draft) -> Any:
    """The plain data of a draft, as a schema sees it."""
    return as_json(data.unwrap(draft.grammar, draft.root, tags=False))


class Members:
    """The members of a draft, by their paths in its instance."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._by_key: dict[Container, dict[str, Member]] = {}

    def at(self, path: Path) -> Member:
        member = self._draft.root
        for step in path:
            container = data.container_of(self._draft.grammar, member)
            assert container is not None
            if isinstance(step, int):
                member = index.by_position(container)[step]
                continue
            if container not in self._by_key:
                members = index.by_key(container)
                keys = _as_keys(members)
                self._by_key[container] = dict(zip(keys, members.values(), strict=True))
            member = self._by_key[container][step]
        return member


def as_json(value: Any) -> Any:
    """Plain data that the validator takes. NaN, `undefined` and a hole become null."""
    if isinstance(value, str):
        return value if value.isascii() else without_surrogates(value)
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, float | Decimal):
        return _as_number(value)
    if isinstance(value, Mapping):
        return dict(zip(_as_keys(value), map(as_json, value.values()), strict=True))
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return list(map(as_json, value))
    if isinstance(value, bytes | datetime | Encoded | Absent):
        return as_json(nearest_plain(value))
    raise ArgumentError(f"bad schema: it holds a value of type {type(value).__name__}")


def _as_keys(names: Iterable[Any]) -> list[str]:
    """An object's keys as text. Two that become the same are told apart, so both are checked."""
    keys = list(map(_as_key, names))
    taken = set(keys)
    if len(taken) < len(keys):
        counts: Counter[str] = Counter()
        for at, key in enumerate(keys):
            while counts[key] and keys[at] in taken:
                keys[at] = f"{key}\ufffd{counts[key]}"
                counts[key] += 1
            counts[key] = counts[key] or 1
            taken.add(keys[at])
    return keys


def _as_key(name: Any) -> str:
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
