"""What the wide searches for a precedent found, so that an edit need not repeat them.

No answer is stored, only the member that gave it, which is asked again. So there is one way for
a search to go stale: it says nothing of the text written after it. `Draft` reports each change
here, and whoever recalls a search is handed the members that have changed since.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from jsonkeep.syntax.nodes import Member

# Beyond so many changes, a new search costs less than a look at them all.
MOST_CHANGES = 5000


class Change(NamedTuple):
    member: Member
    has_new_value: bool  # so all the members inside it are new too


class PastSearch(NamedTuple):
    witness: Member | None  # the member that answered, if any did
    changes_since: list[Change]


class PrecedentCache:
    def __init__(self) -> None:
        # For each question, its witness, and how many changes there had been by then.
        self._searches: dict[Hashable, tuple[Member | None, int]] = {}
        self._changes: list[Change] = []

    def remember(self, question: Hashable, witness: Member | None) -> None:
        self._searches[question] = witness, len(self._changes)

    def recall(self, question: Hashable) -> PastSearch | None:
        if question not in self._searches:
            return None
        witness, changes_seen = self._searches[question]
        return PastSearch(witness, self._changes[changes_seen:])

    def found_nothing(self, question: Hashable) -> bool:
        return question in self._searches and self._searches[question][0] is None

    def note_change(self, member: Member, *, has_new_value: bool) -> None:
        if not self._searches:
            return
        change = Change(member, has_new_value)
        self._changes.append(change)
        if len(self._changes) > MOST_CHANGES:
            self._searches.clear()
            self._changes.clear()
