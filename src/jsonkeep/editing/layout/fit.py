"""Whether a container fits on its line. All who open or close one up ask here."""

from __future__ import annotations

from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import lines


def fits(style: Style, text: str, *, before: int, after: int) -> bool:
    """Whether a text is one line, and within the width with so many columns on either side."""
    return not lines.has_break(text) and before + len(text) + after <= style.width
