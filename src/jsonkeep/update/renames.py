"""Following a key that new data has under another name, so that its member keeps its comments."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.prepared import Prepared
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations.move import Lifted
from jsonkeep.editing.operations.rename import change_key
from jsonkeep.syntax.nodes import Container, Key, Member
from jsonkeep.update.fingerprints import Fingerprints
from jsonkeep.values import split_tags


def find_renames(
    prints: Fingerprints, old: dict[Key, Prepared], new: dict[Key, Prepared]
) -> dict[Key, Key]:
    """The old name of each renamed key, by its new name.

    A removed and an added key are a rename if no other of either has their value.
    """
    removed = _by_value(prints, old, (k for k in old if k not in new and _is_telling(old[k])))
    added = _by_value(prints, new, (key for key in new if key not in old))
    return {
        keys[0]: removed[value][0]
        for value, keys in added.items()
        if len(keys) == len(removed.get(value, ())) == 1
    }


def _is_telling(value: Prepared) -> bool:
    """Unrelated keys are often `true`, 0 or empty alike, and a comment must not go astray."""
    inner = split_tags(value)[1]
    return type(inner) in (str, dict, list) and len(inner) > 0


def _by_value(
    prints: Fingerprints, values: dict[Key, Prepared], keys: Iterable[Key]
) -> dict[int, list[Key]]:
    found = defaultdict(list)
    for key in keys:
        found[prints.of(values[key]).bare].append(key)
    return found


def apply_renames(draft: Draft, container: Container, survivors: dict[Key, Member]) -> None:
    """Give members these keys, which are in the data's order. A renamed one goes as a new would.

    {a: "x" /* A */, b: 1}   with the keys   b, c   ->   {b: 1, c: "x" /* A */}
    """
    settled = {member for key, member in survivors.items() if member.name == key}
    unchanged_ahead = len(settled)
    previous = None
    for key, member in survivors.items():
        if member in settled:
            unchanged_ahead -= 1
            previous = member if unchanged_ahead else _last_of(settled, up_to=container.last)
            continue
        change_key(draft, member, key)
        if _last_of(settled, up_to=member) is not previous:
            lifted = Lifted(draft, member)
            first = Slot(container, None, joins_right=True)
            lifted.put(Slot.after(previous) if previous else first, key)
        settled.add(member)
        previous = member


def _last_of(members: set[Member], *, up_to: Member | None) -> Member | None:
    while up_to is not None and up_to not in members:
        up_to = up_to.prev
    return up_to
