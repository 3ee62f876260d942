r"""A document's text in ASCII, for an open file whose encoding the next reader may not share.

    {städte: ['Köln'] /* all */}    ->    {'st\u00e4dte': ['K\u00f6ln'] /* all */}

Only keys and strings have escapes, so such a character anywhere else is refused.
"""

from __future__ import annotations

from contextlib import suppress

from jsonkeep.dialects.base import Dialect, SpellingContext, Unwritable
from jsonkeep.errors import EditError
from jsonkeep.model.draft import Draft, Settings
from jsonkeep.style.local import Style
from jsonkeep.syntax.concrete import Syntax, Token, TokenKind
from jsonkeep.syntax.parser import MARK
from jsonkeep.syntax.positions import Lines


def ascii_text(dialect: Dialect, text: str, file_codec: str) -> str:
    """The same text with escapes, and with no byte order mark. Errors name the file's codec."""
    text = text.removeprefix(MARK)
    if text.isascii():
        return text
    draft = Draft.of_text(dialect, text, Settings(encoding="ascii"))
    style = Style(draft, draft.root)
    pieces = []
    for token in Syntax(draft.document, Lines(text)).tokens():
        piece = token.text if token.text.isascii() else _escaped(style, token)
        if char := draft.unencodable(piece, "strict"):
            raise EditError(
                f"{char!r} at line {token.span.line} cannot be escaped, and other programs may"
                f" misread it in {file_codec}; give a path, or open the file with encoding='utf-8'"
            )
        pieces.append(piece)
    return "".join(pieces)


def _escaped(style: Style, token: Token) -> str:
    """A token in quotes that take escapes, or as it is if it has no such form."""
    grammar = style.dialect.grammar
    mark = "'" if token.text.startswith("'") else '"'
    with suppress(Unwritable):
        if token.kind is TokenKind.KEY:
            return style.key(grammar.read_key(token.text), mark)
        if token.kind is TokenKind.LITERAL:
            value = grammar.read_scalar(token.text)
            return style.spell(value, SpellingContext(grammar, style, old=mark))
    return token.text
