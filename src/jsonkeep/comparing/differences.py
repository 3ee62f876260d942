"""What differs between two documents, in data and in comments."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence, Set
from enum import IntEnum, auto
from functools import cached_property
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from attrs import evolve, field, frozen

from jsonkeep.comparing.changes import MISSING, Change
from jsonkeep.comparing.pairing import (
    Body,
    Row,
    ValueComparer,
    containers_alike,
    data_of,
    draft_of,
    elements_of,
    exact_number,
    grammar_of,
    have_same_text,
    moved_elements,
    pair_by_identity,
    pair_rows,
    read_body,
    record_of,
    rows_without_comments,
    synced_copy,
    with_reassigned_comments,
    wording_beside,
)
from jsonkeep.core import sequences
from jsonkeep.errors import ArgumentError
from jsonkeep.model.draft import Draft
from jsonkeep.query import paths
from jsonkeep.syncing.record_keys import USUAL_NAMES, find_key, key_names
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member, Step, lineage, text_before_value
from jsonkeep.syntax.positions import Positions
from jsonkeep.trivia.insides import comments_between_tokens
from jsonkeep.trivia.pieces import comments_in, text_of
from jsonkeep.values import split_tags, with_tags


@frozen(kw_only=True)
class CompareOptions:
    """What counts as a change."""

    comments: bool = True
    key: tuple[str, ...] = field(default=None, converter=key_names)
    ignored: Set[Member] = frozenset()  # of either document
    ignore_order: bool = False
    all_members: bool = False  # those that are shadowed or hidden, and so are no data, too


def compare(
    draft: Draft, other: object, *, ignore: str | Iterable[str] = (), **given: Any
) -> list[Change]:
    """The changes that lead to a document, a view or plain data, in source order.

    The comments of an added or removed member are not listed apart. A comment that only changes
    its marker, its owner or its side of a member is no change. Against plain data only the data
    is compared, and this dialect must be able to hold it.
    """
    options = CompareOptions(**given)
    new = draft_of(other)
    has_text = new is not None
    new = new or synced_copy(draft, other)
    named = [
        each
        for path in _ignored_paths(ignore)
        for one in (draft, new)
        for each in _members_at(one, path)
    ]
    options = evolve(
        options, comments=options.comments and has_text, ignored={*options.ignored, *named}
    )
    return changes_between(draft, new, options, has_lines=has_text)


def changes_between(
    old: Draft, new: Draft, options: CompareOptions, *, has_lines: bool = True
) -> list[Change]:
    comparison = _Comparison(_ComparedText(old), _ComparedText(new, has_lines=has_lines), options)
    return _without_moved_header(comparison.containers(old.document, new.document, _Paths()))


# What is ignored


def _ignored_paths(ignore: str | Iterable[str]) -> Iterable[str]:
    if not isinstance(ignore, Iterable):
        raise ArgumentError(f"ignore is a list of pointers and JSONPaths, not {ignore!r}")
    return [ignore] if isinstance(ignore, str) else ignore


def _members_at(draft: Draft, path: str) -> Sequence[Member]:
    """The members that a JSONPath selects, or that a pointer leads to. There may be none."""
    if isinstance(path, str) and path.startswith("$"):
        from jsonkeep.query.jsonpath import select  # slow to import

        return select(draft, path)
    steps = paths.split(path)
    member, count = paths.follow(draft, steps)
    return [member] if count == len(steps) else []


class _IgnoringComparer(ValueComparer):
    """Compares values without their ignored members, so that those do not affect the pairing."""

    def __init__(self, draft: Draft, options: CompareOptions) -> None:
        super().__init__(draft.grammar)
        self._options = options

    def data(self, member: Member) -> Any:
        if member not in self.known:
            names, value = split_tags(data.tagged_value(grammar_of(member), member))
            compared = self._members(value) if type(value) is Container else value
            self.known[member] = with_tags(names, compared)
        return self.known[member]

    def _members(self, container: Container) -> Any:
        members = [m for m in index.members_of(container) if m not in self._options.ignored]
        values = list(map(self.data, members))
        if container.is_object:
            return {member.name: value for member, value in zip(members, values, strict=True)}
        return sorted(values, key=self.prints.of) if self._options.ignore_order else values


# The walk


class _Paths(NamedTuple):
    """A container's or a member's path in each document, and the records on the way."""

    old: tuple[Step, ...] = ()
    new: tuple[Step, ...] = ()
    records: tuple[str, ...] = ()

    def inside(self, old: Row, new: Row) -> _Paths:
        return _Paths(old.path_in(self.old), new.path_in(self.new), old.records_in(self.records))


class _Rank(IntEnum):
    """The order in which changes at the same position of the old container are listed."""

    ADDED = auto()
    FREE = auto()
    OLD = auto()


class _Comparison:
    """Lists the differences of two documents. A level of nesting costs two stack frames."""

    def __init__(self, old: _ComparedText, new: _ComparedText, options: CompareOptions) -> None:
        self._old = old
        self._new = new
        self._options = options
        ignores = options.ignored or options.ignore_order
        self._values = (
            _IgnoringComparer(old.draft, options) if ignores else ValueComparer(old.draft.grammar)
        )

    def containers(self, old: Container, new: Container, where: _Paths) -> list[Change]:
        """The changes between two containers, in source order."""
        old_rows, new_rows = rows_without_comments(old), rows_without_comments(new)
        if self._options.comments:
            old_body = read_body(self._old.draft, old, old_rows)
            new_body = read_body(self._new.draft, new, new_rows)
        old_of = self._paired(old_rows, new_rows)
        moved = moved_elements({n: o for n, o in old_of.items() if self._is_compared(o, n)})
        positions = _positions_among_old(old_rows, new_rows, old_of, moved)
        found: list[tuple[int, _Rank, list[Change]]] = []

        if self._options.comments:
            _free_reassigned_comments(old_body, new_body, old_of)
            old_free = list(self._old.free(old, old_body))
            new_free = [
                comment._replace(position=positions[comment.position])
                for comment in self._new.free(new, new_body)
            ]
            for was, now in _differing_runs(old_free, new_free):
                position = min(comment.position for comment in (was, now) if comment)
                found.append((position, _Rank.FREE, [_comment(where, was, now)]))
        for row in new_rows:
            if row in old_of and self._is_compared(old_of[row], row):
                changes = self._members(old_of[row], row, where, has_moved=row in moved)
                found.append((old_of[row].position, _Rank.OLD, changes))
            elif row not in old_of and self._is_compared(row) and self._counts(row):
                found.append((positions[row.position], _Rank.ADDED, [self._added(row, where)]))
        kept = set(old_of.values())
        for row in old_rows:
            if row not in kept and self._is_compared(row) and self._counts(row):
                found.append((row.position, _Rank.OLD, [self._removed(row, where)]))
        found.sort(key=lambda each: each[:2])
        return [change for *_, changes in found for change in changes]

    def _is_compared(self, *rows: Row) -> bool:
        return self._options.ignored.isdisjoint(row.member for row in rows)

    def _counts(self, row: Row) -> bool:
        return row.counts or self._options.all_members

    def _paired(self, old: list[Row], new: list[Row]) -> dict[Row, Row]:
        """The old row for each new row that has one.

        If an array's key is merely its records' first member, a record with a new id may be paired.
        """
        versions = elements_of(old), elements_of(new)
        if not all(_is_record(row) for rows in versions for row in rows):
            return pair_rows(self._values, old, new)
        records = [[self._values.data(row.member) for row in rows] for rows in versions]
        key = find_key(records, self._options.key)
        if key is None:
            return pair_rows(self._values, old, new)
        for rows, elements in zip(versions, records, strict=True):
            for row, element in zip(rows, elements, strict=True):
                row.record = record_of(element, key)
        if key in self._options.key or key.lower() in USUAL_NAMES:
            return pair_by_identity(old, new)
        return pair_rows(self._values, old, new)

    def _added(self, row: Row, where: _Paths) -> Change:
        _, path, records = where.inside(row, row)
        line = self._new.line_of(row.member)
        return Change("added", path, MISSING, data_of(row.member), None, line, records)

    def _removed(self, row: Row, where: _Paths) -> Change:
        path, _, records = where.inside(row, row)
        line = self._old.line_of(row.member)
        return Change("removed", path, data_of(row.member), MISSING, line, None, records)

    def _members(self, old: Row, new: Row, container: _Paths, *, has_moved: bool) -> list[Change]:
        """The changes between two versions of one member: its place, its comments and its value."""
        where = container.inside(old, new)

        def change(kind: Any, was: Any, now: Any) -> Change:
            lines = self._old.line_of(old.member), self._new.line_of(new.member)
            return Change(kind, where.old, was, now, *lines, where.records)

        changes = []
        if has_moved and not self._options.ignore_order:
            changes.append(change("moved", old.step, new.step))
        above, beside = self._own_comments(old, new, where)
        changes += above
        if self._counts(old) and not have_same_text(old.member, new.member):
            if containers := containers_alike(old.member, new.member):
                changes += self.containers(*containers, where)
            elif not self._values.are_equal(old.member, new.member):
                changes.append(change("changed", data_of(old.member), data_of(new.member)))
            elif numbers := _unequal_digits(old.member, new.member):
                changes.append(change("changed", *numbers))
        return changes + beside

    def _own_comments(self, old: Row, new: Row, where: _Paths) -> tuple[list[Change], list[Change]]:
        """The changes to the comment above a member, and to the one beside it.

        A comment that only moves from one of those places to the other has not changed.
        """
        if not self._options.comments:
            return [], []
        was = self._old.above(old), self._old.beside(old)
        now = self._new.above(new), self._new.beside(new)
        if _all_lines(was) == _all_lines(now):
            return [], []
        above, beside = (
            [_comment(where, one, other)] if _text(one) != _text(other) else []
            for one, other in zip(was, now, strict=True)
        )
        return above, beside


def _is_record(row: Row) -> bool:
    value = row.member.value
    return row.step is not None and isinstance(value, Container) and value.is_object


def _unequal_digits(old: Member, new: Member) -> tuple[Any, Any] | None:
    """The exact values of two numbers that round to one float, if those differ."""
    was, now = exact_number(old), exact_number(new)
    return None if was == now else (was, now)


def _positions_among_old(
    old: list[Row], new: list[Row], old_of: dict[Row, Row], moved: set[Row]
) -> list[int]:
    """For each new row, and for the end, its position among the old rows, for sorting the changes.

    As in a diff, what was added at a place comes after what was removed there.
    """
    kept = {row.position for row in old_of.values()}
    positions = []
    following = 0
    for row in new:
        if row in old_of and row not in moved:
            positions.append(old_of[row].position)
            following = old_of[row].position + 1
            continue
        while following < len(old) and following not in kept:
            following += 1
        positions.append(following)
    return [*positions, len(old)]


# Comments


class _Comment(NamedTuple):
    """A comment, or a free line of comments."""

    text: str
    line: int | None
    position: int  # of the row that it precedes or belongs to


def _free_reassigned_comments(old: Body, new: Body, old_of: dict[Row, Row]) -> None:
    """Make free lines of the comments that the two versions have above different members."""
    old_rows = {row: row for row in old.rows}
    new_rows = {old_of.get(row, row): row for row in new.rows}
    for key in with_reassigned_comments(old_rows, new_rows, old, new):
        for rows in (old_rows, new_rows):
            if key in rows:
                rows[key].free_comments_above()


def _differing_runs(
    old: list[_Comment], new: list[_Comment]
) -> Iterator[tuple[_Comment | None, _Comment | None]]:
    """The old and new text of each run of free comment lines that changed, and not just moved."""
    old_words = [each.text for each in old]
    new_words = [each.text for each in new]
    went = Counter(old_words) - Counter(new_words)
    came = Counter(new_words) - Counter(old_words)
    for was, now in sequences.differences(old_words, new_words):
        old_runs = _runs(old[was.start : was.stop], went)
        yield from zip_longest(old_runs, _runs(new[now.start : now.stop], came))


def _runs(lines: list[_Comment], wanted: Counter[str]) -> list[_Comment]:
    """Take the lines that `wanted` still counts, and join those with no member between them."""
    found = []
    for line in lines:
        if wanted[line.text] > 0:
            wanted[line.text] -= 1
            found.append(line)
    runs = (list(run) for _, run in groupby(found, lambda line: line.position))
    return [run[0]._replace(text="\n".join(line.text for line in run)) for run in runs]


def _text(comment: _Comment | None) -> Any:
    return comment.text if comment else MISSING


def _all_lines(comments: tuple[_Comment | None, ...]) -> list[str]:
    return [line for comment in comments if comment for line in comment.text.split("\n")]


def _comment(where: _Paths, old: _Comment | None, new: _Comment | None) -> Change:
    old_line, new_line = (comment.line if comment else None for comment in (old, new))
    return Change("comment", where.old, _text(old), _text(new), old_line, new_line, where.records)


def _without_moved_header(changes: list[Change]) -> list[Change]:
    """The changes, without a header comment that seems changed only since one root is braceless."""
    at_root = [change for change in changes if change.kind == "comment" and not change.path]
    went = {change.old for change in at_root if change.new is MISSING}
    came = {change.new for change in at_root if change.old is MISSING}
    both = (went & came) | {MISSING}
    same = [change for change in at_root if change.old in both and change.new in both]
    return [change for change in changes if change not in same]


class _ComparedText:
    """One of the two documents. It reads comments, and finds line numbers."""

    def __init__(self, draft: Draft, *, has_lines: bool = True) -> None:
        self.draft = draft
        self._has_lines = has_lines

    @cached_property
    def _positions(self) -> Positions:
        return Positions(self.draft.document)

    def _start(self, member: Member) -> int:
        """A member's offset in the text. Measuring its ancestors first avoids deep recursion."""
        for holder in reversed(list(lineage(member))):
            start = self._positions.start(holder)
        return start

    def _end(self, member: Member) -> int:
        self._start(member)
        return self._positions.extent(member)[1]

    def _line_at(self, offset: int) -> int:
        return self._positions.lines.span(offset, offset).line

    def line_of(self, member: Member) -> int | None:
        return self._line_at(self._start(member)) if self._has_lines else None

    def _line_of_gap(self, container: Container, left: Member | None) -> int:
        """The line on which the gap after a member starts, or for None the gap after the opener."""
        if left is not None:
            return self._line_at(self._end(left))
        if not container.has_brackets:
            return 0  # reading the gap puts a line end before the text
        owner = container.holder
        return self._line_at(self._start(owner) + len(text_before_value(owner)))

    def above(self, row: Row) -> _Comment | None:
        texts = [*(line.text for line in row.above), row.before]
        comment = text_of(comments_in(self.draft.grammar, *texts))
        if comment is None:
            return None
        line = self._line_at(self._start(row.member)) - _line_ends("".join(texts))
        return _Comment(comment, line, row.position)

    def beside(self, row: Row) -> _Comment | None:
        """The comments beside a member, with those between its tokens."""
        grammar = self.draft.grammar
        comments = comments_between_tokens(grammar, row.member)
        comments += comments_in(grammar, row.after.first_line, *row.after.continued)
        if (comment := text_of(comments)) is None:
            return None
        return _Comment(comment, self._line_of_gap(row.member.container, row.member), row.position)

    def free(self, container: Container, body: Body) -> Iterator[_Comment]:
        """A container's comments that no member owns, one for each line."""
        if (comment := wording_beside(self.draft.grammar, body.opening)) is not None:
            yield _Comment(comment, self._line_of_gap(container, None), 0)
        lefts = [None, *body.rows]
        runs = [*(row.free for row in body.rows), body.last_lines]
        for position, (left, run) in enumerate(zip(lefts, runs, strict=True)):
            if not run:
                continue
            gap = left.after if left else body.opening
            number = self._line_of_gap(container, left.member if left else None)
            number += _line_ends(gap.first_line + "".join(gap.continued))
            for line in run:
                if line.wording is not None:
                    yield _Comment(line.wording, number + 1, position)
                number += _line_ends(line.text)


def _line_ends(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")
