"""Turning a fault in a text into an error that names its cause."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from jsonkeep.errors import LimitError, ParseError
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.steps import Fault
from jsonkeep.wording import Advice, advising

CURLY_QUOTES = "curly quotes are not string quotes; type straight ones"
_BAD_BYTE = "this byte is not {codec}; if the file has another encoding, "
NOT_UTF8 = _BAD_BYTE.format(codec="UTF-8") + Advice.NAME_ENCODING
_OURS_MARKER = "<<<<<<< "
CONFLICT = "this is a merge conflict marker"
_NO_COMMENTS = "strict JSON has no comments; "

# Slips in any dialect: a pattern that matches at the fault, and the cause.
_SLIPS = (
    (r"(?<![^\r\n])(?:<{7}|={7}|>{7}|\|{7})", CONFLICT),
    (r"(?<![^\r\n\ufeff])```", "this is a Markdown fence; remove its lines"),
    ("[“”„‘’]", CURLY_QUOTES),
    ("[\udc80-\udcff]", NOT_UTF8),
    ("\ufeff", "a byte order mark belongs only at the start of the text"),
)
_VALUE_SLIPS = (
    (r"True\b", "Python's True is written true"),
    (r"False\b", "Python's False is written false"),
    (r"None\b", "Python's None is written null"),
    (r"[-+]?(?:NaN|Infinity)\b", "NaN and Infinity need the json5 dialect"),
    (r"[-+.][^\r\n]?|\d", "this is not a valid number"),
    (",", "there is no value before this comma"),
    (r"[^\W\d]", "text must be in quotes"),
)
_KEY_SLIPS = ((",", "there is no member before this comma"), (r"[\w$]", "this key needs quotes"))
_QUOTE_SLIPS = (("'", "this dialect's strings take double quotes"),)
_WINDOWS_PATH = r"""(?:[A-Za-z]:|^["'`]\.{0,2}|%\w+%)\\|^["'`]\\\\\w"""
_TOKEN_START = r"""["'`\[{+.$%-]|\w"""


def diagnose(
    grammar: Grammar, text: str, fault: Fault, file: str | None = None, *, codec: str = "UTF-8"
) -> ParseError:
    """The error for a text's first fault. The text was decoded with this codec."""
    # What goes wrong after a conflict marker is most likely the conflict's doing.
    marker = re.compile(f"(?m)^{_OURS_MARKER}")
    if not fault.cause and (conflict := marker.search(text, 0, fault.pos + len(_OURS_MARKER))):
        return ParseError(CONFLICT, text, conflict.start(), file)
    return explain(grammar, text, fault, file, codec=codec)


def explain(
    grammar: Grammar, text: str, fault: Fault, file: str | None = None, *, codec: str = "UTF-8"
) -> ParseError:
    """The error for any one fault, by what lies at its place."""

    def undecodable(preamble: str) -> ParseError:
        parts = preamble + _BAD_BYTE.format(codec=codec), Advice.NAME_ENCODING
        return error_in_parts(parts, text, fault.pos, file)

    if fault.cause == NOT_UTF8:
        return undecodable("")
    if fault.cause:
        return (LimitError if fault.limit else ParseError)(fault.cause, text, fault.pos, file)
    if fault.expected in ("a key", "a value") and (bad := _bad_string(grammar, text, fault.pos)):
        return ParseError(bad[1], text, bad[0], file)
    cause = next(_causes(grammar, text, fault), None)
    if cause == NOT_UTF8:
        return undecodable(f"expected {fault.expected}; ")
    if cause == _NO_COMMENTS:
        parts = f"expected {fault.expected}; {cause}", Advice.ALLOW_COMMENTS
        return error_in_parts(parts, text, fault.pos, file)
    found = f"; {cause}" if cause else f", found {_describe(text[fault.pos])}"
    return ParseError(f"expected {fault.expected}{found}", text, fault.pos, file)


def surrogate_at(text: str, pos: int) -> Fault:
    """Surrogates from U+DC80 to U+DCFF stand for raw bytes."""
    is_raw_byte = "\udc80" <= text[pos] <= "\udcff"
    return Fault(pos, cause=NOT_UTF8 if is_raw_byte else "a lone surrogate is not text")


def error_in_parts(parts: tuple[str, ...], text: str, pos: int, file: str | None) -> ParseError:
    """An error whose cause has `Advice` among its parts."""
    return advising(ParseError("".join(parts), text, pos, file), *parts)


def _causes(grammar: Grammar, text: str, fault: Fault) -> Iterator[str]:
    """The likely causes of a fault, the likeliest first."""
    pos = fault.pos

    def matching(slips: tuple[tuple[str, str], ...]) -> Iterator[str]:
        return (cause for pattern, cause in slips if re.compile(pattern).match(text, pos))

    only_cr = pos == len(text) and "\r" in text and "\n" not in text
    if only_cr and not grammar.patterns.newline.match("\r"):
        yield "the lines end in CR, and in this dialect only LF ends a comment or a naked string"
    if fault.opened is not None and fault.expected != "a value":
        span = Lines(text).span(fault.opened, fault.opened)
        opener = f"the {text[fault.opened]!r} at line {span.line}, column {span.column}"
        wrong_closer = text[pos : pos + 1] in "]}" and fault.expected[1] in "]}"
        key_in_array = text[fault.opened] + text[pos - 1 : pos + 1] == '[":'
        if pos == len(text) or wrong_closer or key_in_array:
            yield f"{opener} is not closed"
    if pos == len(text):
        yield "the text ends here" if text.strip() else "the text is empty"
    yield from matching(_SLIPS + grammar.hints)
    if text.startswith(("//", "/*", "#"), pos):
        yield _bad_comment(grammar, text, pos)
    if fault.expected in ("a key", "a value"):
        yield from matching(_QUOTE_SLIPS)
        yield from matching(_KEY_SLIPS if fault.expected == "a key" else _VALUE_SLIPS)
    elif text[pos - 1 : pos].isdigit() and re.match(r"[\w.]", text[pos]):
        yield "this is not a valid number"
    elif fault.value_end == pos and text[pos - 1] == '"' and text[pos].isalnum():
        curly = "”" in text[text.rfind('"', 0, pos - 1) : pos]
        yield CURLY_QUOTES if curly else 'a quote inside a string is written \\"'
    elif fault.value_end == pos and text[pos - 1 : pos + 1] == '":' and "}" in fault.expected:
        yield "a value or a '{' is missing before this key"
    elif fault.value_end is not None and re.match(_TOKEN_START, text[pos]):
        yield f"a {'comma' if grammar.separator == ',' else 'separator'} is missing before this"


def _bad_comment(grammar: Grammar, text: str, pos: int) -> str:
    if not grammar.line_comment:
        return _NO_COMMENTS
    if grammar.patterns.comment.match(text, pos):
        return "a comment cannot stand here"
    if text.startswith("/*", pos) and grammar.block_comment:
        closed = text.find("*/", pos + 2) >= 0
        return "this comment holds a control character" if closed else "this comment is not closed"
    return f"a comment starts with {'//' if grammar.block_comment else '#'} in this dialect"


def _bad_string(grammar: Grammar, text: str, start: int) -> tuple[int, str] | None:
    """The first fault in the string that opens here, if one does."""
    match = re.compile(grammar.open_string).match(text, start)
    if match is None:
        return None
    pos = match.end()
    char = text[pos : pos + 1]
    if char in "\r\n" and (curly := text.find("”", start, pos)) >= 0:
        return curly, CURLY_QUOTES
    if not char:
        return start, "this string is not closed"
    if char in "\r\n":
        return start, "this string is not closed on its line; a line break in one is written \\n"
    if char == "\\":
        escape = text[pos : pos + 2].rstrip()
        escape = escape if escape.isprintable() else "\\"
        if re.search(_WINDOWS_PATH, text[start : pos + 1]):
            return pos, f"{escape} is not an escape; double each backslash of a Windows path"
        return pos, f"invalid escape {escape}; a backslash itself is written \\\\"
    if char == text[start]:  # a whole string, of a kind that cannot stand here
        return None
    return pos, f"{_describe(char)} must be escaped in this string"


def _describe(char: str) -> str:
    if char.isascii() and char.isprintable():
        return repr(char)
    name = {"\t": "a tab", "\n": "a line end", "\r": "a line end"}.get(char)
    return name or f"U+{ord(char):04X} ({unicodedata.name(char, 'a control character').lower()})"
