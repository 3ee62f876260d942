"""Mending one string: its quotes, its backslashes, and its raw tabs and line breaks."""

from __future__ import annotations

import re

from jsonkeep.checking.recovery import loose
from jsonkeep.syntax.grammar import Grammar, either

_ESCAPE = r"(?s)\\(?:u[0-9A-Fa-f]{4}|.|\Z)"
_PAIR = "\\\\"
_MAY_BE_ESCAPE = "a backslash in it may be meant as an escape"
_RAW = {"\t": "\\t", "\n": "\\n", "\r": "\\r"}
# Escapes of JavaScript, Python or C, and a `\u` with a digit missing.
_FOREIGN_ESCAPE = re.compile(
    r"\\" + either("x[0-9A-Fa-f]{2}", "0", "[1-3][0-7]{2}", "[uU][0-9{]", r"[av](?![a-z])", r"e\[")
)
_WINDOWS_PATH = re.compile(r"(?:(?<![\w\\])[A-Za-z]:|\A\.\.?|%\w++%)\\")
_NETWORK_PATH = re.compile(r"\\\\[\w.?$-]++\\(?!\\)")
_LETTER_ESCAPES = tuple("\\" + letter for letter in "bfnrt")

# Lines that belong to the text around a string, and so show that its own quote is missing.
_MEMBER_LINE = r"""[\r\n][ \t]*+(?:[\]}]|//|/\*|[\w$-]++['”]?[ \t]*+:[ \t]*+(?:\Z|['\[{]))"""
_OPENS_NEXT_STRING = r"[,:\[\]{}]\s*+\Z"
_SWALLOWED_STRUCTURE = re.compile(either(_MEMBER_LINE, _OPENS_NEXT_STRING))
_ENDS_ELEMENT = re.compile(r",[ \t]*+(?:[\r\n]|//)")


class Doubt(Exception):
    """A slip has no fix, or more than one. Any argument says what else may have been meant."""


def requoted(
    grammar: Grammar, token: str, *, is_key: bool, in_array: bool
) -> tuple[str, list[str]]:
    """A broken string as a valid one, and what was changed. Raises `Doubt`."""
    if len(token) < len('""') or token[0] == "`":
        raise Doubt
    opening, body, closing = token[0], token[1:-1], token[-1]
    _check_extent(opening, body, closing)
    takes_single = _is_string(grammar, "''")
    mark = "'" if opening == closing == "'" and takes_single else '"'
    changes = []
    if _has_unknown_escape(grammar, body, opening):
        body = _backslashes_doubled(body)
        changes.append("doubled the backslashes")
    if not opening == closing == mark:
        kind = "single" if opening == closing == "'" else "curly"
        changes.append(f"changed {kind} quotes to double quotes")
        body = _for_double_quotes(body)
    if loose.LINE_BREAK.search(body):
        _check_line_breaks(body, is_key=is_key, in_array=in_array)
        changes.append("escaped a line break")
        body = re.sub("[\r\n]", lambda match: _RAW[match[0]], body)
    if "\t" in body and not _is_string(grammar, '"\t"'):
        changes.append("escaped a tab")
        body = body.replace("\t", _RAW["\t"])
    if not changes or not _is_string(grammar, mark + body + mark):
        raise Doubt
    return mark + body + mark, changes


def _is_string(grammar: Grammar, token: str) -> bool:
    return grammar.patterns.key.fullmatch(token) is not None


def _check_extent(opening: str, body: str, closing: str) -> None:
    """A quote inside that is like the outer ones may be where the string was meant to end."""
    is_straight = opening == closing and opening.isascii()
    marks = opening if is_straight else loose.kin_of(opening)
    if re.search(f"[{marks}]", re.sub(_ESCAPE, "", body)):
        raise Doubt("it is not clear where the string ends")


def _for_double_quotes(body: str) -> str:
    r"""it\'s "so"   ->   it's \"so\""""
    swaps = {"\\'": "'", '"': '\\"'}
    return re.sub(f'{_ESCAPE}|"', lambda match: swaps.get(match[0], match[0]), body)


def _has_unknown_escape(grammar: Grammar, body: str, opening: str) -> bool:
    escapes = set(re.findall(_ESCAPE, body))
    if any(loose.LINE_BREAK.search(escape) for escape in escapes):
        raise Doubt("the backslash at the end of the line may join two lines")
    # As a whole, since the length of an escape differs between dialects.
    plain = re.sub("[\0-\x1f]", " ", _for_double_quotes(body) if opening != '"' else body)
    return bool(escapes) and not _is_string(grammar, f'"{plain}"')


def _backslashes_doubled(body: str) -> str:
    r"""One unknown escape shows that the author did not escape, so `\n` in `C:\Users\new` is none.

    That does not follow if the string also shows that they did.
    """
    escapes = set(re.findall(_ESCAPE, body))
    if _NETWORK_PATH.match(body):
        raise Doubt("it may start with one backslash or with two")
    has_code = any(len(escape) == len(r"\u0000") for escape in escapes)
    if has_code or escapes & {'\\"', "\\'"}:
        raise Doubt(_MAY_BE_ESCAPE)
    if not _WINDOWS_PATH.search(body):
        is_mixed = _PAIR in escapes and not escapes.isdisjoint(_LETTER_ESCAPES)
        if is_mixed or _FOREIGN_ESCAPE.search(body.replace(_PAIR, " ")):
            raise Doubt(_MAY_BE_ESCAPE)
        if escapes <= {"\\", _PAIR, *_LETTER_ESCAPES}:  # so only the last backslash is at fault
            raise Doubt("its last quote may be escaped, and its closing quote missing")
    return re.sub(_ESCAPE, lambda match: _PAIR if match[0] == _PAIR else "\\" + match[0], body)


def _check_line_breaks(body: str, *, is_key: bool, in_array: bool) -> None:
    """A string that lacks its closing quote may seem to close at the next string's opening one."""
    if is_key or _SWALLOWED_STRUCTURE.search(body) or (in_array and _ENDS_ELEMENT.search(body)):
        raise Doubt("its closing quote may be missing")
