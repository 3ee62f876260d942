"""The gaps of a new container: by the file's habits, or copied from its counterpart."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.layout.counterparts import Match
from jsonkeep.layout.position import Position
from jsonkeep.style.evidence import containers, punctuation
from jsonkeep.style.evidence.punctuation import LineSeparator
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import Member, Step
from jsonkeep.trivia import gaps, lines


class Frame(NamedTuple):
    """The gaps of a new container: all of its text but the brackets and the members."""

    head: str  # after the opener
    between: str  # between two members, unless the counterpart has a gap for them
    last_separator: str
    tail: str  # before the closer
    indent: str  # of the lines that members start on
    is_opened: bool = False  # members start lines. If not, it is on one line, or cuddled
    counterpart: CounterpartGaps | None = None

    def gaps(self, steps: list[Step]) -> list[str]:
        """The gap before each of the members with these keys or indexes, and after the last."""
        copied = self.counterpart
        between = (copied.gap_before(step, self) if copied else self.between for step in steps[1:])
        return [self.head, *between, self.last_separator + self.tail]


def at(style: Style, position: Position, *, is_object: bool) -> Frame:
    """The frame for a new container: on one line if its position is inline, or else opened.

    It is copied from the best match that is laid out that way. Without one, it follows the file's
    habits.
    """
    for match in position.matches:
        if position.inline and not match.shape.line_starters:
            return CounterpartGaps(style, position, match).one_line_frame()
        if not position.inline and match.shape.line_starters:
            return CounterpartGaps(style, position, match).opened_frame()
    if position.inline:
        return one_line(style, position, is_object=is_object)
    return opened(style, position, is_object=is_object)


# By the file's habits


def empty(style: Style, position: Position, *, is_object: bool) -> str:
    """All that lies between the brackets of an empty container: nothing, a space, or lines."""
    inside = style.empty_inside(is_object=is_object)
    if not lines.has_break(inside):
        return inside
    if position.inline:
        return ""
    return inside.replace("\n", style.newline()) + position.indent


def one_line(style: Style, position: Position, *, is_object: bool) -> Frame:
    """The frame of `{ "a": 1, "b": 2 }`."""
    padding = style.padding(is_object=is_object)
    between = style.inline_separator(in_object=is_object)
    last = style.trailing_separator(opened=False, is_object=is_object) if between.strip() else ""
    return Frame(padding, between, last, padding, position.indent)


def opened(
    style: Style, position: Position, *, is_object: bool, habit: LineSeparator | None = None
) -> Frame:
    """The frame with one member a line, and the separators where the file has them."""
    habit = habit or style.line_separator()
    newline = style.newline()
    indent = position.indent + style.unit()
    last = style.trailing_separator(opened=True, is_object=is_object) if habit.trailing else ""
    between = habit.trailing + newline + habit.line_start(indent)
    return Frame(newline + indent, between, last, newline + position.indent, indent, is_opened=True)


# From a counterpart


class CounterpartGaps:
    """A counterpart's gaps and colons, without its comments, adapted to a new container's position.

    Trailing commas and indentation go by a majority, so a single inconsistent line is not copied.
    """

    def __init__(self, style: Style, position: Position, match: Match) -> None:
        self._style = style
        self._position = position
        self._shape = match.shape
        self._is_object = match.shape.container.is_object
        self.matches = (match, *(other for other in position.matches if other is not match))
        self._runners_up = [other.shape for other in self.matches[1:]]
        # Where one list breaks its lines says nothing about an unrelated list. So an array is
        # copied member by member only if it has the same place, or is a row of the same table.
        self._copies_each_member = self._is_object or match.is_alike or position.in_array

    # The frame

    def one_line_frame(self) -> Frame:
        """The frame with everything on one line, even if the counterpart's closer is on another."""
        frame = self.cuddled_frame()
        tail = frame.head if lines.has_break(frame.tail) else frame.tail
        if not frame.between.strip():
            return frame._replace(tail=tail)
        last = self._style.trailing_separator(opened=False, is_object=self._is_object)
        return frame._replace(last_separator=last, tail=tail)

    def cuddled_frame(self) -> Frame:
        """The frame whose members share the opener's line, while some of their values open."""
        shape, indent = self._shape, self._position.indent
        head, tail = shape.head, shape.tail
        closer = self._style.newline() + (self._moved(gaps.gap_indent(tail)) or indent)
        return Frame(
            head=lines.single_spaced(head.margin),
            between=self._usual_separator(),
            last_separator="",
            tail=closer if tail.breaks_line else lines.single_spaced(tail.margin),
            indent=indent,
            counterpart=self,
        )

    def opened_frame(self) -> Frame:
        """The frame whose members start lines, indented as the counterpart's are."""
        style, shape = self._style, self._shape
        lefts = [member.prev for member in shape.line_starters if member.prev]
        shown = (punctuation.line_separator(shape.draft, left) for left in lefts)
        habit = lines.commonest([each for each in shown if each]) or style.line_separator()
        head, tail = shape.head, shape.tail
        indent = self._moved(gaps.usual_indent(shape.draft, shape.line_starters) or "")
        closer_indent = self._moved(gaps.gap_indent(tail)) if tail.breaks_line else ""
        if habit.leading or indent is None or closer_indent is None:
            by_habit = opened(style, self._position, is_object=self._is_object, habit=habit)
            return by_habit._replace(counterpart=self)

        newline = style.newline()
        last = ""
        if habit.trailing and (tail.breaks_line or tail.separator):
            last = style.trailing_separator(opened=True, is_object=self._is_object)
        return Frame(
            head=newline + indent if head.breaks_line else head.margin,
            between=habit.trailing + newline + indent,
            last_separator=last,
            tail=newline + closer_indent if tail.breaks_line else tail.margin,
            indent=indent,
            is_opened=True,
            counterpart=self,
        )

    def _usual_separator(self) -> str:
        """The commonest gap between the counterpart's members that share a line, unpadded."""
        shape = self._shape
        shown = (punctuation.inline_separator(shape.draft, m, in_object=None) for m in shape.sample)
        usual = lines.commonest([text for text in shown if text])
        return usual or self._style.inline_separator(in_object=self._is_object)

    def _moved(self, indent: str) -> str | None:
        """One of the counterpart's indentations, shifted to the depth of the new container.

        It is None if that line is indented less than the counterpart itself.
        """
        old, new = self._shape.indent, self._position.indent
        return new + indent.removeprefix(old) if indent.startswith(old) else None

    # Each member

    def member_for(self, step: Step) -> Member | None:
        """The counterpart's member with this key or index, if its layout is to be copied."""
        return self._shape.member_for(step) if self._copies_each_member else None

    def is_in_same_place(self, step: Step, *, is_first: bool) -> bool:
        """Whether the counterpart has this member too, and agrees on whether it comes first."""
        member = self.member_for(step)
        return member is not None and (member.prev is None) == is_first

    def gap_before(self, step: Step, frame: Frame) -> str:
        """The gap before a member that is not the first, without padding."""
        member = self.member_for(step)
        if member is None or member.prev is None or self._shape.gap_after(member.prev).breaks_line:
            return frame.between
        shown = punctuation.inline_separator(self._shape.draft, member.prev, in_object=None)
        return shown or self._usual_separator()

    def padded(self, gap: str, line: str, step: Step) -> str:
        """The gap before a member, padded to the column where similar containers have that member.

        If they keep no column but have the same padding, that is copied. `line` is the new text
        so far on the gap's line.

        { "key": "ctrl+b", "run": "bold" },
        { "key": "i",      "run": "ok" }
        """
        shapes = (self._shape, *self._runners_up) if self._copies_each_member else ()
        old = [each for shape in shapes if (each := shape.shared_gap_before(step))]
        if not any(lines.is_padded(each.gap) or each.gap != old[0].gap for each in old):
            return gap
        own, *others = old
        if others and own.start not in (each.start for each in others):
            return own.gap if own.gap in (each.gap for each in others) else gap

        separator = gap.rstrip()
        if own.gap.rstrip() == separator and lines.columns(line + own.gap) == own.start:
            return own.gap
        missing = own.start - lines.columns(line + separator)
        return separator + (lines.padding(missing, tabs=own.gap.endswith("\t")) or " ")

    def colon(self, step: Step, *, starts_line: bool) -> str | None:
        """The counterpart's colon for this key, if both members start a line or neither does."""
        member = self.member_for(step)
        if member is None or starts_line != self._shape.gap_after(member.prev).breaks_line:
            return None
        return member.colon if punctuation.is_plain_colon(member.colon) else None

    def indent_below_key(self, step: Step) -> str | None:
        """The indentation of the value with this key, if that starts on the line below it."""
        member = self.member_for(step)
        if member is None or not containers.is_below_key(member):
            return None
        return self._moved(lines.last_line(member.colon))
