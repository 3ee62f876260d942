"""The rules that tell when a member that left and one that arrived are surely the same member.

In this order:

1. They are the same object: one view, or under `edit_data` one `dict` or `list`.
2. The value that `pop` gave is assigned by the next edit, and is not `true`, `false` or `null`.
3. The values are equal, and have the same key or a like one, or are elements of the same array.
4. The values are equal, and are a string or a container that is not empty.
5. In one edit, they are containers, and at least half of the old one's scalars are in the new one.
   Straight after `pop`, all of them must be.

Under 3 to 5 no other pair may fit as well. A pair that lies within a smaller container fits better,
so that the same change to each of many records is not in doubt. In one array, order decides.

These rules choose only comments and spellings. The data is what the program asked for either way.
"""

from __future__ import annotations

import enum
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import lru_cache
from itertools import takewhile
from typing import Any, NamedTuple

from jsonkeep.model.equality import Fingerprints
from jsonkeep.model.prepared import Copy, is_container
from jsonkeep.syncing.following import Event, State
from jsonkeep.syncing.record_keys import are_named_differently
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Key
from jsonkeep.values import identity, split_tags

Pair = tuple[Event, Event]  # a departure and an arrival

_MOST_KEYS_COMPARED = 16  # of equal values, each with each. More are compared in order
_LONGEST_ROTATION = 64  # elements
_TOO_COMMON = 12  # a scalar that more containers share suggests none of them


class _Rule(enum.IntEnum):
    """The ways to be sure, the surest first."""

    SAME_OBJECT = enum.auto()
    POPPED = enum.auto()
    SAME_KEY = enum.auto()
    SAME_ARRAY = enum.auto()
    SAME_PLACE = enum.auto()  # a value was wrapped in a container, or taken out of one
    LIKE_KEY = enum.auto()
    TELLING_VALUE = enum.auto()
    SIMILAR = enum.auto()


class _Label(NamedTuple):
    """An index key. A departure and an arrival with the same label may be paired by its rule."""

    rule: _Rule
    value: int | None  # its fingerprint
    detail: Hashable = None
    scope: Container | None = None  # that both lie in
    depth: int = 0  # of the scope


class Pairing:
    """An index of events by their labels, which finds the pairs among them."""

    def __init__(self, prints: Fingerprints, is_valid: Callable[[Event], bool]) -> None:
        self.prints = prints
        self.count = 0  # of the events that it was given
        self._is_valid = is_valid  # whether an open event's member is still as it was
        self._popped: list[Event] = []  # in the latest run of `pop`s
        self._filed: dict[tuple[_Label, bool], dict[Event, None]] = defaultdict(dict)
        # By a value's fingerprint and whether it arrives. Most values are never seen on both sides.
        self._unfiled: dict[tuple[int, bool], list[Event]] = defaultdict(list)

    def pairs(self, events: list[Event], *, edit: int = 0) -> Iterator[Pair]:
        """Add events and yield the new pairs. The caller must close each before taking the next.

        A container is paired before its members, since its text includes theirs.
        """
        self.count += len(events)
        fresh = [each for event in events for each in with_inner(event) if each.is_open]
        sizes = {label: event.size for event in fresh for label in self._file(event)}
        of_this_edit = [each for each in fresh if each.edit == edit]
        similar = _Similar(self, of_this_edit + self._popped_before(of_this_edit, fresh))
        sizes |= {_Label(_Rule.SIMILAR, None, each): each.size for each in similar.departures}

        def order(label: _Label) -> tuple[bool, int, int, int]:
            return label.rule > _Rule.POPPED, -sizes[label], label.rule, -label.depth

        for label in sorted(sizes, key=order):
            if isinstance(label.detail, Event):
                yield from similar.pair_for(label.detail)
            else:
                yield from self._pairs_under(label)

    def _file(self, event: Event) -> Iterator[_Label]:
        """Index an event, and yield each of its labels that an event of the other kind has too."""
        labels = [] if event.node is None else [_Label(_Rule.SAME_OBJECT, None, event.node)]
        value = self.prints.of(event.value).bare
        unfiled = self._unfiled[value, event.arrives]
        others = self._unfiled.get((value, not event.arrives))
        if others is None:
            unfiled.append(event)
        else:
            for other in others:
                for label in _labels_by_value(other, value):
                    self._filed[label, other.arrives][other] = None
            others.clear()
            labels += _labels_by_value(event, value)
        for label in labels:
            self._filed[label, event.arrives][event] = None
            if self._filed.get((label, not event.arrives)):
                yield label

    def _popped_before(self, of_this_edit: list[Event], fresh: list[Event]) -> list[Event]:
        """The last few containers that `pop` gave, if this edit comes straight after."""
        self._popped += (each for each in fresh if not each.arrives and each.pop_run is not None)
        del self._popped[:-_MOST_KEYS_COMPARED]
        runs = {each.pop_run for each in of_this_edit if each.arrives}
        return [each for each in self._popped if each.pop_run in runs]

    def is_live(self, event: Event) -> bool:
        """Whether an event is open, and its member is still as it was when logged."""
        return event.is_open and self._is_valid(event)

    def _first(self, label: _Label, count: int | None, *, arrives: bool) -> list[Event]:
        """The first few events with a label that can still be joined. The others are dropped."""
        filed = self._filed.get((label, arrives), {})
        found: list[Event] = []
        dead: list[Event] = []
        for event in filed:
            (found if self.is_live(event) else dead).append(event)
            if len(found) == count:
                break
        for event in dead:
            del filed[event]
        return found

    def _departures_and_arrivals(
        self, label: _Label, count: int | None
    ) -> tuple[list[Event], list[Event]]:
        return self._first(label, count, arrives=False), self._first(label, count, arrives=True)

    def has_equal_departure(self, arrival: Event) -> bool:
        label = _Label(_Rule.TELLING_VALUE, self.prints.of(arrival.value).bare)
        return bool(self._first(label, 1, arrives=False))

    def popped_with_value_of(self, arrival: Event) -> list[Event]:
        """The departures by `pop`, straight before an arrival, that have its value."""
        label = _Label(_Rule.POPPED, self.prints.of(arrival.value).bare, arrival.pop_run)
        return self._first(label, _MOST_KEYS_COMPARED, arrives=False)

    def _pairs_under(self, label: _Label) -> Iterator[Pair]:
        if label.rule is _Rule.SAME_ARRAY:
            yield from self._in_order(label)
            return
        if label.rule is _Rule.LIKE_KEY:
            yield from self._with_like_keys(label)
            return
        departures, arrivals = self._departures_and_arrivals(label, 2)
        if label.rule is _Rule.SAME_OBJECT and departures and arrivals:
            yield departures[0], self._first(label, None, arrives=True)[-1]  # the latest copy
        elif len(departures) == len(arrivals) == 1 and _may_pair(label, *departures, *arrivals):
            yield departures[0], arrivals[0]

    def _in_order(self, label: _Label) -> Iterator[Pair]:
        """Pair an array's equal elements, the first with the first."""
        while all(sides := self._departures_and_arrivals(label, 1)):
            [departure], [arrival] = sides
            if arrival.stays and not is_telling(departure.value):
                rotation = self._rotation_from(departure)
                if not rotation:
                    return
                yield from rotation
            else:
                yield departure, arrival

    def _rotation_from(self, first: Event) -> list[Pair]:
        """The pairs of a swap or rotation of elements, if each value that it replaced is back.

        In `[800 /* width */, 600 /* height */]`, assigning 600 and then 400 moves nothing.
        """
        pairs: list[Pair] = []
        departure: Event | None = first
        while departure is not None and departure.is_open and len(pairs) < _LONGEST_ROTATION:
            value = self.prints.of(departure.value).bare
            label = _Label(_Rule.SAME_ARRAY, value, departure.container)
            used = [arrival for _, arrival in pairs]
            found = self._first(label, len(used) + 1, arrives=True)
            arrival = next((each for each in found if each not in used), None)
            if arrival is None:
                return []
            pairs.append((departure, arrival))
            departure = arrival.displaced
            if departure is first:
                return pairs
        return pairs if len(pairs) < _LONGEST_ROTATION else []

    def _with_like_keys(self, label: _Label) -> Iterator[Pair]:
        departures, arrivals = self._departures_and_arrivals(label, _MOST_KEYS_COMPARED + 1)
        if max(len(departures), len(arrivals)) <= _MOST_KEYS_COMPARED:
            alike = [(d, a) for d in departures for a in arrivals if are_alike(d.key, a.key)]
            counts = Counter(event for pair in alike for event in pair)
            pairs = [(d, a) for d, a in alike if counts[d] == counts[a] == 1]
        elif departures and arrivals and are_alike(departures[0].key, arrivals[0].key):
            in_order = zip(*self._departures_and_arrivals(label, None), strict=False)
            pairs = list(takewhile(lambda pair: are_alike(pair[0].key, pair[1].key), in_order))
        else:
            pairs = []
        yield from (pair for pair in pairs if _may_pair(label, *pair))


def _labels_by_value(event: Event, value: int) -> Iterator[_Label]:
    """An event's labels under the rules that need an equal value. `value` is its fingerprint."""
    if event.pop_run is not None:
        yield _Label(_Rule.POPPED, value, event.pop_run)
    if event.is_element and event.outer is None:
        yield _Label(_Rule.SAME_ARRAY, value, event.container)
    if event.outermost.stays:
        yield _Label(_Rule.SAME_PLACE, value, event.outermost.member)

    # A key that stays and gets another scalar is most often just a changed setting.
    is_a_setting = event.stays and not event.is_element and not _is_container(event.value)
    tells = is_telling(event.value) and not is_a_setting
    words = _joined_words(event.key)
    for depth, scope in enumerate((None, *event.scopes)):
        if event.key is not None and not (is_a_setting and _is_keyword(event.value)):
            yield _Label(_Rule.SAME_KEY, value, words, scope, depth)
        if event.key is not None and not event.stays:
            yield _Label(_Rule.LIKE_KEY, value, None, scope, depth)
        if tells:
            yield _Label(_Rule.TELLING_VALUE, value, None, scope, depth)


def _may_pair(label: _Label, departure: Event, arrival: Event) -> bool:
    """Whether to accept the only departure and the only arrival that have a label."""
    are_both_inside = departure.outer is not None and arrival.outer is not None
    if label.rule is _Rule.POPPED:
        # A popped container is a view, and so the same object. An equal `{}` is a new parent.
        return not _is_keyword(departure.value) and not _is_container(departure.value)
    if label.rule is _Rule.SAME_PLACE:
        return not are_both_inside
    return not (are_both_inside and _are_other_records(departure.outermost, arrival.outermost))


def _are_other_records(departure: Event, arrival: Event) -> bool:
    """Whether two events are of different records, which often have equal members by chance."""
    are_elements = departure.is_element and arrival.is_element
    return are_elements and are_named_differently(departure.value, arrival.value)


def is_telling(value: Any) -> bool:
    """Whether a value is distinctive enough to show a move by itself.

    Unrelated members often share a value such as `true`, 0 or `[]`, so those do not count.
    """
    inner = split_tags(value)[1]
    return type(inner) is Copy or (type(inner) in (str, dict, list) and len(inner) > 0)


def _is_keyword(value: Any) -> bool:
    return type(split_tags(value)[1]) in (bool, type(None))


def _is_container(value: Any) -> bool:
    return is_container(split_tags(value)[1])


# The members inside a value that left or arrived


def list_inner(event: Event, value: Any, container: Container | None = None) -> None:
    """Fill `event.inner` with an event for each member inside the value, at any depth."""
    value = split_tags(value)[1]
    event.inner = []
    if type(value) not in (dict, list):
        return
    keys = list(value) if type(value) is dict else [None] * len(value)
    items = value.values() if type(value) is dict else value
    members = index.members_of(container) if container else [None] * len(value)
    for key, item, member in zip(keys, items, members, strict=True):
        inner = Event(event.arrives, key, item, container, event.scopes, member, outer=event)
        inner.edit = event.edit
        inner.pop_run = event.pop_run if event.arrives else None
        node = member.value if member and _is_container(item) else None
        assert not isinstance(node, str)
        inner.node = None if event.arrives else node
        list_inner(inner, item, node)
        event.inner.append(inner)
        event.size += inner.size


def with_inner(event: Event) -> Iterator[Event]:
    """An event, and then those of the members inside it, at any depth."""
    pending = [event]
    while pending:
        yield (event := pending.pop())
        pending += reversed(event.inner or ())


# Containers that changed as they moved


class _Fit(NamedTuple):
    """How well a pair of containers fits. The greater is the better."""

    shared_scalars: int
    has_same_key: bool
    shared_scopes: int


class _Similar:
    """The containers that left and arrived in one edit, and which of them share their scalars."""

    def __init__(self, pairing: Pairing, events: list[Event]) -> None:
        self._pairing = pairing
        containers = [each for each in events if type(split_tags(each.value)[1]) in (dict, list)]
        self._arrivals = [each for each in containers if each.arrives]
        self._rivals = [each for each in containers if not each.arrives] if self._arrivals else []
        self.departures = [each for each in self._rivals if each.outermost.may_have_comments]
        self._fits: dict[Event, dict[Event, _Fit]] | None = None

    def pair_for(self, departure: Event) -> Iterator[Pair]:
        if not self._pairing.is_live(departure):
            return
        arrival = self._best_for(departure)
        if arrival is not None and self._best_for(arrival) is departure:
            yield departure, arrival

    def _best_for(self, event: Event) -> Event | None:
        """The one event of the other kind that fits this best, unless two fit as well."""
        if self._fits is None:
            self._fits = self._compute_fits()
        fits = {e: fit for e, fit in self._fits[event].items() if self._pairing.is_live(e)}
        best_fit = max(fits.values(), default=None)
        best = [each for each, fit in fits.items() if fit == best_fit]
        return best[0] if len(best) == 1 else None

    def _compute_fits(self) -> dict[Event, dict[Event, _Fit]]:
        pairing = self._pairing
        free = (each for each in self._arrivals if pairing.is_live(each))
        scalars = {e: scalars_in(e.value) for e in free if not pairing.has_equal_departure(e)}
        # A scalar that is common in the document may be rare in one container.
        holders: dict[tuple[Hashable, Container | None], list[Event]] = defaultdict(list)
        for arrival, found in scalars.items():
            for scalar in found:
                for scope in (None, *arrival.scopes[-1:]):
                    holders[scalar, scope].append(arrival)

        fits: dict[Event, dict[Event, _Fit]] = defaultdict(dict)
        for departure in filter(pairing.is_live, self._rivals):
            old = scalars_in(departure.value)
            places = ((scalar, scope) for scalar in old for scope in (None, *departure.scopes[-1:]))
            groups = (holders.get(place, ()) for place in places)
            for arrival in {
                a: None for group in groups if len(group) <= _TOO_COMMON for a in group
            }:
                new = scalars[arrival]
                is_close = has_half_of(old, new) if departure.edit == arrival.edit else old <= new
                if is_close and _may_be_similar(departure, arrival):
                    fit = _Fit(
                        (old & new).total(),
                        departure.key == arrival.key,
                        len(set(departure.scopes) & set(arrival.scopes)),
                    )
                    fits[departure][arrival] = fits[arrival][departure] = fit
        return fits


def _may_be_similar(departure: Event, arrival: Event) -> bool:
    """Whether likeness may join two containers. Within one array, `matching.py` has decided."""
    if (
        departure.is_element
        and departure.outer is None
        and departure.container is arrival.container
    ):
        return False
    is_own_replacement = departure.stays and arrival.member is departure.member
    return not (
        is_own_replacement
        or _are_other_records(departure, arrival)
        or _are_other_records(departure.outermost, arrival.outermost)
    )


def scalars_in(value: Any) -> Counter[Hashable]:
    """The scalars in a container at any depth, each with the keys that lead to it."""
    found: Counter[Hashable] = Counter()
    pending: list[tuple[tuple[Key | None, ...], Any]] = [((), value)]
    while pending:
        keys, value = pending.pop()
        value = split_tags(value)[1]
        if type(value) is dict:
            pending += (((*keys, key), item) for key, item in value.items())
        elif type(value) is list:
            pending += (((*keys, None), item) for item in value)
        else:
            found[keys, identity(value)] += 1
    return found


def has_half_of(old: Counter[Hashable], new: Counter[Hashable]) -> bool:
    """Whether a new container has at least half of an old one's scalars."""
    return bool(old) and 2 * (old & new).total() >= old.total()


# Like keys

_LEAST_LIKENESS = 0.75  # `prot` and `port` have just that; `include` and `exclude` have less
_NEGATIONS = ("no", "non", "not", "never", "without", "disable", "disabled", "skip")
_LONGEST_COMPARED = 200  # characters of a name
_WORD = r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+"
_NAMES_REMEMBERED = 1024


def are_alike(one: Key | None, other: Key | None) -> bool:
    """Whether two names differ only in case and separators, by added words, or by a typo.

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
    # A typo is seldom in the first letter, and an opposite, such as `insecure`, often is.
    starts_alike = rest[0] == other_rest[0]
    return starts_alike and SequenceMatcher(None, rest, other_rest).ratio() >= _LEAST_LIKENESS


@lru_cache(maxsize=_NAMES_REMEMBERED)
def _words(name: Key | None) -> tuple[str, ...]:
    """A name's words in lower case, however they are joined."""
    if not isinstance(name, str):
        return ()
    return tuple(word.lower() for word in re.findall(_WORD, name[:_LONGEST_COMPARED]))


def _joined_words(name: Key | None) -> Key | None:
    """A name without its letter case and separators, so that `maxSize` is `max_size`."""
    is_short = name is not None and len(name) <= _LONGEST_COMPARED
    return (is_short and "".join(_words(name))) or name


def planned_pairs(prints: Fingerprints, events: Iterable[Event]) -> list[Pair]:
    """The pairs among the events of an edit that has not been made yet."""
    found = []
    for departure, arrival in Pairing(prints, lambda event: True).pairs(list(events)):
        departure.state = arrival.state = State.CLOSED
        found.append((departure, arrival))
    return found
