"""Re-indenting text that moves. Lines inside strings stay as they are, even if commented out."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate, count
from typing import NamedTuple

from jsonkeep.model.draft import Draft
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, Tag, member_after
from jsonkeep.syntax.steps import Fault, tag_end
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import inner_gaps
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import is_blank, may_hold_comment

_START_OF_EMPTY_LINE = r"(?<=\n)(?=[\r\n])|(?<=\r)(?=\r)"


class Shift(NamedTuple):
    """A change of indentation, and optionally of line ends and of the indentation's unit."""

    old: str
    new: str
    newline: str = ""
    old_unit: str = ""
    new_unit: str = ""

    def __call__(self, trivia: str) -> str:
        if not lines.has_break(trivia):
            return trivia
        return re.sub(r"(\r\n|\n|\r)([ \t]*)", self._line_start, trivia)

    def _line_start(self, match: re.Match[str]) -> str:
        newline, indent = match.groups()
        if newline == "\r" and "\n" in self.newline:
            return match[0]  # in such a file, a lone CR may be no line end
        is_empty_line = match.string.startswith(("\r", "\n"), match.end())
        if indent.startswith(self.old) and not is_empty_line:
            indent = self.new + self._in_new_units(indent.removeprefix(self.old))
        return (self.newline or newline) + indent

    def _in_new_units(self, indent: str) -> str:
        levels = 0
        while self.old_unit and indent.startswith(self.old_unit):
            indent = indent.removeprefix(self.old_unit)
            levels += 1
        return self.new_unit * levels + indent

    def whole_lines(self, texts: tuple[str, ...]) -> tuple[str, ...]:
        """A gap's whole lines, shifted. A blank one gets no indentation."""
        only_line_ends = Shift("", "", self.newline)
        return tuple(only_line_ends(text) if is_blank(text) else self(text) for text in texts)

    def gap(self, gap: Gap) -> Gap:
        column = gap.comment_column
        if column is not None:
            column += lines.width(self.new) - lines.width(self.old)
        return gap._replace(
            before_separator=self(gap.before_separator),
            after_separator=self(gap.after_separator),
            continued=self.whole_lines(gap.continued),
            free=self.whole_lines(gap.free),
            above=self.whole_lines(gap.above),
            margin=self(gap.margin),
            before_member=self(gap.before_member),
            comment_column=column,
        )

    def gap_in(self, draft: Draft, container: Container, gap: Gap) -> Gap:
        """Re-indent a gap, except for lines that lie inside a commented-out string."""
        shifted = self.gap(gap)
        return shifted._replace(free=keeping_strings(draft, container, gap.free, shifted.free))


class Reindenting:
    """Re-indents a member's lines. Create it before the member moves, and `apply` it after."""

    def __init__(self, draft: Draft, member: Member) -> None:
        self._draft = draft
        self._member = member
        value = member.value
        has_no_lines = isinstance(value, str) or not (value.dirty or lines.spans_lines(value))
        inner = () if has_no_lines else inner_gaps(member)
        self._gaps = gaps.read_all(draft, inner, gaps.read)

    def apply(self, shift: Shift) -> None:
        draft = self._draft
        _shift_tokens(draft, self._member, shift)
        for (container, left), gap in self._gaps.items():
            # All of a line moves together, so its padding is right as it is.
            shifted = shift.gap_in(draft, container, gap)._replace(is_aligned=False)
            gaps.write(draft, container, left, shifted)
            if (right := member_after(container, left)) is not None:
                _shift_tokens(draft, right, shift)


def _shift_tokens(draft: Draft, member: Member, shift: Shift) -> None:
    shift_key(draft, member, shift)
    shift_value(draft, member, shift)


def shift_key(draft: Draft, member: Member, shift: Shift) -> None:
    """Re-indent the lines inside a member's key and around its colon."""
    draft.set_colon(member, shift(member.colon))
    if draft.grammar.part:
        draft.set_key(member, _shifted_between_parts(draft.grammar, member.key, shift))


def shift_value(draft: Draft, member: Member, shift: Shift) -> None:
    """Re-indent the lines between a member's tags, and between the parts of its scalar."""
    grammar = draft.grammar
    if member.tags:
        draft.set_tags(member, tuple(_shifted_tag(grammar, tag, shift) for tag in member.tags))
    if grammar.part and isinstance(member.value, str):
        draft.set_value(member, _shifted_between_parts(grammar, member.value, shift))


def _shifted_tag(grammar: Grammar, tag: Tag, shift: Shift) -> Tag:
    name_end = tag_end(grammar, tag.opening)
    return Tag(tag.opening[:name_end] + shift(tag.opening[name_end:]), shift(tag.closing))


def _shifted_between_parts(grammar: Grammar, text: str, shift: Shift) -> str:
    """A concatenation, shifted between its parts. Those are strings, and stay as they are."""
    if not lines.has_break(text):
        return text
    # A comment is matched too, so that a quote mark in it is not taken for a part.
    part_or_comment = f"(?P<part>{grammar.part})|{grammar.patterns.comment.pattern}"
    shifted: list[str] = []
    done = 0
    for match in re.finditer(part_or_comment, text):
        if match["part"] is not None:
            shifted += shift(text[done : match.start()]), match[0]
            done = match.end()
    return "".join(shifted) + shift(text[done:])


# Strings in commented-out members


def keeping_strings(
    draft: Draft, container: Container, old: Sequence[str], new: Sequence[str]
) -> tuple[str, ...]:
    """A gap's `new` lines, with the `old` ones put back inside any commented-out string.

    There the line end, the marker's indentation and any trailing space are part of the value.

    // a: `one               // a: `one
    // two`,         ->    // two`,
    // b: 2                  // b: 2
    """
    text = "".join(old)
    if len(old) < 2 or text == "".join(new) or not may_hold_comment(text):
        return tuple(new)
    from jsonkeep.trivia.commented_out import commented_out_in  # it is seldom needed

    kept = list(new)
    line_at = dict(zip(accumulate(map(len, old), initial=0), count()))
    in_array = not container.is_object
    for each in commented_out_in(draft.grammar, text, in_array=in_array):
        if len(each.comment_lines) == 1:
            continue
        for later in _lines_in_strings(draft, each.as_container(draft.grammar, in_array=in_array)):
            at = line_at[each.start] + later
            kept[at] = old[at]
            kept[at - 1] = kept[at - 1].rstrip() + old[at - 1].removeprefix(old[at - 1].rstrip())
    return tuple(kept)


def _lines_in_strings(draft: Draft, text: str) -> list[int]:
    """The numbers of the lines that start inside a string, found by trying to re-indent them."""
    split = draft.grammar.patterns.newline.split
    text = re.sub(_START_OF_EMPTY_LINE, " ", text)  # or it would be left alone anywhere
    try:
        scratch = Draft.of_text(draft.dialect, text)
    except Fault:
        return []
    Reindenting(scratch, scratch.root).apply(Shift("", " "))
    pairs = zip(split(text)[1:-1], split(scratch.text())[1:-1], strict=False)
    return [at for at, (a, b) in enumerate(pairs) if lines.indent_of(a) == lines.indent_of(b)]
