"""The edits themselves. Each runs inside `operation`, which makes it all or nothing.

New text goes through `parsed` before it enters the tree. Every program loads this module, so it
imports layout only when an operation has left something to lay out.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from jsonkeep.core.messages import describe_path
from jsonkeep.errors import EditError
from jsonkeep.model.draft import Draft
from jsonkeep.syntax import index
from jsonkeep.syntax.diagnosis import diagnose
from jsonkeep.syntax.nodes import Member, lineage
from jsonkeep.syntax.parser import parse_value
from jsonkeep.syntax.steps import Fault
from jsonkeep.values import MAX_DEPTH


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
            bracket_short_root_array(draft)
            if draft.watched:
                from jsonkeep.layout.refit import refit

                refit(draft)
    finally:
        draft.watched = None


def bracket_short_root_array(draft: Draft) -> None:
    """Give brackets to a braceless root array that has fewer than two elements.

    Without them, the text would not read as an array.
    """
    root = draft.root.value
    if isinstance(root, str) or root.has_brackets or root.is_object or not root.built:
        return
    if root.first is root.last:
        from jsonkeep.layout.opening import enclose

        enclose(draft, draft.root)


def parsed(draft: Draft, member: Member, text: str) -> Member:
    """Parse a text as this member's value. Raises `EditError` if it is invalid or too deep."""
    grammar = draft.grammar
    try:
        return parse_value(grammar, draft.encodable(text, member), _levels_left(draft, member))
    except Fault as fault:
        where = describe_path(index.path_of(member))
        error = diagnose(grammar, text, fault)
        if fault.limit:
            raise EditError(f"{error.msg}, at {where}") from None
        raise EditError(f"the text for {where} is not one value: {error.msg}") from error


def _levels_left(draft: Draft, member: Member) -> int:
    """How deep a member's value may nest. Tags that enclose their value count as levels."""
    holders = list(islice(lineage(member), 1, None))
    tags = sum(len(holder.tags) for holder in holders) if draft.grammar.tag_brackets else 0
    return MAX_DEPTH - len(holders) - tags
