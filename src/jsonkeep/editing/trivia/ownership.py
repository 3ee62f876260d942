"""Who owns each comment in the gap between two members.

    "a": 1 /* pre */ , // post           pre, separator and post: the left member's
                       // continued      also the left member's
                                         free
    // "old": 2,                         free
    // above                             the right member's
    /* before */ "b": 2                  lead (the line end and indentation), then before

On a shared line only `pre`, `separator`, `lead` and `before` occur. After an opener `post` is
free, and so is `before` ahead of a closer.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from jsonkeep.dialects import MOST_RELAXED, named
from jsonkeep.editing.trivia.lines import width
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import parse_value
from jsonkeep.syntax.steps import Fault

Piece = tuple[str, str]  # a kind of `Patterns.piece`, and its text


class Gap(NamedTuple):
    """A gap's text in order. Each whole line starts with the line end before it."""

    pre: str = ""
    separator: str = ""
    post: str = ""
    continued: tuple[str, ...] = ()
    free: tuple[str, ...] = ()
    above: tuple[str, ...] = ()
    lead: str = ""  # with the separator, where that leads the line
    before: str = ""

    broken: bool = False  # the right side starts a line
    stray: bool = False  # the separator lies among the comments of later lines
    column: int | None = None  # of the comment that ends the left member's line
    aligned: bool = False

    @property
    def rest(self) -> str:
        """The text after the left member's part."""
        return "".join((*self.free, *self.above, self.lead, self.before))

    @property
    def text(self) -> str:
        return "".join((self.pre, self.separator, self.post, *self.continued, self.rest))

    @property
    def trails(self) -> bool:
        """Whether comments follow the left member on its line."""
        return not (is_blank(self.pre) and is_blank(self.post))

    @property
    def separated(self) -> bool:
        return bool(self.separator) or self.stray or not is_blank(self.lead)

    def with_left(self, other: Gap) -> Gap:
        """This gap with another's comments for its left member."""
        if not self.trails and not other.trails:
            return self
        return self._replace(
            pre=other.pre if not is_blank(other.pre) else self.pre * is_blank(self.pre),
            post=other.post if other.trails else "",
            continued=other.continued,
            column=other.column,
            aligned=other.aligned,
        )

    def with_right(self, other: Gap) -> Gap:
        """This gap with another's comments for its right member."""
        return self._replace(above=other.above, before=other.before)

    def on_line(self, lead: str) -> Gap:
        return self._replace(lead=lead, broken=True)

    def with_lead(self, other: Gap) -> Gap:
        return self._replace(lead=other.lead, broken=other.broken)


NO_COMMENTS = Gap()


def is_blank(text: str) -> bool:
    return not text or text.replace("\ufeff", " ").isspace()


def pieces(grammar: Grammar, trivia: str) -> list[Piece]:
    return [(match.lastgroup or "", match[0]) for match in grammar.patterns.piece.finditer(trivia)]


def comments_in(grammar: Grammar, *trivia: str) -> list[str]:
    found = (piece for text in trivia if not is_blank(text) for piece in pieces(grammar, text))
    return [text for kind, text in found if kind == "comment"]


def is_block(comment: str) -> bool:
    return comment.startswith("/*")


def ends_in_line_comment(grammar: Grammar, trivia: str) -> bool:
    return any(not is_block(comment) for comment in comments_in(grammar, trivia)[-1:])


def split_gap(grammar: Grammar, text: str, right: bool, column: int | None) -> Gap:
    """Divide a gap, given whether a member follows it, and the column of its trailing comment."""
    split = _split_short if len(text) < 200 else _split
    return split(grammar, text, right, column)


def _split(grammar: Grammar, text: str, right: bool, column: int | None) -> Gap:
    lines: list[list[Piece]] = [[]]
    for piece in pieces(grammar, text):
        if piece[0] == "newline":
            lines.append([])
        lines[-1].append(piece)
    first = lines.pop(0)
    mark = next((place for place, piece in enumerate(first) if piece[0] == "mark"), None)
    pre, separator = ("", "") if mark is None else (_join(first[:mark]), first[mark][1])
    first = first if mark is None else first[mark + 1 :]
    if not lines:
        if right:
            lead, before = _up_to_comment(first)
            return Gap(pre, separator, lead=lead, before=before)
        end = len(first) - (bool(first) and first[-1][0] == "space")
        return Gap(pre, separator, _join(first[:end]), lead=_join(first[end:]), column=column)
    last = lines.pop()
    if lines and _kinds(lines[-1]) == ["mark"] and not _kinds(last):
        last = lines.pop() + last
    lead, before = _up_to_comment(last)
    start = 0
    while start < len(lines) and continues(lines[start], column):
        start += 1
    end = len(lines)
    while right and end > start and _is_owned(grammar, lines[end - 1]):
        end -= 1
    texts = tuple(map(_join, lines))
    stray = is_blank(lead) and any("mark" in _kinds(line) for line in (*lines, last))
    parts = texts[:start], texts[start:end], texts[end:]
    return Gap(pre, separator, _join(first), *parts, lead, before, True, stray, column)


_split_short = lru_cache(maxsize=128)(_split)


def continues(line: list[Piece], column: int | None) -> bool:
    """Whether a line is only a line comment that starts in this column."""
    if column is None or _kinds(line) != ["comment"]:
        return False
    return (
        not is_block(line[-1][1])
        and line[-1][0] == "comment"
        and width(_join(line[1:-1])) == column
    )


def _join(line: list[Piece]) -> str:
    return "".join(text for _, text in line)


def _kinds(line: list[Piece]) -> list[str]:
    return [kind for kind, _ in line if kind in ("comment", "mark")]


def _up_to_comment(line: list[Piece]) -> tuple[str, str]:
    place = next((place for place, piece in enumerate(line) if piece[0] == "comment"), len(line))
    return _join(line[:place]), _join(line[place:])


def _is_owned(grammar: Grammar, line: list[Piece]) -> bool:
    """Whether a line directly above a member, or above its comments, goes with it."""
    comments = (text for kind, text in line if kind == "comment")
    return bool(_kinds(line)) and not any(_is_free(grammar, comment) for comment in comments)


def _is_free(grammar: Grammar, comment: str) -> bool:
    """A banner or a commented-out member is about no member below it."""
    if comment.startswith(("/***", "###")):
        return True
    if is_block(comment):
        return re.match(r"/\*(?:\s*+|\*?\s*\*\s++)[-=*#~_]{3}", comment) is not None
    text = comment[1:] if comment[0] == "#" else comment.lstrip("/")
    text = text.strip()
    if re.match(r"[-=*#~_]{3}|[\]}][\]}\s]*+[,;]?\s*+(?:$|//|#)", text):
        return True
    if re.match(rf"""(?:,\s*+)?(["'`])(?:\\.|(?!\1)[^\\])*\1\s*+[{grammar.colons}]""", text):
        return True
    # Text that was commented out before a conversion is still no prose.
    grammars = dict.fromkeys([grammar, named(MOST_RELAXED).grammar] if "," in text else [grammar])
    return any(
        _ends_in_separator(each, f"{opener}{text}\n{closer}")
        for each in grammars
        if each.separator in text
        for opener, closer in ("{}", "[]")
    )


def _ends_in_separator(grammar: Grammar, text: str) -> bool:
    """Whether a text is a container whose last member has a separator."""
    try:
        container = parse_value(grammar, text).value
    except Fault:
        return False
    assert isinstance(container, Container)
    last = build(container).last
    return (
        last is not None
        and last.value != ""
        and ("mark", grammar.separator) in pieces(grammar, last.gap)
    )
