"""Finding the nearest member that shows how the file does something.

An edit must cost the same in a file of any size. So a search looks at a few members at each
level. Failing that it makes one wide search, which `PrecedentCache` saves it from repeating.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from jsonkeep.model.draft import Draft, PastSearch
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain
from jsonkeep.trivia.lines import siblings

T = TypeVar("T")

# How many members are looked at, at each level.
_CLOSE = 4
_NEAR = 64
_WIDE = 5000
_LEVELS_OF_A_NEAR_SEARCH = 4
LARGEST_BUILT = 100_000  # characters: a longer container is not built to be a precedent


class Question(NamedTuple, Generic[T]):
    """A question about style: a function from `evidence`, with its keyword arguments."""

    shows: Callable[..., T | None]
    details: tuple[tuple[str, Hashable], ...] = ()

    def first_answer(self, draft: Draft, members: Iterable[Member]) -> tuple[Member, T] | None:
        """The first of these members that answers the question, with its answer; or None."""
        shows, details = self.shows, dict(self.details)
        for member in members:
            if not member.is_pending and (answer := shows(draft, member, **details)) is not None:
                return member, answer
        return None


def nearest(draft: Draft, member: Member, question: Question[T]) -> T | None:
    """The first answer to a question: from a member's siblings, then outwards."""
    found = question.first_answer(draft, _nearby(draft, member, question))
    if found is None:
        found = _distant_precedent(draft, member, question)
    if found is not None:
        return found[1]
    if draft.former is not None:
        root = filled(draft.former.root)
        return nearest(draft.former, (root and root.first) or draft.former.root, question)
    return None


def nearest_few(draft: Draft, member: Member, question: Question[T], count: int) -> list[T]:
    """Up to `count` answers from near a member. If there are none, the nearest one elsewhere."""
    members = _nearby(draft, member, question)
    answers: list[T] = []
    while len(answers) < count and (found := question.first_answer(draft, members)):
        answers.append(found[1])
    if not answers and (answer := nearest(draft, member, question)) is not None:
        answers.append(answer)
    return answers


def any_member(
    draft: Draft,
    container: Container,
    question: Question[T],
    suspects: Callable[[], Iterable[Member]],
) -> bool:
    """Whether any direct member of a built container answers a question, however many it has.

    The first call asks the `suspects`, which must include such a member if there is one. Later
    calls ask only the members that have changed since.
    """
    past = draft.precedents.recall((question, container))
    found = None
    if past is not None:
        changed = [past.witness, *(change.member for change in past.changes_since)]
        found = question.first_answer(draft, (m for m in changed if m and m.parent is container))
    if found is None and (past is None or past.witness is not None):
        found = question.first_answer(draft, suspects())
    draft.precedents.remember((question, container), found[0] if found else None)
    return found is not None


def _distant_precedent(
    draft: Draft, member: Member, question: Question[T]
) -> tuple[Member, T] | None:
    """A member far from this one that answers a question, and its answer; or None.

    A wide search is slow, so what the last one found is tried first.
    """
    past = draft.precedents.recall(question)
    found = None
    if past is not None:
        found = question.first_answer(draft, _worth_asking_again(draft, past))
    if found is None and (past is None or past.witness is not None):
        found = question.first_answer(draft, islice(_outwards(member, _WIDE), _WIDE))
    draft.precedents.remember(question, found[0] if found else None)
    return found


def _worth_asking_again(draft: Draft, past: PastSearch) -> Iterator[Member]:
    """The member that answered an earlier search, and every member written since then."""
    if past.witness is not None and draft.holds(past.witness):
        yield past.witness
    for member, has_new_value in dict.fromkeys(past.changes_since):
        if draft.holds(member):
            yield member
            if has_new_value:
                yield from islice(_below([member]), _WIDE)


def _nearby(draft: Draft, member: Member, question: Question[T]) -> Iterator[Member]:
    """The members that a near search looks at, nearest first."""
    # Where a wide search has found nothing, a long look around is unlikely to pay.
    reach = _CLOSE if draft.precedents.found_nothing(question) else _NEAR
    return islice(_outwards(member, reach), _LEVELS_OF_A_NEAR_SEARCH * reach)


def _outwards(member: Member, reach: int) -> Iterator[Member]:
    """The members around one, nearest first.

    At each level: the siblings, their container's owner, and then what the siblings hold.
    """
    yield member  # a value that is being replaced is its own nearest precedent
    yield from islice(_below([member]), reach)
    while member.parent is not None and (owner := member.parent.owner) is not None:
        passed = []
        for sibling in islice(siblings(member), reach):
            passed.append(sibling)
            yield sibling
        yield owner
        yield from islice(_below(passed), reach)
        member = owner


def _below(members: list[Member]) -> Iterator[Member]:
    """The members inside these members' values, level by level."""
    pending = deque(members)
    while pending:
        if container := filled(pending.popleft()):
            for member in chain(container):
                pending.append(member)
                yield member


def filled(member: Member) -> Container | None:
    """A member's value as a built container with members.

    It is None for a scalar, an empty container, or one too large to build just for a precedent.
    """
    value = member.value
    if isinstance(value, str) or (not value.built and value.end - value.start > LARGEST_BUILT):
        return None
    return value if build(value).first is not None else None
