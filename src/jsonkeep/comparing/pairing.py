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

from jsonkeep.core import sequences
from jsonkeep.editing import operation
from jsonkeep.layout.copies import copy_of
from jsonkeep.layout.settle import margin_without_separator
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import Fingerprints
from jsonkeep.model.prepared import Prepared
from jsonkeep.syncing.matching import match
from jsonkeep.syncing.record_keys import record_id
from jsonkeep.syncing.sync import sync
from jsonkeep.syntax import data
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Key, Member, Step, chain
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import gaps
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.trivia.pieces import comments_in, text_of
from jsonkeep.values import split_tags
from jsonkeep.writing.inputs import Handle, prepare

K = TypeVar("K", bound=Hashable)

# So many unchanged elements are read, as a sample of what the elements have in common.
_UNCHANGED_READ = 64


# Rows


class TriviaLine(NamedTuple):
    """A blank line or a line of comments between members. A block comment counts as one line."""

    text: str  # with the line end before it
    wording: str | None  # the text of its comments, without markers; None if it is blank


@frozen
class Record:
    """The id of an element, in an array that has a key."""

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
    after: Gap = NO_COMMENTS  # the next gap, which starts with the comments beside the member
    is_shadowed: bool = False  # a later member has the same key
    record: Record | None = None
    # The untouched members before it that a merge skipped. Their comments are not read either.
    unread: Sequence[Member] = ()
    # Only a merge fills these two. See `merging/members.py`.
    twin: tuple[TriviaLine, ...] = ()  # the lines of a commented-out member with this key
    is_live: bool = True  # False if the member is only commented out

    @property
    def identity(self) -> Hashable:
        """The member's key, or its record. None for an element of an array that has no key."""
        return self.record if self.member.name is None else self.member.name

    @property
    def counts(self) -> bool:
        """Whether the member is data: not a hidden property, nor overridden by a repeated key."""
        member = self.member
        return not self.is_shadowed and (member.name is None or member.container.is_object)

    def path_in(self, container: tuple[Step, ...]) -> tuple[Step, ...]:
        return container if self.step is None else (*container, self.step)

    def records_in(self, container: tuple[str, ...]) -> tuple[str, ...]:
        return (*container, self.record.label) if self.record else container

    def free_comments_above(self) -> None:
        """Count the comments above the member as free."""
        self.free += self.above
        self.above = ()


@define(eq=False)
class Body:
    """All that lies between a container's brackets: its rows, and the comments around them."""

    opening: Gap = NO_COMMENTS
    rows: list[Row] = Factory(list)
    last_lines: tuple[TriviaLine, ...] = ()

    def free_lines(self) -> Iterator[TriviaLine]:
        for row in self.rows:
            yield from row.free
        yield from self.last_lines


def read_body(draft: Draft, container: Container, rows: list[Row]) -> Body:
    """Fill in the comments of a container's rows, and return them as a `Body`."""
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
    return Body(opening, rows, _lines(grammar, last_lines))


def rows_without_comments(container: Container) -> list[Row]:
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
    return tuple(TriviaLine(text, wording_in(grammar, text)) for text in texts) if texts else ()


@lru_cache(maxsize=1024)
def wording_in(grammar: Grammar, *trivia: str) -> str | None:
    """The text of the comments in some trivia, without markers or layout; or None."""
    return text_of(comments_in(grammar, *trivia))


def wording_beside(grammar: Grammar, gap: Gap) -> str | None:
    """The wording of the comment that ends the line at the start of a gap, or None."""
    return wording_in(grammar, gap.first_line, *gap.continued) if gap.has_trailing_comment else None


def wording_of_lines(lines: Iterable[TriviaLine]) -> str | None:
    """The wording of the comments on some lines, or None if they are all blank."""
    wording = [line.wording for line in lines if line.wording is not None]
    return "\n".join(wording) if wording else None


def with_reassigned_comments(
    old: Mapping[K, Row], new: Mapping[K, Row], old_body: Body, new_body: Body
) -> set[K]:
    """The members whose comments above belong, in the other version, to another member or to none.

    // Network         // Network         // why          // why
    "b": 2       ->    "a": 1,            "c": 3    ->    // "c": 3
                       "b": 2

    Such a comment did not change, only its owner did. So callers compare it as a free line.
    """
    lost: dict[K, Counter[str]] = {}
    gained: dict[K, Counter[str]] = {}
    for key in {**old, **new}:
        was = old[key].above if key in old else ()
        now = new[key].above if key in new else ()
        if was != now:
            lost[key] = _count_wordings(was) - _count_wordings(now)
            gained[key] = _count_wordings(now) - _count_wordings(was)
    if not lost:
        return set()
    was_free = _count_wordings(old_body.free_lines())
    is_free = _count_wordings(new_body.free_lines())
    all_lost = set(was_free - is_free).union(*lost.values())
    all_gained = set(is_free - was_free).union(*gained.values())
    return {
        key
        for key in lost
        if _is_mostly_in(lost[key], all_gained) or _is_mostly_in(gained[key], all_lost)
    }


def _count_wordings(lines: Iterable[TriviaLine]) -> Counter[str]:
    return Counter(line.wording for line in lines if line.wording)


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
    """A separate draft with the same settings, and with the same text unless one is given."""
    return draft.with_text(draft.text() if text is None else text)


def synced_copy(model: Draft, value: object) -> Draft:
    """A draft that holds plain data, with the comments and layout of a model draft."""
    copy = scratch_copy(model)
    with operation(copy):
        sync(copy, copy.root, prepare(copy, value, copies=False))
    return unedited(copy)


def unedited(draft: Draft) -> Draft:
    """The draft itself if it has no edits, and otherwise a copy that is parsed afresh."""
    return scratch_copy(draft) if draft.document.dirty else draft


# Values


def grammar_of(member: Member) -> Grammar:
    return member.container.source.grammar


def data_of(member: Member) -> Any:
    return data.unwrap(grammar_of(member), member, tags=True)


class ValueComparer:
    """Compares the data of members, and remembers what it has read."""

    def __init__(self, grammar: Grammar) -> None:
        self.prints = Fingerprints(grammar)
        self.known: dict[Member, Any] = {}  # so that what is nested is not read at every level

    def data(self, member: Member) -> Any:
        """A member's data, as it was when first asked for."""
        if member not in self.known:
            self.known[member] = data_of(member)
        return self.known[member]

    def of(self, member: Member) -> int:
        """A number that two members share exactly when their data are equal."""
        return self.prints.of(self.data(member)).tagged

    def are_equal(self, one: Member, other: Member) -> bool:
        return have_same_text(one, other) or self.of(one) == self.of(other)


def exact_number(member: Member) -> Decimal | None:
    """The exact value of a float as it is written, or None for any other value."""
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
    """An element's id, given its data and its array's key."""
    value = split_tags(split_tags(element)[1][key])[1]
    spelled = json.dumps(value) if value is None or type(value) is bool else value
    return Record(record_id(element, key), f"{key!s}={spelled}")


def by_identity(rows: Sequence[Row]) -> dict[tuple[Hashable, int], Row]:
    """The rows that have a key or an id, indexed by that and by how many later rows repeat it."""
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


def pair_rows(values: ValueComparer, old: Sequence[Row], new: Sequence[Row]) -> dict[Row, Row]:
    """The old row for each new row that has one: by key or id, and otherwise as `sync` guesses."""
    old_of = pair_by_identity(old, new)
    old_elements, new_elements = elements_of(old), elements_of(new)
    old_places = {row: at for at, row in enumerate(old_elements)}
    known = {at: old_places[old_of[row]] for at, row in enumerate(new_elements) if row in old_of}
    for new_at, old_at in _guess_elements(values, old_elements, new_elements, known).items():
        old_of[new_elements[new_at]] = old_elements[old_at]
    return old_of


def elements_of(rows: Sequence[Row]) -> list[Row]:
    """An array's rows, without any hidden properties."""
    return [row for row in rows if row.member.name is None]


def moved_elements(old_of: dict[Row, Row]) -> set[Row]:
    """The fewest new elements that must have moved, for the others to be in their old order."""
    elements = {
        (old.position, new.position): new for new, old in old_of.items() if new.member.name is None
    }
    in_order = set(sequences.increasing(sorted(elements)))
    return {row for pair, row in elements.items() if pair not in in_order}


def _guess_elements(
    values: ValueComparer, old: list[Row], new: list[Row], known: dict[int, int]
) -> dict[int, int]:
    """Guess the old index for each new element that has one, given the pairs that are known."""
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
    return (
        wording_of_lines(row.above),
        wording_in(grammar, row.before),
        wording_beside(grammar, row.after),
    )


def _known_by_text(old: list[_ElementText], new: list[_ElementText]) -> dict[int, int]:
    """Pair the elements whose text is unique and unchanged. Comments tell equal values apart."""
    known: dict[int, int] = {}
    for identify in (_value_alone, _with_comments):
        old_places = _unique_places(list(map(identify, old)))
        taken = set(known.values())
        for text, new_at in _unique_places(list(map(identify, new))).items():
            if text in old_places and old_places[text] not in taken:
                known.setdefault(new_at, old_places[text])
    return known


def _value_alone(text: _ElementText) -> Hashable:
    return text.value


def _with_comments(text: _ElementText) -> Hashable:
    return text if text.comments else None


def _unique_places(texts: list[Hashable]) -> dict[Hashable, int]:
    """The position of each text that occurs exactly once."""
    counts = Counter(texts)
    return {text: at for at, text in enumerate(texts) if counts[text] == 1 and text is not None}


def _data_of_all(values: ValueComparer, rows: list[Row], unread: set[int]) -> list[Prepared]:
    """Each row's data, or None at the positions that need not be read."""
    return [None if at in unread else values.data(row.member) for at, row in enumerate(rows)]
