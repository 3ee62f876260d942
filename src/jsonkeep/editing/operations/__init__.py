"""The edits themselves. Each runs inside `operation`, which makes it all or nothing."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.opening import mend_root
from jsonkeep.editing.layout.refit import refit


@contextmanager
def operation(draft: Draft) -> Iterator[None]:
    """Make the block's edits all or nothing, and afterwards re-wrap lines to fit the width."""
    if draft.watched is not None:  # a step of a larger operation, which will end in its turn
        with draft.transaction():
            yield
        return
    draft.watched = {}
    try:
        with draft.transaction():
            yield
            mend_root(draft)
            refit(draft)
    finally:
        draft.watched = None
