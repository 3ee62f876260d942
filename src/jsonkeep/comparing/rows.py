"""A container as rows: each member with its comments, and the free lines that precede it.

{  // opening
  // === Network       free
                       free
  // where             above
  /* before */ "a": 1, // beside
  // "b": 2            last_lines
}
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple, TypeVar

from attrs import Factory, define, field, frozen

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.settle import margin_without_separator
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.editing.trivia.pieces import comments_in, text_of
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, Step, chain

K = TypeVar("K", bound=Hashable)


class TriviaLine(NamedTuple):
    """A whole line between members. A block comment is on one line, however many it takes."""

    text: str  # with the line end before it
    said: str | None  # by its comments; None if it is blank


@frozen
class Record:
    """What an element of an array with a key is known by."""

    id: Hashable
    label: str = field(eq=False)  # for messages: `name=web`


@define(eq=False)
class Row:
    """A member, with its comments and the free lines before it."""

    member: Member
    step: Step | None  # None for the root
    position: int  # among the container's members
    free: tuple[TriviaLine, ...] = ()
    above: tuple[TriviaLine, ...] = ()
    before: str = ""
    after: Gap = NO_COMMENTS  # whose left comments are those beside the member
    is_shadowed: bool = False  # a later member has the same key
    record: Record | None = None
    # Members that precede it and have no rows. The lines among and after them are left unread.
    unread: Sequence[Member] = ()
    # Only a merge fills these two. See `merging/members.py`.
    twin: tuple[TriviaLine, ...] = ()
    is_live: bool = True

    @property
    def identity(self) -> Hashable:
        """The member's key, or its record. None for an element of an array that has no key."""
        return self.record if self.member.name is None else self.member.name

    @property
    def counts(self) -> bool:
        """Whether the member is part of the data: neither shadowed, nor a hidden property."""
        member = self.member
        return not self.is_shadowed and (member.name is None or member.container.is_object)

    def path_in(self, container: tuple[Step, ...]) -> tuple[Step, ...]:
        return container if self.step is None else (*container, self.step)

    def records_in(self, container: tuple[str, ...]) -> tuple[str, ...]:
        return (*container, self.record.label) if self.record else container

    def release_above(self) -> None:
        """Count the comments above the member as free."""
        self.free += self.above
        self.above = ()


@define(eq=False)
class Listing:
    """A container's rows, between the gap after its opener and its last free lines."""

    opening: Gap = NO_COMMENTS
    rows: list[Row] = Factory(list)
    last_lines: tuple[TriviaLine, ...] = ()

    def free_lines(self) -> Iterator[TriviaLine]:
        for row in self.rows:
            yield from row.free
        yield from self.last_lines


def listing_of(draft: Draft, container: Container, rows: list[Row]) -> Listing:
    """A container's bare rows, with their comments filled in."""
    grammar = draft.grammar
    gap = opening = gaps.read_tidy(draft, container, None)
    for row in rows:
        if not row.unread:
            row.free = _lines(grammar, gap.free)
            row.above = _lines(grammar, gap.above)
            row.before = gap.before_member
        gap = row.after = gaps.read_tidy(draft, container, row.member)
    last_lines = gap.free
    if gap.before_member:  # a comment on the closer's line
        last_lines += (margin_without_separator(draft, gap.margin) + gap.before_member.rstrip(),)
    return Listing(opening, rows, _lines(grammar, last_lines))


def bare_rows(container: Container) -> list[Row]:
    """A container's rows without their comments."""
    members = list(chain(build(container)))
    last_named = {member.name: member for member in members}
    indexes = count()
    rows = []
    for position, member in enumerate(members):
        if member.name is None:
            rows.append(Row(member, None if container.is_document else next(indexes), position))
        else:
            is_shadowed = last_named[member.name] is not member
            rows.append(Row(member, member.name, position, is_shadowed=is_shadowed))
    return rows


def _lines(grammar: Grammar, texts: tuple[str, ...]) -> tuple[TriviaLine, ...]:
    return tuple(TriviaLine(text, said_in(grammar, text)) for text in texts) if texts else ()


@lru_cache(maxsize=1024)
def said_in(grammar: Grammar, *trivia: str) -> str | None:
    """What comments say, whatever their markers and layout. None if there are none."""
    return text_of(comments_in(grammar, *trivia))


def said_beside(grammar: Grammar, gap: Gap) -> str | None:
    """What the comments of a gap's left member say."""
    return said_in(grammar, gap.first_line, *gap.continued) if gap.has_trailing_comment else None


def said_on(lines: Iterable[TriviaLine]) -> str | None:
    said = [line.said for line in lines if line.said is not None]
    return "\n".join(said) if said else None


def changed_hands(
    old: Mapping[K, Row], new: Mapping[K, Row], old_listing: Listing, new_listing: Listing
) -> set[K]:
    """The members whose comments above are, in the other version, free or another member's.

    // Network         // Network         // why          // why
    "b": 2       ->    "a": 1,            "c": 3    ->    // "c": 3
                       "b": 2

    Such comments did not change, though their owners' did. So they are followed as lines.
    """
    lost: dict[K, Counter[str]] = {}
    gained: dict[K, Counter[str]] = {}
    for key in {**old, **new}:
        was = old[key].above if key in old else ()
        now = new[key].above if key in new else ()
        if was != now:
            lost[key] = _counted(was) - _counted(now)
            gained[key] = _counted(now) - _counted(was)
    if not lost:
        return set()
    was_free = _counted(old_listing.free_lines())
    is_free = _counted(new_listing.free_lines())
    all_lost = set(was_free - is_free).union(*lost.values())
    all_gained = set(is_free - was_free).union(*gained.values())
    return {
        key
        for key in lost
        if _is_mostly_in(lost[key], all_gained) or _is_mostly_in(gained[key], all_lost)
    }


def _counted(lines: Iterable[TriviaLine]) -> Counter[str]:
    return Counter(line.said for line in lines if line.said)


def _is_mostly_in(some: Counter[str], others: set[str]) -> bool:
    """Whether over half of some lines are among others. Unrelated comments often share one."""
    return 2 * len(others.intersection(some)) > len(some)
