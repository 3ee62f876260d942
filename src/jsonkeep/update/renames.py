"""Following a key that new data has under another name, so that its member keeps its comments."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import product, takewhile

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.prepared import Prepared
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations.move import Lifted
from jsonkeep.editing.operations.rename import change_key
from jsonkeep.syntax.nodes import Container, Key, Member
from jsonkeep.update.fingerprints import Fingerprints
from jsonkeep.values import split_tags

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
            lifted = Lifted(draft, member)
            first = Slot(container, None, joins_right=True)
            lifted.put(Slot.after(previous) if previous else first, key)
        placed.add(member)
        previous = member


def _last_of(members: set[Member], *, up_to: Member | None) -> Member | None:
    while up_to is not None and up_to not in members:
        up_to = up_to.prev
    return up_to
