"""Hints for those who hand a view or a document to a library that takes only `dict` and `list`.

Such a library never calls a method of ours. All that it does is ask for the value's `__class__`,
as a failing `isinstance` does. So that is where the mistake is noticed, by who is asking. Should a
library rename its function, the hint is lost and nothing else changes.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from types import FrameType
from typing import TYPE_CHECKING

_set_class = vars(object)["__class__"].__set__


class GivesHints:
    """A base for the classes that act as `dict` or `list` without being one."""

    __slots__ = ()

    if not TYPE_CHECKING:

        @property
        def __class__(self):
            asker = sys._getframe().f_back
            if asker and (hint := _HINTS.get((module_of(asker), asker.f_code.co_name))):
                hint(type(self), asker)
            return type(self)

        @__class__.setter
        def __class__(self, new):
            _set_class(self, new)


def module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _for_json(kind: type, asker: FrameType) -> None:
    """`json` is about to raise this, without the advice."""
    raise TypeError(
        f"Object of type {kind.__name__} is not JSON serializable;"
        " give default=jsonkeep.unwrap, or use jsonkeep.dumps"
    )


def _for_jsonschema(kind: type, asker: FrameType) -> None:
    _warn(
        f"jsonschema does not look inside a jsonkeep {kind.__name__}, so invalid data may pass;"
        " validate jsonkeep.unwrap(value)",
        asker,
    )


def _for_yaml(kind: type, asker: FrameType) -> None:
    dumper = asker.f_locals["self"]
    taught = {*dumper.yaml_representers, *dumper.yaml_multi_representers} - {object}
    if taught.isdisjoint(kind.__mro__):
        message = f"YAML does not write a jsonkeep {kind.__name__} as data"
        _warn(f"{message}; dump jsonkeep.unwrap(value)", asker)


def _warn(message: str, asker: FrameType) -> None:
    """Warn at the line that called the library."""
    library = module_of(asker).partition(".")[0]
    caller = asker
    while caller.f_back and module_of(caller).partition(".")[0] == library:
        caller = caller.f_back
    shown = caller.f_globals.setdefault("__warningregistry__", {})
    place = caller.f_code.co_filename, caller.f_lineno
    warnings.warn_explicit(message, UserWarning, *place, module_of(caller), shown)


_HINTS: dict[tuple[str, str], Callable[[type, FrameType], None]] = {
    ("json.encoder", "default"): _for_json,
    ("jsonschema._types", "is_object"): _for_jsonschema,
    ("jsonschema._types", "is_array"): _for_jsonschema,
    ("yaml.representer", "ignore_aliases"): _for_yaml,
}
