"""Telling the violations that an edit added from those that were there before it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

from jsonkeep.checking.schemas.choice import Schemas
from jsonkeep.checking.schemas.violations import Violation
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import ArgumentError, ValidationError
from jsonkeep.problems import Problem, in_source_order
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.wording import visible

_MOST_IN_MESSAGE = 5


class _Found(NamedTuple):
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
        """In source order, at their places in the edited text."""
        new, old = self._found(), self._old
        # Each old violation excuses one new one. The surest signs of being the same come first.
        for sign in (_same_member, _same_value_in_array, self._same_value_moved, _same_place):
            new, old = _unmatched(new, old, sign)
        return in_source_order(each.violation.problem_in(self._draft) for each in new)

    def check(self) -> None:
        """Raise `ValidationError` if the edits so far have added a violation."""
        if problems := self.added():
            told = [f"{each.message} (at {describe_path(each.path or ())})" for each in problems]
            if len(told) > _MOST_IN_MESSAGE:
                told[_MOST_IN_MESSAGE:] = [f"and {len(told) - _MOST_IN_MESSAGE} more"]
            message = "the edit would break the schema: " + "; ".join(told)
            raise ValidationError(visible(message), problems)

    def _found(self) -> list[_Found]:
        violations = self._schemas.violations(self._draft, self._name)
        return [_Found(each, each.member_in(self._draft)) for each in violations]

    def _same_value_moved(self, found: _Found, *, is_old: bool) -> Hashable:
        """A value was taken out and put in under another key. If its member stays, it was not."""
        has_stayed = is_old and self._draft.holds(found.member)
        return object() if has_stayed else repr(found.violation.value)


def _same_member(found: _Found, *, is_old: bool) -> Hashable:
    return found.member


def _same_value_in_array(found: _Found, *, is_old: bool) -> Hashable:
    keys = tuple(step if isinstance(step, str) else None for step in found.violation.path)
    return keys, repr(found.violation.value)


def _same_place(found: _Found, *, is_old: bool) -> Hashable:
    return found.violation.path


def _unmatched(
    new: list[_Found], old: list[_Found], sign: Callable[..., Hashable]
) -> tuple[list[_Found], list[_Found]]:
    """What is left of each, once those with the same complaint and sign are paired off."""
    waiting: defaultdict[Hashable, list[_Found]] = defaultdict(list)
    for each in old:
        waiting[each.complaint, sign(each, is_old=True)].append(each)
    left = []
    for each in new:
        if twins := waiting.get((each.complaint, sign(each, is_old=False))):
            twins.pop()
        else:
            left.append(each)
    return left, [each for twins in waiting.values() for each in twins]
