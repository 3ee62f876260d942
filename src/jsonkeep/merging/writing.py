"""Making a container of ours hold what was planned.

The editor's operations add, remove and reorder the members, and so choose the commas and the line
ends. Each gap that they touch then gets exactly the comments and blank lines of the plan.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from jsonkeep.comparing.pairing import (
    Body,
    ValueComparer,
    data_of,
    pair_rows,
    rows_without_comments,
    wording_beside,
)
from jsonkeep.editing import operation
from jsonkeep.editing.carrier import look, put_value
from jsonkeep.editing.grafting import graft_members
from jsonkeep.editing.insert import only_member, placing
from jsonkeep.editing.remove import detaching, take_out
from jsonkeep.editing.reorder import reorder
from jsonkeep.layout.opening import open_if_on_one_line
from jsonkeep.layout.position import Slot
from jsonkeep.layout.settle import (
    closer_indent,
    member_indent,
    new_line,
    settle,
    with_new_separator_by_habit,
    with_separator,
)
from jsonkeep.merging.comment_lines import SidedLine
from jsonkeep.merging.context import Match, MergeContext, Side, Versions, sides_to_take
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Copy, Members
from jsonkeep.style.colons import colon_for
from jsonkeep.style.evidence.punctuation import is_plain_colon
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import PENDING, Container, Member, gap_after, lone, member_after
from jsonkeep.syntax.parser import MARK
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.trivia.pieces import ends_in_line_comment, is_blank
from jsonkeep.trivia.reindenting import Shift, keeping_strings


class SidedGap(NamedTuple):
    """The gap with the comment that is to follow a member, and the side that it comes from."""

    gap: Gap
    side: Side


class PlannedRow(NamedTuple):
    """A member of the result, and the sides that its comments come from."""

    match: Match
    lines: list[SidedLine]  # all the whole lines before it, free or its own
    before: Side
    beside: SidedGap
    is_in_conflict: bool = False
    won_by: Side | None = None  # if a conflict gave its value whole to a side


class ContainerPlan(NamedTuple):
    """What a container that both sides changed is to hold."""

    bodies: Versions[Body]
    opening: SidedGap
    rows: list[PlannedRow]
    last_lines: list[SidedLine]


class PlanWriter:
    """Edits one container of ours to match its plan. Create it before ours is changed."""

    def __init__(
        self, context: MergeContext, containers: Versions[Container], plan: ContainerPlan
    ) -> None:
        self._context = context
        self._draft = context.ours
        self._containers = containers
        self._container = containers.of("ours")
        self._plan = plan
        self._members = {row.match: row.match.ours.member for row in plan.rows if row.match.ours}
        self._gaps = _GapWriter(context, containers, plan, self._members)

    def make_room(self) -> None:
        """Put a one-line container on several lines, if theirs did or a new comment needs that."""
        container = self._container
        if container.first is None or not gaps.members_share_openers_line(self._draft, container):
            return
        if self._theirs_spread_it_over_lines() or self._gaps.needs_lines():
            open_if_on_one_line(self._draft, container)

    def write(self) -> None:
        """Reorder, insert and then remove, so that the container never forgets its layout."""
        draft, container = self._draft, self._container
        kept = set(self._members.values())
        old_rows = self._plan.bodies.of("ours").rows
        removed = [row.member for row in old_rows if row.member not in kept]
        ours = [row.match.ours for row in self._plan.rows if row.match.ours]
        reorder(draft, container, [each for row in ours for each in (*row.unread, row.member)])
        self._insert_theirs()
        self._gaps.note_indentation()
        for member in removed:
            with detaching(draft, member):
                take_out(draft, member)
            if member.name is not None and self._has_repeated_or_hidden_keys:
                draft.forget_index(container)
        self._gaps.write()
        in_conflict = (row for row in self._plan.rows if row.is_in_conflict)
        self._context.in_conflict += (self._members[row.match] for row in in_conflict)

    def _theirs_spread_it_over_lines(self) -> bool:
        base, theirs = self._containers.base, self._containers.of("theirs")
        if base is None or not self._context.base_has_text:
            return False
        return not _is_opened(base) and _is_opened(theirs)

    @cached_property
    def _has_repeated_or_hidden_keys(self) -> bool:
        """Whether there are repeated keys or hidden properties, which the index cannot follow."""
        rows = (row for body in self._plan.bodies.present() for row in body.rows)
        if self._container.is_object:
            return any(row.is_shadowed for row in rows)
        return any(row.member.name is not None for row in rows)

    def _insert_theirs(self) -> None:
        """Insert the members that only theirs has, each at its planned place."""
        left = None
        for row in self._plan.rows:
            if row.match not in self._members:
                self._members[row.match] = self._insert(left, row.match.of("theirs").member)
            left = self._members[row.match]

    def _insert(self, left: Member | None, theirs: Member) -> Member:
        context, draft, container = self._context, self._draft, self._container
        was_empty = container.first is None
        member = lone(PENDING)
        draft.set_name(member, theirs.name)
        slot = Slot(container, left, joins_right=left is None and not was_empty)
        contents = self._contents(theirs) if was_empty else []
        with placing(draft, slot, member, NO_COMMENTS, contents):
            if self._has_repeated_or_hidden_keys:
                draft.forget_index(container)
            if theirs.name is not None:
                draft.set_key(member, draft.encodable(theirs.key, member))
                draft.set_colon(member, self._colon(member, theirs))
            take_value(context, member, theirs)
        if was_empty:
            self.make_room()
        return member

    def _contents(self, first: Member) -> Members:
        """The first member of an empty container, in the form that choosing its layout needs."""
        if _is_opened(first.container):
            return only_member(self._container, first.name, Copy(print_value(first) + "\n"))
        return only_member(self._container, first.name, data_of(first))

    def _colon(self, member: Member, theirs: Member) -> str:
        """The colon for a new member: theirs, unless we space our colons differently."""
        if self._spaces_colons_alike or not is_plain_colon(theirs.colon):
            return reindented_trivia(self._context, member, theirs, theirs.colon)
        return colon_for(Style(self._draft, member), member)

    @cached_property
    def _spaces_colons_alike(self) -> bool:
        matches = [row.match for row in self._plan.rows if row.match.ours and row.match.theirs]
        alike = (len({row.member.colon for row in match.present()}) == 1 for match in matches)
        return not self._container.is_object or (bool(matches) and all(alike))


def _is_opened(container: Container) -> bool:
    return container.first is not None and gaps.starts_line(container.first)


class _OldGap(NamedTuple):
    """One of our gaps before the merge, kept to tell whether it must be rewritten."""

    text: str
    right: Member | None
    lines: list[str]


class _PlannedGap(NamedTuple):
    left: PlannedRow | None
    lines: list[SidedLine]
    right: PlannedRow | None


class _GapWriter:
    """Writes the planned comments and blank lines into one container's gaps, where they differ."""

    def __init__(
        self,
        context: MergeContext,
        containers: Versions[Container],
        plan: ContainerPlan,
        members: Mapping[Match, Member],
    ) -> None:
        self._context = context
        self._draft = context.ours
        self._theirs = containers.of("theirs")
        self._container = containers.of("ours")
        self._plan = plan
        self._members = members  # of ours, which gets the new ones as they are inserted
        self._old_gaps = dict(_old_gaps(self._container, plan.bodies.of("ours")))
        self._shift = Shift("", "")

    def needs_lines(self) -> bool:
        """Whether theirs brings a comment that a container on one line cannot hold."""
        return any(map(self._needs_lines, self._planned_gaps()))

    def note_indentation(self) -> None:
        """Measure how to reindent their comments.

        Call it after inserting and before removing, when ours has the most members to go by.
        """
        if not any(map(self._has_their_text, self._planned_gaps())):
            return  # the search for a precedent would build what the merge need not
        container, bodies = self._container, self._plan.bodies
        self._shift = Shift(
            old=_indent_inside(self._context.theirs, self._theirs, bodies.of("theirs")),
            new=_indent_inside(self._draft, container, bodies.of("ours")),
            newline=Style(self._draft, container.first or container.owner).newline(),
        )

    def write(self) -> None:
        draft, container = self._draft, self._container
        changed = [each for each in self._planned_gaps() if not self._needs_no_rewrite(each)]
        old = gaps.read_all(draft, ((container, self._member_of(each.left)) for each in changed))
        for left, gap in list(map(self._as_planned, changed, old.values())):
            settle(draft, container, left, gap)
        self._follow_their_trailing_separator()

    def _needs_lines(self, planned: _PlannedGap) -> bool:
        if any(each.side == "theirs" and each.line.wording is not None for each in planned.lines):
            return True
        beside, side = self._planned_beside(planned.left)
        return side == "theirs" and (
            bool(beside.continued) or ends_in_line_comment(self._draft.grammar, beside.first_line)
        )

    def _planned_gaps(self) -> Iterator[_PlannedGap]:
        left = None
        for row in self._plan.rows:
            if not row.match.present()[0].unread:
                yield _PlannedGap(left, row.lines, row)
            left = row
        yield _PlannedGap(left, self._plan.last_lines, None)

    def _member_of(self, row: PlannedRow | None) -> Member | None:
        return self._members[row.match] if row else None

    def _planned_beside(self, left: PlannedRow | None) -> SidedGap:
        return left.beside if left else self._plan.opening

    def _has_their_text(self, planned: _PlannedGap) -> bool:
        """Whether any comment or blank line planned for a gap comes from theirs."""
        return (
            self._planned_beside(planned.left).side == "theirs"
            or (planned.right is not None and planned.right.before == "theirs")
            or any(each.side == "theirs" for each in planned.lines)
        )

    def _needs_no_rewrite(self, planned: _PlannedGap) -> bool:
        left = self._member_of(planned.left)
        texts = [each.line.text for each in planned.lines]
        now = _OldGap(gap_after(self._container, left), self._member_of(planned.right), texts)
        return self._old_gaps.get(left) == now and not self._has_their_text(planned)

    def _as_planned(self, planned: _PlannedGap, old: Gap) -> tuple[Member | None, Gap]:
        """A gap with its planned comments and blank lines, and the member on its left."""
        draft, container = self._draft, self._container
        left = self._member_of(planned.left)
        gap = self._with_comments_beside(old, planned.left)
        as_written = [each.line.text for each in planned.lines]
        shifted = [self._text_of(each) for each in planned.lines]
        whole_lines = keeping_strings(draft, container, as_written, shifted)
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
        """A gap with the comment that is planned to end the line of the member on its left."""
        grammar = self._draft.grammar
        wanted, side = self._planned_beside(left)
        if side == "ours":
            is_in_place = wording_beside(grammar, gap) == wording_beside(grammar, wanted)
            return gap if is_in_place else gap.with_left_comments(wanted)
        if not wanted.has_trailing_comment:
            return gap.with_left_comments(NO_COMMENTS)
        wanted = self._shift.gap(wanted)
        if left is None:
            return gap.with_left_comments(wanted)
        if gap.is_aligned and _ours_moved_the_comment(left.match):
            wanted = wanted._replace(comment_column=gap.comment_column, is_aligned=True)
        gap = gap.with_left_comments(wanted)
        if wanted.has_separator:
            return gap
        return with_new_separator_by_habit(Style(self._draft, self._member_of(left)), gap)

    def _before(self, right: PlannedRow | None) -> str:
        """The comment that the plan puts before a member, on the same line."""
        if right is None:
            return ""
        text = right.match.of(right.before).before
        return self._shift(text) if text and right.before == "theirs" else text

    def _text_of(self, sided: SidedLine) -> str:
        if sided.side == "ours":
            return sided.line.text
        return self._shift.whole_lines((sided.line.text,))[0]

    def _follow_their_trailing_separator(self) -> None:
        """Add or drop the last separator, if theirs alone did so here."""
        last = self._container.last
        habits = self._plan.bodies.map(_has_trailing_separator)
        if last is None or None in (habits.base, habits.ours, habits.theirs):
            return
        if sides_to_take(habits) == ["theirs"]:
            gap = gaps.read_tidy(self._draft, self._container, last)
            gap = with_separator(self._draft, gap, wanted=habits.of("theirs"))
            settle(self._draft, self._container, last, gap)


def _old_gaps(container: Container, body: Body) -> Iterator[tuple[Member | None, _OldGap]]:
    left = None
    for row in body.rows:
        texts = [line.text for line in row.free + row.above]
        yield left, _OldGap(gap_after(container, left), row.member, texts)
        left = row.member
    texts = [line.text for line in body.last_lines]
    yield left, _OldGap(gap_after(container, left), None, texts)


def _ours_moved_the_comment(match: Match) -> bool:
    """Whether ours moved the column of the comment beside a member."""
    columns = match.map(lambda row: row.after.comment_column)
    return match.ours is not None and columns.base is not None and columns.ours != columns.base


def _has_trailing_separator(body: Body) -> bool | None:
    """Whether a separator follows the last member. None if the closer shares that line."""
    if not body.rows or not body.rows[-1].after.breaks_line:
        return None
    return body.rows[-1].after.has_separator


def _indent_inside(draft: Draft, container: Container, body: Body) -> str:
    """The indentation that a container's members have, or would have if it is empty."""
    if not container.has_brackets:
        return ""
    style = Style(draft, container.first or container.holder)
    if container.first is not None:
        return member_indent(style, container, container.first)
    for line in body.last_lines:
        if line.wording is not None:
            return lines.indent_of(line.text.lstrip("\r\n"))
    return closer_indent(container) + style.unit()


# Giving a member of ours the text that theirs has, in our indentation and line ends.


def _shift_to(context: MergeContext, member: Member, theirs: Member) -> Shift:
    """The shift from the indentation of their member to that of ours."""
    style = Style(context.ours, member)
    return Shift(
        old=lines.indent_of(lines.before_member(theirs)),
        new=lines.indent_of(lines.before_member(member)),
        newline=style.newline(),
        old_unit=Style(context.theirs, theirs).unit(),
        new_unit=style.unit(),
    )


def reindented_trivia(context: MergeContext, member: Member, theirs: Member, trivia: str) -> str:
    """Whitespace and comments from inside their member, reindented to fit our member."""
    if lines.has_break(trivia):
        trivia = _shift_to(context, member, theirs)(trivia)
    return context.ours.encodable(trivia, member)


def take_value(context: MergeContext, member: Member, theirs: Member) -> None:
    """Give our member their value. It goes on one line if the members around it share one."""
    carried = look(context.theirs, theirs, foreign=True)
    inline = gaps.starts_line(theirs) and lines.is_on_one_line(member.container)
    put_value(context.ours, carried, member, inline=inline, pair=_pair_members)


def take_text(draft: Draft, model: Draft) -> None:
    """Give a draft the exact text of an unedited draft, keeping its own byte order mark."""
    with operation(draft):
        draft.encodable(model.text().removeprefix(MARK), draft.root)
        graft_members(draft, draft.document, model.document, _pair_members)
        draft.take_text_as_baseline()


def _pair_members(container: Container, model: Container) -> dict[Member, Member]:
    """Map each member of `model` to our version of it, so that users' entries stay valid."""
    old_of = pair_rows(
        ValueComparer(model.source.grammar),
        rows_without_comments(container),
        rows_without_comments(model),
    )
    return {new.member: old.member for new, old in old_of.items()}
