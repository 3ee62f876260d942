"""Making a gap fit its neighbours: the one place that knows when commas and line ends are due.

An operation works out the gap that it would like, and `settle` changes that just enough for the
text to be valid, and for each comment to keep its owner.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping

from jsonkeep.dialects.base import Ending, SpellingContext
from jsonkeep.model.draft import Draft
from jsonkeep.style.local import Style
from jsonkeep.syntax import data, steps
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, chain, member_after
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import ending_of, is_ended_by, takes_any_gap
from jsonkeep.trivia.lines import siblings
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import ends_in_line_comment, is_blank
from jsonkeep.trivia.reindenting import Reindenting, Shift


def settle(draft: Draft, container: Container, left: Member | None, gap: Gap) -> None:
    """Store the gap after a member, with the changes that keep the text valid.

    With None for the member, it is the gap after the opener.
    """
    gap = _with_comment_owners_kept(draft, container, left, gap)
    if left is None:
        gap = without_separator(draft, gap)
    else:
        gap = _without_forbidden_trailing_separator(draft, left, gap)
        gap = _with_required_ending(draft, left, gap)
        gap = _with_one_separator(draft, left, gap)
        gap = _with_space_before_hash(draft, left, gap)
    gaps.write(draft, container, left, gap)


def settle_all(
    draft: Draft,
    new: Mapping[gaps.Place, Gap],
    then: Callable[[Member], None] = lambda member: None,
) -> None:
    """Settle many gaps, in source order. After each, `then` is called with the next member."""
    for (container, left), gap in new.items():  # settling one looks at the others' shapes
        gaps.write_shape(draft, container, left, gap)
    for (container, left), gap in new.items():
        settle(draft, container, left, gap)
        if right := member_after(container, left):
            then(right)


class Relayout:
    """A new layout for all of one container's gaps: read `old`, work out new ones, and `write`."""

    def __init__(
        self,
        draft: Draft,
        container: Container,
        how: gaps.Reading = gaps.read_tidy,
        *,
        shift: Shift | None = None,
    ) -> None:
        """Read the gaps. With a `shift`, `write` re-indents the lines inside the members too."""
        self._draft = draft
        self._container = container
        self._shift = shift
        members = list(chain(build(container)))
        found = gaps.read_all(draft, ((container, left) for left in (None, *members)), how)
        self.old = {left: gap for (_, left), gap in found.items()}
        self._insides = {member: Reindenting(draft, member) for member in members if shift}

    def write(self, new: dict[Member | None, Gap]) -> None:
        """Settle these gaps, which are named by their left members, in order."""
        by_place = {(self._container, left): gap for left, gap in new.items()}
        settle_all(self._draft, by_place, self._reindent)

    def _reindent(self, member: Member) -> None:
        if self._shift:
            self._insides[member].apply(self._shift)


def _with_comment_owners_kept(
    draft: Draft, container: Container, left: Member | None, gap: Gap
) -> Gap:
    """The gap, changed if on one line its comments would change owner or comment out code.

    It gets a line end, or its comments move in front of the separator.
    """
    right = member_after(container, left)
    at_end_of_text = right is None and not container.has_brackets
    if gap.breaks_line or at_end_of_text:
        return gap
    # [ /* free */ 1]: on the first member's line, that comment would be its own.
    is_free_after_opener = left is None and right is not None and gap.has_trailing_comment
    has_whole_lines = bool(gap.free or gap.above)
    if (
        has_whole_lines
        or is_free_after_opener
        or ends_in_line_comment(draft.grammar, gap.after_separator)
    ):
        return gap.with_line_break(new_line(draft, container, left))
    if right is not None and not is_blank(gap.after_separator):
        return _comments_before_separator(draft, gap)
    return gap


def _without_forbidden_trailing_separator(draft: Draft, left: Member, gap: Gap) -> Gap:
    """A gap without a trailing separator, if the dialect has none: [1,]   ->   [1]"""
    if left.next is None and not draft.grammar.trailing_separator:
        return without_separator(draft, gap)
    return gap


def _with_required_ending(draft: Draft, left: Member, gap: Gap) -> Gap:
    """The gap, with the line end or separator that the value before it needs in order to end.

    Where the gap cannot have that, the value is spelled another way.
    """
    ending = ending_of(draft.dialect, left)
    if ending is Ending.LINE_END:
        return _after_naked_string(draft, left, gap)
    if ending is Ending.SEPARATOR:
        return _after_value_that_needs_a_separator(draft, left, gap)
    return gap


def _after_naked_string(draft: Draft, left: Member, gap: Gap) -> Gap:
    """A gap that ends a naked string. If this one cannot, the string gets quotes.

    All that follows such a string on its line would be part of it.

    a = tea,   ->   a = tea          a = tea // hot   ->   a = "tea" // hot
    """
    bare = without_separator(draft, gap) if gap.separator else gap
    if gaps.ends_line(left, bare) and is_ended_by(draft.dialect, left, bare.text, old=left.gap):
        return bare
    respell(draft, left)
    return gap


def _after_value_that_needs_a_separator(draft: Draft, left: Member, gap: Gap) -> Gap:
    """A gap with the separator that its value needs, or else the value is spelled another way.

    A hole is only its comma. JAMN's wrapped base64 ends at a `;`, and only in an object.
    """
    if not left.is_hole and not left.container.is_object:
        respell(draft, left)
    elif not gap.separator:
        gap = without_separator(draft, gaps.tidied(draft.grammar, gap))
        return gap._replace(separator=draft.grammar.separator)
    return gap


def respell(draft: Draft, member: Member) -> None:
    """Write a scalar again in a form that needs no particular text after it, such as in quotes."""
    assert isinstance(member.value, str)
    context = SpellingContext(draft.grammar, Style(draft, member), member.value)
    draft.set_value(member, draft.dialect.spell(data.value_of(draft.grammar, member), context))


def _with_one_separator(draft: Draft, left: Member, gap: Gap) -> Gap:
    """A gap with just one separator, or with none where the dialect can do without."""
    if gap.separator and gap.has_leading_separator:
        return gap._replace(margin=margin_without_separator(draft, gap.margin))
    if left.next is None or gap.has_separator:
        return gap
    # [1 /* one */ 2]: only a separator can show that the comment is the left member's.
    shows_the_owner = gap.has_trailing_comment and not gap.breaks_line
    valid_gap = steps.inside(draft.grammar, in_object=left.container.is_object).gap
    if shows_the_owner or valid_gap.match(gap.text + "x") is None:
        return gap._replace(separator=draft.grammar.separator)
    return gap


def _with_space_before_hash(draft: Draft, left: Member, gap: Gap) -> Gap:
    """A gap with a space before a `#` comment that would otherwise read as part of the value.

    1# one   ->   1 # one
    """
    grammar, value = draft.grammar, left.value
    if not gap.first_line.startswith("#") or not isinstance(value, str) or grammar.tag_brackets:
        return gap
    match = steps.inside(grammar, in_object=left.container.is_object).scalar.match(value + "#")
    if match is not None and match.end() == len(value):
        return gap
    return gap._replace(after_separator=" " + gap.after_separator)


# Giving a gap its separator, and taking it away.


def with_separator(draft: Draft, gap: Gap, *, wanted: bool = True) -> Gap:
    """A gap with a separator, or if none is wanted, without."""
    if not wanted:
        return without_separator(draft, gap)
    return gap if gap.has_separator else gap._replace(separator=draft.grammar.separator)


def without_separator(draft: Draft, gap: Gap) -> Gap:
    """A gap with its separator taken out, and its comments kept.

    1 /* a */, // b   ->   1 /* a */ // b
    """
    if not gap.has_separator:
        return gap
    comments = gap.before_separator.rstrip() + gap.after_separator
    return gap._replace(
        before_separator="",
        separator="",
        after_separator=comments if gap.has_trailing_comment else "",
        margin=margin_without_separator(draft, gap.margin),
    )


def margin_without_separator(draft: Draft, margin: str) -> str:
    """A gap's margin with its leading separator taken out.

    A leading separator becomes a space. One alone on its line takes the line with it.
    """
    separator = draft.grammar.separator
    if separator not in margin or separator in lines.last_line(margin):
        return margin.replace(separator, " ")
    return margin.partition(separator)[2].lstrip(" \t")


def comments_after_separator(gap: Gap) -> Gap:
    """A gap whose trailing comments follow the separator, as on a line of their own.

    1 /* one */,   ->   1, /* one */"""
    if is_blank(gap.before_separator):
        return gap
    comments = gap.before_separator.rstrip() + gap.after_separator
    return gap._replace(before_separator="", after_separator=comments)


def _comments_before_separator(draft: Draft, gap: Gap) -> Gap:
    """A gap whose trailing comments precede the separator.

    On a shared line, a comment after the comma would be the next member's.

    [1, /* one */ 2]   ->   [1 /* one */, 2]
    """
    kept = "" if is_blank(gap.before_separator) else gap.before_separator
    return gap._replace(
        before_separator=kept + gap.after_separator.rstrip(),
        separator=draft.grammar.separator,
        after_separator="",
        margin=gap.margin or " ",
    )


def with_new_separator_by_habit(style: Style, gap: Gap) -> Gap:
    """A gap whose new separator follows a block comment, if that is the file's habit.

    1, /* one */   ->   1 /* one */,

    A comment that is padded to a column is never followed by one.
    """
    comments = gap.after_separator
    if not (gap.separator and gap.breaks_line and comments.startswith(" /*")) or gap.is_aligned:
        return gap
    if ends_in_line_comment(style.draft.grammar, comments) or not style.comma_follows_comment():
        return gap
    return gap._replace(before_separator=comments.rstrip(), after_separator="")


def gap_by_habit(
    draft: Draft, container: Container, left: Member | None, *, whole: bool = True
) -> Gap:
    """Read the gap after a member, with the separator that an ordinary value would have there.

    A hole must have a comma and a naked string cannot. So their real gaps would be wrong after any
    other member.
    """
    gap = gaps.read_tidy(draft, container, left, whole=whole)
    if left is None or takes_any_gap(draft.dialect, left):
        return gap
    style = Style(draft, left)
    if left.next is None:
        wanted = bool(
            style.trailing_separator(opened=gap.breaks_line, is_object=container.is_object)
        )
    else:
        wanted = gap.has_separator or bool(style.line_separator().trailing)
    return with_separator(draft, gap, wanted=wanted)


# The indentation of a new line inside an existing container.

_SIBLINGS_SEARCHED = 64


def closer_indent(container: Container) -> str:
    """The indentation of a container's closer, on a line of its own."""
    if not container.has_brackets:
        return ""
    return lines.indent_of(lines.before_value(container.holder))


def member_indent(style: Style, container: Container, near: Member) -> str:
    """The indentation of a member on a line of its own: that of most members near this one."""
    shown = gaps.usual_indent(
        style.draft, itertools.chain([near], itertools.islice(siblings(near), _SIBLINGS_SEARCHED))
    )
    if shown is not None:
        return shown
    return closer_indent(container) + style.unit() if container.has_brackets else ""


def new_line(draft: Draft, container: Container, left: Member | None) -> str:
    """The line end and indentation for what follows a member, or the opener."""
    right = member_after(container, left)
    style = Style(draft, right or left or container.owner)
    if right is None:
        return style.newline() + closer_indent(container)
    return style.newline() + member_indent(style, container, right)
