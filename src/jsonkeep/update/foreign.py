"""Other libraries' values as built-in ones. None of those libraries is imported here."""

from __future__ import annotations

import math
import sys
from collections import UserString
from collections.abc import Iterable, Mapping, MappingView, Sequence
from typing import Any

from jsonkeep.values import Absent, Encoded

_SCALARS = (str, int, float, bytes, bytearray, memoryview, type(None), Absent, Encoded)
_NUMPY_TIMES = "Mm"  # the kinds of datetime64 and timedelta64, which may convert to bare integers


def is_array(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, _SCALARS)


def as_built_in(value: Any) -> Any:
    """A record as a `dict`, and a collection as a `list`. What is inside may still be foreign.

    Any other value is given back.
    """
    kind = type(value)
    if _is_numpy(value):
        return value if value.dtype.kind in _NUMPY_TIMES else value.tolist()
    if isinstance(value, UserString):  # a sequence, whose every element is another
        return str(value)
    if isinstance(value, (*_SCALARS, Mapping, Sequence)):
        return value
    if isinstance(value, MappingView) and isinstance(value, Iterable):
        return list(value)
    if hasattr(kind, "__pydantic_serializer__") and hasattr(kind, "model_dump"):
        return _dumped(value)
    if hasattr(kind, "__dataclass_fields__"):
        return _fields(value, sys.modules["dataclasses"].fields(value))
    if hasattr(kind, "__attrs_attrs__"):
        return _fields(value, kind.__attrs_attrs__)
    return value


def advice_for(value: object) -> str:
    """What to do with a value of a type that no dialect has."""
    if _is_secret(value):
        return "give its get_secret_value(), if the file is to hold the secret"
    if _is_numpy(value):
        return "convert it first, with astype()"
    if hasattr(value, "isoformat"):
        return "give its isoformat()"
    if isinstance(value, Iterable):
        return "make a list or a dict of it"
    return "convert it to a dict, a list, a string or a number"


def _is_numpy(value: object) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, (numpy.ndarray, numpy.generic))


def _is_secret(value: object) -> bool:
    return hasattr(value, "get_secret_value")


def _fields(record: object, fields: Iterable[Any]) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields}


def _dumped(model: Any) -> Any:
    """A pydantic model in the form that it would read back from JSON."""
    exact = model.model_dump(by_alias=True, round_trip=True)
    try:
        as_json = model.model_dump(mode="json", by_alias=True, round_trip=True)
    except ValueError:
        return exact  # it holds something that pydantic does not know, and we may: a view, an array
    return _without_losses(as_json, exact)


def _without_losses(as_json: Any, exact: Any) -> Any:
    """For JSON, pydantic makes asterisks of a secret, and may make null of NaN. Undo both."""
    if type(as_json) is dict and type(exact) is dict and len(as_json) == len(exact):
        values = map(_without_losses, as_json.values(), exact.values())
        return dict(zip(as_json, values, strict=True))
    if type(as_json) is list and is_array(exact) and len(as_json) == len(exact):
        return list(map(_without_losses, as_json, exact))
    if _is_secret(exact) and as_json == str(exact) != exact.get_secret_value():
        return exact
    if as_json is None and isinstance(exact, float) and not math.isfinite(exact):
        return exact
    return as_json
