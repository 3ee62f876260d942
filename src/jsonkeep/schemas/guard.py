"""Telling the violations that an edit added from those that were there before it.

The located violations are paired, old with new. Those come from a search of our own, which may miss
one. So before an edit that leaves a file invalid is let through, jsonschema-rs is asked too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

from jsonkeep.core.messages import describe_path, visible
from jsonkeep.core.problems import Problem
from jsonkeep.errors import ArgumentError, ValidationError
from jsonkeep.model.draft import Draft
from jsonkeep.schemas.compiled import Schemas, Verdict
from jsonkeep.schemas.instances import Members
from jsonkeep.schemas.violations import Violation, of_whole, problems_in
from jsonkeep.syntax.nodes import Member

_MOST_IN_MESSAGE = 5
_NOT_LOCATED = "has a new violation, but where was not found"
_TOO_COSTLY = "has violations that are too costly to tell from new ones; mend those first"


class _AtMember(NamedTuple):
    """A violation, and the member that it lies at."""

    violation: Violation
    member: Member

    @property
    def complaint(self) -> Hashable:
        """A key for what is wrong, ignoring where. A different bad scalar gets a different key.

        A container's contents are left out, so that it can be edited while it lacks a key.
        """
        value = self.violation.value
        is_container = isinstance(value, dict | list)
        return self.violation.message, type(value).__name__ if is_container else repr(value)


class Guard:
    """Notes a draft's violations now, so as to tell later which ones edits have added."""

    def __init__(self, schemas: Schemas, draft: Draft, name: str | None = None) -> None:
        self._schemas = schemas
        self._draft = draft
        self._name = name
        try:
            self._before = schemas.verdict(draft, name)
        except ArgumentError:  # its `$schema` is not there; the edit may be to put that right
            self._before = Verdict(None, [])
        self._old = self._at_members(self._before)

    def added(self) -> list[Problem]:
        """The violations that the edits have added, at their places in the edited text."""
        after = self._schemas.verdict(self._draft, self._name)
        new = self._at_members(after)
        # Violations that were not located may be any, so they excuse none.
        old = [each for each in self._old if not each.violation.stands_for_others]
        # Each old violation excuses one new one. The surest signs of being the same come first.
        for sign in (_same_member, _same_value_in_array, self._same_value_moved, _same_place):
            new, old = _unmatched(new, old, sign)
        added = [each.violation for each in new] or self._second_opinion(after)
        return problems_in(self._draft, added)

    def check(self) -> None:
        """Raise `ValidationError` if the edits so far have added a violation."""
        if problems := self.added():
            told = [f"{each.message} (at {describe_path(each.path or ())})" for each in problems]
            if len(told) > _MOST_IN_MESSAGE:
                told[_MOST_IN_MESSAGE:] = [f"and {len(told) - _MOST_IN_MESSAGE} more"]
            message = "the edit would break the schema: " + "; ".join(told)
            raise ValidationError(visible(message), problems)

    def _at_members(self, verdict: Verdict) -> list[_AtMember]:
        members = Members(self._draft)
        return [_AtMember(each, members.at(each.path)) for each in verdict.violations]

    def _second_opinion(self, after: Verdict) -> list[Violation]:
        """Ask jsonschema-rs too. If it finds a new error, return one violation for the file."""
        if not after.violations:
            return []
        old, new = self._before.library_errors(), after.library_errors()
        if old is None or new is None:
            return [of_whole(after.instance, _TOO_COSTLY)]
        return [] if new <= old else [of_whole(after.instance, _NOT_LOCATED)]

    def _same_value_moved(self, found: _AtMember, *, is_old: bool) -> Hashable:
        """A key that pairs a removed value's violation with that of an equal value elsewhere."""
        has_stayed = is_old and self._draft.holds(found.member)
        return object() if has_stayed else repr(found.violation.value)


def _same_member(found: _AtMember, *, is_old: bool) -> Hashable:
    return found.member


def _same_value_in_array(found: _AtMember, *, is_old: bool) -> Hashable:
    keys = tuple(step if isinstance(step, str) else None for step in found.violation.path)
    return keys, repr(found.violation.value)


def _same_place(found: _AtMember, *, is_old: bool) -> Hashable:
    return found.violation.path


def _unmatched(
    new: list[_AtMember], old: list[_AtMember], sign: Callable[..., Hashable]
) -> tuple[list[_AtMember], list[_AtMember]]:
    """Pair off violations with the same complaint and `sign`. Return the unpaired new and old.

    A violation that got worse, such as a too long array that grew, is not paired.
    """
    waiting: defaultdict[Hashable, list[_AtMember]] = defaultdict(list)
    for each in old:
        waiting[each.complaint, sign(each, is_old=True)].append(each)
    left = []
    for each in new:
        alike = waiting.get((each.complaint, sign(each, is_old=False)))
        if alike and alike[-1].violation.excess >= each.violation.excess:
            alike.pop()
        else:
            left.append(each)
    return left, [each for alike in waiting.values() for each in alike]
