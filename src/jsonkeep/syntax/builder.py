"""Building a container's members from its scanned source, when it is first touched."""

from __future__ import annotations

from bisect import bisect_left
from threading import RLock

from jsonkeep.syntax import steps
from jsonkeep.syntax.folds import SHORTEST_FOLDED, Folds, runs_of
from jsonkeep.syntax.grammar import end_of
from jsonkeep.syntax.nodes import Container, Member, Source

# Held only while a finished chain is stored. A lock in the tree would stop nodes being copied.
_STORING = RLock()


def build(container: Container) -> Container:
    """The same container, with its members in place. Their own containers stay unbuilt."""
    if container.built:
        return container
    source = container.source
    after_opener = container.start + len(container.opener)
    start = end_of(source.grammar.patterns.trivia, source.text, after_opener)
    end = container.end - len(container.closer)
    first: Member | None
    last: Member | None
    folds = None
    if end - start >= SHORTEST_FOLDED and (runs := runs_of(container, start, end)):
        folds = Folds(container, runs, _read_members)
        first, last = folds.ends()
    else:
        members = _read_members(container, start, end)
        first, last = (members[0], members[-1]) if members else (None, None)
    # Of the threads that read at once, all must take one chain, or an edit to another is lost.
    with _STORING:
        if not container.built:
            container.head = source.text[after_opener:start]
            container.first, container.last = first, last
            container.folds = folds
            container.built = True  # last, because other threads test it without the lock
    return container


def _read_members(container: Container, pos: int, end: int) -> list[Member]:
    """A new chain of the members between two places. The container is left as it is."""
    source, is_object = container.source, container.is_object
    grammar, text = source.grammar, source.text
    patterns = steps.inside(grammar, in_object=is_object)
    common, read_name = patterns.member.match, grammar.read_key
    starts, ends, next_gap = source.starts, source.ends, patterns.gap.match
    members: list[Member] = []
    last = None
    slot = 0  # in `starts`, of the latest container among the members
    once = {"": ""}.setdefault  # most gaps and colons are alike, and need be stored only once
    while pos < end:
        if match := common(text, pos):
            key, colon, value, gap = match.groups()
            name = read_name(key) if is_object else None
            pos = match.end()
            member = Member(container, last, name, key, once(colon, colon), value, "")
            if value is None:
                slot = bisect_left(starts, pos, slot)
                member.value = _container(source, member, pos, ends[slot])
                pos = ends[slot]
        else:
            member, pos = read_member(source, pos, in_object=is_object)
            member.parent, member.prev = container, last
            gap = None
        if gap is None:
            match = next_gap(text, pos)
            assert match is not None
            gap, pos = match[0], match.end()
        member.gap = once(gap, gap)
        if last is not None:
            last.next = member
        last = member
        members.append(member)
    return members


def read_member(source: Source, pos: int, *, in_object: bool) -> tuple[Member, int]:
    """The member at a place in a scanned source, without its gap, and its end."""
    grammar, text = source.grammar, source.text
    name, key_end, colon_end = steps.read_key(grammar, text, pos, in_object=in_object)
    member = Member(None, None, name, text[pos:key_end], text[key_end:colon_end], "", "")
    openings, pos = steps.read_openings(grammar, text, colon_end)
    if text.startswith(steps.OPENERS, pos):
        end = source.ends[bisect_left(source.starts, pos)]
        member.value, pos = _container(source, member, pos, end), end
    elif scalar := steps.inside(grammar, in_object=in_object).scalar.match(text, pos):
        member.value, pos = scalar[0], scalar.end()
    if openings:
        member.tags, pos = steps.read_closings(grammar, text, pos, openings)
    return member, pos


def _container(source: Source, owner: Member, start: int, end: int) -> Container:
    if source.text[start] == "{":
        return Container(owner, source, start, end, "{", "}", is_object=True)
    return Container(owner, source, start, end, "[", "]", is_object=False)
