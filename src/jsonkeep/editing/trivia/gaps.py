"""Reading a gap from the tree and writing it back, with its trailing comment in its column."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia import lines
from jsonkeep.editing.trivia.ownership import (
    Gap,
    comments_in,
    continues,
    is_blank,
    pieces,
    split_gap,
)
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, gap_after, member_after
from jsonkeep.values import MAX_SIZE

_is_padded = re.compile(r"\S(?: {3,}|[ \t]\t+)\Z").search


def peek(draft: Draft, container: Container, left: Member | None) -> Gap:
    """A gap's shape. Unlike `read`, it does not tell continuation lines from others."""
    text = gap_after(container, left)
    if left is None and not container.closer:
        text = draft.newline + text  # the start of the text is the start of a line
    return split_gap(draft.grammar, text, member_after(container, left) is not None, None)


def read(draft: Draft, container: Container, left: Member | None) -> Gap:
    """The gap after a member, or for None, after the opener."""
    gap = peek(draft, container, left)
    if left is None or not gap.trails or (not gap.broken and (left.next or container.closer)):
        return gap
    prefix = _before_comment(draft.grammar, left, gap)
    if prefix is None:
        return gap
    column = lines.width(prefix)
    gap = split_gap(draft.grammar, left.gap, left.next is not None, column)
    aligned = _is_padded(prefix) or column in padded_columns(left)
    return gap._replace(aligned=True) if aligned else gap


def read_tidy(draft: Draft, container: Container, left: Member | None) -> Gap:
    """As `read`, but a separator astray among comments goes back to its member."""
    return tidied(draft.grammar, read(draft, container, left))


def tidied(grammar: Grammar, gap: Gap) -> Gap:
    if not gap.stray:
        return gap

    def cleaned(text: str) -> str:
        return "".join(text for kind, text in pieces(grammar, text) if kind != "mark")

    def kept(old: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(cleaned(line) for line in old if is_blank(line) or not is_blank(cleaned(line)))

    return gap._replace(
        separator=grammar.separator,
        free=kept(gap.free),
        above=kept(gap.above),
        before=cleaned(gap.before),
        stray=False,
    )


def padded_columns(member: Member) -> Iterator[int]:
    """The columns of padded trailing comments on the lines next to the one a member ends on."""
    for line in (lines.line_above_gap(member), lines.line_below_gap(member)):
        for match in re.finditer(r"\S(?: {3,}+|[ \t]\t++)(?=//|/\*|#)", line):
            yield lines.width(line[: match.end()])


def write(draft: Draft, container: Container, left: Member | None, gap: Gap) -> None:
    """Store a gap as it is, but for the columns of its comments."""
    if left is not None:
        draft.set(left, "gap", _in_column(draft.grammar, container, left, gap).text)
        return
    text = gap.text
    if not container.closer and (start := draft.grammar.patterns.newline.match(text)):
        text = text[start.end() :]
    draft.set(container, "head", text)


def write_shape(draft: Draft, container: Container, left: Member | None, gap: Gap) -> None:
    """Store a gap's separator and line break alone, for others to see until it is settled."""
    write(draft, container, left, Gap(separator=gap.separator).with_lead(gap))


@contextmanager
def keeping_columns(draft: Draft, member: Member | None, whole: bool = True) -> Iterator[None]:
    """Keep the comments that end a member's first and last lines in step with the block's edit."""
    watched = []
    if member is not None and draft.grammar.line_comment:
        holders = [lines.ending_line(member, past_value=True)]
        if whole and (first := lines.ending_line(member, past_value=False)) is not holders[0]:
            holders.insert(0, first)
        for holder in holders:
            if holder is not None and (container := holder.parent) is not None:
                gap = read(draft, container, holder)
                if gap.column is not None:
                    watched.append((container, holder, holder.gap, holder.next, gap))
    yield
    for container, holder, text, right, gap in watched:
        if holder.parent is container and holder.gap == text and holder.next is right:
            write(draft, container, holder, gap)


def _split_trailing(grammar: Grammar, gap: Gap) -> tuple[str, str, str]:
    """The left member's line in three: up to its last comment's padding, that, and the rest."""
    line = pieces(grammar, gap.pre + gap.separator + gap.post)
    place = max(place for place, (kind, _) in enumerate(line) if kind == "comment")
    start = place - (place > 0 and line[place - 1][0] == "space")
    texts = [text for _, text in line]
    return "".join(texts[:start]), "".join(texts[start:place]), "".join(texts[place:])


def _before_comment(grammar: Grammar, left: Member, gap: Gap) -> str | None:
    """The line up to the left member's last comment, unless that is out of reach."""
    head, padding, _ = _split_trailing(grammar, gap)
    reach = _reach(gap)
    prefix = lines.last_line(lines.before_gap(left, reach) + head + padding)
    return prefix if len(prefix) <= reach else None


def _reach(gap: Gap) -> int:
    """Far enough to tell whether the line below continues the trailing comment."""
    below = (*gap.free, *gap.above)
    return max(lines.REACH, lines.width(below[0]) if below else 0)


def _in_column(grammar: Grammar, container: Container, left: Member, gap: Gap) -> Gap:
    """Pad an aligned comment to its column, and keep just its continuation lines below it."""
    if not gap.trails or not (gap.broken or not (left.next or container.closer)):
        return gap
    head, padding, comment = _split_trailing(grammar, gap)
    reach = MAX_SIZE if gap.continued else _reach(gap)
    start = lines.last_line(lines.before_gap(left, reach) + head)
    if gap.aligned and gap.column is not None and lines.width(start + padding) != gap.column:
        missing = gap.column - lines.width(start)
        padding = "\t" * -(-missing // lines.TAB) if padding.endswith("\t") else " " * missing
        padding = padding or " "
    below = (*gap.free, *gap.above)
    if below and continues(pieces(grammar, below[0]), lines.width(start + padding)):
        padding += " "  # or that line would become the left member's
    column = lines.width(start + padding)
    continued = tuple(_starting_at(grammar, line, start, column) for line in gap.continued)
    return gap._replace(pre="", separator="", post=head + padding + comment, continued=continued)


def _starting_at(grammar: Grammar, line: str, model: str, column: int) -> str:
    """A continuation line, moved to a column if it is not there."""
    parts = pieces(grammar, line)
    if continues(parts, column):
        return line
    indent = model[: len(model) - len(model.lstrip("\t"))]
    return (
        parts[0][1] + indent + " " * (column - lines.width(indent)) + comments_in(grammar, line)[0]
    )
