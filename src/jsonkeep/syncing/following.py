"""The log of the members that have left a document and arrived in it, so that comments can follow.

Python has no word for moving a member. A program removes one and adds another:

    doc["timeout"] = doc.pop("wait")        a departure, and then an arrival

Each edit notes its departures and arrivals here. When an edit ends, `same_member.py` says which of
them are surely one member, and `joining.py` gives such an arrival the text that its departure had.
The log is kept until the document is saved. Most edits have nothing to join, and load neither.
"""

from __future__ import annotations

import enum
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from attrs import define

from jsonkeep.core.messages import describe_path
from jsonkeep.editing import operation
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Copy, Prepared, is_container
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member, Step, lineage
from jsonkeep.syntax.printer import print_value
from jsonkeep.values import split_tags

if TYPE_CHECKING:
    from jsonkeep.editing.carrier import Carried
    from jsonkeep.syncing.same_member import Pairing
    from jsonkeep.trivia.ownership import Gap

_FEWEST_TO_PRUNE = 1000  # events
_MOST_PATHS_NAMED = 3  # in one warning

_PLAIN_STRING = r'"(?:[^"\\]++|\\.)*+"'
_PLAIN_NUMBER = r"-?(?:0|[1-9][0-9]*+)(?:\.0|\.[0-9]*[1-9])?(?![\w.])"
_PLAIN_JSON = rf"(?:{_PLAIN_STRING}|{_PLAIN_NUMBER}|true|false|null|[\s\[\]{{}}:,]++)*+"


def is_plain_json(text: str) -> bool:
    """Whether a value's text is ordinary JSON, with no comment or special spelling to keep."""
    return re.fullmatch(_PLAIN_JSON, text) is not None


class State(enum.Enum):
    """Whether an event can still be joined with another."""

    OPEN = enum.auto()
    ONLY_INSIDE = enum.auto()  # it cannot, but the members inside it can
    CLOSED = enum.auto()


@define(eq=False, repr=False)
class Event:
    """A member that left or arrived: by an edit, or inside another member that did."""

    arrives: bool
    key: Key | None
    value: Any  # as plain data
    container: Container | None  # that it left or arrived in
    scopes: tuple[Container, ...]  # the containers around the edit, outermost first
    member: Member | None = None  # the node, unless the edit is only planned
    node: Container | None = None  # the container that left, or that the arrival is a copy of
    stays: bool = False  # its key or its place in an array stays, and only the value changes
    edit: int = 0  # the number of the edit
    pop_run: int | None = None  # the run of `pop`s that it left in, or that it arrived after
    state: State = State.OPEN
    outer: Event | None = None
    inner: list[Event] | None = None  # None until the members inside have been listed
    size: int = 1  # how many values it has, with those inside

    carried: Carried | None = None  # a departure's text and comments
    may_have_comments: bool = False
    comments_are_at: Member | None = None  # the element that replaced it, and kept them for now
    path: tuple[Step, ...] = ()  # of a departure that may have comments, for a warning
    doubt: Event | None = None  # the arrival that a departure's comments may have been meant for
    went_to: tuple[Member, Gap] | None = None  # the member that got these comments of a departure
    is_unchanged: bool = False  # an arrival at a key that had this value already
    displaced: Event | None = None  # the departure of the value that an arrival replaced

    @property
    def outermost(self) -> Event:
        event = self
        while event.outer is not None:
            event = event.outer
        return event

    @property
    def is_open(self) -> bool:
        """Whether it can still be paired: neither it nor an event around it has been closed."""
        outer = self.outer
        while outer is not None and outer.state is not State.CLOSED:
            outer = outer.outer
        return self.state is State.OPEN and outer is None

    @property
    def is_element(self) -> bool:
        """Whether it is in an array. The root is not."""
        return self.key is None and (self.outer is not None or len(self.scopes) > 1)


class MoveLog:
    """One draft's events since it was saved, and the warnings to give at the next save."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self.arrivals: dict[Member, Event] = {}  # the latest at each member
        self.replaced: dict[Member, Event] = {}  # the latest departure of each element's value
        self.copied_from: dict[Member, Container | None] = {}  # for values that came as text
        self.has_departure = False
        self.pairing: Pairing | None = None  # the index of the first so many events
        self.prune_at = _FEWEST_TO_PRUNE

        self.edit = 0
        # Successive `pop`s are a run. It lasts while the edits after it assign what it gave.
        self.pop_run = 0  # the number of its first edit
        self.pop_run_version: int | None = None  # of the draft, while the run lasts
        self.last_edit_popped = False

        # For `LossWarning`
        self.doubted: dict[Event, None] = {}  # the departures that have had a `doubt`

    def forget_events(self) -> None:
        self.events, self.arrivals, self.replaced, self.copied_from = [], {}, {}, {}
        self.has_departure = False
        self.pairing = None


def log_of(draft: Draft) -> MoveLog:
    if draft.move_log is None:
        draft.move_log = MoveLog()
    log: MoveLog = draft.move_log
    return log


@contextmanager
def following(draft: Draft, *, pops: bool = False) -> Iterator[None]:
    """Run an `operation`. At its end, members that seem to have moved get their comments back."""
    if draft.watched is not None:  # a step of a larger operation
        with operation(draft):
            yield
        return
    log = log_of(draft)
    log.edit += 1
    run_lasts = log.pop_run_version == draft.version
    first_new = len(log.events)
    used_popped = False
    try:
        with operation(draft):
            if not run_lasts or (pops and not log.last_edit_popped):
                draft.record(log, "pop_run", log.edit)
            draft.record(log, "last_edit_popped", pops)
            yield
            new = log.events[first_new:]
            if log.has_departure and log.arrivals and new:
                from jsonkeep.syncing.joining import join_moves

                used_popped = join_moves(draft, log)
    except BaseException:
        if run_lasts:  # an edit that failed does not come between a `pop` and the next edit
            log.pop_run_version = draft.version
        raise
    # In `d.setdefault("a", {})["b"] = d.pop("b")`, making the parent comes between the two.
    only_made_parent = all(each.arrives and each.value in ({}, []) for each in new) and bool(new)
    run_lasts = pops or (run_lasts and (used_popped or only_made_parent))
    log.pop_run_version = draft.version if run_lasts else None
    _prune(draft, log)


def _prune(draft: Draft, log: MoveLog) -> None:
    """Let go of the events that can no longer matter, so that a document does not grow."""
    if not draft.may_have_comments and log.pop_run_version is None:
        log.forget_events()  # a spelling follows only within one edit, or straight after `pop`
    elif len(log.events) > log.prune_at:
        draft.record(log, "events", [e for e in log.events if e.state is not State.CLOSED])
        for field in ("arrivals", "replaced", "copied_from"):
            by_member = getattr(log, field)
            draft.record(log, field, {m: item for m, item in by_member.items() if draft.holds(m)})
        draft.record(log, "pairing", None)
        log.prune_at = _FEWEST_TO_PRUNE + 2 * len(log.events)


def scopes_of(container: Container) -> tuple[Container, ...]:
    """A container and all around it, outermost first."""
    around = [] if container.owner is None else lineage(container.owner)
    return (*reversed([each.parent for each in around if each.parent]), container)


def _add(draft: Draft, log: MoveLog, event: Event) -> Event:
    """Log an event, in such a way that undoing the edit forgets it."""
    event.edit = log.edit
    log.events.append(event)
    draft.on_undo(log.events.pop)
    return event


def _close(draft: Draft, event: Event | None) -> None:
    """Mark an event as finished, so that it is never paired."""
    if event is not None and event.state is not State.CLOSED:
        draft.record(event, "state", State.CLOSED)


# Noting what an edit does


def note_departure(draft: Draft, member: Member, *, stays: bool = False) -> Event | None:
    """Note a member that is about to be removed or, if it `stays`, to lose its value."""
    if not draft.may_have_comments and is_plain_json(print_value(member)):
        return None
    from jsonkeep.editing.carrier import look
    from jsonkeep.trivia.ownership import NO_COMMENTS

    log = log_of(draft)
    carried = look(draft, member)
    if stays and member.container.is_object:
        carried = carried._replace(comments=NO_COMMENTS)  # they are the key's
    may_have_comments = carried.comments != NO_COMMENTS or draft.seems_commented(carried.text.text)

    arrival = log.arrivals.get(member)
    was_passing_through = arrival is not None and arrival.is_open and not may_have_comments
    _close(draft, arrival)
    _close(draft, log.replaced.get(member))  # the comments that it left here are now this value's
    if was_passing_through:
        return None

    log.has_departure = True
    event = Event(
        arrives=False,
        key=member.name,
        value=data.unwrap(draft.grammar, member, tags=True),
        container=member.container,
        scopes=scopes_of(member.container),
        member=member,
        node=data.container_of(draft.grammar, member),
        stays=stays,
        pop_run=log.pop_run if log.last_edit_popped else None,
        carried=carried,
        may_have_comments=may_have_comments,
        path=index.path_of(member) if may_have_comments else (),
    )
    return _add(draft, log, event)


def note_arrival(draft: Draft, member: Member, value: Prepared, *, stays: bool = False) -> Event:
    """Note a member that has just been added or, if it `stays`, been given this value."""
    log = log_of(draft)
    _close(draft, log.arrivals.get(member))
    container = member.container
    event = Event(True, member.name, value, container, (), member, stays=stays, pop_run=log.pop_run)
    draft.record_item(log.arrivals, member, event)
    _note_copies(draft, member, value)
    return _add(draft, log, event)


def note_copy_of(draft: Draft, member: Member, origin: Container | None) -> None:
    """Note the container that a member's value is a copy of, or that it is no longer one."""
    draft.record_item(log_of(draft).copied_from, member, origin)


def _note_copies(draft: Draft, member: Member, value: Prepared) -> None:
    """Note which container each view in a new value showed."""
    pending = [(member, value)]
    while pending:
        member, value = pending.pop()
        inner = split_tags(value)[1]
        if type(inner) is Copy and inner.origin is not None:
            note_copy_of(draft, member, inner.origin)
        elif type(inner) in (dict, list) and isinstance(member.value, Container):
            parts = inner.items() if type(inner) is dict else enumerate(inner)
            for step, part in parts:
                if is_container(split_tags(part)[1]) and _holds_copy(part):
                    members: Any = index.by_key if type(inner) is dict else index.by_position
                    pending.append((members(member.value)[step], part))


def _holds_copy(value: Prepared) -> bool:
    pending = [value]
    while pending:
        inner = split_tags(pending.pop())[1]
        if type(inner) is Copy:
            return True
        if type(inner) in (dict, list):
            pending += inner.values() if type(inner) is dict else inner
    return False


def depart(draft: Draft, member: Member) -> None:
    """Remove a member, and remember it in case it arrives elsewhere."""
    from jsonkeep.editing.remove import remove

    note_departure(draft, member)
    remove(draft, member)


@contextmanager
def replacing(
    draft: Draft, member: Member, value: Prepared, *, in_place: bool = False
) -> Iterator[None]:
    """Wrap the replacement of a value, logging the old as a departure and the new as an arrival.

    With `in_place`, the block edits the old container, and must log the members inside itself.
    """
    container = member.container
    is_element = not container.is_object and not container.is_document
    stays_scalar = isinstance(member.value, str) and not is_container(split_tags(value)[1])
    if stays_scalar and not draft.may_have_comments:
        yield
        return
    log = log_of(draft)
    if member in log.copied_from:
        note_copy_of(draft, member, None)
    departure = None
    if is_element or not (stays_scalar or in_place):
        departure = note_departure(draft, member, stays=True)
    if departure is not None and is_element:
        departure.comments_are_at = member
        draft.record_item(log.replaced, member, departure)
    if departure is not None and in_place:
        departure.node = None
    yield
    arrival = note_arrival(draft, member, value, stays=True)
    arrival.displaced = departure
    if in_place:
        arrival.inner = []


def losses(draft: Draft) -> Iterator[str]:
    """Yield a warning for comments that could not follow their data. Each is yielded only once."""
    log = log_of(draft)
    refused, draft.refused_comments = list(draft.refused_comments), {}
    if refused:
        where = ", ".join(map(describe_path, refused[:_MOST_PATHS_NAMED]))
        more = " and more" if len(refused) > _MOST_PATHS_NAMED else ""
        yield (
            f"the comments that came with {where}{more} were dropped, as strict JSON has none; if"
            " the file may have comments, load it as jsonc, and if not, give plain data"
        )
    if log.doubted:
        from jsonkeep.syncing.joining import doubt_messages

        yield from doubt_messages(draft, log)
