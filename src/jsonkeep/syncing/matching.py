"""Sync's guess at which old element of an array each new one is, so that it keeps its comments.

Elements pair by key, by equality, by similarity, and last by place.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from itertools import product, takewhile
from typing import NamedTuple, cast

from jsonkeep.core import sequences
from jsonkeep.model.equality import Fingerprint, Fingerprints
from jsonkeep.model.prepared import Prepared
from jsonkeep.syncing.following import Event
from jsonkeep.syncing.record_keys import find_key, is_a_name, record_id
from jsonkeep.syncing.same_member import is_telling, planned_pairs
from jsonkeep.syntax.nodes import Key
from jsonkeep.values import split_tags

_TOO_COMMON = 12  # a feature that more elements share tells nothing, and would be slow to follow
_SCORE_DIGITS = 9  # so that the order in which a score was summed breaks no tie


def match(
    prints: Fingerprints, old: list[Prepared], new: list[Prepared], known: Mapping[int, int]
) -> dict[int, int]:
    """Map each new element's index to its old index, if it has one. `known` pairs are kept."""
    return Matching(
        prints, old, new, known or _pairs_by_key(find_key([old, new]), old, new)
    ).guess()


class Matching:
    """The pairs of old and new positions: at first the sure ones, and after `guess`, the rest.

    old   "a"   "b"   "c"   "react@17"   1
    new   "b"   "c"   "a"   "react@18"   2
          in order    moved  similar     in place
    """

    def __init__(
        self,
        prints: Fingerprints,
        old: list[Prepared],
        new: list[Prepared],
        known: Mapping[int, int],
        key: Key | None = None,
    ) -> None:
        """Records with different values under `key` pair only if they share another member."""
        self._prints, self._old, self._new, self._key = prints, old, new, key
        old_prints = [prints.of(value) for value in old]
        new_prints = [prints.of(value) for value in new]
        for new_at, old_at in known.items():
            # No value's number is negative, so these two equal only each other.
            old_prints[old_at] = new_prints[new_at] = Fingerprint(-1 - old_at, -1 - old_at)
        bare = [each.bare for each in old_prints], [each.bare for each in new_prints]
        tagged = [each.tagged for each in old_prints], [each.tagged for each in new_prints]
        data_has_tags = any(each.tagged != each.bare for each in new_prints)
        equalities = [tagged, bare] if data_has_tags else [bare]

        self._in_order = sequences.common(*equalities[0])
        self.pairs = _Pairs(len(old), len(new))
        for old_at, new_at in self._in_order:
            self.pairs.add(old_at, new_at)
        for old_numbers, new_numbers in equalities:
            _pair_moved(self.pairs, old_numbers, new_numbers)

    @classmethod
    def of_records(
        cls, prints: Fingerprints, old: list[Prepared], new: list[Prepared], known: dict[int, int]
    ) -> Matching:
        """A matching that tells records apart by their key, if they have one that names them."""
        key = find_key([old, new])
        taken = set(known.values())
        by_key = {n: o for n, o in _pairs_by_key(key, old, new).items() if o not in taken}
        names_records = key is not None and all(is_a_name(key, record) for record in old)
        return cls(prints, old, new, by_key | known, key if names_records else None)

    def guess(self) -> dict[int, int]:
        """Pair the rest by similarity and by place. Return a map from new to old indexes."""
        pairs = self.pairs
        if pairs.free_old() and pairs.free_new():
            similarity = _Similarity(self._prints, self._old, pairs.free_old(), self._in_order)
            _pair_similar(pairs, similarity, self._new, needs_unique_member=self._key is not None)
            if self._key is None:
                _pair_in_place(pairs)
        return pairs.old_of


def _pairs_by_key(key: Key | None, old: list[Prepared], new: list[Prepared]) -> dict[int, int]:
    """The old position of each new record that has an old one's id, if the array has a key."""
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
        self.from_elsewhere: set[int] = set()  # new positions that are to get no pair

    def add(self, old_at: int, new_at: int) -> None:
        self.old_of[new_at] = old_at
        self.taken.add(old_at)

    def free_old(self) -> list[int]:
        return [at for at in range(self.old_size) if at not in self.taken]

    def free_new(self) -> list[int]:
        return [at for at in range(self.new_size) if self.is_free_new(at)]

    def is_free_new(self, at: int) -> bool:
        return at not in self.old_of and at not in self.from_elsewhere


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
    shared: frozenset[Hashable]  # the features that both have


class _Similarity:
    """The unpaired old elements, by their features. A rarer shared feature counts more."""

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

    def candidates(
        self, value: Prepared, new_at: int, *, needs_unique_member: bool
    ) -> Iterator[_Candidate]:
        """The old elements that a new value may be a version of, each with a score."""
        features = _features(self._prints, value)
        for old_at, score in self._scores(features).items():
            moves = self._crosses_an_equal_pair(old_at, new_at)
            shared = frozenset(features & self._features[old_at])
            # To move, an element must show something that is its alone.
            if moves and not self._has_unique(shared):
                continue
            # So must a record whose key has changed, and a member's name is not enough.
            if needs_unique_member and not self._has_unique(
                each for each in shared if _is_member(each)
            ):
                continue
            score = round(score, _SCORE_DIGITS)
            yield _Candidate(-score, moves, abs(old_at - new_at), old_at, new_at, shared)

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

    def _has_unique(self, features: Iterable[Hashable]) -> bool:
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


def _is_member(feature: Hashable) -> bool:
    """Whether a feature is a key with its value."""
    return isinstance(feature, tuple) and len(feature) == 2


def _pair_similar(
    pairs: _Pairs, similarity: _Similarity, new: list[Prepared], *, needs_unique_member: bool
) -> None:
    """Pair the most similar first. Pairs that share the same features keep their order."""
    candidates = [
        each
        for at in pairs.free_new()
        for each in similarity.candidates(new[at], at, needs_unique_member=needs_unique_member)
    ]
    ties: dict[Hashable, list[_Candidate]] = defaultdict(list)
    for candidate in sorted(candidates):
        if candidate.old_at not in pairs.taken and candidate.new_at not in pairs.old_of:
            pairs.add(candidate.old_at, candidate.new_at)
            ties[candidate.shared, candidate.moves].append(candidate)
    for tied in ties.values():
        olds, news = sorted(each.old_at for each in tied), sorted(each.new_at for each in tied)
        pairs.old_of.update(zip(news, olds, strict=True))


def _pair_in_place(pairs: _Pairs) -> None:
    """Pair, in order, what is left between the same two neighbours."""
    paired = sorted((old_at, new_at) for new_at, old_at in pairs.old_of.items())
    in_order = sequences.increasing(paired)
    for old_places, new_places in sequences.unpaired(in_order, pairs.old_size, pairs.new_size):
        olds = [at for at in old_places if at not in pairs.taken]
        news = [at for at in new_places if pairs.is_free_new(at)]
        for old_at, new_at in zip(olds, news, strict=False):
            pairs.add(old_at, new_at)


# Renames, for the callers whose data depends on them

_NEAR = 3  # places, within a run of keys that were all removed or all added


def find_renames(
    prints: Fingerprints, old: dict[Key, Prepared], new: dict[Key, Prepared]
) -> dict[Key, Key]:
    """The old name of each renamed key, by its new name.

    This is stricter than the rule for comments. The values must be equal. Unless the value is
    distinctive, the two keys must also have about the same place.
    """
    events = [Event(False, key, value, None, ()) for key, value in old.items() if key not in new]
    events += (Event(True, key, value, None, ()) for key, value in new.items() if key not in old)
    pairs = planned_pairs(prints, events)
    near = set(_replaced_in_place(old, new)) if pairs else set()
    return {
        cast(Key, arrival.key): cast(Key, departure.key)
        for departure, arrival in pairs
        if is_telling(departure.value) or (departure.key, arrival.key) in near
    }


def _replaced_in_place(
    old: dict[Key, Prepared], new: dict[Key, Prepared]
) -> Iterator[tuple[Key, Key]]:
    """Yield pairs of a removed and an added key that have about the same place.

    That is after the same unchanged key, or at the end, where `data[new] = data.pop(old)` adds.
    """
    added = _runs_of_others(new, old)
    for previous, removed in _runs_of_others(old, new).items():
        for at, old_key in enumerate(removed):
            for new_key in added.get(previous, [])[max(0, at - _NEAR) : at + _NEAR + 1]:
                yield old_key, new_key
    last_added = list(takewhile(lambda key: key not in old, reversed(new)))[:_NEAR]
    yield from product((key for key in old if key not in new), last_added)


def _runs_of_others(keys: Iterable[Key], staying: Collection[Key]) -> dict[Key | None, list[Key]]:
    """The keys that are not in `staying`, grouped by the staying key before them, or None."""
    runs = defaultdict(list)
    previous = None
    for key in keys:
        if key in staying:
            previous = key
        else:
            runs[previous].append(key)
    return runs
