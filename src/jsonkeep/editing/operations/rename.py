"""Changing a member's key in place."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout import refit
from jsonkeep.editing.layout.tokens import TokenWriter
from jsonkeep.editing.operations.comments import adopt
from jsonkeep.editing.style.colons import alignment_of, colon_precedents
from jsonkeep.editing.style.evidence import containers
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.editing.trivia.reindenting import Reindenting, Shift
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Key, Member


def change_key(draft: Draft, member: Member, name: Key) -> None:
    """Give a member, and those that it shadows, a name that its object does not have yet."""
    shadowed = index.shadowed_by(member)
    refit.watch(draft, member.container, only_by_width=True)
    for each in (*shadowed, member):
        refit.watch_value(draft, each)
        in_old_key = comments_in(draft.grammar, each.key) if draft.grammar.part else []
        with gaps.keeping_columns(draft, each), _keeping_lines_below_opener(draft, each):
            key = TokenWriter(Style(draft, each), each).key(name, each.key)
            draft.set_colon(each, _colon_after(draft, each, key))
            draft.set_key(each, draft.encodable(key, each))
            draft.set_name(each, name)
        adopt(draft, each, in_old_key)
    if shadowed:
        draft.forget_index(member.container)


@contextmanager
def _keeping_lines_below_opener(draft: Draft, member: Member) -> Iterator[None]:
    """Move with a member's opener the lines that are indented from its column.

    "list":  [          "a":  [
                 1  ->            1
             ]                ]
    """
    if not containers.closer_below_opener(draft, member):
        yield
        return
    old = containers.closer_indent(draft, member) or ""
    inside = Reindenting(draft, member)
    yield
    line = lines.before_value(member)
    inside.apply(Shift(old, lines.padded_to(lines.width(line), lines.indent_of(line))))


def _colon_after(draft: Draft, member: Member, new_key: str) -> str:
    """The colon for a new key. A value that is aligned with its neighbours keeps its column."""
    precedents = colon_precedents(draft, member)
    alignment = alignment_of([member, *precedents]) if precedents else None
    if alignment and alignment.colon_for(member.key) == member.colon:
        return alignment.colon_for(new_key)
    return member.colon
