"""`Document`: a text, its tree, and the file that it came from."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, Self

from jsonkeep import dialects
from jsonkeep.api.entry import Entry
from jsonkeep.api.origin import Origin
from jsonkeep.api.snapshots import positions, syntax
from jsonkeep.api.views import Array, Object, plain, value_at
from jsonkeep.diff.text import text_edits, unified_diff
from jsonkeep.editing.draft import ChosenWidth, Draft
from jsonkeep.editing.operations.commenting_out import uncomment
from jsonkeep.editing.operations.operation import operation
from jsonkeep.editing.style.fixed import NewStyle
from jsonkeep.editing.style.width import width_of
from jsonkeep.errors import ArgumentError, EditError, PathError
from jsonkeep.files.encodings import decode, encode
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.concrete import Node, Token
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.syntax.positions import TextEdit
from jsonkeep.update.donors import donor_of
from jsonkeep.update.handles import Handle
from jsonkeep.update.inputs import prepare
from jsonkeep.update.json_patch import apply_patch
from jsonkeep.update.merge_patch import apply_merge_patch
from jsonkeep.update.no_value import has_no_value, use_as_array
from jsonkeep.update.placement import Beside
from jsonkeep.update.setting import set_path
from jsonkeep.update.sync import sync
from jsonkeep.write.formatting import reformat
from jsonkeep.write.new_text import unit_of

_ADDING_ELEMENTS = ("append", "extend", "insert", "__iadd__")


def _rebuild(
    dialect: str,
    text: str,
    encoding: str,
    origin: Origin,
    saved: str | bytes,
    dialect_is_guessed: bool = False,
    chosen_width: tuple[int | None] | None = None,
) -> Document:
    """Pickles name this function, and older ones lack its last two arguments."""
    draft = Draft.of_text(dialects.named(dialect), text)
    draft.encoding = encoding
    draft.dialect_is_guessed = dialect_is_guessed
    draft.chosen_width = ChosenWidth(*chosen_width) if chosen_width else None
    document = Document(draft, origin)
    document._saved = saved
    return document


def _checked_width(columns: int) -> int:
    if type(columns) is not int or columns < 0:
        raise ArgumentError(f"width is a number of columns, not {columns!r}")
    return columns


def _forwarded(name: str) -> Callable[[Document, Any], Any]:
    """An operator of the root's view. One that works in place gives the document."""

    def operate(self: Document, other: Any) -> Any:
        if self._would_become_array(name):
            result = self._call_as_array(name, other)
        elif hasattr(view := self._view(), name):
            result = getattr(view, name)(other)
        else:
            return NotImplemented
        return self if result is self.root else result

    return operate


class Document(Handle):
    """A loaded text. It has the methods of its root's `dict` or `list`, and those below.

    `load`, `loads` and `edit` make one.

    >>> doc = jsonkeep.loads('{"debug": false} // settings')
    >>> doc["debug"] = True
    >>> print(doc)
    {"debug": true} // settings
    """

    __slots__ = ("__weakref__", "_draft", "_origin", "_saved")
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, draft: Draft, origin: Origin | None = None) -> None:
        self._draft = draft
        self._origin = origin or Origin()
        self._saved: str | bytes = draft.document.source.text

    def _located(self) -> tuple[Draft, Member]:
        return self._draft, self._draft.root

    # The text and the file

    @property
    def dialect(self) -> str:
        """The dialect's name."""
        return self._draft.dialect.name

    @property
    def width(self) -> int | None:
        """The columns that edits keep lines within: 80, 100 or 120 as the file shows, or None.

        It can be assigned, and None is no limit.
        """
        return width_of(self._draft)

    @width.setter
    def width(self, columns: int | None) -> None:
        self._draft.chosen_width = ChosenWidth(None if columns is None else _checked_width(columns))

    def dumps(self) -> str:
        """The exact text. Bytes that are not UTF-8 appear as by `surrogateescape`."""
        return self._draft.text()

    __str__ = dumps

    def __bytes__(self) -> bytes:
        return encode(self.dumps(), self._draft.encoding)

    def save(self, path: str | os.PathLike[str] | None = None, *, force: bool = False) -> bool:
        """Write safely, to the document's own file or a copy at `path`. Give whether it wrote.

        Raises `ConflictError` if its own file has changed since it was read, unless `force`.
        """
        saved = bytes(self)
        target = None if path is None else os.fsdecode(path)
        written, self._origin = self._origin.save(target, saved, self._draft.encoding, force=force)
        self._saved = saved
        return written

    def _saved_text(self) -> str:
        if isinstance(self._saved, str):
            return self._saved
        return decode(self._saved, self._draft.encoding, None, None)[0]

    def diff(self) -> str:
        """The changes since loading or saving, as a unified diff."""
        return unified_diff(self._saved_text(), self.dumps(), self._origin.name or "<text>")

    def edits(self) -> list[TextEdit]:
        """The changes since loading or saving, as small, ordered, disjoint edits of that text."""
        return text_edits(self._saved_text(), self.dumps())

    # Values

    @property
    def root(self) -> Any:
        """The root's scalar or live view. It can be assigned."""
        return value_at(self._draft, self._draft.root)

    @root.setter
    def root(self, value: Any) -> None:
        self.at("").value = value

    def unwrap(self, tags: bool = False) -> Any:
        """Plain data all the way down. With `tags`, tagged values come as `Tagged`."""
        return data.unwrap(self._draft.grammar, self._draft.root, tags=tags)

    def _view(self) -> Object | Array:
        root = self.root
        if not isinstance(root, Object | Array):
            raise TypeError(f"the document is a single {type(root).__name__}; use its root")
        return root

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not isinstance(self.root, Object | Array):
            raise AttributeError(
                f"'Document' object has no attribute {name!r}", name=name, obj=self
            )
        if self._would_become_array(name):
            return partial(self._call_as_array, name)
        return getattr(self.root, name)

    def _would_become_array(self, method: str) -> bool:
        return method in _ADDING_ELEMENTS and has_no_value(self._draft)

    def _call_as_array(self, method: str, /, *arguments: Any, **keywords: Any) -> Any:
        with operation(self._draft):
            use_as_array(self._draft)
            return getattr(self.root, method)(*arguments, **keywords)

    def __getitem__(self, key: Any) -> Any:
        return self._view()[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self._view()[key] = value

    def __delitem__(self, key: Any) -> None:
        del self._view()[key]

    def __contains__(self, item: object) -> bool:
        return item in self._view()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._view())

    def __reversed__(self) -> Iterator[Any]:
        return self._view().__reversed__()

    def __len__(self) -> int:
        return len(self._view())

    def __bool__(self) -> bool:
        return bool(self.root)

    def __eq__(self, other: object) -> bool:
        return self is other or bool(plain(self) == plain(other))

    __add__, __radd__, __iadd__ = map(_forwarded, ("__add__", "__radd__", "__iadd__"))
    __mul__, __rmul__, __imul__ = map(_forwarded, ("__mul__", "__rmul__", "__imul__"))
    __or__, __ror__, __ior__ = map(_forwarded, ("__or__", "__ror__", "__ior__"))
    __lt__, __le__, __gt__, __ge__ = map(_forwarded, ("__lt__", "__le__", "__gt__", "__ge__"))

    def copy(self) -> Document:
        """An independent document with the same text, for the same file."""
        return _rebuild(*self.__reduce__()[1])

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        draft = self._draft
        file = draft.encoding, self._origin, self._saved
        chosen_width = draft.chosen_width and tuple(draft.chosen_width)
        return _rebuild, (self.dialect, self.dumps(), *file, draft.dialect_is_guessed, chosen_width)

    def __repr__(self) -> str:
        name = f" {self._origin.name!r}" if self._origin.name else ""
        return f"<jsonkeep.Document{name} in {self.dialect}>"

    # Entries

    def at(self, path: paths.Path) -> Entry:
        """The entry at a JSON Pointer, or at a sequence of keys and indexes.

        >>> jsonkeep.loads('{"a": [1, 2]}').at(["a", -1]).pointer
        '/a/1'
        """
        return Entry(self._draft, paths.find(self._draft, paths.split(path)))

    def at_offset(self, offset: int) -> Entry:
        """The innermost entry whose key, colon or value covers an offset into `dumps()`."""
        draft = self._draft
        measured = positions(draft)
        if not 0 <= offset <= len(measured.lines.text):
            raise PathError(
                f"offset {offset} is outside a text of {len(measured.lines.text)} characters"
            )
        member = draft.root
        while container := data.container_of(draft.grammar, member):
            inner = measured.member_at(container, offset)
            if inner is None or not index.counts(inner):
                break
            member = inner
        return Entry(draft, member)

    def walk(self) -> Iterator[Entry]:
        """Every entry in source order, the root first. Those removed meanwhile are skipped.

        >>> [entry.pointer for entry in jsonkeep.loads('{"a": [1]}').walk()]
        ['', '/a', '/a/0']
        """
        draft = self._draft
        version = draft.version
        for member in data.descendants(draft.grammar, draft.root):
            if draft.version == version or draft.holds(member):
                yield Entry(draft, member)

    def select(self, jsonpath: str) -> list[Entry]:
        """The entries that a JSONPath (RFC 9535) selects.

        >>> jsonkeep.loads('[{"n": 1}, {"n": 5}]').select("$[?@.n > 2].n")
        [Entry('/1/n')]
        """
        from jsonkeep.query.jsonpath import selected_paths

        return [self.at(path) for path in selected_paths(jsonpath, self.unwrap())]

    def set(
        self,
        path: paths.Path,
        value: Any,
        *,
        before: Any = None,
        after: Any = None,
        comment: str | None = None,
        sort: bool = False,
    ) -> Entry:
        """Assign at a path, creating parents that are missing or null. `-` appends to an array.

        A new key goes below its commented-out twin, or in its place if five keys or more are
        sorted, or else last. With `sort`, a new key or element goes in its sorted place.

        >>> doc = jsonkeep.loads("{a: 1, c: 3}")
        >>> doc.set("/b/x", 2, after="a")
        Entry('/b/x')
        >>> print(doc)
        {a: 1, b: {x: 2}, c: 3}
        """
        with operation(self._draft):
            steps = paths.split(path)
            member = set_path(self._draft, steps, value, Beside(before, after), comment, sort=sort)
        return Entry(self._draft, member)

    def uncomment(self, path: paths.Path) -> Entry:
        """Bring back an object's commented-out member. Of several with its key, the last.

        >>> doc = jsonkeep.loads('{\\n  "a": 1\\n  // "b": 2\\n}')
        >>> doc.uncomment("/b").value
        2
        """
        steps = paths.split(path)
        if not steps:
            raise PathError("the root cannot be uncommented; name a key")
        container = paths.container_at(self._draft, steps)
        if not container.is_object or not isinstance(steps[-1], str | bytes):
            raise PathError(
                f"only an object's member can be uncommented, and {describe_path(steps)} is none"
            )
        with operation(self._draft):
            member = uncomment(self._draft, container, steps[-1])
        return Entry(self._draft, member)

    # Whole-document edits

    def sync(self, data: Any) -> None:
        """Become equal to plain data by the smallest edit.

        >>> doc = jsonkeep.loads("[0xA /* ten */, 20]")
        >>> doc.sync([20, 10])
        >>> print(doc)
        [20, 0xA /* ten */]
        """
        draft = self._draft
        with operation(draft):
            sync(draft, draft.root, prepare(draft, data, copies=False), donor_of(draft, data))

    def patch(self, operations: Iterable[Mapping[str, Any]]) -> None:
        """Apply a JSON Patch (RFC 6902), all or nothing.

        >>> doc = jsonkeep.loads("{a: 1 /* A */}")
        >>> doc.patch([{"op": "move", "from": "/a", "path": "/b"}])
        >>> print(doc)
        {b: 1 /* A */}
        """
        operations = operations.root if isinstance(operations, Document) else operations
        if isinstance(operations, Mapping | str | bytes) or not isinstance(operations, Iterable):
            raise EditError("a JSON Patch is an array of operations")
        with operation(self._draft):
            apply_patch(self._draft, operations)

    def merge(self, patch: Any) -> None:
        """Apply a JSON Merge Patch (RFC 7396). A view or a document brings its comments.

        >>> doc = jsonkeep.loads("{a: 1, b: 2}")
        >>> doc.merge({"a": None, "c": 3})
        >>> print(doc)
        {b: 2, c: 3}
        """
        with operation(self._draft):
            apply_merge_patch(self._draft, patch)

    @contextmanager
    def transaction(self) -> Iterator[Self]:
        """Undo the block's edits if it raises. Views and entries from before it go on working."""
        with self._draft.transaction():
            yield self

    def format(
        self,
        indent: int | str = 2,
        *,
        width: int = 80,
        compact: bool = False,
        trailing_commas: bool = False,
        fit_arrays: bool = False,
    ) -> None:
        """Lay the text out afresh, keeping comments, spellings and single blank lines.

        `trailing_commas` writes them, where the dialect has them. `fit_arrays` lays arrays out as
        Prettier does, in strict JSON too.

        >>> doc = jsonkeep.loads("{a:[0xF,\\n2]}")
        >>> doc.format()
        >>> print(doc, end="")
        {
          a: [0xF, 2]
        }
        """
        style = NewStyle(
            self._draft,
            unit_of(indent),
            width=_checked_width(width),
            compact=compact,
            trailing_commas=trailing_commas,
        )
        with operation(self._draft):
            reformat(self._draft, style, fit_arrays=fit_arrays)

    def convert(self, dialect: str, *, lossy: bool = False) -> Document:
        """A new document in another dialect, with the same layout and comments.

        >>> print(jsonkeep.loads("{a: 0xF /* mask */}").convert("jsonc"))
        {"a": 15 /* mask */}
        """
        from jsonkeep.convert.converter import converted

        return Document(converted(self._draft, dialects.named(dialect), lossy=lossy))

    # Syntax

    @property
    def tree(self) -> Node:
        """The syntax of the whole text, as it is now."""
        return syntax(self._draft).tree()

    def tokens(self) -> Iterator[Token]:
        """Every token in order. Their texts join to `dumps()`."""
        return syntax(self._draft).tokens()
