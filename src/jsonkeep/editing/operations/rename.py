"""Changing a member's key in place."""

from __future__ import annotations

from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.operations.comments import adopt
from jsonkeep.editing.style.colons import alignment_of, models_for
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.ownership import comments_in
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member


def change_key(draft: Draft, member: Member, name: Any) -> None:
    """Give a member, and those that it shadows, a name that its object does not have yet."""
    container, namesakes = member.parent, index.shadowed_by(member)
    assert container is not None
    for each in (*namesakes, member):
        comments = comments_in(draft.grammar, each.key) if draft.grammar.part else []
        with gaps.keeping_columns(draft, each):
            key = Renderer(Style(draft, each), each).key(name, each.key)
            models = models_for(draft, each)
            alignment = alignment_of([each, *models]) if models else None
            if alignment and alignment.colon_for(each.key) == each.colon:
                draft.set(each, "colon", alignment.colon_for(key))
            draft.set(each, "key", draft.encodable(key, each))
            draft.rename(each, name)
        adopt(draft, each, comments)
    if namesakes:
        container.index = None
