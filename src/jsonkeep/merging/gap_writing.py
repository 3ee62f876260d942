"""Giving the gaps of a container of ours exactly the comments and blank lines of a plan."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.indentation import closer_indent, member_indent, new_line
from jsonkeep.editing.layout.separators import with_new_separator_by_habit, with_separator
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.editing.trivia.pieces import ends_in_line_comment, is_blank
from jsonkeep.editing.trivia.reindenting import Shift
from jsonkeep.merging.context import Context
from jsonkeep.merging.free_lines import SidedLine
from jsonkeep.merging.listing import Listing, Row, wording_beside
from jsonkeep.merging.planning import Plan, PlannedRow
from jsonkeep.merging.sides import Side, Trio, sides_to_take
from jsonkeep.syntax.nodes import Container, Member, gap_after, member_after


class _OldGap(NamedTuple):
    text: str
    right: Member | None
    lines: list[str]


class _PlannedGap(NamedTuple):
    left: PlannedRow | None
    lines: list[SidedLine]
    right: PlannedRow | None


class GapWriter:
    """It is made before ours changes, to know afterwards which gaps are as they were."""

    def __init__(
        self,
        context: Context,
        containers: Trio[Container],
        plan: Plan,
        members: Mapping[Trio[Row], Member],
    ) -> None:
        self._context = context
        self._draft = context.ours
        self._theirs = containers.of("theirs")
        self._container = containers.of("ours")
        self._plan = plan
        self._members = members  # of ours, which gets the new ones as they are inserted
        self._old_gaps = dict(_old_gaps(self._container, plan.listings.of("ours")))
        self._shift = Shift("", "")

    def needs_lines(self) -> bool:
        """Whether theirs brings a comment that a container on one line cannot hold."""
        return any(map(self._needs_lines, self._planned_gaps()))

    def note_indentation(self) -> None:
        """While ours has the most members to show it: after inserting, and before removing."""
        if not any(map(self._has_their_text, self._planned_gaps())):
            return  # the search for a precedent would build what the merge need not
        container, listings = self._container, self._plan.listings
        self._shift = Shift(
            old=_indent_inside(self._context.theirs, self._theirs, listings.of("theirs")),
            new=_indent_inside(self._draft, container, listings.of("ours")),
            newline=Style(self._draft, container.first or container.owner).newline(),
        )

    def write(self) -> None:
        # Ownership depends on columns, so every gap is read before any is written.
        changed = [each for each in self._planned_gaps() if not self._is_as_it_was(each)]
        for left, gap in [self._as_planned(each) for each in changed]:
            settle(self._draft, self._container, left, gap)
        self._follow_their_trailing_separator()

    def _needs_lines(self, planned: _PlannedGap) -> bool:
        if any(each.side == "theirs" and each.line.wording is not None for each in planned.lines):
            return True
        side, beside = self._beside(planned.left)
        return side == "theirs" and (
            bool(beside.continued) or ends_in_line_comment(self._draft.grammar, beside.first_line)
        )

    def _planned_gaps(self) -> Iterator[_PlannedGap]:
        left = None
        for row in self._plan.rows:
            yield _PlannedGap(left, row.lines, row)
            left = row
        yield _PlannedGap(left, self._plan.last_lines, None)

    def _member_of(self, row: PlannedRow | None) -> Member | None:
        return self._members[row.trio] if row else None

    def _beside(self, left: PlannedRow | None) -> tuple[Side, Gap]:
        """The gap whose left comments a member is to have, or for None, the opener."""
        if left is None:
            return self._plan.opening, self._plan.listings.of(self._plan.opening).opening
        return left.beside, left.trio.of(left.beside).after

    def _has_their_text(self, planned: _PlannedGap) -> bool:
        return (
            self._beside(planned.left)[0] == "theirs"
            or (planned.right is not None and planned.right.before == "theirs")
            or any(each.side == "theirs" for each in planned.lines)
        )

    def _is_as_it_was(self, planned: _PlannedGap) -> bool:
        left = self._member_of(planned.left)
        texts = [each.line.text for each in planned.lines]
        now = _OldGap(gap_after(self._container, left), self._member_of(planned.right), texts)
        return self._old_gaps.get(left) == now and not self._has_their_text(planned)

    def _as_planned(self, planned: _PlannedGap) -> tuple[Member | None, Gap]:
        draft, container = self._draft, self._container
        left = self._member_of(planned.left)
        gap = self._with_comments_beside(gaps.read_tidy(draft, container, left), planned.left)
        whole_lines = tuple(map(self._text_of, planned.lines))
        if not gap.breaks_line and all(map(is_blank, whole_lines)):
            whole_lines = ()  # a blank line is not worth breaking a line for
        is_last = planned.right is None
        before = self._before(planned.right)
        if is_last and gap.before_member:
            if whole_lines and whole_lines[-1].lstrip() == gap.before_member.rstrip():
                whole_lines, before = whole_lines[:-1], gap.before_member  # on the closer's line
            elif not container.has_brackets:
                gap = gap._replace(margin="")  # the text ends in a comment, and not in a line end
        gap = gap._replace(free=whole_lines, above=(), before_member=before)
        if gap.continued and not gap.breaks_line and (container.has_brackets or not is_last):
            gap = gap.with_line_break(new_line(draft, container, left))
        if left is None and is_last and is_blank(gap.text) and self._old_gaps[None].lines:
            gap = Gap()  # with no member and no comment left, it closes up
        draft.encodable(gap.text, left or member_after(container, left) or container.holder)
        return left, gap

    def _with_comments_beside(self, gap: Gap, left: PlannedRow | None) -> Gap:
        grammar = self._draft.grammar
        side, wanted = self._beside(left)
        if side == "ours":
            is_in_place = wording_beside(grammar, gap) == wording_beside(grammar, wanted)
            return gap if is_in_place else gap.with_left_comments(wanted)
        if not wanted.has_trailing_comment:
            return gap.with_left_comments(NO_COMMENTS)
        wanted = self._shift.gap(wanted)
        if left is None:
            return gap.with_left_comments(wanted)
        if gap.is_aligned and _has_own_column(left.trio):
            wanted = wanted._replace(comment_column=gap.comment_column, is_aligned=True)
        gap = gap.with_left_comments(wanted)
        if wanted.has_separator:
            return gap
        return with_new_separator_by_habit(Style(self._draft, self._member_of(left)), gap)

    def _before(self, right: PlannedRow | None) -> str:
        if right is None:
            return ""
        text = right.trio.of(right.before).before
        return self._shift(text) if text and right.before == "theirs" else text

    def _text_of(self, sided: SidedLine) -> str:
        if sided.side == "ours":
            return sided.line.text
        return self._shift.whole_lines((sided.line.text,))[0]

    def _follow_their_trailing_separator(self) -> None:
        """If theirs alone took up the habit here, or gave it up."""
        last = self._container.last
        habits = self._plan.listings.map(_has_trailing_separator)
        if last is None or None in (habits.base, habits.ours, habits.theirs):
            return
        if sides_to_take(habits) == ["theirs"]:
            gap = gaps.read_tidy(self._draft, self._container, last)
            gap = with_separator(self._draft, gap, wanted=habits.of("theirs"))
            settle(self._draft, self._container, last, gap)


def _old_gaps(container: Container, listing: Listing) -> Iterator[tuple[Member | None, _OldGap]]:
    left = None
    for row in listing.rows:
        texts = [line.text for line in row.free + row.above]
        yield left, _OldGap(gap_after(container, left), row.member, texts)
        left = row.member
    texts = [line.text for line in listing.last_lines]
    yield left, _OldGap(gap_after(container, left), None, texts)


def _has_own_column(trio: Trio[Row]) -> bool:
    """Whether ours moved the column of the comment beside a member."""
    columns = trio.map(lambda row: row.after.comment_column)
    return trio.ours is not None and columns.base is not None and columns.ours != columns.base


def _has_trailing_separator(listing: Listing) -> bool | None:
    """None unless the closer is on a line of its own."""
    if not listing.rows or not listing.rows[-1].after.breaks_line:
        return None
    return listing.rows[-1].after.has_separator


def _indent_inside(draft: Draft, container: Container, listing: Listing) -> str:
    if not container.has_brackets:
        return ""
    style = Style(draft, container.first or container.holder)
    if container.first is not None:
        return member_indent(style, container, container.first)
    for line in listing.last_lines:
        if line.wording is not None:
            return lines.indent_of(line.text.lstrip("\r\n"))
    return closer_indent(style, container) + style.unit()
