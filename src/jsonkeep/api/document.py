"""`Document`: a loaded text, with the ways to search, edit, compare and check it.

What only one method needs is imported there, since start-up is most of what a command costs.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal, Self, cast

from jsonkeep import dialects
from jsonkeep.api.assigned import note_assignment
from jsonkeep.api.comment import Comment
from jsonkeep.api.entry import Entry, syntax
from jsonkeep.api.origin import FilePath, Origin, Savable
from jsonkeep.api.proxies import follow_root, root_operation, update_class
from jsonkeep.api.root import start_of_repr
from jsonkeep.api.views import unwrap
from jsonkeep.core.messages import describe_path
from jsonkeep.editing import operation
from jsonkeep.errors import ArgumentError, EditError, PathError
from jsonkeep.files.editor_config import EditorConfig
from jsonkeep.model.draft import ChosenWidth, Draft, Settings, positions
from jsonkeep.pickling import Reduced, rebuild
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.concrete import Node, Token

if TYPE_CHECKING:
    from jsonkeep.comparing.changes import Change
    from jsonkeep.core.problems import Problem
    from jsonkeep.layout import memory
    from jsonkeep.merging.conflicts import Conflict
    from jsonkeep.schemas import Schemas
    from jsonkeep.syncing.merge_patch import Arrays
    from jsonkeep.syncing.sources import Writer

# What a JSON Schema can be given as. A `Document` counts as a mapping.
Schema = Mapping[str, Any] | bool | FilePath


def _rebuild(
    dialect: str,
    text: str,
    encoding: str,
    origin: tuple[Any, ...],
    saved: str | bytes,
    dialect_is_guessed: bool = False,
    chosen_width: tuple[int | None] | None = None,
    repairs: tuple[Problem, ...] = (),
    style: memory.Memory | None = None,
) -> Document:
    """A document, for a pickle. Older pickles name this function, and lack arguments."""
    from jsonkeep.layout import memory

    file = Origin(*origin)
    width = chosen_width and ChosenWidth(*chosen_width)
    settings = Settings(encoding, dialect_is_guessed, EditorConfig(file.path), width)
    draft = Draft.of_text(dialects.named(dialect), text, settings)
    if style is not None:
        memory.restore(draft, style)
    document = Document(draft, file)
    document._saved = saved
    document._repairs = repairs
    return document


def schemas_for(schema: Schema | None, schema_dir: FilePath | None) -> Schemas | None:
    """What a call's `schema` and `schema_dir` stand for. A bad schema raises at once."""
    if schema is None and schema_dir is None:
        return None
    from jsonkeep.schemas import Schemas

    if not isinstance(schema, Document):
        return Schemas(unwrap(schema), schema_dir)
    return Schemas(schema.unwrap(), schema_dir, file=schema._origin.path)


def _checked_width(columns: int) -> int:
    if type(columns) is not int or columns < 0:
        raise ArgumentError(f"width is a number of columns, not {columns!r}")
    return columns


class Document(Savable):
    """A loaded text. It has the methods of its root's `dict` or `list`, and those below.

    `load`, `loads` and `edit` make one. It passes for a `dict` or a `list`, as its root does.

    >>> doc = jsonkeep.loads('{"debug": false} // settings')
    >>> doc["debug"] = True
    >>> print(doc)
    {"debug": true} // settings
    """

    __slots__ = ("_repairs",)

    def __init__(self, draft: Draft, origin: Origin | None = None) -> None:
        super().__init__(draft, origin or Origin())
        self._repairs: tuple[Problem, ...] = ()
        follow_root(self, draft)

    @property
    def dialect(self) -> str:
        """The dialect's name."""
        return self._draft.dialect.name

    @property
    def width(self) -> int | None:
        """The columns that edits keep lines within: 80, 100 or 120 as the file shows, or None.

        It can be assigned, and None is no limit.
        """
        from jsonkeep.style.width import width_of

        return width_of(self._draft)

    @width.setter
    def width(self, columns: int | None) -> None:
        chosen = ChosenWidth(None if columns is None else _checked_width(columns))
        self._draft.settings = self._draft.settings._replace(chosen_width=chosen)

    # Values

    @property
    def root(self) -> Any:
        """The root's scalar or live view. It can be assigned."""
        return self._root_value()

    @root.setter
    def root(self, value: Any) -> None:
        self.at("").value = value

    def unwrap(self, tags: bool = False) -> Any:
        """A copy in real `dict`s and `list`s. With `tags`, tagged values come as `Tagged`.

        >>> jsonkeep.loads("{a: [0xF]}").unwrap()
        {'a': [15]}
        """
        return data.unwrap(self._draft.grammar, self._draft.root, tags=tags)

    def copy(self) -> Document:
        """An independent document with the same text, for the same file.

        >>> print(jsonkeep.loads("[1] // one").copy())
        [1] // one
        """
        self._warn_of_lost_changes(stacklevel=2)
        make, arguments = self.__reduce__()
        return cast("Document", make(*arguments))

    def __reduce__(self) -> Reduced:
        from jsonkeep.layout import memory

        self._warn_of_lost_changes(stacklevel=2)
        draft = self._draft
        file = draft.settings.encoding, tuple(self._origin), self._saved
        chosen_width = draft.settings.chosen_width and tuple(draft.settings.chosen_width)
        reading = draft.settings.dialect_is_guessed, chosen_width, self._repairs
        text = draft.text()
        style = memory.of_document(draft, text)
        return rebuild, ("document", self.dialect, text, *file, *reading, style)

    def __repr__(self) -> str:
        name = f" {self._origin.name!r}" if self._origin.name else ""
        return f"<jsonkeep.Document{name} in {self.dialect}: {start_of_repr(self.root)}>"

    # Entries

    def at(self, path: paths.Path) -> Entry:
        """The entry at `path`, which is a JSON Pointer or a sequence of keys and indexes.

        Raises `PathError` if there is none.

        >>> jsonkeep.loads('{"a": [1, 2]}').at(["a", -1]).pointer
        '/a/1'
        """
        return Entry(self._draft, paths.find(self._draft, paths.split(path)))

    def find(self, path: paths.Path) -> Entry | None:
        """The entry at `path`, as for `at`, or None if there is none.

        >>> print(jsonkeep.loads('{"a": 1}').find("/b/c"))
        None
        """
        return self.at("").find(path)

    def nearest(self, path: paths.Path) -> Entry:
        """The deepest entry along `path`, skipping the steps that are not there.

        It finds the place of a validator's error, such as the `loc` of one of pydantic's.

        >>> jsonkeep.loads('{"a": [1, "x"]}').nearest(["a", "list[int]", 1])
        Entry('/a/1')
        """
        return Entry(self._draft, paths.nearest(self._draft, paths.split(path)))

    def at_offset(self, offset: int) -> Entry:
        """The innermost entry whose key, colon or value covers `offset`, an index into `dumps()`.

        >>> jsonkeep.loads('{"a": [10, 20]}').at_offset(11)
        Entry('/a/1')
        """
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

        So are members that a repeated key shadows, and JSON-Z's hidden properties.

        >>> [entry.pointer for entry in jsonkeep.loads('{"a": [1]}').walk()]
        ['', '/a', '/a/0']
        """
        draft = self._draft
        version = draft.version
        for member in data.descendants(draft.grammar, draft.root):
            if draft.version == version or draft.holds(member):
                yield Entry(draft, member)

    def select(self, jsonpath: str) -> list[Entry]:
        """The entries that the query `jsonpath` (RFC 9535) selects.

        A pattern in `match` or `search` that is not valid matches nothing. One that is recursive,
        or runs for over two seconds, raises `PathError`.

        >>> jsonkeep.loads('[{"n": 1}, {"n": 5}]').select("$[?@.n > 2].n")
        [Entry('/1/n')]
        """
        return self.at("").select(jsonpath)

    def comments(self) -> list[Comment]:
        """Every comment in source order, whether a member owns it or not.

        >>> jsonkeep.loads("/* Ports */ [80 /* http */]").comments()
        [Comment('Ports'), Comment('http')]
        """
        from jsonkeep.editing.comment_index import comment_index

        found = comment_index(self._draft)
        return [Comment(found, item) for item in found.items()]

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
        """Assign `value` at `path`, creating parents that are missing or null. Return its entry.

        A last step of `-` appends to an array. `comment` is written above the member. `before` or
        `after` names the key or index to put it beside, and `sort` puts a new member in its sorted
        place. Otherwise a new key goes below a commented-out line with that key, or in its sorted
        place if five keys or more are sorted, or else last.

        >>> doc = jsonkeep.loads("{a: 1, c: 3}")
        >>> doc.set("/b/x", 2, after="a")
        Entry('/b/x')
        >>> print(doc)
        {a: 1, b: {x: 2}, c: 3}
        """
        from jsonkeep.syncing.by_path import set_path
        from jsonkeep.syncing.placement import Beside

        with root_operation(self._draft):
            steps = paths.split(path)
            member = set_path(self._draft, steps, value, Beside(before, after), comment, sort=sort)
        note_assignment(self._draft, member, value)
        return Entry(self._draft, member)

    def uncomment(self, path: paths.Path, *, value: Any = ...) -> Entry:
        """Bring back the commented-out key at `path`, or the element `value` of the array there.

        If a key is commented out with several values, `value` chooses among them. Without it, the
        one that this document commented out last comes back, or else `EditError` is raised.

        >>> doc = jsonkeep.loads('{\\n  "a": 1\\n  // "b": 2\\n}')
        >>> doc.uncomment("/b").value
        2
        """
        from jsonkeep.editing.commenting_out import uncomment, uncomment_element
        from jsonkeep.writing.inputs import prepare_as_data

        draft, steps = self._draft, paths.split(path)
        if value is not ...:
            value = prepare_as_data(draft, value)[0]
            found, count = paths.follow(draft, steps)
            array = data.container_of(draft.grammar, found) if count == len(steps) else None
            if array is not None and not array.is_object:
                with operation(draft):
                    return Entry(draft, uncomment_element(draft, array, value))
        if not steps:
            raise PathError("the root cannot be uncommented; name a key")
        container = paths.container_at(draft, steps)
        if not container.is_object or not isinstance(steps[-1], str | bytes):
            raise PathError(
                f"{describe_path(steps)} is no key; an element is uncommented by its value"
            )
        with operation(draft):
            return Entry(draft, uncomment(draft, container, steps[-1], value))

    # Whole-document edits

    def sync(self, data: Any, *, base: Any = None, reorder: bool = False) -> None:
        """Make the document equal to `data`, by the smallest edit.

        With `base`, write only what differs between it and the data. So a model's defaults,
        coercions and ignored keys leave the text alone. With `reorder`, objects take the data's
        order of keys. Unlike assignment, it leaves existing views attached to the document.

        Data without tags leaves the tags as they are. Views and documents in the data bring their
        comments, unless there is a `base`.

        >>> doc = jsonkeep.loads("[0xA /* ten */, 20]")
        >>> doc.sync([20, 10])
        >>> print(doc)
        [20, 0xA /* ten */]
        """
        from jsonkeep.syncing.sources import Writer

        self._sync(data, Writer(self._draft), base=base, reorder=reorder)

    def _sync(self, data: Any, writer: Writer, *, base: Any = None, reorder: bool) -> None:
        from jsonkeep.syncing.sync import sync

        draft = self._draft
        with root_operation(draft):
            if base is None:
                value = writer.prepare(data)
            else:
                from jsonkeep.syncing.since_base import changed_since

                value = changed_since(draft, base, data, reorder=reorder)
            sync(draft, draft.root, value, writer=writer, reorder=reorder)

    def patch(self, operations: Iterable[Mapping[str, Any]]) -> None:
        """Apply `operations`, a JSON Patch (RFC 6902). If one fails, nothing changes.

        >>> doc = jsonkeep.loads("{a: 1 /* A */}")
        >>> doc.patch([{"op": "move", "from": "/a", "path": "/b"}])
        >>> print(doc)
        {b: 1 /* A */}
        """
        from jsonkeep.syncing.json_patch import apply_patch

        operations = operations.root if isinstance(operations, Document) else operations
        if isinstance(operations, Mapping | str | bytes) or not isinstance(operations, Iterable):
            raise EditError("a JSON Patch is an array of operations")
        with root_operation(self._draft):
            apply_patch(self._draft, operations)

    def merge(
        self,
        patch: Any,
        *,
        arrays: Arrays = "replace",
        overwrite: bool = True,
        key: str | Sequence[str] | None = None,
    ) -> None:
        """Apply `patch`, a JSON Merge Patch (RFC 7396). A view or a document brings its comments.

        `arrays` may be "append", or "union" to append only the elements that are not there.
        In a union, two objects with the same value under the name `key` are merged into one.
        With `overwrite=False`, nothing is replaced or removed, and a null is added like any value.

        >>> doc = jsonkeep.loads("{a: 1, b: 2}")
        >>> doc.merge({"a": None, "c": 3})
        >>> print(doc)
        {b: 2, c: 3}
        """
        from jsonkeep.syncing.merge_patch import apply_merge_patch

        with root_operation(self._draft):
            apply_merge_patch(self._draft, patch, arrays=arrays, overwrite=overwrite, key=key)

    @contextmanager
    def transaction(
        self, *, schema: Schema | None = None, schema_dir: FilePath | None = None
    ) -> Iterator[Self]:
        """In a `with`: undo the block's edits if it raises. Earlier views and entries still work.

        With `schema` or `schema_dir`, as for `check`, a new violation raises `ValidationError`.

        >>> doc = jsonkeep.loads('{"a": 1}')
        >>> try:
        ...     with doc.transaction():
        ...         del doc["a"], doc["b"]
        ... except KeyError:
        ...     print(doc)
        {"a": 1}
        """
        guard = self._guarded(schemas_for(schema, schema_dir))
        try:
            with self._draft.transaction(), guard:
                yield self
        finally:
            update_class(self._draft)

    def format(
        self,
        indent: int | str = 2,
        *,
        width: int = 80,
        compact: bool = False,
        trailing_commas: bool = False,
        fit_arrays: bool = False,
    ) -> None:
        """Reformat the whole text, keeping comments, spellings and single blank lines.

        `indent` is a number of spaces or a string. An array that fits `width` columns may stay on
        one line; `fit_arrays` decides that as Prettier does, in strict JSON too. `compact` keeps
        only the line ends that comments need. Trailing commas go, unless `trailing_commas` asks
        for them and the dialect has them.

        >>> doc = jsonkeep.loads("{a:[0xF,\\n2]}")
        >>> doc.format()
        >>> print(doc, end="")
        {
          a: [0xF, 2]
        }
        """
        from jsonkeep.writing.formatting import lay_out
        from jsonkeep.writing.new_text import unit_of

        lay_out(
            self._draft,
            indent=unit_of(indent),
            width=_checked_width(width),
            compact=compact,
            trailing_commas=trailing_commas,
            fit_arrays=fit_arrays,
        )

    def convert(self, dialect: str, *, lossy: bool = False) -> Document:
        """A new document in `dialect`, with the same layout and comments.

        It keeps each spelling that means the same there, and that the dialect's own reader takes.
        What the dialect cannot hold raises `EditError`, unless `lossy` lets it be dropped or
        approximated. If two keys would become the same, even a `lossy` conversion is refused.

        >>> print(jsonkeep.loads("{a: 0xF /* mask */}").convert("jsonc"))
        {"a": 15 /* mask */}
        """
        from jsonkeep.writing.converter import converted

        self._warn_of_lost_changes(stacklevel=2)
        return Document(converted(self._draft, dialects.named(dialect), lossy=lossy))

    # Comparing and merging

    def compare(
        self,
        other: Any,
        *,
        comments: bool = True,
        key: str | Sequence[str] | None = None,
        ignore: Iterable[str] = (),
        ignore_order: bool = False,
    ) -> list[Change]:
        """The changes that lead to `other`, a document, a view or plain data, in source order.

        Layout, spelling and the order of keys do not count. Nor does the order of elements with
        `ignore_order`, nor comments with `comments=False`, nor what lies at the pointers and
        JSONPaths in `ignore`. `key` is as for `merge3`.

        >>> [change] = jsonkeep.loads("{a: 0xF, b: 1}").compare({"b": 2, "a": 15})
        >>> change.kind, change.pointer, change.old, change.new
        ('changed', '/b', 1, 2)
        """
        from jsonkeep.comparing.differences import compare

        return compare(
            self._draft, other, comments=comments, key=key, ignore=ignore, ignore_order=ignore_order
        )

    def patch_to(self, other: Any) -> list[dict[str, Any]]:
        """The JSON Patch (RFC 6902) that turns this data into `other`.

        >>> jsonkeep.loads("[1, 2]").patch_to([1])
        [{'op': 'remove', 'path': '/1'}]
        """
        from jsonkeep.comparing.patches import patch_to

        return patch_to(self._draft, other)

    def merge3(
        self,
        base: Any,
        theirs: Any,
        *,
        prefer: Literal["ours", "theirs"] | None = None,
        arrays: Literal["order", "union"] = "order",
        key: str | Sequence[str] | None = None,
    ) -> list[Conflict]:
        """Apply what changed from `base` to `theirs`, comments included.

        Both are documents or plain data. Conflicts raise `MergeError`, and change nothing. With
        `prefer`, they are decided for that side, and returned. With `arrays="union"`, different
        elements that were added at one place are no conflict. `key` names the member that tells an
        array's records apart, or several to try in turn.

        >>> doc = jsonkeep.loads("{a: 2 /* mine */}")
        >>> doc.merge3({"a": 1}, {"a": 1, "b": 1})
        []
        >>> print(doc)
        {a: 2 /* mine */, b: 1}
        """
        from jsonkeep.merging.merge import merge3

        with self.transaction():
            file = self._origin.path or self._origin.name
            return merge3(
                self._draft, base, theirs, file=file, prefer=prefer, arrays=arrays, key=key
            )

    # Problems

    @property
    def repairs(self) -> list[Problem]:
        """What `repair=True` fixed, at the places in the text as it was.

        >>> doc = jsonkeep.loads("[1, True]", repair=True)
        >>> print(doc, [(each.span.column, each.code) for each in doc.repairs])
        [1, true] [(5, 'bad-value')]
        """
        return list(self._repairs)

    def check(
        self,
        *,
        schema: Schema | None = None,
        schema_dir: FilePath | None = None,
        interop: bool = False,
    ) -> list[Problem]:
        """What `jsonkeep check` reports, in source order.

        `schema` is a JSON Schema, as a mapping, a document or a path. `schema_dir` is a folder of
        the schemas that it refers to; given alone, the document's own `$schema` is looked up there.
        `interop` adds what other parsers may misread.

        >>> print(*jsonkeep.loads('{"a": 1, "a": 2}').check())
        1:10: repeated key 'a', first at 1:2
        """
        from jsonkeep.checking.findings import findings

        schemas = schemas_for(schema, schema_dir)
        return findings(
            self._draft, self._origin.path or self._origin.name, interop=interop, schemas=schemas
        )

    @contextmanager
    def _guarded(self, schemas: Schemas | None) -> Iterator[None]:
        """Raise `ValidationError` if the block adds a violation: at its end, or at any save."""
        if schemas is None:
            yield
            return
        from jsonkeep.schemas import Guard

        guard = Guard(schemas, self._draft, self._origin.path or self._origin.name)
        self._guards.append(guard)
        try:
            yield
        finally:
            self._guards.remove(guard)
        guard.check()

    # Syntax

    @property
    def tree(self) -> Node:
        """The syntax of the whole text, as it is now."""
        return syntax(self._draft).tree()

    def tokens(self) -> Iterator[Token]:
        """Every token in order. Their texts join to `dumps()`.

        >>> [token.text for token in jsonkeep.loads("[1] // one").tokens()]
        ['[', '1', ']', ' ', '// one']
        """
        return syntax(self._draft).tokens()
