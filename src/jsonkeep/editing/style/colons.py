"""Colons that keep an object's values in one column.

"id":      1,          id      = 1
"timeout": 2           timeout = 2
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style import precedent
from jsonkeep.editing.style.evidence.punctuation import is_plain_colon
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.syntax.nodes import Member

_SIBLINGS_SEARCHED = 32
_MOST_MODELS = 6


class Alignment(NamedTuple):
    column: int  # of the values, counted from the start of the key
    colon: str  # without padding
    pads_key: bool  # the padding goes before the colon
    tabs: bool

    def colon_for(self, key: str) -> str:
        """The colon that takes a key to the column. A key too long for that gets the least."""
        if self.pads_key:
            before, after = "", self.colon.lstrip()
            least = len(self.colon) - len(after)
        else:
            before, after = self.colon.rstrip(), ""
            least = 1
        missing = self.column - lines.width(key + before) - len(after)
        padding = lines.padding(missing, tabs=self.tabs)
        return before + padding.ljust(least, "\t" if self.tabs else " ") + after

    def around(self, keys: Iterable[str]) -> Alignment:
        """The same habit, in the column that these keys need."""
        tightest = self._replace(column=0).colon_for
        return self._replace(column=max(lines.width(key + tightest(key)) for key in keys))


def alignment_of(members: list[Member]) -> Alignment | None:
    """The column that these members keep, if they keep one."""
    if all(len(member.colon) <= len(": ") and "\t" not in member.colon for member in members):
        return None
    members = [each for each in members if is_plain_colon(each.colon) and gaps.starts_line(each)]
    if not members:
        return None
    [(column, count)] = Counter(map(_value_column, members)).most_common(1)
    in_column = dict.fromkeys(each.colon for each in members if _value_column(each) == column)
    colons = sorted(in_column, key=len)
    tightest, widest = colons[0], colons[-1]

    is_padded = "  " in widest or "\t" in widest
    is_varied = len(colons) > 1
    if count == len(members):
        keeps_column = is_padded or is_varied
    else:  # some keys are too long for the column, so the others must leave no doubt
        keeps_column = is_padded and is_varied and 2 * count >= len(members)
    if not keeps_column:
        return None

    before, _, after = widest.partition(widest.strip())
    pads_key = len(before) > len(after) or len({colon.rstrip() for colon in colons}) > 1
    return Alignment(column, lines.single_spaced(tightest), pads_key, tabs="\t" in widest)


def _value_column(member: Member) -> int:
    return lines.width(member.key + member.colon)


def colon_for(style: Style, member: Member) -> str:
    """The colon for a member that has its key."""
    models = models_for(style.draft, member)
    if alignment := alignment_of(models):
        return alignment.colon_for(member.key)
    if not models:
        return style.colon(starts_line=gaps.starts_line(member))
    colon = models[0].colon
    return colon if all(model.colon == colon for model in models) else lines.single_spaced(colon)


def models_for(draft: Draft, member: Member) -> list[Member]:
    """The nearest siblings whose colons can be followed: in its paragraph, if that has two."""
    nearby = islice(precedent.siblings(member), _SIBLINGS_SEARCHED)
    models = list(islice((other for other in nearby if is_plain_colon(other.colon)), _MOST_MODELS))
    if len({model.colon for model in models}) < 2:
        return models
    paragraph = _paragraph(draft, member)
    together = [model for model in models if model in paragraph]
    return together if len(together) > 1 else models


def _paragraph(draft: Draft, member: Member) -> set[Member]:
    """The nearest members that no blank line sets apart from this one."""

    def no_blank_line_after(left: Member) -> bool:
        return not any(map(is_blank, gaps.peek(draft, member.container, left).free))

    found = {member}
    for other in islice(precedent.siblings(member), _SIBLINGS_SEARCHED):
        joins_from_above = other.next in found and no_blank_line_after(other)
        if joins_from_above or (other.prev in found and no_blank_line_after(other.prev)):
            found.add(other)
    return found
