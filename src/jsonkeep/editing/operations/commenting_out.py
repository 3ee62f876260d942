"""Turning a member into a comment, and a commented-out member back into a member.

"a": 1,                 "a": 1
"tls": {          <->   // "tls": {
  "on": true            //   "on": true
}                       // }
"""

from __future__ import annotations

import re
from itertools import islice

from jsonkeep.dialects.base import Unwritable
from jsonkeep.dialects.refusal import refusal
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.indentation import closer_indent
from jsonkeep.editing.layout.opening import give_own_line
from jsonkeep.editing.layout.separators import gap_by_habit, with_separator
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations.comments import model_comment
from jsonkeep.editing.operations.insert import GapsAround, placing
from jsonkeep.editing.operations.install import parsed
from jsonkeep.editing.operations.remove import detaching, unlink_between
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.free_comments import is_commented_out
from jsonkeep.editing.trivia.neighbours import siblings
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.editing.trivia.reindenting import Reindenting, Shift
from jsonkeep.editing.trivia.twins import Twin, twins_after, twins_of
from jsonkeep.errors import EditError, PathError
from jsonkeep.syntax import index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.syntax.printer import print_value
from jsonkeep.syntax.steps import Fault

_SIBLINGS_SEARCHED = 8  # for a trailing comment in the same column


def comment_out(draft: Draft, member: Member) -> None:
    """Comment out a member and those that it shadows. The comments above them stay."""
    if member.container.is_document:
        raise EditError("the root cannot be commented out")
    path = index.path_of(member)
    try:
        draft.dialect.check_comment(draft.dialect.line_marker)
        for each in (*index.shadowed_by(member), member):
            _comment_out_one(draft, each)
    except Unwritable as cause:
        raise refusal(
            draft.dialect, path, cause, lambda d: d.check_comment(d.line_marker)
        ) from None


def _comment_out_one(draft: Draft, member: Member) -> None:
    container = member.container
    give_own_line(draft, member)
    before = gap_by_habit(draft, container, member.prev, whole=False)
    after = gap_by_habit(draft, container, member, whole=False)
    written = gaps.read_tidy(draft, container, member, whole=False)

    indent = lines.indent_of(lines.last_line(before.margin))
    text = before.before_member + member.key + member.colon + print_value(member)
    text += written.first_line + "".join(written.continued)
    newline = Style(draft, member).newline()
    comment_lines = _as_comment_lines(
        draft, newline + indent + text, indent, _marker(draft, member)
    )

    free = (*before.free, *before.above, *comment_lines)
    before = before.with_right_comments(NO_COMMENTS)._replace(free=free)
    with detaching(draft, member):
        unlink_between(draft, member, before, after)


def _marker(draft: Draft, member: Member) -> str:
    model = model_comment(draft, member, "above")
    return "#" if model and model.startswith("#") else draft.dialect.line_marker


def _as_comment_lines(draft: Draft, text: str, indent: str, marker: str) -> list[str]:
    """Each line with the marker after this indentation. `CommentLine.text` is the inverse.

    A line with less indentation, as inside a string, gets it in column 0.
    """
    _, *parts = re.split(f"({draft.grammar.newline})", text)
    comment_lines = []
    for line_end, line in zip(parts[::2], parts[1::2], strict=True):
        start = indent if line.startswith(indent) or not line else ""
        comment = f"{marker} {line.removeprefix(start)}" if line else marker
        draft.dialect.check_comment(comment)
        comment_lines.append(line_end + start + comment)
    return comment_lines


def uncomment(draft: Draft, container: Container, name: Key) -> Member:
    """Bring back the last of an object's commented-out members with this key."""
    where = describe_path((*index.path_of(container.holder), name))
    twins = twins_of(draft, container, name)
    if not twins:
        raise PathError(f"there is no commented-out member for {where}")
    if name in index.by_key(container):
        raise EditError(f"{where} already exists; remove it or comment it out first")
    # Prose such as `// port: the one to listen on` gives way to a member further up.
    twin = next((each for each in reversed(twins) if _is_meant(draft, each)), twins[-1])
    scratch, member = _read(draft, twin, where)

    comments = gaps.read_tidy(scratch, member.container, member)
    inside = Reindenting(draft, member)
    old_indent = lines.indent_of(lines.before_member(member))
    keeps_separator = _is_followed_by_a_separator(draft, twin, comments)
    comments = NO_COMMENTS.with_left_comments(comments)._replace(is_aligned=False)
    comments = comments.with_right_comments(gaps.read(scratch, member.container, None))

    scratch.unlink(member)
    slot = Slot(
        container, twin.left, lines_above=twin.lines_above, replaced=len(twin.comment_lines)
    )
    was_empty = build(container).first is None
    with placing(draft, slot, member, comments, contents=[]) as around:
        _indent_as_its_marker(draft, twin, member, around)
        shift = Shift(old_indent, lines.indent_of(lines.last_line(around.before.margin)))
        inside.apply(shift)
        around.before = around.before.with_right_comments(shift.gap(comments))
        around.after = around.after.with_left_comments(shift.gap(comments))
        around.after = _in_neighbours_column(draft, twin, member, around.after)
        if was_empty:
            around.after = with_separator(draft, around.after, wanted=keeps_separator)
    parsed(draft, member, print_value(member))  # for the nesting limit
    return member


def _is_meant(draft: Draft, twin: Twin) -> bool:
    return twin.is_member or is_commented_out(
        draft.grammar, twin.comment_lines[0].comment, in_array=False
    )


def _read(draft: Draft, twin: Twin, where: str) -> tuple[Draft, Member]:
    """A twin's text as the only member of a scratch document."""
    text = twin.text
    first_line = text.lstrip(" \t")
    if first_line.startswith(draft.grammar.separator):
        text = text.replace(draft.grammar.separator, " ", 1)
    try:
        scratch = Draft(draft.dialect, parse(draft.grammar, f"{{\n{text}{draft.newline}}}"))
        assert isinstance(scratch.root.value, Container)
        members = index.members_of(scratch.root.value)
    except Fault:
        members = []
    if not twin.is_member or len(members) != 1:
        shown = lines.first_line(text).strip()
        raise EditError(f"the comment for {where} is not one member: {shown!r:.100}")
    return scratch, members[0]


def _is_followed_by_a_separator(draft: Draft, twin: Twin, own: Gap) -> bool:
    """An only member keeps its comma, unless that would be the file's first trailing one."""
    if not own.has_separator:
        return False
    style = Style(draft, twin.container.holder)
    if shown := style.trailing_separators_nearby(opened=True, is_object=True):
        return any(shown)
    *_, last = twins_after(draft, twin.container, twin.left)
    return draft.grammar.separator in lines.last_line(last.text)


def _indent_as_its_marker(draft: Draft, twin: Twin, member: Member, around: GapsAround) -> None:
    """Unless the marker stands at the margin, as some editors put it, or commas lead the lines."""
    first = twin.comment_lines[0]
    outer = closer_indent(Style(draft, member), twin.container)
    if is_blank(around.before.margin) and len(first.indent) > len(outer):
        around.before = around.before.with_line_break(first.line_end + first.indent)


def _in_neighbours_column(draft: Draft, twin: Twin, member: Member, gap: Gap) -> Gap:
    """A trailing comment that is aligned with those of real members stays where it is.

    "a": 1,      /* x */          "a": 1,      /* x */
    // "b": 2,   /* y */     ->   "b": 2,      /* y */
    """
    if gap.comment_column is None or len(twin.comment_lines) > 1:
        return gap
    [line] = twin.comment_lines
    lost = lines.width(line.indent + line.comment) - lines.width(twin.text)
    column = gap.comment_column + lost
    for other in islice(siblings(member), _SIBLINGS_SEARCHED):
        theirs = gaps.read(draft, twin.container, other, whole=False)
        if theirs.is_aligned and theirs.comment_column == column:
            return gap._replace(comment_column=column, is_aligned=True)
    return gap
