"""Telling quickly which parts of new data need no sync, as most parts do not."""

from __future__ import annotations

from itertools import islice
from typing import Any

from jsonkeep.syntax.nodes import Step
from jsonkeep.values import identity


def is_surely_same(old: Any, new: Any) -> bool:
    """A test that runs in C. It may miss equal values, such as those with keys in another order."""
    if type(old) is not type(new) or old != new:
        return False
    if type(old) not in (dict, list):
        return type(old) in (str, int, float, bool, type(None)) and identity(old) == identity(new)
    # To `==`, 1 is True and 1.0, and 0.0 is -0.0. Their reprs differ.
    try:
        return repr(old) == repr(new)
    except ValueError:  # an integer too long to print, which no dialect holds
        return False


def changed_in_place(old: Any, new: Any) -> list[Step] | None:
    """The steps to the values that may differ, if no member can have come, gone or moved."""
    if type(old) is dict and type(new) is dict and old.keys() == new.keys():
        return [key for key, value in new.items() if not is_surely_same(old[key], value)]
    if type(old) is list and type(new) is list and len(old) == len(new):
        pairs = enumerate(zip(old, new, strict=True))
        changed = (at for at, (before, after) in pairs if not is_surely_same(before, after))
        first_two: list[Step] = list(islice(changed, 2))
        return first_two if len(first_two) < 2 else None  # two may have changed places
    return None
