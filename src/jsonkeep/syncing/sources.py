"""Writing values that came from a text, so that they keep its comments and spellings.

A view or a document that is given as data has such a text, and so has a `dict` or `list` that an
`edit_data` block put elsewhere. That text is the value's **source**.

    the source, in JAXN       the document        gives
    {                         {                   {
        # why                   a: 1,               a: 1,
        b: 0xF  # how         }                     // why
    }                                               b: 0xF, // how
                                                  }

The data decides what is written, and a source only how it looks. So whatever can be written as
plain data can be written with a source.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from jsonkeep import dialects
from jsonkeep.dialects import refusal
from jsonkeep.dialects.base import NoComments
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.editing.insert import insert
from jsonkeep.editing.replace import replace
from jsonkeep.errors import EditError
from jsonkeep.layout.copies import copy_of
from jsonkeep.layout.opening import open_if_on_one_line
from jsonkeep.layout.position import Slot
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import is_surely_same
from jsonkeep.model.prepared import Copy, Members, Prepared
from jsonkeep.query import paths
from jsonkeep.style.local import Style
from jsonkeep.syncing.following import (
    is_plain_json,
    note_arrival,
    note_copy_of,
    replacing,
)
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, Step
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import (
    comments_between_tokens,
    has_comment,
    inner_gaps,
    takes_any_gap,
)
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import comments_in, is_block
from jsonkeep.trivia.reindenting import Shift
from jsonkeep.values import split_tags
from jsonkeep.writing.inputs import DataDraft, Handle, copy_into, prepare_as_data

if TYPE_CHECKING:
    from jsonkeep.editing.carrier import Carried


class Source(NamedTuple):
    """The text that a new value came from: a member of a separate tree, which no edit changes."""

    draft: Draft
    member: Member
    is_foreign: bool = True  # or else its tree is a copy from the document under edit
    origin: Container | None = None  # in that document, which it is a copy of
    has_changed: bool = False  # the value may have other members than the text has
    is_alone: bool = False  # it comes without its neighbours, and so without a heading

    @property
    def container(self) -> Container | None:
        return data.container_of(self.draft.grammar, self.member)

    @property
    def holds_comment(self) -> bool:
        draft = self.draft
        return draft.may_have_comments and has_comment(draft.grammar, self.member)

    def at(self, step: Step) -> Source | None:
        """The source of the member with this key or index, if the text has one."""
        container = None if self.has_changed else self.container
        member = container and paths.child(container, step)
        return Source(self.draft, member, self.is_foreign) if member else None


def source_of(draft: Draft, value: object) -> Source | None:
    """The source of a view or a document that is given to this draft. Other values have none."""
    return source_from(draft, *value._located()) if isinstance(value, Handle) else None


def source_from(draft: Draft, owner: Draft, member: Member) -> Source | None:
    """A private copy of a member's container, so that `a.extend(a)` reads `a` as it was."""
    container = data.container_of(owner.grammar, member)
    if container is None or isinstance(owner, DataDraft):
        return None
    copy = copy_of(owner, member, foreign=False)
    private = owner.with_text(copy.indent + copy.text)
    if owner is not draft:
        return Source(private, private.root)
    return Source(private, private.root, is_foreign=False, origin=container)


class Reading(NamedTuple):
    """The value, text and comments read from a source, before the document changes."""

    source: Source
    value: Prepared
    text: Copy | None  # if the value is to be copied as text
    comments: _Comments | None


class Writer:
    """The writer of one edit's new members and values. It knows the sources of its data."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._sources: dict[int, tuple[Prepared, Source]] = {}  # holding a value keeps its id

    def prepare(self, value: object) -> Prepared:
        """A whole document's new value as plain data. Each view in it becomes a source."""
        prepared, handles = prepare_as_data(self.draft, value)
        for part, handle in handles:
            self.note_source(part, source_of(self.draft, handle))
        return prepared

    def note_source(self, value: Prepared, source: Source | None) -> None:
        if source is not None:
            self._sources[id(split_tags(value)[1])] = value, source

    def source(
        self, value: Prepared, outer: Source | None, step: Step | None = None
    ) -> Source | None:
        """A value's own source, or else that of the member at `step` in an outer one."""
        if self._sources and (found := self._sources.get(id(split_tags(value)[1]))):
            return found[1]
        return outer if outer is None or step is None else outer.at(step)

    def add(
        self,
        slot: Slot,
        name: Key | None,
        value: Prepared,
        contents: Members | None = None,
        source: Source | None = None,
    ) -> Member:
        """Insert a member. One that is a member in its source brings its own comments too."""
        draft = self.draft
        if source is None:
            member = insert(draft, slot, name, value, contents)
            self._follow_inner_sources(member, value)
            note_arrival(draft, member, value)
            return member
        return self.add_reading(slot, name, self._read(source, value), contents)

    def _read(self, source: Source, value: Prepared) -> Reading:
        if type(value) is Copy:
            value = data.unwrap(source.draft.grammar, source.member, tags=True)
        return Reading(source, value, self._text_of(source), _comments_of(self.draft, source))

    def read_whole(self, source: Source, path: Sequence[Step]) -> Reading:
        """Read a source's member with all its comments. Raises if this dialect would lose any."""
        draft = self.draft
        reading = self._read(source, data.unwrap(source.draft.grammar, source.member, tags=True))
        has_inner_comments = source.container is not None and source.holds_comment
        if not draft.dialect.line_marker and (has_inner_comments or reading.comments):
            raise refusal(draft.dialect, path, NoComments(), lambda other: bool(other.line_marker))
        if reading.text is not None or source.member.is_hole:
            return reading
        # This raises for what the dialect cannot hold: as plain data, NaN would be null in DJON.
        text = copy_into(draft, source.draft, source.member, lambda: list(path), tags=True)
        inner = (left for _, left in inner_gaps(source.member) if left)
        has_hidden_members = not all(map(index.counts, inner))  # which its data lacks
        return reading._replace(text=text) if has_inner_comments or has_hidden_members else reading

    def add_reading(
        self, slot: Slot, name: Key | None, reading: Reading, contents: Members | None = None
    ) -> Member:
        """Insert a member whose source has been read."""
        draft = self.draft
        source, value, text, comments = reading
        if comments is not None and not draft.dialect.line_marker:
            comments = None
        if (text and lines.has_break(text.text)) or (comments and comments.need_lines):
            _make_room(draft, slot.container)  # first, or the value would be laid out for one line
        slot = slot._replace(gets_comment=bool(comments and comments.above))
        member = insert(draft, slot, name, text or value, None if text else contents)
        self._finish(member, value, source, is_copied=text is not None)
        _put_comments(draft, member, reading.comments)
        note_arrival(draft, member, value)
        return member

    def replace(self, member: Member, value: Prepared, source: Source | None) -> None:
        """Replace a member's value. A new container looks like its source."""
        with replacing(self.draft, member, value):
            if source is None or source.container is None:
                replace(self.draft, member, value)
                self._follow_inner_sources(member, value)
            else:
                text = self._text_of(source)
                replace(self.draft, member, text or value)
                self._finish(member, value, source, is_copied=text is not None)

    def _follow_inner_sources(self, member: Member, value: Prepared) -> None:
        """In a value that was written as data, make each part that has a source look like that."""
        inner = split_tags(value)[1]
        container = data.container_of(self.draft.grammar, member) if self._sources else None
        if container is None or type(inner) not in (dict, list):
            return
        for step, part in inner.items() if type(inner) is dict else enumerate(inner):
            if type(split_tags(part)[1]) not in (dict, list):
                continue
            child = paths.child(container, step)
            assert child is not None
            if (source := self.source(part, None)) is None:
                self._follow_inner_sources(child, part)
                continue
            if text := self._text_of(source):
                if lines.has_break(text.text):
                    _make_room(self.draft, container)
                replace(self.draft, child, text)
            self._finish(child, part, source, is_copied=text is not None)

    def _finish(self, member: Member, value: Prepared, source: Source, *, is_copied: bool) -> None:
        """After writing a value: sync copied text to the data, or give data the source's look."""
        draft = self.draft
        self._sources.pop(id(split_tags(value)[1]), None)
        if source.origin is not None:
            note_copy_of(draft, member, source.origin)
        if not is_copied:
            self._take_spellings(member, source)
            self._follow_inner_sources(member, value)
            if not draft.dialect.line_marker and source.holds_comment:
                draft.note_refused_comments(index.path_of(member))
        elif not is_surely_same(data.unwrap(draft.grammar, member, tags=True), value):
            from jsonkeep.syncing.sync import sync

            sync(draft, member, value, writer=self, reorder=True)

    def _text_of(self, source: Source) -> Copy | None:
        """A container's text, or None if the value is better laid out afresh."""
        draft = self.draft
        if source.container is None:
            return None
        if not source.is_foreign:
            return copy_of(source.draft, source.member, foreign=False)
        if not _is_worth_copying(draft, source):
            return None
        try:
            text = copy_into(draft, source.draft, source.member, path=list, tags=True)
        except EditError:
            # The dialect may refuse only the text, as for a repeated key. If it refuses the data
            # too, writing that raises again, with the whole path.
            return None
        is_held = not draft.unencodable(text.text, "surrogateescape")
        return text if is_held else None  # as data, its strings get escapes

    def _take_spellings(self, member: Member, source: Source) -> None:
        """Give a value that was written as data its source's spellings and members' comments."""
        container = data.container_of(self.draft.grammar, member)
        if container is None:
            is_spelled_alike = print_value(member) == print_value(source.member)
            if not is_spelled_alike and _keeps_spelling(self.draft, source):
                replace(self.draft, member, copy_of(source.draft, source.member, foreign=True))
            return
        for position, inner in enumerate(index.members_of(container)):
            if inner_source := source.at(position if inner.name is None else inner.name):
                self._take_spellings(inner, inner_source)
                self.bring_comments(inner, inner_source)

    def bring_comments(self, member: Member, source: Source) -> None:
        """Give a member that has no comments those that its source has around it."""
        _put_comments(self.draft, member, _comments_of(self.draft, source))


def _is_worth_copying(draft: Draft, source: Source) -> bool:
    """Whether a container from another file has comments, or spellings that its author chose.

    Plain JSON is what programs write, and its layout would only clash with the document's. A member
    that is moved or copied by its entry is to have the document's style, so only comments count.
    """
    if not draft.dialect.line_marker:
        return False
    is_same_dialect = source.draft.dialect is draft.dialect and not source.is_alone
    return source.holds_comment or (
        is_same_dialect and not is_plain_json(print_value(source.member))
    )


def _make_room(draft: Draft, container: Container) -> None:
    """Open a container that is on one line. An empty one is laid out by its first member."""
    if build(container).first is not None:
        open_if_on_one_line(draft, container)


def _keeps_spelling(draft: Draft, source: Source) -> bool:
    """Whether a scalar's text says more than its value does, and this file can hold that text."""
    member = source.member
    text = print_value(member)
    if not takes_any_gap(source.draft.dialect, member):
        return False
    if not source.is_foreign:
        return True
    brings_other_line_ends = lines.has_break(text) and source.draft.newline != draft.newline
    if brings_other_line_ends or draft.unencodable(text, "strict"):
        return False
    # The program that owns a file of a guessed dialect may know no more than JSON.
    reader = (
        dialects.named(dialects.STRICTEST) if draft.settings.dialect_is_guessed else draft.dialect
    )
    if member.tags:
        return reader is source.draft.dialect
    value = data.value_of(source.draft.grammar, member)
    return not _is_plain_string(text, value) and reader.is_safe_scalar(text, value)


def _is_plain_string(text: str, value: object) -> bool:
    """Whether a text shows only a choice of quote marks, which the receiving file makes."""
    is_only_quoted = text[0] in QUOTES and text[1:-1] == value
    return (text == value or is_only_quoted) and not lines.has_break(text)


# The comments around a source's member


class _Comments(NamedTuple):
    """The comments around a member, with the markers of the dialect that they go to."""

    carried: Carried
    above: list[str]
    before: list[str]  # on the member's line
    inside: list[str]  # between its tokens
    beside: list[str]

    @property
    def need_lines(self) -> bool:
        on_its_line = (*self.before, *self.inside, *self.beside)
        return bool(self.above) or any(not is_block(c) or lines.has_break(c) for c in on_its_line)


def _comments_of(draft: Draft, source: Source) -> _Comments | None:
    """The comments around a source's member, or None if it brings none."""
    owner, member = source.draft, source.member
    if source.origin is not None or not owner.may_have_comments or member.container.is_document:
        return None  # an original keeps its own, unless it leaves
    from jsonkeep.editing.carrier import look

    carried = look(owner, member, foreign=True)
    gap_before = gap_after = carried.comments
    if not source.is_alone:
        gap_before, gap_after = (
            gaps.read(owner, member.container, m) for m in (member.prev, member)
        )
    above = comments_in(owner.grammar, *gap_before.above)
    before = comments_in(owner.grammar, gap_before.before_member)
    if not draft.grammar.block_comment:
        above, before = above + before, []
    inside = comments_between_tokens(owner.grammar, member)
    beside = comments_in(owner.grammar, gap_after.first_line, *gap_after.continued)
    if not (above or before or inside or beside):
        return None
    from jsonkeep.writing.conversion_losses import Losses  # most edits bring no comments
    from jsonkeep.writing.trivia_converter import TriviaConverter

    # A character that no comment can hold here becomes a space.
    converter = TriviaConverter(owner, Losses(draft.dialect, allowed=True))
    return _Comments(carried, *map(converter.comments, (above, before, inside, beside)))


def _put_comments(draft: Draft, member: Member, comments: _Comments | None) -> None:
    """Put a source's comments around a member. Those between its tokens go beside it, if lost."""
    if comments is None:
        return
    if not draft.dialect.line_marker:
        draft.note_refused_comments(index.path_of(member))
        return
    from jsonkeep.editing.carrier import put_over
    from jsonkeep.editing.comments import put_beside

    carried, above, before, inside, beside = comments
    already_inside = comments_between_tokens(draft.grammar, member)
    beside = [comment for comment in inside if comment not in already_inside] + beside
    draft.encodable("".join(above + before + beside), member)
    if comments.need_lines:
        _make_room(draft, member.container)
    newline = Style(draft, member).newline()
    if above or before:
        gap = Gap(
            above=tuple(newline + carried.indent + comment for comment in above),
            before_member="".join(block + " " for block in before),
        )
        put_over(draft, carried._replace(comments=gap), member, key=False, value=False)
    if beside:  # in the column of their new neighbours
        shift = Shift(carried.indent, lines.indent_of(lines.before_member(member)), newline)
        put_beside(draft, member, [shift(comment) for comment in beside])
