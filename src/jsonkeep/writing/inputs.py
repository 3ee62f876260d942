"""Converting what users pass in to a private copy, made of exact built-in types."""

from __future__ import annotations

import enum
import math
import os
import sys
from collections import UserString
from collections.abc import Callable, Iterable, Mapping, MappingView, Sequence, Set
from typing import Any, cast

from jsonkeep.core.messages import describe_path
from jsonkeep.dialects import refusal
from jsonkeep.dialects.base import Unwritable
from jsonkeep.errors import EditError
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Copy, Prepared
from jsonkeep.query.paths import plain_key
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member, Step
from jsonkeep.trivia.insides import has_comment
from jsonkeep.values import MAX_DEPTH, Absent, Encoded, split_tags, with_tags

# What this layer knows of the views and documents that users pass in as values.


class Handle:
    """The base of documents and views: the objects through which a user refers to a value."""

    __slots__ = ()

    def _located(self) -> tuple[Draft, Member]:
        raise NotImplementedError


def plain(value: Any) -> Any:
    """A view or a document as plain data, and anything else as it is."""
    if not isinstance(value, Handle):
        return value
    draft, member = value._located()
    return data.unwrap(draft.grammar, member, tags=False)


class DataDraft(Draft):
    """The draft of a view that was made from data. Nobody wrote its text, so none is copied."""


_READY = frozenset({type(None), bool, int, float, str, bytes, Absent, Encoded})
# `json` passes all else to its `default`. The last three are ours.
_NOT_FOR_DEFAULT = (type(None), str, int, float, dict, list, tuple, Handle, Absent, Encoded)

Default = Callable[[Any], Any]


def prepare(
    draft: Draft,
    value: object,
    at: Member | None = None,
    *steps: Step,
    copies: bool = True,
    default: Default | None = None,
) -> Prepared:
    """Convert a user's value to a `Prepared` one. `at` and `steps` give its path, for errors.

    A view in it becomes a `Copy` of its text, or without `copies`, plain data. `default` is as
    for `json.dumps`.
    """
    if type(value) not in _READY or default:
        preparing = _Preparing(draft, at, steps, copies=copies, default=default)
        value = preparing.value(value, len(steps))
    return cast("Prepared", value)


def prepare_as_data(draft: Draft, value: object) -> tuple[Prepared, list[tuple[Prepared, Handle]]]:
    """A value as plain data, and each part of that which was a view or a document."""
    preparing = _Preparing(draft, None, (), copies=False)
    return preparing.value(value, 0), preparing.handles


def prepare_to_compare(draft: Draft, value: object) -> Any:
    """A value as plain data. Unwritable parts stay in, as they may never need to be written."""
    return _PreparingToCompare(draft, None, (), copies=False).value(value, 0)


def copy_into(
    draft: Draft, source: Draft, member: Member, path: Callable[[], list[Step]], *, tags: bool
) -> Copy:
    """A member's text, converted to a draft's dialect. `path` gives its destination, for errors."""
    from jsonkeep.layout.copies import copy_of

    if source.dialect is not draft.dialect:
        from jsonkeep.writing.converter import converted_value  # seldom needed, and large

        source = converted_value(source, member, draft.dialect, path())
        member = source.root
    return copy_of(source, member, foreign=source is not draft, tags=tags)


class _Preparing:
    """One walk over a user's value, which makes a prepared value of it.

    A level of nesting costs it two frames: `value` and `_container`.
    """

    def __init__(
        self,
        draft: Draft,
        at: Member | None,
        steps: Sequence[Step],
        *,
        copies: bool,
        default: Default | None = None,
    ) -> None:
        self._draft = draft
        self._at = at
        self._steps = list(steps)  # from there to the part that is being prepared
        self._copies = copies
        self._default = default
        # The types that need no work. Bytes are `default`'s, unless the dialect has them.
        self._ready = _READY - {bytes} if default else _READY
        self._enclosing: set[int] = set()  # the ids of the containers around that part
        self.handles: list[tuple[Prepared, Handle]] = []  # whose data was taken as it is

    def value(self, value: Any, depth: int) -> Any:
        if type(value) in (dict, list):  # as nearly all are, and none of the below concerns them
            return self._container(value, depth + 1, value)
        names, value = split_tags(value)
        given = value
        if self._default:
            more_names, value = split_tags(self._by_default(self._default, value))
            names += more_names
        while isinstance(value, enum.Enum) and type(value) is not Absent:
            value = value.value
        if isinstance(value, Handle):
            return self._from_document(names, value)
        if isinstance(value, Set) and not self._is_ordered_dict_view(value):
            names, value = self._from_set(names, value)
        elif type(value) not in (dict, list):
            value = as_built_in(value)
        depth += self._levels_of_tags(names)
        if isinstance(value, Mapping) or is_array(value):
            return with_tags(names, self._container(value, depth + 1, given))
        self._check_depth(depth)
        return with_tags(names, value if type(value) in _READY else self._scalar(value))

    def _by_default(self, default: Default, value: Any) -> Any:
        """Apply the caller's `default` function to a value.

        As in `json`, it is applied again to its own result. If it raises `TypeError`, the value
        stays.
        """
        for _ in range(MAX_DEPTH):
            if isinstance(value, _NOT_FOR_DEFAULT) or self._draft.dialect.holds(value):
                break
            try:
                value = default(value)
            except TypeError:
                break
        return value

    def _is_ordered_dict_view(self, value: Set[Any]) -> bool:
        """Whether a set is a dict's keys or items, whose order can be written as an array."""
        return isinstance(value, MappingView) and self._draft.dialect.set_tag is None

    def _levels_of_tags(self, names: list[str]) -> int:
        """How many levels of nesting these tags count as.

        Each tag with brackets is a level. Without brackets, every two tags count as one.
        """
        return len(names) if self._draft.grammar.tag_brackets else len(names) // 2

    def _container(self, container: Any, depth: int, given: object) -> Any:
        """A prepared dict or list.

        `given` is what the user passed, of which the container may be a fresh conversion.
        """
        if id(given) in self._enclosing:
            raise self._error("a value cannot contain itself")
        self._check_depth(depth)
        self._enclosing.add(id(given))
        is_object = type(container) is not list and isinstance(container, Mapping)
        members = {}
        for step, item in container.items() if is_object else enumerate(container):
            step = step if type(step) in (str, int) else plain_key(step)
            if type(item) not in self._ready:
                self._steps.append(step)
                item = self.value(item, depth)
                self._steps.pop()
            members[step] = item
        self._enclosing.remove(id(given))
        return members if is_object else list(members.values())

    def _from_document(self, names: list[str], handle: Handle) -> Any:
        """The prepared value of a view or a document.

        Tags that are given around a view take the place of its own.
        """
        source, member = handle._located()
        has_own_text = not isinstance(source, DataDraft)
        if self._copies and has_own_text and data.container_of(source.grammar, member) is not None:
            copy = copy_into(self._draft, source, member, self._path, tags=not names)
            if not self._draft.dialect.line_marker and source.may_have_comments:
                self._note_any_comments(source, member)
            return with_tags(names, copy)
        own_names, value = split_tags(data.unwrap(source.grammar, member, tags=True))
        if not names:
            self.handles.append((value, handle))
        return with_tags(names or own_names, value)

    def _note_any_comments(self, source: Draft, member: Member) -> None:
        if has_comment(source.grammar, member):
            self._draft.note_refused_comments(tuple(self._path()))

    def _from_set(self, names: list[str], value: Set[Any]) -> tuple[list[str], Any]:
        tag = self._draft.dialect.set_tag
        if tag is None:
            cause = Unwritable("a set", "make a list of it, with sorted()")
            raise refusal(
                self._draft.dialect, self._path(), cause, lambda other: bool(other.set_tag)
            )
        try:
            items = sorted(value)
        except TypeError:
            items = sorted(value, key=repr)
        if names[-1:] != [tag]:
            names = [*names, tag]
        return names, items

    def _scalar(self, value: Any) -> Any:
        """Convert a scalar of a subclass or a related type, such as a path, to the exact type."""
        from datetime import UTC, datetime  # these two are slow to import
        from decimal import Decimal

        if isinstance(value, os.PathLike):
            value = os.fsdecode(value)
        if isinstance(value, Decimal) and value.is_snan():
            raise self._error("a signalling NaN cannot be written")
        if isinstance(value, datetime):
            value = datetime.combine(value.date(), value.timetz())
            has_dates = self._draft.dialect.holds(datetime.fromtimestamp(0, UTC))
            return value if has_dates else self._unwritable(value)
        conversions: list[tuple[Any, Callable[[Any], Any]]] = [
            (str, str.__str__),
            (int, int),
            (float, float),
            (bytes | bytearray | memoryview, bytes),
            (Decimal, Decimal),
        ]
        for kind, convert in conversions:
            if isinstance(value, kind):
                return convert(value)
        return self._unwritable(value)

    def _unwritable(self, value: object) -> Any:
        cause = Unwritable(f"a value of type {type(value).__name__}", advice_for(value))
        raise refusal(self._draft.dialect, self._path(), cause, lambda other: other.holds(value))

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self._error(f"nested more than {MAX_DEPTH} levels deep")

    def _error(self, cause: str) -> EditError:
        return EditError(f"{cause}, at {describe_path(self._path())}")

    def _path(self) -> list[Step]:
        start = index.path_of(self._at) if self._at else ()
        return [*start, *self._steps]


class _PreparingToCompare(_Preparing):
    """A walk that leaves in what the dialect cannot hold."""

    def _from_set(self, names: list[str], value: Set[Any]) -> tuple[list[str], Any]:
        if self._draft.dialect.set_tag is None:
            return names, frozenset(value)
        return super()._from_set(names, value)

    def _unwritable(self, value: object) -> Any:
        return value


# Other libraries' values as built-in ones. None of those libraries is imported here.

_SCALARS = (str, int, float, bytes, bytearray, memoryview, type(None), Absent, Encoded)
_NUMPY_TIMES = "Mm"  # the kinds of datetime64 and timedelta64, which may convert to bare integers


def is_array(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, _SCALARS)


def as_built_in(value: Any) -> Any:
    """A record as a `dict`, and a collection as a `list`. What is inside may still be foreign.

    Any other value is given back.
    """
    kind = type(value)
    if _is_numpy(value):
        return value if value.dtype.kind in _NUMPY_TIMES else value.tolist()
    if isinstance(value, UserString):  # a sequence, whose every element is another
        return str(value)
    if isinstance(value, (*_SCALARS, Mapping, Sequence)):
        return value
    if isinstance(value, MappingView) and isinstance(value, Iterable):
        return list(value)
    if hasattr(kind, "__pydantic_serializer__") and hasattr(kind, "model_dump"):
        return _dumped(value)
    if hasattr(kind, "__dataclass_fields__"):
        return _fields(value, sys.modules["dataclasses"].fields(value))
    if hasattr(kind, "__attrs_attrs__"):
        return _fields(value, kind.__attrs_attrs__)
    return value


def advice_for(value: object) -> str:
    """What to do with a value of a type that no dialect has."""
    if _is_secret(value):
        return "give its get_secret_value(), if the file is to hold the secret"
    if _is_numpy(value):
        return "convert it first, with astype()"
    if hasattr(value, "isoformat"):
        return "give its isoformat()"
    if isinstance(value, Iterable):
        return "make a list or a dict of it"
    return "convert it to a dict, a list, a string or a number"


def _is_numpy(value: object) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, (numpy.ndarray, numpy.generic))


def _is_secret(value: object) -> bool:
    return hasattr(value, "get_secret_value")


def _fields(record: object, fields: Iterable[Any]) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields}


def _dumped(model: Any) -> Any:
    """A pydantic model as data that the same model would accept back from JSON."""
    exact = model.model_dump(by_alias=True, round_trip=True)
    try:
        as_json = model.model_dump(mode="json", by_alias=True, round_trip=True)
    except ValueError:
        return exact  # it holds something that pydantic does not know, and we may: a view, an array
    return _without_losses(as_json, exact)


def _without_losses(as_json: Any, exact: Any) -> Any:
    """A model's JSON form, with the secrets and NaNs that pydantic replaced put back."""
    if type(as_json) is dict and type(exact) is dict and len(as_json) == len(exact):
        values = map(_without_losses, as_json.values(), exact.values())
        return dict(zip(as_json, values, strict=True))
    if type(as_json) is list and is_array(exact) and len(as_json) == len(exact):
        return list(map(_without_losses, as_json, exact))
    if _is_secret(exact) and as_json == str(exact) != exact.get_secret_value():
        return exact
    if as_json is None and isinstance(exact, float) and not math.isfinite(exact):
        return exact
    return as_json
