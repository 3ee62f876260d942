"""What a project's `.editorconfig` files say of one file's layout.

An edit asks only where the text shows no precedent, so most edits never read those files.
`charset` is not followed: JSON is UTF-8, and many of its readers refuse a byte order mark.
"""

from __future__ import annotations

import os
import re
from functools import cached_property

from jsonkeep.errors import ArgumentError
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.wording import visible

_FILE_NAME = ".editorconfig"
_LINE_ENDS = {"lf": "\n", "crlf": "\r\n", "cr": "\r"}
_SWITCHES = {"true": True, "false": False}
_WIDEST_INDENT = 64
_NO_LIMIT = 10**9  # columns


class EditorConfig:
    """The settings for a file, read on first use. One that is not set is None.

    As the specification asks, a value that is not understood counts as not set. A malformed
    `.editorconfig` raises `ArgumentError`.
    """

    def __init__(self, file: str | None = None) -> None:
        # A stream's name in angle brackets, such as `<stdin>`, is no file.
        self._path = os.path.abspath(file) if file and not file.startswith("<") else None

    @cached_property
    def _properties(self) -> dict[str, str]:
        return _read(self._path) if self._path else {}

    @property
    def indent(self) -> str | None:
        """One level of indentation."""
        if self._properties.get("indent_style") == "tab":
            return "\t"
        size = self._number("indent_size")
        return None if size is None or size > _WIDEST_INDENT else " " * size

    def newline(self, grammar: Grammar) -> str | None:
        """The line end, if it is one in this grammar. In some, a lone CR is not."""
        text = _LINE_ENDS.get(self._properties.get("end_of_line", ""))
        return text if text and grammar.patterns.newline.fullmatch(text) else None

    @property
    def final_newline(self) -> bool | None:
        return _SWITCHES.get(self._properties.get("insert_final_newline", ""))

    @property
    def width(self) -> int | None:
        if self._properties.get("max_line_length", "").lower() == "off":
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


def _read(path: str) -> dict[str, str]:
    """The properties that apply to an absolute path."""
    if not any(os.path.exists(os.path.join(folder, _FILE_NAME)) for folder in _folders_above(path)):
        return {}
    import editorconfig  # it takes longer to import than a small edit takes

    try:
        return editorconfig.get_properties(path)
    except editorconfig.exceptions.ParsingError as error:
        line = error.errors[0][0]
        cause = f"{error.source}:{line}: this line is no [section], setting or comment"
    except UnicodeError:
        cause = f"an {_FILE_NAME} above {path} is not UTF-8"
    except (re.error, ValueError, RecursionError):
        cause = f"an {_FILE_NAME} above {path} has a malformed [section]"
    raise ArgumentError(visible(cause))


def _folders_above(path: str) -> list[str]:
    folders = [os.path.dirname(path)]
    while (parent := os.path.dirname(folders[-1])) != folders[-1]:
        folders.append(parent)
    return folders
