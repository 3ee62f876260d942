"""What a project's `.editorconfig` files say of one file's layout.

An edit asks only where the text shows no precedent, so most edits never read those files.
`charset` is not followed: JSON is UTF-8, and many of its readers refuse a byte order mark.
The files are read by version 0.17 of the EditorConfig specification.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from jsonkeep.core.messages import visible
from jsonkeep.errors import ArgumentError
from jsonkeep.syntax.grammar import Grammar

_FILE_NAME = ".editorconfig"
_LINE_ENDS = {"lf": "\n", "crlf": "\r\n", "cr": "\r"}
_BOOLEANS = {"true": True, "false": False}
_WIDEST_INDENT = 64
_NO_LIMIT = 10**9  # columns


class EditorConfig:
    """The settings for a file, read on first use. One that is not set is None.

    As the specification asks, a value that is not understood counts as not set. A malformed
    `.editorconfig` raises `ArgumentError`.
    """

    def __init__(self, file: str | None = None) -> None:
        # A stream's name in angle brackets, such as `<stdin>`, is no file.
        self.path = os.path.abspath(file) if file and not file.startswith("<") else None

    @cached_property
    def _properties(self) -> dict[str, str]:
        return _read(self.path) if self.path else {}

    @property
    def indent(self) -> str | None:
        """One level of indentation."""
        if self._properties.get("indent_style") == "tab":
            return "\t"
        is_tab_sized = self._properties.get("indent_size") == "tab"
        size = self._number("tab_width" if is_tab_sized else "indent_size")
        return None if size is None or size > _WIDEST_INDENT else " " * size

    def newline(self, grammar: Grammar) -> str | None:
        """The line end, if it is one in this grammar. In some, a lone CR is not."""
        text = _LINE_ENDS.get(self._properties.get("end_of_line", ""))
        return text if text and grammar.patterns.newline.fullmatch(text) else None

    @property
    def final_newline(self) -> bool | None:
        return _BOOLEANS.get(self._properties.get("insert_final_newline", ""))

    @property
    def width(self) -> int | None:
        if self._properties.get("max_line_length") == "off":
            return _NO_LIMIT
        return self._number("max_line_length") or None

    def empty_text(self, grammar: Grammar) -> str:
        """The text that a new file starts with, which is an object with no members."""
        if grammar.root == "braceless":
            return ""
        return "{}" if self.final_newline is False else "{}" + (self.newline(grammar) or "\n")

    def _number(self, name: str) -> int | None:
        text = self._properties.get(name, "")
        return int(text) if text.isdecimal() and len(text) < len(str(_NO_LIMIT)) else None


# Reading the files

_HEADER = r"\[(.*)\]"
# Older versions of the specification allowed a comment after a header or a value, and `:` for `=`.
# Editors still follow such files, and no value that is used here can hold `#`, `;` or `:`.
_OLD_HEADER = r"\[([^#;]*)\].*"
_SETTING = r"([^=:]*)[=:](.*?)(?:\s[#;].*)?"


class _Section(NamedTuple):
    """The settings under one header, in lower case. Those before the first have no glob."""

    glob: str
    settings: dict[str, str]


def _read(path: str) -> dict[str, str]:
    """The settings that apply to an absolute path. A nearer file wins, and then a later section."""
    properties: dict[str, str] = {}
    for folder in _folders_above(path):
        preamble, *sections = _sections(os.path.join(folder, _FILE_NAME))
        relative = path.removeprefix(folder).lstrip(os.sep).replace(os.sep, "/")
        for section in reversed(sections):
            if _matches(section.glob, relative):
                properties = section.settings | properties
        if preamble.settings.get("root") == "true":
            break
    return properties


def _folders_above(path: str) -> Iterator[str]:
    while (parent := os.path.dirname(path)) != path:
        yield parent
        path = parent


def _sections(file: str) -> list[_Section]:
    sections = [_Section("", {})]
    for number, line in enumerate(_lines(file), 1):
        if not line or line.startswith(("#", ";")):
            continue
        if header := re.fullmatch(_HEADER, line) or re.fullmatch(_OLD_HEADER, line):
            sections.append(_Section(header[1], {}))
        elif setting := re.fullmatch(_SETTING, line.lower()):
            sections[-1].settings[setting[1].strip()] = setting[2].strip()
        else:
            cause = f"{file}:{number}: this line is no [section], setting or comment"
            raise ArgumentError(visible(cause))
    return sections


def _lines(file: str) -> list[str]:
    """A file's lines without the space around them. One that cannot be read has none."""
    if not os.path.isfile(file):
        return []
    try:
        with open(file, encoding="utf-8-sig") as lines:
            return [line.strip() for line in lines]
    except OSError:
        return []
    except UnicodeError:
        raise ArgumentError(visible(f"{file} is not UTF-8")) from None


# Matching a section's glob

_ANY_FOLDERS = "/**"  # before a slash, where it may also stand for no folder at all
_SET_MEMBER = r"\\.|[^\\/\]]"
_SET = rf"\[(?P<negated>!?)(?P<members>(?:{_SET_MEMBER})++)\]"
_INTEGER = r"[-+]?[0-9]{1,99}"
_RANGE = rf"\{{(?P<low>{_INTEGER})\.\.(?P<high>{_INTEGER})\}}"
_GLOB_TOKEN = rf"\\.|{_SET}|{_RANGE}|/\*\*(?=/)|\*\*|."


def _matches(glob: str, path: str) -> bool:
    """Whether a glob matches a path that is relative to the folder of its `.editorconfig`.

    This keeps the set of places in the path that the glob so far can reach. A regular expression
    could not compare numbers, and would take exponential time over some globs.
    """
    glob = "/" + glob.removeprefix("/") if "/" in glob else f"{_ANY_FOLDERS}/{glob}"
    path = "/" + path
    tokens = list(re.finditer(_GLOB_TOKEN, glob))
    marks = _marks_of_choices(tokens)
    reached = {0}
    # For each choice that is open: where it starts, and where its earlier alternatives end.
    choices: list[tuple[set[int], set[int]]] = []
    for token in tokens:
        if token not in marks:
            reached = {end for start in reached for end in _ends(token, path, start)}
        elif token[0] == "{":
            choices.append((reached, set()))
        elif token[0] == ",":
            starts, ends = choices[-1]
            ends.update(reached)
            reached = starts
        else:
            _, ends = choices.pop()
            reached = reached | ends
    return len(path) in reached


def _marks_of_choices(tokens: list[re.Match[str]]) -> set[re.Match[str]]:
    """The braces and commas of each `{a,b}`. Any others, as in `{a}` or `{a,b`, are plain text."""
    marks = set()
    unclosed: list[list[re.Match[str]]] = []
    for token in tokens:
        if token[0] == "{":
            unclosed.append([token])
        elif token[0] == "," and unclosed:
            unclosed[-1].append(token)
        elif token[0] == "}" and unclosed:
            opener, *commas = unclosed.pop()
            if commas:
                marks.update([opener, *commas, token])
    return marks


def _ends(token: re.Match[str], path: str, start: int) -> list[int]:
    """Each place at which one token of a glob can end, if it starts at this place in a path."""
    rest = path[start:]
    name = rest.partition("/")[0]
    if token[0] == "**":
        lengths = list(range(len(rest) + 1))
    elif token[0] == _ANY_FOLDERS:
        lengths = [] if name else [at for at, char in enumerate(rest) if char == "/"]
    elif token[0] == "*":
        lengths = list(range(len(name) + 1))
    elif token["low"]:
        numbers = range(int(token["low"]), int(token["high"]) + 1)
        lengths = [size for size in range(len(name) + 1) if _is_among(name[:size], numbers)]
    elif token[0] == "?" or token["members"]:
        lengths = [1] if name and (token[0] == "?" or _is_in_set(name[0], token)) else []
    else:
        lengths = [1] if rest.startswith(token[0][-1]) else []  # less any backslash before it
    return [start + length for length in lengths]


def _is_among(text: str, numbers: range) -> bool:
    return re.fullmatch("0|-?[1-9][0-9]{0,99}", text) is not None and int(text) in numbers


def _is_in_set(char: str, token: re.Match[str]) -> bool:
    """Whether a character matches a token such as `[abc]`, `[a-z]` or `[!abc]`."""
    spans = re.findall(r"\\?(.)(?:-\\?(.))?", token["members"])
    is_listed = any(first <= char <= (last or first) for first, last in spans)
    return not is_listed if token["negated"] else is_listed
