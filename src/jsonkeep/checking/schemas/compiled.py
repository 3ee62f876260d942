"""A schema compiled by jsonschema-rs. This is the only module that hands it anything."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from types import ModuleType
from typing import Any
from urllib.parse import unquote

from jsonkeep.checking.problem import at_value
from jsonkeep.checking.schemas.folders import UNNAMED_SITE, Folders, SchemaFile, own_address, uri_of
from jsonkeep.checking.schemas.paths import locate
from jsonkeep.checking.schemas.violations import MASK, Violation, violations_of
from jsonkeep.errors import ArgumentError, Error
from jsonkeep.syntax.pointer import describe_path

_UNNAMED = "<schema>"
_ADDRESS_OF_UNNAMED = UNNAMED_SITE + "-"
# Through these, a subschema names keys of the very object that its parent describes.
_BRANCH_LISTS = ("allOf", "anyOf", "oneOf")
_BRANCHES = ("then", "else")
_MOST_SUBSCHEMAS = 200  # searched for a key like an unknown one


def engine() -> ModuleType:
    try:
        import jsonschema_rs
    except ImportError as error:
        # Not `jsonkeep[schema]`, which an index would take for whatever it has under that name.
        raise Error(
            "checking a schema needs jsonschema-rs: python -m pip install jsonschema-rs"
        ) from error
    return jsonschema_rs


class Compiled:
    """A validator, and the files that went into it.

    Left to itself, jsonschema-rs fetches what a reference names, from the network or the disk. A
    retriever replaces that, so every validator and registry here must be given `_retrieve`.
    """

    def __init__(self, contents: Any, file: SchemaFile | str | None, folders: Folders) -> None:
        """`file` is where the contents came from, or only the path of that."""
        path = file.path if isinstance(file, SchemaFile) else file
        self._folders = folders
        self._contents = contents
        self._name = path or _UNNAMED
        self._address = uri_of(path) if path else _ADDRESS_OF_UNNAMED
        self._files = [file] if isinstance(file, SchemaFile) else []
        self._retrieved: dict[str, Any] = {}
        self._failure: ArgumentError | None = None
        if path:
            folders.note_address(self._address, os.path.dirname(path))
            folders.note_address(own_address(contents, self._address), os.path.dirname(path))
        if not isinstance(contents, dict | bool):
            raise ArgumentError(f"bad schema: {self._name}: a schema is an object, true or false")
        library = engine()
        try:
            self._validator = library.validator_for(
                contents, retriever=self._retrieve, base_uri=self._address, mask=MASK
            )
        except (ValueError, library.ReferencingError) as error:
            raise self._failure or self._bad_schema(error) from None

    def is_current(self) -> bool:
        return all(file.is_unchanged() for file in self._files)

    def violations(self, instance: Any, name: str | None) -> list[Violation]:
        try:
            errors = list(self._validator.iter_errors(instance))
        except ValueError as error:  # it has a limit on depth, just short of ours
            raise ArgumentError(
                f"{name or '<text>'} cannot be checked against {self._name}: {error}"
            ) from None
        return violations_of(errors, instance, self._keys_beside)

    def _retrieve(self, uri: str) -> Any:
        if uri not in self._retrieved:
            try:
                found = self._folders.find(uri)
                if found is None:
                    raise self._unresolved(uri)
            except ArgumentError as error:
                self._failure = error  # the library would bury it in words of its own
                raise
            self._files.append(found)
            self._retrieved[uri] = found.contents
        return self._retrieved[uri]

    def _unresolved(self, uri: str) -> ArgumentError:
        ending = uri.rpartition("/")[2]
        referrers = (file.path for file in reversed(self._files) if ending in file.draft.text())
        shown = unquote(uri.removeprefix("file://").removeprefix(UNNAMED_SITE))
        where = self._folders.describe()
        cause = f"which is no file in {where}" if where else "but has no folder to look in"
        return ArgumentError(
            f"bad schema: {next(referrers, self._name)} refers to {shown}, {cause};"
            " nothing is fetched, and no other folder is read"
        )

    def _bad_schema(self, error: Any) -> ArgumentError:
        """The library gives a path, but not the file that it lies in."""
        if not hasattr(error, "instance_path"):
            return ArgumentError(f"bad schema: {self._name}: {error}")
        if error.kind.name == "$ref":
            quoted = error.message.split("'")[1:2]
            holders = (f.path for f in self._files if quoted and quoted[0] in f.draft.text())
            return ArgumentError(f"bad schema: {next(holders, self._name)}: {error.message}")
        for file in self._files:
            if locate(file.contents, error.instance_path, error.instance) is not None:
                first = violations_of([error], file.contents, lambda _: [])[0]
                member = first.member_in(file.draft)
                problem = at_value(file.draft, member, "", first.message_for(member))
                return ArgumentError(f"bad schema: {file.path}:{problem}")
        first = violations_of([error], self._contents, lambda _: [])[0]
        cause = f"{first.message_without_text()} (at {describe_path(first.path)})"
        return ArgumentError(f"bad schema: {self._name}: {cause}")

    @cached_property
    def _resolver(self) -> Any:
        resources = [(self._address, self._contents), *self._retrieved.items()]
        return engine().Registry(resources, retriever=self._retrieve).resolver(self._address)

    def _keys_beside(self, keyword_address: str | None) -> list[str]:
        """The keys that are named in the subschema with this keyword. They only serve a hint."""
        names: list[str] = []
        with suppress(ValueError, engine().ReferencingError):
            for subschema in self._in_place((keyword_address or "").rpartition("/")[0]):
                names += subschema.get("properties", ())
        return names

    def _in_place(self, address: str) -> Iterator[dict[str, Any]]:
        """A subschema, and those that it applies to the same value."""
        first = self._resolver.lookup(address)
        pending = [(first.contents, first.resolver)]
        for _ in range(_MOST_SUBSCHEMAS):
            if not pending:
                return
            subschema, resolver = pending.pop()
            if not isinstance(subschema, dict):
                continue
            yield subschema
            if subschema.get("additionalProperties") is False:  # which sees no further
                continue
            branches = [each for word in _BRANCH_LISTS for each in subschema.get(word, ())]
            branches += map(subschema.get, _BRANCHES)
            pending += ((branch, resolver) for branch in branches)
            if "$ref" in subschema:
                target = resolver.lookup(subschema["$ref"])
                pending.append((target.contents, target.resolver))
