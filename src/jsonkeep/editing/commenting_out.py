"""Turning a member into a comment, and a commented-out member back into a member.

"a": 1,                 "a": 1
"tls": {          <->   // "tls": {
  "on": true            //   "on": true
}                       // }
"""

from __future__ import annotations

import re
from itertools import islice
from typing import Any

from jsonkeep.core.messages import Advice, Message, describe_path
from jsonkeep.dialects import refusal
from jsonkeep.dialects.base import LONE_CR, Ending, Unwritable
from jsonkeep.editing import parsed
from jsonkeep.editing.carrier import fit_lines, set_on_own_line, take
from jsonkeep.editing.comments import line_marker_for
from jsonkeep.editing.insert import GapsAround, placing
from jsonkeep.editing.remove import detaching, unlink_between
from jsonkeep.errors import EditError, PathError
from jsonkeep.layout.position import Slot
from jsonkeep.layout.settle import (
    closer_indent,
    gap_by_habit,
    respell,
    with_separator,
)
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import equal_as_json, json_hash
from jsonkeep.style.local import Style
from jsonkeep.syntax import index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member
from jsonkeep.syntax.printer import print_value
from jsonkeep.syntax.steps import Fault
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.commented_out import commented_out_in
from jsonkeep.trivia.insides import ending_of, inner_gaps
from jsonkeep.trivia.lines import siblings
from jsonkeep.trivia.ownership import (
    NO_COMMENTS,
    Gap,
    is_commented_out,
    surely_commented_out,
)
from jsonkeep.trivia.pieces import is_blank
from jsonkeep.trivia.twins import Twin, ends_the_text, twins_of, values_in

_SIBLINGS_SEARCHED = 8  # for a trailing comment in the same column


def comment_out(draft: Draft, member: Member) -> None:
    """Comment out a member and earlier duplicates of its key. The comments above them stay."""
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
    set_on_own_line(draft, member)
    before = gap_by_habit(draft, container, member.prev, whole=False)
    after = gap_by_habit(draft, container, member, whole=False)
    _spell_without_lone_crs(draft, member)

    comment_lines = _as_comment_lines(draft, member, before)
    if not _reads_as_commented_out(draft, container, comment_lines):
        comment_lines = _as_unmistakable_lines(draft, member, before)

    written = draft.commented_out.setdefault(container, {})
    written[tuple(line.strip() for line in comment_lines)] = draft.version

    free = (*before.free, *before.above, *comment_lines)
    before = before.with_right_comments(NO_COMMENTS)._replace(free=free)
    with detaching(draft, member):
        unlink_between(draft, member, before, after)
    if container.first is None and container.owner is draft.root:
        draft.keep_former_style()


def _spell_without_lone_crs(draft: Draft, member: Member) -> None:
    """Escape any lone CR in a member's strings, if the dialect forbids one at a comment's end."""
    if draft.dialect.reader.takes_lone_cr:
        return
    for each in [member, *(left for _, left in inner_gaps(member) if left is not None)]:
        if isinstance(each.value, str) and re.search(LONE_CR, each.value):
            respell(draft, each)


def _reads_as_commented_out(draft: Draft, container: Container, comment_lines: list[str]) -> bool:
    """Whether all of these lines will be taken for one commented-out member."""
    text = "".join(comment_lines)
    found = surely_commented_out(draft.grammar, text, in_array=not container.is_object)
    return range(len(text)) in found


def _as_unmistakable_lines(draft: Draft, member: Member, before: Gap) -> list[str]:
    """Comment lines for a member that would otherwise look like an ordinary comment.

    A separator is added, so that `uncomment` can tell them apart. A naked string cannot take a
    separator, so it gets quotes instead.

    default: 30   ->   # default: 30;          size: in bytes   ->   // size: "in bytes"
    """
    if ending_of(draft.dialect, member) is not Ending.LINE_END:
        return _as_comment_lines(draft, member, before, with_a_separator=True)
    respell(draft, member)
    return _as_comment_lines(draft, member, before)


def _as_comment_lines(
    draft: Draft, member: Member, before: Gap, *, with_a_separator: bool = False
) -> list[str]:
    """A member's lines, with the comments beside it, as whole lines of a gap."""
    margin = lines.last_line(before.margin)
    indent = lines.indent_of(margin)
    after = gaps.read_tidy(draft, member.container, member, whole=False)
    if ending_of(draft.dialect, member) is Ending.LINE_END:
        after = NO_COMMENTS  # a separator from a later line would join the string
    trailing = after.first_line + "".join(after.continued)
    if with_a_separator and not is_blank(margin):
        indent = margin.removesuffix(margin.lstrip())
    else:
        margin = indent
        if with_a_separator and not after.separator:
            trailing = _with_separator_first(draft, after)
    text = margin + before.before_member + member.key + member.colon + print_value(member)
    marker = line_marker_for(draft, member)
    return _marked(draft, Style(draft, member).newline() + text + trailing, indent, marker)


def _with_separator_first(draft: Draft, gap: Gap) -> str:
    """A new separator followed by a gap's trailing comments, whose later lines stay aligned."""
    continued = (re.sub("(?=[/#])", " ", line, count=1) for line in gap.continued)
    return draft.grammar.separator + gap.first_line + "".join(continued)


def _marked(draft: Draft, text: str, indent: str, marker: str) -> list[str]:
    """Turn each line of a text into a comment, with the marker placed after `indent`.

    A line with less indentation, as inside a string, gets the marker in column 0.
    `CommentLine.uncommented` is the inverse.
    """
    _, *parts = re.split(f"({draft.grammar.newline})", text)
    comment_lines = []
    for line_end, line in zip(parts[::2], parts[1::2], strict=True):
        start = indent if line.startswith(indent) or not line else ""
        comment = f"{marker} {line.removeprefix(start)}" if line else marker
        draft.dialect.check_comment(comment)
        comment_lines.append(line_end + start + comment)
    return comment_lines


def uncomment(draft: Draft, container: Container, name: Key, value: Any = ...) -> Member:
    """Bring back an object's commented-out member with this key, and this value if one is given."""
    where = describe_path((*index.path_of(container.holder), name))
    twins = twins_of(draft, container, name)
    if value is not ...:
        twins = _with_value(draft, twins, value)
        if not twins:
            raise PathError(f"{where} is no array, and is not commented out as {value!r:.100}")
    if not twins:
        raise PathError(f"there is no commented-out member for {where}")
    if name in index.by_key(container):
        raise EditError(f"{where} already exists; remove it or comment it out first")
    twins = _likeliest(draft, twins)
    if value is ... and len(twins) > 1 and twins[-1].member.is_one_member:
        _refuse_if_they_differ(draft, twins, where)
    return _bring_back(draft, twins[-1], where)


def uncomment_element(draft: Draft, array: Container, value: Any) -> Member:
    """Bring back an array's commented-out element with this value."""
    where = f"{value!r:.100} in {describe_path(index.path_of(array.holder))}"
    twins = _with_value(draft, twins_of(draft, array, json_hash(value)), value)
    if not twins:
        raise PathError(f"there is no commented-out element {where}")
    return _bring_back(draft, _likeliest(draft, twins)[-1], where)


def _values_of(draft: Draft, twin: Twin) -> list[Any]:
    return values_in(draft.grammar, twin.member, in_array=not twin.container.is_object)


def _with_value(draft: Draft, twins: list[Twin], value: Any) -> list[Twin]:
    return [t for t in twins if any(equal_as_json(each, value) for each in _values_of(draft, t))]


def _likeliest(draft: Draft, twins: list[Twin]) -> list[Twin]:
    """The twins to uncomment: those that `comment_out` wrote last, or the likeliest members."""
    written = draft.commented_out.get(twins[0].container, {})
    latest = max(twins, key=lambda twin: written.get(_comments_of(twin), -1))
    if _comments_of(latest) in written:
        return [twin for twin in twins if _comments_of(twin) == _comments_of(latest)]
    best = max(map(_likelihood, twins))
    return [twin for twin in twins if _likelihood(twin) == best]


def _refuse_if_they_differ(draft: Draft, twins: list[Twin], where: str) -> None:
    values = [value for twin in twins for value in _values_of(draft, twin)]
    if not all(equal_as_json(value, values[0]) for value in values):
        shown = ", ".join(f"{value!r:.40}" for value in values)
        cause = Message(f"{where} is commented out with several values ({shown})")
        raise EditError(cause.adding("; set it to the one that you mean, or ", Advice.NAME_VALUE))


def _comments_of(twin: Twin) -> tuple[str, ...]:
    return tuple(line.comment.strip() for line in twin.comment_lines)


def _bring_back(draft: Draft, twin: Twin, where: str) -> Member:
    """Replace a twin's comment lines by the member that they hold."""
    container = twin.container
    scratch, member = _parse_twin(draft, twin, where)

    after = gaps.read_tidy(scratch, member.container, member)
    carried = take(scratch, member)
    carried = carried._replace(comments=carried.comments._replace(is_aligned=False))
    was_empty = build(container).first is None
    keeps_separator = was_empty and _is_followed_by_a_separator(draft, twin, after)
    gap = gaps.read_tidy(draft, container, twin.left, whole=False)
    lacks_last_line_end = ends_the_text(container, twin.left, gap)
    if lacks_last_line_end:
        gap = gap._replace(margin=draft.newline, before_member="")
    slot = _slot_in_place_of(draft, twin, gap)
    with placing(draft, slot, member, carried.comments, contents=[]) as around:
        around.before = around.before._replace(free=(twin.above,) if twin.above else ())
        around.after = around.after._replace(free=(twin.below,) if twin.below else ())
        if lacks_last_line_end:
            around.after = around.after._replace(margin="")
        _indent_as_its_marker(draft, twin, member, around)
        gaps.write_shape(draft, container, twin.left, around.before)
        fit_lines(draft, carried._replace(had_separator=True), member, around)
        around.after = _in_neighbours_column(draft, twin, member, around.after)
        if was_empty:
            around.after = with_separator(draft, around.after, wanted=keeps_separator)
    if ending_of(draft.dialect, member) is Ending.ANYTHING:  # or it is no value without its gap
        parsed(draft, member, print_value(member))  # for the nesting limit
    return member


def _likelihood(twin: Twin) -> tuple[bool, bool]:
    """A rank for how likely a twin is to be a member, and not a remark such as `// port: any`.

    Below the last member a comment has nothing to describe, so one that parses is taken as sure.
    """
    is_below_all = twin.member.is_one_member and twin.left is twin.container.last
    return twin.member.is_sure or is_below_all, twin.member.is_one_member


def _slot_in_place_of(draft: Draft, twin: Twin, gap: Gap) -> Slot:
    """Cut a gap's lines down to the twin's own, and return a slot that replaces those.

    The caller restores the other lines unparsed, since parsing them for each twin is quadratic.
    """
    own_lines = tuple(line.line_end + line.indent + line.comment for line in twin.comment_lines)
    gaps.write(draft, twin.container, twin.left, gap._replace(free=own_lines, above=()))
    return Slot(twin.container, twin.left, lines_above=0, replaced=len(own_lines))


def _parse_twin(draft: Draft, twin: Twin, where: str) -> tuple[Draft, Member]:
    """Parse a twin. Return a scratch draft, and the member in it."""
    text = twin.member.as_container(draft.grammar, in_array=not twin.container.is_object)
    try:
        scratch = Draft.of_text(draft.dialect, text)
        assert isinstance(scratch.root.value, Container)
        members = index.members_of(scratch.root.value)
    except Fault:
        members = []
    if not twin.member.is_one_member or len(members) != 1:
        shown = lines.first_line(twin.member.text).strip()
        raise EditError(f"the comment for {where} is not one member: {shown!r:.100}")
    return scratch, members[0]


def _is_followed_by_a_separator(draft: Draft, twin: Twin, own: Gap) -> bool:
    """Whether a member that is uncommented into an empty container keeps its trailing comma.

    Nearby containers decide. If they show nothing, the last commented-out member does.
    """
    if not own.has_separator:
        return False
    style = Style(draft, twin.container.holder)
    in_array = not twin.container.is_object
    if shown := style.trailing_separators_nearby(opened=True, is_object=not in_array):
        return any(shown)
    below = commented_out_in(draft.grammar, twin.below, in_array=in_array)
    members = (each for each in below if each.name is not None or (in_array and each.is_sure))
    *_, last = twin.member, *members
    if draft.grammar.separator not in lines.last_line(last.text):
        return False
    # `// port: 80,` shows no habit, as it needs its comma to look like a member.
    line = last.comment_lines[0]
    bare = line.comment.replace(draft.grammar.separator, "", 1)
    return len(last.comment_lines) > 1 or is_commented_out(draft.grammar, bare, in_array=in_array)


def _indent_as_its_marker(draft: Draft, twin: Twin, member: Member, around: GapsAround) -> None:
    """Indent an uncommented member like its comment marker, if that was indented at all."""
    first = twin.comment_lines[0]
    outer = closer_indent(twin.container)
    if is_blank(around.before.margin) and len(first.indent) > len(outer):
        around.before = around.before.with_line_break(first.line_end + first.indent)


def _in_neighbours_column(draft: Draft, twin: Twin, member: Member, gap: Gap) -> Gap:
    """A gap whose trailing comment stays in its column, if real members have theirs there.

    "a": 1,      /* x */          "a": 1,      /* x */
    // "b": 2,   /* y */     ->   "b": 2,      /* y */
    """
    if gap.comment_column is None or len(twin.comment_lines) > 1:
        return gap
    [line] = twin.comment_lines
    lost = lines.width(line.indent + line.comment) - lines.width(twin.member.text)
    column = gap.comment_column + lost
    for other in islice(siblings(member), _SIBLINGS_SEARCHED):
        theirs = gaps.read(draft, twin.container, other, whole=False)
        if theirs.is_aligned and theirs.comment_column == column:
            return gap._replace(comment_column=column, is_aligned=True)
    return gap
