"""When two values are equal. There are three answers, for three questions.

                             1, 1.0   1, true  0.0, -0.0  "1", 1   tags
    as written               differ   differ   differ     differ   count if the new value has any
    as JSON                  equal    differ   equal      differ   count if the wanted one has any
    as a program may read    equal    differ   differ     equal    never count

In all three NaN equals NaN, and the order of keys does not count.

As written: must the text change? `identity` answers for scalars and `Fingerprints` for any value,
and `is_surely_same` is a short cut to their yes.
As JSON: do a patch's test, a JSONPath or a record's key find this value? `equal_as_json` answers,
and `json_hash` makes a key for a dict.
As a program may read: is this what a model made of the file's value? `uncoerced` answers.

Comparing two texts also counts the digits that a float rounds away: see `comparing/pairing.py`.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

from jsonkeep.model.prepared import Copy, Prepared
from jsonkeep.syntax import data
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.parser import parse_value
from jsonkeep.values import identity, split_tags

# As written


def _is_nan(scalar: Any) -> bool:
    return bool(scalar != scalar)


def is_surely_same(old: Any, new: Any) -> bool:
    """Whether two values are equal, by a test in C that misses keys in another order."""
    if type(old) is not type(new) or old != new:
        return False
    if type(old) not in (dict, list):
        return type(old) in (str, int, float, bool, type(None)) and identity(old) == identity(new)
    # To `==`, 1 is True and 1.0, and 0.0 is -0.0. Their reprs differ.
    try:
        return repr(old) == repr(new)
    except ValueError:  # an integer too long to print, which no dialect holds
        return False


class Fingerprint(NamedTuple):
    """The numbers of one value: with its tags, and without."""

    tagged: int  # of the value with its tags, at every depth
    bare: int  # of the value without any


class Fingerprints:
    """Numbers that are equal just when values are, so that each container is compared once."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._by_shape: dict[Hashable, Fingerprint] = {}
        # By id. Holding the value keeps its id its own.
        self._measured: dict[int, tuple[Fingerprint, Prepared]] = {}

    def of(self, value: Prepared) -> Fingerprint:
        if id(value) in self._measured:
            return self._measured[id(value)][0]
        names, inner = split_tags(value)
        if type(inner) is Copy:
            found = self._of_copy(inner)
        elif type(inner) in (dict, list):
            found = self._of_container(inner)
        else:
            found = self._of_shape(identity(inner) if isinstance(inner, Hashable) else id(inner))
            if not names:
                return found
        if names:
            # The empty string tells this shape from an array's, which is all numbers.
            shape = found.tagged, *map(str, names), ""
            found = Fingerprint(self._of_shape(shape).tagged, found.bare)
        self._measured[id(value)] = found, value
        return found

    def agree(self, old: Prepared, new: Prepared) -> bool:
        """Whether nothing need change. Data without tags says nothing of them."""
        return self.of(new).tagged in self.of(old)

    def _of_copy(self, copy: Copy) -> Fingerprint:
        """The fingerprint of copied text, which agrees with nothing, though its data can match."""
        value = data.unwrap(self._grammar, parse_value(self._grammar, copy.text), tags=True)
        return Fingerprint(self._of_shape(copy).tagged, self.of(value).bare)

    def _of_container(self, container: Any) -> Fingerprint:
        tagged, bare = [], []
        for item in container.values() if type(container) is dict else container:
            found = self.of(item)
            tagged.append(found.tagged)
            bare.append(found.bare)
        found = self._of_shape(_shape(container, tagged))
        if tagged == bare:
            return found
        return Fingerprint(found.tagged, self._of_shape(_shape(container, bare)).bare)

    def _of_shape(self, shape: Hashable) -> Fingerprint:
        """A shape's fingerprint. Each new shape gets the next number, with tags and without."""
        found = self._by_shape.get(shape)
        if found is None:
            number = len(self._by_shape)
            found = self._by_shape[shape] = Fingerprint(number, number)
        return found


def _shape(container: Any, numbers: list[int]) -> Hashable:
    """What equal containers share, given their members' numbers. Keys may be in any order."""
    if type(container) is dict:
        return frozenset(zip(container, numbers, strict=True))
    return tuple(numbers)


# As JSON


def equal_as_json(found: Any, wanted: Any) -> bool:
    """Equality as the RFCs have it: numbers by value, true is not 1, and tags only if wanted."""
    pending = [(found, wanted)]
    while pending:
        (names, a), (wanted_names, b) = map(split_tags, pending.pop())
        if wanted_names not in ([], names) or isinstance(a, bool) != isinstance(b, bool):
            return False
        if isinstance(a, dict) and isinstance(b, dict) and a.keys() == b.keys():
            pending += ((a[key], b[key]) for key in a)
        elif isinstance(a, list) and isinstance(b, list) and len(a) == len(b):
            pending += zip(a, b, strict=True)
        elif isinstance(a, dict | list) or (a != b and not (_is_nan(a) and _is_nan(b))):
            return False
    return True


def json_hash(value: Any) -> Hashable:
    """A key that values share just if they are `equal_as_json`, their tags aside."""
    inner = split_tags(value)[1]
    if type(inner) is dict:
        return frozenset(zip(inner, map(json_hash, inner.values()), strict=True))
    if type(inner) is list:
        return tuple(map(json_hash, inner))
    is_unlike_python = type(inner) is bool or _is_nan(inner)
    return identity(inner) if is_unlike_python else inner


# As a program may have read it


def uncoerced(value: Any) -> Any:
    """A value in a form that the usual coercions do not change: "80", 80 and 80.0 are one."""
    value = split_tags(value)[1]
    if type(value) is dict:
        return {key: uncoerced(item) for key, item in value.items()}
    if type(value) is list:
        return [uncoerced(item) for item in value]
    return str(value).strip().lower().removesuffix(".0")
