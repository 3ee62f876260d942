"""Trivia as its pieces (line ends, spaces, comments and marks), and what a comment says."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from jsonkeep.syntax.grammar import Grammar


def split_lines(text: str) -> list[str]:
    """A text's lines, by the line ends of any dialect."""
    return re.split("\r\n|[\r\n\u2028\u2029]", text)


class Piece(NamedTuple):
    """One token of trivia."""

    kind: str  # "newline", "space", "comment", "mark" or "part", as in `Patterns.piece`
    text: str


def pieces(grammar: Grammar, trivia: str) -> list[Piece]:
    matches = grammar.patterns.piece.finditer(trivia)
    return [Piece(match.lastgroup or "", match[0]) for match in matches]


def lines_in(grammar: Grammar, trivia: str) -> list[list[Piece]]:
    """Trivia's pieces, line by line. Each line but the first starts with the line end before it."""
    lines: list[list[Piece]] = [[]]
    for piece in pieces(grammar, trivia):
        if piece.kind == "newline":
            lines.append([])
        lines[-1].append(piece)
    return lines


def joined(parts: Iterable[Piece]) -> str:
    return "".join(piece.text for piece in parts)


def is_blank(text: str) -> bool:
    # JSON5 counts U+FEFF as a space, and Python does not.
    return not text or text.replace("\ufeff", " ").isspace()


def may_hold_comment(trivia: str) -> bool:
    """Whether some trivia may have a comment. It is a quick test, since most has none."""
    return "/" in trivia or "#" in trivia


def comments_in(grammar: Grammar, *trivia: str) -> list[str]:
    found = (piece for text in trivia if may_hold_comment(text) for piece in pieces(grammar, text))
    return [piece.text for piece in found if piece.kind == "comment"]


def first_comment(grammar: Grammar, *trivia: str) -> str | None:
    """The first comment in some trivia. The rest is not read, as a gap may be very long."""
    found = (grammar.patterns.comment.search(text) for text in trivia)
    return next((match[0] for match in found if match), None)


def is_block(comment: str) -> bool:
    return comment.startswith("/*")


def ends_in_line_comment(grammar: Grammar, trivia: str) -> bool:
    comments = comments_in(grammar, trivia)
    return bool(comments) and not is_block(comments[-1])


# What a comment says


def line_marker(comment: str) -> str:
    """A line comment's marker. A third slash is part of it, where a space follows."""
    if comment.startswith("#"):
        return "#"
    return "///" if comment == "///" or comment.startswith("/// ") else "//"


def lines_of(comment: str) -> list[str]:
    """A comment's lines, without its markers."""
    if not is_block(comment):
        return [comment.removeprefix(line_marker(comment)).removeprefix(" ").rstrip()]
    first, *rest = split_lines(comment[2:-2])
    first = re.sub(r"^\*(?!\*)", "", first).strip()  # the second star of `/**`
    found = [first, *_without_margin(rest)]
    # An opener or a closer alone on its line adds no line of text.
    if len(found) > 2 and not found[-1]:
        found.pop()
    if len(found) > 1 and not found[0]:
        found.pop(0)
    return found


def _without_margin(block_lines: list[str]) -> list[str]:
    """A block comment's later lines without indentation, and without stars if all have one."""
    if are_starred(block_lines):
        return [re.sub(r"^\s*\* ?", "", line).rstrip() for line in block_lines]
    return [line.strip() for line in block_lines]


def are_starred(block_lines: list[str]) -> bool:
    """Whether a block's later lines each start with a star, but for blank ones."""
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
