"""What this layer knows of the views and documents that users pass in as values."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.syntax.nodes import Container, Member


class Handle:
    """A user's hold on a value in a document."""

    __slots__ = ()

    def _located(self) -> tuple[Draft, Member]:
        raise NotImplementedError


class ContainerHandle(Handle):
    """A view. Its container knows it, so that it can be handed a copy and so be detached."""

    __slots__ = ("__weakref__", "_container", "_draft")

    def __init__(self, draft: Draft, container: Container) -> None:
        self._draft = draft
        self._container = container
        container.view = self

    def _located(self) -> tuple[Draft, Member]:
        return self._draft, self._container.holder
