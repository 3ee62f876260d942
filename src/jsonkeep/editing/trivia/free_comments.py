"""The comments whose own text shows that they are not about the member below them."""

from __future__ import annotations

import re
from functools import lru_cache

from jsonkeep.dialects import MOST_RELAXED, named
from jsonkeep.editing.trivia.pieces import Piece, is_block, pieces
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.syntax.parser import parse_value
from jsonkeep.syntax.steps import Fault

_BOX_DRAWING = "\u2500-\u257f"
_RULE = re.compile(rf"[-=*#~_{_BOX_DRAWING}]{{3}}")
_RULE_LENGTH = 3
_COMMENTS_REMEMBERED = 1024

_LEADING_COMMA = r"(?:,\s*+)?"
_QUOTED = r"""(?P<quote>["'`])(?:\\.|(?!(?P=quote))[^\\])*(?P=quote)"""
_starts_with_a_string = re.compile(_LEADING_COMMA + _QUOTED).match
_holds_only_closers = re.compile(r"[\]}][\]}\s]*+[,;]?\s*+(?:$|//|#)").match
_VALUE_END = r"""(?:["'`0-9]|\btrue|\bfalse|\bnull)"""
_ends_in_value_and_closers = re.compile(_VALUE_END + r"\s*+[\]}][\]}\s]*+,?$").search
# What tells a member from prose where there is no comma to go by: `a = 1`, or `a: "b"`.
_MARKS_DATA = r"""[^\s:=]++\s*+(?:=|:\s*+["'`\[{%$=])"""


def is_free(grammar: Grammar, comment: str, *, in_array: bool) -> bool:
    return is_banner(comment) or is_commented_out(grammar, comment, in_array=in_array)


def is_banner(comment: str) -> bool:
    """`// ==== Network`, `// Network ----`, `/*** Network ***/` or `### Network`."""
    if comment.startswith(("/***", "###")):
        return True
    text = _text_of(comment)
    return bool(_RULE.match(text) or _RULE.match(text[-_RULE_LENGTH:]))


@lru_cache(maxsize=_COMMENTS_REMEMBERED)
def is_commented_out(grammar: Grammar, comment: str, *, in_array: bool) -> bool:
    """`// "old": 1`, `// old: 1,` or `// },`. But `// default: 30` is prose."""
    text = _text_of(comment)
    if _holds_only_closers(text) or _ends_a_container(text):
        return True
    if _starts_as_a_member(grammar, text, in_array=in_array):
        return True
    if grammar.member_break and not in_array and re.match(_MARKS_DATA, text):
        return _last_member(grammar, f"{{{text}\n}}") is not None
    # Text that was commented out before a conversion is still no prose.
    return _is_member_with_separator(grammar, text) or (
        "," in text and _is_member_with_separator(named(MOST_RELAXED).grammar, text)
    )


def _text_of(comment: str) -> str:
    """A comment without its markers, and without the stars that start and end a block's lines."""
    if is_block(comment):
        return re.sub(r"\A\*?\s*\*\s|\A\*(?!\*)", "", comment[2:-2]).strip()
    return (comment[1:] if comment[0] == "#" else comment.lstrip("/")).strip()


def _ends_a_container(text: str) -> bool:
    """`// 3, 4],`: the last line of a member that starts further up. `// in (0, 1]` is prose."""
    closes_more_than_it_opens = sum(map(text.count, "]})")) > sum(map(text.count, "[{("))
    return closes_more_than_it_opens and _ends_in_value_and_closers(text) is not None


def _starts_as_a_member(grammar: Grammar, text: str, *, in_array: bool) -> bool:
    """With a quoted key and a colon, or in an array, with a quoted string."""
    string = _starts_with_a_string(text)
    if string is None:
        return False
    if string["quote"] == "`" and not grammar.patterns.array.scalar.match("`a`"):
        return False  # in this dialect, backticks are only Markdown
    return in_array or text[string.end() :].lstrip().startswith(tuple(grammar.colons))


def _is_member_with_separator(grammar: Grammar, text: str) -> bool:
    if grammar.separator not in text:
        return False
    for in_brackets in (f"{{{text}\n}}", f"[{text}\n]"):
        last = _last_member(grammar, in_brackets)
        if (
            last
            and not last.is_hole
            and Piece("mark", grammar.separator) in pieces(grammar, last.gap)
        ):
            return True
    return False


def _last_member(grammar: Grammar, text: str) -> Member | None:
    """The last member of a text, if that is a container."""
    try:
        container = parse_value(grammar, text).value
    except Fault:
        return None
    assert isinstance(container, Container)
    return build(container).last
