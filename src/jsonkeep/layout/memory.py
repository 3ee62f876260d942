"""The style that a draft remembers beyond its present text, as plain data for copies and pickles.

A copy that is given this memory makes the same edits as its original would.
"""

from __future__ import annotations

from weakref import WeakKeyDictionary

from jsonkeep.layout.position import Position
from jsonkeep.layout.render import Renderer
from jsonkeep.model.draft import ChosenWidth, Draft
from jsonkeep.model.prepared import Prepared
from jsonkeep.style import width
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import Source

# Pickles hold this: the baseline unless it is the present text, the text of `Draft.former`,
# a chosen width, and `Settings.keeps_lines`.
Memory = tuple[str | None, str | None, tuple[int | None] | None, bool]

# A value with one of each thing that a file has habits for.
_SPECIMEN: Prepared = {
    "text": "a/b <'> é",
    "keywords": [True, False, None],
    "record": {"a": 1, "long": 2},
    "records": [{"a": 1}],
    "none": [],
    "empty": {},
}
_specimens: WeakKeyDictionary[Source, str] = WeakKeyDictionary()


def of_document(draft: Draft, text: str) -> Memory:
    """The memory for a copy of a whole document. `text` is the document's present text."""
    baseline = None if draft.baseline.text == text else draft.baseline.text
    former = draft.former.baseline.text if draft.former else None
    chosen = draft.settings.chosen_width
    return baseline, former, chosen and (chosen.columns,), draft.settings.keeps_lines


def of_part(draft: Draft) -> Memory:
    """The memory for a copy of one container. It holds nothing of the rest of the document.

    A made-up sample value, written in the file's style, takes the place of the file's text.
    """
    if draft.baseline not in _specimens:
        _specimens[draft.baseline] = _specimen(draft)
    specimen = _specimens[draft.baseline]
    return specimen, specimen, (width.width_of(draft),), width.by_width(draft) is None


def _specimen(draft: Draft) -> str:
    """The sample value in the file's style. It uses a scratch tree, as threads share the draft."""
    scratch = draft.with_text(draft.baseline.text)
    return Renderer(Style(scratch, scratch.root)).value(_SPECIMEN, Position(must_open=True))


def restore(draft: Draft, memory: Memory) -> None:
    """Give a copy's new draft what its original remembered."""
    baseline, former, chosen_width, keeps_lines = memory
    draft.settings = draft.settings._replace(
        chosen_width=chosen_width and ChosenWidth(*chosen_width), keeps_lines=keeps_lines
    )
    if baseline is not None:
        draft.baseline = draft.with_text(baseline).baseline
    if former is not None:
        draft.former = draft.with_text(former)
