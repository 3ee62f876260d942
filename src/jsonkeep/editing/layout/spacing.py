"""The two gaps around a new member of a container that has others, by the nearest precedent."""

from __future__ import annotations

from itertools import islice, pairwise

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout import blank_lines
from jsonkeep.editing.layout.indentation import member_indent, new_line
from jsonkeep.editing.layout.opening import gap_of_separator
from jsonkeep.editing.layout.separators import gap_by_habit, with_new_separator_by_habit
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.style.evidence import punctuation
from jsonkeep.editing.style.evidence.punctuation import LineSeparator
from jsonkeep.editing.style.local import Style, spaced_like
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.neighbours import siblings
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.editing.trivia.pieces import ends_in_line_comment, is_blank
from jsonkeep.syntax.nodes import Member, member_after

_SIBLINGS_IN_ROWS = 32


def divide(draft: Draft, slot: Slot, *, own_line: bool) -> tuple[Gap, Gap]:
    """The gaps before and after a new member.

    The member joins one neighbour, and a new gap comes between those two. The old gap, with its
    free lines, goes to the member's other side. Each neighbour keeps its own comments.

        1, // one            joining 1:    1, // one        joining 2:    1, // one
        // free                            9,                             // free
                                           // free
        // two                                                            9,
        2                                  // two                         // two
                                           2                              2
    """
    old = gap_by_habit(draft, slot.container, slot.left)
    right = member_after(slot.container, slot.left)
    own_line = own_line or slot.lines_above is not None
    if slot.left is not None and (right is None or not slot.joins_right):
        return _joining_left(draft, slot, slot.left, old, own_line=own_line)
    assert right is not None
    return _joining_right(draft, slot, right, old, own_line=own_line)


def _joining_left(
    draft: Draft, slot: Slot, left: Member, old: Gap, *, own_line: bool
) -> tuple[Gap, Gap]:
    own_line = own_line or needs_own_line(draft, old.with_right_comments(NO_COMMENTS))
    is_set_apart = slot.gets_comment or blank_lines.is_among_paragraphs(draft, left)
    new = _Neighbour(draft, left, comes_first=True).new_gap(
        slot, own_line=own_line, before_comment=is_set_apart
    )
    after = old.with_left_comments(NO_COMMENTS)
    if left.next is not None:
        new = new._replace(free=blank_lines.no_more_than_beside(new.free, old.free))
        return new.with_left_comments(old), after._replace(after_separator=new.after_separator)
    before = new.with_left_comments(old)
    if not old.has_separator:
        before = with_new_separator_by_habit(Style(draft, left), before)
    return before, after._replace(after_separator="")


def _joining_right(
    draft: Draft, slot: Slot, right: Member, old: Gap, *, own_line: bool
) -> tuple[Gap, Gap]:
    own_line = own_line or needs_own_line(draft, old.with_left_comments(NO_COMMENTS))
    new = _Neighbour(draft, right, comes_first=False).new_gap(
        slot, own_line=own_line, before_comment=bool(old.above)
    )
    new = new._replace(free=blank_lines.no_more_than_beside(new.free, old.free[::-1]))
    return old, new.with_right_comments(old)


def at_exact_line(slot: Slot, before: Gap, after: Gap) -> tuple[Gap, Gap]:
    """Deal the old gap's whole lines out again, for a slot that lies among them."""
    if slot.lines_above is None:
        return before, after
    whole_lines = (*before.free, *after.free, *after.above)
    upper = whole_lines[: slot.lines_above]
    lower = whole_lines[slot.lines_above + slot.replaced :]
    return before._replace(free=upper), after._replace(free=lower, above=())


def needs_own_line(draft: Draft, comments: Gap) -> bool:
    """Whether a member with these comments cannot share a line."""
    return bool(comments.above) or ends_in_line_comment(draft.grammar, comments.after_separator)


class _Neighbour:
    """The member that a new one joins, and the gaps around it that show how."""

    def __init__(self, draft: Draft, member: Member, *, comes_first: bool) -> None:
        self._draft = draft
        self._member = member
        self._container = member.container
        self._style = Style(draft, member)
        # The gaps between members on either side of it, each named by its left member. The one
        # that is being divided comes first.
        lefts = [member if member.next else None, member.prev]
        self._lefts = [left for left in (lefts if comes_first else reversed(lefts)) if left]

    def new_gap(self, slot: Slot, *, own_line: bool, before_comment: bool) -> Gap:
        """The gap, without comments, between this member and the new one."""
        if not own_line and (text := self._separator_on_shared_line()) is not None:
            return gap_of_separator(self._draft, text)
        gap = self._gap_to_own_line()
        if slot.lines_above is not None:
            return gap
        shown = blank_lines.in_nearest_gaps(
            self._draft, self._member, before_comment=before_comment
        )
        return gap._replace(free=slot.blank_lines if shown is None else shown)

    def _gap_after(self, left: Member | None) -> Gap:
        return gaps.peek(self._draft, self._container, left)

    # Sharing a line

    def _separator_on_shared_line(self) -> str | None:
        """What lies between the two, if the precedent is that they share a line."""
        if not self._lefts:
            return self._separator_after_only_member()
        sharing = (left for left in self._lefts if not self._gap_after(left).breaks_line)
        model = next(sharing, None) or self._model_in_row_above()
        return None if model is None else self._separator_like(model)

    def _model_in_row_above(self) -> Member | None:
        """A last member may be alone only because its row has just begun.

        1, 2, 3,         1, 2, 3,
        4          ->    4, 5
        """
        last = self._member
        if last.next is not None or lines.holds_opened_container(last):
            return None
        earlier = list(islice(siblings(last), _SIBLINGS_IN_ROWS))
        breaks = [self._gap_after(member).breaks_line for member in earlier]
        breaks.append(earlier[-1].prev is None)  # the first member starts a row
        another_is_alone = any(after and before for after, before in pairwise(breaks))
        return None if another_is_alone else earlier[1]

    def _separator_like(self, left: Member) -> str:
        """The text of the shared gap after a member, less its comments."""
        if text := punctuation.inline_separator(self._draft, left, in_object=None):
            return text
        gap = self._gap_after(left)
        usual = self._style.inline_separator(in_object=self._container.is_object)
        if not gap.separator or left.is_hole:
            return usual
        space = usual.removeprefix(gap.separator) if gap.before_member else gap.margin[:1]
        return gap.separator + space

    def _separator_after_only_member(self) -> str | None:
        only, style = self._member, self._style
        tail = self._gap_after(only)
        is_hanging = tail.breaks_line and bool(style.line_separator().leading)
        if self._gap_after(None).breaks_line or is_hanging:
            return None
        text = style.inline_separator(in_object=self._container.is_object)
        if not text.strip() and tail.separator:
            text = tail.separator + " "  # its trailing separator shows that it takes them
        if not text.strip() or not punctuation.is_plain_colon(only.colon):
            return text
        # A comma is spaced as its colon is, unless the file shows otherwise with the same colon.
        shown = style.ask(punctuation.separator_beside_colon, colon=only.colon)
        return shown or spaced_like(only.colon, text.rstrip())

    # Taking a line of its own

    def _gap_to_own_line(self) -> Gap:
        habit = self._separator_habit()
        margin = self._margin(habit)
        if not is_blank(margin):  # it holds the separator
            return Gap().with_line_break(margin)
        separator = habit.trailing or habit.leading[:1]
        return Gap(*separator.rpartition(self._draft.grammar.separator)).with_line_break(margin)

    def _separator_habit(self) -> LineSeparator:
        for left in (*self._lefts, self._member):
            if (habit := punctuation.line_separator(self._draft, left)) is not None:
                return habit
        return self._style.line_separator()

    def _margin(self, habit: LineSeparator) -> str:
        """The line end and indentation before the second of the two, with any leading separator."""
        for left in self._lefts:
            if (gap := self._gap_after(left)).breaks_line:
                return self._margin_like(gap, habit)
        head = self._gap_after(None)
        if habit.leading and not head.breaks_line:
            return self._hanging_margin(habit)
        if head.breaks_line and self._container.has_brackets and not habit.leading:
            return head.margin
        indent = member_indent(self._style, self._container, self._member)
        return self._style.newline() + habit.line_start(indent)

    def _margin_like(self, gap: Gap, habit: LineSeparator) -> str:
        """A neighbouring gap's margin, less a leading comma or an indentation that is a slip."""
        if habit.leading:
            return gap.margin
        margin = gap.margin.partition(self._draft.grammar.separator)[0]
        if margin != gap.margin and not lines.has_break(gap.margin.removeprefix(margin)):
            gap = gap._replace(margin=margin)
        line_ends = gap.margin.removesuffix(lines.last_line(gap.margin))
        return line_ends + member_indent(self._style, self._container, self._member)

    def _hanging_margin(self, habit: LineSeparator) -> str:
        """The comma goes in the closer's column.

        [ 1         [ 1
        ]      ->   , 2
                    ]
        """
        tail = self._gap_after(self._member)
        start = tail.margin.partition(self._draft.grammar.separator)[0] if tail.breaks_line else ""
        return (start or new_line(self._draft, self._container, self._member)) + habit.leading
