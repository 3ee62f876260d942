"""Colons that keep an object's values in one column.

"id":      1,          id      = 1
"timeout": 2           timeout = 2
"""

from __future__ import annotations

from collections import Counter
from itertools import islice
from typing import NamedTuple

from jsonkeep.model.draft import Draft
from jsonkeep.style.evidence.punctuation import is_plain_colon
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import Member
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.lines import siblings
from jsonkeep.trivia.pieces import is_blank

_SIBLINGS_SEARCHED = 32
_MOST_PRECEDENTS = 6


class Alignment(NamedTuple):
    """The column of an object's values, and how its colons are padded to reach that."""

    column: int  # of the values, counted from the start of the key
    colon: str  # without padding
    pads_key: bool  # the padding goes before the colon
    tabs: bool

    def colon_for(self, key: str) -> str:
        """The colon, padded to put the value in the column, unless the key is too long for that."""
        if self.pads_key:
            before, after = "", self.colon.lstrip()
            least = len(self.colon) - len(after)
        else:
            before, after = self.colon.rstrip(), ""
            least = 1
        missing = self.column - lines.width(key + before) - len(after)
        padding = lines.padding(missing, tabs=self.tabs)
        return before + padding.ljust(least, "\t" if self.tabs else " ") + after


def alignment_of(members: list[Member]) -> Alignment | None:
    """How these members align their values in a column, or None if they do not."""
    if len({member.colon for member in members}) < 2:
        return None
    members = [each for each in members if is_plain_colon(each.colon) and gaps.starts_line(each)]
    if not members:
        return None
    [(column, count)] = Counter(map(_value_column, members)).most_common(1)
    in_column = [member for member in members if _value_column(member) == column]
    colons = sorted(dict.fromkeys(member.colon for member in in_column), key=len)
    tightest, widest = colons[0], colons[-1]
    if len(tightest) == len(widest):
        return None
    # If some values are out of the column, at least half must be in it, with obvious padding.
    if count < len(members) and not (lines.is_padded(widest) and 2 * count >= len(members)):
        return None

    before, _, after = widest.partition(widest.strip())
    return Alignment(
        column,
        colon=lines.single_spaced(tightest),
        pads_key=len(before) > len(after) or len({colon.rstrip() for colon in colons}) > 1,
        tabs="\t" in widest,
    )


def _value_column(member: Member) -> int:
    return lines.width(member.key + member.colon)


def colon_for(style: Style, member: Member) -> str:
    """The colon for a member that has its key: aligned with its siblings', or like most of them."""
    precedents = _colon_precedents(style.draft, member)
    if not precedents:
        return style.colon(starts_line=gaps.starts_line(member))
    alignment = alignment_of(precedents)
    if alignment and gaps.starts_line(member):
        return alignment.colon_for(member.key)
    shown = [other.colon for other in precedents]
    usual = lines.commonest(shown)
    if usual is not None and 2 * shown.count(usual) > len(shown):
        return usual
    return lines.commonest(list(map(lines.single_spaced, shown))) or shown[0]


def colon_after_renaming(draft: Draft, member: Member, new_key: str) -> str:
    """The colon for a new key. A value that is aligned with its neighbours keeps its column."""
    alignment = alignment_of([member, *_colon_precedents(draft, member)])
    if alignment and alignment.colon_for(member.key) == member.colon:
        return alignment.colon_for(new_key)
    return member.colon


def _colon_precedents(draft: Draft, member: Member) -> list[Member]:
    """The nearest siblings whose colons can be followed: in its paragraph, if that has two."""
    nearby = islice(siblings(member), _SIBLINGS_SEARCHED)
    precedents = list(
        islice((other for other in nearby if is_plain_colon(other.colon)), _MOST_PRECEDENTS)
    )
    if len({other.colon for other in precedents}) < 2:
        return precedents
    paragraph = _paragraph(draft, member)
    together = [other for other in precedents if other in paragraph]
    return together if len(together) > 1 else precedents


def _paragraph(draft: Draft, member: Member) -> set[Member]:
    """The nearest members that no blank line sets apart from this one."""

    def no_blank_line_after(left: Member) -> bool:
        return not any(map(is_blank, gaps.peek(draft, member.container, left).free))

    found = {member}
    for other in islice(siblings(member), _SIBLINGS_SEARCHED):
        joins_from_above = other.next in found and no_blank_line_after(other)
        if joins_from_above or (other.prev in found and no_blank_line_after(other.prev)):
            found.add(other)
    return found
