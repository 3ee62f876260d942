"""Sync's guess at which old member each new one is, so that it keeps its comments.

An array's elements pair by key, equality, similarity, then place. An object's members pair by
name, or as a rename.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from itertools import product, takewhile
from typing import NamedTuple

from jsonkeep.diff import sequences
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.position import Slot
from jsonkeep.editing.operations.carrier import put, take
from jsonkeep.editing.operations.replace import change_key
from jsonkeep.equality import Fingerprint, Fingerprints
from jsonkeep.prepared import Prepared
from jsonkeep.syntax.nodes import Container, Key, Member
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


# Renames: keys that the new data has under other names

_NEAR = 3  # places, within a run of keys that were all removed or all added
_LEAST_LIKENESS = 0.75  # `prot` and `port` have just that; `include` and `exclude` have less
_NEGATIONS = ("no", "non", "not", "never", "without", "disable", "disabled", "skip")
_LONGEST_COMPARED = 200  # characters of a name
_WORD = r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+"


def find_renames(
    prints: Fingerprints, old: dict[Key, Prepared], new: dict[Key, Prepared]
) -> dict[Key, Key]:
    """The old name of each renamed key, by its new name.

    A removed and an added key with an equal value are a rename if the value is theirs alone, or
    if their names are similar and they have the same place.
    """
    renames = _renames_by_value(prints, old, new)
    taken = set(renames.values())
    for old_key, new_key in _replaced_in_place(old, new):
        is_free = old_key not in taken and new_key not in renames
        is_equal = prints.of(old[old_key]).bare == prints.of(new[new_key]).bare
        if is_free and is_equal and _are_similar(old_key, new_key):
            renames[new_key] = old_key
            taken.add(old_key)
    return renames


def _renames_by_value(
    prints: Fingerprints, old: dict[Key, Prepared], new: dict[Key, Prepared]
) -> dict[Key, Key]:
    removed = _by_value(prints, old, (k for k in old if k not in new and _is_telling(old[k])))
    added = _by_value(prints, new, (key for key in new if key not in old))
    return {
        keys[0]: removed[value][0]
        for value, keys in added.items()
        if len(keys) == len(removed.get(value, ())) == 1
    }


def _is_telling(value: Prepared) -> bool:
    """Whether a value is distinctive enough to show a rename by itself.

    Unrelated keys are often `true`, 0 or empty alike, and a comment must not go astray.
    """
    inner = split_tags(value)[1]
    return type(inner) in (str, dict, list) and len(inner) > 0


def _by_value(
    prints: Fingerprints, values: dict[Key, Prepared], keys: Iterable[Key]
) -> dict[int, list[Key]]:
    found = defaultdict(list)
    for key in keys:
        found[prints.of(values[key]).bare].append(key)
    return found


def _replaced_in_place(
    old: dict[Key, Prepared], new: dict[Key, Prepared]
) -> Iterator[tuple[Key, Key]]:
    """Each removed key with each added one near its place: after the same key that stays.

    Then each with the last of the added, which is where `data[new] = data.pop(old)` puts it.
    """
    added = _runs_of_others(new, old)
    for previous, removed in _runs_of_others(old, new).items():
        for at, old_key in enumerate(removed):
            for new_key in added.get(previous, [])[max(0, at - _NEAR) : at + _NEAR + 1]:
                yield old_key, new_key
    last_added = list(takewhile(lambda key: key not in old, reversed(new)))[:_NEAR]
    yield from product((key for key in old if key not in new), last_added)


def _runs_of_others(keys: Iterable[Key], staying: Collection[Key]) -> dict[Key | None, list[Key]]:
    """The keys that do not stay, by the staying key that they follow, or None at the start."""
    runs = defaultdict(list)
    previous = None
    for key in keys:
        if key in staying:
            previous = key
        else:
            runs[previous].append(key)
    return runs


def _are_similar(one: Key, other: Key) -> bool:
    """Whether two names differ only in case and separators, by added words, or by a slip.

    maxSize ~ max_size    timeout ~ timeoutMs    timout ~ timeout    but not minSize ~ maxSize
    """
    from difflib import SequenceMatcher  # slow to import

    words, other_words = _words(one), _words(other)
    if not words or not other_words:
        return False
    if "".join(words) == "".join(other_words):
        return True
    rest = "".join(word for word in words if word not in other_words)
    other_rest = "".join(word for word in other_words if word not in words)
    if not rest or not other_rest:
        return rest + other_rest not in _NEGATIONS
    # A slip is seldom in the first letter, and an opposite, such as `insecure`, often is.
    starts_alike = rest[0] == other_rest[0]
    return starts_alike and SequenceMatcher(None, rest, other_rest).ratio() >= _LEAST_LIKENESS


def _words(name: Key) -> list[str]:
    """A name's words in lower case, however they are joined."""
    if not isinstance(name, str):
        return []
    return [word.lower() for word in re.findall(_WORD, name[:_LONGEST_COMPARED])]


def apply_renames(draft: Draft, container: Container, survivors: dict[Key, Member]) -> None:
    """Give members these keys, which are in the data's order. A renamed one goes as a new would.

    {a: "x" /* A */, b: 1}   with the keys   b, c   ->   {b: 1, c: "x" /* A */}
    """
    placed = {member for key, member in survivors.items() if member.name == key}
    unchanged_ahead = len(placed)
    previous = None
    for key, member in survivors.items():
        if member in placed:
            unchanged_ahead -= 1
            previous = member if unchanged_ahead else _last_of(placed, up_to=container.last)
            continue
        change_key(draft, member, key)
        if _last_of(placed, up_to=member) is not previous:
            carried = take(draft, member)
            first = Slot(container, None, joins_right=True)
            put(draft, carried, Slot.after(previous) if previous else first, key)
        placed.add(member)
        previous = member


def _last_of(members: set[Member], *, up_to: Member | None) -> Member | None:
    while up_to is not None and up_to not in members:
        up_to = up_to.prev
    return up_to
