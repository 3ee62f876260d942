"""How a container stood before an operation changed it. `layout/refit.py` judges the change."""

from __future__ import annotations

from typing import NamedTuple

from jsonkeep.syntax.nodes import Container, Member


class Watched(NamedTuple):
    was_within: bool = False  # it was on one line, and that was within the width
    was_table: bool = False
    fills: bool = False  # if it is opened and holds numbers, they may be laid out afresh
    end_of_row: Member | None = None  # its last member, if new ones may join that one's line
    old_values: tuple[str | Container, ...] = ()  # the first and last few, on one line
    was_hanging: bool = False  # an object on one line, but for its last value
