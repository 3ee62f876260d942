"""Sorting members: by their keys or by their values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from jsonkeep.editing.reorder import reorder
from jsonkeep.errors import ArgumentError
from jsonkeep.model.draft import Draft
from jsonkeep.style import key_order
from jsonkeep.style.key_order import ORDERS, codepoint
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member, chain
from jsonkeep.trivia.headings import groups_of


class Sorting(NamedTuple):
    """The options of a view's `sort`."""

    key: Callable[[Any], Any] | None
    reverse: bool
    order: str  # of ranks that are strings
    groups: bool


def sort(draft: Draft, container: Container, how: Sorting, *, recursive: bool) -> None:
    """Sort one container, or with `recursive`, every object at or below it and no array.

    A recursive sort passes over the objects whose order is data.
    """
    if how.order not in ORDERS:
        raise ArgumentError(f"there is no order {how.order!r}; choose from {', '.join(ORDERS)}")
    if not recursive:
        ranks = _key_ranks(container, how) if container.is_object else _value_ranks(container, how)
        _sort_by_rank(draft, container, ranks, how)
        return
    for member in list(data.descendants(draft.grammar, container.holder)):
        inner = data.container_of(draft.grammar, member)
        if inner is not None and inner.is_object and not key_order.is_data(draft, inner):
            _sort_by_rank(draft, inner, _key_ranks(inner, how), how)


def _key_ranks(container: Container, how: Sorting) -> dict[Member, Any]:
    """Each member's rank by its key. Repeated keys share one, so the last stays the last."""
    rank_of = how.key or codepoint
    by_name = {name: rank_of(name) for name in index.by_key(container, in_order=True)}
    return {member: by_name[member.name] for member in chain(container)}


def _value_ranks(container: Container, how: Sorting) -> dict[Member, Any]:
    members = index.members_of(container)
    values = data.unwrap_container(container, tags=False)
    ranks = dict(zip(members, values if how.key is None else map(how.key, values), strict=True))
    if members != index.by_position(container):
        raise ValueError("list modified during sort")
    return ranks


def _sort_by_rank(
    draft: Draft, container: Container, ranks: Mapping[Member, Any], how: Sorting
) -> None:
    """Sort the members that have a rank, which are in source order."""
    if how.order != "codepoint" and all(isinstance(rank, str) for rank in ranks.values()):
        ranks = {member: ORDERS[how.order](rank) for member, rank in ranks.items()}
    ordered: list[Member] = []
    for group in groups_of(draft, container) if how.groups else [list(ranks)]:
        ranked = (member for member in group if member in ranks)
        ordered += sorted(ranked, key=ranks.__getitem__, reverse=how.reverse)
    reorder(draft, container, ordered, leaves_headings=how.groups)
