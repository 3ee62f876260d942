"""Edit JSON and its relaxed dialects without disturbing the rest of the file.

>>> doc = jsonkeep.loads('{"port": 80} // web')
>>> doc["port"] = 8080
>>> print(doc)
{"port": 8080} // web
"""

from importlib import import_module as _import_module
from json import JSONDecodeError
from typing import TYPE_CHECKING

from jsonkeep.api.document import Document
from jsonkeep.api.dumping import canonical, dump, dumps, from_comment_arrays, to_comment_arrays
from jsonkeep.api.entry import Entry
from jsonkeep.api.loading import edit, edit_data, load, loads
from jsonkeep.api.plain_data import unwrap
from jsonkeep.api.views import Array, Object
from jsonkeep.dialects import NAMES as DIALECTS
from jsonkeep.errors import (
    ArgumentError,
    ConflictError,
    EditError,
    Error,
    GuessWarning,
    LimitError,
    ParseError,
    PathError,
    ValidationError,
)
from jsonkeep.syntax.concrete import Node, NodeKind, Token, TokenKind
from jsonkeep.syntax.positions import Span, TextEdit
from jsonkeep.values import HOLE, UNDEFINED, Encoded, Tagged

# Start-up is most of what a command costs, so these are imported when they are first asked for.
_DEFERRED = {
    "Problem": "checking.problem",
}

if TYPE_CHECKING:
    from jsonkeep.checking.problem import Problem
else:  # to a type checker, `__getattr__` would make any name valid

    def __getattr__(name):
        if name not in _DEFERRED:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(_import_module(f"{__name__}.{_DEFERRED[name]}"), name)
        return value

    def __dir__():
        return sorted({*globals(), *_DEFERRED})


__version__ = "0.1.0"

__all__ = [
    "DIALECTS",
    "HOLE",
    "UNDEFINED",
    "ArgumentError",
    "Array",
    "ConflictError",
    "Document",
    "EditError",
    "Encoded",
    "Entry",
    "Error",
    "GuessWarning",
    "JSONDecodeError",
    "LimitError",
    "Node",
    "NodeKind",
    "Object",
    "ParseError",
    "PathError",
    "Problem",
    "Span",
    "Tagged",
    "TextEdit",
    "Token",
    "TokenKind",
    "ValidationError",
    "canonical",
    "dump",
    "dumps",
    "edit",
    "edit_data",
    "from_comment_arrays",
    "load",
    "loads",
    "to_comment_arrays",
    "unwrap",
]
