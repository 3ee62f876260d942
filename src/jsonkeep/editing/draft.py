"""A tree under edit. Every change to a node goes through here, and so can be undone."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import EditError
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Member, lineage, member_after
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.syntax.printer import print_container


class Draft:
    """A document's tree, its dialect, and the record of changes that a failure would undo."""

    def __init__(self, dialect: Dialect, document: Container, encoding: str = "utf-8") -> None:
        self.dialect, self.grammar = dialect, dialect.grammar
        self.document, self.encoding = document, encoding
        self.dialect_is_guessed = False  # from the text, so the file's reader may know less of it
        self.far_precedents: dict[Any, Any] = {}
        self.cache: dict[Any, Any] = {}  # what holds until the next change
        self.version = 0
        self.former: Draft | None = None  # as it was loaded, once no member is left to show a style
        self._journal: list[tuple[Any, str, Any]] = []
        self._transactions = 0

    @classmethod
    def of_text(cls, dialect: Dialect, text: str) -> Draft:
        """A draft of a text that is known to be valid."""
        return cls(dialect, parse(dialect.grammar, text))

    @property
    def root(self) -> Member:
        assert self.document.first is not None
        return self.document.first

    @cached_property
    def newline(self) -> str:
        """The text's first line end."""
        text = self.document.source.text
        match = re.search(r"\r\n?|\n", text)
        return match[0] if match and self.grammar.patterns.newline.match(match[0]) else "\n"

    def text(self) -> str:
        return print_container(self.document)

    def unencodable(self, text: str, errors: str) -> str | None:
        """The first character of a text that the file's encoding cannot hold."""
        try:
            text.encode(self.encoding, errors)
        except UnicodeEncodeError as error:
            return text[error.start]
        return None

    def encodable(self, text: str, member: Member) -> str:
        """The same text, to be written at a member, if the file can hold it."""
        if not text.isascii():
            raw_bytes = self.grammar.raw_bytes != "nowhere"
            if char := self.unencodable(text, "surrogateescape" if raw_bytes else "strict"):
                where = describe_path(index.path_of(member))
                raise EditError(f"the encoding {self.encoding} cannot hold {char!r}, at {where}")
        return text

    def holds(self, member: Member) -> bool:
        """Whether a member is still part of the document."""
        *_, outermost = lineage(member)
        return outermost.parent is self.document

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Undo the block's changes if it raises."""
        start = len(self._journal)
        self._transactions += 1
        try:
            yield
        except BaseException:
            while len(self._journal) > start:
                setattr(*self._journal.pop())
            self.far_precedents.clear()
            self._changed(None)
            raise
        finally:
            self._transactions -= 1
            if not self._transactions:
                self._journal.clear()

    def record(self, holder: Any, field: str, value: Any) -> None:
        """Set a field that is no part of the text."""
        if self._transactions:
            self._journal.append((holder, field, getattr(holder, field)))
        setattr(holder, field, value)

    def set(self, node: Member | Container, field: str, value: Any) -> None:
        """Set a field of a member or of a built container."""
        if getattr(node, field) != value:
            self.record(node, field, value)
            self._changed(node if isinstance(node, Container) else node.parent)

    def link(self, container: Container, left: Member | None, member: Member) -> None:
        """Put a member into the chain, after another or first. Gaps are the caller's care."""
        right = member_after(container, left)
        self.record(member, "parent", container)
        self._join(container, left, member)
        self._join(container, member, right)
        index.add(container, member)

    def unlink(self, member: Member) -> None:
        container = member.parent
        assert container is not None
        index.discard(container, member)
        self._join(container, member.prev, member.next)
        for field in ("parent", "prev", "next"):
            self.record(member, field, None)

    def relink(self, container: Container, members: list[Member]) -> None:
        """Chain a container's members in a new order."""
        for left, right in zip([None, *members], [*members, None], strict=True):
            self._join(container, left, right)
        container.index = None

    def rename(self, member: Member, name: Any) -> None:
        container = member.parent
        assert container is not None
        index.discard(container, member)
        self.record(member, "name", name)
        index.add(container, member)
        self._forget_index_on_undo(container)

    def _join(self, container: Container, left: Member | None, right: Member | None) -> None:
        self.record(left or container, "next" if left else "first", right)
        self.record(right or container, "prev" if right else "last", left)
        self._forget_index_on_undo(container)
        self._changed(container)

    def _forget_index_on_undo(self, container: Container) -> None:
        if self._transactions:
            self._journal.append((container, "index", None))

    def _changed(self, container: Container | None) -> None:
        self.version += 1
        self.cache.clear()
        while container is not None and not container.dirty:
            container.dirty = True
            container = container.owner.parent if container.owner else None
