"""Changing a member's tags, and leaving its value as it is."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.braceless import enclose
from jsonkeep.editing.layout.tokens import TokenWriter
from jsonkeep.editing.operations.comments import adopt
from jsonkeep.editing.operations.install import parsed
from jsonkeep.editing.operations.replace import replace
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.endings import takes_any_gap
from jsonkeep.editing.trivia.insides import value_trivia
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.errors import EditError
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member, lone
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.syntax.printer import print_value
from jsonkeep.values import HOLE, split_tags, with_tags


def retag(draft: Draft, member: Member, names: list[str]) -> None:
    """Give a member these tags, outermost first."""
    grammar = draft.grammar
    old_names, value = split_tags(data.tagged_value(grammar, member))
    if names == old_names:
        return
    if value is HOLE:
        raise EditError(f"a hole takes no tag, at {describe_path(index.path_of(member))}")
    is_removal = names == old_names[1:]
    would_nest = not is_removal and len(member.tags) > len(old_names)  # around a built-in tag
    if member.value == "" or not takes_any_gap(draft.dialect, member) or would_nest:
        # Its text means what it does only where it is, so it is written afresh.
        replace(draft, member, with_tags(names, value), keep_tags=False)
        return

    enclose(draft, member)
    if names and names == old_names[-len(names) :]:  # those keep their text
        names, old_names = [], old_names[: -len(names)]
    dropped, kept = member.tags[: len(old_names)], member.tags[len(old_names) :]
    added = TokenWriter(Style(draft, member), member).tags(names)
    with gaps.keeping_columns(draft, member):
        draft.set_tags(member, (*added, *kept))
        parsed(draft, member, print_value(member))  # for the limits that depend on tags
    adopt(draft, member, comments_in(grammar, *value_trivia(grammar, lone("", dropped))))
