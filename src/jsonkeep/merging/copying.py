"""Giving a member of ours the text that theirs has, in our indentation and line ends.

The text is **grafted**: the members inside stay themselves. Replacing the value would give the same
text, but would cut off every view and entry inside it.
"""

from __future__ import annotations

from jsonkeep.comparing.pairing import Values, pair_rows
from jsonkeep.comparing.rows import Row, bare_rows
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of, copy_text
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.operations.install import install, parsed
from jsonkeep.editing.operations.operation import operation
from jsonkeep.editing.operations.remove import detaching
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.reindenting import Reindenting, Shift
from jsonkeep.merging.context import MergeContext
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain, lone
from jsonkeep.syntax.parser import MARK
from jsonkeep.syntax.printer import print_value


def _shift_to(context: MergeContext, member: Member, theirs: Member) -> Shift:
    """The shift from the indentation of their member to that of ours."""
    style = Style(context.ours, member)
    return Shift(
        old=lines.indent_of(lines.before_member(theirs)),
        new=lines.indent_of(lines.before_member(member)),
        newline=style.newline(),
        old_unit=Style(context.theirs, theirs).unit(),
        new_unit=style.unit(),
    )


def fitted(context: MergeContext, member: Member, theirs: Member, trivia: str) -> str:
    """Some of the text between their member's tokens, for ours."""
    if lines.has_break(trivia):
        trivia = _shift_to(context, member, theirs)(trivia)
    return context.ours.encodable(trivia, member)


def take_value(context: MergeContext, member: Member, theirs: Member) -> None:
    """Give a member their value. The gap after it is the caller's to mend."""
    draft = context.ours
    text = draft.encodable(print_value(theirs), member)
    if not lines.has_break(text):
        _graft_value(draft, member, theirs)
    elif isinstance(theirs.value, Container):
        _graft_value(draft, member, _reindented(context, member, theirs))
    else:
        _graft_value(draft, member, theirs)
        _reindent_parts(draft, member, _shift_to(context, member, theirs))


def _reindented(context: MergeContext, member: Member, theirs: Member) -> Member:
    """Their container, as it is to stand in ours. Among members on one line, it closes up."""
    draft = context.ours
    style = Style(draft, member)
    line = lines.before_value(member)
    position = Position(
        indent=lines.indent_of(line),
        column=lines.width(line) - sum(len(tag.opening) for tag in member.tags),
        inline=gaps.starts_line(theirs) and lines.is_on_one_line(member.container),
    )
    copy = copy_of(context.theirs, theirs, foreign=True)
    stands_alike = (
        copy.indent == position.indent
        and copy.unit == style.unit()
        and context.theirs.newline == style.newline()
    )
    if stands_alike and not position.inline:
        return theirs
    return parsed(draft, member, copy_text(style, copy, position))


def _reindent_parts(draft: Draft, member: Member, shift: Shift) -> None:
    """Shift the lines between a scalar's tags or parts. The key and the colon are ours already."""
    key, colon = member.key, member.colon
    Reindenting(draft, member).apply(shift)
    draft.set_key(member, key)
    draft.set_colon(member, colon)


# Grafting


def take_text(draft: Draft, model: Draft) -> None:
    """Give a draft exactly the text of an unedited one, but for the byte order mark."""
    with operation(draft):
        draft.encodable(model.text().removeprefix(MARK), draft.root)
        _graft_members(draft, draft.document, model.document)
        draft.take_text_as_baseline()


def _graft_value(draft: Draft, member: Member, model: Member) -> None:
    """Give a member exactly the value of a model, in an unedited tree of the same dialect."""
    if print_value(member) == print_value(model):
        return
    old, new = member.value, model.value
    if isinstance(old, Container) and isinstance(new, Container) and _is_worth_keeping(old, new):
        draft.set_tags(member, model.tags)
        _graft_members(draft, old, new)
    else:
        install(draft, member, _sharing_value(model))


def _is_worth_keeping(old: Container, new: Container) -> bool:
    """Whether a container can take the new text, and someone may hold a view or entry in it."""
    is_alike = old.is_object == new.is_object and old.opener == new.opener
    return is_alike and (old.built or old.view is not None)


def _sharing_value(model: Member) -> Member:
    """A member with the same value. A source never changes, so the two can share it."""
    value = model.value
    copy = lone(value, model.tags)
    if isinstance(value, Container):
        assert not value.dirty
        brackets = value.opener, value.closer
        copy.value = Container(
            copy, value.source, value.start, value.end, *brackets, is_object=value.is_object
        )
    return copy


def _graft_members(draft: Draft, container: Container, model: Container) -> None:
    old_rows, new_rows = bare_rows(container), bare_rows(model)
    old_of = pair_rows(Values(draft.grammar), old_rows, new_rows)
    members = _chained_like(draft, container, old_rows, new_rows, old_of)
    draft.set_head(container, build(model).head)
    for member, row in zip(members, new_rows, strict=True):
        draft.set_key(member, row.member.key)
        draft.set_colon(member, row.member.colon)
        draft.set_gap(member, row.member.gap)
        _graft_value(draft, member, row.member)


def _chained_like(
    draft: Draft, container: Container, old: list[Row], new: list[Row], old_of: dict[Row, Row]
) -> list[Member]:
    """Give a container a member for each new row: its old one, or one that has no text yet."""
    draft.forget_index(container)  # which knows of no repeated key or hidden property that arrives
    kept = set(old_of.values())
    for row in old:
        if row not in kept:
            with detaching(draft, row.member):
                draft.unlink(row.member)
    members = []
    for row in new:
        if row in old_of:
            members.append(old_of[row].member)
        else:
            members.append(member := lone(""))
            draft.set_name(member, row.member.name)
            draft.link(container, container.last, member)
    if members != list(chain(container)):
        draft.relink(container, members)
    return members
