"""What this layer knows of the views and documents that users pass in as values."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.syntax.nodes import Member


class Handle:
    """A user's hold on a value in a document."""

    __slots__ = ()

    def _located(self) -> tuple[Draft, Member]:
        raise NotImplementedError


class DataDraft(Draft):
    """The draft of a view that was made from data. Nobody wrote its text, so none is copied."""
