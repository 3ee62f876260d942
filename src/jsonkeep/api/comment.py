"""`Comment`: any one comment of a document."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from jsonkeep.api.entry import Entry
from jsonkeep.api.proxies import document_of
from jsonkeep.core.problems import Span
from jsonkeep.errors import EditError, PathError
from jsonkeep.pickling import Reduced, rebuild
from jsonkeep.syntax import data
from jsonkeep.syntax.index import counts
from jsonkeep.syntax.nodes import Container, Member, lineage
from jsonkeep.trivia.pieces import comments_in, text_of

if TYPE_CHECKING:
    from jsonkeep.editing.comment_index import CommentIndex, Item, Site


def _comment_at(document: Any, number: int) -> Comment:
    """A comment for a pickle."""
    comment: Comment = document.comments()[number]
    return comment


class Comment:
    """One comment, as `Document.comments` gives it. It stays valid while others are edited.

    Once it has been removed, or replaced through its entry, using it raises `PathError`.

    >>> doc = jsonkeep.loads("[80 /* http */, 21 /* ftp */]")
    >>> first, second = doc.comments()
    >>> first.text = first.text.upper()
    >>> second.remove()
    >>> print(doc, first.owner)
    [80 /* HTTP */, 21] Entry('/0')
    """

    __slots__ = ("_index", "_item")

    def __init__(self, index: CommentIndex, item: Item) -> None:
        self._index = index
        self._item = item

    def _site(self) -> Site:
        site = self._index.site_of(self._item)
        if site is None:
            raise PathError("the comment is no longer in the document")
        return site

    @property
    def text(self) -> str:
        """What it says, without its markers. A new text never ends the comment or becomes data.

        A new text keeps the markers and spacing. But one with `*/` for a block comment, or with
        several lines for a line comment, is written as line comments. This object then stands for
        them all, until `Document.comments` is called again.
        """
        self._site()
        return text_of(comments_in(self._index.draft.grammar, self._item.text)) or ""

    @text.setter
    def text(self, text: str) -> None:
        from jsonkeep.editing.one_comment import rewrite

        if not isinstance(text, str):
            raise EditError(f"a comment's text is a str, not {type(text).__name__}; use remove()")
        if text != self.text:
            rewrite(self._index, self._site(), self._item, text)

    @property
    def span(self) -> Span:
        """Where it lies in the document's present text, markers included."""
        self._site()
        return self._index.span(self._item)

    @property
    def owner(self) -> Entry | None:
        """The entry that has it among its `comments`, or None if it is free."""
        draft, site = self._index.draft, self._site()
        owner: Member | None = self._index.owner(site, self._item)
        inside = site.place.container.owner
        for outer in lineage(inside) if inside else ():
            is_scalar = data.container_of(draft.grammar, outer) is None
            if is_scalar and isinstance(outer.value, Container):  # as `_Uint8Array([1])` is
                owner = outer
        # A shadowed member and a hidden property have no entry.
        return Entry(draft, owner) if owner and all(map(counts, lineage(owner))) else None

    def remove(self) -> None:
        """Remove it, and its line if nothing else is there.

        >>> doc = jsonkeep.loads("[1 /* TODO */]")
        >>> doc.comments()[0].remove()
        >>> print(doc)
        [1]
        """
        from jsonkeep.editing.one_comment import remove

        remove(self._index, self._site(), self._item)

    def __reduce__(self) -> Reduced:
        """The comment as its document and its number there."""
        draft, items = self._index.draft, self._index.items()
        self._site()
        document = document_of(draft)
        if document is None:
            document = rebuild("Document", draft)
        return rebuild, ("comment", document, items.index(self._item))

    def __eq__(self, other: object) -> bool:
        return self._item is other._item if isinstance(other, Comment) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._item)

    def __repr__(self) -> str:
        return f"Comment({self.text!r})" if self._index.site_of(self._item) else "Comment(removed)"
