"""Text edits as the Language Server Protocol has them."""

from __future__ import annotations

from typing import Any, NamedTuple

from jsonkeep.errors import ArgumentError
from jsonkeep.syntax.line_ends import LINE_END
from jsonkeep.syntax.positions import TextEdit


class _Unit(NamedTuple):
    """What a position's `character` counts."""

    codec: str
    size: int  # in bytes


_UNITS = {
    "utf-8": _Unit("utf-8", 1),
    "utf-16": _Unit("utf-16-le", 2),
    "utf-32": _Unit("utf-32-le", 4),
}


def lsp_edits(old: str, edits: list[TextEdit], encoding: str) -> list[dict[str, Any]]:
    """Ordered, disjoint edits of a text, with their offsets as lines and characters."""
    if encoding not in _UNITS:
        raise ArgumentError(
            f"there is no position encoding {encoding!r}; choose from {', '.join(_UNITS)}"
        )
    cursor = _LspPosition(old, _UNITS[encoding])
    return [
        {
            "range": {"start": cursor.move_to(edit.start), "end": cursor.move_to(edit.end)},
            "newText": edit.text,
        }
        for edit in edits
    ]


class _LspPosition:
    """A line and character in a text. It only goes forwards, so a long line is measured once."""

    def __init__(self, text: str, unit: _Unit) -> None:
        self._text = text
        self._unit = unit
        self._offset = 1 if text.startswith("\ufeff") else 0  # an editor's buffer has no mark
        self._line = 0
        self._character = 0

    def move_to(self, offset: int) -> dict[str, int]:
        for line_end in LINE_END.finditer(self._text, self._offset, offset):
            self._offset = line_end.end()
            self._line += 1
            self._character = 0
        # A lone surrogate stands for one unit, as its replacement does.
        passed = self._text[self._offset : offset].encode(self._unit.codec, "replace")
        self._character += len(passed) // self._unit.size
        self._offset = max(offset, self._offset)
        return {"line": self._line, "character": self._character}
