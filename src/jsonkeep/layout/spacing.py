"""The two gaps around a new member of an existing container, by the nearest precedent."""

from __future__ import annotations

from itertools import dropwhile, islice, takewhile

from jsonkeep.layout.frames import Frame
from jsonkeep.layout.opening import gap_of_separator, put_below_key
from jsonkeep.layout.position import Slot, position_of
from jsonkeep.layout.render import Renderer
from jsonkeep.layout.settle import (
    closer_indent,
    gap_by_habit,
    member_indent,
    with_new_separator_by_habit,
)
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Members
from jsonkeep.style.evidence import punctuation
from jsonkeep.style.evidence.punctuation import LineSeparator
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import Container, Member, member_after
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.headings import with_description
from jsonkeep.trivia.lines import siblings
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap, Setting, split_gap
from jsonkeep.trivia.pieces import ends_in_line_comment, is_blank

Lines = tuple[str, ...]

_SIBLINGS_SEARCHED = 4
_PARAGRAPHS = 4  # in a row, to show that every member is one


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
    is_set_apart = slot.gets_comment or _is_among_paragraphs(draft, left)
    new = _Neighbour(draft, left, comes_first=True).new_gap(
        slot, own_line=own_line, before_comment=is_set_apart
    )
    after = old.with_left_comments(NO_COMMENTS)
    if left.next is not None:
        new = new._replace(free=_no_more_than_beside(new.free, old.free))
        return new.with_left_comments(old), after._replace(after_separator=new.after_separator)
    before = new.with_left_comments(old)
    if old.breaks_line and new.breaks_line and not before.after_separator:
        before = before._replace(after_separator=old.after_separator)  # spaces that end its line
    if not old.has_separator:
        before = with_new_separator_by_habit(Style(draft, left), before)
    return before, after._replace(after_separator="")


def _joining_right(
    draft: Draft, slot: Slot, right: Member, old: Gap, *, own_line: bool
) -> tuple[Gap, Gap]:
    if slot.lines_above is None:
        old = with_description(draft, right, old)
    own_line = own_line or needs_own_line(draft, old.with_left_comments(NO_COMMENTS))
    new = _Neighbour(draft, right, comes_first=False).new_gap(
        slot, own_line=own_line, before_comment=bool(old.above)
    )
    new = new._replace(free=_no_more_than_beside(new.free, old.free[::-1]))
    is_line_for_line = old.breaks_line and new.breaks_line
    if is_line_for_line and not (old.has_leading_separator or new.has_leading_separator):
        # The neighbour keeps its indentation, even if that is a stray indent.
        old, new = old.with_margin_of(new), new.with_margin_of(old)
    return old, new.with_right_comments(old)


def at_exact_line(slot: Slot, before: Gap, after: Gap) -> tuple[Gap, Gap]:
    """Split the old gap's lines between the two new gaps, at the line that the slot names."""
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
    """The member that a new one is placed next to. Its gaps are the model for the new gap."""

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
        shown = blank_lines_nearby(self._draft, self._member, before_comment=before_comment)
        return gap._replace(free=slot.blank_lines if shown is None else shown)

    def _gap_after(self, left: Member | None) -> Gap:
        return gaps.peek(self._draft, self._container, left)

    # Sharing a line

    def _separator_on_shared_line(self) -> str | None:
        """What lies between the two, if the precedent is that they share a line."""
        if not self._lefts:
            return self._separator_after_only_member()
        sharing = (left for left in self._lefts if not self._gap_after(left).breaks_line)
        precedent = next(sharing, None)
        return None if precedent is None else self._separator_like(precedent)

    def _separator_like(self, left: Member) -> str:
        """The text of the shared gap after a member, without its comments."""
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
        if self._gap_after(None).breaks_line:
            return None
        text = style.inline_separator(in_object=self._container.is_object)
        if not text.strip() and tail.separator:
            return tail.separator + " "  # its trailing separator shows that it takes them
        return text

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
        if head.breaks_line and self._container.has_brackets and not habit.leading:
            return head.margin
        indent = member_indent(self._style, self._container, self._member)
        return self._style.newline() + habit.line_start(indent)

    def _margin_like(self, gap: Gap, habit: LineSeparator) -> str:
        """A gap's line end with the usual indentation, so a stray indent or comma is not copied."""
        if habit.leading:
            return gap.margin
        margin = gap.margin.partition(self._draft.grammar.separator)[0]
        if margin != gap.margin and not lines.has_break(gap.margin.removeprefix(margin)):
            gap = gap._replace(margin=margin)
        line_ends = gap.margin.removesuffix(lines.last_line(gap.margin))
        return line_ends + member_indent(self._style, self._container, self._member)


# The first member of an empty container


def first_gaps(draft: Draft, slot: Slot, contents: Members, *, own_line: bool) -> tuple[Gap, Gap]:
    """The gaps around an empty container's first member.

    An opened container stays open. Any other is laid out as a new one with these contents."""
    container = slot.container
    owner = container.holder
    style = Style(draft, owner)
    old = _inside(style, container)
    comments = _comments_to_stay_free(style, slot, old)
    if not container.has_brackets:
        end = Gap().with_line_break(style.final_newline())
        return comments.with_line_break(style.newline()), end
    if own_line or old.breaks_line or not is_blank(comments.text):
        return _opened(style, container, old, comments)

    position = position_of(style, owner, gaps.peek(draft, owner.container, owner), contents)
    renderer = Renderer(style, owner)
    is_root_object = container.is_object and owner.container.is_document
    if position.inline or not (is_root_object or renderer.opens(contents, position)):
        return _on_openers_line(renderer.frame(contents, position._replace(inline=True)))
    frame = renderer.frame(contents, position)
    if not frame.is_opened and not container.is_object:
        return _on_openers_line(frame)
    if renderer.starts_below_key(contents, position):
        put_below_key(style, owner)
    return _opened(style, container, old, comments)


def _inside(style: Style, container: Container) -> Gap:
    """An empty container's gap. Comments on the closer's line become a line of their own."""
    gap = gaps.read(style.draft, container, None)
    if not gap.before_member:
        return gap
    return gap._replace(
        free=(*gap.free, gap.margin + gap.before_member.rstrip()),
        before_member="",
        margin=style.newline() + closer_indent(container),
    )


def _comments_to_stay_free(style: Style, slot: Slot, old: Gap) -> Gap:
    """The container's comments, with a blank line after them if the member would own them.

    {                     {
      // yours here  ->     // yours here
    }
                            "a": 1
                          }
    """
    on_openers_line = old.after_separator if old.has_trailing_comment else ""
    if all(map(is_blank, old.free)):
        return Gap(after_separator=on_openers_line)
    setting = Setting(
        style.draft.grammar, member_follows=True, in_array=not slot.container.is_object
    )
    would_be_owned = bool(split_gap(old.free[-1] + style.newline(), setting).above)
    sets_apart = would_be_owned and slot.lines_above is None
    free = (*old.free, style.newline()) if sets_apart else old.free
    return Gap(after_separator=on_openers_line, free=free)


def _on_openers_line(frame: Frame) -> tuple[Gap, Gap]:
    """The gaps before and after a first member that stays on the opener's line."""
    after = Gap(separator=frame.last_separator, margin=frame.tail)
    return Gap(margin=frame.head), after._replace(breaks_line=lines.has_break(frame.tail))


def _opened(style: Style, container: Container, old: Gap, comments: Gap) -> tuple[Gap, Gap]:
    """The gaps of a first member that goes below the comments, indented as the last of them."""
    newline = style.newline()
    outer = closer_indent(container)
    indent = outer + style.unit()
    if comment_lines := [line for line in comments.free if not is_blank(line)]:
        shown = lines.indent_of(comment_lines[-1].lstrip("\r\n"))
        indent = shown if len(shown) > len(outer) else indent
    after = Gap()
    if style.line_separator().trailing:
        after = Gap(separator=style.trailing_separator(opened=True, is_object=container.is_object))
    closing_margin = old.margin if old.breaks_line else newline + outer
    return comments.with_line_break(newline + indent), after.with_line_break(closing_margin)


# Blank lines. A removal undoes what an insertion does, so that the two give back the same bytes.


def blank_lines_nearby(
    draft: Draft, near: Member, *, before_comment: bool, with_its_own: bool = True
) -> Lines | None:
    """The blank lines that nearby members have between them, or None with under two gaps to go by.

    A gap whose blank lines precede a comment counts only if the new one will precede one too.
    """
    members = [near] if with_its_own else []
    members += islice(siblings(near), _SIBLINGS_SEARCHED)
    nearest = (gaps.peek(draft, near.container, left) for left in members if left.next)
    shown = (_spacing_in(gap, before_comment=before_comment) for gap in nearest)
    runs = list(islice((run for run in shown if run is not None), 2))
    if len(runs) < 2:
        return None
    return tuple(line.rstrip(" \t") for line in min(runs, key=len))


def blank_lines_above_comment(draft: Draft, member: Member) -> Lines:
    """The blank lines that a new member would have got, had it come with a comment above it."""
    if member.prev is None:
        return ()
    shown = blank_lines_nearby(draft, member.prev, before_comment=True, with_its_own=False) or ()
    below = gaps.peek(draft, member.container, member).free if member.next else ()
    return _no_more_than_beside(shown, below)


def _is_among_paragraphs(draft: Draft, left: Member) -> bool:
    """Whether the gap after a member, and all near it, have a blank line and then a comment.

    Each member there is a paragraph. A new one that is not set apart would seem to come under
    the comment of the one above.
    """
    lefts = [each for each in (left, *islice(siblings(left), _PARAGRAPHS)) if each.next]
    nearest = (gaps.peek(draft, left.container, each) for each in lefts)
    has_enough = left.next is not None and len(lefts) >= _PARAGRAPHS
    return has_enough and all(gap.above and _leading_blanks(gap.free) for gap in nearest)


def _spacing_in(gap: Gap, *, before_comment: bool) -> Lines | None:
    """A gap's first blank lines, or None if they precede a comment and the new member has none."""
    from_the_first = tuple(dropwhile(lambda line: not is_blank(line), gap.free))
    blanks = _leading_blanks(from_the_first)
    precede_comment = bool(gap.above) or len(blanks) < len(from_the_first)
    return None if blanks and precede_comment and not before_comment else blanks


def _no_more_than_beside(blank: Lines, other_side: Lines) -> Lines:
    """A new member's blank lines, cut down to as many as lie on its other side.

    `other_side` starts with the line next to the member.
    """
    return blank[: len(_leading_blanks(other_side))] if other_side else blank


def lines_left_by_removal(draft: Draft, member: Member, before: Gap, after: Gap) -> Lines:
    """The free lines of both gaps, with no doubled blank line, and none new beside a bracket.

    1,               1,
                ->
    2,               3

    3
    """
    blanks_above = _leading_blanks(before.free[::-1])[::-1]
    blanks_below = _leading_blanks(after.free)
    upper = before.free[: len(before.free) - len(blanks_above)]
    lower = after.free[len(blanks_below) :]

    closer_follows = member.next is None and not after.before_member and not lower
    opener_precedes = member.prev is None and not before.free
    if closer_follows or (not upper and _is_usual_spacing_above_last(draft, member, blanks_above)):
        blanks = blanks_below
    elif opener_precedes:
        blanks = ()
    else:
        blanks = max(blanks_below, blanks_above, key=lambda run: (len(run), len("".join(run))))
    return upper + blanks + lower


def _is_usual_spacing_above_last(draft: Draft, member: Member, blanks: Lines) -> bool:
    """Whether the blank lines above a last member are just the usual spacing, and so go with it."""
    if not blanks or member.next is not None or member.prev is None:
        return False
    return blanks == blank_lines_nearby(draft, member.prev, before_comment=True, with_its_own=False)


def _leading_blanks(free: Lines) -> Lines:
    return tuple(takewhile(is_blank, free))
