"""The key of an array of objects: the member that tells its records apart.

[{"name": "ann", "role": "dev"}, {"name": "bob", "role": "dev"}]   has the key   "name"
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from jsonkeep.equality import json_hash
from jsonkeep.errors import ArgumentError
from jsonkeep.prepared import is_container
from jsonkeep.syntax.nodes import Key
from jsonkeep.values import split_tags

USUAL_NAMES = ("id", "uuid", "key", "name", "slug", "title", "label")  # the likeliest first


def key_names(key: str | Sequence[str] | None) -> tuple[str, ...]:
    """The names that a caller's `key=` gives, to be tried in turn."""
    if key is None:
        return ()
    names = (key,) if isinstance(key, str) else key
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise ArgumentError(f"key is a member's name, or a list of names, not {key!r}")
    return tuple(names)


def find_key(versions: Sequence[Sequence[Any]], names: tuple[str, ...] = ()) -> Key | None:
    """The member that every element has, with a scalar that is unique in its version; or None.

    The caller's names are tried first, then the usual ones in any letter case, and last the name
    that most elements start with.
    """
    records = [split_tags(element)[1] for version in versions for element in version]
    if not records or not all(type(record) is dict for record in records):
        return None
    for name in _candidates(records, names):
        if all(tells_apart(name, version) for version in versions):
            return name
    return None


def _candidates(records: list[dict[Key, Any]], names: tuple[str, ...]) -> Iterator[Key]:
    yield from names
    for usual in USUAL_NAMES:
        yield from (name for name in records[0] if str(name).lower() == usual)
    first_names = Counter(next(iter(record)) for record in records if record)
    yield from (name for name, _ in first_names.most_common(1))


def tells_apart(name: Key, elements: Sequence[Any]) -> bool:
    """Whether each element has a scalar of its own under this name."""
    if not all(has_id(element, name) for element in elements):
        return False
    return len({record_id(element, name) for element in elements}) == len(elements)


def has_id(element: Any, name: Key) -> bool:
    """Whether an element is an object with a scalar under this name."""
    record = split_tags(element)[1]
    if type(record) is not dict or name not in record:
        return False
    value = split_tags(record[name])[1]
    return not is_container(value) and isinstance(value, Hashable)


def record_id(element: Any, key: Key) -> Hashable:
    """What a record is known by: its key's value. As in JSON, 1.0 is 1, and true is not."""
    return json_hash(split_tags(element)[1][key])
