"""What JSON's grammar allows, but other programs refuse or read differently."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

from jsonkeep.checking.problem import at_key, at_value
from jsonkeep.editing.draft import Draft
from jsonkeep.files.encodings import encode
from jsonkeep.problems import Problem
from jsonkeep.syntax import data
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.printer import print_value

_LARGEST_SAFE_INTEGER = 2**53 - 1
_INTEGER = re.compile(r"[-+]?(?:[0-9]+|0[xX][0-9a-fA-F]+)")
_LONE_SURROGATE = "[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]"
_HAZARDOUS = re.compile(f"[\0\ufffe\uffff]|{_LONE_SURROGATE}")


def hazards(draft: Draft, text: str) -> Iterator[Problem]:
    start = Lines("").span(0, 0)
    if text.startswith("\ufeff"):
        yield Problem("byte-order-mark", "a byte order mark, which many parsers refuse", start)
    if encode(text, draft.encoding) != text.encode(errors="replace"):
        message = "the file is not UTF-8, the only encoding that all parsers read"
        yield Problem("encoding", message, start)
    if not _holds_a_hazard(data.unwrap(draft.grammar, draft.root, tags=False)):
        return
    for member in data.descendants(draft.grammar, draft.root):
        if isinstance(member.name, str):
            for what in _string_hazards(member.name):
                yield at_key(draft, member, "unsafe-character", f"this key holds {what}")
        value = data.value_of(draft.grammar, member)
        if isinstance(value, str):
            for what in _string_hazards(value):
                yield at_value(draft, member, "unsafe-character", f"this string holds {what}")
        elif _is_large(value) and (hazard := _number_hazard(value, print_value(member))):
            yield at_value(draft, member, "unsafe-number", hazard)


def _holds_a_hazard(root: Any) -> bool:
    """A look at plain data, which spares most files their nodes."""
    pending = [root]
    while pending:
        value = pending.pop()
        if isinstance(value, str):
            if not value.isprintable() and _HAZARDOUS.search(value):
                return True
        elif isinstance(value, dict):
            pending += value.keys()
            pending += value.values()
        elif isinstance(value, list):
            pending += value
        elif _is_large(value):
            return True
    return False


def _is_large(value: Any) -> bool:
    """NaN counts too."""
    return isinstance(value, int | float) and not abs(value) <= _LARGEST_SAFE_INTEGER


def _string_hazards(text: str) -> Iterator[str]:
    for char in dict.fromkeys(_HAZARDOUS.findall(text)):
        if char == "\0":
            yield "NUL (U+0000), which ends a string in C"
        elif char in "\ufffe\uffff":
            yield f"the noncharacter U+{ord(char):04X}, which some parsers refuse"
        else:
            yield f"the lone surrogate U+{ord(char):04X}, which is not valid Unicode"


def _number_hazard(value: float, raw: str) -> str | None:
    # A dialect whose numbers are all floats gives one for a long integer too.
    if isinstance(value, int) or _INTEGER.fullmatch(raw):
        return "this integer is beyond 2^53 - 1 in size, so many parsers round it"
    return None if math.isfinite(value) else "this number is not finite, so it may become null"
