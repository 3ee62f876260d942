"""Getting a document from a text or a file, and editing a file under its lock."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import IO, Any, NamedTuple

from jsonkeep import dialects
from jsonkeep.api.document import Document, Schema, schemas_for
from jsonkeep.api.origin import FilePath, Origin
from jsonkeep.core.messages import visible
from jsonkeep.core.problems import Problem
from jsonkeep.errors import ArgumentError, ParseError, encoding_error
from jsonkeep.files import choosing, encodings, streams
from jsonkeep.files.editor_config import EditorConfig
from jsonkeep.files.system import absolute
from jsonkeep.model.draft import Draft, Settings

IN_A_WITH = 3  # the `stacklevel` of a `with` statement, past a generator and `contextlib`


def loads(
    text: str | bytes,
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    repair: bool = False,
) -> Document:
    """Read a document from `text`, which is `str` or `bytes`. The options are as for `load`.

    >>> doc = jsonkeep.loads('{"a": 1} // one')
    >>> doc.dialect, doc["a"]
    ('jsonc', 1)
    """
    if not isinstance(text, str | bytes | bytearray | memoryview):
        raise TypeError(f"loads takes str or bytes, not {type(text).__name__}; load takes a file")
    content = text if isinstance(text, str) else bytes(text)
    document = _parse(content, choosing.candidates(dialect, None), encoding, None, repair=repair)
    warn_of_guess(document, stacklevel=2)
    return document


def load(
    source: FilePath | IO[Any],
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    repair: bool = False,
) -> Document:
    """Read a document from `source`, which is a path or an open file.

    `dialect` is one of `DIALECTS`. Without it the file's name decides, or else the first of JSON,
    JSONC and JSON5 that accepts the text. `encoding` is needed only if it is not UTF-8, UTF-16 or
    UTF-32. `repair` fixes the syntax errors that have only one possible meaning, and lists them
    in the document's `repairs`.

    >>> jsonkeep.load("app.jsonc")["server"]["host"]
    'localhost'
    """
    document = load_quietly(source, dialect, encoding, repair=repair)
    warn_of_guess(document, stacklevel=2)
    return document


def warn_of_guess(document: Document, *, stacklevel: int) -> None:
    """Warn if the dialect of a document that was just loaded is a guess that changed a value."""
    draft = document._draft
    text = draft.document.source.text
    if (
        draft.settings.dialect_is_guessed
        and draft.dialect.name == dialects.MOST_RELAXED
        and "\\" in text
    ):
        warning = choosing.doubtful_escape_warning(text, document._origin.name)
        if warning is not None:
            warnings.warn(warning, stacklevel=stacklevel + 1)


def load_quietly(
    source: FilePath | IO[Any], dialect: str | None, encoding: str | None, *, repair: bool
) -> Document:
    """What `load` gives, without its warning of a doubtful guess."""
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
    codec = document._draft.settings.encoding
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
    """In a `with`: lock the file at `path`, load it, and save it if the block succeeds.

    With `create`, a file that is missing or empty starts as an empty object. With `schema` or
    `schema_dir`, as for `Document.check`, an edit that adds a violation raises `ValidationError`
    and is not saved. The other options are as for `load`.

    >>> with jsonkeep.edit("new.jsonc", create=True) as doc:
    ...     doc["port"] = 8080
    >>> jsonkeep.load_data("new.jsonc")
    {'port': 8080}
    """
    opening = Opening(dialect, encoding, create, repair, schema, schema_dir)
    return editing(path, opening, stacklevel=IN_A_WITH)


class Opening(NamedTuple):
    """The options of `edit`."""

    dialect: str | None
    encoding: str | None
    create: bool
    repair: bool = False
    schema: Schema | None = None
    schema_dir: FilePath | None = None


@contextmanager
def editing(path: FilePath, opening: Opening, *, stacklevel: int) -> Iterator[Document]:
    """What `edit` gives. The `stacklevel` leads a warning to the user's line."""
    name = os.fsdecode(path)
    schemas = schemas_for(opening.schema, opening.schema_dir)  # maybe slow, so not under the lock
    with holding_lock(name):
        document = opened(name, opening, stacklevel=stacklevel)
        with document._guarded(schemas):
            yield document
        document._warn_of_lost_changes(stacklevel=stacklevel)
        document.save()


def holding_lock(name: str) -> AbstractContextManager[object]:
    """The lock of a file that is to be edited in place."""
    from jsonkeep.files.locking import locked

    if os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name):
        raise ArgumentError(f"{visible(name)} is a pipe or a device, and cannot be edited in place")
    return locked(name)


def opened(name: str, opening: Opening, *, stacklevel: int) -> Document:
    """A file's document, or a new one if the file is to be created."""
    if opening.create and not (os.path.exists(name) and os.path.getsize(name)):
        return _new_document(name, opening.dialect, opening.encoding)
    document = _load_path(name, opening.dialect, opening.encoding, repair=opening.repair)
    warn_of_guess(document, stacklevel=stacklevel + 1)
    return document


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
    draft = Draft(dialect, tree, Settings(codec, only is None, EditorConfig(file)))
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
