"""Which old element of an array each new one is: by equality, then similarity, then place."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable
from typing import Any

from jsonkeep.diff import sequences
from jsonkeep.editing.layout.prepared import Copy
from jsonkeep.values import identity, split_tags

_TOO_COMMON = 12  # a feature that more elements share tells nothing, and would be slow to follow


class Fingerprints:
    """Numbers that are equal just when values are. Each container is measured once."""

    def __init__(self, read_copy: Callable[[Copy], Any]) -> None:
        self._read_copy = read_copy
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[int, tuple[tuple[int, int], Any]] = {}

    def of(self, value: Any) -> tuple[int, int]:
        """A value's number with its tags, and without any."""
        if id(value) in self._known:
            return self._known[id(value)][0]
        names, inner = split_tags(value)
        kind = type(inner)
        if kind is Copy:
            # Equal data is not enough: a copy brings its own text.
            full, bare = self._number(inner), self.of(self._read_copy(inner))[1]
        elif kind is dict or kind is list:
            fulls, bares = [], []
            for item in inner.values() if kind is dict else inner:
                full, bare = self.of(item)
                fulls.append(full)
                bares.append(bare)
            full = self._number(_shape(inner, fulls))
            bare = full if fulls == bares else self._number(_shape(inner, bares))
        else:
            full = bare = self._number(
                identity(inner) if isinstance(inner, Hashable) else id(inner)
            )
            if not names:
                return full, bare
        numbers = self._number((full, *map(str, names), "")) if names else full, bare
        self._known[id(value)] = numbers, value  # holding the value keeps its id its own
        return numbers

    def agree(self, old: Any, new: Any) -> bool:
        """Whether nothing need change. Data without tags says nothing of them."""
        return self.of(new)[0] in self.of(old)

    def _number(self, shape: Hashable) -> int:
        return self._numbers.setdefault(shape, len(self._numbers))


def _shape(container: Any, numbers: list[int]) -> Hashable:
    return (
        frozenset(zip(container, numbers, strict=True))
        if type(container) is dict
        else tuple(numbers)
    )


def match(
    prints: Fingerprints, old: list[Any], new: list[Any], known: dict[int, int]
) -> dict[int, int]:
    """The old position for each new one that has one, given some that are known."""
    olds, news = [prints.of(value) for value in old], [prints.of(value) for value in new]
    for j, i in known.items():
        olds[i] = news[j] = ~i, ~i
    side = all(full == bare for full, bare in news)  # compare tags only if the data has some
    anchors = sequences.common([each[side] for each in olds], [each[side] for each in news])
    found = {j: i for i, j in anchors}
    for each_side in range(side, 2):
        waiting: dict[int, deque[int]] = defaultdict(deque)
        for i in _unmatched(old, set(found.values())):
            waiting[olds[i][each_side]].append(i)
        for j in _unmatched(new, found):
            if queue := waiting.get(news[j][each_side]):
                found[j] = queue.popleft()
    if len(found) < min(len(old), len(new)):
        _match_similar(prints, old, new, found, anchors)
        _match_in_place(len(old), len(new), found)
    return found


def _unmatched(values: list[Any], matched: Any) -> list[int]:
    return [place for place in range(len(values)) if place not in matched]


def _features(prints: Fingerprints, value: Any) -> set[Hashable]:
    value = split_tags(value)[1]
    if type(value) is dict:
        return {*((key, prints.of(item)[1]) for key, item in value.items()), *zip(value)}
    if type(value) is list:
        return {prints.of(item)[1] for item in value}
    return set(re.findall(r"\w+", value)) if type(value) is str else set()


def _match_similar(
    prints: Fingerprints,
    old: list[Any],
    new: list[Any],
    found: dict[int, int],
    anchors: list[sequences.Pair],
) -> None:
    """Pair the elements that share the rarest features."""
    features = [_features(prints, value) for value in old]
    frequency = Counter(feature for each in features for feature in each)
    holders = defaultdict(list)
    for i in _unmatched(old, set(found.values())):
        for feature in features[i]:
            holders[feature].append(i)
    old_anchors, new_anchors = [i for i, _ in anchors], [j for _, j in anchors]
    candidates = []
    for j in _unmatched(new, found):
        own = _features(prints, new[j])
        scores: dict[int, float] = defaultdict(float)
        for feature in own:
            if len(sharing := holders.get(feature, ())) <= _TOO_COMMON:
                for i in sharing:
                    scores[i] += 1 / frequency[feature] ** 2
        for i, score in scores.items():
            stays = bisect_left(old_anchors, i) == bisect_left(new_anchors, j)
            # To move, an element must show something that is its alone.
            if stays or any(frequency[feature] == 1 for feature in own & features[i]):
                candidates.append((-round(score, 9), not stays, abs(i - j), i, j))
    taken = set(found.values())
    for *_, i, j in sorted(candidates):
        if i not in taken and j not in found:
            found[j] = i
            taken.add(i)


def _match_in_place(old_size: int, new_size: int, found: dict[int, int]) -> None:
    """Pair, in order, what is left between the same two neighbours."""
    taken = set(found.values())
    anchors = sequences.increasing(sorted((i, j) for j, i in found.items()))
    for (start_i, start_j), (end_i, end_j) in sequences.between(anchors, old_size, new_size):
        olds = [i for i in range(start_i, end_i) if i not in taken]
        news = [j for j in range(start_j, end_j) if j not in found]
        found.update(zip(news, olds, strict=False))
