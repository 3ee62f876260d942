"""A place for a new member."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member


class Slot(NamedTuple):
    """The gap after `left`, or for None, after the opener."""

    container: Container
    left: Member | None
    # Where free comments or blank lines lie in the gap, the member goes below them, not above.
    joins_right: bool = False
    # The blank lines between all members, if the container has too few left to show them.
    blank_lines: tuple[str, ...] = ()
    gets_comment: bool = False  # above it, so it gets the blank lines that precede comments
    # For an exact place among the gap's whole lines: how many lie above it, and how many it takes
    # the place of.
    lines_above: int | None = None
    replaced: int = 0

    @classmethod
    def last(cls, container: Container) -> Slot:
        return cls(container, build(container).last)

    @classmethod
    def after(cls, member: Member) -> Slot:
        return cls(member.container, member)

    @classmethod
    def before(cls, member: Member) -> Slot:
        return cls(member.container, member.prev, joins_right=True)
