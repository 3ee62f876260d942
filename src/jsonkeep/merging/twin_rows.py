"""A member and its commented-out twin as one row, so that either keeps the one description.

base                      ours                      theirs
// Check versions         // Check versions         // Check all versions     above
// "check": true,                                   // "check": true,         twin
                          "check": false,                                     the member, if live
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from attrs import evolve

from jsonkeep.comparing.rows import Listing, Row, TriviaLine
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia.free_comments import is_free, region_markers
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.editing.trivia.twins import twins_after
from jsonkeep.merging.context import MergeContext, Trio
from jsonkeep.syntax.nodes import Container, Key, Member


class _TwinPlace(NamedTuple):
    """Where a twin lies: before which row, and on which of the free lines there."""

    name: Key
    row: int
    start: int
    end: int


def with_twin_rows(
    context: MergeContext, containers: Trio[Container], listings: Trio[Listing]
) -> Trio[Listing]:
    """The listings of an object, in which each twin is part of a row and no longer free."""
    drafts = context.base, context.ours, context.theirs
    versions = zip(
        drafts,
        (containers.base, containers.ours, containers.theirs),
        (listings.base, listings.ours, listings.theirs),
        strict=True,
    )
    twins = {
        listing: list(_twins_in(draft, container, listing))
        for draft, container, listing in versions
        if container is not None and listing is not None
    }
    unclear = {name for listing in twins for name in _unclear_names(listing, twins[listing])}

    def folded(listing: Listing) -> Listing:
        clear = [twin for twin in twins[listing] if twin.name not in unclear]
        return _folded(context.ours, containers.of("ours"), listing, clear)

    return listings.map(folded) if any(twins.values()) else listings


def is_prose(draft: Draft, line: TriviaLine) -> bool:
    """Whether a line has a comment, and none that its own text makes free."""
    comments = comments_in(draft.grammar, line.text)
    if not comments or region_markers(draft.baseline, line.text):
        return False
    return not any(is_free(draft.grammar, each, in_array=False) for each in comments)


def _twins_in(draft: Draft, container: Container, listing: Listing) -> Iterator[_TwinPlace]:
    lefts = [None, *(row.member for row in listing.rows)]
    runs = [*(row.free for row in listing.rows), listing.last_lines]
    for at, (left, free) in enumerate(zip(lefts, runs, strict=True)):
        if any(line.said for line in free):
            for twin in twins_after(draft, container, left):
                start, end = twin.lines_above, twin.lines_above + len(twin.comment_lines)
                if twin.is_member and end <= len(free) and not is_prose(draft, free[start]):
                    yield _TwinPlace(twin.name, at, start, end)


def _unclear_names(listing: Listing, twins: list[_TwinPlace]) -> Iterator[Key]:
    """The keys that are in two places. A twin directly above its member is in the same place."""
    places = Counter(row.member.name for row in listing.rows)
    places.update(twin.name for twin in twins if not _is_above_its_member(listing, twin))
    return (name for name, count in places.items() if name is not None and count > 1)


def _is_above_its_member(listing: Listing, twin: _TwinPlace) -> bool:
    if twin.row == len(listing.rows):
        return False
    row = listing.rows[twin.row]
    return row.member.name == twin.name and twin.end == len(row.free)


def _folded(
    draft: Draft, container: Container, listing: Listing, twins: list[_TwinPlace]
) -> Listing:
    rows: list[Row] = []
    waiting = twins[::-1]
    position = 0
    for at, row in enumerate([*listing.rows, None]):
        lines = row.free if row else listing.last_lines
        position = row.position if row else position + 1
        done = 0
        while waiting and waiting[-1].row == at:
            twin = waiting.pop()
            top = twin.start
            while top > done and is_prose(draft, lines[top - 1]):
                top -= 1
            free, above = lines[done:top], lines[top : twin.start]
            own, done = lines[twin.start : twin.end], twin.end
            if row and _is_above_its_member(listing, twin):
                rows.append(evolve(row, free=free, above=above, twin=own + row.above))
                break
            stand_in = Member(container, None, twin.name, "", "", "", "")
            rows.append(Row(stand_in, twin.name, position, free, above, twin=own, is_live=False))
        else:
            if row:
                rows.append(evolve(row, free=lines[done:]))
    return Listing(listing.opening, rows, listing.last_lines[done:])
