"""A new container that is like a neighbour copies that neighbour's shape.

Two objects are alike if they share a key. What no such neighbour shows, `Style` decides.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from jsonkeep.editing.layout.prepared import Members, Prepared, is_container
from jsonkeep.editing.style import colons
from jsonkeep.editing.style.colons import Alignment
from jsonkeep.editing.style.evidence import containers
from jsonkeep.editing.style.evidence.containers import Cuddle, Kind
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.style.precedent import filled
from jsonkeep.editing.trivia.neighbours import siblings
from jsonkeep.syntax.index import by_key
from jsonkeep.syntax.nodes import Key, Member, Step
from jsonkeep.values import split_tags

_SIBLINGS_SEARCHED = 32
_UNCLES_SEARCHED = 4
_KEYS_COMPARED = 16

Models = tuple[Member, ...]  # the likest first


def models_for(member: Member, value: Prepared) -> Models:
    """The neighbours that a member's new container may be like.

    They are its old value, its siblings, and the members with its key in neighbouring objects.
    """
    owner = member.parent.owner if member.parent else None
    cousins: Models = ()
    if owner is not None and member.name is not None:
        cousins = counterparts(tuple(islice(siblings(owner), _UNCLES_SEARCHED)), member.name)
    near = chain([member], islice(siblings(member), _SIBLINGS_SEARCHED), cousins)
    is_object = isinstance(value, dict)
    same_kind = [each for each in near if (c := filled(each)) and c.is_object == is_object]
    # The sort is stable, so among equals the nearest stays first.
    return tuple(
        sorted(same_kind, key=lambda each: not (each in cousins or _is_alike(each, value)))
    )


def counterparts(models: Models, step: Step) -> Models:
    """The members with this key in the models' objects, or for any index, their last elements."""
    return tuple(islice(_counterparts(models, step), _UNCLES_SEARCHED))


def _counterparts(models: Models, step: Step) -> Iterator[Member]:
    for container in filter(None, map(filled, models)):
        if isinstance(step, int):
            found = None if container.is_object else container.last
        else:
            found = by_key(container).get(step) if container.is_object else None
        if found is not None:
            yield found


def _is_alike(model: Member, value: Prepared) -> bool:
    container = filled(model)
    if container is None or not container.is_object or not isinstance(value, dict):
        return False
    return any(key in by_key(container) for key in islice(value, _KEYS_COMPARED))


def prefers_one_line(style: Style, models: Models, value: Members) -> bool:
    """As the likest neighbour that had a choice. Records that are all opened stay so."""
    kind = _kind_of(value)
    alike = [model for model in models if _is_alike(model, value)]
    for model in alike or models:
        if (shown := containers.prefers_one_line(style.draft, model, kind)) is not None:
            return shown
    return not alike and style.prefers_one_line(kind)


def _kind_of(value: Members) -> Kind:
    if isinstance(value, dict):
        return "object"
    has_containers = any(is_container(split_tags(item)[1]) for item in value)
    return "other array" if has_containers else "array of scalars"


def cuddle(style: Style, models: Models, value: Members) -> Cuddle | None:
    """The shape of a cuddled neighbour, if the new container has values to open as that does."""
    if isinstance(value, dict):
        return _with_hanging_value(style, models, value)
    if not any(isinstance(item, dict) for item in value):
        return None
    for model in models:
        if (shown := containers.cuddles_objects(style.draft, model)) is not None:
            return shown or None
    return style.ask(containers.cuddles_objects) or None


def _with_hanging_value(style: Style, models: Models, value: dict[Key, Prepared]) -> Cuddle | None:
    last_key = next(reversed(value))
    if not isinstance(value[last_key], dict | list) or not value[last_key]:
        return None
    return hanging_value(style, models, last_key)


def hanging_value(style: Style, models: Models, last_key: Key) -> Cuddle | None:
    """The shape of a neighbour whose last member has this key, if that hangs below its line."""
    for model in models:
        container = filled(model)
        if container and container.last and container.last.name == last_key:
            return containers.cuddle(style.draft, model)
    return None


def alignment(style: Style, models: Models) -> Alignment | None:
    """How a neighbour, or else the file, aligns an object's values."""
    for model in models[:_UNCLES_SEARCHED]:
        if (shown := colons.aligns_values(style.draft, model)) is not None:
            return shown or None
    return style.ask(colons.aligns_values) or None
