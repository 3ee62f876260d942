"""The references in a schema, and the files that they name within the allowed folders.

Nothing is fetched.
"""

from __future__ import annotations

import os
import pathlib
import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any, NamedTuple
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import url2pathname

from jsonkeep import dialects
from jsonkeep.errors import ArgumentError, ParseError
from jsonkeep.files import choosing, encodings, known_files, streams
from jsonkeep.model.draft import Draft
from jsonkeep.schemas.instances import Path, instance_of
from jsonkeep.syncing.no_value import has_no_value

_ID_KEY = re.compile(rb"\bid\b|i\0+d\0")  # in UTF-8, or in a wider encoding
_MOST_IDS_KEPT = 2**14

_TYPES = ("array", "boolean", "integer", "null", "number", "object", "string")
# Keywords that show a schema, as data seldom has them; and those that data has too.
_TELLING_KEYWORD = re.compile(
    r"\$(?:ref|defs)|definitions|type|enum|const|pattern|format|required|properties|items|contains"
    r"|(?:all|any|one)Of|not|if|then|else|(?:exclusiveM|m)(?:in|ax)imum|multipleOf|propertyNames"
    r"|(?:additional|pattern|prefix|unevaluated|unique|min|max)(?:Properties|Items|Length|Contains)"
    r"|dependent(?:Required|Schemas)"
)
_OTHER_KEYWORD = re.compile(r"(?:\$|x-).*|id|title|description|default|examples|dependencies")


class SchemaFile(NamedTuple):
    """A file that was read as a schema."""

    path: str
    draft: Draft
    contents: Any
    source: bytes | None  # None for a pipe, which cannot be read again

    @property
    def id(self) -> str | None:
        """The address that it gives itself, or None."""
        return own_address(self.contents, uri_of(self.path))

    @property
    def is_plainly_a_schema(self) -> bool:
        """Whether it names a meta-schema, or names no `$schema` and is mostly keywords.

        Nearly any object is a valid schema that allows everything, so a wrong file would go unseen.
        """
        contents = self.contents
        if not isinstance(contents, dict):
            return False
        if "$schema" in contents:
            return meta_schema_address(contents["$schema"]) is not None
        types = contents.get("type", [])
        if not all(each in _TYPES for each in (types if isinstance(types, list) else [types])):
            return False
        telling = sum(1 for key in contents if _TELLING_KEYWORD.fullmatch(key))
        others = sum(1 for key in contents if _OTHER_KEYWORD.fullmatch(key))
        return telling > 0 and 2 * (telling + others) > len(contents)

    def is_unchanged(self) -> bool:
        """Whether it has the same bytes. Two writes may fall within one tick of a file's clock."""
        try:
            return self.source is None or streams.read_path(self.path) == self.source
        except OSError:
            return False


class Referrer(NamedTuple):
    """A schema or a document that names a schema: where it lies, and the address that it has."""

    folder: str | None
    address: str
    file: SchemaFile | None = None


def read_schema(path: str) -> SchemaFile:
    """Read a schema in any dialect. Errors are `ArgumentError`, so the document is not blamed."""
    try:
        source = streams.read_path(path)
        text, codec = encodings.decode(source, None, None, path)
        draft = Draft(*choosing.parse_as(choosing.candidates(None, path), text, path, codec))
    except OSError as error:
        raise ArgumentError(f"cannot read the schema {path}: {error.strerror}") from None
    except ParseError as error:
        place = f"{path}:{error.line}:{error.column}"
        raise ArgumentError(f"bad schema: {place}: {error.msg}") from error
    if has_no_value(draft):  # as a failed download has; it would allow everything
        raise ArgumentError(f"bad schema: {path}: there is no value in it")
    return SchemaFile(path, draft, instance_of(draft), source if os.path.isfile(path) else None)


def uri_of(path: str) -> str:
    """A file's URI. Links in its folder's path are resolved, but not a link that is the file."""
    folder, name = os.path.split(path)
    return pathlib.Path(os.path.realpath(folder), name).as_uri()


class Folders:
    """The schemas that references may lead to, each read once."""

    def __init__(self, own_folder: str | None, schema_dir: str | None) -> None:
        self._schema_dir = schema_dir and os.path.realpath(schema_dir)
        given = (folder for folder in (own_folder, schema_dir) if folder is not None)
        self._folders = list(dict.fromkeys(map(os.path.realpath, given)))
        self._files: dict[str, SchemaFile] = {}

    def describe(self) -> str:
        return " or ".join(self._folders)

    def find(self, address: str, written: str, referrer: Referrer) -> SchemaFile | None:
        """The file for the address of a reference, which was written so; or None.

        A `file:` address names its file. For any other, a file with that `$id` wins over one that
        only has its name.
        """
        try:
            named = next(self._named(address, written, referrer), None)
        except ValueError as error:
            if isinstance(error, ArgumentError):
                raise
            return None  # it is no URI, or no path
        if named is not None and (address.startswith("file:") or named.id == address):
            return named
        if address in self._paths_by_id:
            return self._read(self._paths_by_id[address])
        return named

    def _named(self, address: str, written: str, referrer: Referrer) -> Iterator[SchemaFile]:
        """The files that have the address's name, the likeliest first."""
        wanted = urlsplit(address)
        beside = list(self._beside(address, referrer))
        if wanted.scheme == "file":
            yield from self._allowed([url2pathname(wanted.path)])
        if not is_absolute(written):  # it says where the file lies, and no other will do
            yield from self._allowed(beside)
        elif name := unquote(posixpath.basename(wanted.path)):
            beside += (os.path.join(folder, name) for folder in self._folders)
        if wanted.scheme != "file":
            guessed = self._allowed([path + ending for path in beside for ending in ("", ".json")])
            # A stub that only refers to its original often has the same name, and would allow all.
            itself = referrer.file and not written.partition("#")[2] and uri_of(referrer.file.path)
            others = (each for each in guessed if uri_of(each.path) != itself)
            yield from (each for each in others if _may_stand_for(each, address))

    def _beside(self, address: str, referrer: Referrer) -> Iterator[str]:
        """Local paths for an address: its path relative to the referrer, applied to that file.

        If the referrer is outside `schema_dir`, the relative path is tried there too.
        """
        wanted, known = urlsplit(address), urlsplit(referrer.address)
        is_same_site = (known.scheme, known.netloc) == (wanted.scheme, wanted.netloc)
        has_paths = known.path.startswith("/") and wanted.path.startswith("/")
        if referrer.folder is None or not (is_same_site and has_paths):
            return
        relative = unquote(posixpath.relpath(wanted.path, posixpath.dirname(known.path)))
        folder = os.path.realpath(referrer.folder)
        yield os.path.normpath(os.path.join(folder, relative))
        if self._schema_dir and not pathlib.Path(folder).is_relative_to(self._schema_dir):
            yield os.path.normpath(os.path.join(self._schema_dir, relative))

    def _allowed(self, paths: list[str]) -> Iterator[SchemaFile]:
        return map(self._read, filter(self._is_allowed_file, paths))

    def _read(self, path: str) -> SchemaFile:
        if path not in self._files:
            self._files[path] = read_schema(path)
        return self._files[path]

    @cached_property
    def _paths_by_id(self) -> dict[str | None, str]:
        """The first file with each `$id`.

        Only `schema_dir` is searched in depth, since a schema's own folder may be a whole project.
        """
        found: dict[str | None, str] = {}
        for top in self._folders:
            for folder, subfolders, names in os.walk(top):
                subfolders[:] = sorted(subfolders) if top == self._schema_dir else []
                for name in sorted(names):
                    if known_files.dialect_by_extension(name, dialects.NAMES):
                        path = os.path.join(folder, name)
                        found.setdefault(self._id_of(path), path)
        return found

    def _id_of(self, path: str) -> str | None:
        with suppress(OSError):
            if os.path.isfile(path) and (not os.path.islink(path) or self._is_allowed_file(path)):
                status = os.stat(path)
                return _id_in(path, (status.st_ino, status.st_size, status.st_ctime_ns))
        return None

    def _is_allowed_file(self, path: str) -> bool:
        """Whether a file lies in the folders. A symbolic link counts as lying where it leads."""
        real = pathlib.Path(os.path.realpath(path))
        return any(map(real.is_relative_to, self._folders)) and os.path.isfile(real)


@lru_cache(_MOST_IDS_KEPT)
def _id_in(path: str, version: tuple[int, ...]) -> str | None:
    """The `$id` in this version of a file, or None. It need not be a schema, or valid."""
    with suppress(ArgumentError, ParseError):
        if _ID_KEY.search(streams.read_path(path)):  # which spares most files a parse
            file = read_schema(path)
            if file.id and ("$id" in file.contents or file.is_plainly_a_schema):  # data has `id`
                return file.id
    return None


def _may_stand_for(file: SchemaFile, address: str) -> bool:
    """Whether a file that has a URL's name may be taken for it.

    Sites mirror each other, but on one site `v1/app.json` is not `v2/app.json`.
    """
    if file.id == address and "$id" in file.contents:
        return True
    own, wanted = urlsplit(file.id or ""), urlsplit(address)
    is_elsewhere = posixpath.dirname(own.path) != posixpath.dirname(wanted.path)
    is_another = bool(own.netloc) and own.netloc == wanted.netloc and is_elsewhere
    return file.is_plainly_a_schema and not is_another


# The addresses in a schema: its own, those that it refers to, and those of the meta-schemas.

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_META_SCHEMA = re.compile(
    r"(?i)https?://json-schema\.org/(?:(?P<old>draft-0[467]/schema)|(?P<new>draft/20[0-9-]+/[^#]+)"
    r"|schema)(?P<fragment>#.*)?"
)
_REFERRING = ("$ref", "$dynamicRef", "$schema")
_HOLDING_NAMES = ("properties", "patternProperties", "definitions", "$defs", "dependentSchemas")
_HOLDING_DATA = ("const", "default", "enum", "examples")


class Reference(NamedTuple):
    """One place where a schema names another."""

    path: Path  # of its string
    text: str  # as written
    address: str  # made absolute


def references_in(contents: Any, base: str) -> Iterator[Reference]:
    """The references of the schema at this address, in source order."""
    pending: list[tuple[Path, Any, str]] = [((), contents, base)]
    while pending:
        path, value, base = pending.pop()
        members: list[tuple[Path, Any]] = []
        if isinstance(value, list):
            members = [((at,), each) for at, each in enumerate(value)]
        elif isinstance(value, dict):
            base = own_address(value, base) or base
            for key, each in value.items():
                if key in _REFERRING and isinstance(each, str):
                    yield Reference((*path, key), each, joined(base, each))
                elif key in _HOLDING_NAMES and isinstance(each, dict):
                    members += (((key, name), named) for name, named in each.items())
                elif key not in _HOLDING_DATA and isinstance(each, dict | list):
                    members.append(((key,), each))
        pending += (((*path, *steps), each, base) for steps, each in reversed(members))


def own_address(contents: Any, base: str) -> str | None:
    """The address that a schema gives itself with `$id`, which Draft 4 calls `id`; or None."""
    given = contents.get("$id", contents.get("id")) if isinstance(contents, dict) else None
    return joined(base, given).partition("#")[0] if isinstance(given, str) else None


def is_absolute(reference: str) -> bool:
    return _SCHEME.match(reference) is not None


def joined(base: str, reference: str) -> str:
    """A reference as an absolute address, by RFC 3986. One that is no URI is left as it is."""
    if is_absolute(reference):
        return reference
    if reference[:1] in ("", "#"):
        return base.partition("#")[0] + reference
    scheme, _, rest = base.partition(":")
    try:  # `urljoin` knows only some schemes
        return scheme + urljoin(f"file:{rest}", reference).removeprefix("file")
    except ValueError:
        return reference


def meta_schema_address(address: Any) -> str | None:
    """The true address of a meta-schema of json-schema.org, for any spelling of it; or None."""
    match = _META_SCHEMA.fullmatch(address) if isinstance(address, str) else None
    if match is None:
        return None
    fragment = match["fragment"] or ""
    if match["old"]:
        return f"http://json-schema.org/{match['old']}{fragment}"
    return f"https://json-schema.org/{match['new'] or 'draft/2020-12/schema'}{fragment}"
