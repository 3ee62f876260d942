"""The addresses in a schema: its own, those that it refers to, and those of the meta-schemas."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import urljoin

from jsonkeep.checking.schemas.instances import Path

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
