"""What recovery finds: a fault, with its kind and its extent."""

from __future__ import annotations

import enum
from typing import NamedTuple

from jsonkeep.syntax.steps import Fault


class Kind(enum.StrEnum):
    """The values are the codes of problems, and so never change."""

    MISSING_COMMA = "missing-comma"
    EXTRA_COMMA = "extra-comma"
    MISSING_COLON = "missing-colon"
    MISSING_VALUE = "missing-value"
    BAD_KEY = "bad-key"
    BAD_VALUE = "bad-value"
    BAD_STRING = "bad-string"
    BAD_COMMENT = "bad-comment"
    BAD_SPACE = "bad-space"
    BRACKET = "unmatched-bracket"
    CUT_SHORT = "cut-short"
    EXTRA_TEXT = "extra-text"
    FENCE = "markdown-fence"
    CONFLICT = "conflict-marker"
    REPEATED_KEY = "repeated-key"
    ENCODING = "encoding"
    LIMIT = "limit"
    OTHER = "syntax"


class Slip(NamedTuple):
    kind: Kind
    fault: Fault
    # The text at fault. For a missing comma, that is the gap which lacks it.
    start: int
    end: int
    in_array: bool = False
    # Where the token before it starts and ends, if that was a key, a value or a separator.
    previous: tuple[int, int] = (0, 0)
