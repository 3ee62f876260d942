"""The parts of a schema, each compiled by jsonschema-rs when it is first needed.

Left to itself, that library fetches what a reference names, from the network or the disk. A
retriever replaces that, so every validator and registry here is given one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from types import ModuleType
from typing import Any
from urllib.parse import quote

from jsonkeep.core.messages import pointer
from jsonkeep.errors import Error
from jsonkeep.schemas.schema_files import joined

# Stands for the value at the start of a message, where the library would print the whole of it.
MASK = "\0"

# The library's numbers for the drafts, and its validator for each.
DRAFT_2019, DRAFT_2020 = 19, 20
_VALIDATORS = {
    4: "Draft4Validator",
    6: "Draft6Validator",
    7: "Draft7Validator",
    DRAFT_2019: "Draft201909Validator",
    DRAFT_2020: "Draft202012Validator",
}
# The keywords that only some drafts have, and those drafts.
_DRAFTS_WITH = {
    keyword: drafts
    for keywords, drafts in {
        "const contains propertyNames": (6, 7, DRAFT_2019, DRAFT_2020),
        "if then else": (7, DRAFT_2019, DRAFT_2020),
        "dependentRequired dependentSchemas minContains maxContains": (DRAFT_2019, DRAFT_2020),
        "unevaluatedItems unevaluatedProperties": (DRAFT_2019, DRAFT_2020),
        "$recursiveRef": (DRAFT_2019,),
        "$dynamicRef prefixItems": (DRAFT_2020,),
    }.items()
    for keyword in keywords.split()
}
_REFERENCES = ("$ref", "$dynamicRef", "$recursiveRef")


def engine() -> ModuleType:
    """jsonschema-rs, which is an optional dependency."""
    try:
        import jsonschema_rs
    except ImportError as error:
        # Not `jsonkeep[schema]`, which an index would take for whatever it has under that name.
        raise Error(
            "checking a schema needs jsonschema-rs: python -m pip install jsonschema-rs"
        ) from error
    return jsonschema_rs


class Resources:
    """A schema and those that it refers to, by their addresses. The first is the root."""

    def __init__(self, documents: dict[str, Any], retrieve: Callable[[str], Any]) -> None:
        address, root = next(iter(documents.items()))
        # As in compiling the whole, one that names no draft has the root's.
        draft = {"$schema": root["$schema"]} if isinstance(root, dict) and "$schema" in root else {}
        resources = [
            (name, draft | contents if isinstance(contents, dict) else contents)
            for name, contents in documents.items()
        ]
        self._retrieve = retrieve
        self._registry = engine().Registry(resources, retriever=retrieve)
        self._is_dynamic: dict[str, bool] = {}
        self.size = len(repr(documents))  # which is a measure of the time to compile them
        self.targets: dict[tuple[str, tuple[str, ...]], Subschema] = {}  # by address and scope
        found = self.lookup(address)
        self.root = Subschema(self, found.contents, found, address + "#", ())

    def lookup(self, address: str) -> Any:
        """The library's `Resolved` for an address. Raises its `ReferencingError`."""
        return self._registry.resolver(address.partition("#")[0]).lookup(address)

    def validator(self, contents: dict[str, Any], draft: int = DRAFT_2020) -> Any:
        """A validator for a small schema, whose reference, if it has one, is absolute."""
        registry = self._registry if "$ref" in contents else None
        validator_class = getattr(engine(), _VALIDATORS[draft])
        return validator_class(contents, registry=registry, retriever=self._retrieve, mask=MASK)

    def is_dynamic(self, address: str) -> bool:
        """Whether a resource may change the meaning of references in those that it leads to."""
        if address not in self._is_dynamic:
            text = repr(self.lookup(address).contents)
            self._is_dynamic[address] = "$dynamicAnchor" in text or "$recursiveAnchor" in text
        return self._is_dynamic[address]


class Subschema:
    """One object or boolean of a schema, and the ways from it to the others."""

    def __init__(
        self,
        resources: Resources,
        contents: Any,
        within: Any,
        address: str | None,
        scope: tuple[str, ...],
    ) -> None:
        """Make one. `within` is the library's `Resolved` for it, or for one that holds it."""
        self.resources = resources
        self.is_false = contents is False
        self.keywords = _in_force(contents, within.draft)
        self.address = address  # None below an anchor, from which no pointer can start
        self.is_target = False  # of a reference, so that several ways may lead to it
        self._within = within
        self._children: dict[tuple[str | int, ...], Subschema] = {}
        self._validators: dict[tuple[str, ...], Any] = {}
        # The dynamic resources on the way here, the outermost first.
        base = within.resolver.base_uri
        self._scope = (*scope, base) if base not in scope and resources.is_dynamic(base) else scope

    @property
    def draft(self) -> int:
        return int(self._within.draft)

    def child(self, keyword: str, *step: str | int) -> Subschema:
        """The subschema under a keyword, and under a name or an index there, if one is given."""
        path = (keyword, *step)
        if path not in self._children:
            contents = self.keywords[keyword][step[0]] if step else self.keywords[keyword]
            id_keyword = "id" if self.draft == 4 else "$id"
            own_id = _in_force(contents, self.draft).get(id_keyword, "#")
            is_resource = isinstance(own_id, str) and not own_id.startswith("#")
            within = self._lookup(own_id) if is_resource else self._within
            address = self.address and self.address + quote(pointer(path))
            self._children[path] = Subschema(self.resources, contents, within, address, self._scope)
        return self._children[path]

    def children(self, keyword: str) -> list[Subschema]:
        """The subschemas in a keyword's array."""
        return [self.child(keyword, at) for at in range(len(self.keywords.get(keyword, ())))]

    @cached_property
    def targets(self) -> list[Subschema]:
        """The subschemas that its references lead to."""
        return [self._target(keyword) for keyword in _REFERENCES if keyword in self.keywords]

    def _target(self, keyword: str) -> Subschema:
        address = joined(self._within.resolver.base_uri, self.keywords[keyword])
        if keyword != "$ref":
            address = self._outermost(address)
        known = self.resources.targets
        if (address, self._scope) not in known:
            found = self.resources.lookup(address)
            base, _, fragment = address.partition("#")
            start = f"{base}#{fragment}" if fragment[:1] in ("", "/") else None
            target = Subschema(self.resources, found.contents, found, start, self._scope)
            target.is_target = True
            known[address, self._scope] = target
        return known[address, self._scope]

    def _outermost(self, address: str) -> str:
        """Where a dynamic reference leads: to the first resource on the way with its anchor."""
        name = address.partition("#")[2]
        keyword, anchor = ("$dynamicAnchor", name) if name else ("$recursiveAnchor", True)

        def has_anchor(candidate: str) -> bool:
            with suppress(engine().ReferencingError):
                contents = self.resources.lookup(candidate).contents
                return isinstance(contents, dict) and contents.get(keyword) == anchor
            return False

        if not has_anchor(address):
            return address
        return next(filter(has_anchor, (f"{base}#{name}" for base in self._scope)), address)

    def _lookup(self, reference: str) -> Any:
        return self.resources.lookup(joined(self._within.resolver.base_uri, reference))

    def validator_of(self, *keywords: str) -> Any:
        """A validator for these of its keywords alone, which hold no subschemas."""
        if keywords not in self._validators:
            contents = {each: self.keywords[each] for each in keywords if each in self.keywords}
            self._validators[keywords] = self.resources.validator(contents, self.draft)
        return self._validators[keywords]

    def whole_validator(self) -> Any | None:
        """A validator for all of it, or None if its meaning depends on the way to it."""
        if self.address is None or self._scope not in ((), (self._within.resolver.base_uri,)):
            return None
        return self.resources.validator({"$ref": self.address}, self.draft)

    @cached_property
    def patterns(self) -> list[tuple[Callable[[str], bool], Subschema]]:
        """For each of `patternProperties`, the test of a key and the subschema of its value."""
        return [
            (
                self.resources.validator({"pattern": pattern}).is_valid,
                self.child("patternProperties", pattern),
            )
            for pattern in self.keywords.get("patternProperties", ())
        ]

    @cached_property
    def named_keys(self) -> dict[str, None]:
        """The keys that it names, or that any subschema does which may apply to the same object."""
        names: dict[str, None] = {}
        seen = {self}
        pending = [self]
        while pending:
            each = pending.pop()
            names.update(dict.fromkeys(each.keywords.get("properties", ())))
            pending += (other for other in each._beside() if other not in seen)
            seen.update(pending)
        return names

    def _beside(self) -> Iterator[Subschema]:
        yield from self.targets
        for keyword in ("allOf", "anyOf", "oneOf"):
            yield from self.children(keyword)
        yield from (self.child(each) for each in ("if", "then", "else") if each in self.keywords)
        for name in self.keywords.get("dependentSchemas", ()):
            yield self.child("dependentSchemas", name)


def _in_force(contents: Any, draft: int) -> dict[str, Any]:
    """The keywords of a subschema that its draft heeds."""
    if not isinstance(contents, dict):
        return {}
    if "$ref" in contents and draft < DRAFT_2019:
        return {"$ref": contents["$ref"]}
    return {
        keyword: value
        for keyword, value in contents.items()
        if draft in _DRAFTS_WITH.get(keyword, _VALIDATORS)
    }
