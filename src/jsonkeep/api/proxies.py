"""How a view or a document passes for a `dict` or a `list`.

`isinstance` and `singledispatch` believe an object's `__class__`, as proxies intend. Ours names a
stand-in: a subclass of `dict` or `list` that also counts as the view's own class. Code in C looks
at the real class, and so refuses a view instead of finding it empty.

`match` looks at the real class too. So each class of document has a subclass for either kind of
root, and a document changes class when its root changes kind.
"""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Iterable, Iterator, MutableMapping, MutableSequence
from contextlib import contextmanager
from functools import cache
from types import new_class
from typing import TYPE_CHECKING, Any, ClassVar
from weakref import WeakValueDictionary

from jsonkeep.model.draft import Draft
from jsonkeep.syncing.following import following
from jsonkeep.syntax import data

_set_real_class = vars(object)["__class__"].__set__

# An entry or a view knows only its draft.
_DOCUMENTS: WeakValueDictionary[Draft, Any] = WeakValueDictionary()


class Proxy(metaclass=ABCMeta):  # noqa: B024 - only an ABC can adopt a stand-in
    """A base for the classes that pass for `dict` or `list`."""

    __slots__ = ()

    _passes_for: ClassVar[type | None] = None

    if not TYPE_CHECKING:

        @property
        def __class__(self):
            return _stand_in(type(self))

        @__class__.setter
        def __class__(self, new):
            _set_real_class(self, new)

    def __dir__(self) -> Iterable[str]:
        """The real class's names. By default they would be the stand-in's."""
        return [*dir(type(self)), *getattr(self, "__dict__", ())]


@cache
def _stand_in(real: type[Proxy]) -> type:
    """The `__class__` of a class's instances. Calling it makes a plain `dict` or `list`."""
    built_in = real._passes_for
    if built_in is None:
        return real
    stand_in = _subclass_named_as(real, built_in, __new__=lambda _, *a, **k: built_in(*a, **k))
    return real.register(stand_in)


def _subclass_named_as(model: type, base: type, **attributes: Any) -> type:
    """A subclass of `base` that adds no field, and is shown with the name of `model`."""
    shown = {name: getattr(model, name) for name in ("__doc__", "__module__", "__qualname__")}
    body = {"__slots__": (), **shown, **attributes}
    return new_class(model.__name__, (base,), exec_body=lambda names: names.update(body))


# A document's class


def follow_root(document: Proxy, draft: Draft) -> None:
    """Give a new document the class for its root, now and after each `root_operation`."""
    _DOCUMENTS[draft] = document
    update_class(draft)


def document_of(draft: Draft) -> Any:
    """The document that a draft belongs to, or None if nobody holds one."""
    return _DOCUMENTS.get(draft)


@contextmanager
def root_operation(draft: Draft) -> Iterator[None]:
    """An edit whose comments follow their data, and which may replace the root."""
    with following(draft):
        yield
    update_class(draft)


def update_class(draft: Draft) -> None:
    """Give a draft's document the class for its present root."""
    document = document_of(draft)
    if document is None:
        return
    declared = vars(type(document)).get("_declared_class", type(document))
    root = data.container_of(draft.grammar, draft.root)
    if root is None:
        document.__class__ = declared
    else:
        document.__class__ = _class_for_root(declared, dict if root.is_object else list)


@cache
def _class_for_root(declared: type, built_in: type) -> type:
    subclass = _subclass_named_as(
        declared, declared, _declared_class=declared, _passes_for=built_in
    )
    abstract: ABCMeta = MutableMapping if built_in is dict else MutableSequence
    return abstract.register(subclass)
