"""Warnings for a new key that differs from one beside it only in letter case.

It is most often a typo, and some programs, such as .NET's, take the two for one key.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import jsonkeep
from jsonkeep import Object
from jsonkeep.cli.arguments.path_text import Steps


def of_place(
    doc: jsonkeep.Document, steps: Steps, leaving: jsonkeep.Entry | None = None
) -> Iterator[str]:
    """The warning for the first new key on the way to a place. `leaving` is to be moved there."""
    for end in reversed(range(len(steps))):
        if (holder := doc.find(steps[:end])) is not None:
            gone = [leaving.key] if leaving is not None and leaving.parent == holder else []
            yield from _of_keys(holder.value, [steps[end]], gone)
            return


def of_merge(old: Any, patch: Any) -> Iterator[str]:
    """The warnings for the keys that a merge patch would add to a value, at any depth."""
    if isinstance(old, Object) and isinstance(patch, Object):
        removed = [key for key, value in patch.items() if value is None]
        yield from _of_keys(old, (key for key in patch if patch[key] is not None), removed)
        for key in patch:
            yield from of_merge(old.get(key), patch[key])


def _of_keys(holder: Any, keys: Iterable[Any], leaving: list[Any]) -> Iterator[str]:
    """The warnings for adding these keys to an object, from which some others are leaving."""
    if not isinstance(holder, Object):
        return
    new = {key.lower(): key for key in keys if isinstance(key, str) and key not in holder}
    for key in holder if new else ():
        if isinstance(key, str) and key.lower() in new and key not in leaving:
            yield f"the new key {new[key.lower()]!r} differs from {key!r} only in letter case"
