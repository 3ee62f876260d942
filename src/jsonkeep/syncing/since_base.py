"""A document's data with only those changes that lead from a base to new data.

The base is how a program saw the file: with defaults filled in, values coerced and unknown keys
dropped. None of that is a change.

    file     {"port": "80", "x": 1}
    base     {"port": 80, "log": {"level": "info", "to": null}}
    new      {"port": 80, "log": {"level": "warn", "to": null}}
    result   {"port": "80", "log": {"level": "warn"}, "x": 1}

An element keeps its unknown keys and spellings when it moves or changes. Elements that the base
lacks stay, and those that only the base has are not added. An array that the file lacks is written
whole. The keys of both must be the file's, so a pydantic model is dumped by alias.

A level of nesting costs two frames: `_changed`, and `_object` or `_array`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any, TypeVar

from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import Fingerprints, uncoerced
from jsonkeep.model.prepared import Prepared
from jsonkeep.syncing.matching import find_renames, match
from jsonkeep.syntax import data
from jsonkeep.values import split_tags, with_tags
from jsonkeep.writing.inputs import prepare, prepare_to_compare

Place = TypeVar("Place", bound=Hashable)

_NOT_IN_FILE = object()


def changed_since(draft: Draft, base: object, new: object, *, reorder: bool = False) -> Prepared:
    """The file's data, with the changes from `base` to `new`. Only those need be writable.

    With `reorder`, the keys that the new data has are in its order.
    """
    in_file = data.unwrap(draft.grammar, draft.root, tags=False)
    sides = prepare_to_compare(draft, base), prepare_to_compare(draft, new)
    prints = Fingerprints(draft.grammar)
    changed = _changed(prints, in_file, *sides)
    if reorder:
        changed = _in_order_of(prints, changed, sides[1])
    return prepare(draft, changed, copies=False)


def _in_order_of(prints: Fingerprints, value: Any, model: Any) -> Any:
    """A value whose objects have a model's order. Keys that the model lacks follow as they did."""
    names, inner = split_tags(value)
    model = split_tags(model)[1]
    if type(inner) is type(model) is dict:
        keys = _interleaved([key for key in model if key in inner], inner)
        inner = {key: _in_order_of(prints, inner[key], model.get(key)) for key in keys}
    elif type(inner) is type(model) is list:
        places = _seen_as(prints, uncoerced(inner), uncoerced(model))
        models = {at: model[model_at] for model_at, at in places.items()}
        inner = [_in_order_of(prints, item, models.get(at)) for at, item in enumerate(inner)]
    return with_tags(names, inner)


def _changed(prints: Fingerprints, in_file: Any, base: Any, new: Any) -> Any:
    if prints.agree(base, new):
        return in_file
    base = split_tags(base)[1]
    names, inner = split_tags(new)
    if type(base) is type(inner) is dict:
        # Of an object that is all defaults, only the changes are written. But leaving a key out
        # of those would not remove it.
        if in_file is _NOT_IN_FILE and base.keys() <= inner.keys():
            in_file = {}
        if type(in_file) is dict:
            return with_tags(names, _object(prints, in_file, base, inner))
    if type(base) is type(inner) is type(in_file) is list:
        return with_tags(names, _array(prints, in_file, base, inner))
    return new


def _object(
    prints: Fingerprints, in_file: dict[Any, Any], base: dict[Any, Any], new: dict[Any, Any]
) -> dict[Any, Any]:
    renames = find_renames(prints, base, new)
    values = {}
    for key, value in new.items():
        if key in base:
            value = _changed(prints, in_file.get(key, _NOT_IN_FILE), base[key], value)
        elif key in renames:
            value = in_file.get(renames[key], value)
        if value is not _NOT_IN_FILE:
            values[key] = value
    staying = [key for key in in_file if key in new or key not in base]
    everything = in_file | values
    return {key: everything[key] for key in _interleaved(staying, values)}


def _array(prints: Fingerprints, in_file: list[Any], base: list[Any], new: list[Any]) -> list[Any]:
    """The file's array, with the changes from the base's to the new one.

    An element is known by its position in the file. An added one gets a position past those.
    """
    rough = [uncoerced(value) for value in in_file]
    file_of = _seen_as(prints, rough, [uncoerced(value) for value in base])
    base_of = match(prints, base, new, {})

    values = {}
    for at, value in enumerate(new):
        base_at = base_of.get(at)
        if base_at in file_of:
            file_at = file_of[base_at]
            values[file_at] = _changed(prints, in_file[file_at], base[base_at], value)
        elif base_at is None or not prints.agree(base[base_at], value):
            values[len(in_file) + at] = value

    # What the program never saw stays, unless it repeats an element that has gone or changed.
    seen = set(file_of.values())
    gone = {prints.of(rough[at]) for at in seen if values.get(at, _NOT_IN_FILE) is not in_file[at]}
    staying = [
        at
        for at in range(len(in_file))
        if at in values or (at not in seen and prints.of(rough[at]) not in gone)
    ]
    base_order = [base_of[at] for at in sorted(base_of)]
    is_reordered = base_order != sorted(base_order)
    order = _interleaved(list(values), staying) if is_reordered else _interleaved(staying, values)
    return [values[at] if at in values else in_file[at] for at in order]


def _seen_as(prints: Fingerprints, in_file: list[Any], base: list[Any]) -> dict[int, int]:
    """Map the index of each element of the base to its index in the file, if it has one.

    Most programs keep an array's order, and filled-in defaults can make elements equal by chance.
    So elements are paired by position, unless another pairing fits better.
    """

    def fit(pairing: dict[int, int]) -> int:
        return sum(_shared(in_file[file_at], base[at]) for at, file_at in pairing.items())

    matched = match(prints, in_file, base, {})
    if len(in_file) != len(base):
        return matched
    in_place = {at: at for at in range(len(base))}
    return matched if fit(matched) > fit(in_place) else in_place


def _shared(one: Any, other: Any) -> int:
    """How many scalars two values have at the same paths."""
    if type(one) is type(other) is dict:
        return sum(_shared(one[key], other[key]) for key in one if key in other)
    if type(one) is type(other) is list:
        return sum(map(_shared, one, other))
    return int(one == other)


def _interleaved(leading: list[Place], others: Iterable[Place]) -> list[Place]:
    """`leading`, with the items that only `others` has inserted next to their neighbours.

    x a y b z   and   1 a 2 b 3   ->   x 1 a 2 y b z 3
    """
    known = set(leading)
    before: dict[Place, list[Place]] = defaultdict(list)
    after: dict[Place, list[Place]] = defaultdict(list)
    previous: Place | None = None
    waiting: list[Place] = []
    for place in others:
        if place not in known:
            waiting.append(place)
            continue
        if previous is None:
            before[place] = waiting
        else:
            after[previous] = waiting
        previous = place
        waiting = []
    return [each for place in leading for each in (*before[place], place, *after[place])] + waiting
