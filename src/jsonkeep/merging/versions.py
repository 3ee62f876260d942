"""The documents and the plain data that users pass in, as drafts to read."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.convert.converter import converted, converted_value
from jsonkeep.dialects.base import Dialect
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import copy_of
from jsonkeep.editing.operations.operation import operation
from jsonkeep.editing.trivia.comment_text import lines_of
from jsonkeep.editing.trivia.insides import comments_inside
from jsonkeep.errors import EditError
from jsonkeep.syntax.nodes import lone
from jsonkeep.update.handles import Handle
from jsonkeep.update.inputs import prepare
from jsonkeep.update.sync import sync
from jsonkeep.wording import Advice


class Versions(NamedTuple):
    """Unedited drafts in our dialect."""

    base: Draft
    theirs: Draft
    base_has_text: bool


def draft_of(value: object) -> Draft | None:
    """The text of a document or a view. Plain data has none."""
    if not isinstance(value, Handle):
        return None
    draft, member = value._located()
    if member is draft.root:
        return draft
    copy = copy_of(draft, member, foreign=False)
    return Draft.of_text(draft.dialect, copy.margin + copy.text)


def scratch_copy(draft: Draft, text: str | None = None) -> Draft:
    """A draft with the same text, or with this, which edits lay out in the same way."""
    copy = Draft.of_text(draft.dialect, draft.text() if text is None else text)
    copy.dialect_is_guessed = draft.dialect_is_guessed
    copy.chosen_width = draft.chosen_width
    return copy


def synced_copy(model: Draft, value: object) -> Draft:
    """Plain data as text. It says nothing of comments or layout, so those are the model's."""
    copy = scratch_copy(model)
    with operation(copy):
        sync(copy, copy.root, prepare(copy, value, copies=False))
    return _unedited(copy)


def versions_for(ours: Draft, base: object, theirs: object) -> Versions:
    old, new = draft_of(base), draft_of(theirs)
    if old is None:
        base_draft = synced_copy(ours, base)
    else:
        # None of its text is ever written.
        base_draft = _in_dialect(old, ours.dialect, "the base", needs_comments=False)
    if new is None:
        # Both then have the same comments, so that none seems to have changed.
        return Versions(base_draft, synced_copy(base_draft, theirs), base_has_text=True)
    needs_comments = new.dialect is ours.dialect or _must_bring_comments(ours, old, new)
    their_draft = _in_dialect(new, ours.dialect, "theirs", needs_comments=needs_comments)
    return Versions(base_draft, their_draft, base_has_text=old is not None)


def _unedited(draft: Draft) -> Draft:
    return scratch_copy(draft) if draft.document.dirty else draft


def _must_bring_comments(ours: Draft, base: Draft | None, theirs: Draft) -> bool:
    """Ours in strict JSON has removed the base's comments, so they go even if theirs kept them."""
    if ours.dialect.line_marker or base is None:
        return True
    return not _comment_lines(theirs) <= _comment_lines(base)


def _in_dialect(draft: Draft, dialect: Dialect, name: str, *, needs_comments: bool) -> Draft:
    if draft.dialect is dialect:
        return _unedited(draft)
    try:
        if not needs_comments:
            converted_value(draft, draft.root, dialect, ())  # which refuses all but comments
        result = converted(draft, dialect, lossy=not needs_comments)
    except EditError as error:
        cause = str(error).removesuffix(f"; or {Advice.ALLOW_LOSS}")  # a merge allows none
        raise EditError(f"in {name}, {cause}") from None
    if draft.document.opener and dialect.grammar.byte_order_mark:
        return Draft.of_text(dialect, draft.document.opener + result.text())
    return result


def _comment_lines(draft: Draft) -> set[str]:
    comments = comments_inside(draft.grammar, lone(draft.document))
    return {line for comment in comments for line in lines_of(comment)}
