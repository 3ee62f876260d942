"""Colons that keep an object's values in one column."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style import evidence, precedent
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import is_blank
from jsonkeep.syntax.nodes import Member


class Alignment(NamedTuple):
    column: int  # of the values, counted from the start of the key
    colon: str  # without padding
    pads_key: bool  # the padding goes before the colon
    tabs: bool

    def colon_for(self, key: str) -> str:
        head, tail = ("", self.colon.lstrip()) if self.pads_key else (self.colon.rstrip(), "")
        missing = self.column - lines.width(key + head) - len(tail)
        least = len(self.colon) - len(head + tail) if self.pads_key else 1
        count = -(-missing // lines.TAB) if self.tabs else missing
        return head + ("\t" if self.tabs else " ") * max(count, least) + tail

    def around(self, keys: Iterable[str]) -> Alignment:
        """The same habit, in the column that these keys need."""
        tightest = self._replace(column=0).colon_for
        return self._replace(column=max(lines.width(key + tightest(key)) for key in keys))


def alignment_of(members: list[Member]) -> Alignment | None:
    """The column that these members keep, if they keep one."""
    if all(len(m.colon) < 3 and "\t" not in m.colon for m in members):
        return None
    members = [m for m in members if evidence.is_plain(m.colon) and evidence.starts_line(m)]
    if not members:
        return None
    ((column, count),) = Counter(lines.width(m.key + m.colon) for m in members).most_common(1)
    colons = sorted({m.colon for m in members if lines.width(m.key + m.colon) == column}, key=len)
    padded = "  " in colons[-1] or "\t" in colons[-1]
    varied = len(colons) > 1
    if not (
        padded or varied
        if count == len(members)
        else padded and varied and 2 * count >= len(members)
    ):
        return None
    before, _, after = colons[-1].partition(colons[-1].strip())
    pads_key = len(before) > len(after) or len({colon.rstrip() for colon in colons}) > 1
    return Alignment(column, evidence.single_spaced(colons[0]), pads_key, "\t" in colons[-1])


def colon_for(style: Style, member: Member) -> str:
    """The colon for a member that has its key."""
    models = models_for(style.draft, member)
    if alignment := alignment_of(models):
        return alignment.colon_for(member.key)
    if not models:
        return style.colon(evidence.starts_line(member))
    colon = models[0].colon
    return colon if all(m.colon == colon for m in models) else evidence.single_spaced(colon)


def models_for(draft: Draft, member: Member) -> list[Member]:
    """The nearest siblings whose colons can be followed: in its paragraph, if that has two."""
    nearby = islice(precedent.siblings(member), 32)
    models = list(islice((other for other in nearby if evidence.is_plain(other.colon)), 6))
    if len({model.colon for model in models}) < 2:
        return models
    paragraph = _paragraph(draft, member)
    together = [model for model in models if model in paragraph]
    return together if len(together) > 1 else models


def _paragraph(draft: Draft, member: Member) -> set[Member]:
    """The nearest members that no blank line sets apart from this one."""
    container, found = member.parent, {member}
    assert container is not None
    for other in islice(precedent.siblings(member), 32):
        left = other if other.next in found else other.prev if other.prev in found else None
        if left is not None and not any(map(is_blank, gaps.peek(draft, container, left).free)):
            found.add(other)
    return found
