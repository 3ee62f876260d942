"""The comments that an earlier text of a document had, and that its present text lacks."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from jsonkeep.core import sequences
from jsonkeep.model.draft import Draft
from jsonkeep.syntax.concrete import Syntax, Token, TokenKind
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.steps import Fault

_NESTED = re.compile(r"(?=(/\*.*?\*/|(?://|#).*))")  # at every place where one may start


def lost_comments(draft: Draft, earlier_text: str) -> list[Token]:
    """The lost comments, as tokens of the earlier text. Of equal ones, their places tell which."""
    try:
        old = _tokens(draft, earlier_text)
    except Fault:  # it was loaded with `repair`, which loses no comment
        old = _tokens(draft, draft.document.source.text)
    new = _tokens(draft, draft.text())
    old_texts, new_texts = ([*map(_unindented, each)] for each in (old, new))
    added = _comments(new) - _comments(old)
    lacking = _comments(old) - _comments(new) - _nested_in(added.elements())
    if not lacking:
        return []
    in_place = {at for at, _ in sequences.common(old_texts, new_texts)}
    lost = []
    for at, (token, text) in enumerate(zip(old, old_texts, strict=True)):
        if token.kind is TokenKind.COMMENT and at not in in_place and lacking[text]:
            lacking[text] -= 1
            lost.append(token)
    return lost


def _comments(tokens: list[Token]) -> Counter[str]:
    return Counter(_unindented(token) for token in tokens if token.kind is TokenKind.COMMENT)


def _nested_in(comments: Iterable[str]) -> Counter[str]:
    """The one-line comments within others, as `// why` is in the commented-out `// a: 1 // why`."""
    return Counter(
        found[1].rstrip() for text in comments for found in _NESTED.finditer(text, pos=1)
    )


def _tokens(draft: Draft, text: str) -> list[Token]:
    syntax = Syntax(parse(draft.grammar, text), Lines(text), draft.dialect.name)
    return [token for token in syntax.tokens() if token.text.strip(" \t\r\n,")]


def _unindented(token: Token) -> str:
    return "\n".join(line.strip() for line in token.text.splitlines())
