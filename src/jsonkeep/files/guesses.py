"""Warning where a text that is only guessed to be JSON5 may not mean what JSON5 makes of it.

Everything else that JSON5 adds has one reading. But it takes nearly any character after a
backslash, so JSON with a Windows path or a regular expression in it loads, less the backslashes.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from jsonkeep import dialects, known_files
from jsonkeep.dialects import json5
from jsonkeep.errors import GuessWarning, ParseError
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.steps import Fault
from jsonkeep.wording import Advice, Message

_COMMENT = f"{json5.GRAMMAR.line_comment}|{json5.GRAMMAR.block_comment}"
_STRING = f"(?:{json5.GRAMMAR.open_string})[\"']"
_ESCAPE = r"(?s)\\."

# What follows the backslash in the escapes of JSON, and in those that cannot be a slip.
_BEYOND_DOUBT = "\"\\/bfnrtu'\r\n\u2028\u2029"
# JSON5's own escapes, which are also how `C:\video` and `bin\x64` look.
_JSON5_ESCAPES = "vx0"


def doubtful_escape_warning(text: str, file: str | None) -> GuessWarning | None:
    """The warning for the first backslash that the author may have meant as itself, if any."""
    if file is not None and known_files.kind_of(file).reader is known_files.Reader.JSON5:
        return None
    pos = _doubtful_escape(text)
    if pos is None:
        return None
    letter = text[pos + 1]
    effect = (
        f"takes \\{letter} for an escape" if letter in _JSON5_ESCAPES else "drops this backslash"
    )
    cause = f"the text is guessed to be json5, which {effect}; double the backslash to keep it"
    error = ParseError(Message(cause).adding(", or ", Advice.NAME_DIALECT), text, pos, file)
    warning = GuessWarning(str(error).partition("\n")[0])
    warning.__cause__ = error
    return warning


def _doubtful_escape(text: str) -> int | None:
    places = [pos for pos in _escapes(text) if text[pos + 1] not in _BEYOND_DOUBT]
    dropped = [pos for pos in places if text[pos + 1] not in _JSON5_ESCAPES]
    if dropped:
        return dropped[0]
    # An author who writes JSON5 elsewhere in the text means its escapes too.
    return places[0] if places and _is_otherwise_jsonc(text) else None


def _escapes(text: str) -> Iterator[int]:
    escape = re.compile(_ESCAPE)
    for token in re.finditer(f"{_COMMENT}|(?P<string>{_STRING})", text):
        if token["string"]:
            yield from (match.start() for match in escape.finditer(text, *token.span()))


def _is_otherwise_jsonc(text: str) -> bool:
    def without_own_escape(match: re.Match[str]) -> str:
        return match[0][1] if match[0][1] in _JSON5_ESCAPES else match[0]

    try:
        parse(dialects.named(dialects.COMMENTED).grammar, re.sub(_ESCAPE, without_own_escape, text))
    except Fault:
        return False
    return True
