"""The true path for one of the validator's, which omits empty keys and reads `007` as 7."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

Path = tuple[str | int, ...]
_Steps = Callable[[Any, str | int], list[Any]]


def locate(root: Any, steps: Sequence[str | int], value: Any) -> tuple[Path, Any] | None:
    """The reading of a path that leads to this value, and the value as `root` has it."""
    return next((found for found in _readings(root, steps) if found[1] == value), None)


def nearest(root: Any, steps: Sequence[str | int]) -> tuple[Path, Any]:
    """The plainest reading. A value may come back from the validator changed, as a Decimal does."""
    return next(_readings(root, steps), ((), root))


def _readings(root: Any, steps: Sequence[str | int]) -> Iterator[tuple[Path, Any]]:
    """The second search costs a look at every key, and is seldom reached."""
    return chain(_search(root, steps, _as_written), _search(root, steps, _with_same_number))


def _search(root: Any, steps: Sequence[str | int], meant: _Steps) -> Iterator[tuple[Path, Any]]:
    pending: list[tuple[Path, Any, int]] = [((), root, 0)]
    while pending:
        path, value, taken = pending.pop()
        if isinstance(value, dict) and "" in value:
            pending.append(((*path, ""), value[""], taken))
        if taken == len(steps):
            yield path, value
        else:
            for step in meant(value, steps[taken]):
                pending.append(((*path, step), value[step], taken + 1))


def _as_written(value: Any, step: str | int) -> list[Any]:
    if isinstance(value, list):
        return [step] if isinstance(step, int) and step < len(value) else []
    return [str(step)] if isinstance(value, dict) and str(step) in value else []


def _with_same_number(value: Any, step: str | int) -> list[Any]:
    if not (isinstance(value, dict) and isinstance(step, int)):
        return _as_written(value, step)
    return [key for key in value if key and key.lstrip("+0") == str(step).lstrip("0")]
