"""Replacing a member's value, and nothing around it."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout import refit
from jsonkeep.editing.layout.braceless import enclose
from jsonkeep.editing.layout.prepared import Copy, Prepared, is_container
from jsonkeep.editing.layout.separators import gap_by_habit
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.operations.comments import adopt
from jsonkeep.editing.operations.install import install, parsed, write_value
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.insides import comments_inside, value_trivia
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.printer import print_value
from jsonkeep.values import HOLE, Tagged, split_tags, with_tags


def replace(draft: Draft, member: Member, value: Prepared, *, keep_tags: bool = True) -> None:
    """Give a member a new value, spelled like the old one and under its tags where they suit."""
    grammar, container = draft.grammar, member.container
    enclose(draft, member)
    if keep_tags and type(value) not in (Tagged, Copy):
        value = with_tags(_suiting_tags(draft, member, value), value)

    # A container's comments go with its members. Those among the parts of a scalar, or among
    # tags, have nothing to go with, so they stay with the member.
    old_tags = member.tags
    in_tags = comments_in(grammar, *value_trivia(grammar, member)) if old_tags else []
    was_scalar = data.container_of(grammar, member) is None
    orphans = comments_inside(grammar, member) if was_scalar else list(in_tags)

    stays_scalar = was_scalar and not is_container(split_tags(value)[1])
    refit.watch(draft, container, only_by_width=stays_scalar)
    # An empty value had no choice of comma, so its gap is no guide.
    read = gap_by_habit if member.value == "" else gaps.read
    gap = read(draft, container, member)
    with gaps.keeping_columns(draft, member):
        write_value(draft, member, value, gap)
        settle(draft, container, member, gap)

    if member.tags == old_tags:
        for comment in in_tags:
            orphans.remove(comment)
    adopt(draft, member, orphans)
    if isinstance(value, Copy) and member is draft.root:
        draft.take_text_as_baseline()


def replace_text(draft: Draft, member: Member, text: str) -> None:
    """Give a member a value as source text."""
    if text == print_value(member):
        return
    enclose(draft, member)
    gap = gaps.read(draft, member.container, member)
    with gaps.keeping_columns(draft, member):
        install(draft, member, parsed(draft, member, text.strip(" \t\r\n")))
        settle(draft, member.container, member, gap)
    if member is draft.root:
        draft.take_text_as_baseline()


def _suiting_tags(draft: Draft, member: Member, value: Prepared) -> list[str]:
    """A member's tags, less the innermost if that cannot hold this new value."""
    if not member.tags or value is HOLE:
        return []
    names, old = split_tags(data.tagged_value(draft.grammar, member))
    if not names:
        return []
    if type(value) is not type(old) and draft.dialect.needs_built_in_tag(value):
        return []  # which may not lie directly inside another
    if convert := draft.grammar.builtin_tags.get(names[-1]):
        # It left the old value as it was, and must do the same to the new.
        suits = type(value) is type(old) and convert(value) is NotImplemented
    else:
        suits = draft.dialect.tag_types.get(names[-1], type(value)) is type(value)
    return names if suits else names[:-1]
