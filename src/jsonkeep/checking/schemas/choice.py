"""Which schema a document answers to, compiled once however many documents ask."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from jsonkeep.checking.schemas.addresses import is_absolute, joined, meta_schema_address
from jsonkeep.checking.schemas.compiled import Compiled, Verdict
from jsonkeep.checking.schemas.instances import as_json, instance_of
from jsonkeep.checking.schemas.schema_files import Folders, Referrer, read_schema, uri_of
from jsonkeep.checking.schemas.subschemas import engine
from jsonkeep.checking.schemas.violations import problems_in
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import ArgumentError
from jsonkeep.problems import Problem

FilePath = str | os.PathLike[str]

_MOST_KEPT = 64
_STDIN = "<stdin>"
# By working folder and arguments. So a batch compiles once in each process, with no handle to pass.
_kept: dict[tuple[str | None, ...], Compiled] = {}


class Schemas:
    """The `schema` and `schema_dir` of a call. A bad schema is an `ArgumentError` at once."""

    def __init__(
        self,
        schema: Mapping[str, Any] | bool | FilePath | None = None,
        schema_dir: FilePath | None = None,
        *,
        file: str | None = None,
    ) -> None:
        """For a schema that is given as data, `file` is where that was loaded from."""
        engine()
        self._folder = None if schema_dir is None else os.fsdecode(schema_dir)
        if self._folder is not None and not os.path.isdir(self._folder):
            raise ArgumentError(f"there is no folder of schemas {self._folder}")
        if schema is None and self._folder is None:
            raise ArgumentError("give a schema, or a folder of schemas")
        self._compiled: Compiled | None = None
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
        """The arguments alone. A validator does not pickle, so another process compiles its own."""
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

    def _of_file(self, path: str) -> Compiled:
        file = read_schema(path)
        return Compiled(file.contents, Folders(os.path.dirname(path), self._folder), file)

    def _of_data(self, contents: Any, file: str | None) -> Compiled:
        folders = Folders(None if file is None else os.path.dirname(file), self._folder)
        return Compiled(contents, folders, file, folder=self._folder)

    def _address_of(self, written: str, name: str | None) -> str:
        """A `$schema` made absolute: from its file, or for a text with none, from the folder."""
        if name is None or name == _STDIN:
            name = os.path.join(self._folder or "", _STDIN)
        address = joined(uri_of(name), written)
        if address.partition("#")[0] == uri_of(name):
            raise ArgumentError(f"the $schema {written!r} is no schema, but the file itself")
        return address

    def _named(self, address: str, written: str) -> Compiled:
        """The schema at the address that a document's own `$schema` gives."""
        folders = Folders(None, self._folder)
        if standard := meta_schema_address(address):
            return Compiled({"$ref": standard}, folders)
        url, _, fragment = address.partition("#")
        file = folders.find(url, written, Referrer(None, url))
        if file is None:
            beside = "" if is_absolute(written) else ", counting from the file that names it"
            raise ArgumentError(
                f"the $schema {written!r} is no schema in {self._folder}{beside};"
                " nothing is fetched"
            )
        if fragment:
            return Compiled({"$ref": f"{uri_of(file.path)}#{fragment}"}, folders)
        return Compiled(file.contents, folders, file)


def _once(arguments: tuple[str | None, ...], compile_it: Callable[[], Compiled]) -> Compiled:
    """The last result for these arguments, if none of its files has changed since."""
    key = (os.getcwd(), *arguments)
    compiled = _kept.get(key)
    if compiled is None or not compiled.is_current():
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        compiled = _kept[key] = compile_it()
    return compiled
