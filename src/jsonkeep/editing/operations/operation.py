"""One edit as a user sees it: whole or not at all, and leaving a text that reads back."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.reflow import enclose


@contextmanager
def operation(draft: Draft) -> Iterator[None]:
    with draft.transaction():
        yield
        mend_root(draft)


def mend_root(draft: Draft) -> None:
    """A braceless array needs two elements to be one, so a shorter one gets brackets."""
    root = draft.root.value
    if isinstance(root, str) or root.closer or root.is_object or not root.built:
        return
    if root.first is root.last:
        enclose(draft, draft.root)
