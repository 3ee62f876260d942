"""Converting a document: the walk over its tree, and the new spelling of each token."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cache, partial
from typing import Any, NamedTuple

from jsonkeep.core.messages import describe_path
from jsonkeep.dialects.base import (
    Dialect,
    Ending,
    NoComments,
    Spelled,
    SpellingContext,
    Unwritable,
)
from jsonkeep.dialects.numbers import has_radix
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.editing.remove import take_out
from jsonkeep.editing.replace import adopt
from jsonkeep.errors import EditError
from jsonkeep.layout.copies import copy_of
from jsonkeep.layout.opening import enclose
from jsonkeep.layout.settle import gap_by_habit, settle_all
from jsonkeep.model.draft import Draft
from jsonkeep.style.local import Style
from jsonkeep.style.tokens import TokenWriter
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, Step, Tag, chain, member_after
from jsonkeep.syntax.parser import MARK
from jsonkeep.syntax.steps import Fault
from jsonkeep.trivia import gaps
from jsonkeep.trivia.insides import comments_inside, inner_gaps, value_trivia
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import comments_in, may_hold_comment
from jsonkeep.values import split_tags
from jsonkeep.writing.conversion_losses import Losses, nearest_key, nearest_plain
from jsonkeep.writing.trivia_converter import TriviaConverter, to_line_comments


def converted(draft: Draft, target: Dialect, *, lossy: bool) -> Draft:
    """A new draft in the target dialect. Unless `lossy`, what that cannot hold is an error."""
    text = draft.text().removeprefix(MARK)
    if target is draft.dialect:
        return Draft.of_text(target, text)
    return _Converter(Draft.of_text(draft.dialect, text), Losses(target, allowed=lossy)).run()


def converted_value(draft: Draft, member: Member, target: Dialect, path: Sequence[Step]) -> Draft:
    """A copy of a value for another document. Its comments go along if they can."""
    copy = copy_of(draft, member, foreign=False)
    source = Draft.of_text(draft.dialect, copy.margin + copy.text)
    result = _Converter(source, Losses(target, allowed=False, path=path)).run()
    result.set_head(result.document, copy.indent)
    return result


class _NewTokens(NamedTuple):
    """A member's own text in the target dialect."""

    member: Member
    key: str
    colon: str
    tags: tuple[Tag, ...]
    value: str | Container
    orphans: list[str]  # the comments that can no longer lie between its tokens


class _Converter:
    """Rewrites a scratch tree in place. Two drafts share it, one for each dialect."""

    def __init__(self, source: Draft, losses: Losses) -> None:
        self._source = source
        self._target = losses.target
        self._losses = losses
        self._draft = Draft(losses.target, source.document)
        self._spellings = _SpellingConverter(source, Style(self._draft, None), losses)
        self._trivia = TriviaConverter(source, losses)
        self._plain_colon = cache(self._trivia.colon)

    def run(self) -> Draft:
        """Convert the tree.

        A half-converted tree is in neither dialect, so all is read before any is written.
        """
        self._prepare_in_source_dialect()
        members = list(self._members())
        scalars = {m for m in members if data.container_of(self._source.grammar, m) is None}
        new_gaps = self._new_gaps(scalars)
        new_tokens = [self._new_tokens(each, is_scalar=each in scalars) for each in members]

        self._write_tokens(new_tokens)
        with_old_padding = {at: gap._replace(is_aligned=False) for at, gap in new_gaps.items()}
        settle_all(self._draft, with_old_padding)
        _realign(self._draft, new_gaps)
        for tokens in new_tokens:
            adopt(self._draft, tokens.member, tokens.orphans)
        return self._read_back()

    def _prepare_in_source_dialect(self) -> None:
        """Make the changes that are ordinary edits, while the editor can still read the tree."""
        enclose(self._source, self._source.root)
        self._drop_what_has_no_place()
        if self._target.line_marker and not self._target.grammar.block_comment:
            for member in list(self._members()):
                to_line_comments(self._source, member)

    def _members(self) -> Iterator[Member]:
        """Every member, the shadowed too."""
        pending = [self._source.root]
        while pending:
            yield (member := pending.pop())
            if container := data.container_of(self._source.grammar, member):
                pending += reversed(list(chain(build(container))))

    def _drop_what_has_no_place(self) -> None:
        """Remove hidden properties and repeated keys that the target forbids, or refuse."""
        for member in list(self._members()):
            container = member.parent
            if container is None or container.is_document or index.counts(member):
                continue
            if not container.is_object:
                cause = Unwritable("a hidden array property")
                self._losses.accept(
                    container.holder, cause, lambda other: bool(other.grammar.hidden_marker)
                )
            elif self._target.grammar.repeated_key == "error":
                cause = Unwritable("a repeated key")
                self._losses.accept(member, cause, lambda d: d.grammar.repeated_key != "error")
            else:
                continue
            take_out(self._source, member, keep_comments=True)

    # Reading, by the source's grammar

    def _new_gaps(self, scalars: set[Member]) -> dict[gaps.Place, Gap]:
        """The gaps that change, as the target dialect is to have them."""
        document, root = self._source.document, self._source.root
        places = [(document, None), *inner_gaps(root, scalars), (document, root)]
        changing = (place for place in places if not self._trivia.stays(*place))
        return gaps.read_all(self._source, changing, self._new_gap)

    def _new_gap(self, source: Draft, container: Container, left: Member | None) -> Gap:
        old = gap_by_habit(source, container, left)
        with self._refusing_comments_at(_owner_of_comments(container, left, old) or source.root):
            return self._trivia.gap(container, left, old)

    def _new_tokens(self, member: Member, *, is_scalar: bool) -> _NewTokens:
        grammar = self._source.grammar
        names, value = split_tags(data.tagged_value(grammar, member))
        tags = self._spellings.tags(member, names)
        key, colon, new_value = member.key, member.colon, member.value
        orphans = comments_in(grammar, key) if grammar.part else []
        if member.name is not None:
            key = self._spellings.key(member)
            if not self._trivia.keeps_inner_comments():
                orphans += comments_in(grammar, colon)
        if is_scalar:
            built_in, new_value = self._spellings.scalar(member, value, tagged=bool(tags))
            tags += built_in
            if member.tags or grammar.part:
                orphans += comments_inside(grammar, member)
        elif member.tags:
            orphans += comments_in(grammar, *value_trivia(grammar, member))
        if not orphans and not may_hold_comment(colon):  # so nothing more can be refused
            return _NewTokens(member, key, colon and self._plain_colon(colon), tags, new_value, [])
        with self._refusing_comments_at(member):
            if member.name is not None:
                colon = self._trivia.colon(colon)
            return _NewTokens(member, key, colon, tags, new_value, self._trivia.comments(orphans))

    @contextmanager
    def _refusing_comments_at(self, member: Member) -> Iterator[None]:
        try:
            yield
        except Unwritable as cause:
            is_any_comment = isinstance(cause, NoComments)
            raise self._losses.refusal(
                member, cause, lambda other: is_any_comment and bool(other.line_marker)
            ) from None

    # Writing, by the target's grammar

    def _write_tokens(self, new_tokens: list[_NewTokens]) -> None:
        for new in new_tokens:
            if isinstance(new.value, Container):
                self._draft.mark_changed(new.value)  # or it would be read by its source's grammar
            self._draft.set_key(new.member, new.key)
            self._draft.set_colon(new.member, new.colon)
            self._draft.set_tags(new.member, new.tags)
            if isinstance(new.value, str):
                self._draft.set_value(new.member, new.value)

    def _read_back(self) -> Draft:
        try:
            return Draft.of_text(self._target, self._draft.text())
        except Fault as fault:
            if not fault.limit:
                raise
            raise EditError(f"in {self._target.name}, the document is {fault.cause}") from None


def _owner_of_comments(container: Container, left: Member | None, gap: Gap) -> Member | None:
    """The member to name, if a comment in this gap is refused."""
    if left is not None and gap.has_trailing_comment:
        return left
    right = member_after(container, left)
    if right is not None and (gap.above or gap.before_member):
        return right
    return container.owner


def _realign(draft: Draft, new_gaps: dict[gaps.Place, Gap]) -> None:
    """Bring trailing comments that shared a column into one again, as keys may have grown.

    a: 1,     // x           "a": 1,     // x
    'b-c': 2, // y    ->     "b-c": 2,   // y
    """
    for run in _aligned_runs(new_gaps):
        now = gaps.read_all(draft, ((member.container, member) for member in run), gaps.read)
        column = max(gap.comment_column or 0 for gap in now.values())
        for place, gap in now.items():
            gaps.write(draft, *place, gap._replace(comment_column=column, is_aligned=True))


def _aligned_runs(new_gaps: dict[gaps.Place, Gap]) -> list[list[Member]]:
    """The successive members whose trailing comments were aligned in one column."""
    aligned = ((left, gap) for (_, left), gap in new_gaps.items() if gap.is_aligned)
    column_of = {left: gap.comment_column for left, gap in aligned if left is not None}
    run_ending_at: dict[Member, list[Member]] = {}
    for member, column in column_of.items():
        previous = member.prev
        run = []
        if previous is not None and previous in run_ending_at and column_of[previous] == column:
            run = run_ending_at.pop(previous)
        run.append(member)
        run_ending_at[member] = run
    return list(run_ending_at.values())


# Keys, tags and scalars from one dialect in another. A spelling that means the same stays.

_ANY_BARE_KEY = "_"  # stands in for DJON's empty key, which is bare but has no text


def _model(old: str) -> str:
    """The part of an old scalar for its new spelling to follow: its quote mark or its radix."""
    if old[:1] in QUOTES:
        return old[:1]
    return old if has_radix(old) else ""


class _SpellingConverter:
    """The writer of one dialect's keys, tags and scalars in another."""

    def __init__(self, source: Draft, style: Style, losses: Losses) -> None:
        self._source = source
        self._style = style
        self._losses = losses
        self._target = style.dialect
        self._writer = TokenWriter(style)

    def tags(self, member: Member, names: list[str]) -> tuple[Tag, ...]:
        if not names:
            return ()
        kept: list[str] = []
        for name in names:
            if self._holds_tags([*kept[-1:], name]):
                kept.append(name)
            else:
                self._losses.accept(member, Unwritable(f"the tag {name!r}"), self._is_source)
        return self._writer.tags(kept)

    def _holds_tags(self, names: list[str]) -> bool:
        try:
            self._writer.tags(names)
        except EditError:
            return False
        return names[-1] not in self._target.grammar.builtin_tags  # it would change the value

    def _is_source(self, dialect: Dialect) -> bool:
        return dialect is self._source.dialect

    def key(self, member: Member) -> str:
        name, old = member.name, member.key
        assert name is not None
        if self._target.is_safe_key(old, name):
            return old
        try:
            return self._respelled_key(name, old)
        except Unwritable as cause:
            self._losses.accept(member, cause, self._is_source)
        name = nearest_key(name)
        if name in index.by_key(member.container):
            where = describe_path(index.path_of(member))
            raise EditError(f"two keys would both become {name!r}, at {where}")
        self._source.set_name(member, name)
        return self._respelled_key(name, old)

    def _respelled_key(self, name: Key, old: str) -> str:
        """A key in its old quote marks, or bare as it was, if the target's reader takes that."""
        text = self._style.key(name, old[:1] or _ANY_BARE_KEY)
        return text if self._target.reader.takes_key(text, name) else self._style.key(name, '"')

    def scalar(self, member: Member, value: Any, *, tagged: bool) -> tuple[tuple[Tag, ...], str]:
        """The built-in tags that a value needs, and its text."""
        old = member.value if isinstance(member.value, str) else ""
        is_safe = bool(old) and self._target.is_safe_scalar(old, value, tagged=tagged)
        if is_safe and not self._is_naked_before_cr(old):
            return (), old
        context = SpellingContext(self._target.grammar, self._style, _model(old), tagged=tagged)
        while True:
            try:
                return self._spell(value, context)
            except Unwritable as cause:
                self._losses.accept(member, cause, partial(Dialect.holds, value=value))
                value, context = nearest_plain(value), context._replace(old="")

    def _is_naked_before_cr(self, text: str) -> bool:
        """Whether the reference reader would take the line end for part of this string."""
        ending, reader = self._target.ending, self._target.reader
        is_naked = ending is not None and ending(text) is Ending.LINE_END
        return is_naked and not reader.ends_naked_string(self._source.newline, member_follows=False)

    def _spell(self, value: Any, context: SpellingContext) -> tuple[tuple[Tag, ...], str]:
        names, inner = self._writer.lowered(value, Spelled())
        if names and context.tagged:
            raise Unwritable("two tags on one value")
        text = self._target.spell(inner, context)
        # An int may become an equal float, and a lossy Decimal keeps its digits.
        may_change = type(value) is int or (self._losses.allowed and type(value) is Decimal)
        if not may_change and not self._target.holds(value):
            raise Unwritable(f"{value!r:.60} unchanged")
        return self._writer.tags(names), text
