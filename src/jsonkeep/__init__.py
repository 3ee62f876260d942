"""Edit JSON and its relaxed dialects without disturbing the rest of the file.

>>> doc = jsonkeep.loads('{"port": 80} // web')
>>> doc["port"] = 8080
>>> print(doc)
{"port": 8080} // web
"""

import sys as _sys
from json import JSONDecodeError

from jsonkeep.api.comment import Comment
from jsonkeep.api.document import Document
from jsonkeep.api.dumping import canonical, dump, dumps, from_comment_arrays, to_comment_arrays
from jsonkeep.api.entry import Entry, entry_of
from jsonkeep.api.loading import edit, load, loads
from jsonkeep.api.plain_data import edit_data, load_data, save_data
from jsonkeep.api.views import Array, Object, unwrap
from jsonkeep.comparing.changes import MISSING, Change
from jsonkeep.core import messages as _messages
from jsonkeep.core.problems import Problem
from jsonkeep.dialects import NAMES as DIALECTS
from jsonkeep.errors import (
    ArgumentError,
    ConflictError,
    EditError,
    Error,
    GuessWarning,
    LimitError,
    LossWarning,
    ParseError,
    PathError,
    ValidationError,
)
from jsonkeep.merging.conflicts import Conflict, MergeError
from jsonkeep.syntax.concrete import Node, NodeKind, Token, TokenKind
from jsonkeep.syntax.positions import Span, TextEdit
from jsonkeep.values import HOLE, UNDEFINED, Encoded, Tagged

__version__ = "0.4.0"

_sys.modules[f"{__name__}.wording"] = _messages  # the pickles of 0.2 know it by this name

__all__ = [
    "DIALECTS",
    "HOLE",
    "MISSING",
    "UNDEFINED",
    "ArgumentError",
    "Array",
    "Change",
    "Comment",
    "Conflict",
    "ConflictError",
    "Document",
    "EditError",
    "Encoded",
    "Entry",
    "Error",
    "GuessWarning",
    "JSONDecodeError",
    "LimitError",
    "LossWarning",
    "MergeError",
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
    "entry_of",
    "from_comment_arrays",
    "load",
    "load_data",
    "loads",
    "save_data",
    "to_comment_arrays",
    "unwrap",
]
