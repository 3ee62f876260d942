"""A text with no value, empty or all comments. It reads as an object until used as an array."""

from __future__ import annotations

from jsonkeep.model.draft import Draft
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container


def has_no_value(draft: Draft) -> bool:
    """Whether the text is empty or only comments, and not because edits removed its members."""
    has_lost_its_members = draft.former is not None
    return shows_no_value(draft) and not has_lost_its_members


def shows_no_value(draft: Draft) -> bool:
    """Whether the present text is empty or only comments, for whatever reason."""
    root = draft.root.value
    if not isinstance(root, Container) or root.has_brackets or not root.is_object:
        return False
    return build(root).first is None


def use_as_array(draft: Draft) -> None:
    """Write an empty array below the comments, if the text has no value.

    // my keys   ->   // my keys
                      []
    """
    if has_no_value(draft):
        from jsonkeep.editing.replace import replace

        replace(draft, draft.root, [])
