"""Leaving views with their old content, when an assignment edits their container in place."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.braceless import mend_root
from jsonkeep.editing.trivia import lines
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.printer import print_value


def detach_views(draft: Draft, member: Member) -> None:
    """Hand the views of a member's value, and of all inside it, a copy of it as it is now."""
    container = member.value
    assert isinstance(container, Container)
    if not container.built and container.view is None:
        return
    mend_root(draft)
    indent = lines.indent_of(lines.before_value(member))
    twin = parse(draft.grammar, indent + print_value(member)).first
    assert twin is not None
    pending = [(member, twin)]
    while pending:
        ours, theirs = (each.value for each in pending.pop())
        if isinstance(ours, Container) and isinstance(theirs, Container):
            if ours.view is not None:
                draft.hand_over_view(ours, theirs)
            if ours.built:
                pending += zip(chain(ours), chain(build(theirs)), strict=True)
