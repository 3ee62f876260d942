"""Adding a member that another text has, with its comments and its spelling.

    the donor, in JAXN        the document        gives
    {                         {                   {
        # why                   a: 1,               a: 1,
        b: 0xF  # how         }                     // why
    }                                               b: 0xF, // how
                                                  }

The value is written first, as any other is. The donor then only adds to how it looks, so whatever
can be written as plain data can be carried.
"""

from __future__ import annotations

from jsonkeep import dialects
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.editing.layout.prepared import Copy, Members, Prepared
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations.insert import insert
from jsonkeep.editing.operations.replace import replace
from jsonkeep.editing.trivia import lines
from jsonkeep.editing.trivia.endings import takes_any_gap
from jsonkeep.editing.trivia.insides import comments_inside
from jsonkeep.errors import EditError
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member, Step
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.carried_comments import (
    bring_comments,
    can_pass_comments,
    comments_of,
    make_room,
)
from jsonkeep.update.donors import Donor, Donors, donor_at
from jsonkeep.update.inputs import copy_into


def carry_in(
    draft: Draft,
    slot: Slot,
    name: Key | None,
    value: Prepared,
    contents: Members | None,
    donor: Donors,
) -> Member:
    """As `insert`. With a donor that has this value, the new member looks like that."""
    if not isinstance(donor, Donor):
        member = insert(draft, slot, name, value, contents)
        _take_after_views(draft, member, donor or {})
        return member
    text = None if type(value) is Copy else _commented_text(draft, donor)
    text_has_lines = text is not None and lines.has_break(text.text)
    if text_has_lines or comments_of(draft, donor).need_lines:
        make_room(draft, slot.container)  # first, or the value would be laid out for one line
    if text is not None:
        value = text
        contents = None
    member = insert(draft, slot, name, value, contents)
    if type(value) is not Copy:
        _take_after(draft, member, donor)
    bring_comments(draft, member, donor)
    return member


def carry_over(draft: Draft, member: Member, value: Prepared, donor: Donors) -> None:
    """As `replace`. The members of a new container look like the donor's."""
    if isinstance(donor, dict):
        replace(draft, member, value)
        _take_after_views(draft, member, donor)
    elif donor is None or donor.container is None:
        replace(draft, member, value)
    elif type(value) is not Copy and (text := _commented_text(draft, donor)):
        replace(draft, member, text)
    else:
        replace(draft, member, value)
        _take_after(draft, member, donor)


def _take_after_views(draft: Draft, member: Member, donors: dict[Step, Donors]) -> None:
    """In a value that was written as data, make the parts that were views look like those."""
    for step, donor in donors.items():
        assert isinstance(member.value, Container)
        inner = paths.child(member.value, step)
        if inner is None or donor is None:
            continue
        if isinstance(donor, dict):
            _take_after_views(draft, inner, donor)
        elif text := _commented_text(draft, donor):
            if lines.has_break(text.text):
                make_room(draft, inner.container)
            replace(draft, inner, text)
        else:
            _take_after(draft, inner, donor)


def _commented_text(draft: Draft, donor: Donor) -> Copy | None:
    """The text of a container with comments inside. One without is better laid out afresh."""
    if donor.container is None or not can_pass_comments(draft, donor):
        return None
    if not comments_inside(donor.draft.grammar, donor.member):
        return None
    if not donor.is_foreign:
        return copy_of(donor.draft, donor.member, foreign=False)
    try:
        return copy_into(draft, donor.draft, donor.member, path=list, tags=True)
    except EditError:
        # The dialect may refuse only the text, as for a repeated key. If it refuses the data too,
        # writing that raises again, with the whole path.
        return None


def _take_after(draft: Draft, member: Member, donor: Donor) -> None:
    """Give a value that was written as data the donor's spellings, and its members' comments."""
    container = data.container_of(draft.grammar, member)
    if container is None:
        is_spelled_alike = print_value(member) == print_value(donor.member)
        if not is_spelled_alike and _keeps_spelling(draft, donor):
            replace(draft, member, copy_of(donor.draft, donor.member, foreign=True))
        return
    for position, inner in enumerate(index.members_of(container)):
        inner_donor = donor_at(donor, position if inner.name is None else inner.name)
        if isinstance(inner_donor, Donor):
            _take_after(draft, inner, inner_donor)
            bring_comments(draft, inner, inner_donor)


def _keeps_spelling(draft: Draft, donor: Donor) -> bool:
    """Whether a scalar's text says more than its value does, and this file can hold that text."""
    member = donor.member
    text = print_value(member)
    if not takes_any_gap(donor.draft.dialect, member):
        return False
    if not donor.is_foreign:
        return True
    brings_other_line_ends = lines.has_break(text) and donor.draft.newline != draft.newline
    if brings_other_line_ends or draft.unencodable(text, "strict"):
        return False
    # The program that owns a file of a guessed dialect may know no more than JSON.
    reader = dialects.named(dialects.STRICTEST) if draft.dialect_is_guessed else draft.dialect
    if member.tags:
        return reader is donor.draft.dialect
    value = data.value_of(donor.draft.grammar, member)
    return not _is_plain_string(text, value) and reader.is_safe_scalar(text, value)


def _is_plain_string(text: str, value: object) -> bool:
    """Such a text shows only a choice of quote marks, and that is the receiving file's to make."""
    is_only_quoted = text[0] in QUOTES and text[1:-1] == value
    return (text == value or is_only_quoted) and not lines.has_break(text)
