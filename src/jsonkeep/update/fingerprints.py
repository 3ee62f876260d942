"""Numbers that are equal just when values are, so that large values are compared only once."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

from jsonkeep.editing.layout.prepared import Copy, Prepared
from jsonkeep.syntax import data
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.parser import parse_value
from jsonkeep.values import identity, split_tags


class Fingerprint(NamedTuple):
    """The numbers of one value: with its tags, and without."""

    tagged: int  # of the value with its tags, at every depth
    bare: int  # of the value without any


class Fingerprints:
    """The fingerprints of one comparison. Each container is measured once."""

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
