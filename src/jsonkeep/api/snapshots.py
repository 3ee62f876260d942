"""What is worked out from a document's printed text, and kept until its next change."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.syntax.concrete import Syntax
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Positions


def positions(draft: Draft) -> Positions:
    found: Positions | None = draft.cache.get(Positions)
    if found is None:
        found = draft.cache[Positions] = Positions(draft.document)
    return found


def syntax(draft: Draft) -> Syntax:
    found: Syntax | None = draft.cache.get(Syntax)
    if found is None:
        lines = positions(draft).lines
        found = draft.cache[Syntax] = Syntax(parse(draft.grammar, lines.text), lines)
    return found
