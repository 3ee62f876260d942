"""Choosing the schema that a document answers to, compiling it, and getting its verdict.

jsonschema-rs compiles a schema with the files that it refers to, once however many documents ask.
"""

from __future__ import annotations

import math
import os
import posixpath
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, NamedTuple
from urllib.parse import unquote

from jsonkeep.core.messages import describe_path
from jsonkeep.core.problems import Problem
from jsonkeep.errors import ArgumentError
from jsonkeep.model.draft import Draft
from jsonkeep.model.problem_places import at_value
from jsonkeep.schemas.instances import Members, Path, as_json, instance_of
from jsonkeep.schemas.locating import locate
from jsonkeep.schemas.schema_files import (
    Folders,
    Reference,
    Referrer,
    SchemaFile,
    is_absolute,
    joined,
    meta_schema_address,
    own_address,
    read_schema,
    references_in,
    uri_of,
)
from jsonkeep.schemas.subschemas import DRAFT_2019, MASK, Resources, engine
from jsonkeep.schemas.violations import Violation, of_whole, problems_in

FilePath = str | os.PathLike[str]

_MOST_KEPT = 64
_STDIN = "<stdin>"
# By working folder and arguments. So a batch compiles once in each process, with no handle to pass.
_kept: dict[tuple[str | None, ...], _Compiled] = {}


class Schemas:
    """The `schema` and `schema_dir` of a call. A bad schema is an `ArgumentError` at once."""

    def __init__(
        self,
        schema: Mapping[str, Any] | bool | FilePath | None = None,
        schema_dir: FilePath | None = None,
        *,
        file: str | None = None,
    ) -> None:
        """Compile `schema`, if given. If it is data, `file` is where that was loaded from."""
        engine()
        self._folder = None if schema_dir is None else os.fsdecode(schema_dir)
        if self._folder is not None and not os.path.isdir(self._folder):
            raise ArgumentError(f"there is no folder of schemas {self._folder}")
        if schema is None and self._folder is None:
            raise ArgumentError("give a schema, or a folder of schemas")
        self._compiled: _Compiled | None = None
        self._file = file
        if isinstance(schema, str | bytes | os.PathLike):
            self._schema: Any = os.fsdecode(schema)
            path = self._schema
            self._compiled = _once(("file", path, self._folder), lambda: self._of_file(path))
        else:
            self._schema = as_json(schema)
            if schema is not None:
                self._compiled = self._of_data(self._schema, file)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the arguments alone. A validator does not pickle, so each process compiles."""
        return partial(Schemas, file=self._file), (self._schema, self._folder)

    def problems(self, draft: Draft, name: str | None = None) -> list[Problem]:
        return problems_in(draft, self.verdict(draft, name).violations)

    def verdict(self, draft: Draft, name: str | None) -> Verdict:
        """The verdict on the draft of this file. It has no violations if it has no schema."""
        instance = instance_of(draft)
        compiled = self._compiled
        if compiled is None:
            written = instance.get("$schema") if isinstance(instance, dict) else None
            if not isinstance(written, str):
                return Verdict(instance, [])
            address = self._address_of(written, name)
            key = ("named", address, self._folder)
            compiled = _once(key, lambda: self._named(address, written))
        return compiled.verdict(instance, name)

    def _of_file(self, path: str) -> _Compiled:
        file = read_schema(path)
        return _Compiled(file.contents, Folders(os.path.dirname(path), self._folder), file)

    def _of_data(self, contents: Any, file: str | None) -> _Compiled:
        folders = Folders(None if file is None else os.path.dirname(file), self._folder)
        return _Compiled(contents, folders, file, folder=self._folder)

    def _address_of(self, written: str, name: str | None) -> str:
        """A `$schema` made absolute: from its file, or for a text with none, from the folder."""
        if name is None or name == _STDIN:
            name = os.path.join(self._folder or "", _STDIN)
        address = joined(uri_of(name), written)
        if address.partition("#")[0] == uri_of(name):
            raise ArgumentError(f"the $schema {written!r} is no schema, but the file itself")
        return address

    def _named(self, address: str, written: str) -> _Compiled:
        """The schema at the address that a document's own `$schema` gives."""
        folders = Folders(None, self._folder)
        if standard := meta_schema_address(address):
            return _Compiled({"$ref": standard}, folders)
        url, _, fragment = address.partition("#")
        file = folders.find(url, written, Referrer(None, url))
        if file is None:
            beside = "" if is_absolute(written) else ", counting from the file that names it"
            raise ArgumentError(
                f"the $schema {written!r} is no schema in {self._folder}{beside};"
                " nothing is fetched"
            )
        if fragment:
            return _Compiled({"$ref": f"{uri_of(file.path)}#{fragment}"}, folders)
        return _Compiled(file.contents, folders, file)


def _once(arguments: tuple[str | None, ...], compile_it: Callable[[], _Compiled]) -> _Compiled:
    """Compile a schema, or reuse the result for the same arguments if its files are unchanged."""
    key = (os.getcwd(), *arguments)
    compiled = _kept.get(key)
    if compiled is None or not compiled.is_current():
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        compiled = _kept[key] = compile_it()
    return compiled


# Compiling one schema

_UNNAMED = "<schema>"
_DEFAULT_META_SCHEMA = "https://json-schema.org/draft/2020-12/schema"
_MOST_BYTES_LISTED = 250_000_000


class Verdict(NamedTuple):
    """What a schema says of an instance."""

    instance: Any
    violations: list[Violation]  # one at least, if the library refuses the instance
    validator: Any = None
    error_list_bytes: float = 0

    def library_errors(self) -> Counter[str] | None:
        """How often the library itself gives each error, wherever that is; or None if too costly.

        Those of `unevaluated...` are left out. It gives them for the sound members of any object
        or array with another fault.
        """
        if self.error_list_bytes > _MOST_BYTES_LISTED:
            return None
        try:
            errors = list(self.validator.iter_errors(self.instance)) if self.violations else []
        except ValueError:  # it cannot copy the deepest values
            return None
        counts: Counter[str] = Counter()
        for error in errors:
            keyword = error.kind.name
            if keyword == "additionalProperties":  # its message lists them all
                counts.update(f"unknown key {key}" for key in error.kind.unexpected)
            elif keyword == "additionalItems":  # its message counts them
                counts[keyword] += len(error.instance) - error.kind.limit
            elif not keyword.startswith("unevaluated"):
                counts[error.message] += 1
        return counts


class _Loaded(NamedTuple):
    """The schema, or one that it refers to."""

    contents: Any
    address: str  # from which it was got
    folder: str | None
    name: str
    file: SchemaFile | None

    def error(self, path: Path, cause: str) -> ArgumentError:
        """The error for a fault at this path in it."""
        if self.file is None:
            return ArgumentError(f"bad schema: {self.name}: {cause} (at {describe_path(path)})")
        draft = self.file.draft
        problem = at_value(draft, Members(draft).at(path), "", cause)
        return ArgumentError(f"bad schema: {self.name}:{problem}")


class _Compiled:
    """A validator, and the files that went into it. A bad schema is an `ArgumentError`."""

    def __init__(
        self,
        contents: Any,
        folders: Folders,
        file: SchemaFile | str | None = None,
        *,
        folder: str | None = None,
    ) -> None:
        """Compile a schema. `file` is where the contents came from, or only its path.

        With no file, relative references count from `folder`.
        """
        path = file.path if isinstance(file, SchemaFile) else file
        self._name = path or _UNNAMED
        if not isinstance(contents, dict | bool):
            raise ArgumentError(f"bad schema: {self._name}: a schema is an object, true or false")
        self._folders = folders
        self._loaded: dict[str, _Loaded] = {}
        self._asked: dict[str, list[tuple[_Loaded, Reference]]] = {}  # by `_comparable` address
        self._unread: list[_Loaded] = []  # their references are not yet among those asked
        self._failure: ArgumentError | None = None
        address = uri_of(path or os.path.join(folder or "", _UNNAMED))
        folder = os.path.dirname(path) if path else folder
        kept = file if isinstance(file, SchemaFile) else None
        self._add(_Loaded(contents, address, folder, self._name, kept))
        library = engine()
        try:
            # Without a retriever it would fetch.
            self._validator = library.validator_for(
                contents, retriever=self._retrieve, base_uri=address, mask=MASK
            )
        except (ValueError, library.ReferencingError) as error:
            raise self._failure or self._bad_schema(error) from None

    def is_current(self) -> bool:
        return all(each.file.is_unchanged() for each in self._loaded.values() if each.file)

    def verdict(self, instance: Any, name: str | None) -> Verdict:
        """The verdict on a file's value. Whether it is valid is for the library alone to say."""
        try:
            if self._validator.is_valid(instance):
                return Verdict(instance, [])
        except ValueError as error:  # it has a limit on depth, just short of ours
            cause = f"{name or '<text>'} cannot be checked against {self._name}: {error}"
            raise ArgumentError(cause) from None
        try:
            found, error_list_bytes = locate(instance, self._resources.root)
        except (ValueError, engine().ReferencingError):  # a part may not compile on its own
            found, error_list_bytes = [], math.inf
        return Verdict(instance, found or [of_whole(instance)], self._validator, error_list_bytes)

    @cached_property
    def _resources(self) -> Resources:
        documents = {address: each.contents for address, each in self._loaded.items()}
        return Resources(documents, self._retrieve)

    # References

    def _add(self, loaded: _Loaded) -> None:
        self._loaded[loaded.address] = loaded
        self._unread.append(loaded)

    def _retrieve(self, address: str) -> Any:
        if address not in self._loaded:
            try:
                self._add(self._load(address))
            except ArgumentError as error:
                self._failure = error  # the library would bury it in words of its own
                raise
        return self._loaded[address].contents

    def _load(self, address: str) -> _Loaded:
        if (standard := meta_schema_address(address)) and standard != address:
            # A copy serves pointers into it too. But from 2019 on, it refers to files beside it.
            found = _meta_schema(standard)._resources.lookup(standard)
            contents = found.contents if found.draft < DRAFT_2019 else {"$ref": standard}
            return _Loaded(contents, address, None, address, None)
        # The library gives only the address. Who named it, and how, decides where to look.
        root = next(iter(self._loaded.values()))
        askers = self._references_to(address) or [(root, Reference((), "", address))]
        for asker, reference in askers:
            own = own_address(asker.contents, asker.address) or asker.address
            referrer = Referrer(asker.folder, own, asker.file)
            if file := self._folders.find(address, reference.text, referrer):
                return _Loaded(file.contents, address, os.path.dirname(file.path), file.path, file)
        asker, reference = askers[0]
        where = self._folders.describe()
        cause = f"which is no schema in {where}" if where else "but has no folder to look in"
        raise asker.error(
            reference.path,
            f"{os.path.basename(asker.name)} refers to {reference.text or address}, {cause};"
            " nothing is fetched, and no other folder is read",
        )

    def _references_to(self, address: str) -> list[tuple[_Loaded, Reference]]:
        """The references to an address. The relative ones come first, as they are the surest."""
        while self._unread:
            loaded = self._unread.pop()
            for reference in references_in(loaded.contents, loaded.address):
                key = _comparable(reference.address)
                self._asked.setdefault(key, []).append((loaded, reference))
        asked = self._asked.get(_comparable(address), [])
        return sorted(asked, key=lambda each: is_absolute(each[1].text))

    # Bad schemas. The library says what is wrong, but not in which file.

    def _bad_schema(self, error: Any) -> ArgumentError:
        if not hasattr(error, "instance_path") or error.kind.name == "$ref":
            found = self._broken_references(error.message if hasattr(error, "message") else "")
        else:
            found = self._bad_keywords(error)
        cause = str(error).partition("\n")[0]
        return next(found, ArgumentError(f"bad schema: {self._name}: {cause}"))

    def _broken_references(self, message: str) -> Iterator[ArgumentError]:
        """An error for each reference that the library's message quotes, and that leads nowhere."""
        for loaded in list(self._loaded.values()):
            for reference in references_in(loaded.contents, loaded.address):
                fragment = reference.text.partition("#")[2]
                lacks_target = f"'{fragment}'" in message and not self._leads_somewhere(reference)
                if lacks_target or f"'{reference.text}'" in message:
                    cause = f"{reference.text!r} leads nowhere: {message}"
                    yield loaded.error(reference.path, cause)

    def _leads_somewhere(self, reference: Reference) -> bool:
        with suppress(ValueError, engine().ReferencingError):
            return self._resources.lookup(reference.address) is not None
        return False

    def _bad_keywords(self, error: Any) -> Iterator[ArgumentError]:
        """An error for each place that has the library's path and value."""
        for loaded in self._loaded.values():
            for path in _paths_like(loaded.contents, error.instance_path, error.instance):
                # The meta-schema's violation has better words, where there is one.
                named = isinstance(loaded.contents, dict) and loaded.contents.get("$schema")
                meta = _meta_schema(meta_schema_address(named) or _DEFAULT_META_SCHEMA)
                found = meta.verdict(loaded.contents, None).violations
                plain = Violation("", error.message, path, error.instance)
                first = next((each for each in found if each.path[: len(path)] == path), plain)
                yield loaded.error(first.path, first.message_without_text())


def _meta_schema(address: str) -> _Compiled:
    return _Compiled({"$ref": address}, Folders(None, None))


def _comparable(address: str) -> str:
    """An address without its fragment, and without the spellings that the library may change."""
    return posixpath.normpath(unquote(address.partition("#")[0]).lower())


def _paths_like(value: Any, steps: list[str | int], wanted: Any) -> Iterator[Path]:
    """The real paths that a jsonschema-rs path may mean. It omits empty keys and reads 007 as 7."""
    if not steps and value == wanted:
        yield ()
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            is_next = steps and str(key).lstrip("+0") == str(steps[0]).lstrip("+0")
            if key == "" or is_next:
                rest = steps if key == "" else steps[1:]
                yield from ((key, *path) for path in _paths_like(value[key], rest, wanted))
