"""The comments that a donor owns, put around a member of another document."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jsonkeep.convert.losses import Losses
from jsonkeep.convert.trivia import TriviaConverter
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.opening import open_if_on_one_line
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.operations import comments
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.insides import comments_between_tokens
from jsonkeep.editing.trivia.pieces import comments_in, is_block
from jsonkeep.editing.trivia.reindenting import Shift
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.update.donors import Donor


class Owned(NamedTuple):
    """A donor's comments, with the markers of the dialect that they go to."""

    above: list[str]
    before: list[str]  # on the member's line
    beside: list[str]

    @property
    def need_lines(self) -> bool:
        on_its_line = (*self.before, *self.beside)
        return bool(self.above) or any(not is_block(c) or lines.has_break(c) for c in on_its_line)


def can_pass_comments(draft: Draft, donor: Donor) -> bool:
    """Strict JSON neither gives nor takes any, so its text need not be searched."""
    return bool(draft.dialect.line_marker and donor.draft.dialect.line_marker)


def bring_comments(draft: Draft, member: Member, donor: Donor) -> None:
    """Give a member that has no comments those that the donor owns."""
    if not can_pass_comments(draft, donor):
        return
    owned = comments_of(draft, donor, already_inside=comments_between_tokens(draft.grammar, member))
    if not any(owned):
        return
    if owned.need_lines:
        make_room(draft, member.container)
    shift = Shift(_indent_of(donor.member), _indent_of(member), Style(draft, member).newline())

    def fitted(texts: list[str]) -> list[str]:
        return [draft.encodable(shift(text), member) for text in texts]

    comments.add_above(draft, member, fitted(owned.above))
    if owned.before:
        _put_before(draft, member, fitted(owned.before))
    if owned.beside:
        comments.put_beside(draft, member, fitted(owned.beside))


def comments_of(draft: Draft, donor: Donor, already_inside: Sequence[str] = ()) -> Owned:
    """Those between the donor's tokens go beside the member, unless they came with its text."""
    source, member = donor.draft, donor.member
    grammar = source.grammar
    gap = gaps.read(source, member.container, member.prev)
    above = comments_in(grammar, *gap.above)
    before = comments_in(grammar, gap.before_member)
    inside = [c for c in comments_between_tokens(grammar, member) if c not in already_inside]
    beside = inside + comments.beside(source, member)
    if not (above or before or beside):
        return Owned([], [], [])
    if not draft.grammar.block_comment:
        above += before
        before = []
    # Strict JSON gets none, and a character that no comment can hold here becomes a space.
    converter = TriviaConverter(source, Losses(draft.dialect, allowed=True))
    return Owned(*map(converter.comments, (above, before, beside)))


def _put_before(draft: Draft, member: Member, blocks: list[str]) -> None:
    """[1, 2]   ->   [1, /* two */ 2]"""
    gap = gaps.read_tidy(draft, member.container, member.prev)
    text = gap.before_member + "".join(block + " " for block in blocks)
    with gaps.keeping_columns(draft, member):
        settle(draft, member.container, member.prev, gap._replace(before_member=text))


def make_room(draft: Draft, container: Container) -> None:
    """Open a container that is on one line. An empty one is laid out by its first member."""
    if build(container).first is not None:
        open_if_on_one_line(draft, container)


def _indent_of(member: Member) -> str:
    return lines.indent_of(lines.before_member(member))
