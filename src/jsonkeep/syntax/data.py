"""The values that members and containers stand for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from jsonkeep.syntax import index, steps
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member, Source, chain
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
    """A member and all those inside it, in source order, except hidden and shadowed ones."""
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


# Plain data straight from scanned text, for a container that has not been edited.


def may_convert(grammar: Grammar, openings: Sequence[str]) -> bool:
    """Whether the innermost tag is built in, and so may make another value of its argument."""
    return steps.tag_name(grammar, openings[-1]) in grammar.builtin_tags


def reader(source: Source) -> Callable[..., tuple[Any, int]]:
    """A function that reads a container straight from the text, building no nodes."""
    grammar, text = source.grammar, source.text
    read_name, read_scalar = grammar.read_key, grammar.read_scalar
    stands_last = grammar.repeated_key == "last"
    names: dict[str, Any] = {}
    # These cannot fail on scanned text. They are looked up once, for this is the hottest loop.
    trivia: Any = grammar.patterns.trivia.match
    for_array: Any = grammar.patterns.array.member.match, grammar.patterns.array.gap.match
    for_object: Any = grammar.patterns.object.member.match, grammar.patterns.object.gap.match

    def read(pos: int, *, is_object: bool, tags: bool) -> tuple[Any, int]:
        common, gap = for_object if is_object else for_array
        data: Any = {} if is_object else []
        pos = trivia(text, pos).end()
        while True:
            if match := common(text, pos):
                key, scalar = match[1], match[3]
                pos = match.end()
                if scalar is None:
                    value, pos = read(pos + 1, is_object=text[pos] == "{", tags=tags)
                    pos = gap(text, pos).end()
                else:
                    value = read_scalar(scalar)
                if not is_object:
                    data.append(value)
                    continue
                name = names.get(key)
                if name is None:
                    name = names[key] = read_name(key)
            elif text[pos : pos + 1] in "]}":
                return data, pos + 1
            else:
                name, value, pos = read_uncommon(pos, in_object=is_object, tags=tags)
                pos = gap(text, pos).end()
                if not is_object:
                    if name is None:  # and so no hidden property
                        data.append(value)
                    continue
            if stands_last and name in data:
                del data[name]
            data[name] = value

    def read_uncommon(pos: int, *, in_object: bool, tags: bool) -> tuple[Any, Any, int]:
        name, _, pos = steps.read_key(grammar, text, pos, in_object=in_object)
        openings, start = steps.read_openings(grammar, text, pos)
        if not text.startswith(steps.OPENERS, start):
            value, pos = steps.read_scalar(
                grammar, text, start, openings, in_object=in_object, element=True
            )
        elif openings and not tags and may_convert(grammar, openings):
            # A built-in tag sees the tags in its argument, whether or not the caller wants them.
            value, pos = read(start + 1, is_object=text[start] == "{", tags=True)
            value = _without_tags(steps.apply_tags(grammar, openings, value))
        else:
            value, pos = read(start + 1, is_object=text[start] == "{", tags=tags)
            value = steps.apply_tags(grammar, openings, value)
        pos = steps.read_closings(grammar, text, pos, openings)[1]
        return name, value if tags else split_tags(value)[1], pos

    return read


def _without_tags(value: Any) -> Any:
    value = split_tags(value)[1]
    if isinstance(value, dict):
        return dict(zip(value, map(_without_tags, value.values()), strict=True))
    return list(map(_without_tags, value)) if isinstance(value, list) else value
