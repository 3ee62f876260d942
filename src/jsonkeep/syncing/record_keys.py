"""The key of an array of objects: the member that tells its records apart.

[{"name": "ann", "role": "dev"}, {"name": "bob", "role": "dev"}]   has the key   "name"
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from numbers import Number
from typing import Any, NamedTuple

from jsonkeep.errors import ArgumentError
from jsonkeep.model.equality import json_hash
from jsonkeep.model.prepared import is_container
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
    """The name of the member that identifies each element in every version; or None.

    Its value must be a scalar that is unique within each version. The caller's names are tried
    first, then the usual ones in any letter case, and last the name that most elements start with.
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
    yield from usual_names_in(records[0])
    first_names = Counter(next(iter(record)) for record in records if record)
    yield from (name for name, _ in first_names.most_common(1))


def usual_names_in(record: dict[Key, Any]) -> Iterator[Key]:
    """A record's keys that are usual names for an id, in any letter case, the likeliest first."""
    return (name for usual in USUAL_NAMES for name in record if str(name).lower() == usual)


def tells_apart(name: Key, elements: Sequence[Any]) -> bool:
    """Whether every element has a scalar under this name, and no two are equal."""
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


# Records that were given other ids

_Records = dict[Hashable, dict[Key, Any]]  # by id


class _Trait(NamedTuple):
    """Something other than its id that a record may be recognised by."""

    name: Key | None  # of a member. None stands for all the members but the key
    value: Hashable


def changed_ids(key: Key, old: Sequence[Any], new: Sequence[Any]) -> set[tuple[Hashable, Hashable]]:
    """The old and the new id of each record that seems to have been given another.

    [{"step": 1, "run": "build"}, {"step": 2, "run": "deploy"}]    [{"step": 1, "run": "deploy"}]

    Here the result is `{(2, 1)}`. The sign is that a trait left the record with one id and arrived
    at the record with another, and that no two records of a version share a trait of that kind.
    """
    old_records, new_records = (
        {record_id(element, key): split_tags(element)[1] for element in version}
        for version in (old, new)
    )

    @cache
    def is_unique(name: Key | None) -> bool:
        return not _is_repeated(key, name, old_records) and not _is_repeated(key, name, new_records)

    left = _own_traits(key, old_records, new_records)
    arrived = _own_traits(key, new_records, old_records)
    return {(left[t], arrived[t]) for t in left.keys() & arrived.keys() if is_unique(t.name)}


def _own_traits(key: Key, version: _Records, other: _Records) -> dict[_Trait, Hashable]:
    """Map each trait that a record has here, but not in the other version, to that record's id."""
    found: dict[_Trait, Hashable] = {}
    for each_id, record in version.items():
        if each_id not in other:
            found |= dict.fromkeys(_traits(key, record), each_id)
        elif record != other[each_id]:
            own = _traits(key, record) - _traits(key, other[each_id])
            if type(each_id) is str and str(key).lower() in USUAL_NAMES:
                own = _without_numbers(own)
            found |= dict.fromkeys(own, each_id)
    return found


def _without_numbers(traits: set[_Trait]) -> set[_Trait]:
    """Drop numeric traits, since a rank or a position may pass between named records.

    The trait of all the members together counts only if more than numbers changed.
    """
    kept = {trait for trait in traits if not isinstance(trait.value, Number)}
    return kept if any(trait.name is not None for trait in kept) else set()


def _traits(key: Key, record: dict[Key, Any]) -> set[_Trait]:
    """A record's traits. A boolean is none: `"default": true` often passes to another record."""
    names = (name for name in record if name != key and type(record[name]) is not bool)
    return {_trait(key, name, record) for name in (None, *names)}


def _trait(key: Key, name: Key | None, record: dict[Key, Any]) -> _Trait:
    if name is None:
        return _Trait(None, json_hash({n: value for n, value in record.items() if n != key}))
    return _Trait(name, json_hash(record[name]))


def _is_repeated(key: Key, name: Key | None, version: _Records) -> bool:
    """Whether two records have the same trait with this name."""
    holders = [record for record in version.values() if name is None or name in record]
    return len({_trait(key, name, record) for record in holders}) < len(holders)


# Records with different names


def is_a_name(key: Key, record: Any) -> bool:
    """Whether a key's value may be the record's name: the key is like `id`, or holds a string."""
    return str(key).lower() in USUAL_NAMES or type(split_tags(record)[1][key]) is str


def may_be_renamed(old: Any, new: Any) -> bool:
    """Whether two records differ in a member that may be their array's key, and may name them."""
    old, new = split_tags(old)[1], split_tags(new)[1]
    if type(old) is not dict or type(new) is not dict:
        return False
    names = (name for name in _candidates([old], ()) if has_id(old, name) and has_id(new, name))
    return any(is_a_name(name, old) and old[name] != new[name] for name in names)


def are_named_differently(one: Any, other: Any) -> bool:
    """Whether two values are records with a key that names them, and it has different values."""
    key = find_key([[one], [other]])
    return key is not None and is_a_name(key, one) and record_id(one, key) != record_id(other, key)
