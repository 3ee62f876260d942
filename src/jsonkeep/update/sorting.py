"""Sorting a container's members, all together or group by group."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.operations.reorder import reorder
from jsonkeep.editing.style.key_order import ORDERS
from jsonkeep.editing.trivia.headings import groups_of
from jsonkeep.errors import ArgumentError
from jsonkeep.syntax.nodes import Container, Member


def sort_members(
    draft: Draft,
    container: Container,
    ranks: Mapping[Member, Any],
    *,
    reverse: bool,
    order: str,
    groups: bool,
) -> None:
    """Sort the members that have a rank, which are in source order. `order` is for strings."""
    if order not in ORDERS:
        raise ArgumentError(f"there is no order {order!r}; choose from {', '.join(ORDERS)}")
    if order != "codepoint" and all(isinstance(rank, str) for rank in ranks.values()):
        ranks = {member: ORDERS[order](rank) for member, rank in ranks.items()}
    ordered: list[Member] = []
    for group in groups_of(draft, container) if groups else [list(ranks)]:
        ranked = (member for member in group if member in ranks)
        ordered += sorted(ranked, key=ranks.__getitem__, reverse=reverse)
    reorder(draft, container, ordered, leaves_headings=groups)
