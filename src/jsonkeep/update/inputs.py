"""What users pass in, as plain data of exact types that no later change can affect."""

from __future__ import annotations

import enum
import os
from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any

from jsonkeep.dialects.base import Unwritable
from jsonkeep.dialects.refusal import refusal
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.errors import EditError
from jsonkeep.query.paths import plain_key
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.update.handles import Handle
from jsonkeep.values import MAX_DEPTH, Absent, Encoded, split_tags, with_tags

_READY = frozenset({type(None), bool, int, float, str, bytes, Absent, Encoded})


def prepare(
    draft: Draft, value: Any, at: Member | None = None, *keys: Any, copies: bool = True
) -> Any:
    """A value for the place that these keys lead to from a member.

    A view in it becomes a `Copy` of its text, or without `copies`, plain data.
    """
    if type(value) in _READY:
        return value
    preparing = _Preparing(draft, lambda: (*(index.path_of(at) if at else ()), *keys), copies)
    return preparing.run(value, len(keys))


class _Preparing:
    def __init__(self, draft: Draft, start: Callable[[], tuple[Any, ...]], copies: bool) -> None:
        self._draft, self._start, self._copies = draft, start, copies
        self._path: list[Any] = []
        self._open: set[int] = set()

    def run(self, value: Any, depth: int) -> Any:
        names, value = split_tags(value)
        while isinstance(value, enum.Enum) and type(value) is not Absent:
            value = value.value
        if isinstance(value, Handle):
            return self._from_document(value, names)
        if isinstance(value, Set):
            names, value = self._from_set(names, value)
        nests = len(names) if self._draft.grammar.tag_brackets else len(names) // 2
        is_object = isinstance(value, Mapping)
        if not is_object and not _is_array(value):
            self._check_depth(depth + nests)
            return with_tags(names, value if type(value) in _READY else self._scalar(value))
        if id(value) in self._open:
            raise self._error("a value cannot contain itself")
        self._check_depth(depth := depth + nests + 1)
        self._open.add(id(value))
        result = {}
        for key, item in value.items() if is_object else enumerate(value):
            key = key if type(key) in (str, int) else plain_key(key)
            if type(item) not in _READY:
                self._path.append(key)
                item = self.run(item, depth)
                self._path.pop()
            result[key] = item
        self._open.remove(id(value))
        return with_tags(names, result if is_object else list(result.values()))

    def _from_document(self, handle: Handle, names: list[str]) -> Any:
        source, member = handle._located()
        draft = self._draft
        if not self._copies or data.container_of(source.grammar, member) is None:
            own_names, value = split_tags(data.unwrap(source.grammar, member, tags=True))
            return with_tags(names or own_names, value)
        if source.dialect is not draft.dialect:
            from jsonkeep.convert.converter import converted_value  # seldom needed, and large

            source = converted_value(source, member, draft.dialect, [*self._start(), *self._path])
            member = source.root
        return with_tags(
            names, copy_of(source, member, foreign=source is not draft, tags=not names)
        )

    def _from_set(self, names: list[str], value: Set[Any]) -> tuple[list[str], list[Any]]:
        tag = self._draft.dialect.set_tag
        if tag is None:
            cause, path = Unwritable("a set"), [*self._start(), *self._path]
            raise refusal(self._draft.dialect, path, cause, lambda other: bool(other.set_tag))
        try:
            items = sorted(value)
        except TypeError:
            items = sorted(value, key=repr)
        return names if names[-1:] == [tag] else [*names, tag], items

    def _scalar(self, value: Any) -> Any:
        """A scalar of a subclass or a kindred type. The dialect refuses what is left."""
        from datetime import datetime  # these two are slow to import
        from decimal import Decimal

        if isinstance(value, os.PathLike):
            value = os.fsdecode(value)
        if isinstance(value, Decimal) and value.is_snan():
            raise self._error("a signalling NaN cannot be written")
        if isinstance(value, datetime):
            return datetime.combine(value.date(), value.timetz())
        conversions: list[tuple[Any, Callable[[Any], Any]]] = [
            (str, str.__str__),
            (int, int),
            (float, float),
            (bytes | bytearray | memoryview, bytes),
            (Decimal, Decimal),
        ]
        return next((plain(value) for kind, plain in conversions if isinstance(value, kind)), value)

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self._error(f"nested more than {MAX_DEPTH} levels deep")

    def _error(self, cause: str) -> EditError:
        return EditError(f"{cause}, at {describe_path([*self._start(), *self._path])}")


def _is_array(value: Any) -> bool:
    return isinstance(value, Sequence) and not isinstance(
        value, str | bytes | bytearray | memoryview
    )
