"""Which member of one version of a container is which member of another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from decimal import Context, Decimal, InvalidOperation
from operator import ne
from typing import Any, NamedTuple

from jsonkeep.diff import sequences
from jsonkeep.editing.layout.prepared import Prepared
from jsonkeep.merging.listing import Row, wording, wording_beside, wording_of_lines
from jsonkeep.syntax import data
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Key, Member
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.fingerprints import Fingerprints
from jsonkeep.update.matching import match
from jsonkeep.values import split_tags

# Of the elements whose text is unchanged, so many are read, to show which features are common.
_UNCHANGED_READ = 64


def grammar_of(member: Member) -> Grammar:
    return member.container.source.grammar


def data_of(member: Member) -> Any:
    return data.unwrap(grammar_of(member), member, tags=True)


class Values:
    """Numbers that are equal just when members' data are, tags included."""

    def __init__(self, grammar: Grammar) -> None:
        self.prints = Fingerprints(grammar)

    def of(self, member: Member) -> int:
        return self.prints.of(data_of(member)).tagged

    def are_equal(self, one: Member, other: Member) -> bool:
        return have_same_text(one, other) or self.of(one) == self.of(other)


def finer_digits(member: Member) -> Decimal | None:
    """A number as it is written, if a float rounds it. The file's own reader may not."""
    value = data.value_of(grammar_of(member), member)
    if type(value) is not float or not isinstance(member.value, str):
        return None
    try:
        written = Decimal(member.value)
    except InvalidOperation:
        return None
    if not written.is_finite() or written == Decimal(repr(value)):
        return None
    # C's 0.10000000000000001 is only another spelling: the float's own digits, and more of them.
    as_long = Context(prec=len(written.as_tuple().digits)).create_decimal_from_float(value)
    return None if written == as_long else written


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


def by_name(rows: Sequence[Row]) -> dict[tuple[Key | None, int], Row]:
    """The rows that have keys, each by its key and the number of later rows that repeat that."""
    named: dict[tuple[Key | None, int], Row] = {}
    repeats: dict[Key, int] = {}
    for row in reversed(rows):
        if (name := row.member.name) is not None:
            repeats[name] = repeats.get(name, -1) + 1
            named[name, repeats[name]] = row
    return named


def pair_rows(values: Values, old: Sequence[Row], new: Sequence[Row]) -> dict[Row, Row]:
    """The old row for each new one that has one: by key, or as `sync` matches elements."""
    old_named = by_name(old)
    old_of = {row: old_named[name] for name, row in by_name(new).items() if name in old_named}
    old_elements = [row for row in old if row.member.name is None]
    new_elements = [row for row in new if row.member.name is None]
    for new_at, old_at in _match_elements(values, old_elements, new_elements).items():
        old_of[new_elements[new_at]] = old_elements[old_at]
    return old_of


def moved_elements(old_of: dict[Row, Row]) -> set[Row]:
    """The fewest new elements that must have moved, for the others to be in their old order."""
    elements = {
        (old.position, new.position): new for new, old in old_of.items() if new.member.name is None
    }
    in_order = set(sequences.increasing(sorted(elements)))
    return {row for pair, row in elements.items() if pair not in in_order}


def _match_elements(values: Values, old: list[Row], new: list[Row]) -> dict[int, int]:
    if not old or not new:
        return {}
    old_texts = [_text_of(row) for row in old]
    new_texts = [_text_of(row) for row in new]
    if len(old) == len(new) and sum(map(ne, old_texts, new_texts)) <= 1:
        # As `match` would say, but only after reading all that the one changed element holds.
        return {at: at for at in range(len(old))}
    is_one_dialect = grammar_of(old[0].member) is grammar_of(new[0].member)
    known = _known_by_text(old_texts, new_texts) if is_one_dialect else {}
    unread = dict(list(known.items())[_UNCHANGED_READ:])
    old_data = _data_of_all(old, unread=set(unread.values()))
    new_data = _data_of_all(new, unread=set(known))
    return match(values.prints, old_data, new_data, known)


class _Text(NamedTuple):
    value: str
    comments: tuple[str | None, ...] = ()


def _text_of(row: Row) -> _Text:
    value = print_value(row.member)
    if not (row.above or row.before or row.after.has_trailing_comment):
        return _Text(value)
    grammar = grammar_of(row.member)
    above = wording_of_lines(row.above)
    return _Text(value, (above, wording(grammar, row.before), wording_beside(grammar, row.after)))


def _known_by_text(old: list[_Text], new: list[_Text]) -> dict[int, int]:
    """The elements that their text shows to be the same. Of equal ones, their comments do."""
    known: dict[int, int] = {}
    for telling in (_value_alone, _with_comments):
        old_places = _unique_places(list(map(telling, old)))
        taken = set(known.values())
        for text, new_at in _unique_places(list(map(telling, new))).items():
            if text in old_places and old_places[text] not in taken:
                known.setdefault(new_at, old_places[text])
    return known


def _value_alone(text: _Text) -> Hashable:
    return text.value


def _with_comments(text: _Text) -> Hashable:
    return text if text.comments else None


def _unique_places(texts: list[Hashable]) -> dict[Hashable, int]:
    counts = Counter(texts)
    return {text: at for at, text in enumerate(texts) if counts[text] == 1 and text is not None}


def _data_of_all(rows: list[Row], unread: set[int]) -> list[Prepared]:
    return [None if at in unread else data_of(row.member) for at, row in enumerate(rows)]
