"""What `check` finds wrong with a text that parses."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from jsonkeep.checking.doubtful import doubtful_syntax
from jsonkeep.checking.interop import hazards
from jsonkeep.checking.problem import at_key, at_value, key_span
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import PathError
from jsonkeep.problems import Problem, in_source_order
from jsonkeep.query.references import Resolver
from jsonkeep.syntax import data, index, scanner, steps
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Member, Source, chain
from jsonkeep.syntax.parser import parse

if TYPE_CHECKING:
    from jsonkeep.checking.schemas import Schemas

# Where comments are not allowed, people write them under this key, as npm advises.
_COMMENT_KEY = "//"


def findings(
    draft: Draft, name: str | None = None, *, interop: bool = False, schemas: Schemas | None = None
) -> list[Problem]:
    """In source order. The file's name tells what its own program reads."""
    text = draft.text()
    found = [*_repeated_keys(draft, text), *_wrong_tags(draft, text)]
    if draft.dialect_is_guessed:
        found += doubtful_syntax(draft, text, name)
    if interop:
        found += hazards(draft, text)
    if schemas is not None:
        found += schemas.problems(draft, name)
    return in_source_order(found)


def _repeated_keys(draft: Draft, text: str) -> Iterator[Problem]:
    """From the chains of members, because an index shows only the last with each key."""
    if not _may_repeat_a_key(draft, text):
        return
    pending = [draft.root]
    while pending:
        container = pending.pop().value
        if isinstance(container, str):
            continue
        first: dict[Any, Member] = {}
        for member in chain(build(container)):
            pending.append(member)
            earlier = first.setdefault(member.name, member)
            if container.is_object and earlier is not member and member.name != _COMMENT_KEY:
                place = key_span(draft, earlier)
                message = f"repeated key {member.name!r}, first at {place.line}:{place.column}"
                yield at_key(draft, member, "repeated-key", message)


def _may_repeat_a_key(draft: Draft, text: str) -> bool:
    """A quick look that builds no nodes, and clears nearly every file."""
    grammar = draft.grammar
    if grammar.repeated_key == "error":
        return False
    if grammar.member_break or grammar.tag:  # the scanner's loose patterns would misread these
        return True
    if grammar.read_data is json.loads:
        return _repeats_in_json(text)
    source = draft.document.source
    try:
        scanner.check_unique_keys(source if text == source.text else _source(draft, text), 0)
    except steps.Fault:
        return True
    return False


def _source(draft: Draft, text: str) -> Source:
    return parse(draft.grammar, text).source


def _repeats_in_json(text: str) -> bool:
    """The standard library's parser is several times quicker than any pattern."""
    repeats = []

    def look(pairs: list[tuple[str, Any]]) -> None:
        if len(dict(pairs)) < len(pairs):
            repeats.append(pairs)

    # Numbers stay text, so that no limit on their digits applies.
    json.loads(text.removeprefix("\ufeff"), object_pairs_hook=look, parse_int=str)
    return bool(repeats)


def _wrong_tags(draft: Draft, text: str) -> Iterator[Problem]:
    """References that lead nowhere, and arrays whose type gives another count."""
    dialect = draft.dialect
    is_checkable = dialect.reference_tag or dialect.array_tag
    if not is_checkable or not draft.grammar.patterns.tag.search(text):
        return
    resolver = draft.derived(Resolver)
    for member in data.descendants(draft.grammar, draft.root):
        if not member.tags:
            continue
        try:
            resolver.target(member)
        except PathError as error:
            yield at_value(draft, member, "broken-reference", str(error))
        tag = steps.tag_name(draft.grammar, member.tags[0].opening)
        yield from _stale_counts(draft, member, tag)


def _stale_counts(draft: Draft, member: Member, tag: str) -> Iterator[Problem]:
    """`$i8_2_3` is three arrays of two. An element with a type of its own answers to that."""
    array, read = member.value, draft.dialect.array_tag
    if isinstance(array, str) or array.is_object or not (read and (meaning := read(tag))):
        return
    element_tag, count = meaning
    elements = index.by_position(array)
    if count is not None and count != len(elements):
        message = f"the type {tag} gives a count of {count}, but this array has {len(elements)}"
        yield at_value(draft, member, "stale-count", message)
    for element in elements:
        if not element.tags:
            yield from _stale_counts(draft, element, element_tag)
