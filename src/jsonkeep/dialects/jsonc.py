"""JSON with comments and trailing commas."""

from __future__ import annotations

import re
from json import JSONDecodeError, loads
from typing import Any

from attrs import evolve

from jsonkeep.dialects import json
from jsonkeep.syntax.grammar import many

LINE_COMMENT = r"//[^\r\n]*+"
BLOCK_COMMENT = r"/\*[^*]*+(?s:.*?)\*/"

# The text is known to be valid, so a loose pattern will do for its strings.
_STRING = r'"[^"]*+(?<!\\)"|"' + many(r'[^"\\]++|\\.') + '"'
_UP_TO_COMMENT = rf'([^"/]*+{many(f"""(?:{_STRING})[^"/]*+""")})(?:{LINE_COMMENT}|{BLOCK_COMMENT}|)'
_UP_TO_TRAILING_COMMA = "(" + many(rf'[^",]++|{_STRING}|,(?!\s*+[\]}}])') + "),?"


def _read_data(text: str) -> Any:
    """Hand the text to the standard library's parser, less what that would refuse."""
    if "/" in text:
        text = "".join(re.findall(_UP_TO_COMMENT, text))
    try:
        return loads(text)
    except JSONDecodeError:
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
