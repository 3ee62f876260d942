"""Getting a `Document` from a text or a file."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from jsonkeep import dialects
from jsonkeep.api.document import Document, Schema, schemas_for
from jsonkeep.api.origin import FilePath, Origin
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import ArgumentError, EditError, ParseError
from jsonkeep.files import choosing, encodings, streams
from jsonkeep.files.paths import absolute
from jsonkeep.wording import visible


def loads(
    text: str | bytes,
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    repair: bool = False,
) -> Document:
    """A document from text or bytes: in the named dialect, or in JSON, JSONC or JSON5.

    With `repair`, the slips that have one reading are mended, and listed in `repairs`.

    >>> doc = jsonkeep.loads('{"a": 1} // one')
    >>> doc.dialect, doc["a"]
    ('jsonc', 1)
    """
    if not isinstance(text, str | bytes | bytearray | memoryview):
        raise TypeError(f"loads takes str or bytes, not {type(text).__name__}; load takes a file")
    content = text if isinstance(text, str) else bytes(text)
    return _parse(content, choosing.candidates(dialect, None), encoding, None, repair=repair)


def load(
    source: FilePath | IO[Any],
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    repair: bool = False,
) -> Document:
    """A document from a path or an open file. Its name chooses the dialect, unless one is named."""
    if isinstance(source, str | bytes | os.PathLike):
        return _load_path(os.fsdecode(source), dialect, encoding, repair=repair)
    if not hasattr(source, "read"):
        raise TypeError(f"load takes a path or an open file, not {type(source).__name__}")
    return _load_open(source, dialect, encoding, repair=repair)


def _load_path(name: str, dialect: str | None, encoding: str | None, *, repair: bool) -> Document:
    names = choosing.candidates(dialect, name)
    document = _parse(streams.read_path(name), names, encoding, name, repair=repair)
    path = absolute(name) if os.path.isfile(name) else None
    document._origin = Origin(name, path, document._saved)
    return document


def _load_open(
    file: IO[Any], dialect: str | None, encoding: str | None, *, repair: bool
) -> Document:
    given = getattr(file, "name", None)
    name = os.fsdecode(given) if isinstance(given, str | bytes | os.PathLike) else None
    content, own_encoding = streams.read_open(file, name)
    names = choosing.candidates(dialect, name)
    document = _parse(content, names, encoding or own_encoding, name, repair=repair)
    codec = document._draft.encoding
    data = content if isinstance(content, bytes) else encodings.encode(content, codec)
    path = absolute(name) if name and streams.is_whole_file(file, name, data) else None
    document._origin = Origin(name, path, document._saved)
    return document


@contextmanager
def edit(
    path: FilePath,
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    create: bool = False,
    repair: bool = False,
    schema: Schema | None = None,
    schema_dir: FilePath | None = None,
) -> Iterator[Document]:
    """Lock a file, load it, and save it if the block succeeds.

    With `create`, a file that is missing or empty starts as an empty object. With a schema, an
    edit that adds a violation raises `ValidationError`, and is not saved.
    """
    from jsonkeep.files.locking import locked

    name = os.fsdecode(path)
    if os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name):
        raise ArgumentError(f"{visible(name)} is a pipe or a device, and cannot be edited in place")
    schemas = schemas_for(schema, schema_dir)  # which may be slow, so not under the lock
    with locked(name):
        exists = os.path.exists(name)
        if create and not (exists and os.path.getsize(name)):
            names = choosing.candidates(dialect, name)[:1]
            text = "" if dialects.named(names[0]).grammar.root == "braceless" else "{}\n"
            document = _parse(text, names, encoding, name, repair=False)
            document._origin = Origin(name, absolute(name), "" if exists else None)
            document._saved = ""  # so that its diff applies to what is on disk
        else:
            document = load(name, dialect, encoding=encoding, repair=repair)
        with document._guarded(schemas):
            yield document
        document.save()


@contextmanager
def edit_data(
    path: FilePath,
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    create: bool = False,
    repair: bool = False,
    schema: Schema | None = None,
    schema_dir: FilePath | None = None,
) -> Iterator[Any]:
    """As `edit`, but give a real `dict` or `list`, and write back what the block changes in it.

    >>> with jsonkeep.edit_data("app.jsonc") as data:
    ...     data["server"]["port"] = 8080
    >>> jsonkeep.load("app.jsonc").at("/server/port").inline_comment
    'needs root'
    """
    with edit(
        path,
        dialect,
        encoding=encoding,
        create=create,
        repair=repair,
        schema=schema,
        schema_dir=schema_dir,
    ) as document:
        data = document.unwrap()
        if not isinstance(data, dict | list):
            raise EditError(
                f"{visible(os.fsdecode(path))} holds a single {type(data).__name__}, which cannot"
                " be changed in place; use edit(), and assign to the document's root"
            )
        yield data
        document.sync(data)


def _parse(
    content: str | bytes,
    names: tuple[str, ...],
    encoding: str | None,
    file: str | None,
    *,
    repair: bool,
) -> Document:
    """A document with no file yet. Its saved text is the one that was read, before any repair."""
    streams.check_size(len(content), file)
    only = dialects.named(names[0]) if len(names) == 1 else None
    if isinstance(content, bytes):
        text, codec = encodings.decode(content, encoding, only, file)
    else:
        text, codec = content, encodings.decode(b"", encoding, only, file)[1]
    if repair:
        from jsonkeep.checking import repair as repairing

        dialect, tree, repairs = repairing.repair(names, text, file, codec)
    else:
        dialect, tree = choosing.parse_as(names, text, file, codec)
        repairs = []
    draft = Draft(dialect, tree, codec)
    draft.dialect_is_guessed = only is None
    if text is content and encoding and (char := draft.unencodable(text, "surrogateescape")):
        raise ParseError(f"the encoding {codec} cannot hold {char!r}", text, text.index(char))
    if draft.dialect_is_guessed and draft.dialect.name == dialects.MOST_RELAXED and "\\" in text:
        from jsonkeep.files.guesses import warn_of_doubtful_escape  # it imports the JSON5 grammar

        warn_of_doubtful_escape(tree.source.text, file)
    document = Document(draft)
    document._saved = text
    document._repairs = tuple(repairs)
    return document
