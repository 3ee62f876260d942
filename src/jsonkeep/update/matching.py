"""Which old element of an array each new one is: by key, equality, similarity, then place."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from jsonkeep.diff import sequences
from jsonkeep.editing.layout.prepared import Prepared
from jsonkeep.update.fingerprints import Fingerprint, Fingerprints
from jsonkeep.update.record_keys import find_key, record_id
from jsonkeep.values import split_tags

_TOO_COMMON = 12  # a feature that more elements share tells nothing, and would be slow to follow
_SCORE_DIGITS = 9  # so that the order in which a score was summed breaks no tie


def match(
    prints: Fingerprints, old: list[Prepared], new: list[Prepared], known: Mapping[int, int]
) -> dict[int, int]:
    """The old position for each new one that has one, given some that are known.

    old   "a"   "b"   "c"   "react@17"   1
    new   "b"   "c"   "a"   "react@18"   2
          in order    moved  similar     in place
    """
    known = known or _pairs_by_key(old, new)
    old_prints = [prints.of(value) for value in old]
    new_prints = [prints.of(value) for value in new]
    for new_at, old_at in known.items():
        # No value's number is negative, so these two equal only each other.
        old_prints[old_at] = new_prints[new_at] = Fingerprint(-1 - old_at, -1 - old_at)
    bare = [each.bare for each in old_prints], [each.bare for each in new_prints]
    tagged = [each.tagged for each in old_prints], [each.tagged for each in new_prints]
    data_has_tags = any(each.tagged != each.bare for each in new_prints)
    equalities = [tagged, bare] if data_has_tags else [bare]

    in_order = sequences.common(*equalities[0])
    pairs = _Pairs(len(old), len(new))
    for old_at, new_at in in_order:
        pairs.add(old_at, new_at)
    for old_numbers, new_numbers in equalities:
        _pair_moved(pairs, old_numbers, new_numbers)
    if pairs.free_old() and pairs.free_new():
        _pair_similar(pairs, _Similarity(prints, old, pairs.free_old(), in_order), new)
        _pair_in_place(pairs)
    return pairs.old_of


def _pairs_by_key(old: list[Prepared], new: list[Prepared]) -> dict[int, int]:
    """The old position of each new record that has an old one's id, if the array has a key."""
    key = find_key([old, new])
    if key is None:
        return {}
    old_by_id = {record_id(record, key): at for at, record in enumerate(old)}
    new_ids = (record_id(record, key) for record in new)
    return {at: old_by_id[each] for at, each in enumerate(new_ids) if each in old_by_id}


class _Pairs:
    """The positions that have been paired so far."""

    def __init__(self, old_size: int, new_size: int) -> None:
        self.old_size = old_size
        self.new_size = new_size
        self.old_of: dict[int, int] = {}
        self.taken: set[int] = set()  # of the old positions

    def add(self, old_at: int, new_at: int) -> None:
        self.old_of[new_at] = old_at
        self.taken.add(old_at)

    def free_old(self) -> list[int]:
        return [at for at in range(self.old_size) if at not in self.taken]

    def free_new(self) -> list[int]:
        return [at for at in range(self.new_size) if at not in self.old_of]


def _pair_moved(pairs: _Pairs, old_numbers: list[int], new_numbers: list[int]) -> None:
    """Pair equal elements wherever they are, the first with the first."""
    old = {at: old_numbers[at] for at in pairs.free_old()}
    new = {at: new_numbers[at] for at in pairs.free_new()}
    for old_at, new_at in sequences.pair_equal(old, new):
        pairs.add(old_at, new_at)


class _Candidate(NamedTuple):
    """A possible pair. The best sorts first."""

    negated_score: float
    moves: bool
    distance: int
    old_at: int
    new_at: int


class _Similarity:
    """The free old elements, by their features. The rarer a shared feature, the more it counts."""

    def __init__(
        self,
        prints: Fingerprints,
        old: list[Prepared],
        free: list[int],
        in_order: list[sequences.Pair],
    ) -> None:
        self._prints = prints
        self._features = [_features(prints, value) for value in old]
        self._frequency = Counter(feature for each in self._features for feature in each)
        self._holders: dict[Hashable, list[int]] = defaultdict(list)
        for old_at in free:
            for feature in self._features[old_at]:
                self._holders[feature].append(old_at)
        self._old_in_order = [old_at for old_at, _ in in_order]
        self._new_in_order = [new_at for _, new_at in in_order]

    def candidates(self, value: Prepared, new_at: int) -> Iterator[_Candidate]:
        features = _features(self._prints, value)
        for old_at, score in self._scores(features).items():
            moves = self._crosses_an_equal_pair(old_at, new_at)
            # To move, an element must show something that is its alone.
            if not moves or self._has_unique(features & self._features[old_at]):
                score = round(score, _SCORE_DIGITS)
                yield _Candidate(-score, moves, abs(old_at - new_at), old_at, new_at)

    def _scores(self, features: set[Hashable]) -> dict[int, float]:
        scores: dict[int, float] = defaultdict(float)
        for feature in features:
            holders = self._holders.get(feature, ())
            if len(holders) <= _TOO_COMMON:
                for old_at in holders:
                    scores[old_at] += 1 / self._frequency[feature] ** 2
        return scores

    def _crosses_an_equal_pair(self, old_at: int, new_at: int) -> bool:
        return bisect_left(self._old_in_order, old_at) != bisect_left(self._new_in_order, new_at)

    def _has_unique(self, features: set[Hashable]) -> bool:
        return any(self._frequency[feature] == 1 for feature in features)


def _features(prints: Fingerprints, value: Prepared) -> set[Hashable]:
    """An object's keys and members, an array's elements, or a string's words."""
    inner = split_tags(value)[1]
    if type(inner) is dict:
        keys = ((key,) for key in inner)  # in a tuple, so as not to equal a word
        return {*keys, *((key, prints.of(item).bare) for key, item in inner.items())}
    if type(inner) is list:
        return {prints.of(item).bare for item in inner}
    return set(re.findall(r"\w+", inner)) if type(inner) is str else set()


def _pair_similar(pairs: _Pairs, similarity: _Similarity, new: list[Prepared]) -> None:
    candidates = (each for at in pairs.free_new() for each in similarity.candidates(new[at], at))
    for candidate in sorted(candidates):
        if candidate.old_at not in pairs.taken and candidate.new_at not in pairs.old_of:
            pairs.add(candidate.old_at, candidate.new_at)


def _pair_in_place(pairs: _Pairs) -> None:
    """Pair, in order, what is left between the same two neighbours."""
    paired = sorted((old_at, new_at) for new_at, old_at in pairs.old_of.items())
    in_order = sequences.increasing(paired)
    for old_places, new_places in sequences.unpaired(in_order, pairs.old_size, pairs.new_size):
        olds = [at for at in old_places if at not in pairs.taken]
        news = [at for at in new_places if at not in pairs.old_of]
        for old_at, new_at in zip(olds, news, strict=False):
            pairs.add(old_at, new_at)
