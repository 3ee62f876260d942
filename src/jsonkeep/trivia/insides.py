"""The gaps and comments inside a member."""

from __future__ import annotations

from collections.abc import Iterator, Set

from jsonkeep.dialects.base import Dialect, Ending
from jsonkeep.syntax import data
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar, end_of
from jsonkeep.syntax.nodes import Container, Member, lone, member_after
from jsonkeep.syntax.steps import tag_end
from jsonkeep.trivia.pieces import comments_in


def inner_gaps(
    member: Member, skip: Set[Member] = frozenset()
) -> Iterator[tuple[Container, Member | None]]:
    """Each gap inside a member's value in source order, as its container and left member."""
    pending: list[tuple[Container, Member | None]] = []

    def enter(holder: Member) -> None:
        if isinstance(holder.value, Container) and holder not in skip:
            pending.append((build(holder.value), None))

    enter(member)
    while pending:
        container, left = pending.pop()
        yield container, left
        if (right := member_after(container, left)) is not None:
            pending.append((container, right))
            enter(right)


def containers_in(member: Member) -> Iterator[Container]:
    """A member's container and all inside it, each before those that it holds."""
    return (container for container, left in inner_gaps(member) if left is None)


def own_trivia(grammar: Grammar, member: Member) -> list[str]:
    """The texts between a member's own tokens, where comments may lie."""
    return key_trivia(grammar, member) + value_trivia(grammar, member)


def key_trivia(grammar: Grammar, member: Member) -> list[str]:
    """The texts inside a member's key and around its colon, where comments may lie."""
    texts = [member.colon]
    if member.parent is not None and not member.parent.is_object and member.key:
        # A hidden property's comments may lie between its `#` and its name.
        texts.insert(0, member.key[1 : end_of(grammar.patterns.trivia, member.key, 1)])
    elif grammar.part:
        texts.insert(0, member.key)
    return texts


def value_trivia(grammar: Grammar, member: Member) -> list[str]:
    """The texts between the tokens of a member's tags, and between its scalar's parts."""
    texts = [tag.opening[tag_end(grammar, tag.opening) :] for tag in member.tags]
    if grammar.part and isinstance(member.value, str):
        texts.append(member.value)
    return texts + [tag.closing for tag in reversed(member.tags)]


def comments_inside(grammar: Grammar, member: Member) -> list[str]:
    """Every comment in a member's value."""
    return comments_in(grammar, *_trivia_inside(grammar, member))


def has_comment(grammar: Grammar, member: Member) -> bool:
    """Whether there is a comment in a member's value. It reads no further than the first."""
    return any(comments_in(grammar, text) for text in _trivia_inside(grammar, member))


def _trivia_inside(grammar: Grammar, member: Member) -> Iterator[str]:
    yield from value_trivia(grammar, member)
    for container, left in inner_gaps(member):
        yield from [container.head] if left is None else [*own_trivia(grammar, left), left.gap]


def comments_between_tokens(grammar: Grammar, member: Member) -> list[str]:
    """The comments in a member that belong to no member inside it."""
    found = comments_in(grammar, *own_trivia(grammar, member))
    if isinstance(member.value, Container) and data.container_of(grammar, member) is None:
        found += comments_inside(grammar, lone(member.value))
    return found


# What must follow a member, for its value to end where it does.


def ending_of(dialect: Dialect, member: Member) -> Ending:
    """What must follow a member: a line end after a naked string, a comma after a hole."""
    if member.is_hole:
        return Ending.SEPARATOR
    value = member.value
    if dialect.ending is None or not isinstance(value, str) or not value or member.is_pending:
        return Ending.ANYTHING
    return dialect.ending(value)


def takes_any_gap(dialect: Dialect, member: Member) -> bool:
    """Whether a value ends by itself, and so needs no line end or comma after it."""
    return ending_of(dialect, member) is Ending.ANYTHING


def is_ended_by(dialect: Dialect, member: Member, gap: str, *, old: str) -> bool:
    """Whether the dialect's own reader would still end a naked string where this gap starts."""
    return dialect.reader.ends_naked_string(gap, member_follows=member.next is not None, old=old)
