"""`Object` and `Array`: live views of containers, which pass for `dict` and `list`.

Most scripts only read, and replace scalars. What any other edit needs is imported where it is used.
"""

from __future__ import annotations

import operator
from collections.abc import (
    Callable,
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    MutableMapping,
    MutableSequence,
    ValuesView,
)
from threading import RLock
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, cast

from jsonkeep import dialects
from jsonkeep.api.assigned import note_assignment, note_copy
from jsonkeep.api.proxies import Proxy
from jsonkeep.editing import operation
from jsonkeep.errors import ArgumentError
from jsonkeep.model.draft import Draft, Settings
from jsonkeep.model.prepared import Prepared
from jsonkeep.pickling import Reduced, rebuild
from jsonkeep.query.paths import plain_key
from jsonkeep.syncing.assignment import assign
from jsonkeep.syncing.following import depart, following
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member, Step
from jsonkeep.values import MAX_DEPTH, split_tags, with_tags
from jsonkeep.writing.inputs import Handle, as_built_in, is_array, plain, prepare

if TYPE_CHECKING:
    from jsonkeep.layout import memory
    from jsonkeep.layout.position import Slot
    from jsonkeep.style.key_order import Order
    from jsonkeep.syncing.sources import Source, Writer

_MAKING_A_VIEW = RLock()
_NO_DEFAULT = object()


def value_at(draft: Draft, member: Member) -> Any:
    """A member's scalar, or the one view of its container."""
    value = data.value_of(draft.grammar, member)
    if type(value) is not Container:
        return value
    if value.view is None:
        # Of the threads that read at once, all must get one view, for only that can be detached.
        with _MAKING_A_VIEW:
            if value.view is None:
                object.__new__(Object if value.is_object else Array)._attach(draft, value)
    return value.view


def unwrap(value: Any) -> Any:
    """Copy `value` into real `dict`s and `list`s, with no view or document left in it.

    It also serves as `json.dumps`'s `default`.

    >>> doc = jsonkeep.loads('{"ports": [80 /* http */]}')
    >>> jsonkeep.unwrap({"listen": doc["ports"]})
    {'listen': [80]}
    """
    return _unwrapped(value, depth=0)


def _unwrapped(value: Any, depth: int) -> Any:
    names, inner = split_tags(value)
    if isinstance(inner, Handle):
        return with_tags(names, plain(inner))
    if depth > MAX_DEPTH:
        raise ArgumentError(f"the value contains itself, or is over {MAX_DEPTH} levels deep")
    built_in = as_built_in(inner)
    if isinstance(built_in, Mapping):
        built_in = {key: _unwrapped(item, depth + 1) for key, item in built_in.items()}
    elif is_array(built_in):
        built_in = [_unwrapped(item, depth + 1) for item in built_in]
    return value if built_in is inner else with_tags(names, built_in)


def _root_of(value: Any) -> Any:
    """A document's root, and anything else as it is."""
    return value_at(*value._located()) if isinstance(value, Handle) else value


def _view_of_text(
    dialect: str, text: str, dialect_is_guessed: bool = False, style: memory.Memory | None = None
) -> Any:
    """A detached view, for a pickle. Older pickles name this function, and lack arguments."""
    from jsonkeep.layout import memory

    settings = Settings(dialect_is_guessed=dialect_is_guessed)
    draft = Draft.of_text(dialects.named(dialect), text, settings)
    if style is not None:
        memory.restore(draft, style)
    return value_at(draft, draft.root)


class _View(Proxy, Handle):
    """What `Object` and `Array` share."""

    __slots__ = ("__weakref__", "_container", "_draft")
    __hash__ = None  # type: ignore[assignment]

    def _attach(self, draft: Draft, container: Container) -> None:
        """Show a container. It knows its view, so as to hand that a copy and so detach it."""
        self._draft = draft
        self._container = container
        container.view = self

    def _attach_to_data(self, value: dict[Any, Any] | list[Any]) -> None:
        from jsonkeep.writing.new_text import draft_of_data

        draft = draft_of_data(value)
        assert isinstance(draft.root.value, Container)
        self._attach(draft, draft.root.value)

    def _located(self) -> tuple[Draft, Member]:
        return self._draft, self._container.holder

    def unwrap(self, tags: bool = False) -> Any:
        """A copy in real `dict`s and `list`s. With `tags`, tagged values come as `Tagged`.

        >>> jsonkeep.loads('{"a": [1]}')["a"].unwrap()
        [1]
        """
        return data.unwrap(self._draft.grammar, self._located()[1], tags=tags)

    def copy(self) -> Self:
        """A deep copy, comments included, that belongs to no document.

        Unlike a `dict`'s, it shares nothing with the original. Changing a container inside it gets
        a `LossWarning`, unless the document gets the change too. `copy.deepcopy` never warns.

        >>> jsonkeep.loads('{"a": [1]}')["a"].copy()
        Array([1])
        """
        make, arguments = self.__reduce__()
        made = make(*arguments)
        note_copy(self, made)
        return cast("Self", made)

    __copy__ = copy

    def clear(self) -> None:
        """Remove every member, with its comments.

        >>> doc = jsonkeep.loads("[1 /* one */]")
        >>> doc.clear()
        >>> print(doc)
        []
        """
        self._remove(index.members_of(self._container))

    def _remove(self, members: list[Member], *, pops: bool = False) -> None:
        with following(self._draft, pops=pops):
            for member in reversed(members):
                depart(self._draft, member)

    def _pop(self, member: Member) -> Any:
        value = value_at(self._draft, member)
        self._remove([member], pops=True)
        return value

    def __reduce__(self) -> Reduced:
        from jsonkeep.layout import memory
        from jsonkeep.layout.copies import copy_of

        copy = copy_of(*self._located(), foreign=False)
        draft = self._draft
        text = copy.indent + copy.text
        style = memory.of_part(draft)
        return rebuild, ("view", draft.dialect.name, text, draft.settings.dialect_is_guessed, style)

    def __eq__(self, other: object) -> bool:
        return self is other or bool(plain(self) == plain(other))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.unwrap()!r})"

    def __str__(self) -> str:
        return str(self.unwrap())

    def sort(
        self,
        key: Callable[[Any], Any] | None = None,
        reverse: bool = False,
        *,
        order: Order = "codepoint",
        groups: bool = False,
        recursive: bool = False,
    ) -> None:
        """Order an object by its keys, or an array by its values. Comments go with their members.

        `key` and `reverse` are as for `list.sort`, and `key` gets plain data. `order` says how
        strings compare: "codepoint" is Python's order (B, a, v10, v9); "dictionary" is npm's (a, B,
        v10, v9), with scripts other than Latin by code point; "natural" also compares digits as
        numbers (a, B, v9, v10). With `groups`, the members between blank lines and headings are
        sorted separately. With `recursive`, every object at or below this is sorted, and no array.

        >>> doc = jsonkeep.loads("{b: 1 /* B */, a: 2}")
        >>> doc.sort()
        >>> print(doc)
        {a: 2, b: 1 /* B */}
        """
        from jsonkeep.syncing.sorting import Sorting, sort

        how = Sorting(key, reverse, order, groups)
        with operation(self._draft):
            sort(self._draft, self._container, how, recursive=recursive)

    def _prepared(self, value: Any, step: Step) -> Prepared:
        return prepare(self._draft, value, self._container.owner, step)

    def _source(self, other: object) -> Source | None:
        """The text behind a view or a document of this one's kind, whose members it is to get."""
        if type(_root_of(other)) is not type(self):
            return None
        from jsonkeep.syncing.sources import source_of

        return source_of(self._draft, other)

    def _writer(self) -> Writer:
        from jsonkeep.syncing.sources import Writer

        return Writer(self._draft)


class Object(_View, MutableMapping[Any, Any]):
    """A live view of an object, with the methods of `dict`.

    >>> doc = jsonkeep.loads('{"server": {"port": 80 /* http */}}')
    >>> doc["server"]["port"] = 8080
    >>> print(doc)
    {"server": {"port": 8080 /* http */}}
    """

    __slots__ = ()
    _passes_for = dict

    def __init__(self, items: Any = (), /, **more: Any) -> None:
        """A detached view of what `dict` makes of the arguments, for code that rebuilds a dict."""
        self._attach_to_data(dict(items, **more))

    def __getitem__(self, key: Any) -> Any:
        return value_at(self._draft, self._member(key))

    def __setitem__(self, key: Any, value: Any) -> None:
        self.update({key: value})

    def __delitem__(self, key: Any) -> None:
        self._remove([self._member(key)])

    def pop(self, key: Any, default: Any = _NO_DEFAULT) -> Any:
        """Remove `key` and return its value, or `default` if it is missing.

        If the next edit assigns that value, the comments follow it.

        >>> doc = jsonkeep.loads("{wait: 30 /* seconds */}")
        >>> doc["timeout"] = doc.pop("wait")
        >>> print(doc)
        {timeout: 30 /* seconds */}
        """
        if default is not _NO_DEFAULT and key not in self:
            return default
        return self._pop(self._member(key))

    def _member(self, key: Any) -> Member:
        members = index.by_key(self._container)
        return members.get(key) or members[plain_key(key)]

    def __contains__(self, key: object) -> bool:
        return plain_key(key) in index.by_key(self._container)

    def __iter__(self) -> Iterator[Any]:
        return iter(index.by_key(self._container, in_order=True))

    def __reversed__(self) -> Iterator[Any]:
        return index.by_key(self._container, in_order=True).__reversed__()

    def __len__(self) -> int:
        return len(index.by_key(self._container))

    def __or__(self, other: Any) -> Any:
        other = _root_of(other)
        return {**self, **other} if isinstance(other, Mapping) else NotImplemented

    def __ror__(self, other: Any) -> Any:
        return {**other, **self} if isinstance(other, Mapping) else NotImplemented

    def __ior__(self, other: Any) -> Self:
        self.update(other)
        return self

    def keys(self) -> KeysView[Any]:
        return _Keys(self)

    def values(self) -> ValuesView[Any]:
        return _Values(self)

    def items(self) -> ItemsView[Any, Any]:
        return _Items(self)

    def update(self, other: Any = (), /, **more: Any) -> None:
        """Assign the members of `other` and the keywords, as `dict.update` does, all or nothing.

        A view's new members bring their comments.

        >>> doc = jsonkeep.loads("{a: 1}")
        >>> doc.update(jsonkeep.loads("{b: 2 /* B */}"))
        >>> print(doc)
        {a: 1, b: 2 /* B */}
        """
        draft, container = self._draft, self._container
        source = self._source(other)
        given = {plain_key(key): value for key, value in dict(other, **more).items()}
        with following(draft):
            values = {key: self._prepared(value, key) for key, value in given.items()}
            for key, value in values.items():
                if (member := index.by_key(container).get(key)) is None:
                    its_source = source.at(key) if source and key not in more else None
                    member = self._writer().add(
                        self._last_slot(key), key, value, values, its_source
                    )
                else:
                    assign(draft, member, value)
                note_assignment(draft, member, given[key])

    def _last_slot(self, key: Any) -> Slot:
        from jsonkeep.layout.new_key import last_slot

        return last_slot(self._draft, self._container, key)

    def setdefault(self, key: Any, default: Any = None) -> Any:
        """The value of `key`, which is assigned `default` first if it is missing.

        >>> jsonkeep.loads("{}").setdefault("plugins", [])  # a view, not the list that was given
        Array([])
        """
        if (key := plain_key(key)) not in self:
            self[key] = default
        return self[key]

    def popitem(self) -> tuple[Any, Any]:
        """Remove and return the last key and its value.

        >>> jsonkeep.loads("{a: 1, b: 2}").popitem()
        ('b', 2)
        """
        if not self:
            raise KeyError("popitem(): dictionary is empty")
        last = self._container.last
        # Finding a dict's last key steps over all that were deleted after it.
        key = last.name if last and not index.shadowed_by(last) else next(reversed(self))
        return key, self.pop(key)


class _Keys(KeysView[Any]):
    """An object's keys, which can be reversed as a dict's can."""

    _mapping: Object

    def __reversed__(self) -> Iterator[Any]:
        yield from reversed(self._mapping)


class _Values(ValuesView[Any]):
    """An object's values, which can be reversed as a dict's can."""

    _mapping: Object

    def __reversed__(self) -> Iterator[Any]:
        return map(self._mapping.__getitem__, reversed(self._mapping))


class _Items(ItemsView[Any, Any]):
    """An object's items, which can be reversed as a dict's can."""

    _mapping: Object

    def __contains__(self, item: object) -> bool:
        return isinstance(item, tuple) and len(item) == 2 and super().__contains__(item)

    def __reversed__(self) -> Iterator[Any]:
        return ((key, self._mapping[key]) for key in reversed(self._mapping))


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Array, Any], bool]:
    return lambda self, other: compare(plain(self), plain(other))


class Array(_View, MutableSequence[Any]):
    """A live view of an array, with the methods of `list`.

    >>> doc = jsonkeep.loads("[1, 2 /* two */]")
    >>> doc.append(3)
    >>> print(doc)
    [1, 2 /* two */, 3]
    """

    __slots__ = ()
    _passes_for = list

    def __init__(self, items: Iterable[Any] = (), /) -> None:
        """A detached view of these elements, for code that rebuilds a list."""
        self._attach_to_data(list(items))

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __getitem__(self, at: SupportsIndex | slice) -> Any:
        members = index.by_position(self._container)
        if isinstance(at, slice):
            return [value_at(self._draft, member) for member in members[at]]
        return value_at(self._draft, members[at])

    def __setitem__(self, at: SupportsIndex | slice, value: Any) -> None:
        if isinstance(at, slice):
            self._assign_slice(at, value)
            return
        members = index.by_position(self._container)
        member = members[at]
        with following(self._draft):
            assign(self._draft, member, self._prepared(value, operator.index(at) % len(members)))
        note_assignment(self._draft, member, value)

    def _assign_slice(self, at: slice, values: Iterable[Any]) -> None:
        from jsonkeep.syncing.placement import slot_for_index
        from jsonkeep.syncing.sync import assign_elements

        members = index.by_position(self._container)
        start, _, step = at.indices(len(members))
        given = list(values)
        old = members[at]
        if step != 1 and len(given) != len(old):
            sizes = f"size {len(given)} to extended slice of size {len(old)}"
            raise ValueError(f"attempt to assign sequence of {sizes}")
        with following(self._draft):
            new = self._all_prepared(given, start, step)
            if step == 1:
                slot = slot_for_index(self._container, start)
                assign_elements(self._draft, old, slot, new, self._source(values))
            else:
                for member, value in zip(old, new, strict=True):
                    assign(self._draft, member, value)
        members = index.by_position(self._container)
        for count, value in enumerate(given):
            note_assignment(self._draft, members[start + count * step], value)

    def __delitem__(self, at: SupportsIndex | slice) -> None:
        members = index.by_position(self._container)
        self._remove(members[at] if isinstance(at, slice) else [members[at]])

    def __len__(self) -> int:
        return len(index.by_position(self._container))

    def __add__(self, other: Any) -> Any:
        other = _root_of(other)
        return [*self, *other] if isinstance(other, list) else NotImplemented

    def __radd__(self, other: Any) -> Any:
        return [*other, *self] if isinstance(other, list) else NotImplemented

    def __mul__(self, count: SupportsIndex) -> list[Any]:
        return list(self) * count

    __rmul__ = __mul__

    def __imul__(self, count: SupportsIndex) -> Self:
        if operator.index(count) > 0:
            self._extend(self, times=operator.index(count) - 1)
        else:
            self.clear()
        return self

    def insert(self, index: SupportsIndex, value: Any) -> None:
        """Insert `value` directly above the element at `index` and its comments.

        >>> doc = jsonkeep.loads("[/* two */ 2]")
        >>> doc.insert(0, 1)
        >>> print(doc)
        [1, /* two */ 2]
        """
        from jsonkeep.syncing.placement import slot_for_index

        start = slice(operator.index(index), None).indices(len(self))[0]
        with following(self._draft):
            prepared = self._prepared(value, start)
            member = self._writer().add(slot_for_index(self._container, start), None, prepared)
        note_assignment(self._draft, member, value)

    def extend(self, values: Iterable[Any]) -> None:
        """Append `values`, all or nothing. A view's elements bring their comments.

        >>> doc = jsonkeep.loads("{on: [1], off: [2 /* slow */]}")
        >>> doc["on"].extend(doc["off"])
        >>> print(doc)
        {on: [1, 2 /* slow */], off: [2 /* slow */]}
        """
        self._extend(values, times=1)

    def _extend(self, values: Iterable[Any], *, times: int) -> None:
        from jsonkeep.layout.position import Slot

        source = self._source(values)
        given = list(values)
        with following(self._draft):
            contents = self._all_prepared(given, len(self), 1) * times
            for count, value in enumerate(contents):
                at = count % len(given)
                slot = Slot.last(self._container)
                member = self._writer().add(slot, None, value, contents, source and source.at(at))
                note_assignment(self._draft, member, given[at])

    def pop(self, index: SupportsIndex = -1) -> Any:
        """Remove and return the element at `index`. A container then belongs to no document.

        >>> jsonkeep.loads("[1, [2]]").pop()
        Array([2])
        """
        return self._pop(self._element(index))

    def _element(self, at: SupportsIndex) -> Member:
        return index.by_position(self._container)[operator.index(at)]

    def reverse(self) -> None:
        """Reverse the elements in place. Their comments go with them.

        >>> doc = jsonkeep.loads("[1 /* one */, 2]")
        >>> doc.reverse()
        >>> print(doc)
        [2, 1 /* one */]
        """
        from jsonkeep.editing.reorder import reorder

        with operation(self._draft):
            reorder(self._draft, self._container, index.by_position(self._container)[::-1])

    def _all_prepared(self, values: list[Any], start: int, step: int) -> list[Prepared]:
        return [self._prepared(value, start + n * step) for n, value in enumerate(values)]
