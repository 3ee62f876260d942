"""Moving members with their comments: one to any other place, or several into a new order."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout import refit
from jsonkeep.editing.layout.opening import close_up, put_beside_key
from jsonkeep.editing.layout.position import Slot
from jsonkeep.editing.layout.settle import Relayout, gap_by_habit, with_new_separator_by_habit
from jsonkeep.editing.layout.spacing import blank_lines_nearby
from jsonkeep.editing.operations.insert import GapsAround, only_member, placing, write_key
from jsonkeep.editing.operations.remove import take_out
from jsonkeep.editing.operations.replace import adopt, parsed
from jsonkeep.editing.style.colons import colon_for
from jsonkeep.editing.style.evidence.punctuation import is_plain_colon
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.headings import has_heading
from jsonkeep.editing.trivia.insides import comments_inside
from jsonkeep.editing.trivia.lines import at_both_ends
from jsonkeep.editing.trivia.pieces import comments_in
from jsonkeep.editing.trivia.reindenting import Reindenting, Shift
from jsonkeep.errors import EditError
from jsonkeep.prepared import Copy, Members
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member, chain
from jsonkeep.syntax.printer import print_value
from jsonkeep.wording import describe_path


class Lifted:
    """A member that has been taken out of its container, and is to be put down elsewhere."""

    def __init__(self, draft: Draft, member: Member) -> None:
        for shadowed in index.shadowed_by(member):
            take_out(draft, shadowed)
        self._draft = draft
        self._member = member
        self._origin = member.container
        self._indent = lines.indent_of(lines.before_member(member))
        has_comment = bool(gaps.peek(draft, member.container, member.prev).above)
        self._blank_lines = blank_lines_nearby(draft, member, before_comment=has_comment) or ()
        refit.watch_inside(draft, member)
        self._had_separator = gaps.peek(draft, member.container, member).has_separator
        self._inside = Reindenting(draft, member)
        self._comments = take_out(draft, member)

    def put(self, slot: Slot, name: Key | None) -> None:
        draft, member, container = self._draft, self._member, slot.container
        is_renamed = name != member.name
        orphans = self._comments_in_lost_tokens(container, is_renamed=is_renamed)
        if container is self._origin:
            slot = slot._replace(blank_lines=self._blank_lines)
        contents = self._as_contents(container, name)
        draft.set_name(member, name)
        with placing(draft, slot, member, self._comments, contents) as around:
            if member.is_hole and container.is_object:
                where = describe_path(index.path_of(member))
                raise EditError(f"a hole cannot stand in an object, at {where}")
            self._fit_key(is_renamed=is_renamed)
            self._fit_lines(around)
        nests = isinstance(member.value, Container) or (member.tags and draft.grammar.tag_brackets)
        if nests and container is not self._origin:
            parsed(draft, member, print_value(member))  # for the nesting limit
        adopt(draft, member, orphans)

    def _comments_in_lost_tokens(self, container: Container, *, is_renamed: bool) -> list[str]:
        """The comments inside a key that is to be rewritten, and around a colon that is to go."""
        grammar = self._draft.grammar
        key = self._member.key if grammar.part and is_renamed else ""
        colon = "" if container.is_object else self._member.colon
        return comments_in(grammar, key, colon)

    def _as_contents(self, container: Container, name: Key | None) -> Members:
        """What an empty container is to be laid out for."""
        if container.first is not None:
            return []
        member = self._member
        text = print_value(member)
        if isinstance(member.value, Container) and lines.has_break(text):
            return only_member(container, name, Copy(text, member))
        return only_member(container, name, data.unwrap(self._draft.grammar, member, tags=True))

    def _fit_key(self, *, is_renamed: bool) -> None:
        draft, member = self._draft, self._member
        old_colon = member.colon
        if not member.container.is_object:
            draft.set_key(member, "")
            draft.set_colon(member, "")
            return
        if is_renamed:
            write_key(draft, member)
        else:
            draft.set_colon(
                member,
                colon_for(Style(draft, member), member, opens=lines.holds_opened_container(member)),
            )
        if old_colon and not is_plain_colon(old_colon):
            draft.set_colon(member, old_colon)  # for its comments or its line end

    def _fit_lines(self, around: GapsAround) -> None:
        draft, member = self._draft, self._member
        shift = Shift(self._indent, lines.indent_of(lines.before_member(member)))
        around.before = around.before.with_right_comments(shift.gap(around.before))
        around.after = around.after.with_left_comments(shift.gap(self._comments))
        if not self._had_separator:
            around.after = with_new_separator_by_habit(Style(draft, member), around.after)
        shares_its_line = not around.before.breaks_line and not around.after.breaks_line
        if shares_its_line and self._is_alone_in_having_lines():
            put_beside_key(Style(draft, member), member)
            close_up(draft, member, Style(draft, member.container.owner))
        else:
            self._inside.apply(shift)

    def _is_alone_in_having_lines(self) -> bool:
        """Whether it is opened, for no comment's sake, among members that are not."""
        member = self._member
        others = (other for other in at_both_ends(member.container) if other is not member)
        return (
            lines.holds_opened_container(member)
            and not any(map(lines.holds_opened_container, others))
            and not comments_inside(self._draft.grammar, member)
        )


# Putting a container's members in a new order. Blank lines and free comments keep their places.


def reorder(
    draft: Draft, container: Container, order: list[Member], *, leaves_headings: bool = False
) -> None:
    """Deal these members, in this order, into the places that they have between them."""
    old = list(chain(container))
    moving = set(order)
    dealt = iter(order)
    new = [next(dealt) if member in moving else member for member in old]
    if new == old:
        return
    layout = Relayout(draft, container, gap_by_habit)
    gap_after = layout.old
    if leaves_headings:
        for member in old:
            if has_heading(draft, member):
                gap = gap_after[member.prev]
                gap_after[member.prev] = gap._replace(free=gap.free + gap.above, above=())
    gap_before = {member: gap_after[member.prev] for member in old}

    # Each gap stays where it is, and takes the comments of its new neighbours.
    new_gaps = {}
    for gap, left, right in zip(gap_after.values(), [None, *new], [*new, None], strict=True):
        if left is not None:
            gap = gap.with_left_comments(gap_after[left])
            if not gap_after[left].has_separator:
                gap = with_new_separator_by_habit(Style(draft, left), gap)
        if right is not None:
            gap = gap.with_right_comments(gap_before[right])
        new_gaps[left] = gap

    refit.watch(draft, container)
    for last in (old[-1], new[-1]):
        refit.watch_value(draft, last)
    with gaps.keeping_columns(draft, container.owner, first_line_too=False):
        draft.relink(container, new)
        layout.write(new_gaps)
