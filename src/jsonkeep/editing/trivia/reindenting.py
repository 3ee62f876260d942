"""Re-indenting text that moves. Lines inside strings stay as they are."""

from __future__ import annotations

import re
from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.insides import inner_gaps
from jsonkeep.editing.trivia.ownership import Gap, is_blank
from jsonkeep.syntax.nodes import Member, Tag, member_after
from jsonkeep.syntax.steps import tag_end


class Shift(NamedTuple):
    """A change of indentation, and optionally of line ends and of the indentation's unit."""

    old: str
    new: str
    newline: str = ""
    units: tuple[str, str] = ("", "")

    def __call__(self, trivia: str) -> str:
        if not lines.has_break(trivia):
            return trivia
        return re.sub(r"(\r\n|\n|\r)([ \t]*)", self._line, trivia)

    def _line(self, match: re.Match[str]) -> str:
        newline, indent = match.groups()
        if newline == "\r" and "\n" in self.newline:
            return match[0]  # in such a file, a lone CR may be no line end
        empty = match.string[match.end() : match.end() + 1] in ("\r", "\n")
        if indent.startswith(self.old) and not empty:
            rest, (old_unit, new_unit), levels = indent[len(self.old) :], self.units, 0
            while old_unit and rest.startswith(old_unit):
                rest, levels = rest[len(old_unit) :], levels + 1
            indent = self.new + new_unit * levels + rest
        return (self.newline or newline) + indent

    def _empty_line(self, line: str) -> str:
        return Shift("", "", self.newline)(line)

    def gap(self, gap: Gap) -> Gap:
        def each(texts: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(self(t) if not is_blank(t) else self._empty_line(t) for t in texts)

        column = gap.column and gap.column + lines.width(self.new) - lines.width(self.old)
        return gap._replace(
            pre=self(gap.pre),
            post=self(gap.post),
            continued=each(gap.continued),
            free=each(gap.free),
            above=each(gap.above),
            lead=self(gap.lead),
            before=self(gap.before),
            column=column,
        )


class Reindenting:
    """A member's inner gaps, read where it stands, to be written where it will stand."""

    def __init__(self, draft: Draft, member: Member) -> None:
        self._draft, self._member = draft, member
        value = member.value
        flat = isinstance(value, str) or (not value.dirty and lines.on_one_line(value))
        places = () if flat else inner_gaps(member)
        self._gaps = [(*place, gaps.read(draft, *place)) for place in places]

    def apply(self, shift: Shift) -> None:
        draft = self._draft
        _shift_tokens(draft, self._member, shift)
        for container, left, gap in self._gaps:
            gaps.write(draft, container, left, shift.gap(gap)._replace(aligned=False))
            if (right := member_after(container, left)) is not None:
                _shift_tokens(draft, right, shift)


def _shift_tokens(draft: Draft, member: Member, shift: Shift) -> None:
    """Re-indent the lines between a member's own tokens. Those inside strings stay."""
    grammar = draft.grammar
    draft.set(member, "colon", shift(member.colon))
    if member.tags:
        ends = ((tag, tag_end(grammar, tag.opening)) for tag in member.tags)
        tags = (Tag(t.opening[:end] + shift(t.opening[end:]), shift(t.closing)) for t, end in ends)
        draft.set(member, "tags", tuple(tags))
    for field in ("key", "value") if grammar.part else ():
        text = getattr(member, field)
        if isinstance(text, str) and lines.has_break(text):
            parts = re.split(f"({grammar.part})|({grammar.patterns.comment.pattern})", text)
            texts = (
                part if place % 3 == 1 else shift(part or "") for place, part in enumerate(parts)
            )
            draft.set(member, field, "".join(filter(None, texts)))
