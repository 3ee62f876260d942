"""Keeping a document an instance of `MutableMapping` or `MutableSequence`, as its root is.

`match` looks only at an object's real class. So each class of document has a subclass for either
kind of root, which adds nothing, and a document changes class when its root changes kind.
"""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Iterator, MutableMapping, MutableSequence
from contextlib import contextmanager
from functools import cache
from types import new_class
from weakref import WeakValueDictionary

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.operations.operation import operation
from jsonkeep.syntax import data

# An entry can replace the root too, and knows only the draft.
_DOCUMENTS: WeakValueDictionary[Draft, object] = WeakValueDictionary()


def follow_root(document: object, draft: Draft) -> None:
    """Give a new document the class for its root, now and after each `root_operation`."""
    _DOCUMENTS[draft] = document
    update_class(draft)


@contextmanager
def root_operation(draft: Draft) -> Iterator[None]:
    """An `operation` that may replace the root."""
    with operation(draft):
        yield
    update_class(draft)


def update_class(draft: Draft) -> None:
    document = _DOCUMENTS.get(draft)
    if document is None:
        return
    declared = vars(type(document)).get("_declared_class", type(document))
    root = data.container_of(draft.grammar, draft.root)
    if root is None:
        document.__class__ = declared
    else:
        kind = MutableMapping if root.is_object else MutableSequence
        document.__class__ = _subclass(declared, kind)


@cache
def _subclass(declared: type, kind: ABCMeta) -> type:
    body = {
        "__slots__": (),
        "__doc__": declared.__doc__,
        "__module__": declared.__module__,
        "__qualname__": declared.__qualname__,
        "_declared_class": declared,
    }
    subclass = new_class(declared.__name__, (declared,), exec_body=lambda names: names.update(body))
    return kind.register(subclass)
