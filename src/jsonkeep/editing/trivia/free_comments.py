"""The comments whose own text shows that they are not about the member below them."""

from __future__ import annotations

import re

from jsonkeep.dialects import MOST_RELAXED, named
from jsonkeep.editing.trivia.pieces import Piece, is_block, pieces
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import parse_value
from jsonkeep.syntax.steps import Fault

_RULE = r"[-=*#~_]{3}"
_BLOCK_OPENER = r"/\*(?:\s*+|\*?\s*\*\s++)"  # with the star that may start its second line
_QUOTED = r"""(?P<quote>["'`])(?:\\.|(?!(?P=quote))[^\\])*(?P=quote)"""
_LEADING_COMMA = r"(?:,\s*+)?"
_ONLY_CLOSERS = r"[\]}][\]}\s]*+[,;]?\s*+(?:$|//|#)"


def is_free(grammar: Grammar, comment: str) -> bool:
    return is_banner(comment) or is_commented_out(grammar, comment)


def is_banner(comment: str) -> bool:
    """`// ==== Network`, `/*** Network ***/` or `### Network`."""
    if comment.startswith(("/***", "###")):
        return True
    if is_block(comment):
        return re.match(_BLOCK_OPENER + _RULE, comment) is not None
    return re.match(_RULE, _text_of(comment)) is not None


def is_commented_out(grammar: Grammar, comment: str) -> bool:
    """`// "old": 1`, `// old: 1,` or `// },`. But `// default: 30` is prose."""
    if is_block(comment):
        return False
    text = _text_of(comment)
    quoted_key = rf"{_LEADING_COMMA}{_QUOTED}\s*+[{grammar.colons}]"
    if re.match(quoted_key, text) or re.match(_ONLY_CLOSERS, text):
        return True
    # Text that was commented out before a conversion is still no prose.
    return _is_member_with_separator(grammar, text) or (
        "," in text and _is_member_with_separator(named(MOST_RELAXED).grammar, text)
    )


def _text_of(line_comment: str) -> str:
    text = line_comment[1:] if line_comment[0] == "#" else line_comment.lstrip("/")
    return text.strip()


def _is_member_with_separator(grammar: Grammar, text: str) -> bool:
    if grammar.separator not in text:
        return False
    in_brackets = f"{{{text}\n}}", f"[{text}\n]"
    return any(_ends_in_separator(grammar, container) for container in in_brackets)


def _ends_in_separator(grammar: Grammar, text: str) -> bool:
    """Whether a text is a container whose last member has a separator."""
    try:
        container = parse_value(grammar, text).value
    except Fault:
        return False
    assert isinstance(container, Container)
    last = build(container).last
    if last is None or last.value == "":
        return False
    return Piece("mark", grammar.separator) in pieces(grammar, last.gap)
