"""Making a container of ours hold what was planned.

The editor's operations add, remove and reorder the members, and so choose the commas and the line
ends. Each gap that they touch then gets exactly the comments and blank lines of the plan.
"""

from __future__ import annotations

from functools import cached_property

from jsonkeep.editing.layout.opening import open_if_on_one_line
from jsonkeep.editing.layout.prepared import Copy, Members
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.operations.insert import only_member, placing
from jsonkeep.editing.operations.remove import detaching, take_out
from jsonkeep.editing.operations.reorder import reorder
from jsonkeep.editing.style.colons import colon_for
from jsonkeep.editing.style.evidence.punctuation import is_plain_colon
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import NO_COMMENTS
from jsonkeep.merging.context import Context
from jsonkeep.merging.gap_writing import GapWriter
from jsonkeep.merging.pairing import data_of
from jsonkeep.merging.planning import Plan
from jsonkeep.merging.sides import Trio
from jsonkeep.merging.taking import fitted, take_value
from jsonkeep.syntax.nodes import PENDING, Container, Member, chain, lone
from jsonkeep.syntax.printer import print_value


class Writer:
    """It must be made before ours changes."""

    def __init__(self, context: Context, containers: Trio[Container], plan: Plan) -> None:
        self._context = context
        self._draft = context.ours
        self._containers = containers
        self._container = containers.of("ours")
        self._plan = plan
        self._members = {row.trio: row.trio.ours.member for row in plan.rows if row.trio.ours}
        self._gaps = GapWriter(context, containers, plan, self._members)

    def make_room(self) -> None:
        """Open a container on one line, if theirs opened it or brings what needs lines."""
        container = self._container
        if container.first is None or not gaps.members_share_openers_line(self._draft, container):
            return
        if self._theirs_opened_it() or self._gaps.needs_lines():
            open_if_on_one_line(self._draft, container)

    def write(self) -> None:
        """Inserting comes before removing, so that the container never forgets its layout."""
        draft, container = self._draft, self._container
        kept = set(self._members.values())
        removed = [member for member in chain(container) if member not in kept]
        reorder(draft, container, list(self._members.values()))
        self._insert_theirs()
        self._gaps.note_indentation()
        for member in removed:
            with detaching(draft, member):
                take_out(draft, member)
            if member.name is not None and self._has_odd_members:
                draft.forget_index(container)
        self._gaps.write()
        contested = (trio for trio in self._plan.contested if trio in self._members)
        self._context.contested += (self._members[trio] for trio in contested)

    def _theirs_opened_it(self) -> bool:
        base, theirs = self._containers.base, self._containers.of("theirs")
        if base is None or not self._context.base_has_text:
            return False
        return not _is_opened(base) and _is_opened(theirs)

    @cached_property
    def _has_odd_members(self) -> bool:
        """Whether there are repeated keys or hidden properties, which the index cannot follow."""
        rows = (row for listing in self._plan.listings.present() for row in listing.rows)
        if self._container.is_object:
            return any(row.is_shadowed for row in rows)
        return any(row.member.name is not None for row in rows)

    def _insert_theirs(self) -> None:
        left = None
        for row in self._plan.rows:
            if row.trio not in self._members:
                self._members[row.trio] = self._insert(left, row.trio.of("theirs").member)
            left = self._members[row.trio]

    def _insert(self, left: Member | None, theirs: Member) -> Member:
        context, draft, container = self._context, self._draft, self._container
        was_empty = container.first is None
        member = lone(PENDING)
        draft.set_name(member, theirs.name)
        slot = Slot(container, left, joins_right=left is None and not was_empty)
        contents = self._contents(theirs) if was_empty else []
        with placing(draft, slot, member, NO_COMMENTS, contents):
            if self._has_odd_members:
                draft.forget_index(container)
            if theirs.name is not None:
                draft.set_key(member, draft.encodable(theirs.key, member))
                draft.set_colon(member, self._colon(member, theirs))
            take_value(context, member, theirs)
        if was_empty:
            self.make_room()
        return member

    def _contents(self, first: Member) -> Members:
        """What an empty container is to be laid out for."""
        if _is_opened(first.container):
            return only_member(self._container, first.name, Copy(print_value(first) + "\n", first))
        return only_member(self._container, first.name, data_of(first))

    def _colon(self, member: Member, theirs: Member) -> str:
        if self._spaces_colons_alike or not is_plain_colon(theirs.colon):
            return fitted(self._context, member, theirs, theirs.colon)
        style = Style(self._draft, member)
        return colon_for(style, member, opens=lines.holds_opened_container(theirs))

    @cached_property
    def _spaces_colons_alike(self) -> bool:
        trios = [row.trio for row in self._plan.rows if row.trio.ours and row.trio.theirs]
        alike = (trio.of("ours").member.colon == trio.of("theirs").member.colon for trio in trios)
        return not self._container.is_object or (bool(trios) and all(alike))


def _is_opened(container: Container) -> bool:
    return container.first is not None and gaps.starts_line(container.first)
