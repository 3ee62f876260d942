"""Two versions side by side: which member is which, and whether their values are equal.

A container is read as **rows**: each member with its comments, and the free lines before it.

    {  // opening
      // === Network       free
                           free
      // where             above
      /* before */ "a": 1, // beside
      // "b": 2            last_lines
    }
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from itertools import count
from operator import ne
from typing import Any, NamedTuple, TypeVar

from attrs import Factory, define, field, frozen

from jsonkeep.diff import sequences
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.editing.layout.settle import margin_without_separator
from jsonkeep.editing.operations import operation
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.editing.trivia.pieces import comments_in, text_of
from jsonkeep.equality import Fingerprints
from jsonkeep.prepared import Prepared
from jsonkeep.syntax import data
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Key, Member, Step, chain
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.inputs import Handle, prepare
from jsonkeep.update.matching import match
from jsonkeep.update.record_keys import record_id
from jsonkeep.update.sync import sync
from jsonkeep.values import split_tags

K = TypeVar("K", bound=Hashable)

# Of the elements whose text is unchanged, so many are read, to show which features are common.
_UNCHANGED_READ = 64


# Rows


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
    """What the comments on some lines say. None if there are none."""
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


# Drafts


def draft_of(value: object) -> Draft | None:
    """The draft of a document or a view. None for plain data."""
    if not isinstance(value, Handle):
        return None
    draft, member = value._located()
    if member is draft.root:
        return draft
    copy = copy_of(draft, member, foreign=False)
    return Draft.of_text(draft.dialect, copy.margin + copy.text)


def scratch_copy(draft: Draft, text: str | None = None) -> Draft:
    """A draft with the same text, or with this, which edits lay out in the same way."""
    return draft.with_text(draft.text() if text is None else text)


def synced_copy(model: Draft, value: object) -> Draft:
    """Plain data as text. It says nothing of comments or layout, so those are the model's."""
    copy = scratch_copy(model)
    with operation(copy):
        sync(copy, copy.root, prepare(copy, value, copies=False))
    return unedited(copy)


def unedited(draft: Draft) -> Draft:
    """A draft with the same text, whose containers are all slices of its source."""
    return scratch_copy(draft) if draft.document.dirty else draft


# Values


def grammar_of(member: Member) -> Grammar:
    return member.container.source.grammar


def data_of(member: Member) -> Any:
    return data.unwrap(grammar_of(member), member, tags=True)


class ValueJudge:
    """The judge of equal data. It gives members numbers that are equal just when their data are."""

    def __init__(self, grammar: Grammar) -> None:
        self.prints = Fingerprints(grammar)
        self.known: dict[Member, Any] = {}  # so that what is nested is not read at every level

    def data(self, member: Member) -> Any:
        """The data that a member is judged by, as it was when first asked for."""
        if member not in self.known:
            self.known[member] = data_of(member)
        return self.known[member]

    def of(self, member: Member) -> int:
        return self.prints.of(self.data(member)).tagged

    def are_equal(self, one: Member, other: Member) -> bool:
        return have_same_text(one, other) or self.of(one) == self.of(other)


def exact_number(member: Member) -> Decimal | None:
    """The value of a float's digits, which the file's own reader may not round. Else None."""
    value = data.value_of(grammar_of(member), member)
    if type(value) is not float or value != value or not isinstance(member.value, str):
        return None
    try:
        return Decimal(member.value)
    except InvalidOperation:  # as for hexadecimal digits
        return Decimal(repr(value))


def have_same_text(one: Member, other: Member) -> bool:
    """Whether two values are spelled alike in one dialect. It builds neither."""
    return grammar_of(one) is grammar_of(other) and print_value(one) == print_value(other)


def containers_alike(one: Member, other: Member) -> tuple[Container, Container] | None:
    """Two members' containers, if both are objects or both arrays, under the same tags."""
    one_tags, one_value = split_tags(data.tagged_value(grammar_of(one), one))
    other_tags, other_value = split_tags(data.tagged_value(grammar_of(other), other))
    if type(one_value) is not Container or type(other_value) is not Container:
        return None
    is_alike = one_tags == other_tags and one_value.is_object == other_value.is_object
    return (one_value, other_value) if is_alike else None


# Which member is which


def record_of(element: Any, key: Key) -> Record:
    """What an element is known by, from its data and its array's key."""
    value = split_tags(split_tags(element)[1][key])[1]
    spelled = json.dumps(value) if value is None or type(value) is bool else value
    return Record(record_id(element, key), f"{key!s}={spelled}")


def by_identity(rows: Sequence[Row]) -> dict[tuple[Hashable, int], Row]:
    """The rows that have an identity, each by that and the number of later rows that repeat it."""
    found: dict[tuple[Hashable, int], Row] = {}
    repeats: dict[Hashable, int] = {}
    for row in reversed(rows):
        if (identity := row.identity) is not None:
            repeats[identity] = repeats.get(identity, -1) + 1
            found[identity, repeats[identity]] = row
    return found


def pair_by_identity(old: Sequence[Row], new: Sequence[Row]) -> dict[Row, Row]:
    """The old row for each new one that has the same key, or is the same record."""
    known = by_identity(old)
    return {row: known[each] for each, row in by_identity(new).items() if each in known}


def pair_rows(values: ValueJudge, old: Sequence[Row], new: Sequence[Row]) -> dict[Row, Row]:
    """The old row for each new one that has one: by identity, and then by the guess of `sync`."""
    old_of = pair_by_identity(old, new)
    old_elements, new_elements = elements_of(old), elements_of(new)
    old_places = {row: at for at, row in enumerate(old_elements)}
    known = {at: old_places[old_of[row]] for at, row in enumerate(new_elements) if row in old_of}
    for new_at, old_at in _match_elements(values, old_elements, new_elements, known).items():
        old_of[new_elements[new_at]] = old_elements[old_at]
    return old_of


def elements_of(rows: Sequence[Row]) -> list[Row]:
    """An array's rows, less any hidden properties."""
    return [row for row in rows if row.member.name is None]


def moved_elements(old_of: dict[Row, Row]) -> set[Row]:
    """The fewest new elements that must have moved, for the others to be in their old order."""
    elements = {
        (old.position, new.position): new for new, old in old_of.items() if new.member.name is None
    }
    in_order = set(sequences.increasing(sorted(elements)))
    return {row for pair, row in elements.items() if pair not in in_order}


def _match_elements(
    values: ValueJudge, old: list[Row], new: list[Row], known: dict[int, int]
) -> dict[int, int]:
    if not old or not new:
        return {}
    old_texts, new_texts = (
        [_ElementText(print_value(row.member), own_comments(row)) for row in rows]
        for rows in (old, new)
    )
    if len(old) == len(new) and sum(map(ne, old_texts, new_texts)) <= 1:
        # As `match` would say, but only after reading all that the one changed element holds.
        return {at: at for at in range(len(old))}
    if not known and grammar_of(old[0].member) is grammar_of(new[0].member):
        known = _known_by_text(old_texts, new_texts)
    unread = dict(list(known.items())[_UNCHANGED_READ:])
    old_data = _data_of_all(values, old, unread=set(unread.values()))
    new_data = _data_of_all(values, new, unread=set(known))
    return match(values.prints, old_data, new_data, known)


class _ElementText(NamedTuple):
    value: str
    comments: tuple[str | None, ...]


def own_comments(row: Row) -> tuple[str | None, ...]:
    """What the comments above, before and beside a member say. Empty if there are none."""
    if not (row.above or row.before or row.after.has_trailing_comment):
        return ()
    grammar = grammar_of(row.member)
    return said_on(row.above), said_in(grammar, row.before), said_beside(grammar, row.after)


def _known_by_text(old: list[_ElementText], new: list[_ElementText]) -> dict[int, int]:
    """The elements that their text shows to be the same. Of equal ones, their comments do."""
    known: dict[int, int] = {}
    for telling in (_value_alone, _with_comments):
        old_places = _unique_places(list(map(telling, old)))
        taken = set(known.values())
        for text, new_at in _unique_places(list(map(telling, new))).items():
            if text in old_places and old_places[text] not in taken:
                known.setdefault(new_at, old_places[text])
    return known


def _value_alone(text: _ElementText) -> Hashable:
    return text.value


def _with_comments(text: _ElementText) -> Hashable:
    return text if text.comments else None


def _unique_places(texts: list[Hashable]) -> dict[Hashable, int]:
    counts = Counter(texts)
    return {text: at for at, text in enumerate(texts) if counts[text] == 1 and text is not None}


def _data_of_all(values: ValueJudge, rows: list[Row], unread: set[int]) -> list[Prepared]:
    return [None if at in unread else values.data(row.member) for at, row in enumerate(rows)]
