"""JSON with comments and trailing commas."""

from __future__ import annotations

import re
from contextlib import suppress
from json import JSONDecodeError, loads
from typing import Any

from attrs import evolve

from jsonkeep.dialects import json
from jsonkeep.syntax.grammar import many

LINE_COMMENT = r"//[^\r\n]*+"
BLOCK_COMMENT = r"/\*[^*]*+(?s:.*?)\*/"

# The text is known to be valid, so loose patterns will do.
_STRING = r'"[^"]*+(?<!\\)"|"' + many(r'[^"\\]++|\\.') + '"'
_COMMENT = f"{LINE_COMMENT}|{BLOCK_COMMENT}"
_UP_TO_COMMENT = '([^"/]*+' + many(f'(?:{_STRING})[^"/]*+') + f")(?:{_COMMENT}|)"
_CLOSER_AHEAD = r"[ \t\r\n]*+[\]}]"
_UP_TO_TRAILING_COMMA = "(" + many(f'[^",]++|{_STRING}|,(?!{_CLOSER_AHEAD})') + "),?"


def _read_data(text: str) -> Any:
    """A text's data, by the standard library's parser, once comments and last commas are gone."""
    if "/" in text:
        text = "".join(re.findall(_UP_TO_COMMENT, text))
    with suppress(JSONDecodeError):
        return loads(text)
    # No string holds a line end, so most trailing commas can go without a look at the strings.
    text = re.sub(f",(?=[ \t]*+[\r\n]{_CLOSER_AHEAD})", "", text)
    with suppress(JSONDecodeError):
        return loads(text)
    return loads("".join(re.findall(_UP_TO_TRAILING_COMMA, text)))


GRAMMAR = evolve(
    json.GRAMMAR,
    line_comment=LINE_COMMENT,
    block_comment=BLOCK_COMMENT,
    read_data=_read_data,
    trailing_separator=True,
    root="value or nothing",
    raw_bytes="comments",
)

DIALECT = evolve(
    json.DIALECT, name="jsonc", grammar=GRAMMAR, opens_scalar_arrays=False, line_marker="//"
)
