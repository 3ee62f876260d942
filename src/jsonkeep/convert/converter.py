"""A document in another dialect, with the same layout and comments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from jsonkeep.convert.losses import Losses
from jsonkeep.convert.spellings import SpellingConverter
from jsonkeep.convert.trivia import TriviaConverter, to_line_comments
from jsonkeep.dialects.base import Dialect, Unwritable
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.editing.layout.reflow import enclose
from jsonkeep.editing.layout.settle import habitual, settle
from jsonkeep.editing.operations.comments import adopt
from jsonkeep.editing.operations.remove import take_out
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.insides import comments_inside, inner_gaps, value_trivia
from jsonkeep.editing.trivia.ownership import Gap, comments_in
from jsonkeep.errors import EditError
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain, member_after
from jsonkeep.syntax.parser import MARK
from jsonkeep.syntax.steps import Fault
from jsonkeep.values import split_tags


def converted(draft: Draft, target: Dialect, lossy: bool) -> Draft:
    text = draft.text().removeprefix(MARK)
    if target is draft.dialect:
        return Draft.of_text(target, text)
    return _Converter(Draft.of_text(draft.dialect, text), Losses(target, lossy)).run()


def converted_value(draft: Draft, member: Member, target: Dialect, path: Sequence[Any]) -> Draft:
    """A copy of a value for another document. Its comments go along if they can."""
    copy = copy_of(draft, member, foreign=False)
    source = Draft.of_text(draft.dialect, copy.margin + copy.text)
    result = _Converter(source, Losses(target, False, path)).run()
    result.set(result.document, "head", copy.indent)
    return result


def _realign(draft: Draft, places: list[tuple[Container, Member | None]], old: list[Gap]) -> None:
    """Bring trailing comments that shared a column, on successive members, into one again."""
    runs: dict[Member | None, tuple[int | None, list[Member]]] = {}
    for (_, left), gap in zip(places, old, strict=True):
        if left is not None and gap.aligned:
            joins = left.prev in runs and runs[left.prev][0] == gap.column
            run = runs.pop(left.prev)[1] if joins else []
            run.append(left)
            runs[left] = gap.column, run
    for _, run in runs.values():
        container = run[0].parent
        assert container is not None
        now = [gaps.read(draft, container, member) for member in run]
        column = max(gap.column or 0 for gap in now)
        for member, gap in zip(run, now, strict=True):
            gaps.write(draft, container, member, gap._replace(column=column, aligned=True))


class _Converter:
    """Rewrites a scratch tree in place: all is read by the old grammar, then written by the new."""

    def __init__(self, source: Draft, losses: Losses) -> None:
        self._source, self._target, self._losses = source, losses.target, losses
        self._draft = Draft(losses.target, source.document)
        self._spellings = SpellingConverter(source, Style(self._draft, None), losses)
        self._trivia = TriviaConverter(source, losses)

    def run(self) -> Draft:
        source, draft, document = self._source, self._draft, self._source.document
        enclose(source, source.root)
        self._drop_what_has_no_place()
        members = list(self._members())
        if self._target.line_marker and not self._target.grammar.block_comment:
            for member in members:
                to_line_comments(source, member)
        scalars = {
            member for member in members if data.container_of(source.grammar, member) is None
        }
        places = [(document, None), *inner_gaps(source.root, scalars), (document, source.root)]
        new_gaps = [self._gap(*place) for place in places]
        new_members = [self._member(member, member in scalars) for member in members]
        for member, (fields, _) in zip(members, new_members, strict=True):
            for field, value in fields.items():
                draft.set(member, field, value)
        for (container, left), gap in zip(places, new_gaps, strict=True):
            gaps.write_shape(draft, container, left, gap)
            container.dirty = True
        for (container, left), gap in zip(places, new_gaps, strict=True):
            settle(draft, container, left, gap._replace(aligned=False))  # the padding stays
        _realign(draft, places, new_gaps)
        for member, (_, comments) in zip(members, new_members, strict=True):
            adopt(draft, member, comments)
        try:
            return Draft.of_text(self._target, draft.text())
        except Fault as fault:
            if not fault.limit:
                raise
            raise EditError(f"in {self._target.name}, the document is {fault.cause}") from None

    def _members(self) -> Iterator[Member]:
        """Every member, the shadowed too."""
        pending = [self._source.root]
        while pending:
            yield (member := pending.pop())
            if container := data.container_of(self._source.grammar, member):
                pending += reversed(list(chain(build(container))))

    def _drop_what_has_no_place(self) -> None:
        grammar = self._target.grammar
        for member in list(self._members()):
            container = member.parent
            if container is None or container.owner is None or index.counts(member):
                continue
            if not container.is_object:
                cause = Unwritable("a hidden array property")
                self._losses.accept(container.owner, cause, lambda d: bool(d.grammar.hidden_marker))
            elif grammar.repeated_key == "error":
                cause = Unwritable("a repeated key")
                self._losses.accept(member, cause, lambda d: d.grammar.repeated_key != "error")
            else:
                continue
            take_out(self._source, member, keep_comments=True)

    @contextmanager
    def _comments_of(self, member: Member) -> Iterator[None]:
        try:
            yield
        except Unwritable as cause:
            plain = cause.args[0] == "a comment"
            raise self._losses.refusal(
                member, cause, lambda other: plain and bool(other.line_marker)
            ) from None

    def _gap(self, container: Container, left: Member | None) -> Gap:
        gap = habitual(self._source, container, left)
        right = member_after(container, left)
        owner = left if left and gap.trails else right if gap.above or gap.before else None
        with self._comments_of(owner or container.owner or self._source.root):
            return self._trivia.gap(container, left, gap)

    def _member(self, member: Member, scalar: bool) -> tuple[dict[str, Any], list[str]]:
        """A member's new fields, and the comments that can no longer lie between its tokens."""
        grammar, trivia = self._source.grammar, self._trivia
        names, value = split_tags(data.tagged_value(grammar, member))
        fields: dict[str, Any] = {"tags": self._spellings.tags(member, names)}
        loose = comments_in(grammar, member.key) if grammar.part else []
        if member.name is not None:
            fields["key"] = self._spellings.key(member)
            loose += [] if trivia.keeps_inner_comments() else comments_in(grammar, member.colon)
        if scalar:
            builtin, fields["value"] = self._spellings.scalar(member, value, bool(fields["tags"]))
            fields["tags"] += builtin
            loose += comments_inside(grammar, member)
        else:
            loose += comments_in(grammar, *value_trivia(grammar, member))
        with self._comments_of(member):
            if member.name is not None:
                fields["colon"] = trivia.colon(member.colon)
            return fields, trivia.comments(loose)
