"""Which schema a document answers to, compiled once however many documents ask."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from urllib.parse import urldefrag, urlsplit

from jsonkeep.checking.schemas.compiled import Compiled, engine
from jsonkeep.checking.schemas.folders import UNNAMED_SITE, Folders, own_address
from jsonkeep.checking.schemas.values import as_json
from jsonkeep.checking.schemas.violations import Violation
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import ArgumentError
from jsonkeep.problems import Problem, in_source_order
from jsonkeep.syntax import data

FilePath = str | os.PathLike[str]

_MOST_KEPT = 64
# The validator carries the meta-schemas of this site within it.
_STANDARD_SITE = "json-schema.org"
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
        """A validator does not pickle, so another process compiles its own."""
        return partial(Schemas, file=self._file), (self._schema, self._folder)

    def problems(self, draft: Draft, name: str | None = None) -> list[Problem]:
        return in_source_order(each.problem_in(draft) for each in self.violations(draft, name))

    def violations(self, draft: Draft, name: str | None) -> list[Violation]:
        """With only a folder, a document that names no `$schema` has none."""
        instance = as_json(data.unwrap(draft.grammar, draft.root, tags=False))
        compiled = self._compiled
        if compiled is None:
            address = instance.get("$schema") if isinstance(instance, dict) else None
            if not isinstance(address, str):
                return []
            compiled = _once(("named", address, self._folder), lambda: self._named(address))
        return compiled.violations(instance, name)

    def _of_file(self, path: str) -> Compiled:
        folders = Folders(os.path.dirname(path), self._folder)
        file = folders.read(path)
        return Compiled(file.contents, file, folders)

    def _of_data(self, contents: Any, file: str | None) -> Compiled:
        folders = Folders(None if file is None else os.path.dirname(file), self._folder)
        if file is None and self._folder is not None:
            folders.note_address(own_address(contents, UNNAMED_SITE), self._folder)
        return Compiled(contents, file, folders)

    def _named(self, address: str) -> Compiled:
        """A document's own `$schema` is looked up in the folder, wherever it points."""
        folders = Folders(None, self._folder)
        try:
            parts = urlsplit(address)
        except ValueError:
            raise ArgumentError(f"the $schema {address!r} is no URI") from None
        is_path = parts.scheme in ("", "file")
        url = UNNAMED_SITE + parts.path.lstrip("/") if is_path else urldefrag(address).url
        is_standard = parts.netloc == _STANDARD_SITE
        file = None if is_standard else folders.find(url)
        if file is None and not is_standard:
            raise ArgumentError(
                f"the $schema {address!r} is no file in {self._folder}; nothing is fetched"
            )
        if file is None:
            return Compiled({"$ref": address}, None, folders)
        if parts.fragment:
            return Compiled({"$ref": f"{url}#{parts.fragment}"}, None, folders)
        return Compiled(file.contents, file, folders)


def _once(arguments: tuple[str | None, ...], compile_it: Callable[[], Compiled]) -> Compiled:
    """The last result for these arguments, if none of its files has changed since."""
    key = (os.getcwd(), *arguments)
    compiled = _kept.get(key)
    if compiled is None or not compiled.is_current():
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        compiled = _kept[key] = compile_it()
    return compiled
