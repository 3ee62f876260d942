"""Mending one string: its quotes, its backslashes, and its raw tabs and line breaks."""

from __future__ import annotations

import re

from jsonkeep.checking.recovery import loose
from jsonkeep.syntax.grammar import Grammar, either

_ESCAPE = r"(?s)\\(?:u[0-9A-Fa-f]{4}|.|\Z)"
_PAIR = "\\\\"
DOUBLED = "doubled the backslashes"
_MAY_BE_ESCAPE = "a backslash in it may be meant as an escape"
_RAW = {"\t": "\\t", "\n": "\\n", "\r": "\\r"}
_LETTER_ESCAPES = {"\\" + letter for letter in "bfnrt"}
_QUOTING_ESCAPES = {'\\"', "\\'", "\\/"}
# Escapes of JavaScript, Python or C, and a `\u` with a digit missing.
_FOREIGN_ESCAPE = re.compile(
    r"\\" + either("x[0-9A-Fa-f]{2}", "[0-7]", "[uU][0-9{]", r"N\{", r"[av](?![a-z])", r"e\[")
)
_ESCAPE_OF_REPR = re.compile(r"\\(?:[\\nrt]|x[0-9a-f]{2}|U[0-9a-f]{8})")
_REGEX_CLASS = re.compile(r"\\[dswDSW](?![a-z])")

_PATH_START = r"(?:(?<![\w\\])[A-Za-z]:|(?<![\w.\\])\.\.?|%\w++%)\\"
_WINDOWS_PATH = re.compile(rf'{_PATH_START}[^:"<>|\t\r\n]*+')  # when matched in full
_NETWORK_PATH = re.compile(r"\\\\[\w.?$-]++\\(?!\\)")
_ESCAPE_ENDING_WORD = re.compile(r"\\[nrt](?![a-z0-9])")  # `\new` may be a name, but `\n` is none
# Signs that a valid string's escapes are a path's separators.
_PATH_WITH_ESCAPES = re.compile(
    either(
        r"(?:(?<![\w\\])[A-Za-z]:|\A\.\.?|%\w++%)\\[nrt]",  # C:\temp
        r"\\[bf]",  # as hardly anyone means a backspace or a form feed
        r"\\r[a-z]",
        r"\\t[a-z0-9]{2}",  # my files\temp
        r"\A(?=\S*+\Z).*?\\n[a-z]{2}",  # logs\new
        r"\\n[a-z][^\\]*\.\w{1,4}\Z",  # my logs\new file.txt
        r"\A[A-Za-z]:/.*\\n\w",  # C:\\my logs\new, once its pairs are slashes
    )
)

_CONFLICT_MARKER = re.compile(r"[\r\n](?:<{7}|={7}|>{7}|\|{7})(?!\S)")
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
        _check_no_escapes(body)
        body = re.sub(_ESCAPE, lambda match: _PAIR if match[0] == _PAIR else "\\" + match[0], body)
        changes.append(DOUBLED)
    elif opening != mark:
        _check_same_escapes(body)
    if not opening == closing == mark:
        old = "single" if opening == closing == "'" else "curly"
        changes.append(f"changed {old} quotes to double quotes")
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
    """Raise `Doubt` if a quote inside is like the outer ones: the string may end there."""
    is_straight = opening == closing and opening.isascii()
    marks = opening if is_straight else loose.kin_of(opening)
    if re.search(f"[{marks}]", re.sub(_ESCAPE, "", body)):
        raise Doubt("it is not clear where the string ends")


def _for_double_quotes(body: str) -> str:
    r"""A string's inside as it is written between double quotes.

    it\'s "so"   ->   it's \"so\"
    """
    swaps = {"\\'": "'", '"': '\\"'}
    return re.sub(f'{_ESCAPE}|"', lambda match: swaps.get(match[0], match[0]), body)


def _has_unknown_escape(grammar: Grammar, body: str, opening: str) -> bool:
    escapes = set(re.findall(_ESCAPE, body))
    if any(loose.LINE_BREAK.search(escape) for escape in escapes):
        raise Doubt("the backslash at the end of the line may join two lines")
    # As a whole, since the length of an escape differs between dialects.
    plain = re.sub("[\0-\x1f]", " ", _for_double_quotes(body) if opening != '"' else body)
    return bool(escapes) and not _is_string(grammar, f'"{plain}"')


def _check_no_escapes(body: str) -> None:
    r"""Raise `Doubt` unless each single backslash is plainly itself, in a string with a bad escape.

    `\U` in `C:\Users\new` shows that the author did not escape, so `\n` is no line break. But
    `\$` in `\$5\nThanks` shows only that they escaped too much.
    """
    escapes = set(re.findall(_ESCAPE, body))
    letters = escapes & _LETTER_ESCAPES
    if _NETWORK_PATH.match(body):
        raise Doubt("it may start with one backslash or with two")
    has_code = any(len(escape) == len(r"\u0000") for escape in escapes)
    is_repr = "\\" not in _ESCAPE_OF_REPR.sub("", body)
    has_foreign = _FOREIGN_ESCAPE.search(body.replace(_PAIR, " ")) is not None
    if has_code or is_repr or escapes & _QUOTING_ESCAPES:
        raise Doubt(_MAY_BE_ESCAPE)
    is_path = _WINDOWS_PATH.fullmatch(body) is not None
    if not is_path and escapes <= {"\\", _PAIR, *letters}:  # only the last backslash is at fault
        raise Doubt("its last quote may be escaped, and its closing quote missing")
    if _PAIR in escapes:
        # A pair may be two backslashes, but not in a path whose author began by doubling them.
        began_so = body.find("\\") == body.find(_PAIR) and _PAIR + "\\" not in body
        is_sure = is_path and began_so and not letters and not has_foreign
    elif is_path:
        is_sure = not _ESCAPE_ENDING_WORD.search(body)
    else:
        is_word_boundary = letters == {"\\b"} and _REGEX_CLASS.search(body) is not None
        is_sure = not has_foreign and (not letters or is_word_boundary)
    if not is_sure:
        raise Doubt(_MAY_BE_ESCAPE)


def _check_same_escapes(body: str) -> None:
    r"""Raise `Doubt` if escapes that are valid in JSON may mean something else in other quotes.

    Python keeps the backslash of `\/`, and PowerShell and YAML keep all those of `'C:\temp'`.
    """
    single = body.replace(_PAIR, " ")
    if "\\/" in single or re.match(_PATH_START + "[bfnrt]", single):
        raise Doubt("a backslash in it may be meant as itself")


def may_lack_backslashes(token: str) -> bool:
    r"""Whether a token is a valid string that looks like a path without them, as `"C:\temp"`."""
    if "\\" not in token or not token.startswith(('"', "'")):
        return False
    return _PATH_WITH_ESCAPES.search(token[1:-1].replace(_PAIR, "/")) is not None


def _check_line_breaks(body: str, *, is_key: bool, in_array: bool) -> None:
    """Raise `Doubt` if a string's lines may not be its own.

    One that lacks its closing quote may seem to close at the next string's opening one.
    """
    if _CONFLICT_MARKER.search(body):
        raise Doubt("it holds a merge conflict marker")
    if is_key or _SWALLOWED_STRUCTURE.search(body) or (in_array and _ENDS_ELEMENT.search(body)):
        raise Doubt("its closing quote may be missing")
