"""What differs between two documents, in data and in comments."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from enum import IntEnum, auto
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from jsonkeep.diff import sequences
from jsonkeep.editing.draft import Draft
from jsonkeep.merging.changes import Change
from jsonkeep.merging.compared_text import ComparedText, Said
from jsonkeep.merging.conflicts import MISSING
from jsonkeep.merging.listing import Listing, Row, changed_hands, listing_of
from jsonkeep.merging.pairing import (
    Values,
    containers_alike,
    data_of,
    have_same_text,
    moved_elements,
    pair_rows,
)
from jsonkeep.merging.versions import draft_of, synced_copy
from jsonkeep.syntax.nodes import Container, Step

Path = tuple[Step, ...]


def compare(draft: Draft, other: object, *, comments: bool = True) -> list[Change]:
    """The changes that lead to a document, a view or plain data, in source order."""
    new = draft_of(other)
    has_text = new is not None
    comparison = _Comparison(
        ComparedText(draft),
        ComparedText(new or synced_copy(draft, other), has_lines=has_text),
        comments=comments and has_text,
    )
    return comparison.run()


class _Paths(NamedTuple):
    """A container's or a member's path in each document."""

    old: Path = ()
    new: Path = ()

    def inside(self, old: Row, new: Row) -> _Paths:
        return _Paths(old.path_in(self.old), new.path_in(self.new))


class _Rank(IntEnum):
    """The order of the changes at one position among the old rows."""

    ADDED = auto()
    FREE = auto()
    OLD = auto()


class _Comparison:
    """A level of nesting costs it two frames: `_containers` and `_members`."""

    def __init__(self, old: ComparedText, new: ComparedText, *, comments: bool) -> None:
        self._old = old
        self._new = new
        self._comments = comments
        self._values = Values(old.draft.grammar)

    def run(self) -> list[Change]:
        documents = self._old.draft.document, self._new.draft.document
        return _without_moved_header(self._containers(*documents, _Paths()))

    def _containers(self, old: Container, new: Container, paths: _Paths) -> list[Change]:
        old_listing = listing_of(self._old.draft, old, with_trivia=self._comments)
        new_listing = listing_of(self._new.draft, new, with_trivia=self._comments)
        old_of = pair_rows(self._values, old_listing.rows, new_listing.rows)
        moved = moved_elements(old_of)
        positions = _positions_among_old(old_listing, new_listing, old_of, moved)
        found: list[tuple[int, _Rank, list[Change]]] = []

        if self._comments:
            _release_comments_that_changed_hands(old_listing, new_listing, old_of)
            old_free = list(self._old.free(old, old_listing))
            new_free = [
                said._replace(position=positions[said.position])
                for said in self._new.free(new, new_listing)
            ]
            for was, now in _differing_runs(old_free, new_free):
                position = min(said.position for said in (was, now) if said)
                found.append((position, _Rank.FREE, [_comment(paths.old, was, now)]))
        for row in new_listing.rows:
            if row in old_of:
                changes = self._members(old_of[row], row, paths, has_moved=row in moved)
                found.append((old_of[row].position, _Rank.OLD, changes))
            elif row.counts:
                found.append((positions[row.position], _Rank.ADDED, [self._added(row, paths)]))
        kept = set(old_of.values())
        for row in old_listing.rows:
            if row not in kept and row.counts:
                found.append((row.position, _Rank.OLD, [self._removed(row, paths)]))
        found.sort(key=lambda each: each[:2])
        return [change for *_, changes in found for change in changes]

    def _added(self, row: Row, paths: _Paths) -> Change:
        line = self._new.line_of(row.member)
        return Change("added", row.path_in(paths.new), MISSING, data_of(row.member), None, line)

    def _removed(self, row: Row, paths: _Paths) -> Change:
        line = self._old.line_of(row.member)
        return Change("removed", row.path_in(paths.old), data_of(row.member), MISSING, line, None)

    def _members(self, old: Row, new: Row, container: _Paths, *, has_moved: bool) -> list[Change]:
        paths = container.inside(old, new)
        changes = []
        if has_moved:
            changes.append(Change("moved", paths.old, old.step, new.step, *self._lines(old, new)))
        above, beside = self._own_comments(old, new, paths.old)
        changes += above
        if old.counts and not have_same_text(old.member, new.member):
            if containers := containers_alike(old.member, new.member):
                changes += self._containers(*containers, paths)
            elif not self._values.are_equal(old.member, new.member):
                values = data_of(old.member), data_of(new.member)
                changes.append(Change("changed", paths.old, *values, *self._lines(old, new)))
        return changes + beside

    def _lines(self, old: Row, new: Row) -> tuple[int | None, int | None]:
        return self._old.line_of(old.member), self._new.line_of(new.member)

    def _own_comments(self, old: Row, new: Row, path: Path) -> tuple[list[Change], list[Change]]:
        """The changes above a member, and beside it. To move from one to the other is layout."""
        if not self._comments:
            return [], []
        was = self._old.above(old), self._old.beside(old)
        now = self._new.above(new), self._new.beside(new)
        if _all_lines(was) == _all_lines(now):
            return [], []
        above, beside = (
            [_comment(path, one, other)] if _wording(one) != _wording(other) else []
            for one, other in zip(was, now, strict=True)
        )
        return above, beside


def _positions_among_old(
    old: Listing, new: Listing, old_of: dict[Row, Row], moved: set[Row]
) -> list[int]:
    """For each new row, and then for the end, the position of the old row that it is or precedes.

    As in a diff, what was added at a place comes after what was removed there.
    """
    kept = {row.position for row in old_of.values()}
    positions = []
    following = 0
    for row in new.rows:
        if row in old_of and row not in moved:
            positions.append(old_of[row].position)
            following = old_of[row].position + 1
            continue
        while following < len(old.rows) and following not in kept:
            following += 1
        positions.append(following)
    return [*positions, len(old.rows)]


def _release_comments_that_changed_hands(
    old: Listing, new: Listing, old_of: dict[Row, Row]
) -> None:
    old_rows = {row: row for row in old.rows}
    new_rows = {old_of.get(row, row): row for row in new.rows}
    for key in changed_hands(old_rows, new_rows, old, new):
        for rows in (old_rows, new_rows):
            if key in rows:
                rows[key].release_above()


def _differing_runs(old: list[Said], new: list[Said]) -> Iterator[tuple[Said | None, Said | None]]:
    """Each run of free lines that went or came, as one comment. One that only moved is neither."""
    old_words = [each.wording for each in old]
    new_words = [each.wording for each in new]
    went = Counter(old_words) - Counter(new_words)
    came = Counter(new_words) - Counter(old_words)
    shared = sequences.common(old_words, new_words)
    for start, end in sequences.between(shared, len(old), len(new)):
        was = _runs(old[start[0] : end[0]], went)
        now = _runs(new[start[1] : end[1]], came)
        yield from zip_longest(was, now)


def _runs(lines: list[Said], wanted: Counter[str]) -> list[Said]:
    """The lines that are still wanted, joined where no member lies between them."""
    found = []
    for line in lines:
        if wanted[line.wording] > 0:
            wanted[line.wording] -= 1
            found.append(line)
    runs = (list(run) for _, run in groupby(found, lambda line: line.position))
    return [run[0]._replace(wording="\n".join(line.wording for line in run)) for run in runs]


def _wording(said: Said | None) -> Any:
    return said.wording if said else MISSING


def _all_lines(comments: tuple[Said | None, ...]) -> list[str]:
    return [line for said in comments if said for line in said.wording.split("\n")]


def _comment(path: Path, old: Said | None, new: Said | None) -> Change:
    lines = (said.line if said else None for said in (old, new))
    return Change("comment", path, _wording(old), _wording(new), *lines)


def _without_moved_header(changes: list[Change]) -> list[Change]:
    """The same header lies inside a braceless root, and outside one that has brackets."""
    at_root = [change for change in changes if change.kind == "comment" and not change.path]
    went = {change.old for change in at_root if change.new is MISSING}
    came = {change.new for change in at_root if change.old is MISSING}
    both = (went & came) | {MISSING}
    same = [change for change in at_root if change.old in both and change.new in both]
    return [change for change in changes if change not in same]
