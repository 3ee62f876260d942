"""The values that members and containers stand for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from jsonkeep.syntax import index, steps
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, chain
from jsonkeep.syntax.reading import may_convert, reader
from jsonkeep.values import split_tags, with_tags


def tagged_value(grammar: Grammar, member: Member) -> Any:
    """A member's scalar value or its `Container`, inside any `Tagged`."""
    value = member.value
    if not member.tags:
        return grammar.read_scalar(value) if isinstance(value, str) else value
    openings = [tag.opening for tag in member.tags]
    if isinstance(value, str):
        return steps.scalar_value(grammar, value, openings)
    if not value.is_object and may_convert(grammar, openings):
        # No built-in tag converts an array with a container in it, so one level is enough.
        elements = index.by_position(value)
        if all(isinstance(element.value, str) for element in elements):
            items = [tagged_value(grammar, element) for element in elements]
            converted = steps.apply_tags(grammar, openings, items)
            if split_tags(converted)[1] is not items:
                return converted
    return steps.apply_tags(grammar, openings, value)


def value_of(grammar: Grammar, member: Member) -> Any:
    """A member's scalar value or its `Container`."""
    value = member.value
    if member.tags:
        return split_tags(tagged_value(grammar, member))[1]
    return grammar.read_scalar(value) if isinstance(value, str) else value


def container_of(grammar: Grammar, member: Member) -> Container | None:
    """A member's container, unless a tag makes a scalar of it."""
    value = member.value
    if isinstance(value, str) or (member.tags and value_of(grammar, member) is not value):
        return None
    return value


def descendants(grammar: Grammar, member: Member) -> Iterator[Member]:
    """A member and all that count below it, in source order."""
    pending = [member]
    while pending:
        member = pending.pop()
        if not isinstance(member.value, str) and (container := container_of(grammar, member)):
            members = index.members_of(container)
            if container.is_object and index.shadowed_in(container):
                members = list(filter(index.counts, chain(container)))
            pending += reversed(members)
        yield member


def unwrap(grammar: Grammar, member: Member, *, tags: bool) -> Any:
    """A member's value as plain data."""
    names, value = split_tags(tagged_value(grammar, member))
    if type(value) is Container:
        value = unwrap_container(value, tags=tags)
    return with_tags(names, value) if tags else value


def unwrap_container(container: Container, *, tags: bool) -> Any:
    source = container.source
    grammar = source.grammar
    if container.dirty:
        members = index.members_of(container)
        values = []
        for member in members:  # a comprehension would cost a third frame a level
            values.append(unwrap(grammar, member, tags=tags))
        if container.is_object:
            return {member.name: value for member, value in zip(members, values, strict=True)}
        return values
    if grammar.read_data and container.opener:
        return grammar.read_data(source.text[container.start : container.end])
    start = container.start + len(container.opener)
    return reader(source)(start, is_object=container.is_object, tags=tags)[0]
