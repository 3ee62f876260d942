"""Plain data straight from scanned text, for a container that has not been edited."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from jsonkeep.syntax import steps
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Source
from jsonkeep.values import split_tags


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
