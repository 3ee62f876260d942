"""Quoted strings with backslash escapes, as several dialects have them."""

from __future__ import annotations

import re
from collections.abc import Iterable

from jsonkeep.dialects.base import SpellingContext, Unwritable
from jsonkeep.syntax.grammar import either, many

HEX = "[0-9A-Fa-f]"
QUOTES = "\"'`"
CONTROL_ESCAPES = {"b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t"}
_SHORT_ESCAPES = {char: "\\" + letter for letter, char in CONTROL_ESCAPES.items()}
_PAIR = "[\ud800-\udbff][\udc00-\udfff]"
# No escape is needed for these, but PHP writes `\/`, and Go and PowerShell write `\u003c`.
_ESCAPED_BY_HABIT = "/<>&'"
_ESCAPE = rf"\\(?:u(?P<unit>{HEX}{{4}})|x(?P<byte>{HEX}{{2}})|(?P<char>(?s:.)))"


def open_quoted(marks: Iterable[str], forbidden: str, escape: str) -> str:
    """The pattern of a string in any of these quote marks, short of its closing mark."""
    return either(*(_body(mark, forbidden, escape) for mark in marks))


def quoted(marks: Iterable[str], forbidden: str, escape: str) -> str:
    """Patterns, joined by `|`, of a string in each of these quote marks."""
    return "|".join(_body(mark, forbidden, escape, mark) for mark in marks)


def _body(mark: str, forbidden: str, escape: str, closer: str = "") -> str:
    plain = rf"[^{mark}\\{forbidden}]*+"
    escaped = many(rf"\\{escape}{plain}")
    # Most strings have no escape, and a branch is much quicker than an empty repeat.
    return f"{mark}{plain}(?:{closer}|{escaped}{closer})" if closer else mark + plain + escaped


def join_surrogates(text: str) -> str:
    """A text with each pair of surrogates as one character. Lone ones stay."""
    if text.isascii():
        return text
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def has_surrogate(text: str) -> bool:
    return not text.isascii() and re.search("[\ud800-\udfff]", text) is not None


def refuse_surrogates(text: str) -> None:
    if has_surrogate(text):
        raise Unwritable("a string with a lone surrogate")


def quote(text: str, mark: str, context: SpellingContext, also: str = "") -> str:
    """Text in these marks, escaping what JSON must, the characters in `also`, and by habit."""
    if not text.isascii() and re.search(_PAIR, text):
        raise Unwritable("a surrogate pair, which would read back as one character")
    ascii_only, upper = context.habits.escaping(text)
    chosen = {"\\": "\\\\", mark: "\\" + mark}
    for char in _ESCAPED_BY_HABIT:
        if char in text and (habit := _habitual_escape(char, mark, context)):
            chosen[char] = habit

    def escape(match: re.Match[str]) -> str:
        char = match[0]
        return chosen.get(char) or _SHORT_ESCAPES.get(char) or _unicode_escape(char, upper=upper)

    always = "\\" + "".join(chosen)  # which starts with a backslash, escaped here for `re`
    if ascii_only or (text.isascii() and "\x7f" in also):
        unsafe = f"[^ -~]|[{always}]"
    elif text.isascii():
        unsafe = rf"[\x00-\x1f{always}]"
    else:
        unsafe = rf"[\x00-\x1f{always}{also}\ud800-\udfff]"
    return mark + re.sub(unsafe, escape, text) + mark


def _unicode_escape(char: str, *, upper: bool) -> str:
    """One escape for each of a character's UTF-16 code units."""
    digits = char.encode("utf-16-be", "surrogatepass").hex(" ", 2)
    return "\\u" + (digits.upper() if upper else digits).replace(" ", "\\u")


def _habitual_escape(char: str, mark: str, context: SpellingContext) -> str | None:
    """The needless escape that the replaced string, or else the file, has for a character."""
    shown = escape_shown(context.old, char) or context.habits.escape_of(char)
    if shown is None or shown == char:
        return None
    # The precedent may be a raw string, in which that was no escape.
    return shown if context.reads_back(mark + shown + mark, char) else None


def escape_shown(text: str, char: str) -> str | None:
    r"""How a quoted token spells a character: as itself, by an escape, or None if it does not.

    "a\/b"    ->  \/
    "c:\\/"   ->  /       the backslash is itself escaped
    "<\/a>/"  ->  /       one plain use shows that the escape is no habit
    'it\'s'   ->  None    this escape was forced, so it shows nothing
    """
    if not text or text[0] not in QUOTES or text.startswith(text[0] * 3):
        return None
    mark, body = text[0], text[1:-1]
    if "\\" not in body:
        return char if char in body else None
    shown = None
    for match in re.finditer(f"{_ESCAPE}|{re.escape(char)}", body):
        if match[0] == char:
            return char
        digits = match["unit"] or match["byte"]
        meant = chr(int(digits, 16)) if digits else match["char"]
        if meant == char and match["char"] != mark:
            shown = shown or match[0]
    return shown


def usual_mark(context: SpellingContext, marks: str = QUOTES) -> str:
    """The quote mark of the replaced string, or else of the nearest."""
    if context.old and context.old[0] in marks:
        return context.old[0]
    habits = context.habits
    mark = habits.nearest(_chosen_mark) or habits.nearest(_any_mark) or habits.key_mark() or '"'
    return mark if mark in marks else '"'


def _any_mark(text: str) -> str | None:
    one_line = text and text[0] in QUOTES and "\n" not in text
    return text[0] if one_line and not text.startswith(text[0] * 3) else None


def _chosen_mark(text: str) -> str | None:
    """A string's quote mark, or None if holding another mark may have forced that choice."""
    mark = _any_mark(text)
    if mark is None or "\\" + mark in text:
        return mark
    return None if any(other in text for other in "\"'" if other != mark) else mark


def dropped_newline(text: str, old_body: str, newlines: tuple[str, ...]) -> str:
    """The line end to put after a multi-line string's opener, where a reader drops one."""
    kept = next((newline for newline in newlines if old_body.startswith(newline)), "")
    return kept or ("\n" if text.startswith(newlines) else "")


def drop_newline(body: str) -> str:
    """A multi-line string's content, less one LF or CRLF after the opener."""
    return body[2:] if body.startswith("\r\n") else body.removeprefix("\n")
