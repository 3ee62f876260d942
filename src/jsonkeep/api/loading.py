"""Getting a document or its data from a text or a file, and editing a file under its lock."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import IO, Any, NamedTuple

from jsonkeep import dialects
from jsonkeep.api.document import Document, Schema, schemas_for
from jsonkeep.api.origin import FilePath, Origin
from jsonkeep.api.views import unwrap
from jsonkeep.editing.draft import Draft
from jsonkeep.editor_config import EditorConfig
from jsonkeep.errors import ArgumentError, EditError, ParseError, encoding_error
from jsonkeep.files import choosing, encodings, streams
from jsonkeep.files.system import absolute
from jsonkeep.problems import Problem
from jsonkeep.wording import visible

_IN_A_WITH = 3  # the `stacklevel` of a `with` statement, past a generator and `contextlib`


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
    document = _parse(content, choosing.candidates(dialect, None), encoding, None, repair=repair)
    _warn_of_guess(document, stacklevel=2)
    return document


def load(
    source: FilePath | IO[Any],
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    repair: bool = False,
) -> Document:
    """A document from a path or an open file. Its name chooses the dialect, unless one is named."""
    document = _load(source, dialect, encoding, repair=repair)
    _warn_of_guess(document, stacklevel=2)
    return document


def load_data(path: FilePath, dialect: str | None = None, *, encoding: str | None = None) -> Any:
    """A file's plain data, as `json.load` gives it. `save_data` writes changes back.

    >>> jsonkeep.load_data("app.jsonc")["plugins"]
    ['auth', 'cache']
    """
    document = _load(path, dialect, encoding, repair=False)
    _warn_of_guess(document, stacklevel=2)
    return document.unwrap()


def _warn_of_guess(document: Document, *, stacklevel: int) -> None:
    """Warn if the dialect of a document that was just loaded is a guess that changed a value."""
    draft = document._draft
    text = draft.document.source.text
    if draft.dialect_is_guessed and draft.dialect.name == dialects.MOST_RELAXED and "\\" in text:
        warning = choosing.doubtful_escape_warning(text, document._origin.name)
        if warning is not None:
            warnings.warn(warning, stacklevel=stacklevel + 1)


def _load(
    source: FilePath | IO[Any], dialect: str | None, encoding: str | None, *, repair: bool
) -> Document:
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
    if not encoding and own_encoding and isinstance(content, bytes):
        encoding = encodings.meant_by_open_file(own_encoding, content, dialects.named(names[0]))
    document = _parse(content, names, encoding, name, repair=repair)
    codec = document._draft.encoding
    data = content if isinstance(content, bytes) else encodings.encode(content, codec)
    path = absolute(name) if name and streams.is_whole_file(file, name, data) else None
    document._origin = Origin(name, path, document._saved)
    return document


def edit(
    path: FilePath,
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    create: bool = False,
    repair: bool = False,
    schema: Schema | None = None,
    schema_dir: FilePath | None = None,
) -> AbstractContextManager[Document]:
    """Lock a file, load it, and save it if the block succeeds.

    With `create`, a file that is missing or empty starts as an empty object. With a schema, an
    edit that adds a violation raises `ValidationError`, and is not saved.
    """
    opening = _Opening(dialect, encoding, create, repair, schema, schema_dir)
    return _editing(path, opening, stacklevel=_IN_A_WITH)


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
    opening = _Opening(dialect, encoding, create, repair, schema, schema_dir)
    with _editing(path, opening, stacklevel=_IN_A_WITH + 2) as document:
        data = document.unwrap()
        if not isinstance(data, dict | list):
            raise EditError(
                f"{visible(os.fsdecode(path))} holds a single {type(data).__name__}, which cannot"
                " be changed in place; use edit(), and assign to the document's root"
            )
        yield data
        document.sync(data)


def save_data(
    data: Any,
    path: FilePath,
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    base: Any = None,
) -> bool:
    """Sync a file to plain data under its lock, creating it if need be. Give whether it wrote.

    A file that does not parse raises, and is left alone. `base` is as for `Document.sync`. A
    document is saved as it is, with its comments, to its own file or a new one of its dialect.

    >>> data = jsonkeep.load_data("app.jsonc")
    >>> data["server"]["tls"] = True
    >>> jsonkeep.save_data(data, "app.jsonc")
    True
    """
    if isinstance(data, os.PathLike) or not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"save_data takes the data, and then a path, not {type(path).__name__}")
    if isinstance(data, Document):
        data._warn_of_lost_changes(stacklevel=2)
        if base is None and _takes_text_of(data, os.fsdecode(path), dialect):
            return data.save(path)
    opening = _Opening(dialect, encoding, create=True)
    with _editing(path, opening, stacklevel=_IN_A_WITH + 1) as document:
        # The empty object that a new file starts as can stand for no other kind of base.
        has_base = document._origin.content or isinstance(unwrap(base), dict)
        document.sync(data, base=base if has_base else None)
        return document.changed


def _takes_text_of(document: Document, name: str, dialect: str | None) -> bool:
    """Whether a file is a document's own, or is missing and may be in its dialect."""
    fits = document.dialect in choosing.candidates(dialect, name)
    return fits and (document._origin.is_at(name) or not os.path.exists(name))


class _Opening(NamedTuple):
    """The options of `edit`."""

    dialect: str | None
    encoding: str | None
    create: bool
    repair: bool = False
    schema: Schema | None = None
    schema_dir: FilePath | None = None


@contextmanager
def _editing(path: FilePath, opening: _Opening, *, stacklevel: int) -> Iterator[Document]:
    from jsonkeep.files.locking import locked

    name = os.fsdecode(path)
    if os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name):
        raise ArgumentError(f"{visible(name)} is a pipe or a device, and cannot be edited in place")
    schemas = schemas_for(opening.schema, opening.schema_dir)  # maybe slow, so not under the lock
    with locked(name):
        if opening.create and not (os.path.exists(name) and os.path.getsize(name)):
            document = _new_document(name, opening.dialect, opening.encoding)
        else:
            document = _load_path(name, opening.dialect, opening.encoding, repair=opening.repair)
            _warn_of_guess(document, stacklevel=stacklevel)
        with document._guarded(schemas):
            yield document
        document._warn_of_lost_changes(stacklevel=stacklevel)
        document.save()


def _new_document(name: str, dialect: str | None, encoding: str | None) -> Document:
    """An empty object, for a file that is missing or empty."""
    names = choosing.candidates(dialect, name)[:1]
    text = EditorConfig(name).empty_text(dialects.named(names[0]).grammar)
    document = _parse(text, names, encoding, name, repair=False)
    document._origin = Origin(name, absolute(name), "" if os.path.exists(name) else None)
    document._saved = ""  # so that its diff applies to what is on disk
    return document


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
    draft.editor_config = EditorConfig(file)
    if text is content and encoding and (char := draft.unencodable(text, "surrogateescape")):
        raise encoding_error(f"the encoding {codec} cannot hold {char!r}", text, text.index(char))
    document = Document(draft)
    document._saved = text
    document._repairs = tuple(repairs)
    return document


def _find_problems(error: ParseError) -> list[Problem]:
    from jsonkeep.checking.syntax_errors import problems_of

    return problems_of(error, {})


# Set on the class, since an error that comes from a pickle has met no loader.
ParseError._find_problems = staticmethod(_find_problems)
