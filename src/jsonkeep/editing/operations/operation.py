"""One edit as a user sees it: whole or not at all, and leaving a text that reads back."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.braceless import mend_root


@contextmanager
def operation(draft: Draft) -> Iterator[None]:
    """Make the block's edits, and then see to what can be judged only once they are all made."""
    with draft.transaction():
        yield
        mend_root(draft)
