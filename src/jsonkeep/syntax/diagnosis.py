"""Turning a fault in a text into an error that names its cause."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from jsonkeep.core.messages import Advice, Message
from jsonkeep.errors import LimitError, ParseError
from jsonkeep.syntax.grammar import Grammar, end_of, many
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.steps import END_OF_TEXT, OPENERS, Fault

CURLY_QUOTES = "curly quotes are not string quotes; type straight ones"
NOT_UTF8 = "this byte is not UTF-8"  # `explain` names the true codec, and adds advice
_OURS_MARKER = "<<<<<<< "
CONFLICT = "this is a merge conflict marker"
_NO_COMMENTS = "strict JSON has no comments"
_JSON_LINES = "this looks like JSON Lines, a value on each line; jsonkeep reads one value in a file"

# Mistakes in any dialect: a pattern that matches at the fault, and the cause.
_MISTAKES = (
    (r"(?<![^\r\n])(?:<{7}|={7}|>{7}|\|{7})", CONFLICT),
    (r"(?<![^\r\n\ufeff])```", "this is a Markdown fence; remove its lines"),
    ("[“”„‘’]", CURLY_QUOTES),
    ("[\udc80-\udcff]", NOT_UTF8),
    ("\ufeff", "a byte order mark belongs only at the start of the text"),
)
_VALUE_MISTAKES = (
    (r"True\b", "Python's True is written true"),
    (r"False\b", "Python's False is written false"),
    (r"None\b", "Python's None is written null"),
    (r"[-+]?(?:NaN|Infinity)\b", "NaN and Infinity need the json5 dialect"),
    (r"[-+.][^\r\n]?|\d", "this is not a valid number"),
    (",", "there is no value before this comma"),
    (r"[^\W\d]", "text must be in quotes"),
)
_KEY_MISTAKES = ((",", "there is no member before this comma"), (r"[\w$]", "this key needs quotes"))
_QUOTE_MISTAKES = (("'", "this dialect's strings take double quotes"),)
_WINDOWS_PATH = r"""(?:[A-Za-z]:|^["'`]\.{0,2}|%\w+%)\\|^["'`]\\\\\w"""
_UNLESS_MULTILINE = "except in the dialect jsonc-multiline"
_NO_CLOSING_QUOTE = "a closing quote is missing"
_TOKEN_START = r"""["'`\[{+.$%-]|\w"""

# A comment of any dialect, closed or not. This and `loosely_quoted` are for broken text alone.
ANY_COMMENT = r"(?://|#)[^\r\n]*+|/\*(?s:.*?)(?:\*/|\Z)"


def loosely_quoted(mark: str) -> str:
    """A pattern for a string up to its closing quote or its line's end, whatever its escapes."""
    return mark + many(rf"[^{mark}\\\r\n]++|\\.")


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
    if fault.cause:
        error_type = LimitError if fault.limit else ParseError
        return error_type(_advised(fault.cause, codec), text, fault.pos, file)
    if fault.expected in ("a key", "a value") and (bad := _bad_string(grammar, text, fault.pos)):
        return ParseError(bad[1], text, bad[0], file)
    if cause := next(_causes(grammar, text, fault), None):
        cause, remarks = _advised(cause, codec)
        message = Message(f"expected {fault.expected}; {cause}", remarks)
    else:
        message = Message(f"expected {fault.expected}, found {_describe(text[fault.pos])}")
    return ParseError(message, text, fault.pos, file)


def _advised(cause: str, codec: str) -> Message:
    """A cause as a message, with advice added if a parameter would solve the problem."""
    if cause == NOT_UTF8:
        way_out = "; if the file has another encoding, ", Advice.NAME_ENCODING
        return Message(f"this byte is not {codec}").adding(*way_out)
    if cause == _NO_COMMENTS:
        return Message(cause).adding("; ", Advice.ALLOW_COMMENTS)
    return Message(cause)


def surrogate_at(text: str, pos: int) -> Fault:
    """The fault for a surrogate. Those from U+DC80 to U+DCFF stand for raw bytes."""
    is_raw_byte = "\udc80" <= text[pos] <= "\udcff"
    return Fault(pos, cause=NOT_UTF8 if is_raw_byte else "a lone surrogate is not text")


def _causes(grammar: Grammar, text: str, fault: Fault) -> Iterator[str]:
    """The likely causes of a fault, the likeliest first."""
    pos = fault.pos

    def matching(mistakes: tuple[tuple[str, str], ...]) -> Iterator[str]:
        return (cause for pattern, cause in mistakes if re.compile(pattern).match(text, pos))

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
    if fault.expected == END_OF_TEXT and _is_json_lines(grammar, text, pos):
        yield _JSON_LINES
    yield from matching(_MISTAKES + grammar.hints)
    if text.startswith(("//", "/*", "#"), pos):
        yield _bad_comment(grammar, text, pos)
    if fault.expected in ("a key", "a value"):
        yield from matching(_QUOTE_MISTAKES)
        yield from matching(_KEY_MISTAKES if fault.expected == "a key" else _VALUE_MISTAKES)
    elif text[pos - 1 : pos] in ('"', "'") and _lacks_closing_quote(grammar, text, pos):
        yield f"{_NO_CLOSING_QUOTE} before this, or one inside a string lacks its backslash"
    elif text[pos - 1 : pos].isdigit() and re.match(r"[\w.]", text[pos]):
        yield "this is not a valid number"
    elif fault.value_end == pos and text[pos - 1] == '"' and text[pos].isalnum():
        curly = "”" in text[text.rfind('"', 0, pos - 1) : pos]
        yield CURLY_QUOTES if curly else 'a quote inside a string is written \\"'
    elif fault.value_end == pos and text[pos - 1 : pos + 1] == '":' and "}" in fault.expected:
        yield "a value or a '{' is missing before this key"
    elif fault.value_end is not None and re.match(_TOKEN_START, text[pos]):
        yield f"a {'comma' if grammar.separator == ',' else 'separator'} is missing before this"


def _is_json_lines(grammar: Grammar, text: str, pos: int) -> bool:
    """Whether the root is one line, and the text after it, at `pos`, starts with another such."""
    before = text[:pos].lstrip("\ufeff \t\r\n")
    root = before.rstrip()
    if re.search("[\r\n]", root) or not re.search("[\r\n]", before):
        return False
    if root.startswith(OPENERS) and text.startswith(root[0], pos):  # even if that is cut short
        return True
    line = text[pos : _line_end(text, pos)].rstrip()
    is_container = line.startswith(OPENERS) and line.endswith(("}", "]"))
    return is_container or grammar.patterns.array.scalar.fullmatch(line) is not None


def _lacks_closing_quote(grammar: Grammar, text: str, pos: int) -> bool:
    """Whether the quote before `pos` is unpaired on its line, and the next line starts a member."""
    start = max(text.rfind("\n", 0, pos), text.rfind("\r", 0, pos)) + 1
    end = _line_end(text, pos)
    line = re.sub(r"\\.", "", text[start:end])
    is_odd = line.count(text[pos - 1]) % 2 == 1 and "”" not in line
    return is_odd and _starts_member(grammar, text, end)


def _starts_member(grammar: Grammar, text: str, pos: int) -> bool:
    """Whether a member or a closer is next after this line end, and not more of a string."""
    patterns = grammar.patterns
    start = end_of(patterns.trivia, text, pos)
    if text.startswith(("}", "]", *OPENERS), start):
        return True
    if (key := patterns.key.match(text, start)) and patterns.colon.match(text, key.end()):
        # A bare word may be prose, as in `Note: more",`.
        return key[0].startswith(('"', "'")) or text.count('"', start, _line_end(text, start)) != 1
    scalar = patterns.array.scalar.match(text, start)
    return bool(scalar and patterns.array.gap.match(text, scalar.end()))


def _line_end(text: str, pos: int) -> int:
    return end_of(re.compile(r"[^\r\n]*+"), text, pos)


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
    if char in "\r\n" and _starts_member(grammar, text, pos):
        return start, f"this string is not closed; {_NO_CLOSING_QUOTE}"
    if char in "\r\n":
        advice = f"a line break in one is written \\n, {_UNLESS_MULTILINE}"
        return start, f"this string is not closed on its line; {advice}"
    if char == "\t":
        return pos, f"a tab must be escaped in this string, {_UNLESS_MULTILINE}"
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
