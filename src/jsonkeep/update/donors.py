"""Donors: views and documents that are passed in, whose comments and spellings come along."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from jsonkeep import dialects
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.editing.layout.opening import open_if_on_one_line
from jsonkeep.editing.layout.position import Slot
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.operations import comments
from jsonkeep.editing.operations.insert import insert
from jsonkeep.editing.operations.replace import replace
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.insides import comments_between_tokens, comments_inside, takes_any_gap
from jsonkeep.editing.trivia.pieces import comments_in, is_block
from jsonkeep.editing.trivia.reindenting import Shift
from jsonkeep.errors import EditError
from jsonkeep.prepared import Copy, Members, Prepared
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, Step
from jsonkeep.syntax.printer import print_value
from jsonkeep.update.inputs import Handle, copy_into, prepare_as_data


class Donor(NamedTuple):
    """A member of another tree than the one under edit, so that no edit changes it meanwhile."""

    draft: Draft
    member: Member
    is_foreign: bool = True  # or else its tree is a copy from the document under edit

    @property
    def container(self) -> Container | None:
        return data.container_of(self.draft.grammar, self.member)


# A value's own donor or, for plain data with views inside, those of the members that hold any.
Donors: TypeAlias = "Donor | dict[Step, Donors] | None"


def data_and_donors(draft: Draft, value: object) -> tuple[Prepared, Donors]:
    """A whole document's new value as plain data, and the text of each view that was in it."""
    prepared, handles = prepare_as_data(draft, value)
    if () in handles:
        return prepared, donor_of(draft, handles[()])
    donors: dict[Step, Any] = {}
    for (*way, last), handle in handles.items():
        parent = donors
        for step in way:
            parent = parent.setdefault(step, {})
        parent[last] = donor_of(draft, handle)
    return prepared, donors or None


def donor_of(draft: Draft, value: object) -> Donor | None:
    """A private copy of a view or a document that is given to this draft. Other values have none.

    Being a copy, it may be edited, and `a.extend(a)` reads `a` as it was.
    """
    if not isinstance(value, Handle):
        return None
    source, member = value._located()
    if data.container_of(source.grammar, member) is None:
        return None
    copy = copy_of(source, member, foreign=False)
    private = Draft.of_text(source.dialect, copy.margin + copy.text)
    return Donor(private, private.root, is_foreign=source is not draft)


def donor_at(donor: Donors, step: Step) -> Donors:
    """The donors of the member with this key or index, if it has any."""
    if isinstance(donor, dict):
        return donor.get(step)
    if donor is None or (container := donor.container) is None:
        return None
    member = paths.child(container, step)
    return donor._replace(member=member) if member else None


# Adding a member that another text has, with its comments and its spelling.
#
#     the donor, in JAXN        the document        gives
#     {                         {                   {
#         # why                   a: 1,               a: 1,
#         b: 0xF  # how         }                     // why
#     }                                               b: 0xF, // how
#                                                   }
#
# The value is written first, as any other is. The donor then only adds to how it looks, so whatever
# can be written as plain data can be carried.


def carry_in(
    draft: Draft,
    slot: Slot,
    name: Key | None,
    value: Prepared,
    contents: Members | None,
    donor: Donors,
) -> Member:
    """Insert a member, with the comments and spellings of a donor that has its value."""
    if not isinstance(donor, Donor):
        member = insert(draft, slot, name, value, contents)
        _take_after_views(draft, member, donor or {})
        return member
    text = None if type(value) is Copy else _commented_text(draft, donor)
    text_has_lines = text is not None and lines.has_break(text.text)
    owned = comments_of(draft, donor)
    if text_has_lines or owned.need_lines:
        make_room(draft, slot.container)  # first, or the value would be laid out for one line
    slot = slot._replace(gets_comment=bool(owned.above))
    if text is not None:
        value = text
        contents = None
    member = insert(draft, slot, name, value, contents)
    if type(value) is not Copy:
        _take_after(draft, member, donor)
    bring_comments(draft, member, donor)
    return member


def carry_over(draft: Draft, member: Member, value: Prepared, donor: Donors) -> None:
    """Replace a member's value. The members of a new container look like the donor's."""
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
    reader = (
        dialects.named(dialects.STRICTEST) if draft.settings.dialect_is_guessed else draft.dialect
    )
    if member.tags:
        return reader is donor.draft.dialect
    value = data.value_of(donor.draft.grammar, member)
    return not _is_plain_string(text, value) and reader.is_safe_scalar(text, value)


def _is_plain_string(text: str, value: object) -> bool:
    """Whether a text shows only a choice of quote marks, which the receiving file makes."""
    is_only_quoted = text[0] in QUOTES and text[1:-1] == value
    return (text == value or is_only_quoted) and not lines.has_break(text)


# The comments that a donor owns, put around a member of another document.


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
    """Whether both dialects have comments. If not, the donor need not be searched."""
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
    """The comments that a donor owns, as this draft's dialect writes them.

    Those between the donor's tokens go beside the member, unless they came with its text.
    """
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
    from jsonkeep.convert.losses import Losses  # most edits bring no comments
    from jsonkeep.convert.trivia import TriviaConverter

    # Strict JSON gets none, and a character that no comment can hold here becomes a space.
    converter = TriviaConverter(source, Losses(draft.dialect, allowed=True))
    return Owned(*map(converter.comments, (above, before, beside)))


def _put_before(draft: Draft, member: Member, blocks: list[str]) -> None:
    """Put block comments before a member on its line.

    [1, 2]   ->   [1, /* two */ 2]
    """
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
