"""Keeping a heading on top of its run, while the run's members move one at a time.

A heading stays behind until the last member of its run leaves, and goes with that one. If the
others went to the same place, it then belongs above the first of them.

    // Rules                             "to": {
    "curly": 2,     move each of them      // Rules
    "semi": 2,             ->              "curly": 2,
    "to": {}                               "semi": 2
                                         }
"""

from __future__ import annotations

from attrs import Factory, define

from jsonkeep.layout.opening import give_own_line
from jsonkeep.layout.position import Slot
from jsonkeep.layout.settle import settle
from jsonkeep.layout.spacing import blank_lines_nearby
from jsonkeep.model.draft import Draft
from jsonkeep.style.local import Style
from jsonkeep.syntax.nodes import Member, member_after
from jsonkeep.trivia import gaps
from jsonkeep.trivia.headings import first_of_run, has_heading, last_of_run
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import comments_in, is_blank, text_of


@define(eq=False)
class Run:
    """A run with a heading, from which members have begun to leave."""

    heading: str  # its text
    is_set_apart: bool  # by blank lines
    # The members that have arrived somewhere, with the text of the comments above them then.
    arrivals: dict[Member, str] = Factory(dict)
    holder: Member | None = None  # the one of those that has the heading, once that has moved


def run_of(draft: Draft, member: Member) -> Run | None:
    """The run with a heading that a member is in, if any. The draft remembers it from then on.

    The last member left looks like any commented member, so only this memory shows it has a
    heading.
    """
    first = first_of_run(draft, member) if draft.may_have_comments else None
    if first is None:
        return None
    container, gap = first.container, _gap_before(draft, first)
    heading = _text_above(draft, gap)
    run: Run | None = draft.runs.get((container, heading))
    if run is not None and run.holder is not first:
        return run
    if not has_heading(draft, first):
        return None
    around = gap.free or gaps.peek(draft, container, last_of_run(draft, first)).free
    run = draft.runs[container, heading] = Run(heading, any(map(is_blank, around)))
    return run


def below_own_heading(draft: Draft, run: Run | None, slot: Slot) -> Slot | None:
    """The slot moved below the heading, if it is at the top of the member's own run; else None."""
    right = member_after(slot.container, slot.left)
    if run is None or right is None or not slot.joins_right or slot.lines_above is not None:
        return None
    gap = gaps.read_tidy(draft, slot.container, slot.left)
    if _text_above(draft, gap) != run.heading:
        return None
    return slot._replace(lines_above=len(gap.free) + len(gap.above))


def note_arrival(draft: Draft, run: Run | None, member: Member) -> None:
    """Note where a member of a run went, once it has its comments there.

    If the heading has come to the same place, it is put above all of the run's members there.
    """
    if run is None:
        return
    run.arrivals[member] = _text_above(draft, _gap_before(draft, member))
    if _lines_of_heading(draft, run, member):
        run.holder = member
    holder = run.holder
    if holder is None or holder.parent is not member.parent:
        return
    together = _arrivals_around(draft, run, holder)
    if len(together) > 1 and member in together and _lines_of_heading(draft, run, holder):
        _put_heading_on_top(draft, run, holder, together)
        run.holder = together[0]


def _lines_of_heading(draft: Draft, run: Run, member: Member) -> int:
    """How many of the last lines above a member are a run's heading. It is 0 if they are not."""
    above = _gap_before(draft, member).above
    counts = range(1, len(above) + 1)
    return next((n for n in counts if _text_above(draft, Gap(above=above[-n:])) == run.heading), 0)


def _arrivals_around(draft: Draft, run: Run, holder: Member) -> list[Member]:
    """The run's moved members that are adjacent to `holder`, which has the heading, in order."""

    def follows_arrival(member: Member | None) -> bool:
        if member is None or member not in run.arrivals or member.prev not in run.arrivals:
            return False
        gap = _gap_before(draft, member)
        return all(map(is_blank, gap.free)) and (member is holder or not gap.above)

    first = holder
    while first.prev is not None and follows_arrival(first):
        first = first.prev
    together = [first]
    while (member := together[-1].next) is not None and follows_arrival(member):
        together.append(member)
    return together


def _put_heading_on_top(draft: Draft, run: Run, holder: Member, together: list[Member]) -> None:
    first, *others = together
    container, last = first.container, together[-1]
    give_own_line(draft, first)
    new = {left: gaps.read_tidy(draft, container, left) for left in (first.prev, *together)}
    held, count = new[holder.prev].above, _lines_of_heading(draft, run, holder)
    new[holder.prev] = new[holder.prev]._replace(above=held[:-count])
    for member in others:  # blank lines that set the heading apart are no longer due there
        if not blank_lines_nearby(draft, member, before_comment=False):
            new[member.prev] = new[member.prev]._replace(free=())

    before, after = new[first.prev], new[last]
    # A run that was put in front of another went below that one's heading, which now goes back.
    if last.next and run.arrivals[first] == _text_above(draft, _gap_before(draft, first)):
        after = after._replace(above=before.above + after.above)
        before = before._replace(above=())
    before = before._replace(above=held[-count:] + before.above)
    blank_line = Style(draft, first).newline()
    if run.is_set_apart and first.prev and not any(map(is_blank, before.free[-1:])):
        before = before._replace(free=(*before.free, blank_line))
    if run.is_set_apart and last.next and not any(map(is_blank, after.free[:1])):
        after = after._replace(free=(blank_line, *after.free))
    for left, gap in (new | {first.prev: before, last: after}).items():
        settle(draft, container, left, gap)


def _gap_before(draft: Draft, member: Member) -> Gap:
    return gaps.read(draft, member.container, member.prev, whole=False)


def _text_above(draft: Draft, gap: Gap) -> str:
    return text_of(comments_in(draft.grammar, *gap.above)) or ""
