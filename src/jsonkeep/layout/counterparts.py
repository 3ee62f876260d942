"""Finding the existing container whose layout a new one copies.

A new container's **counterpart** is the sibling with the most keys in common, the nearest of
equals. Within it, each member's counterpart is the one with the same key, at any depth.

    { "keys": ["a"], "run": "open",         the counterpart
      "when": {"os": "linux"} },
    { "keys": ["b"], "run": "quit",         the new record, gap for gap
      "when": {"os": "mac"} }

The next most similar containers are its **runners-up**. They show which padding is there to reach
a column, and stand in for a key that the counterpart lacks.

A container is **cuddled** if its members share the opener's line although some of their values
take several lines, as in `[{` or `{ "a": 1, "b": [`. Those values are said to **hang**.

`frames.py` writes the gaps that are read here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain as one_after_another
from itertools import islice
from typing import NamedTuple

from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Members, Prepared, is_container
from jsonkeep.style.evidence import containers
from jsonkeep.style.evidence.containers import ContainerKind
from jsonkeep.style.local import Style
from jsonkeep.style.precedent import filled
from jsonkeep.syntax.index import by_key
from jsonkeep.syntax.nodes import Container, Key, Member, Step, chain, gap_after
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.lines import at_both_ends, siblings
from jsonkeep.trivia.ownership import Gap
from jsonkeep.values import split_tags

# These keep the cost of an edit from growing with the file.
_MEMBERS_SEARCHED = 32
_KEYS_COMPARED = 16
_ELEMENTS_COPIED = 64
_MOST_KEPT = 4  # a counterpart and its runners-up


class SharedGap:
    """A gap on a shared line that holds no comment, and the column of the member after it."""

    def __init__(self, container: Container, left: Member | None) -> None:
        self._container = container
        self._left = left
        self.gap = gap_after(container, left)

    @cached_property
    def start(self) -> int:
        """The column where the next member starts."""
        container, left = self._container, self._left
        if left is None:
            return lines.columns(lines.before_value(container.holder) + container.opener + self.gap)
        return lines.columns(lines.before_gap(left) + self.gap)


class Shape:
    """How an existing container is laid out. Each thing is read once, when it is first needed."""

    def __init__(self, draft: Draft, container: Container) -> None:
        self.draft = draft
        self.container = container
        self.owner = container.holder
        self._gaps: dict[Member | None, Gap] = {}
        self._inner: dict[Container, Shape] = {}

    def gap_after(self, left: Member | None) -> Gap:
        if left not in self._gaps:
            self._gaps[left] = gaps.peek(self.draft, self.container, left)
        return self._gaps[left]

    @property
    def head(self) -> Gap:
        return self.gap_after(None)

    @property
    def tail(self) -> Gap:
        return self.gap_after(self.container.last)

    def member_for(self, step: Step) -> Member | None:
        """The member with this key, or at this index."""
        if isinstance(step, int) and not self.container.is_object:
            return self._elements[step] if step < len(self._elements) else None
        return by_key(self.container).get(step) if self.container.is_object else None

    def shared_gap_before(self, step: Step) -> SharedGap | None:
        """The gap before the member with this key or index, unless it has a line end or comment."""
        member = self.member_for(step)
        if member is None:
            return None
        shared = SharedGap(self.container, member.prev)
        return shared if shared.gap.strip(" \t") in ("", self.draft.grammar.separator) else None

    def inside(self, member: Member | None) -> Shape | None:
        """The shape of a member's value, or None unless that is a container with members."""
        container = None if member is None else filled(member)
        if container is not None and container not in self._inner:
            self._inner[container] = Shape(self.draft, container)
        return None if container is None else self._inner[container]

    @cached_property
    def _elements(self) -> list[Member]:
        return list(islice(chain(self.container), _ELEMENTS_COPIED))

    @cached_property
    def sample(self) -> list[Member]:
        """The container's first and last few members, by which it is judged."""
        return list(at_both_ends(self.container))

    @cached_property
    def kind(self) -> ContainerKind:
        return containers.kind_of(self.container)

    @cached_property
    def record(self) -> Container | None:
        """The object whose keys are compared: this container, or an array's first object."""
        if self.container.is_object:
            return self.container
        return next((c for c in map(filled, self.sample) if c and c.is_object), None)

    @cached_property
    def line_starters(self) -> list[Member]:
        """The sampled members that start a line. There are none if it is on one line or cuddled."""
        return [member for member in self.sample if self.gap_after(member.prev).breaks_line]

    @cached_property
    def indent(self) -> str:
        """The indentation of the line that it opens on."""
        return lines.indent_of(lines.before_value(self.owner))

    @cached_property
    def chose_one_line(self) -> bool | None:
        """True if it is on one line, False if opened by choice, and None if it had to open."""
        if not self.line_starters:
            return True
        return False if containers.could_be_on_one_line(self.draft, self.owner) else None


class Likeness(NamedTuple):
    """How similar an existing container is to a new one. The fields count in this order."""

    keys_in_common: int = 0
    has_same_place: bool = False  # it is the value of the same key, in the same or another record
    has_same_keys: bool = False  # so `{ "caption": "-" }` follows another separator


class Match(NamedTuple):
    """A counterpart, or one of its runners-up."""

    shape: Shape
    likeness: Likeness

    @property
    def is_alike(self) -> bool:
        """Whether it shares a key or a place with the new container, and not only its kind."""
        return bool(self.likeness.keys_in_common) or self.likeness.has_same_place


Matches = tuple[Match, ...]  # the counterpart, and then its runners-up


def _kind_of(value: Members) -> ContainerKind:
    if isinstance(value, dict):
        return "object"
    has_containers = any(is_container(split_tags(item)[1]) for item in value)
    return "other array" if has_containers else "array of scalars"


# Finding the matches


def find(style: Style, member: Member, value: Prepared) -> Matches:
    """The containers most similar to a member's new value, the best first.

    The candidates are the member's old value, its siblings and its `namesakes`.
    """
    if not isinstance(value, dict | list):
        return ()
    near = ((each, False) for each in islice(siblings(member), _MEMBERS_SEARCHED))
    has_key = member.name is not None
    far = ((each, has_key) for each in namesakes(member))
    others = one_after_another(far, near) if has_key else one_after_another(near, far)
    shapes = (
        (Shape(style.draft, container), has_same_place)
        for each, has_same_place in one_after_another([(member, True)], others)
        if (container := filled(each)) and container.has_brackets
    )
    return _ranked(shapes, value)


def namesakes(member: Member) -> Iterator[Member]:
    """The members that have this one's place in neighbouring containers, nearest first.

    For `/2/args` those are `/1/args`, `/3/args` and so on. For an element, they are the last
    elements of the neighbouring arrays.
    """
    owner = member.container.owner
    if owner is None or owner.parent is None:
        return
    for container in filter(None, map(filled, islice(siblings(owner), _MEMBERS_SEARCHED))):
        if container.is_object != member.container.is_object:
            continue
        found = by_key(container).get(member.name) if container.is_object else container.last
        if found is not None:
            yield found


def within(outer: Matches, step: Step, value: Prepared) -> Matches:
    """The matches for one member's value, found inside the matches for its new container."""
    if not outer or not isinstance(value, dict | list):
        return ()
    if isinstance(step, int):
        elements = (
            inner
            for shape, _ in outer
            for member in dict.fromkeys([shape.member_for(step), *shape.sample])
            if (inner := shape.inside(member))
        )
        return _ranked(((each, True) for each in elements), value)
    is_of_its_kind = _Wanted.of(value).is_kind_of
    values = ((shape.inside(shape.member_for(step)), likeness) for shape, likeness in outer)
    return tuple(
        Match(inner, likeness._replace(has_same_place=True))
        for inner, likeness in values
        if inner and is_of_its_kind(inner)
    )


def of_cuddled_array(style: Style, value: Members) -> Matches:
    """The match for a new array of objects that has no counterpart.

    It is the nearest array of objects in the file, but only if that one is cuddled.
    """
    if isinstance(value, dict) or not _Wanted.of(value).has_record:
        return ()
    array = style.ask(containers.cuddled_objects)
    return (Match(Shape(style.draft, array), Likeness()),) if array else ()


class _Wanted(NamedTuple):
    """The features of a new container that existing ones are compared with."""

    kind: ContainerKind
    has_record: bool  # it is an object, or an array that holds one
    keys: list[Key]  # of that object

    @classmethod
    def of(cls, value: Members) -> _Wanted:
        items = [value] if isinstance(value, dict) else value
        record = next((item for item in items if isinstance(item, dict)), None)
        return cls(_kind_of(value), record is not None, list(islice(record or (), _KEYS_COMPARED)))

    def is_kind_of(self, shape: Shape) -> bool:
        return shape.kind == self.kind and (shape.record is not None) == self.has_record

    def likeness(self, shape: Shape, *, has_same_place: bool) -> Likeness:
        record = shape.record
        if record is None:
            return Likeness(0, has_same_place, has_same_keys=True)
        in_common = sum(key in by_key(record) for key in self.keys)
        count = sum(1 for _ in islice(chain(record), _KEYS_COMPARED))
        return Likeness(in_common, has_same_place, in_common == count == len(self.keys))


def _ranked(shapes: Iterable[tuple[Shape, bool]], value: Members) -> Matches:
    """The few shapes that are most similar to a new value, the best first.

    `shapes` come nearest first, each with whether it has the same place as the new value.
    """
    wanted = _Wanted.of(value)
    matches = []
    with_same_keys = 0
    for shape, has_same_place in shapes:
        if wanted.is_kind_of(shape):
            likeness = wanted.likeness(shape, has_same_place=has_same_place)
            matches.append(Match(shape, likeness))
            if likeness.has_same_keys:
                with_same_keys += 1
        if with_same_keys == _MOST_KEPT:
            break  # none further away can be more similar
    matches.sort(key=lambda match: match.likeness, reverse=True)  # which keeps equals in order
    return tuple(matches[:_MOST_KEPT])


# What the matches say about the new container


def prefers_one_line(style: Style, matches: Matches, value: Members) -> bool:
    """Whether a new container's members share the opener's line, if they fit.

    A counterpart that had to open says nothing about a short array of scalars. But a record or
    a list of records that is like it opens too, so that they all look the same.
    """
    kind = _kind_of(value)
    for match in matches:
        if match.shape.chose_one_line is not None:
            return match.shape.chose_one_line
        if match.is_alike and kind != "array of scalars":
            return False
    return style.prefers_one_line(kind)


def hanging_steps(matches: Matches, value: Members) -> list[Step]:
    """The keys or indexes of the new values that hang, because the counterpart's do.

    In `{ "a": 1, "b": [` that is `"b"`. There are none unless the counterpart is cuddled.
    """
    if not matches or matches[0].shape.line_starters:
        return []
    shape = matches[0].shape
    if isinstance(value, dict):
        return [k for k, item in value.items() if item and _opens_like(item, shape.member_for(k))]
    opened = next(filter(lines.holds_opened_container, shape.sample), None)
    return [index for index, item in enumerate(value) if _opens_like(item, opened)]


def _opens_like(value: Prepared, member: Member | None) -> bool:
    """Whether a member's value is opened, and a new value is a container of the same type."""
    if member is None or not isinstance(member.value, Container):
        return False
    is_same_type = isinstance(value, dict if member.value.is_object else list)
    return is_same_type and lines.holds_opened_container(member)
