"""Joining a departure with an arrival: the member that arrived gets the text of the one that left.

    "wait": 30, // slow disks          "retries": 3,                  "retries": 3,
    "retries": 3                 ->    "timeout": 30       ->         "timeout": 30 // slow disks
                                       as the edits wrote it          once the two are joined

Where comments could have followed and did not, the log gets a doubt, which is warned of on saving.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import takewhile

from jsonkeep.core.messages import describe_path
from jsonkeep.editing import runs
from jsonkeep.editing.carrier import (
    comments_to_carry,
    holds_comment,
    look,
    put_over,
    remove_comments,
)
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import Fingerprints, is_surely_same
from jsonkeep.model.prepared import Prepared, is_container
from jsonkeep.syncing.following import Event, MoveLog, State, scopes_of
from jsonkeep.syncing.same_member import Pairing, is_telling, list_inner, with_inner
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member, lineage
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia.insides import comments_inside, has_comment
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.trivia.pieces import comments_in, lines_of
from jsonkeep.values import identity, split_tags


def join_moves(draft: Draft, log: MoveLog) -> bool:
    """Join each departure with its arrival. Return whether the edit assigned a popped value."""
    if log.pairing is None:
        log.pairing = Pairing(Fingerprints(draft.grammar), partial(_is_as_noted, draft, log))
    pairing = log.pairing
    draft.forget_on_undo(log, "pairing")
    used_popped = False
    seen = []
    while new := log.events[pairing.count :]:  # a join may make edits of its own
        for event in new:
            _complete(draft, log, event)
        seen += new
        for departure, arrival in pairing.pairs(new, edit=log.edit):
            used_popped |= departure.outermost.pop_run == log.pop_run
            _Join(draft, log, pairing.prints, departure, arrival).make()
    of_this_edit = [each for each in seen if each.edit == log.edit]
    return _note_doubts(draft, log, pairing, of_this_edit) or used_popped


def _complete(draft: Draft, log: MoveLog, event: Event) -> None:
    """Fill in an event's scopes and inner events. This is put off, as few events need them."""
    member = event.member
    assert member is not None and event.container is not None
    if not event.is_open or not _is_as_noted(draft, log, event):
        return
    if event.arrives:
        event.scopes = scopes_of(event.container)
        event.node = log.copied_from.get(member)
    if event.inner is not None:
        return
    draft.forget_on_undo(event, "inner")
    event.size = 1
    container = data.container_of(draft.grammar, member) if event.arrives else event.node
    is_worth_listing = event.node is None if event.arrives else event.may_have_comments
    if container is None or not is_worth_listing:
        event.inner = []
        return
    list_inner(event, data.unwrap_container(container, tags=True), container)
    pending: list[Event] = list(event.inner or ()) if event.arrives else []
    while pending:
        inner = pending.pop()
        assert inner.member is not None
        inner.node = log.copied_from.get(inner.member)
        if inner.member in log.arrivals:
            draft.record(inner, "state", State.CLOSED)  # it came later, and has an event of its own
            continue
        draft.record_item(log.arrivals, inner.member, inner)
        if inner.node is not None:
            inner.inner = []  # they came with their text
        else:
            pending += inner.inner or ()


def _is_as_noted(draft: Draft, log: MoveLog, event: Event) -> bool:
    """Whether an event's member is still where it was, and a scalar still has its value."""
    member = event.member
    assert member is not None
    if not event.arrives and event.outer is None:
        return True
    if member.parent is None or member.parent is not event.container:
        return False
    if event.arrives and event.edit != log.edit and not draft.holds(member):
        return False
    if data.container_of(draft.grammar, member) is not None or event.outer is None:
        return True
    return identity(data.value_of(draft.grammar, member)) == identity(split_tags(event.value)[1])


class _Join:
    """The edit that makes one arrival look as if its departure had been moved there."""

    def __init__(
        self, draft: Draft, log: MoveLog, prints: Fingerprints, departure: Event, arrival: Event
    ) -> None:
        assert departure.member is not None and arrival.member is not None
        self._draft = draft
        self._log = log
        self._prints = prints
        self._departure = departure
        self._arrival = arrival
        self._member = arrival.member
        self._carried = departure.carried or look(draft, departure.member)

    def make(self) -> None:
        draft, member = self._draft, self._member
        departure, arrival = self._departure, self._arrival
        wanted = data.unwrap(draft.grammar, member, tags=True)
        takes_text = self._takes_text(wanted)
        came_as_text = arrival.node is not None
        for event in (departure, arrival):
            state = State.CLOSED if takes_text or came_as_text else State.ONLY_INSIDE
            draft.record(event, "state", state)
        draft.record(departure, "doubt", None)

        carried = self._carried._replace(comments=self._comments_that_move())
        takes_key = not departure.stays and not arrival.stays
        looks_the_same = (
            carried.comments == NO_COMMENTS
            and not (takes_text and carried.text.text != print_value(member))
            and not (takes_key and carried.member.key[:1] != member.key[:1])
            and not (takes_key and carried.last_place and carried.origin is member.parent)
        )
        if not looks_the_same:
            put_over(draft, carried, member, key=takes_key, value=takes_text)
        runs.note_arrival(draft, carried.run, member)
        # The text may be of an earlier or a later state of the value. It must not change the data.
        if takes_text and not is_surely_same(data.unwrap(draft.grammar, member, tags=True), wanted):
            from jsonkeep.syncing.sync import sync

            sync(draft, member, wanted, reorder=True)
        self._take_back_from_copies()
        if carried.comments != NO_COMMENTS:
            draft.record(departure, "went_to", (member, carried.comments))

    def _take_back_from_copies(self) -> None:
        """Remove comments that were given to a copy, now that the original has arrived too.

        d["name"] = d["old"]["name"]
        d["new"] = d.pop("old")         after the `pop` alone, it looked as if `name` had moved
        """
        draft = self._draft
        given = [each.went_to for each in with_inner(self._departure) if each.went_to]
        if not given:
            return
        inside = {
            line for each in comments_inside(draft.grammar, self._member) for line in lines_of(each)
        }
        for copy, comments in given:
            is_outside = draft.holds(copy) and self._member not in lineage(copy)
            if is_outside and _lines_in(draft, comments) <= inside:
                remove_comments(draft, copy, comments)

    def _takes_text(self, present: Prepared) -> bool:
        """Whether the arrival's value is to be written as the departure's was."""
        departure, arrival, prints = self._departure, self._arrival, self._prints
        if arrival.node is not None:
            return False  # it is a view, or the same object, and came with its text
        if not arrival.stays and has_comment(self._draft.grammar, self._member):
            return False  # they would be lost
        is_scalar = not is_container(split_tags(departure.value)[1])
        if departure.stays and is_scalar and holds_comment(self._carried):
            return False  # the comments inside a replaced scalar have stayed where it was
        if departure.edit == arrival.edit or departure.outermost.pop_run == arrival.pop_run:
            return True
        # Edits apart, the value may have changed since, and a tag is too much to guess.
        return prints.of(present).tagged == prints.of(departure.value).tagged

    def _comments_that_move(self) -> Gap:
        """The departure's own comments that the arrival is to get, taken from wherever they are."""
        departure, arrival = self._departure, self._arrival
        is_wrapped = departure.stays and arrival.outermost.member is departure.member
        if is_wrapped:
            return NO_COMMENTS  # they stay with the container that is now around the value
        self._release(departure)
        displaced = arrival.displaced
        is_unwrapped = displaced is departure.outermost  # so both members' comments are about it
        if displaced is not None and not is_unwrapped:
            self._release(displaced)

        comments = self._carried.comments
        if comments == NO_COMMENTS or is_unwrapped:
            return comments
        own = comments_to_carry(self._draft, self._member)
        free = _on_free_sides(comments, own)
        if arrival.stays and free != comments:
            _doubt(self._draft, self._log, departure, arrival)
        return free

    def _release(self, departure: Event) -> None:
        """Take a replaced element's comments off the element that replaced it."""
        holder = departure.comments_are_at
        if holder is not None and holder.parent is not None and departure.carried is not None:
            remove_comments(self._draft, holder, departure.carried.comments)
            self._draft.record(departure, "comments_are_at", None)


def _lines_in(draft: Draft, comments: Gap) -> set[str]:
    """The lines of text in some comments."""
    return {line for each in comments_in(draft.grammar, comments.text) for line in lines_of(each)}


def _on_free_sides(comments: Gap, own: Gap) -> Gap:
    """`comments`, without those above or beside wherever `own` already has one."""
    if own.above or own.before_member:
        comments = comments.with_right_comments(NO_COMMENTS)
    return comments.with_left_comments(NO_COMMENTS) if own.has_trailing_comment else comments


# Doubts


def _note_doubts(draft: Draft, log: MoveLog, pairing: Pairing, events: list[Event]) -> bool:
    """Note each commented member that this edit may have renamed, though not surely.

    Return whether one of them had been popped.
    """
    left: dict[int, list[Event]] = defaultdict(list)
    for event in events:
        if not event.arrives and event.may_have_comments and event.is_open:
            left[pairing.prints.of(event.value).bare].append(event)
    has_popped = False
    # In `d["b"] = d["a"]; del d["a"]`, a key that stays got the value one edit earlier.
    recent = takewhile(lambda each: each.edit >= log.edit - 1, reversed(log.events)) if left else ()
    assigned = [each for each in recent if each.stays and each.edit != log.edit]
    for arrival in (*events, *assigned):
        if not arrival.arrives or arrival.key is None or not pairing.is_live(arrival):
            continue
        popped = pairing.popped_with_value_of(arrival)
        has_popped |= bool(popped)
        # A key that stays often gets `true` or a number while another with that value goes.
        is_chance = arrival.stays and (arrival.is_unchanged or not is_telling(arrival.value))
        equal = () if is_chance else left.get(pairing.prints.of(arrival.value).bare, ())
        for departure in (*popped, *equal):
            is_in_same_object = departure.container is arrival.container and not departure.stays
            if is_in_same_object and departure.key != arrival.key and departure.doubt is None:
                _doubt(draft, log, departure, arrival)
    return has_popped


def _doubt(draft: Draft, log: MoveLog, departure: Event, arrival: Event) -> None:
    """Record that a departure's comments may have been meant for an arrival, to warn later."""
    draft.record(departure, "doubt", arrival)
    draft.record_item(log.doubted, departure, None)


def doubt_messages(draft: Draft, log: MoveLog) -> Iterator[str]:
    """Yield a warning for each doubted member whose comments are still missing."""
    doubted, log.doubted = log.doubted, {}
    for departure in doubted:
        arrival = departure.doubt
        if arrival is None or arrival.member is None or not draft.holds(arrival.member):
            continue
        if not _lacks_comments(draft, arrival.member, departure):
            continue
        path = departure.outermost.path
        old = (
            describe_path(path) if departure.outer is None else f"a member of {describe_path(path)}"
        )
        new = describe_path(index.path_of(arrival.member))
        if departure.is_open:
            yield (
                f"the comments of {old} were dropped, as {new} has an equal value but may be"
                " unrelated; to keep them, rename the entry, and to drop them quietly, first delete"
                " it from the document"
            )
        else:
            yield (
                f"the comments of {old} were dropped, as its value went to {new}, which keeps its"
                f" own; to have them follow, delete {new} first"
            )


def _lacks_comments(draft: Draft, member: Member, departure: Event) -> bool:
    """Whether a departure had comments, and the program has not copied them to a member itself."""
    carried = departure.carried
    if carried is None:
        return True
    if carried.comments == NO_COMMENTS:
        return departure.is_open and holds_comment(carried)
    return not _lines_in(draft, carried.comments) <= _lines_in(
        draft, comments_to_carry(draft, member)
    )
