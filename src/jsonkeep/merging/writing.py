"""Making a container of ours hold what was planned.

The editor's operations add, remove and reorder the members, and so choose the commas and the line
ends. Each gap that they touch then gets exactly the comments and blank lines of the plan.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from jsonkeep.comparing.pairing import (
    Listing,
    Row,
    ValueJudge,
    bare_rows,
    data_of,
    pair_rows,
    said_beside,
)
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.opening import open_if_on_one_line
from jsonkeep.editing.layout.position import Slot
from jsonkeep.editing.layout.settle import (
    closer_indent,
    member_indent,
    new_line,
    settle,
    with_new_separator_by_habit,
    with_separator,
)
from jsonkeep.editing.operations import operation
from jsonkeep.editing.operations.carrier import graft_members, look, put_value
from jsonkeep.editing.operations.insert import only_member, placing
from jsonkeep.editing.operations.move import reorder
from jsonkeep.editing.operations.remove import detaching, take_out
from jsonkeep.editing.style.colons import colon_for
from jsonkeep.editing.style.evidence.punctuation import is_plain_colon
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.editing.trivia.pieces import ends_in_line_comment, is_blank
from jsonkeep.editing.trivia.reindenting import Shift, keeping_strings
from jsonkeep.merging.comment_lines import SidedLine
from jsonkeep.merging.context import MergeContext, Side, Trio, sides_to_take
from jsonkeep.prepared import Copy, Members
from jsonkeep.syntax.nodes import PENDING, Container, Member, gap_after, lone, member_after
from jsonkeep.syntax.parser import MARK
from jsonkeep.syntax.printer import print_value


class SidedGap(NamedTuple):
    """A gap whose left comments the result is to have, and the version that it is from."""

    gap: Gap
    side: Side


class PlannedRow(NamedTuple):
    """A member of the result, and the sides that its comments come from."""

    trio: Trio[Row]
    lines: list[SidedLine]  # all the whole lines before it, free or its own
    before: Side
    beside: SidedGap
    is_contested: bool = False
    won_by: Side | None = None  # if a conflict gave its value whole to a side


class ContainerPlan(NamedTuple):
    """What a container that both sides changed is to hold."""

    listings: Trio[Listing]
    opening: SidedGap
    rows: list[PlannedRow]
    last_lines: list[SidedLine]


class PlanWriter:
    """The writer of one container's members. It must be made before ours changes."""

    def __init__(
        self, context: MergeContext, containers: Trio[Container], plan: ContainerPlan
    ) -> None:
        self._context = context
        self._draft = context.ours
        self._containers = containers
        self._container = containers.of("ours")
        self._plan = plan
        self._members = {row.trio: row.trio.ours.member for row in plan.rows if row.trio.ours}
        self._gaps = _GapWriter(context, containers, plan, self._members)

    def make_room(self) -> None:
        """Open a container on one line, if theirs opened it or brings what needs lines."""
        container = self._container
        if container.first is None or not gaps.members_share_openers_line(self._draft, container):
            return
        if self._theirs_opened_it() or self._gaps.needs_lines():
            open_if_on_one_line(self._draft, container)

    def write(self) -> None:
        """Reorder, insert and then remove, so that the container never forgets its layout."""
        draft, container = self._draft, self._container
        kept = set(self._members.values())
        old_rows = self._plan.listings.of("ours").rows
        removed = [row.member for row in old_rows if row.member not in kept]
        ours = [row.trio.ours for row in self._plan.rows if row.trio.ours]
        reorder(draft, container, [each for row in ours for each in (*row.unread, row.member)])
        self._insert_theirs()
        self._gaps.note_indentation()
        for member in removed:
            with detaching(draft, member):
                take_out(draft, member)
            if member.name is not None and self._has_odd_members:
                draft.forget_index(container)
        self._gaps.write()
        contested = (row for row in self._plan.rows if row.is_contested)
        self._context.contested += (self._members[row.trio] for row in contested)

    def _theirs_opened_it(self) -> bool:
        base, theirs = self._containers.base, self._containers.of("theirs")
        if base is None or not self._context.base_has_text:
            return False
        return not _is_opened(base) and _is_opened(theirs)

    @cached_property
    def _has_odd_members(self) -> bool:
        """Whether there are repeated keys or hidden properties, which the index cannot follow."""
        rows = (row for listing in self._plan.listings.present() for row in listing.rows)
        if self._container.is_object:
            return any(row.is_shadowed for row in rows)
        return any(row.member.name is not None for row in rows)

    def _insert_theirs(self) -> None:
        left = None
        for row in self._plan.rows:
            if row.trio not in self._members:
                self._members[row.trio] = self._insert(left, row.trio.of("theirs").member)
            left = self._members[row.trio]

    def _insert(self, left: Member | None, theirs: Member) -> Member:
        context, draft, container = self._context, self._draft, self._container
        was_empty = container.first is None
        member = lone(PENDING)
        draft.set_name(member, theirs.name)
        slot = Slot(container, left, joins_right=left is None and not was_empty)
        contents = self._contents(theirs) if was_empty else []
        with placing(draft, slot, member, NO_COMMENTS, contents):
            if self._has_odd_members:
                draft.forget_index(container)
            if theirs.name is not None:
                draft.set_key(member, draft.encodable(theirs.key, member))
                draft.set_colon(member, self._colon(member, theirs))
            take_value(context, member, theirs)
        if was_empty:
            self.make_room()
        return member

    def _contents(self, first: Member) -> Members:
        """What an empty container is to be laid out for."""
        if _is_opened(first.container):
            return only_member(self._container, first.name, Copy(print_value(first) + "\n"))
        return only_member(self._container, first.name, data_of(first))

    def _colon(self, member: Member, theirs: Member) -> str:
        if self._spaces_colons_alike or not is_plain_colon(theirs.colon):
            return fitted(self._context, member, theirs, theirs.colon)
        style = Style(self._draft, member)
        return colon_for(style, member, opens=lines.holds_opened_container(theirs))

    @cached_property
    def _spaces_colons_alike(self) -> bool:
        trios = [row.trio for row in self._plan.rows if row.trio.ours and row.trio.theirs]
        alike = (len({row.member.colon for row in trio.present()}) == 1 for trio in trios)
        return not self._container.is_object or (bool(trios) and all(alike))


def _is_opened(container: Container) -> bool:
    return container.first is not None and gaps.starts_line(container.first)


class _OldGap(NamedTuple):
    text: str
    right: Member | None
    lines: list[str]


class _PlannedGap(NamedTuple):
    left: PlannedRow | None
    lines: list[SidedLine]
    right: PlannedRow | None


class _GapWriter:
    """The writer of one container's gaps. It leaves alone those that are as they were."""

    def __init__(
        self,
        context: MergeContext,
        containers: Trio[Container],
        plan: ContainerPlan,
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
        """Measure both sides' indentation. Ours shows it best after inserting, before removing."""
        if not any(map(self._has_their_text, self._planned_gaps())):
            return  # the search for a precedent would build what the merge need not
        container, listings = self._container, self._plan.listings
        self._shift = Shift(
            old=_indent_inside(self._context.theirs, self._theirs, listings.of("theirs")),
            new=_indent_inside(self._draft, container, listings.of("ours")),
            newline=Style(self._draft, container.first or container.owner).newline(),
        )

    def write(self) -> None:
        draft, container = self._draft, self._container
        changed = [each for each in self._planned_gaps() if not self._is_as_it_was(each)]
        old = gaps.read_all(draft, ((container, self._member_of(each.left)) for each in changed))
        for left, gap in list(map(self._as_planned, changed, old.values())):
            settle(draft, container, left, gap)
        self._follow_their_trailing_separator()

    def _needs_lines(self, planned: _PlannedGap) -> bool:
        if any(each.side == "theirs" and each.line.said is not None for each in planned.lines):
            return True
        beside, side = self._beside(planned.left)
        return side == "theirs" and (
            bool(beside.continued) or ends_in_line_comment(self._draft.grammar, beside.first_line)
        )

    def _planned_gaps(self) -> Iterator[_PlannedGap]:
        left = None
        for row in self._plan.rows:
            if not row.trio.present()[0].unread:
                yield _PlannedGap(left, row.lines, row)
            left = row
        yield _PlannedGap(left, self._plan.last_lines, None)

    def _member_of(self, row: PlannedRow | None) -> Member | None:
        return self._members[row.trio] if row else None

    def _beside(self, left: PlannedRow | None) -> SidedGap:
        return left.beside if left else self._plan.opening

    def _has_their_text(self, planned: _PlannedGap) -> bool:
        return (
            self._beside(planned.left).side == "theirs"
            or (planned.right is not None and planned.right.before == "theirs")
            or any(each.side == "theirs" for each in planned.lines)
        )

    def _is_as_it_was(self, planned: _PlannedGap) -> bool:
        left = self._member_of(planned.left)
        texts = [each.line.text for each in planned.lines]
        now = _OldGap(gap_after(self._container, left), self._member_of(planned.right), texts)
        return self._old_gaps.get(left) == now and not self._has_their_text(planned)

    def _as_planned(self, planned: _PlannedGap, old: Gap) -> tuple[Member | None, Gap]:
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
        grammar = self._draft.grammar
        wanted, side = self._beside(left)
        if side == "ours":
            is_in_place = said_beside(grammar, gap) == said_beside(grammar, wanted)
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
        """Add or drop the last separator, if theirs alone did so here."""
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
    """Whether the last member has one; or None, unless the closer is on a line of its own."""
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
        if line.said is not None:
            return lines.indent_of(line.text.lstrip("\r\n"))
    return closer_indent(style, container) + style.unit()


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


def fitted(context: MergeContext, member: Member, theirs: Member, trivia: str) -> str:
    """Some of the text between their member's tokens, for ours."""
    if lines.has_break(trivia):
        trivia = _shift_to(context, member, theirs)(trivia)
    return context.ours.encodable(trivia, member)


def take_value(context: MergeContext, member: Member, theirs: Member) -> None:
    """Give a member their value. Among members on one line, it closes up."""
    carried = look(context.theirs, theirs, foreign=True)
    inline = gaps.starts_line(theirs) and lines.is_on_one_line(member.container)
    put_value(context.ours, carried, member, inline=inline, pair=_pair_members)


def take_text(draft: Draft, model: Draft) -> None:
    """Give a draft exactly the text of an unedited one, but for the byte order mark."""
    with operation(draft):
        draft.encodable(model.text().removeprefix(MARK), draft.root)
        graft_members(draft, draft.document, model.document, _pair_members)
        draft.take_text_as_baseline()


def _pair_members(container: Container, model: Container) -> dict[Member, Member]:
    """Our member for each of theirs that is a version of it, so that its entries stay valid."""
    old_of = pair_rows(ValueJudge(model.source.grammar), bare_rows(container), bare_rows(model))
    return {new.member: old.member for new, old in old_of.items()}
