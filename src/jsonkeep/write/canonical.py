"""Canonical JSON: one text for each value."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from jsonkeep import dialects
from jsonkeep.dialects import strings
from jsonkeep.dialects.base import SpellingContext
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.style.fixed import NewStyle
from jsonkeep.update.inputs import prepare
from jsonkeep.values import UNDEFINED, Absent

# Besides what JSON requires: ECMAScript's line ends, the two noncharacters, and all beyond the BMP.
_ALSO_ESCAPED = "\u2028\u2029\ufffe-\U0010ffff"


class _CanonicalStyle(NewStyle):
    """The style with one spelling for each string and number."""

    def key(self, name: Any, old: str = "") -> str:
        if type(name) is str:
            return self.spell(name, SpellingContext(self.dialect.grammar))
        return super().key(name)

    def spell(self, value: Any, context: SpellingContext) -> str:
        if type(value) is str:
            return strings.quote(strings.join_surrogates(value), '"', context, _ALSO_ESCAPED)
        if type(value) in (float, Decimal):
            value = (value or 0) if Decimal(value).is_finite() else None
        return super().spell(value, context)


def canonical_text(value: Any) -> str:
    scratch = Draft.of_text(dialects.named(dialects.STRICTEST), "0")
    ordered = _ordered(prepare(scratch, value, copies=False))
    return Renderer(_CanonicalStyle(scratch, compact=True)).value(ordered, Position(inline=True))


def _ordered(value: Any) -> Any:
    """Objects sorted by the UTF-16 code units of their keys, with absent values as ECMAScript's."""
    if type(value) is dict:
        keys = sorted(value, key=lambda key: str(key).encode("utf-16-be", "surrogatepass"))
        return {key: _ordered(value[key]) for key in keys if value[key] is not UNDEFINED}
    if type(value) is list:
        return [_ordered(item) for item in value]
    return None if type(value) is Absent else value
