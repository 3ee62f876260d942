"""A three-way merge, in place, whole or not at all."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.braceless import enclose
from jsonkeep.editing.layout.opening import give_own_line
from jsonkeep.editing.operations.operation import operation
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.errors import ArgumentError
from jsonkeep.merging.conflicts import Conflict, MergeError
from jsonkeep.merging.context import Context
from jsonkeep.merging.grafting import graft_members
from jsonkeep.merging.markers import Outcome, outcome_of, stretches_of
from jsonkeep.merging.pairing import Values
from jsonkeep.merging.sides import SIDES, Place, Referee, Side, Trio
from jsonkeep.merging.versions import Versions, scratch_copy, versions_for
from jsonkeep.merging.walking import merge_container
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import MARK

_ARRAY_RULES = "order", "union"


def merge3(
    ours: Draft, base: object, theirs: object, *, prefer: Side | None = None, arrays: str = "order"
) -> list[Conflict]:
    """Apply what changed from `base` to `theirs`, and give the conflicts that `prefer` settled.

    Each of the two is a document, a view or plain data.
    """
    if prefer is not None and prefer not in SIDES:
        raise ArgumentError(f"prefer is 'ours', 'theirs' or None, not {prefer!r}")
    if arrays not in _ARRAY_RULES:
        raise ArgumentError(f"arrays is 'order' or 'union', not {arrays!r}")
    versions = versions_for(ours, base, theirs)
    if _merge_one_sided(ours, versions):
        return []
    takes_union = arrays == "union"
    untouched = ours.text()
    with ours.transaction():
        context = _merged(ours, versions, prefer or "ours", takes_union=takes_union)
        conflicts = context.referee.conflicts()
        if conflicts and prefer is None:
            our_way, their_way = (
                _outcome(scratch_copy(ours, untouched), versions, side, takes_union=takes_union)
                for side in SIDES
            )
            stretches = stretches_of(our_way, their_way, ours.newline)
            raise MergeError(conflicts, stretches, ours.newline)
    return conflicts


def _merge_one_sided(ours: Draft, versions: Versions) -> bool:
    """If at most one side changed the text, make ours that side's, and say so."""
    our_text, base_text, their_text = (
        draft.text().removeprefix(MARK) for draft in (ours, versions.base, versions.theirs)
    )
    if not versions.base_has_text:
        return their_text == our_text
    if base_text != our_text:
        return their_text in (base_text, our_text)
    with operation(ours):
        _follow_their_byte_order_mark(ours, versions)
        if their_text != our_text:
            ours.encodable(their_text, ours.root)
            graft_members(ours, ours.document, versions.theirs.document)
            ours.take_text_as_baseline()
    return True


def _follow_their_byte_order_mark(ours: Draft, versions: Versions) -> None:
    """Only in UTF-8 is it a matter of text. In other encodings it is part of ours."""
    drafts = ours, versions.base, versions.theirs
    our_mark, base_mark, their_mark = (draft.document.opener for draft in drafts)
    if our_mark == base_mark and all(draft.encoding == "utf-8" for draft in drafts):
        ours.set_byte_order_mark(their_mark)


def _merged(
    ours: Draft,
    versions: Versions,
    winner: Side,
    *,
    takes_union: bool,
    is_for_markers: bool = False,
) -> Context:
    with operation(ours):
        base, theirs, containers = _outermost_containers(ours, versions)
        context = Context(
            base,
            ours,
            theirs,
            base_has_text=versions.base_has_text,
            takes_union=takes_union,
            referee=Referee(winner),
            values=Values(ours.grammar),
            is_for_markers=is_for_markers,
        )
        merge_container(context, containers, Place())
        assert ours.watched is not None
        for container in context.opened:
            ours.watched.pop(container, None)  # or it might close up again, as it fits
    return context


def _outcome(scratch: Draft, versions: Versions, winner: Side, *, takes_union: bool) -> Outcome:
    context = _merged(scratch, versions, winner, takes_union=takes_union, is_for_markers=True)
    for member in context.contested:
        if member.container.has_brackets:
            give_own_line(scratch, member)
    return outcome_of(scratch, context.contested)


def _outermost_containers(ours: Draft, versions: Versions) -> tuple[Draft, Draft, Trio[Container]]:
    """The base and theirs, and where in the three to start.

    A braceless root holds the header that otherwise lies outside the root. So unless the three
    are alike in that, or there is no header to mind, they all get brackets.
    """
    base, theirs = versions.base, versions.theirs
    shapes = {_braceless_kind(draft) for draft in (base, ours, theirs)}
    if len(shapes) > 1:
        roots = [_bare_root(draft) for draft in (base, ours, theirs)]
        kinds = {root and root.is_object for root in roots}
        can_stay_braceless = ours.grammar.root == "braceless" and _braceless_kind(ours) is not None
        if can_stay_braceless and kinds in ({True}, {False}):
            return base, theirs, Trio(*roots)
        base, theirs = _enclosed(base), _enclosed(theirs)
        enclose(ours, ours.root)
    return base, theirs, Trio(base.document, ours.document, theirs.document)


def _braceless_kind(draft: Draft) -> str | None:
    root = draft.root.value
    if isinstance(root, str) or root.has_brackets:
        return None
    return "object" if root.is_object else "array"


def _bare_root(draft: Draft) -> Container | None:
    """The root's container, if the text holds nothing outside that or beside its opener."""
    root = draft.root
    if isinstance(root.value, str) or root.tags or not is_blank(draft.document.head + root.gap):
        return None
    has_opening_comment = gaps.read(draft, build(root.value), None).has_trailing_comment
    return None if has_opening_comment else root.value


def _enclosed(draft: Draft) -> Draft:
    if _braceless_kind(draft) is None:
        return draft
    copy = scratch_copy(draft)
    enclose(copy, copy.root)
    return scratch_copy(copy)
