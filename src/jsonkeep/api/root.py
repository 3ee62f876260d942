"""The part of `Document` that acts as the `dict` or `list` at its root."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, MutableMapping
from functools import partial
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, cast

from jsonkeep.api.proxies import Proxy, root_operation
from jsonkeep.api.views import Array, Object, value_at
from jsonkeep.model.draft import Draft
from jsonkeep.syncing.no_value import has_no_value, use_as_array
from jsonkeep.syntax.nodes import Member
from jsonkeep.writing.inputs import Handle, plain

if TYPE_CHECKING:
    from jsonkeep.style.key_order import Order

_ADDING_ELEMENTS = ("append", "extend", "insert", "__iadd__")
_LONGEST_SHOWN = 60  # characters of data in a repr

if TYPE_CHECKING:

    class _MethodsOfEitherRoot(MutableMapping[Any, Any]):
        """What type checkers see. At run time a document has only the methods of its root."""

        def append(self, value: Any) -> None: ...
        def extend(self, values: Iterable[Any]) -> None: ...
        def insert(self, index: SupportsIndex, value: Any) -> None: ...
        def remove(self, value: Any) -> None: ...
        def reverse(self) -> None: ...
        def count(self, value: Any) -> int: ...
        def index(self, value: Any, start: int = ..., stop: int = ...) -> int: ...
        def pop(self, key: Any = ..., default: Any = ...) -> Any: ...
        def get(self, key: Any, default: Any = None) -> Any: ...
        def setdefault(self, key: Any, default: Any = None) -> Any: ...
        def sort(
            self,
            key: Callable[[Any], Any] | None = None,
            reverse: bool = False,
            *,
            order: Order = "codepoint",
            groups: bool = False,
            recursive: bool = False,
        ) -> None: ...

else:

    class _MethodsOfEitherRoot:
        """Hidden from type checkers, to which `__getattr__` would make any name valid."""

        __slots__ = ()

        def __getattr__(self, name):
            return self._attribute_of_root(name)


def _forwarded(name: str) -> Callable[[ActsAsRoot, Any], Any]:
    return lambda self, other: self._operate(name, other)


class ActsAsRoot(Proxy, Handle, _MethodsOfEitherRoot):
    """A base for `Document`, which passes the methods of `dict` and `list` on to its root."""

    __slots__ = ("__weakref__", "_draft")
    __hash__ = None  # type: ignore[assignment]

    _draft: Draft

    if not TYPE_CHECKING:

        def __new__(cls, *arguments, **keywords):
            """A document; or a view, for code that rebuilds a dict as `type(doc)(items)`."""
            if cls._passes_for is None or (arguments and isinstance(arguments[0], Draft)):
                return super().__new__(cls)
            return (Object if cls._passes_for is dict else Array)(*arguments, **keywords)

    def _located(self) -> tuple[Draft, Member]:
        return self._draft, self._draft.root

    def _root_value(self) -> Any:
        return value_at(self._draft, self._draft.root)

    def _view(self) -> Object | Array:
        root = self._root_value()
        if not isinstance(root, Object | Array):
            raise TypeError(f"the document is a single {type(root).__name__}; use its root")
        return root

    def _attribute_of_root(self, name: str) -> Any:
        if not name.startswith("_"):
            if self._would_become_array(name):
                return partial(self._call_as_array, name)
            root = self._root_value()
            if isinstance(root, Object | Array) and hasattr(root, name):
                return getattr(root, name)
        raise AttributeError(f"'Document' object has no attribute {name!r}", name=name, obj=self)

    def __dir__(self) -> Iterable[str]:
        root = self._root_value()
        names = dir(root) if isinstance(root, Object | Array) else []
        return {*super().__dir__(), *(name for name in names if not name.startswith("_"))}

    def _would_become_array(self, method: str) -> bool:
        return method in _ADDING_ELEMENTS and has_no_value(self._draft)

    def _call_as_array(self, method: str, /, *arguments: Any, **keywords: Any) -> Any:
        with root_operation(self._draft):
            use_as_array(self._draft)
            return getattr(self._root_value(), method)(*arguments, **keywords)

    def __getitem__(self, key: Any) -> Any:
        return self._view()[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self._view()[key] = value

    def __delitem__(self, key: Any) -> None:
        del self._view()[key]

    def __contains__(self, item: object) -> bool:
        return item in self._view()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._view())

    def __reversed__(self) -> Iterator[Any]:
        return self._view().__reversed__()

    def __len__(self) -> int:
        return len(self._view())

    def __bool__(self) -> bool:
        return bool(self._root_value())

    def __eq__(self, other: object) -> bool:
        return self is other or bool(plain(self) == plain(other))

    def _operate(self, name: str, other: Any) -> Any:
        """An operator of the root's view. One that works in place gives the document."""
        if self._would_become_array(name):
            result = self._call_as_array(name, other)
        elif hasattr(view := self._view(), name):
            result = getattr(view, name)(other)
        else:
            return NotImplemented
        return self if result is self._root_value() else result

    # These three are written out, or a type checker would lose the document's type after `+=`.

    def __iadd__(self, other: Any) -> Self:
        return cast("Self", self._operate("__iadd__", other))

    def __imul__(self, other: Any) -> Self:
        return cast("Self", self._operate("__imul__", other))

    def __ior__(self, other: Any) -> Self:
        return cast("Self", self._operate("__ior__", other))

    __add__, __radd__ = map(_forwarded, ("__add__", "__radd__"))
    __mul__, __rmul__ = map(_forwarded, ("__mul__", "__rmul__"))
    __or__, __ror__ = map(_forwarded, ("__or__", "__ror__"))
    __lt__, __le__, __gt__, __ge__ = map(_forwarded, ("__lt__", "__le__", "__gt__", "__ge__"))


def start_of_repr(value: Any) -> str:
    """How the `repr` of a view's plain data starts. No more of it is read than is shown."""
    text = ""
    for piece in _repr_pieces(value):
        text += piece
        if len(text) > _LONGEST_SHOWN:
            return text[:_LONGEST_SHOWN] + "..."
    return text


def _repr_pieces(value: Any) -> Iterator[str]:
    if isinstance(value, Object):
        yield "{"
        for count, (key, item) in enumerate(value.items()):
            yield f", {key!r}: " if count else f"{key!r}: "
            yield from _repr_pieces(item)
        yield "}"
    elif isinstance(value, Array):
        yield "["
        for count, item in enumerate(value):
            yield ", " if count else ""
            yield from _repr_pieces(item)
        yield "]"
    else:
        yield repr(value)
