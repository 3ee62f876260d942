"""Carrying a member from one place to another, with its comments and its spelling.

    {                                     {
      // why           take, then put       "to": {
      "a": 0xF, // how       ->               // why
      "to": {}                                "a": 0xF // how
    }                                       }
                                          }

`take` removes a member and gives it as a `Carried`; `look` gives the same and leaves the member.
`put` places it in a slot; `put_over` gives its text to a member that was already written as data.
"""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

from jsonkeep.core.messages import describe_path
from jsonkeep.editing import parsed, runs
from jsonkeep.editing.grafting import PairMembers, graft, pair_by_place
from jsonkeep.editing.insert import GapsAround, only_member, placing, write_key
from jsonkeep.editing.remove import own_comments, take_out
from jsonkeep.editing.replace import adopt
from jsonkeep.errors import EditError
from jsonkeep.layout import refit
from jsonkeep.layout.copies import copy_of, copy_text
from jsonkeep.layout.opening import give_own_line, open_if_on_one_line, put_beside_key
from jsonkeep.layout.position import Position, Slot
from jsonkeep.layout.settle import (
    gap_by_habit,
    settle,
    with_new_separator_by_habit,
    with_separator,
)
from jsonkeep.layout.spacing import (
    blank_lines_above_comment,
    blank_lines_nearby,
    needs_own_line,
)
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Copy, Members
from jsonkeep.style.colons import colon_for
from jsonkeep.style.evidence.punctuation import is_plain_colon
from jsonkeep.style.local import Style
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member, gap_after
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import gaps, lines, rows
from jsonkeep.trivia.insides import has_comment
from jsonkeep.trivia.lines import at_both_ends
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.trivia.pieces import comments_in, may_hold_comment, text_of
from jsonkeep.trivia.reindenting import Shift, shift_key, shift_value

_NO_KEY = b""  # no text has this key: in DJON, what decodes is a str


class _LastPlace(NamedTuple):
    """The gaps around a container's last member, kept in case it is put back as the last."""

    left: Member | None
    before: Gap
    after: Gap


class Carried(NamedTuple):
    """A member that is being moved or copied, with its text, comments and old surroundings."""

    source: Draft  # whose dialect its text is in
    member: Member  # for its key and colon. After `take` it is the node itself, else a copy of it
    text: Copy  # of its value
    comments: Gap  # those that it owned above, before and after it
    indent: str  # of the line that it started on
    had_separator: bool
    origin: Container  # that it was in
    blank_lines: tuple[str, ...] = ()  # that the members there have between them
    last_place: _LastPlace | None = None  # if it was the last member there
    run: runs.Run | None = None  # that it was in, if that has a heading


# Taking


def look(source: Draft, member: Member, *, foreign: bool = False) -> Carried:
    """Describe a member as a `Carried` without removing it. `foreign` is for another file."""
    container = member.container
    after = gaps.peek(source, container, member)
    last_place = None
    if member.next is None and not container.is_document:
        around = (gaps.read_tidy(source, container, left) for left in (member.prev, member))
        last_place = _LastPlace(member.prev, *around)
    return Carried(
        source,
        copy(member),
        copy_of(source, member, foreign=foreign),
        comments_to_carry(source, member),
        lines.indent_of(lines.before_member(member)),
        after.has_separator,
        container,
        last_place=last_place,
        run=runs.run_of(source, member),
    )


def comments_to_carry(draft: Draft, member: Member) -> Gap:
    """The comments that move with a member, or `NO_COMMENTS` itself if there are none."""
    container = member.container
    around = gap_after(container, member.prev) + member.gap
    if container.is_document or not may_hold_comment(around):
        return NO_COMMENTS
    comments = own_comments(draft, member)
    return comments if may_hold_comment(comments.text) else NO_COMMENTS


def take(draft: Draft, member: Member) -> Carried:
    """Take a member out of its container, to be `put` elsewhere. Entries and views follow it."""
    for shadowed in index.shadowed_by(member):
        take_out(draft, shadowed)
    carried = look(draft, member)
    has_comment_above = bool(gaps.peek(draft, member.container, member.prev).above)
    blank_lines = blank_lines_nearby(draft, member, before_comment=has_comment_above) or ()
    refit.watch_inside(draft, member)
    take_out(draft, member)
    return carried._replace(member=member, blank_lines=blank_lines)


def vacate_key(draft: Draft, member: Member) -> None:
    """Free the key of a member that is about to go, so that another can first be added with it.

    Its object then never empties and forgets its layout.
    """
    for shadowed in index.shadowed_by(member):
        take_out(draft, shadowed)
    if member.container.is_object:
        draft.set_name(member, _NO_KEY)


# Putting


def put(draft: Draft, carried: Carried, slot: Slot, name: Key | None) -> None:
    """Put a member that was taken from this draft into a slot, under this name."""
    member, container = carried.member, slot.container
    run = carried.run
    if container is carried.origin:
        slot = slot._replace(blank_lines=carried.blank_lines)
        if top_of_own_run := runs.below_own_heading(draft, run, slot):
            slot = top_of_own_run
            run = None  # since the member does not leave it
    contents = _as_contents(draft, carried, container, name)
    old = copy(member)
    draft.set_name(member, name)
    with placing(draft, slot, member, carried.comments, contents) as around:
        if member.is_hole and container.is_object:
            where = describe_path(index.path_of(member))
            raise EditError(f"a hole cannot stand in an object, at {where}")
        orphans = _fit_key(draft, old, member)
        fit_lines(draft, carried, member, around)
    nests = isinstance(member.value, Container) or (member.tags and draft.grammar.tag_brackets)
    if nests and container is not carried.origin:
        parsed(draft, member, print_value(member))  # for the nesting limit
    adopt(draft, member, orphans)
    runs.note_arrival(draft, run, member)


def put_over(draft: Draft, carried: Carried, member: Member, *, key: bool, value: bool) -> None:
    """Give an existing member the look of a carried one from the same file.

    The member gets the carried comments in addition to its own. With `key` it also gets the key's
    spelling, and with `value` the value's text. Entries and views inside it stay valid.
    """
    container, comments = member.container, carried.comments
    inner_comments = value and lines.has_break(carried.text.text) and holds_comment(carried)
    if needs_own_line(draft, comments):
        set_on_own_line(draft, member)
    elif inner_comments:
        open_if_on_one_line(draft, container)
    refit.watch(draft, container)
    around = GapsAround(*(gap_by_habit(draft, container, left) for left in (member.prev, member)))
    is_last_again = key and container is carried.origin and member.next is None
    is_restored = is_last_again and _restore_last_place(draft, carried, member, around)
    if comments.above and not (is_restored or around.before.above or around.before.free):
        around.before = around.before._replace(free=blank_lines_above_comment(draft, member))
    had_before = around.before
    with gaps.keeping_columns(draft, member):
        orphans = _fit_key(draft, carried.member, member) if key else []
        if comments.has_trailing_comment:  # any that are there stay beside the new ones
            orphans += comments_in(draft.grammar, around.after.first_line, *around.after.continued)
        fit_lines(draft, carried, member, around, value=value)
        if comments.above or comments.before_member:  # they go below any that are there
            around.before = around.before._replace(
                above=had_before.above + around.before.above,
                before_member=had_before.before_member + around.before.before_member,
            )
        settle(draft, container, member.prev, around.before)
        settle(draft, container, member, around.after)
    if value:
        refit.watch_new(draft, member, is_rendered=False)
    adopt(draft, member, orphans)


def _restore_last_place(draft: Draft, carried: Carried, member: Member, around: GapsAround) -> bool:
    """Restore the layout around a last member that left and came back. Return whether it did.

    A new last member goes above the free comments, and an emptied container forgets its layout.
    But `d[new] = d.pop(old)` on the last member should change no more than its key.
    """
    place = carried.last_place
    if place is None or place.left is not member.prev:
        return False
    now = comments_in(draft.grammar, around.before.rest, around.after.rest)
    if now != comments_in(draft.grammar, *place.before.free, place.after.rest):
        return False
    around.before = around.before._replace(free=place.before.free).with_margin_of(place.before)
    after = around.after._replace(free=place.after.free, before_member=place.after.before_member)
    wanted = place.after.has_separator
    around.after = with_separator(draft, after.with_margin_of(place.after), wanted=wanted)
    return True


def set_on_own_line(draft: Draft, member: Member) -> None:
    """Give a member a line to itself. The comment of a row that it ended stays with the row."""
    container = member.container
    ends_row = rows.ends_commented_row(draft, member)
    give_own_line(draft, member)
    if ends_row:
        before, after = (gaps.read_tidy(draft, container, left) for left in (member.prev, member))
        before, after = rows.hand_over(draft, after, to=before)
        settle(draft, container, member.prev, before)
        settle(draft, container, member, after)


def remove_comments(draft: Draft, member: Member, comments: Gap) -> None:
    """Remove these comments from above and beside a member, wherever they are still unchanged."""
    container, grammar = member.container, draft.grammar
    before, after = (gaps.read_tidy(draft, container, left) for left in (member.prev, member))

    def say_the_same(*texts: str) -> bool:
        return len({text_of(comments_in(grammar, text)) for text in texts}) == 1

    if say_the_same("".join(before.above) + before.before_member, comments.rest):
        with gaps.keeping_columns(draft, member):
            settle(draft, container, member.prev, before.with_right_comments(NO_COMMENTS))
    if say_the_same(*(gap.first_line + "".join(gap.continued) for gap in (after, comments))):
        settle(draft, container, member, after.with_left_comments(NO_COMMENTS))


def holds_comment(carried: Carried) -> bool:
    """Whether there is a comment inside a carried value."""
    text, grammar = carried.text.text, carried.source.grammar
    if not carried.source.seems_commented(text):
        return False
    if isinstance(carried.member.value, str):
        return has_comment(grammar, carried.member)
    return has_comment(grammar, Draft.of_text(carried.source.dialect, text).root)


def _as_contents(draft: Draft, carried: Carried, container: Container, name: Key | None) -> Members:
    """The contents that an empty container will have, from which its layout is chosen."""
    if container.first is not None:
        return []
    if isinstance(carried.member.value, Container) and lines.has_break(carried.text.text):
        return only_member(container, name, carried.text)
    return only_member(container, name, data.unwrap(draft.grammar, carried.member, tags=True))


def _fit_key(draft: Draft, old: Member, member: Member) -> list[str]:
    """Give a member a key and colon like its old ones. Return any comments that fell out of them.

    A new name is quoted as the old one was. The colon is spaced as its new neighbours' are.
    """
    is_renamed = member.name != old.name
    orphans = comments_in(draft.grammar, old.key) if draft.grammar.part and is_renamed else []
    if not member.container.is_object:
        draft.set_key(member, "")
        draft.set_colon(member, "")
        return orphans + comments_in(draft.grammar, old.colon)
    draft.set_key(member, old.key)
    if is_renamed:
        write_key(draft, member)
    else:
        draft.set_colon(member, colon_for(Style(draft, member), member))
    if old.colon and not is_plain_colon(old.colon):
        draft.set_colon(member, old.colon)  # for its comments or its line end
    return orphans


def fit_lines(
    draft: Draft, carried: Carried, member: Member, around: GapsAround, *, value: bool = True
) -> None:
    """Give a member the carried comments and value, at the indentation of its present line."""
    newline = Style(draft, member).newline() if carried.text.is_foreign else ""
    shift = Shift(carried.indent, lines.indent_of(lines.before_member(member)), newline)
    comments = shift.gap(carried.comments)
    if comments.above or comments.before_member:
        around.before = around.before.with_right_comments(comments)
    if comments.has_trailing_comment:
        around.after = around.after.with_left_comments(comments)
        if not carried.had_separator:
            around.after = with_new_separator_by_habit(Style(draft, member), around.after)
    if not value:
        return
    shares_its_line = not around.before.breaks_line and not around.after.breaks_line
    closes_up = shares_its_line and _should_join_its_lines(carried, member)
    if closes_up:
        put_beside_key(Style(draft, member), member)
    elif member.colon == carried.member.colon:
        shift_key(draft, member, shift)
    put_value(draft, carried, member, inline=closes_up)


def _should_join_its_lines(carried: Carried, member: Member) -> bool:
    """Whether a carried container spans lines, has no comment, and has only one-line siblings."""
    others = (other for other in at_both_ends(member.container) if other is not member)
    return (
        isinstance(carried.member.value, Container)
        and lines.has_break(carried.text.text)
        and not any(map(lines.holds_opened_container, others))
        and not holds_comment(carried)
    )


def put_value(
    draft: Draft,
    carried: Carried,
    member: Member,
    *,
    inline: bool,
    pair: PairMembers = pair_by_place,
) -> None:
    """Give a member a carried value, re-indented or, if `inline`, closed up to one line.

    The value is in the draft's dialect. The gap after the member is the caller's to settle.
    """
    style, text = Style(draft, member), carried.text
    draft.encodable(text.text, member)
    if isinstance(carried.member.value, str):
        graft(draft, member, carried.member, pair)
        if lines.has_break(text.text):
            indent = lines.indent_of(lines.before_member(member))
            shift = Shift(carried.indent, indent, style.newline(), text.unit or "", style.unit())
            shift_value(draft, member, shift)
        return
    line = lines.before_value(member)
    column = lines.width(line) - sum(len(tag.opening) for tag in member.tags)
    new_text = copy_text(style, text, Position(lines.indent_of(line), column, inline=inline))
    if new_text != print_value(member):
        graft(draft, member, parsed(draft, member, new_text), pair)
