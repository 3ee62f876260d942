"""Moving a member, with its comments, to any other place."""

from __future__ import annotations

from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.copies import Copy
from jsonkeep.editing.layout.reflow import close_up
from jsonkeep.editing.layout.spacing import blank_lines
from jsonkeep.editing.operations.comments import adopt
from jsonkeep.editing.operations.insert import Slot, placing, spell_key
from jsonkeep.editing.operations.remove import take_out
from jsonkeep.editing.operations.replace import parsed
from jsonkeep.editing.style import evidence
from jsonkeep.editing.style.colons import colon_for
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import lines
from jsonkeep.editing.trivia.insides import comments_inside
from jsonkeep.editing.trivia.ownership import Gap, comments_in
from jsonkeep.editing.trivia.reindenting import Reindenting, Shift
from jsonkeep.errors import EditError
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.syntax.pointer import describe_path
from jsonkeep.syntax.printer import print_value


class Lifted:
    """A member that has been taken out of its container, and is to be put down elsewhere."""

    def __init__(self, draft: Draft, member: Member) -> None:
        for shadowed in index.shadowed_by(member):
            take_out(draft, shadowed)
        self._draft, self._member, self._origin = draft, member, member.parent
        self._indent = lines.indent_of(lines.before_member(member))
        assert member.parent is not None
        self._blank = blank_lines(draft, member.parent, member)
        self._inside = Reindenting(draft, member)
        self._comments = take_out(draft, member)

    def put(self, slot: Slot, name: Any) -> None:
        draft, member, container = self._draft, self._member, slot.container
        grammar, old_name = draft.grammar, member.name
        hole = member.value == "" and not member.tags
        # The comments of a key or a colon that goes are kept beside the member.
        gone = [member.key] * bool(grammar.part and name != old_name)
        gone += [member.colon] * (not container.is_object)
        contents = None
        if container.first is None:
            text = print_value(member)
            opened = isinstance(member.value, Container) and lines.has_break(text)
            value = Copy(text, member) if opened else data.unwrap(grammar, member, tags=True)
            contents = {name: value} if container.is_object else [value]
        if container is self._origin:
            slot.blank = self._blank
        draft.record(member, "name", name)
        with placing(draft, slot, member, self._comments, contents) as around:
            if hole and container.is_object:
                raise EditError(
                    f"a hole cannot stand in an object, at {describe_path(index.path_of(member))}"
                )
            self._fit_key(container, old_name)
            self._fit_lines(container, around)
        nests = isinstance(member.value, Container) or (member.tags and grammar.tag_brackets)
        if nests and container is not self._origin:
            parsed(draft, member, print_value(member))  # for the nesting limit
        adopt(draft, member, comments_in(grammar, *gone))

    def _fit_key(self, container: Container, old_name: Any) -> None:
        draft, member = self._draft, self._member
        colon = member.colon
        if not container.is_object:
            draft.set(member, "key", "")
            draft.set(member, "colon", "")
            return
        if member.name != old_name:
            spell_key(draft, member, member.key)
        else:
            draft.set(member, "colon", colon_for(Style(draft, member), member))
        if colon and not evidence.is_plain(colon):
            draft.set(member, "colon", colon)

    def _fit_lines(self, container: Container, around: list[Gap]) -> None:
        draft, member = self._draft, self._member
        shift = Shift(self._indent, lines.indent_of(lines.before_member(member)))
        around[0] = around[0].with_right(shift.gap(around[0]))
        around[1] = around[1].with_left(shift.gap(self._comments))
        value = member.value
        shared = not (around[0].broken or around[1].broken)
        if shared and isinstance(value, Container) and not lines.on_one_line(value):
            others = (m.value for m in lines.at_both_ends(container) if m is not member)
            flat = all(isinstance(other, str) or lines.on_one_line(other) for other in others)
            if flat and not comments_inside(draft.grammar, member):
                close_up(draft, member, Style(draft, container.owner))
                return
        self._inside.apply(shift)
