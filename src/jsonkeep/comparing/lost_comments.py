"""The comments that an earlier text of a document had, and that its present text lacks."""

from __future__ import annotations

from collections import Counter

from jsonkeep.diff import sequences
from jsonkeep.editing.draft import Draft
from jsonkeep.syntax.concrete import Syntax, Token, TokenKind
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.steps import Fault


def lost_comments(draft: Draft, earlier_text: str) -> list[Token]:
    """The lost comments, as tokens of the earlier text. Of equal ones, their places tell which."""
    try:
        old = _tokens(draft, earlier_text)
    except Fault:  # it was loaded with `repair`, which loses no comment
        old = _tokens(draft, draft.document.source.text)
    old_texts, new_texts = (
        [*map(_unindented, each)] for each in (old, _tokens(draft, draft.text()))
    )
    lacking = Counter(old_texts) - Counter(new_texts)
    if not any(t.kind is TokenKind.COMMENT and _unindented(t) in lacking for t in old):
        return []
    in_place = {at for at, _ in sequences.common(old_texts, new_texts)}
    lost = []
    for at, (token, text) in enumerate(zip(old, old_texts, strict=True)):
        if token.kind is TokenKind.COMMENT and at not in in_place and lacking[text]:
            lacking[text] -= 1
            lost.append(token)
    return lost


def _tokens(draft: Draft, text: str) -> list[Token]:
    syntax = Syntax(parse(draft.grammar, text), Lines(text), draft.dialect.name)
    return [token for token in syntax.tokens() if token.text.strip(" \t\r\n,")]


def _unindented(token: Token) -> str:
    return "\n".join(line.strip() for line in token.text.splitlines())
