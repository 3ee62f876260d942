"""Finding the file that a reference names, within the allowed folders. Nothing is fetched."""

from __future__ import annotations

import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

from jsonkeep import dialects, known_files
from jsonkeep.checking.schemas.values import as_json
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import ArgumentError, ParseError
from jsonkeep.files import choosing, encodings, streams
from jsonkeep.syntax import data
from jsonkeep.update.no_value import has_no_value

# The address under which a name counts from `schema_dir`, for want of a file to count from.
UNNAMED_SITE = "jsonkeep:///"
_ID_KEY = re.compile(rb"\bid\b|i\0+d\0")  # in UTF-8, or in a wider encoding


class SchemaFile(NamedTuple):
    path: str
    draft: Draft
    contents: Any
    source: bytes | None  # None for a pipe, which cannot be read again

    @property
    def id(self) -> str | None:
        """The address that it gives itself, which Draft 4 calls `id`."""
        return own_address(self.contents, uri_of(self.path))

    def is_unchanged(self) -> bool:
        """By its bytes, since two writes may fall within one tick of a file's clock."""
        try:
            return self.source is None or streams.read_path(self.path) == self.source
        except OSError:
            return False


def uri_of(path: str) -> str:
    """Links are followed as far as the folder, so that neighbours are those that the user sees."""
    folder, name = os.path.split(path)
    return Path(os.path.realpath(folder), name).as_uri()


def own_address(contents: Any, base: str) -> str | None:
    given = contents.get("$id", contents.get("id")) if isinstance(contents, dict) else None
    with suppress(ValueError):  # it is no URI, which compiling will report
        return urldefrag(urljoin(base, given)).url if isinstance(given, str) else None
    return None


class Folders:
    """The schemas that references may lead to, each read once."""

    def __init__(self, own_folder: str | None, schema_dir: str | None) -> None:
        self._schema_dir = schema_dir and os.path.realpath(schema_dir)
        given = (folder for folder in (own_folder, schema_dir) if folder is not None)
        self._folders = list(dict.fromkeys(map(os.path.realpath, given)))
        self._files: dict[str, SchemaFile] = {}
        self._folder_at: dict[str, str] = {}  # by the address of a schema that lies in it
        if schema_dir is not None:
            self.note_address(UNNAMED_SITE, schema_dir)

    def read(self, path: str) -> SchemaFile:
        """A schema in any dialect. The error is no `ParseError`, lest it seem the document's."""
        if path not in self._files:
            try:
                source = streams.read_path(path)
                text, codec = encodings.decode(source, None, None, path)
                draft = Draft(
                    *choosing.parse_as(choosing.candidates(None, path), text, path, codec)
                )
            except OSError as error:
                raise ArgumentError(f"cannot read the schema {path}: {error.strerror}") from None
            except ParseError as error:
                place = f"{path}:{error.line}:{error.column}"
                raise ArgumentError(f"bad schema: {place}: {error.msg}") from error
            if has_no_value(draft):  # as a failed download has; it would allow everything
                raise ArgumentError(f"bad schema: {path}: there is no value in it")
            contents = as_json(data.unwrap(draft.grammar, draft.root, tags=False))
            kept = source if os.path.isfile(path) else None
            self._files[path] = SchemaFile(path, draft, contents, kept)
        return self._files[path]

    def note_address(self, address: str | None, folder: str) -> None:
        """A schema's relative references arrive as addresses beside its own."""
        if address is not None:
            self._folder_at[address] = os.path.realpath(folder)

    def find(self, uri: str) -> SchemaFile | None:
        """By relative name or by a URL's last segment, unless another file has this very `$id`."""
        named = next(filter(self._is_allowed_file, self._paths_for(uri)), None)
        found = self.read(named) if named else None
        if found is None or not (uri.startswith("file:") or found.id == uri):
            found = self._with_id(uri) or found
        if found is not None:
            self.note_address(uri, os.path.dirname(found.path))
            self.note_address(found.id, os.path.dirname(found.path))
        return found

    def describe(self) -> str:
        return " or ".join(self._folders)

    def _paths_for(self, uri: str) -> Iterator[str]:
        wanted = urlsplit(uri)
        for address, folder in self._folder_at.items():
            known = urlsplit(address)
            is_same_site = (known.scheme, known.netloc) == (wanted.scheme, wanted.netloc)
            if is_same_site and known.path.startswith("/") and wanted.path.startswith("/"):
                relative = unquote(posixpath.relpath(wanted.path, posixpath.dirname(known.path)))
                yield os.path.normpath(os.path.join(folder, relative))
                if self._schema_dir:
                    yield os.path.normpath(os.path.join(self._schema_dir, relative))
        # A file elsewhere is not stood in for by one here that has the same name.
        if wanted.scheme != "file" and (name := unquote(posixpath.basename(wanted.path))):
            for folder in self._folders:
                yield os.path.join(folder, name)
                yield os.path.join(folder, name + ".json")

    def _with_id(self, uri: str) -> SchemaFile | None:
        for path in filter(self._is_allowed_file, self._listed()):
            with suppress(ArgumentError, OSError):  # a neighbour need not be a schema, or valid
                if self._may_have_id(path) and self.read(path).id == uri:
                    return self.read(path)
        return None

    def _may_have_id(self, path: str) -> bool:
        """A look at the bytes, which spares most neighbours a parse."""
        return path in self._files or bool(_ID_KEY.search(streams.read_path(path)))

    def _listed(self) -> Iterator[str]:
        """Only `schema_dir` is searched in depth. A schema's own folder may be a whole project."""
        for top in self._folders:
            for folder, subfolders, names in os.walk(top):
                subfolders[:] = sorted(subfolders) if top == self._schema_dir else []
                for name in sorted(names):
                    if known_files.dialect_by_extension(name, dialects.NAMES):
                        yield os.path.join(folder, name)

    def _is_allowed_file(self, path: str) -> bool:
        """A symbolic link counts as lying where it leads."""
        if "\0" in path:
            return False
        real = Path(os.path.realpath(path))
        return any(map(real.is_relative_to, self._folders)) and os.path.isfile(real)
