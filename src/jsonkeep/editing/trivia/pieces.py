"""Trivia as its pieces: line ends, spaces, comments and marks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from jsonkeep.syntax.grammar import Grammar


class Piece(NamedTuple):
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
