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
    tagged: int  # of the value with its tags, at every depth
    bare: int  # of the value without any


class Fingerprints:
    """The fingerprints of one comparison. Each container is measured once."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._numbers: dict[Hashable, int] = {}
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
            number = self._number(identity(inner) if isinstance(inner, Hashable) else id(inner))
            found = Fingerprint(number, number)
            if not names:
                return found
        if names:
            # The empty string tells this shape from an array's, which is all numbers.
            found = found._replace(tagged=self._number((found.tagged, *map(str, names), "")))
        self._measured[id(value)] = found, value
        return found

    def agree(self, old: Prepared, new: Prepared) -> bool:
        """Whether nothing need change. Data without tags says nothing of them."""
        return self.of(new).tagged in self.of(old)

    def _of_copy(self, copy: Copy) -> Fingerprint:
        """A copy brings its own text, so it agrees with nothing. Its data can still match."""
        value = data.unwrap(self._grammar, parse_value(self._grammar, copy.text), tags=True)
        return Fingerprint(self._number(copy), self.of(value).bare)

    def _of_container(self, container: Any) -> Fingerprint:
        tagged, bare = [], []
        for item in container.values() if type(container) is dict else container:
            found = self.of(item)
            tagged.append(found.tagged)
            bare.append(found.bare)
        number = self._number(_shape(container, tagged))
        if tagged == bare:
            return Fingerprint(number, number)
        return Fingerprint(number, self._number(_shape(container, bare)))

    def _number(self, shape: Hashable) -> int:
        return self._numbers.setdefault(shape, len(self._numbers))


def _shape(container: Any, numbers: list[int]) -> Hashable:
    """An object's keys may be in any order."""
    if type(container) is dict:
        return frozenset(zip(container, numbers, strict=True))
    return tuple(numbers)
