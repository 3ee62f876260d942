"""How far a token reaches when the grammar cannot read it. Only recovery asks.

These patterns accept nothing. They only say where it is safe to start reading again.
"""

from __future__ import annotations

import re
from collections import Counter

from jsonkeep.syntax.diagnosis import ANY_COMMENT, loosely_quoted
from jsonkeep.syntax.grammar import Grammar, either, end_of, many

DOUBLE_QUOTES = '"“”„'
SINGLE_QUOTES = "'‘’"
QUOTES = DOUBLE_QUOTES + SINGLE_QUOTES + "`"
WIDE_SPACES = r"\xa0\u1680\u2000-\u200a\u202f\u205f\u3000"
_INVISIBLE = r"\x00-\x08\v\f\x0e-\x1f\x7f\u200b-\u200f\u2028\u2029\u2060\ufeff"
_LONGEST_UNOPENED = 1000  # so that the search for its end cannot cost a pass for each key
_BLANKS = rf"[ \t{WIDE_SPACES}]*+"
_LINE_START = r"(?<![^\r\n\ufeff])"
_LINE_END = r"(?![^\r\n])"
_REST_OF_LINE = r"[^\r\n]*+"
_KEYWORD = r"(?:true|false|null|True|False|None)\b"

COMMENT = re.compile(ANY_COMMENT)
ODD_SPACE = re.compile(f"[{WIDE_SPACES}{_INVISIBLE}]++")
FENCE = re.compile(rf"{_LINE_START}```[\w+ \t-]*+(?:\r\n?|\n|\Z)")
LINE_BREAK = re.compile(r"[\r\n]")

# Of a conflict, only our side is read: the two together would seldom fit.
_THEIR_SIDE = rf"(?:={{7}}|\|{{7}})(?s:.*?)(?:[\r\n]>{{7}}{_REST_OF_LINE}|\Z)"
CONFLICT = re.compile(rf"{_LINE_START}(?:[<>]{{7}}{_REST_OF_LINE}|{_THEIR_SIDE})")

_WORD = rf"[^\s{QUOTES}\[\]{{}},:]++"
BARE_KEY = re.compile(rf"{_WORD}(?=\s*+:)")
PYTHON_WORD = re.compile(
    rf"(?:True|False|None)\b(?![ \t]*+(?!{_KEYWORD}|\w++\s*+:|(?<=\s)\d)[\w(.])"
)
_COLOUR = r"#(?:[0-9A-Fa-f]{3,4}|[0-9A-Fa-f]{6}|[0-9A-Fa-f]{8})\b"
# Where a value is due, these are likelier to be one than to be a comment.
HASH_VALUE = re.compile(either(_COLOUR, rf"#[\w/.$-]++[ \t]*+(?:[,\]}}]|//|{_LINE_END})", "#,"))

_NEXT_MEMBER = rf"[{QUOTES}\[\]{{}}\d-]|{_KEYWORD}|[\w$-]++{_BLANKS}[:=]"
_ENDS_LINE = rf"{_LINE_END}|//|/\*|#"
# What follows a quote that closes its string, and seldom one that lies inside it.
_AFTER_STRING = _BLANKS + either(
    r"[\]}:)]", _ENDS_LINE, f"[,;]{_BLANKS}(?:{_ENDS_LINE}|{_NEXT_MEMBER})"
)
_UNOPENED_STRING = re.compile(
    rf'[^"\r\n]{{1,{_LONGEST_UNOPENED}}}+(?<![\s,:\[{{])"(?={_AFTER_STRING})'
)
_APART_OR_AFTER_STRING = re.compile(rf"{_AFTER_STRING}|[\s,]")


def _string(grammar: Grammar) -> str:
    """A pattern for a string of the dialect, or else for a broken one that closes on its line."""
    broken = [loosely_quoted(mark) + mark for mark in "\"'"]
    return either(f"(?=[\"'`])(?:{grammar.scalar})", *broken)


def junk_end(grammar: Grammar, text: str, pos: int) -> int:
    """The next separator, bracket, comment or line end that lies in no string.

    Only a double quote opens a string here. In junk, a single one is likelier an apostrophe.
    """
    plain = rf"[^\r\n\"/\[\]{{}}{grammar.separator}]++"
    slashes = r"(?<=\S)/++|/(?![/*])"
    junk = either(plain, f'(?="){_string(grammar)}', f'"{_REST_OF_LINE}', slashes)
    return end_of(re.compile(many(junk)), text, pos)


def kin_of(mark: str) -> str:
    """All the quote marks, straight and curly, that may have been typed in place of this one."""
    return next((kin for kin in (DOUBLE_QUOTES, SINGLE_QUOTES) if mark in kin), mark)


def string_end(text: str, start: int) -> int | None:
    r"""Where the author meant the string that opens here to end, or None if it has no end.

    'one' 'two'           at the first quote like its own, if that can end a string
    "say "hi" twice",     or else at the first on the line that a member's end follows
    "C:\dir\",            even after a backslash
    "two⏎lines",          or else at the next on any line, if a member's end follows that
    """
    mark = text[start]
    kin = kin_of(mark)
    own = mark if mark.isascii() else kin
    body = re.compile(many(rf"[^{own}\\]++|\\(?s:.)"))
    first = end_of(body, text, start + 1)
    closes = text.startswith(tuple(own), first)
    is_one_line = not LINE_BREAK.search(text, start, first)
    if closes and is_one_line and _APART_OR_AFTER_STRING.match(text, first + 1):
        return first + 1
    if later := later_string_end(text, start, start + 1):
        return later
    if closes and (is_one_line or re.compile(_AFTER_STRING).match(text, first + 1)):
        return first + 1
    return None


def later_string_end(text: str, start: int, pos: int) -> int | None:
    """The first place in the rest of the line where the string opened at `start` can end."""
    match = re.compile(rf"[^\r\n]*?[{kin_of(text[start])}](?={_AFTER_STRING})").match(text, pos)
    return match.end() if match else None


def unopened_string_end(text: str, pos: int) -> int | None:
    """The end of a string that lacks its opening quote, as in `"a": one, two",`."""
    match = _UNOPENED_STRING.match(text, pos)
    return match.end() if match else None


def unclosed_string_end(text: str, start: int) -> int:
    """The end of the line, short of the punctuation there, which was not meant for the string."""
    line_end = end_of(re.compile(_REST_OF_LINE), text, start)
    line = text[start:line_end].rstrip()
    if line.endswith(("{", "[")):
        return start + len(line) - 1
    line = line.rstrip(" \t,;")
    unopened = line.count("]") + line.count("}") - line.count("[") - line.count("{")
    kept = len(line.rstrip(" \t]}"))
    closers = [at for at in range(kept, len(line)) if line[at] in "]}"]
    return start + (closers[-unopened:][0] if closers and unopened > 0 else len(line))


def bracket_surplus(grammar: Grammar, text: str) -> Counter[str]:
    """By opener, how many more of them the text has than closers. It may be negative."""
    # A quote that touches a word on its outer side has lost its partner, and hides nothing.
    quoted = rf"(?<![\w\\]){_string(grammar)}(?!\w)"
    skipped = either(quoted, COMMENT.pattern, _LINE_START + _THEIR_SIDE)
    counts = Counter(re.findall(rf"{skipped}|([\[\]{{}}])", text))
    return Counter({"[": counts["["] - counts["]"], "{": counts["{"] - counts["}"]})
