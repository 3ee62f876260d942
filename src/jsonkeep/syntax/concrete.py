"""The syntax tree that users read: nodes and tokens over one fixed text.

Later edits do not change a node, because it reads its children from that text when asked.
"""

from __future__ import annotations

import enum
import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import Any, SupportsIndex

from jsonkeep.pickling import Reduced, by_public_name, rebuild
from jsonkeep.syntax.builder import build, read_member
from jsonkeep.syntax.grammar import Grammar, end_of
from jsonkeep.syntax.nodes import Container, Member, chain, lone
from jsonkeep.syntax.positions import Lines, Span
from jsonkeep.syntax.steps import tag_end

_LONGEST_SHOWN = 60  # characters of text in a repr
_WHOLE_MEMBER = -1  # the depth of a member's own node, outside its key and its tags


class _PublicEnum(enum.StrEnum):
    """A string enum that is pickled by its public name."""

    def __reduce_ex__(self, protocol: object) -> Reduced:
        return by_public_name(self, self.value)


class NodeKind(_PublicEnum):
    """What a `Node` is. Each kind equals its name in lower case.

    >>> jsonkeep.loads("[1]").at("").node.kind == jsonkeep.NodeKind.ARRAY == "array"
    True
    """

    DOCUMENT = "document"
    OBJECT = "object"
    ARRAY = "array"
    MEMBER = "member"
    TAGGED = "tagged"
    SCALAR = "scalar"


class TokenKind(_PublicEnum):
    """What a `Token` is. Each kind equals its name in lower case.

    >>> next(jsonkeep.loads("1").tokens()).kind == jsonkeep.TokenKind.LITERAL == "literal"
    True
    """

    WHITESPACE = "whitespace"
    COMMENT = "comment"
    PUNCTUATION = "punctuation"
    KEY = "key"
    LITERAL = "literal"
    TAG = "tag"


class _Stretch:
    """What nodes and tokens share: a kind, and a stretch of one fixed text."""

    __slots__ = ("_end", "_lines", "_start", "kind")

    def __init__(self, kind: NodeKind | TokenKind, lines: Lines, start: int, end: int) -> None:
        self.kind = kind
        self._lines = lines
        self._start, self._end = start, end

    @property
    def text(self) -> str:
        """The exact source text."""
        return self._lines.text[self._start : self._end]

    @property
    def span(self) -> Span:
        """Where the text lies in the document as it was when this was read."""
        return self._lines.span(self._start, self._end)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Stretch):
            return NotImplemented
        return (self.kind, self._start, self.text) == (other.kind, other._start, other.text)

    def __hash__(self) -> int:
        return hash((self.kind, self._start, self._end))

    def __repr__(self) -> str:
        text = self.text
        if len(text) > _LONGEST_SHOWN:
            text = text[: _LONGEST_SHOWN - len("...")] + "..."
        return f"{type(self).__name__}({self.kind.value}, {text!r})"


class Token(_Stretch):
    """A leaf of the syntax tree, with a `kind`, `text` and `span`.

    A byte order mark is whitespace, and counts in offsets but not in columns.

    >>> list(jsonkeep.loads("1 // one").tokens())
    [Token(literal, '1'), Token(whitespace, ' '), Token(comment, '// one')]
    """

    __slots__ = ()
    kind: TokenKind

    def __reduce__(self) -> Reduced:
        return by_public_name(self, self.kind, self._lines, self._start, self._end)


class Node(_Stretch):
    """A branch of the syntax tree, with a `kind`, `text`, `span` and `children`.

    An array's elements are its direct children, with no member node around them.

    >>> jsonkeep.loads('{"a": 1}').at("").node.children
    (Token(punctuation, '{'), Node(member, '"a": 1'), Token(punctuation, '}'))
    """

    __slots__ = ("_depth", "_member", "_syntax")
    kind: NodeKind

    def __init__(self, syntax: Syntax, member: Member | None, depth: int, start: int) -> None:
        """A member's value inside `depth` of its tags, or for `_WHOLE_MEMBER`, the member."""
        self._syntax = syntax
        self._member = member
        self._depth = depth
        if member is None:
            super().__init__(NodeKind.DOCUMENT, syntax.lines, 0, len(syntax.lines.text))
            return
        value, tags = member.value, member.tags[max(depth, 0) :]
        if isinstance(value, str):
            kind, width = NodeKind.SCALAR, len(value)
        else:
            kind = NodeKind.OBJECT if value.is_object else NodeKind.ARRAY
            width = value.end - value.start
        if tags:
            kind = NodeKind.TAGGED
            width += sum(len(tag.opening) + len(tag.closing) for tag in tags)
        if depth == _WHOLE_MEMBER:
            kind, width = NodeKind.MEMBER, width + len(member.key) + len(member.colon)
        super().__init__(kind, syntax.lines, start, start + width)

    @property
    def children(self) -> tuple[Node | Token, ...]:
        """Nodes and tokens in source order, trivia included, whose texts join to this one's."""
        syntax, member, start = self._syntax, self._member, self._start
        if member is None:
            return tuple(syntax.inside(syntax.document))
        if self._depth == _WHOLE_MEMBER:
            inner = Node(syntax, member, 0, start + len(member.key) + len(member.colon))
            return *syntax.key(member, start), inner
        if self._depth < len(member.tags):
            opening, closing = member.tags[self._depth]
            inner = Node(syntax, member, self._depth + 1, start + len(opening))
            return *syntax.opening(opening, start), inner, *syntax.trivia(closing, inner._end)
        if isinstance(member.value, str):
            return tuple(syntax.parts(TokenKind.LITERAL, member.value, start))
        return tuple(syntax.inside(member.value))

    def __reduce__(self) -> Reduced:
        return rebuild, ("node", self._syntax, self.kind, self._start, self._end)


def _node_at(syntax: Syntax, kind: NodeKind, start: int, end: int) -> Node:
    """The node of this kind and extent, for a pickle."""
    node = syntax.tree()
    while (node.kind, node._start, node._end) != (kind, start, end):
        node = syntax.branch_at(node, start)
    return node


class Syntax:
    """Makes the nodes and tokens of one text, from a tree of it that is never edited."""

    _dialect: str | None = None  # its name, which a pickle of 0.2 lacks

    def __init__(self, document: Container, lines: Lines, dialect: str | None = None) -> None:
        self.document = document
        self.lines = lines
        self._dialect = dialect
        self._grammar: Grammar = document.source.grammar

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        if self._dialect is None:
            return super().__reduce_ex__(protocol)
        return rebuild, ("syntax", self._dialect, self.lines.text)

    @cached_property
    def _branches(self) -> dict[tuple[NodeKind, int, int], list[Node]]:
        return {}

    def branch_at(self, node: Node, offset: int) -> Node:
        """The last of a node's child nodes that starts at or before an offset."""
        key = node.kind, node._start, node._end
        if key not in self._branches:
            self._branches[key] = [child for child in node.children if isinstance(child, Node)]
        branches = self._branches[key]
        return branches[bisect_right(branches, offset, key=lambda child: child._start) - 1]

    def tree(self) -> Node:
        return Node(self, None, 0, 0)

    def node_for(self, member: Member, start: int) -> Node:
        """The node of the value of a member that starts here, in any tree of the same text."""
        container = member.parent
        assert container is not None
        if isinstance(member.value, str):
            own = lone(member.value, member.tags)
        elif container.is_document:
            assert self.document.first is not None
            own = self.document.first
        else:
            own = read_member(self.document.source, start, in_object=container.is_object)[0]
        return Node(self, own, 0, start + len(member.key) + len(member.colon))

    def tokens(self) -> Iterator[Token]:
        pending: list[Node | Token] = [self.tree()]
        while pending:
            child = pending.pop()
            if isinstance(child, Token):
                yield child
            else:
                pending += reversed(child.children)

    def inside(self, container: Container) -> Iterator[Node | Token]:
        pos = container.start + len(container.opener)
        if container.opener:
            kind = TokenKind.PUNCTUATION if container.has_brackets else TokenKind.WHITESPACE
            yield Token(kind, self.lines, container.start, pos)
        yield from self.trivia(build(container).head, pos)
        pos += len(container.head)
        for member in chain(container):
            node = Node(self, member, 0 if member.name is None else _WHOLE_MEMBER, pos)
            yield node
            yield from self.trivia(member.gap, node._end)
            pos = node._end + len(member.gap)
        if container.has_brackets:
            yield Token(TokenKind.PUNCTUATION, self.lines, pos, pos + 1)

    def key(self, member: Member, pos: int) -> Iterator[Token]:
        """The tokens of a key and its colon."""
        key = member.key
        if member.parent is not None and not member.parent.is_object:
            name_start = end_of(self._grammar.patterns.trivia, key, 1)
            yield from self.trivia(key[:name_start], pos)
            key, pos = key[name_start:], pos + name_start
        yield from self.parts(TokenKind.KEY, key, pos)
        yield from self.trivia(member.colon, pos + len(key))

    def opening(self, text: str, pos: int) -> Iterator[Token]:
        end = tag_end(self._grammar, text)
        yield Token(TokenKind.TAG, self.lines, pos, pos + end)
        yield from self.trivia(text[end:], pos + end)

    def parts(self, kind: TokenKind, text: str, pos: int) -> Iterator[Token]:
        """The tokens of a key or a scalar: one, unless it is a concatenation."""
        if self._grammar.part and re.match(self._grammar.part, text):
            yield from self.trivia(text, pos, kind)
        elif text:
            yield Token(kind, self.lines, pos, pos + len(text))

    def trivia(self, text: str, pos: int, part: TokenKind = TokenKind.LITERAL) -> Iterator[Token]:
        """The tokens of the text between values, with one for each run of whitespace."""
        kinds = {"comment": TokenKind.COMMENT, "mark": TokenKind.PUNCTUATION, "part": part}
        done = 0
        for piece in self._grammar.patterns.piece.finditer(text):
            if piece.lastgroup in kinds:
                if done < piece.start():
                    yield Token(TokenKind.WHITESPACE, self.lines, pos + done, pos + piece.start())
                done = piece.end()
                yield Token(kinds[piece.lastgroup], self.lines, pos + piece.start(), pos + done)
        if done < len(text):
            yield Token(TokenKind.WHITESPACE, self.lines, pos + done, pos + len(text))
