"""The editor, imported when first used: it would be half the start-up of a program that reads."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["editor"]


class _Deferred:
    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        value = getattr(import_module("jsonkeep.api.editor"), name)
        setattr(self, name, value)
        return value


if TYPE_CHECKING:
    from jsonkeep.api import editor
else:
    editor = _Deferred()
