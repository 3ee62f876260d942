"""Whether a merge of lines that met no conflict can be believed.

It knows nothing of members, so it can repeat a key, drop a comma, or undo a side's removal.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

import jsonkeep
from jsonkeep import MISSING, Document
from jsonkeep.cli.merging.versions import Version, Versions
from jsonkeep.cli.run.outcomes import collecting_warnings


def doubts(merged: bytes, ours: Version) -> list[str]:
    """What a side brought into a result that has no markers to draw the eye."""
    doc = _loaded(ours, merged)
    if doc is None:
        return ["the result does not parse; run jsonkeep check on it"]
    return [f"in the result, at {problem}" for problem in _repeated_keys(doc)]


def _repeated_keys(doc: Document | None) -> list[jsonkeep.Problem]:
    return [each for each in doc.check() if each.code == "repeated-key"] if doc is not None else []


def fault_in(merged: bytes, versions: Versions) -> str | None:
    """What is wrong with a merged text, and with neither side."""
    sides = versions.ours, versions.theirs
    if merged in (side.data for side in sides):
        return None
    doc = _loaded(versions.ours, merged)
    side_docs = [_loaded(side) for side in sides]
    if doc is None and all(each is not None for each in side_docs):
        return "a text that does not parse"
    # A slip elsewhere must not hide a repeated key.
    if doc is None:
        doc = _loaded(versions.ours, merged, repair=True)
        side_docs = [_loaded(side, repair=True) for side in sides]
    added = _counted(_repeated_keys(doc))
    for each in side_docs:
        added -= _counted(_repeated_keys(each))
    return f"the key {next(iter(added))!r} twice" if added else None


def has_right_data(merged: Document, base: Document, ours: Document, theirs: Document) -> bool:
    """Whether it has both sides' changes to the data, and no other, although they had conflicts.

    Lines can be merged within one comment, and can keep apart insertions that seemed to be at one
    place. They also follow a container that one side renamed and the other changed.
    """
    base, ours, theirs = base.copy(), ours.copy(), theirs.copy()
    # From the last, so that a rename leaves the paths of those that remain.
    for conflict in reversed(_merged(base, ours, theirs)[1]):
        renamer, other = (ours, theirs) if conflict.ours is MISSING else (theirs, ours)
        key = _new_key(conflict, base, renamer, other, merged)
        if key is None:
            return False
        base.at(conflict.path).rename(key)
        other.at(conflict.path).rename(key)
    # Either side's insertions may come first.
    outcomes = _merged(base, ours, theirs), _merged(base, theirs, ours)
    return any(not left and not doc.compare(merged, comments=False) for doc, left in outcomes)


def _merged(
    base: Document, ours: Document, theirs: Document
) -> tuple[Document, list[jsonkeep.Conflict]]:
    """The merge that takes all insertions, and the conflicts of data that are left in it."""
    doc = ours.copy()
    conflicts = doc.merge3(base, theirs, prefer="ours", arrays="union")
    return doc, [each for each in conflicts if each.kind != "comment"]


def _new_key(
    conflict: jsonkeep.Conflict,
    base: Document,
    renamer: Document,
    other: Document,
    merged: Document,
) -> Any:
    """The key under which the lines put the other side's change to a removed container."""
    is_removal = conflict.ours is MISSING or conflict.theirs is MISSING
    if not (is_removal and isinstance(conflict.base, dict | list)):
        return None
    parent = conflict.path[:-1]
    in_base, in_renamer, in_other, in_merged = (
        _members(doc, parent) for doc in (base, renamer, other, merged)
    )
    if conflict.path[-1] not in in_base.keys() & in_other.keys():
        return None
    added = (in_renamer.keys() & in_merged.keys()) - in_base.keys() - in_other.keys()
    changed = [key for key in added if in_renamer[key].raw != in_merged[key].raw]
    candidates = changed or list(added)  # both sides may have made the same change inside it
    return candidates[0] if len(candidates) == 1 else None


def _members(doc: Document, path: tuple[Any, ...]) -> dict[Any, jsonkeep.Entry]:
    entry = doc.find(path)
    if entry is None or not isinstance(entry.value, jsonkeep.Object):
        return {}
    return {key: doc.at([*path, key]) for key in entry.value}


def _counted(repeats: Iterable[jsonkeep.Problem]) -> Counter[Any]:
    """By the key alone, since an insertion above shifts the indexes in a path."""
    return Counter(each.path[-1] for each in repeats if each.path)


def _loaded(
    version: Version, data: bytes | None = None, *, repair: bool = False
) -> Document | None:
    try:
        with collecting_warnings():  # a doubtful guess is told of once, for the side that has it
            return version.load(data=data, repair=repair)
    except Exception:  # what cannot be read, for whatever reason, is still merged as git would
        return None
