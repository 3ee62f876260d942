"""The documents and the plain data that users pass in, as drafts to read."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.convert.converter import converted, converted_value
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
    elif old.dialect is ours.dialect:
        base_draft = _unedited(old)
    else:
        base_draft = converted(old, ours.dialect, lossy=True)  # none of its text is ever written

    if new is None:
        # Both then have the same comments, so that none seems to have changed.
        return Versions(base_draft, synced_copy(base_draft, theirs), base_has_text=True)
    if new.dialect is ours.dialect:
        their_draft = _unedited(new)
    elif old is not None and old.dialect is new.dialect and old.text() == new.text():
        their_draft = base_draft
    else:
        their_draft = _converted_theirs(ours, old, new)
    return Versions(base_draft, their_draft, base_has_text=old is not None)


def _unedited(draft: Draft) -> Draft:
    return scratch_copy(draft) if draft.document.dirty else draft


def _converted_theirs(ours: Draft, base: Draft | None, theirs: Draft) -> Draft:
    """Strict JSON has dropped the base's comments, so there it is no loss if theirs kept them."""
    dialect = ours.dialect
    try:
        if dialect.line_marker or base is None or _comment_lines(theirs) - _comment_lines(base):
            return converted(theirs, dialect, lossy=False)
        converted_value(theirs, theirs.root, dialect, ())  # which refuses all but comments
        return converted(theirs, dialect, lossy=True)
    except EditError as error:
        cause = str(error).removesuffix(f"; or {Advice.ALLOW_LOSS}")  # a merge allows none
        raise EditError(f"theirs cannot be merged in: {cause}") from None


def _comment_lines(draft: Draft) -> set[str]:
    comments = comments_inside(draft.grammar, lone(draft.document))
    return {line for comment in comments for line in lines_of(comment)}
