"""Telling the violations that an edit added from those that were there before it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

from jsonkeep.checking.schemas.choice import Schemas
from jsonkeep.checking.schemas.instances import Members
from jsonkeep.checking.schemas.violations import Violation, problems_in
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import ArgumentError, ValidationError
from jsonkeep.problems import Problem
from jsonkeep.syntax.nodes import Member
from jsonkeep.wording import describe_path, visible

_MOST_IN_MESSAGE = 5


class _Located(NamedTuple):
    """A violation, and the member that it lies at."""

    violation: Violation
    member: Member

    @property
    def complaint(self) -> Hashable:
        """What is wrong, wherever it is. One bad scalar for another is a new violation.

        A container's contents are left out, so that it can be edited while it lacks a key.
        """
        value = self.violation.value
        return self.violation.message, None if isinstance(value, dict | list) else repr(value)


class Guard:
    """Notes a draft's violations now, so as to tell later which ones edits have added."""

    def __init__(self, schemas: Schemas, draft: Draft, name: str | None = None) -> None:
        self._schemas = schemas
        self._draft = draft
        self._name = name
        try:
            self._old = self._found()
        except ArgumentError:  # its `$schema` is not there; the edit may be to put that right
            self._old = []

    def added(self) -> list[Problem]:
        """The violations that the edits have added, at their places in the edited text."""
        new = self._found()
        # Violations that were not located may be any, so they excuse none.
        old = [each for each in self._old if not each.violation.stands_for_others]
        # Each old violation excuses one new one. The surest signs of being the same come first.
        for sign in (_same_member, _same_value_in_array, self._same_value_moved, _same_place):
            new, old = _unmatched(new, old, sign)
        return problems_in(self._draft, (each.violation for each in new))

    def check(self) -> None:
        """Raise `ValidationError` if the edits so far have added a violation."""
        if problems := self.added():
            told = [f"{each.message} (at {describe_path(each.path or ())})" for each in problems]
            if len(told) > _MOST_IN_MESSAGE:
                told[_MOST_IN_MESSAGE:] = [f"and {len(told) - _MOST_IN_MESSAGE} more"]
            message = "the edit would break the schema: " + "; ".join(told)
            raise ValidationError(visible(message), problems)

    def _found(self) -> list[_Located]:
        violations = self._schemas.violations(self._draft, self._name)
        members = Members(self._draft)
        return [_Located(each, members.at(each.path)) for each in violations]

    def _same_value_moved(self, found: _Located, *, is_old: bool) -> Hashable:
        """The sign of a value that was taken out and put in elsewhere, leaving no member behind."""
        has_stayed = is_old and self._draft.holds(found.member)
        return object() if has_stayed else repr(found.violation.value)


def _same_member(found: _Located, *, is_old: bool) -> Hashable:
    return found.member


def _same_value_in_array(found: _Located, *, is_old: bool) -> Hashable:
    keys = tuple(step if isinstance(step, str) else None for step in found.violation.path)
    return keys, repr(found.violation.value)


def _same_place(found: _Located, *, is_old: bool) -> Hashable:
    return found.violation.path


def _unmatched(
    new: list[_Located], old: list[_Located], sign: Callable[..., Hashable]
) -> tuple[list[_Located], list[_Located]]:
    """What is left of each, once those with the same complaint and sign are paired off."""
    waiting: defaultdict[Hashable, list[_Located]] = defaultdict(list)
    for each in old:
        waiting[each.complaint, sign(each, is_old=True)].append(each)
    left = []
    for each in new:
        if alike := waiting.get((each.complaint, sign(each, is_old=False))):
            alike.pop()
        else:
            left.append(each)
    return left, [each for alike in waiting.values() for each in alike]
