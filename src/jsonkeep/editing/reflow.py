"""Laying out existing text again: re-indenting, opening, closing up and enclosing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Set
from typing import NamedTuple

from jsonkeep.editing import gaps, lines
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.ownership import Gap, comments_in, is_blank, pieces
from jsonkeep.editing.settle import outer_indent, settle, with_separator, without_separator
from jsonkeep.editing.style import Style
from jsonkeep.syntax import data
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, Tag, chain, lone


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


def inner_gaps(
    member: Member, skip: Set[Member] = frozenset()
) -> Iterator[tuple[Container, Member | None]]:
    """Each gap inside a member's value in source order, as its container and left member."""
    pending: list[tuple[Container, Member | None, bool]] = []
    if isinstance(member.value, Container) and member not in skip:
        pending.append((member.value, None, False))
    while pending:
        container, left, entering = pending.pop()
        if entering:
            assert left is not None
            pending.append((container, left, False))
            if isinstance(left.value, Container) and left not in skip:
                pending.append((left.value, None, False))
            continue
        yield build(container), left
        if (right := container.first if left is None else left.next) is not None:
            pending.append((container, right, True))


def own_trivia(grammar: Grammar, member: Member) -> list[str]:
    """The texts between a member's own tokens, where comments may lie."""
    texts = [member.colon]
    if member.parent is not None and not member.parent.is_object and member.key:
        texts.insert(0, grammar.patterns.trivia.match(member.key, 1)[0])  # type: ignore[index]
    elif grammar.part:
        texts.insert(0, member.key)
    return texts + value_trivia(grammar, member)


def value_trivia(grammar: Grammar, member: Member) -> list[str]:
    """The texts between the tokens of a member's tags, and between its scalar's parts."""
    texts = [tag.opening[_tag_end(grammar, tag) :] for tag in member.tags]
    if grammar.part and isinstance(member.value, str):
        texts.append(member.value)
    return texts + [tag.closing for tag in reversed(member.tags)]


def _tag_end(grammar: Grammar, tag: Tag) -> int:
    match = grammar.patterns.tag.match(tag.opening)
    assert match is not None
    return match.end(1)


def comments_inside(grammar: Grammar, member: Member) -> list[str]:
    """Every comment in a member's value."""
    texts = value_trivia(grammar, member)
    for container, left in inner_gaps(member):
        texts += [container.head] if left is None else [*own_trivia(grammar, left), left.gap]
    return comments_in(grammar, *texts)


def comments_between_tokens(grammar: Grammar, member: Member) -> list[str]:
    """The comments in a member that belong to no member inside it."""
    found = comments_in(grammar, *own_trivia(grammar, member))
    if isinstance(member.value, Container) and data.container_of(grammar, member) is None:
        found += comments_inside(grammar, lone(member.value))
    return found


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
        shift_tokens(draft, self._member, shift)
        for container, left, gap in self._gaps:
            gaps.write(draft, container, left, shift.gap(gap)._replace(aligned=False))
            if (right := container.first if left is None else left.next) is not None:
                shift_tokens(draft, right, shift)


def shift_tokens(draft: Draft, member: Member, shift: Shift) -> None:
    """Re-indent the lines between a member's own tokens. Those inside strings stay."""
    grammar = draft.grammar
    draft.set(member, "colon", shift(member.colon))
    if member.tags:
        ends = ((tag, _tag_end(grammar, tag)) for tag in member.tags)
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


def comments_after_separator(gap: Gap) -> Gap:
    """Move the left member's comments behind its separator, as on a line of its own."""
    return gap if is_blank(gap.pre) else gap._replace(pre="", post=gap.pre.rstrip() + gap.post)


def open_up(draft: Draft, container: Container) -> None:
    """Give each member of a container a line of its own."""
    owner = container.owner
    assert owner is not None
    style, outer = Style(draft, owner), outer_indent(container)
    newline, indent = style.newline(), outer + style.unit()
    between = bool(style.line_separator().trailing or style.line_separator().leading)
    last = between and bool(style.trailing_separator(True))
    lefts = [None, *chain(container)]
    old = [gaps.read_tidy(draft, container, left) for left in lefts]
    insides = [Reindenting(draft, member) for member in chain(container)]
    with gaps.keeping_columns(draft, owner, whole=False):
        for left, gap, inside in zip(lefts, old, [*insides, None], strict=True):
            wanted = between if inside else last or gap.separated
            gap = with_separator(draft, comments_after_separator(gap), left is not None and wanted)
            if inside or not gap.broken:
                gap = gap.on_line(newline + (indent if inside else outer))
            settle(draft, container, left, gap._replace(aligned=False))
            if inside:
                inside.apply(Shift(outer, indent))


def shared_gap(style: Style, container: Container, left: Member | None) -> Gap:
    """A gap, without comments, of a container on one line."""
    right = container.first if left is None else left.next
    if left is not None and right is not None:
        pre, separator, lead = style.inline_separator(container.is_object).rpartition(
            style.dialect.grammar.separator
        )
        return Gap(pre, separator, lead=lead)
    if left is None:
        return Gap(lead=style.padding(container.is_object) if right else "")
    return Gap("", style.trailing_separator(False), lead=style.padding(container.is_object))


def close_up(draft: Draft, member: Member, style: Style) -> None:
    """Put a value that has no comments on one line."""
    for container, left in list(inner_gaps(member)):
        if left is not None and left.colon:
            draft.set(left, "colon", style.colon(False))
        settle(draft, container, left, shared_gap(style, container, left))


def enclose(draft: Draft, root: Member) -> None:
    """Give a braceless root its brackets. The file's header stays above them."""
    container, document = root.value, root.parent
    if isinstance(container, str) or container.closer:
        return
    assert document is not None
    style, first, last = Style(draft, root), build(container).first, container.last
    newline = draft.newline
    old = [(left, gaps.read_tidy(draft, container, left)) for left in (None, *chain(container))]
    head, tail = old[0][1], old[-1][1]
    header = "".join(
        head.free if first else (*head.free, head.lead * bool(head.before), head.before)
    )
    header = "".join(text for _, text in pieces(draft.grammar, header)[1:])
    insides = [Reindenting(draft, member) for member in chain(container)]
    opened = bool(head.above) or tail.trails or not is_blank("".join((*tail.free, tail.before)))
    opened = opened or container.is_object or any(gap.broken for _, gap in old[1:-1])
    opened = opened or any(
        isinstance(m.value, Container) and not lines.on_one_line(m.value) for m in chain(container)
    )
    indent = style.unit() if opened and first else ""
    draft.set(container, "opener", "{" if container.is_object else "[")
    draft.set(container, "closer", "}" if container.is_object else "]")
    draft.set(document, "head", header + newline if not is_blank(header) else "")
    draft.set(root, "gap", newline if tail.broken else "")
    if first is None:
        draft.set(container, "head", "")
        return
    shift = Shift("", indent)
    for (left, gap), inside in zip(old, [*insides, None], strict=True):
        if not opened and (left is None or left is last):
            gap = shared_gap(style, container, left)._replace(separator=gap.separator)
        elif left is last:
            free = (*gap.free, gap.lead + gap.before) if gap.before else gap.free
            while free and is_blank(free[-1]):
                free = free[:-1]
            gap = shift.gap(gap._replace(free=free, before="")).on_line(newline)
        else:
            gap = shift.gap(gap._replace(free=()) if left is None else gap)
        settle(draft, container, left, gap if left else without_separator(draft, gap))
        if inside:
            inside.apply(shift)
