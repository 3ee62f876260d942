"""`Entry`: one place in a document."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from jsonkeep import dialects
from jsonkeep.api.assigned import note_assignment
from jsonkeep.api.origin import Savable
from jsonkeep.api.proxies import document_of, root_operation, update_class
from jsonkeep.api.views import value_at
from jsonkeep.core.messages import pointer
from jsonkeep.editing import operation
from jsonkeep.errors import EditError, PathError
from jsonkeep.model.draft import Draft, positions
from jsonkeep.pickling import Reduced, rebuild
from jsonkeep.query import paths
from jsonkeep.syncing.assignment import assign
from jsonkeep.syncing.following import depart, following
from jsonkeep.syntax import data, index
from jsonkeep.syntax.concrete import Node, NodeKind, Syntax, Token, TokenKind
from jsonkeep.syntax.nodes import Member, gap_after, lone
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Lines, Span
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia.pieces import text_of
from jsonkeep.values import split_tags
from jsonkeep.writing.inputs import Handle, prepare

if TYPE_CHECKING:
    from jsonkeep.api.document import Document


def _entry_at(document: Handle, path: tuple[Any, ...] | None) -> Entry:
    """An entry for a pickle. One with no path had been removed."""
    draft, _ = document._located()
    if path is not None:
        return Entry(draft, paths.find(draft, path))
    entry = Entry(draft, lone(""))
    entry._checked = -1
    return entry


def _draft_of(document: Document | None, default: Draft) -> Draft:
    """The draft of the document that was given as `into`."""
    if document is None:
        return default
    if not isinstance(document, Savable):
        raise TypeError(f"into takes a Document, not {type(document).__name__}")
    return document._draft


def entry_of(view: Any) -> Entry:
    """The entry of the container that `view` shows. A document gives its root.

    >>> doc = jsonkeep.loads('{"jobs": [{"image": "a"}]}')
    >>> jsonkeep.entry_of(doc["jobs"][0])
    Entry('/jobs/0')
    """
    if not isinstance(view, Handle):
        raise TypeError(
            f"entry_of takes an Object or an Array of a document, not {type(view).__name__}; for a"
            " scalar, use entry_of(parent).at([key])"
        )
    draft, member = view._located()
    if not draft.holds(member):
        raise PathError("the view is no longer in the document")
    return Entry(draft, member)


class Entry:
    """A member or the root. It stays valid while others are edited, and follows its own moves.

    Once it has been removed, using it raises `PathError`.

    >>> doc = jsonkeep.loads('{"port": 80 /* http */}')
    >>> entry = doc.at("/port")
    >>> entry.value, entry.inline_comment
    (80, 'http')
    """

    __slots__ = ("_checked", "_draft", "_held")

    def __init__(self, draft: Draft, member: Member) -> None:
        self._draft = draft
        self._held = member
        self._checked = draft.version  # when the member was last seen to be in the document

    @property
    def _member(self) -> Member:
        if self._checked != self._draft.version:
            if not self._draft.holds(self._held):
                name = "" if self._held.name is None else f" {self._held.name!r}"
                raise PathError(f"the entry{name} is no longer in the document")
            self._checked = self._draft.version
        return self._held

    @property
    def value(self) -> Any:
        """The scalar or the live view. Assigning is as assigning through the parent."""
        return value_at(self._draft, self._member)

    @value.setter
    def value(self, value: Any) -> None:
        with root_operation(self._draft):
            assign(self._draft, self._member, prepare(self._draft, value, self._member))
        note_assignment(self._draft, self._member, value)

    @property
    def raw(self) -> str:
        """The value's source text, tags included. What is assigned must be exactly one value."""
        return print_value(self._member)

    @raw.setter
    def raw(self, text: str) -> None:
        from jsonkeep.editing.replace import replace_text

        if not isinstance(text, str):
            raise EditError(f"raw text is a str, not {type(text).__name__}")
        with root_operation(self._draft):
            replace_text(self._draft, self._member, text)

    @property
    def tag(self) -> str | None:
        """The name of the value's outermost type tag, or None. It can be assigned.

        A tag that only selects a Python type, such as JSON-Z's `_Date`, does not count.
        """
        return next(iter(self._tags()), None)

    @tag.setter
    def tag(self, name: str | None) -> None:
        from jsonkeep.editing.replace import retag

        inner = self._tags()[1:]
        with root_operation(self._draft):
            retag(self._draft, self._member, inner if name is None else [name, *inner])

    def _tags(self) -> list[str]:
        member = self._member
        return split_tags(data.tagged_value(self._draft.grammar, member))[0] if member.tags else []

    @property
    def comment(self) -> str | None:
        """The text of the comments above the member. The root's is the file's header."""
        from jsonkeep.editing import comments

        return text_of(comments.above(self._draft, self._member))

    @comment.setter
    def comment(self, text: str | None) -> None:
        from jsonkeep.editing import comments

        with operation(self._draft):
            comments.set_above(self._draft, self._member, text)

    @property
    def inline_comment(self) -> str | None:
        """The text of the comments after the value, on its line and continuing below."""
        from jsonkeep.editing import comments

        return text_of(comments.beside(self._draft, self._member))

    @inline_comment.setter
    def inline_comment(self, text: str | None) -> None:
        from jsonkeep.editing import comments

        with operation(self._draft):
            comments.set_beside(self._draft, self._member, text)

    @property
    def comments(self) -> list[Token]:
        """The comments that the member owns, in order: above it, between its tokens, and after.

        >>> jsonkeep.loads('{"a": /* one */ 1} // two').at("/a").comments
        [Token(comment, '/* one */')]
        """
        return owned_comments(self._draft, self._member)

    @property
    def blank_lines(self) -> int:
        """How many blank lines lie directly above the member and its comments."""
        from jsonkeep.editing import blank_lines

        return blank_lines.count_above(self._draft, self._member)

    @blank_lines.setter
    def blank_lines(self, count: int) -> None:
        from jsonkeep.editing import blank_lines

        with operation(self._draft):
            blank_lines.set_above(self._draft, self._member, count)

    @property
    def key(self) -> Any:
        """The key or the index, or None for the root."""
        return index.key_of(self._member)

    @property
    def path(self) -> tuple[Any, ...]:
        """The keys and indexes that lead here."""
        return index.path_of(self._member)

    @property
    def pointer(self) -> str:
        """The path as a JSON Pointer."""
        return pointer(self.path)

    @property
    def parent(self) -> Entry | None:
        """The entry of the container, or None for the root."""
        container = self._member.parent
        return Entry(self._draft, container.owner) if container and container.owner else None

    @property
    def span(self) -> Span:
        """Where `raw` lies in the document's present text."""
        measured = positions(self._draft)
        return measured.lines.span(*measured.extent(self._member))

    @property
    def key_span(self) -> Span | None:
        """Where the key lies, quotes included, or None if there is no key."""
        member = self._member
        measured = positions(self._draft)
        start = measured.start(member)
        return None if member.name is None else measured.lines.span(start, start + len(member.key))

    @property
    def node(self) -> Node:
        """The value's syntax, as it is now."""
        return node_of(self._draft, self._member)

    def at(self, path: paths.Path) -> Entry:
        """The entry at `path`, as for `Document.at`, but starting from this entry.

        >>> jsonkeep.loads('{"a": {"b": 1}}').at("/a").at("/b")
        Entry('/a/b')
        """
        return Entry(self._draft, paths.find(self._draft, paths.split(path), self._member))

    def find(self, path: paths.Path) -> Entry | None:
        """The entry at `path`, as for `at`, or None if there is none.

        >>> print(jsonkeep.loads('{"a": {}}').at("/a").find("/b"))
        None
        """
        steps = paths.split(path)
        member, count = paths.follow(self._draft, steps, self._member)
        return Entry(self._draft, member) if count == len(steps) else None

    def select(self, jsonpath: str) -> list[Entry]:
        """The matches of `jsonpath`, as for `Document.select`. `$` is this entry, in filters too.

        >>> jsonkeep.loads('{"a": [7]}').at("/a").select("$[*]")
        [Entry('/a/0')]
        """
        from jsonkeep.query.jsonpath import select

        return [Entry(self._draft, each) for each in select(self._draft, jsonpath, self._member)]

    def rename(self, key: str) -> None:
        """Change the member's key to `key`, in place. JAMN references to the member follow.

        >>> doc = jsonkeep.loads("{host: 'a' /* where */}")
        >>> doc.at("/host").rename("host-name")
        >>> print(doc)
        {'host-name': 'a' /* where */}
        """
        from jsonkeep.syncing import by_path

        with operation(self._draft):
            by_path.rename(self._draft, self._member, key)

    def move(
        self,
        path: paths.Path,
        *,
        into: Document | None = None,
        before: Any = None,
        after: Any = None,
        parents: bool = False,
    ) -> None:
        """Move the member and its comments to `path`, which must not be an existing key.

        `before` and `after` are as for `Document.set`. With `parents`, those that are missing or
        null are created. The path may then lie below the member's own: `/rules` can move to
        `/rules/enable`.

        With `into`, the member goes to that document, in its dialect and style, and this entry is
        as if removed. If either document refuses, as strict JSON does a comment, neither changes.

        >>> doc = jsonkeep.loads("{a: 1 /* A */, b: {c: 2}}")
        >>> doc.at("/a").move("/b/a", before="c")
        >>> print(doc)
        {b: {a: 1 /* A */, c: 2}}
        """
        from jsonkeep.editing.blank_lines import Surroundings, keep_between_movers
        from jsonkeep.syncing import by_path
        from jsonkeep.syncing.placement import Beside

        draft, member = self._draft, self._member
        target = _draft_of(into, draft)
        if target is draft:
            steps, was = paths.split(path), Surroundings.of(draft, member)
            with root_operation(draft):
                by_path.move(draft, member, steps, Beside(before, after), parents=parents)
                keep_between_movers(draft, member, member, was)
            return
        if member is draft.root:
            raise EditError("the root cannot be moved; copy it")
        try:
            with target.transaction():
                self.copy(path, into=into, before=before, after=after, parents=parents)
                with operation(draft):
                    by_path.move_out(draft, member)
        finally:
            update_class(target)

    def copy(
        self,
        path: paths.Path,
        *,
        into: Document | None = None,
        before: Any = None,
        after: Any = None,
        parents: bool = False,
    ) -> Entry:
        """Copy the member and its comments to `path`, and return the new entry.

        The options are as for `move`. A heading above the member is not copied.

        >>> doc = jsonkeep.loads("{a: 1 /* A */}")
        >>> doc.at("/a").copy("/b")
        Entry('/b')
        >>> print(doc)
        {a: 1 /* A */, b: 1 /* A */}
        """
        from jsonkeep.editing.blank_lines import Surroundings, keep_between_movers
        from jsonkeep.syncing.by_path import copy_to
        from jsonkeep.syncing.placement import Beside

        target = _draft_of(into, self._draft)
        steps, beside = paths.split(path), Beside(before, after)
        member = self._member
        was = Surroundings.of(self._draft, member)
        with root_operation(target):
            new = copy_to(target, self._draft, member, steps, beside, parents=parents)
            keep_between_movers(target, member, new, was)
        return Entry(target, new)

    def remove(self, *, keep_comments: bool = False) -> None:
        """Remove the member. Its comments, and those inside it, go too unless `keep_comments`.

        >>> doc = jsonkeep.loads("[1, 2 /* two */]")
        >>> doc.at("/1").remove()
        >>> print(doc)
        [1]
        """
        from jsonkeep.editing.remove import remove

        if self._held is self._draft.root:
            raise EditError("the root cannot be removed")
        if self._held.parent is not None and not self._draft.holds(self._held):
            return  # it went with a container around it, as in a loop over nested matches
        with following(self._draft):
            if keep_comments:
                remove(self._draft, self._member, keep_comments=True)
            else:
                depart(self._draft, self._member)

    def comment_out(self) -> None:
        """Turn the member into a comment, which `Document.uncomment` can bring back.

        >>> doc = jsonkeep.loads('{"a": 1, "b": 2}', "jsonc")
        >>> doc.at("/b").comment_out()
        >>> print(doc)
        {
          "a": 1
          // "b": 2
        }
        """
        from jsonkeep.editing.commenting_out import comment_out

        if self._held.parent is not None and not self._draft.holds(self._held):
            return  # it went with a container around it, as in a loop over nested matches
        with operation(self._draft):
            comment_out(self._draft, self._member)

    def resolve(self) -> Entry:
        """Where a JAMN reference leads, through any others. Any other entry gives itself.

        >>> jsonkeep.loads('a: [7]; b: $ref "/a/0"', "jamn").at("/b").resolve().value
        7
        """
        from jsonkeep.query.references import Resolver

        resolver = self._draft.derived(Resolver)
        return Entry(self._draft, resolver.target(self._member))

    def __reduce__(self) -> Reduced:
        """The entry as its document and its path. Entries of one document share that."""
        document = document_of(self._draft)
        if document is None:
            document = rebuild("Document", self._draft)
        path = self.path if self._draft.holds(self._held) else None
        return rebuild, ("entry", document, path)

    def __eq__(self, other: object) -> bool:
        return self._held is other._held if isinstance(other, Entry) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._held)

    def __repr__(self) -> str:
        return f"Entry({self.pointer!r})" if self._draft.holds(self._held) else "Entry(removed)"


# The public syntax of a document as it now is: its nodes, and the comment tokens of a member.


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
    from jsonkeep.editing import comments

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
