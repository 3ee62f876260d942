"""Which line end a text uses. One inside a string is data, and shows nothing."""

from __future__ import annotations

import re

from jsonkeep.syntax.nodes import Source

LINE_END = re.compile(r"\r\n?|\n")
# A quote mark in a comment opens no string, so comments are stepped over too.
_LINE_END_OR_TOKEN = re.compile(r"""[\r\n"'`/#]""")


def line_end_of(source: Source) -> str:
    """A text's first line end outside its strings, or else LF."""
    text, patterns = source.text, source.grammar.patterns
    if "\r" not in text:
        return "\n"
    first = LINE_END.search(text)
    assert first is not None
    if first.end() < len(text):  # or it ends a minified text, and is in no string
        first = _first_outside_strings(source)
    return first[0] if first and patterns.newline.match(first[0]) else "\n"


def _first_outside_strings(source: Source) -> re.Match[str] | None:
    text, patterns = source.text, source.grammar.patterns
    pos = 0
    while found := _LINE_END_OR_TOKEN.search(text, pos):
        if found[0] in "\r\n":
            return LINE_END.match(text, found.start())
        token_pattern = patterns.comment if found[0] in "/#" else patterns.array.scalar
        token = token_pattern.match(text, found.start())
        pos = token.end() if token else found.end()
    return None
