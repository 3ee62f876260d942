"""The dicts and lists that were assigned into a document, watched for changes that it lacks.

    servers = doc["servers"] = {}     the document gets a copy
    servers["mine"] = 1               and so never sees this, which gets a `LossWarning`

Each is remembered with a shallow copy, and the two are compared when the document is printed.

A view is watched in the same way if it was assigned, or lies inside the result of `copy()`. With
real dicts, a change to either would show in the document. It counts once the view is detached.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from itertools import islice
from threading import local
from typing import Any, NamedTuple

from jsonkeep.api.proxies import document_of
from jsonkeep.core.messages import describe_path, visible
from jsonkeep.errors import Error, LossWarning
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import Fingerprints, equal_as_json
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member, Step, lineage
from jsonkeep.values import split_tags
from jsonkeep.writing.inputs import Handle, plain, prepare_to_compare

_SCALARS = frozenset({type(None), bool, int, float, str})
_FEWEST_TO_PRUNE = 1000  # notes
_MOST_EARLIER_CHANGES = 8  # that stay watched, in a container's earlier copies


def note_assignment(draft: Draft, member: Member, value: Any) -> None:
    """Remember the value that a member was just given."""
    if type(value) not in _SCALARS and (document := document_of(draft)) is not None:
        document._assigned.note(member, value)


def note_copy(view: Handle, copy: Any) -> None:
    """Remember the containers inside a view's `copy()`, which a `dict`'s copy would share."""
    draft, member = view._located()
    if (document := document_of(draft)) is not None and isinstance(member.value, Container):
        document._assigned.note_copy(member.value, copy)


class _Note(NamedTuple):
    """One of the user's dicts or lists, as it was last assigned."""

    original: Any
    copy: Any  # a shallow one, since what lies inside has notes of its own
    whole: Any  # the value that was assigned, which is the original or holds it
    member: Member  # that was assigned to
    steps: tuple[Step, ...]  # from there, if the original lay inside the assigned value
    number: int  # of the assignment, counting up
    is_in_copy: bool = False  # it lies inside a view's `copy()`, and `member` is its original

    @property
    def has_changed(self) -> bool:
        original, copy = self.original, self.copy
        if isinstance(original, Handle):
            return _is_detached(original) and not equal_as_json(_copy_of(original), copy)
        if len(original) != len(copy) or any(map(operator.is_not, original, copy)):
            return True
        return type(copy) is dict and any(map(operator.is_not, original.values(), copy.values()))


class _Copies(local):
    """The notes on the copies that a thread has made, by the container that was copied.

    Threads may share a document and each change a copy, which another must not read meanwhile.
    """

    def __init__(self) -> None:
        self.notes: dict[Container, list[_Note]] = {}


class Assigned:
    """One document's notes of what was assigned into it."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._notes: dict[int, _Note] = {}  # by the original's id
        self._copies = _Copies()
        self._last_numbers: dict[Member, int] = {}
        self._count = 0
        self._prune_at = _FEWEST_TO_PRUNE

    def note(self, member: Member, value: Any) -> None:
        if isinstance(value, Handle) and value._located()[1] is member:
            return  # a view went to its own place, as at the end of `+=`
        self._count += 1
        self._last_numbers[member] = self._count
        for original, steps in _containers_in(self._draft, value):
            note = _Note(original, _copy_of(original), value, member, steps, self._count)
            self._notes[id(original)] = note
        if len(self._notes) + len(self._last_numbers) > self._prune_at:
            self._prune()

    def note_copy(self, container: Container, copy: Any) -> None:
        """Watch the latest copy of a container, and what has been changed in earlier ones."""
        changed = (note for note in self._copies.notes.get(container, ()) if note.has_changed)
        notes = list(islice(changed, _MOST_EARLIER_CHANGES))
        members = index.members_of(container)
        for member, view in zip(
            members, copy.values() if container.is_object else copy, strict=True
        ):
            if isinstance(view, Handle):
                notes.append(
                    _Note(view, plain(view), view, member, (), self._count, is_in_copy=True)
                )
        self._copies.notes[container] = notes

    def _prune(self) -> None:
        """Let go of what was replaced or removed, so that a long-lived document does not grow."""
        numbers = {each: n for each, n in self._last_numbers.items() if self._draft.holds(each)}
        self._last_numbers = numbers
        self._notes = {
            key: note
            for key, note in self._notes.items()
            if numbers.get(note.member) == note.number
        }
        copies = self._copies.notes.items()
        self._copies.notes = {c: notes for c, notes in copies if self._draft.holds(c.holder)}
        self._prune_at = _FEWEST_TO_PRUNE + 2 * (len(self._notes) + len(numbers))

    def warnings(self, file: str | None) -> Iterator[LossWarning]:
        """A warning for each change that the document lacks. None is given twice."""
        in_step: dict[Member, bool] = {}
        for key, note in list(self._notes.items()):
            if not (note.has_changed and self._is_lost(note)):
                continue
            if note.member not in in_step:
                in_step[note.member] = _is_in_step(self._draft, note)
            if not in_step[note.member]:
                self._notes.pop(key, None)  # which another thread may have done
                yield _warning(file, note)
        for container, notes in list(self._copies.notes.items()):
            changed = (note for note in notes if note.has_changed and self._is_lost(note))
            if lost := next((note for note in changed if not self._has(note.original)), None):
                del self._copies.notes[container]
                yield _warning(file, lost)

    def _has(self, value: Any) -> bool:
        """Whether the document has a container with this data anywhere."""
        prints, containers = self._draft.derived(_all_containers)
        return prints.of(plain(value)).bare in containers

    def _is_lost(self, note: _Note) -> bool:
        """Whether the document lacks a change, in a place that nothing else has since taken."""
        if not self._draft.holds(note.member):
            return False
        member, count = paths.follow(self._draft, note.steps, note.member)
        if any(self._last_numbers.get(each, 0) > note.number for each in lineage(member)):
            # A view's data may have gone on to another place, as in a shuffle.
            is_view = isinstance(note.original, Handle) and bool(note.copy)
            return is_view and self._has(note.copy) and not self._has(note.original)
        present = data.unwrap(self._draft.grammar, member, tags=False)
        if count == len(note.steps) and type(present) is type(note.copy):
            return _lacks_change(self._draft, present, note)
        # What lay inside the assigned value may only have moved, and so may still matter.
        return bool(note.steps)


def _all_containers(draft: Draft) -> tuple[Fingerprints, set[int]]:
    """The fingerprint of each container in a document."""
    prints = Fingerprints(draft.grammar)
    containers: list[Any] = [[data.unwrap(draft.grammar, draft.root, tags=False)]]
    for each in containers:
        items = each.values() if type(each) is dict else each
        containers += (item for item in items if type(item) in (dict, list))
    return prints, {prints.of(each).bare for each in containers}


def _is_in_step(draft: Draft, note: _Note) -> bool:
    """Whether the whole assigned value equals the document's, as when a program changes both."""
    try:
        whole = prepare_to_compare(draft, note.whole)
    except Error:
        return False
    return Fingerprints(draft.grammar).agree(
        data.unwrap(draft.grammar, note.member, tags=True), whole
    )


def _copy_of(original: Any) -> Any:
    if isinstance(original, Handle):
        return plain(original)
    return dict(original.items()) if isinstance(original, dict) else list(original)


def _is_detached(view: Handle) -> bool:
    draft, member = view._located()
    return document_of(draft) is None or not draft.holds(member)


def _containers_in(draft: Draft, value: Any) -> Iterator[tuple[Any, tuple[Step, ...]]]:
    """The dicts and lists in a value that was assigned, with the steps to each."""
    pending: list[tuple[Any, tuple[Step, ...]]] = [(value, ())]
    while pending:
        tagged, steps = pending.pop()
        value = split_tags(tagged)[1]
        if isinstance(value, Handle):
            if value._located()[0] is draft or _is_detached(value):
                yield value, steps
        elif isinstance(value, (dict, list, tuple)):
            if not isinstance(value, tuple):
                yield value, steps
            for step, item in value.items() if isinstance(value, dict) else enumerate(value):
                if type(item) not in _SCALARS:
                    pending.append((item, (*steps, paths.plain_key(step))))


def _lacks_change(draft: Draft, present: Any, note: _Note) -> bool:
    """Whether the present data lacks what was changed. It may have had other changes too."""
    try:
        before = prepare_to_compare(draft, note.copy)
        after = prepare_to_compare(draft, note.original)
    except Error:
        return True  # no document could hold it
    prints = Fingerprints(draft.grammar)
    old, new, held = (_contents(prints, each) for each in (before, after, present))
    if type(present) is list and old != new and set(old) == set(new):
        return held != new  # only the order or the count of its elements has changed
    added = set(new) - set(old)
    removed = set(old) - set(new)
    return not added.issubset(held) or not removed.isdisjoint(held)


def _contents(prints: Fingerprints, container: Any) -> list[object]:
    """Something to compare for each member: its value's fingerprint, and its key if it has one."""
    container = split_tags(container)[1]
    if type(container) is dict:
        return [(key, prints.of(item).bare) for key, item in container.items()]
    return [prints.of(item).bare for item in container]


def _warning(file: str | None, note: _Note) -> LossWarning:
    path = (*index.path_of(note.member), *note.steps)
    view = "doc" + "".join(f"[{step!r}]" for step in path)
    kind = type(note.copy).__name__
    if note.is_in_copy:
        message = (
            f"the copy of {describe_path(path)} inside a view's copy() was changed, and the"
            f" document lacks the change, since copy() shares nothing; change {view} instead, or"
            " use copy.deepcopy if the document is not to change"
        )
    else:
        message = (
            f"the {kind} that was assigned at {describe_path(path)} was changed afterwards, and the"
            f" document lacks the change, since assignment copies; change {view} instead, or assign"
            f" the {kind} when it is complete"
        )
    return LossWarning(visible(f"{file or '<text>'}: {message}"))
