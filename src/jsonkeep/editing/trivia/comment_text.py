"""Comments as text, and text as comments that can never end early or become data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from jsonkeep.dialects.base import Dialect, Unwritable
from jsonkeep.editing.trivia.pieces import is_block

_split_lines = re.compile("\r\n|[\r\n\u2028\u2029]").split


# Reading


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
    if _are_starred(block_lines):
        return [re.sub(r"^\s*\* ?", "", line).rstrip() for line in block_lines]
    return [line.strip() for line in block_lines]


def _are_starred(block_lines: list[str]) -> bool:
    return all(line.lstrip().startswith("*") for line in block_lines if line.strip())


def text_of(comments: Iterable[str]) -> str | None:
    """Comments as one text, or None if there are none."""
    found = [line for comment in comments for line in lines_of(comment)]
    return "\n".join(found) if found else None


def bare_text(comment: str) -> str:
    """What a comment says, from its first character that is no marker, star or space."""
    if is_block(comment):
        return re.sub(r"\A\*?\s*\*\s|\A\*(?!\*)", "", comment[2:-2]).strip()
    return (comment[1:] if comment[0] == "#" else comment.lstrip("/")).strip()


# Writing


class Form(NamedTuple):
    """What surrounds a comment's text. A line end in it stands for the start of a new line.

    comment           opener     between     closer
    //a               "//"
    /* a */           "/* "                  " */"
    /**⏎ * a⏎ */      "/**⏎ * "  "⏎ * "      "⏎ */"
    """

    opener: str
    between: str = ""  # the lines of one block. Without it, each line of text is a comment
    closer: str = ""

    def on_one_line(self) -> Form:
        """The same marker, for a place where a block of several lines would be out of place."""
        return PLAIN_BLOCK if self.between else self

    def around(self, texts: list[str], line_start: str) -> list[str]:
        """Lines of text as comments. A block's later lines start with `line_start`."""
        if not self.between:
            return [self._around_one(text) for text in texts]
        block_lines = (self.opener + self.between.join(texts) + self.closer).split("\n")
        return [line_start.join(line.rstrip() for line in block_lines)]

    def _around_one(self, text: str) -> str:
        if text:
            return self.opener + text + self.closer
        return f"{self.opener.rstrip()} */" if self.closer else self.opener.rstrip()


PLAIN_BLOCK = Form("/* ", closer=" */")


def form_of(comment: str, indent: str = "") -> Form:
    """The form of a comment that starts on a line with this indentation."""
    if not is_block(comment):
        marker = line_marker(comment)
        space = re.match(r" ?(?=\S)", comment.removeprefix(marker))
        return Form(marker + (space[0] if space else " "))

    first, *later = _split_lines(comment[:-2])
    opener = _start_of(r"/\*(?:\*(?!\*))?[ \t]?", first)
    padding = " " if comment[:-2].endswith((" ", "\t")) else ""
    later = [line.removeprefix(indent) for line in later]
    closer = f"\n{later.pop()}*/" if later and not later[-1].strip() else f"{padding}*/"
    text_lines = [line for line in later if line.strip(" \t*")]
    if not text_lines:
        return Form(opener, closer=" */" if "\n" in closer else closer)
    margin = r"[ \t]*\*[ \t]?" if _are_starred(later) else r"[ \t]*"
    between = "\n" + min((_start_of(margin, line) for line in text_lines), key=len)
    starts_below = not first.removeprefix(opener).strip()
    return Form(opener.rstrip() + between if starts_below else opener, between, closer)


def _start_of(pattern: str, text: str) -> str:
    match = re.match(pattern, text)
    return match[0] if match else ""


def as_comments(dialect: Dialect, text: str, form: Form | None, line_start: str) -> list[str]:
    """A text as comments, in this form if it reads back the same from that. Raises `Unwritable`."""
    if not dialect.line_marker:
        raise Unwritable("a comment")
    texts = [line.rstrip() for line in _split_lines(text)]
    for each in _forms_to_try(dialect, form):
        comments = each.around(texts, line_start)
        ends_early = any(is_block(one) and one.find("*/", 2) < len(one) - 2 for one in comments)
        if not ends_early and text_of(comments) == "\n".join(texts):
            break
    for comment in comments:
        dialect.check_comment(comment)
    return comments


def _forms_to_try(dialect: Dialect, form: Form | None) -> Iterator[Form]:
    """A form, and then plainer ones. The last holds any text."""
    marker = dialect.line_marker
    if form is not None:
        yield form
        if form.closer:
            yield PLAIN_BLOCK
        else:
            marker = form.opener.rstrip()
    yield Form(marker + " ")
