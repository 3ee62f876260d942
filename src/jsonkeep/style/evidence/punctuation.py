"""What a member shows of the text around it: colons, separators and comments."""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple

from jsonkeep.model.draft import Draft
from jsonkeep.style.precedent import filled
from jsonkeep.syntax.nodes import Member
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import takes_any_gap
from jsonkeep.trivia.lines import siblings
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import comments_in, is_blank, is_block

_COLONS_COMPARED = 4


class LineSeparator(NamedTuple):
    """How members on lines of their own are separated.

    trailing      leading       neither
    [             [             [
      1,              1           1
      2             , 2           2
    ]             ]             ]
    """

    trailing: str = ""  # after the value
    leading: str = ""  # before the next member, with the space after it
    outdent: int = 0  # how far a leading one stands left of the first member

    def line_start(self, indent: str) -> str:
        """The text before any member but the first on its line. `indent` is the first one's."""
        return indent.removesuffix(" " * self.outdent) + self.leading


def is_plain_colon(colon: str) -> bool:
    """Whether a colon has neither a comment nor a line end around it."""
    return len(colon.strip(" \t")) == 1


def colon(draft: Draft, member: Member, *, starts_line: bool | None) -> str | None:
    """The commonest colon of a member and its nearest siblings, without padding to a column.

    Only a member that starts its line answers if `starts_line` is True, and only one that does
    not if it is False.
    """
    if member.name is None or not is_plain_colon(member.colon):
        return None
    if starts_line is not None and starts_line != gaps.starts_line(member):
        return None
    nearby = (member, *islice(siblings(member), _COLONS_COMPARED))
    alike = [each for each in nearby if is_plain_colon(each.colon) and not each.is_pending]
    usual = lines.commonest([each.colon for each in alike]) or member.colon
    if usual == lines.single_spaced(usual):
        return usual
    # Several spaces are padding, unless keys of other lengths have just as many.
    others = [each.colon for each in alike if len(each.key) != len(member.key)]
    if not others:
        return None
    return usual if set(others) == {member.colon} else lines.single_spaced(usual)


def inline_separator(draft: Draft, member: Member, *, in_object: bool | None) -> str | None:
    """The text between a member and the next, if they share a line, without padding.

    `in_object` limits the question to objects or to arrays.
    """
    if member.next is None or member.parent is None:
        return None
    if member.is_hole or member.next.is_hole:
        return None  # a hole has spacing of its own
    if in_object is not None and in_object != member.parent.is_object:
        return None
    has_comment = len(member.gap.strip(" \t")) > 1
    if has_comment or lines.has_break(member.gap):
        return None
    return lines.single_spaced(member.gap).replace("\t", " ")


def line_separator(draft: Draft, member: Member) -> LineSeparator | None:
    """How a member that ends its line is separated from the next."""
    gap = _chosen_gap(draft, member)
    if gap is None or not gap.breaks_line or gap.has_stray_separator:
        return None
    if member.next is None:
        # A last member without a comma would have none in any style.
        is_trailing = bool(gap.separator) and not member.container.is_document
        return LineSeparator(gap.separator) if is_trailing else None
    if gap.has_leading_separator:
        return _leading_separator(draft, member, gap)
    if gap.separator:
        return _trailing_separator_with_spaces(member, gap)
    return LineSeparator() if draft.grammar.member_break else None


def _leading_separator(draft: Draft, member: Member, gap: Gap) -> LineSeparator | None:
    last_line = lines.last_line(gap.margin)
    leading = last_line.lstrip(" \t")
    if not leading:
        return LineSeparator(draft.grammar.separator)  # a comma alone on its line is not copied
    head = gaps.peek(draft, member.container, None)
    if not head.breaks_line:
        return LineSeparator(leading=leading, outdent=len(leading))
    outdent = len(lines.last_line(head.margin)) - len(last_line.removesuffix(leading))
    return LineSeparator(leading=leading, outdent=max(outdent, 0))


def _trailing_separator_with_spaces(member: Member, gap: Gap) -> LineSeparator:
    """The separator that ends a member's line, with the spaces around it if they are a habit.

    The space in `1 ,` is a habit only if a neighbour has it too, and no comment follows.
    """
    other = _neighbour_to_compare(member)
    if gap.has_trailing_comment or (other and not other.gap.startswith(gap.first_line)):
        return LineSeparator(gap.separator)
    return LineSeparator(gap.first_line)


def _neighbour_to_compare(member: Member) -> Member | None:
    """A neighbour to compare a member's gap with: one that is not last in its container."""
    if member.prev is not None:
        return member.prev
    return member.next if member.next and member.next.next else None


def trailing_separator(
    draft: Draft, member: Member, *, opened: bool, is_object: bool
) -> bool | None:
    """Whether a separator follows the last member of an opened container, or of a one-line one."""
    container = filled(member)
    if container is None or container.last is None or container.is_object != is_object:
        return None
    if lines.holds_opened_container(container.last) and not gaps.starts_line(container.last):
        return None  # a cuddled container has none in any style
    gap = _chosen_gap(draft, container.last)
    if gap is None or gaps.ends_line(container.last, gap) != opened:
        return None
    return gap.has_separator


def comma_follows_comment(draft: Draft, member: Member) -> bool | None:
    """Whether a line ends as `1 /* one */,` does, or as `1, /* one */`."""
    gap = _chosen_gap(draft, member)
    if gap is None or not gap.separator or not gap.breaks_line:
        return None
    if not is_blank(gap.before_separator):
        return True
    return False if any(map(is_block, comments_in(draft.grammar, gap.after_separator))) else None


def _chosen_gap(draft: Draft, member: Member) -> Gap | None:
    """The gap after a member as evidence of style. None if the value forces it, as a hole does."""
    if member.parent is None or not takes_any_gap(draft.dialect, member):
        return None
    return gaps.peek(draft, member.parent, member)
