"""The gaps of a new container: by the file's habits, or copied from its counterpart."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from jsonkeep.editing.layout.counterparts import Match, SharedGap
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.style import width
from jsonkeep.editing.style.colons import alignment_of
from jsonkeep.editing.style.evidence import containers, punctuation
from jsonkeep.editing.style.evidence.punctuation import LineSeparator
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.syntax.nodes import Member, Step


class Frame(NamedTuple):
    """The gaps of a new container: all of its text but the brackets and the members."""

    head: str  # after the opener
    between: str  # two members, unless the counterpart has a gap for them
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
    """The frame on one line, or else opened: that of the likest match which is so, or by habit."""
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
    closer_indent = style.closer_indent(position.indent, position.column)
    if position.must_open and position.matches and position.matches[0].shape.line_starters:
        tail = CounterpartGaps(style, position, position.matches[0]).opened_frame().tail
        closer_indent = lines.last_line(tail)
    return inside.replace("\n", style.newline()) + closer_indent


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
    if habit.hanging:
        outer = lines.padded_to(position.column, position.indent)
        indent = outer + " " * len(habit.leading)
        head = habit.leading[1:]
        line_start = outer + habit.leading
    else:
        outer = style.closer_indent(position.indent, position.column)
        indent = outer + style.unit()
        head = newline + indent
        line_start = habit.line_start(indent)
    last = style.trailing_separator(opened=True, is_object=is_object) if habit.trailing else ""
    between = habit.trailing + newline + line_start
    return Frame(head, between, last, newline + outer, indent, is_opened=True)


# From a counterpart


class CounterpartGaps:
    """A counterpart's gaps and colons, less its comments, as text for a new container's position.

    Trailing commas, colons and indentation go by a majority, so that one slip is not copied.
    """

    def __init__(self, style: Style, position: Position, match: Match) -> None:
        self._style = style
        self._position = position
        self._shape = match.shape
        self._is_object = match.shape.container.is_object
        self.matches = (match, *(other for other in position.matches if other is not match))
        self._fellows = [other.shape for other in self.matches[1:]]
        # Where one list wraps says nothing of another list, but rows of one table are alike.
        self._has_parts = self._is_object or match.is_alike or position.in_array

    # The frame

    def one_line_frame(self) -> Frame:
        """The frame on one line. A closer that hung below a value comes up."""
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
        """The frame whose members start lines."""
        style, shape = self._style, self._shape
        lefts = [member.prev for member in shape.line_starters if member.prev]
        shown = (punctuation.line_separator(shape.draft, left) for left in lefts)
        habit = lines.commonest([each for each in shown if each]) or style.line_separator()
        indents = self._indents()
        if habit.leading or indents is None:
            by_habit = opened(style, self._position, is_object=self._is_object, habit=habit)
            return by_habit._replace(counterpart=self)

        indent, closer_indent = indents
        head, tail = shape.head, shape.tail
        # A blank line next to a bracket is most often a slip, so the fellows must have it too.
        fellows = [fellow for fellow in self._fellows if fellow.line_starters]
        after_opener = self._line_ends(head, *(each.head for each in fellows))
        before_closer = self._line_ends(tail, *(each.tail for each in fellows))
        last = ""
        if habit.trailing and (tail.breaks_line or tail.separator):
            last = style.trailing_separator(opened=True, is_object=self._is_object)
        return Frame(
            head=after_opener + indent if head.breaks_line else head.margin,
            between=habit.trailing + self._line_ends(*map(shape.gap_after, lefts)) + indent,
            last_separator=last,
            tail=before_closer + closer_indent if tail.breaks_line else tail.margin,
            indent=indent,
            is_opened=True,
            counterpart=self,
        )

    def _usual_separator(self) -> str:
        """What lies between most of its members that share a line, without padding."""
        shape = self._shape
        shown = (punctuation.inline_separator(shape.draft, m, in_object=None) for m in shape.sample)
        usual = lines.commonest([text for text in shown if text])
        return usual or self._style.inline_separator(in_object=self._is_object)

    def _line_ends(self, *old: Gap) -> str:
        """A line end, and the blank lines that all these gaps have. A comment's are left out."""
        counts = (
            0 if gap.above or not all(map(is_blank, gap.free)) else len(gap.free) for gap in old
        )
        return self._style.newline() * (1 + min(counts, default=0))

    # Indentation

    def _indents(self) -> tuple[str, str] | None:
        """The indentation of the new members and closer. None if the counterpart's has slipped."""
        shape = self._shape
        members = self._moved(gaps.usual_indent(shape.draft, shape.line_starters) or "")
        tail = shape.tail
        if members is None or not tail.breaks_line:
            return None if members is None else (members, "")
        closer = self._moved(gaps.gap_indent(tail))
        is_in_line = closer in (self._bases()[1], members) or containers.is_cuddled_in(shape.owner)
        return (members, closer) if closer is not None and is_in_line else None

    def _moved(self, indent: str) -> str | None:
        """An indentation in the counterpart, at the depth of the new container."""
        old, new = self._bases()
        return new + indent.removeprefix(old) if indent.startswith(old) else None

    def _bases(self) -> tuple[str, str]:
        """What the lines of the counterpart, and of the new container, are indented from."""
        shape, position = self._shape, self._position
        if not shape.hangs_from_opener:
            return shape.base_indent, position.indent
        old = lines.padded_to(shape.column, shape.base_indent)
        return old, lines.padded_to(position.column, position.indent)

    # Each member

    def member_for(self, step: Step) -> Member | None:
        return self._shape.member_for(step) if self._has_parts else None

    def is_in_same_place(self, step: Step, *, is_first: bool) -> bool:
        """Whether it has this member too, and that is first only if the new one is."""
        member = self.member_for(step)
        return member is not None and (member.prev is None) == is_first

    def passes_width(self, step: Step) -> bool:
        """Whether its own line is beyond the width at this member, so that the new one may be."""
        member = self.member_for(step)
        if member is None:
            return False
        scalar = member.value if isinstance(member.value, str) else ""
        line = lines.before_value(member) + scalar + self._style.dialect.grammar.separator
        return not width.fits(self._style.width(), lines.columns(line))

    def gap_before(self, step: Step, frame: Frame) -> str:
        """The gap before a member that is not the first, without padding."""
        member = self.member_for(step)
        if member is None or member.prev is None:
            return frame.between
        gap = self._shape.gap_after(member.prev)
        if not gap.breaks_line:
            shown = punctuation.inline_separator(self._shape.draft, member.prev, in_object=None)
            return shown or self._usual_separator()
        if not frame.is_opened or not self._is_object:
            return frame.between
        separator = lines.first_line(frame.between)
        return separator + self._line_ends(gap) + lines.last_line(frame.between)

    def padded(self, gap: str, line: str, step: Step | None, text: Callable[[], str]) -> str:
        """A gap on a shared line, padded if the fellows keep a column or the same padding there.

        It follows this much of a line, and precedes the member with this key or index, or for
        None the closer. `text` gives that member, in case the column is where members end.

        { "key": "ctrl+b", "run": "bold" },          [100, 20],
        { "key": "i",      "run": "ok"   }           [  1,  2]
        """
        shapes = (self._shape, *self._fellows) if self._has_parts else ()
        old = [each for shape in shapes if (each := shape.shared_gap_before(step))]
        if not any(lines.is_padded(each.gap) or each.gap != old[0].gap for each in old):
            return gap
        own, *others = old
        if step is None and not any(
            each.start == own.start and each.gap != own.gap for each in others
        ):
            return gap  # one closer says nothing of a column
        if own.end is not None and _is_aligned_on_the_right(own, others, text()):
            column = own.end - lines.columns(text())
        elif not others or own.start in (each.start for each in others):
            column = own.start
        else:
            return own.gap if own.gap in (each.gap for each in others) else gap

        separator = gap.rstrip()
        column += self._columns_moved()
        if own.gap.rstrip() == separator and lines.columns(line + own.gap) == column:
            return own.gap
        missing = column - lines.columns(line + separator)
        least = min((each.gap.removeprefix(each.gap.rstrip()) for each in old), key=len)
        padding = lines.padding(missing, tabs=own.gap.endswith("\t"))
        return separator + (padding or (" " if least else ""))

    def _columns_moved(self) -> int:
        """How far right of the counterpart's lines those of the new container start."""
        if not self._shape.line_starters:
            return self._position.column - self._shape.column
        old, new = self._bases()
        return lines.width(new) - lines.width(old)

    def colon(self, step: Step, *, starts_line: bool) -> str | None:
        """The colon of the member with this key, or else that of most members like it."""
        shape = self._shape
        member = self.member_for(step)
        is_alike = member and starts_line == shape.gap_after(member.prev).breaks_line
        if member and is_alike and punctuation.is_plain_colon(member.colon):
            return self._unless_a_slip(member, step, starts_line=starts_line)
        shown = (punctuation.colon(shape.draft, m, starts_line=starts_line) for m in shape.sample)
        return next(filter(None, shown), None)

    def _unless_a_slip(self, member: Member, step: Step, *, starts_line: bool) -> str:
        """A member's colon, or the one that most fellows have there. Padding to a column stays."""
        namesakes = (shape.member_for(step) for shape in self._fellows)
        shown = [member.colon, *(each.colon for each in namesakes if each)]
        usual = lines.commonest(shown) or member.colon
        if usual == member.colon or lines.is_padded(usual) or not punctuation.is_plain_colon(usual):
            return member.colon
        may_reach_column = not starts_line or alignment_of(self._shape.sample) is not None
        return member.colon if lines.is_padded(member.colon) and may_reach_column else usual

    def colon_before_number(self, step: Step, text: Callable[[], str]) -> str | None:
        """The colon that ends a number in the column where the fellows' numbers end, if they do.

        { "x": 100 },
        { "x":   5 }
        """
        namesakes = (match.shape.member_for(step) for match in self.matches)
        old = [(m.colon, m.value) for m in namesakes if m and isinstance(m.value, str)]
        colons = {colon for colon, _ in old}
        ends = {len(colon + value) for colon, value in old}
        if len(colons) < 2 or len(ends) > 1 or any(len(colon.strip(" ")) > 1 for colon in colons):
            return None
        return min(colons, key=len).rstrip().ljust(ends.pop() - len(text()) - 1) + " "

    def indent_below_key(self, step: Step) -> str | None:
        """The indentation of the value with this key, if that starts on the line below it."""
        member = self.member_for(step)
        if member is None or not containers.is_below_key(member):
            return None
        return self._moved(lines.last_line(member.colon))


def _is_aligned_on_the_right(own: SharedGap, others: list[SharedGap], new: str) -> bool:
    """Whether the fellows keep the column where an element ends, more than where it starts.

    If they keep both, padding that is the same in all can only be room for a longer number.
    """
    same_ends = sum(each.end == own.end for each in others)
    same_starts = sum(each.start == own.start for each in others)
    if same_ends != same_starts:
        return same_ends > same_starts
    is_same_padding = all(each.gap == own.gap for each in others) and "\t" not in own.gap
    return same_ends > 0 and is_same_padding and width.is_number(new) is not None
