"""Re-indenting text that moves. Lines inside strings stay as they are."""

from __future__ import annotations

import re
from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.insides import inner_gaps
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Member, Tag, member_after
from jsonkeep.syntax.steps import tag_end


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
        """Lines of a gap. A blank one gets no indentation."""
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


class Reindenting:
    """A member's inner gaps, read where it stands, to be written where it will stand."""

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
            gaps.write(draft, container, left, shift.gap(gap)._replace(is_aligned=False))
            if (right := member_after(container, left)) is not None:
                _shift_tokens(draft, right, shift)


def _shift_tokens(draft: Draft, member: Member, shift: Shift) -> None:
    """Re-indent the lines between a member's own tokens."""
    grammar = draft.grammar
    draft.set_colon(member, shift(member.colon))
    if member.tags:
        draft.set_tags(member, tuple(_shifted_tag(grammar, tag, shift) for tag in member.tags))
    if grammar.part:
        draft.set_key(member, _shifted_between_parts(grammar, member.key, shift))
        if isinstance(member.value, str):
            draft.set_value(member, _shifted_between_parts(grammar, member.value, shift))


def _shifted_tag(grammar: Grammar, tag: Tag, shift: Shift) -> Tag:
    name_end = tag_end(grammar, tag.opening)
    return Tag(tag.opening[:name_end] + shift(tag.opening[name_end:]), shift(tag.closing))


def _shifted_between_parts(grammar: Grammar, text: str, shift: Shift) -> str:
    """A concatenation, whose parts are strings and stay as they are."""
    if not lines.has_break(text):
        return text
    # A comment is matched too, so that a quote mark in it does not pass for a part.
    part_or_comment = f"(?P<part>{grammar.part})|{grammar.patterns.comment.pattern}"
    shifted: list[str] = []
    done = 0
    for match in re.finditer(part_or_comment, text):
        if match["part"] is not None:
            shifted += shift(text[done : match.start()]), match[0]
            done = match.end()
    return "".join(shifted) + shift(text[done:])
