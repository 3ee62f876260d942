"""What is worked out from a document's printed text, and kept until its next change."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.syntax.concrete import Syntax
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Positions


def positions(draft: Draft) -> Positions:
    return draft.derived(_positions)


def syntax(draft: Draft) -> Syntax:
    return draft.derived(_syntax)


def _positions(draft: Draft) -> Positions:
    return Positions(draft.document)


def _syntax(draft: Draft) -> Syntax:
    lines = positions(draft).lines
    return Syntax(parse(draft.grammar, lines.text), lines)
