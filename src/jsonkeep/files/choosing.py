"""Choosing the dialect of a file or a text, and parsing it in that one."""

from __future__ import annotations

import os
import re

from jsonkeep import dialects
from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import ParseError
from jsonkeep.syntax.diagnosis import diagnose
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.steps import Fault

# Files whose programs take comments, so that an edit may add the first.
_COMMENTED_FILES = r"""(?x) (?:^|/) (?:
    [tj]sconfig[^/]*\.json | \.?devcontainer(?:-feature)?\.json
  | \.(?:vscode|devcontainer|zed)/[^/]*\.json | code/user/(?:settings|keybindings|tasks)\.json
  | \.(?:eslintrc|babelrc|jshintrc|swcrc|hintrc)(?:\.json)?
  | (?:tslint|typedoc|deno|api-extractor|language-configuration)\.json
  | [^/]*\.(?:hujson|jwcc|code-workspace|code-snippets|sublime-[a-z]+)
)$"""


def candidates(name: str | None, path: str | None) -> tuple[str, ...]:
    """The dialects to try in order, given the one asked for, or else the file's path."""
    if name is not None:
        return (dialects.named(name).name,)
    if path is None:
        return dialects.GUESSED
    extension = os.path.basename(path).lower().rpartition(".")[2]
    if (
        "." in os.path.basename(path)
        and extension in dialects.NAMES
        and extension != dialects.STRICTEST
    ):
        return (extension,)
    commented = re.search(_COMMENTED_FILES, os.path.abspath(path).lower().replace("\\", "/"))
    return dialects.GUESSED[1:] if commented else dialects.GUESSED


def parse_as(names: tuple[str, ...], text: str, file: str | None) -> tuple[Dialect, Container]:
    """The first of these dialects that accepts a text, and the text's tree."""
    faults = []
    for name in names:
        dialect = dialects.named(name)
        try:
            return dialect, parse(dialect.grammar, text)
        except Fault as found:
            faults.append((dialect, found))
            if found.limit:
                break
    # The dialect that read furthest is likeliest to be the author's.
    dialect, fault = max(
        faults, key=lambda each: (each[1].limit, each[1].pos, each[0].name == dialects.COMMENTED)
    )
    error = diagnose(dialect.grammar, text, fault, file)
    if len(names) > 1 and not fault.limit and (others := _other_readers(text)):
        advice = (
            f" (the text is valid as {' and '.join(others)}: if that is meant, name the dialect)"
        )
        error = ParseError(error.msg + advice, text, error.pos, file)
    raise error


def _other_readers(text: str) -> list[str]:
    """The dialects, never guessed, in which a text is an object or an array."""
    found = []
    for name in dialects.NAMES[len(dialects.GUESSED) :]:
        try:
            root = parse(dialects.named(name).grammar, text).first
        except Fault:
            continue
        value = root and root.value
        if isinstance(value, Container) and (value.closer or (value.is_object and ":" in text)):
            found.append(name)
    return found
