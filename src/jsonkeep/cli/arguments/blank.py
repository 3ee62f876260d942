"""Telling a text with no value from the empty object that it reads as."""

from __future__ import annotations

import jsonkeep

_TRIVIA = (jsonkeep.TokenKind.WHITESPACE, jsonkeep.TokenKind.COMMENT)


def is_blank(doc: jsonkeep.Document) -> bool:
    root = doc.root
    if not isinstance(root, jsonkeep.Object) or root:
        return False
    return all(token.kind in _TRIVIA for token in doc.tokens())
