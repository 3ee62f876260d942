"""Comments as text, and text as comments that can never end early or become data."""

from __future__ import annotations

import re
from collections.abc import Iterable

from jsonkeep.dialects.base import Dialect, Unwritable
from jsonkeep.editing.trivia.pieces import is_block

_split_lines = re.compile("\r\n|[\r\n\u2028\u2029]").split


def line_marker(comment: str) -> str:
    """A line comment's marker. A third slash is part of it, where a space follows."""
    if comment.startswith("#"):
        return "#"
    return "///" if comment == "///" or comment.startswith("/// ") else "//"


def lines_of(comment: str) -> list[str]:
    """A comment's lines, without its markers."""
    if not is_block(comment):
        return [comment.removeprefix(line_marker(comment)).removeprefix(" ").rstrip()]
    first, *rest = _split_lines(comment[2:-2])
    first = re.sub(r"^\*(?!\*)", "", first).strip()  # the second star of `/**`
    found = [first, *_without_margin(rest)]
    # An opener or a closer alone on its line adds no line of text.
    if len(found) > 2 and not found[-1]:
        found.pop()
    if len(found) > 1 and not found[0]:
        found.pop(0)
    return found


def _without_margin(block_lines: list[str]) -> list[str]:
    """A block's later lines, less their indentation, and less their stars if all have one."""
    if all(line.lstrip().startswith("*") for line in block_lines if line.strip()):
        return [re.sub(r"^\s*\* ?", "", line).rstrip() for line in block_lines]
    return [line.strip() for line in block_lines]


def text_of(comments: Iterable[str]) -> str | None:
    """Comments as one text, or None if there are none."""
    found = [line for comment in comments for line in lines_of(comment)]
    return "\n".join(found) if found else None


def as_comments(dialect: Dialect, text: str, model: str | None) -> list[str]:
    """A text as comments, one for each line, marked as the model is. Raises `Unwritable`."""
    if not dialect.line_marker:
        raise Unwritable("a comment")
    texts = [line.rstrip() for line in _split_lines(text)]
    marker = line_marker(model) if model and not is_block(model) else dialect.line_marker
    comments = [f"{marker} {line}".rstrip() for line in texts]
    if model and is_block(model) and "*/" not in text and all(t == t.strip() for t in texts):
        opener = "/**" if re.match(r"/\*\*\s", model) else "/*"
        comments = [f"{opener} {line} */" if line else f"{opener} */" for line in texts]
    for comment in comments:
        dialect.check_comment(comment)
    return comments


def as_one_block(comments: list[str], model: str | None, line_start: str) -> list[str]:
    """Block comments joined into one, if the model is one block of starred lines."""
    if not model or not all(map(is_block, comments)) or not re.search(r"[\r\n]\s*\*(?!/)", model):
        return comments
    texts = [f" * {line}".rstrip() for comment in comments for line in lines_of(comment)]
    if not texts or texts[0] == " *" or texts[-1] == " *":
        return comments
    return [line_start.join(["/**" if model.startswith("/**") else "/*", *texts, " */"])]
