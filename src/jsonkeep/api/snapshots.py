"""The public syntax of a document as it now is: its nodes, and the comment tokens of a member."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from jsonkeep import dialects
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.operations import comments
from jsonkeep.editing.snapshots import positions
from jsonkeep.syntax import data
from jsonkeep.syntax.concrete import Node, NodeKind, Syntax, Token, TokenKind
from jsonkeep.syntax.nodes import Member, gap_after
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Lines


def syntax(draft: Draft) -> Syntax:
    """The maker of nodes and tokens for a draft's text. It is kept until the next change."""
    return draft.derived(_syntax)


def _syntax(draft: Draft) -> Syntax:
    lines = positions(draft).lines
    return Syntax(parse(draft.grammar, lines.text), lines, draft.dialect.name)


def syntax_of_text(dialect: str, text: str) -> Syntax:
    """The maker of nodes for a pickle."""
    return Syntax(parse(dialects.named(dialect).grammar, text), Lines(text), dialect)


def node_of(draft: Draft, member: Member) -> Node:
    """The node of a member's value."""
    return syntax(draft).node_for(member, positions(draft).start(member))


def owned_comments(draft: Draft, member: Member) -> list[Token]:
    """The tokens of the comments that a member owns, in order."""
    tokens = syntax(draft)
    start = positions(draft).start(member)
    end = positions(draft).extent(member)[1]
    count_above = len(comments.above(draft, member))
    if member is draft.root:  # its comments are the header, which comes first in the text
        above = list(islice(_comments_among(tokens.tokens()), count_above))
    else:
        gap = gap_after(member.container, member.prev)
        in_gap = list(_comments_among(tokens.trivia(gap, start - len(gap))))
        above = in_gap[len(in_gap) - count_above :]
    is_container = data.container_of(draft.grammar, member) is not None
    inside = [
        *tokens.key(member, start),
        *_tokens_of(node_of(draft, member), enters_container=not is_container),
    ]
    after = _comments_among(tokens.trivia(member.gap, end))
    return [*above, *_comments_among(inside), *islice(after, len(comments.beside(draft, member)))]


def _tokens_of(node: Node, *, enters_container: bool) -> Iterator[Token]:
    """A value's tokens. Those in a container are its members', unless a tag makes it a scalar."""
    if enters_container or node.kind not in (NodeKind.OBJECT, NodeKind.ARRAY):
        for child in node.children:
            if isinstance(child, Token):
                yield child
            else:
                yield from _tokens_of(child, enters_container=enters_container)


def _comments_among(tokens: Iterable[Token]) -> Iterator[Token]:
    return (token for token in tokens if token.kind is TokenKind.COMMENT)
