"""Headings: comments above one member that are about the whole run of members below them.

// Network            a heading, which stays if "host" goes
"host": "a",
"port": 1,

// The log to keep    its own comment, as it names its key and no other
"log": "b",
"level": 2
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice, takewhile

from jsonkeep.model.draft import Draft
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, chain, gap_after
from jsonkeep.trivia import gaps
from jsonkeep.trivia.lines import siblings
from jsonkeep.trivia.ownership import Gap, is_banner, markers_in, surely_commented_out
from jsonkeep.trivia.pieces import comments_in, is_blank, may_hold_comment, text_of

_MOST_WORDS_IN_A_TITLE = 5
_SIBLINGS_SEARCHED = 200  # for another heading, and for the keys of a run
_WORD_OF_KEY = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_LINK = re.compile(r"https?://\S+")
_has_full_stop = re.compile(r"\.(?!\S)").search  # which the point in `Node.js` is not


def has_heading(draft: Draft, member: Member) -> bool:
    """Whether the comments on the lines above a member are a heading."""
    return _is_heading(draft, member, member.name, islice(_run_from(draft, member), 1, None))


def would_head(draft: Draft, member: Member, name: Key | None) -> bool:
    """Whether a new member with this name, put before `member`, goes below that member's heading.

    It goes above if the heading describes `member` itself, or would then stop being a heading.
    """
    if not has_heading(draft, member):
        return False
    gap = with_description(draft, member, gaps.read(draft, member.container, member.prev))
    text = _text_of_lines(draft, gap.above)
    if _mentions(text, member.name) or (
        _describes(text, member.name) and not _describes(text, name)
    ):
        return False
    return _is_heading(draft, member, name, _run_from(draft, member))


def with_description(draft: Draft, member: Member, gap: Gap) -> Gap:
    """The gap before a member, with all the lines that describe the member counted as `above`.

    A description is free if it has an example in it, or a line that looks like one. Still, no new
    member may come between it and the member that it is about.

    // Where the program is. For example:
    //   "git": "/usr/bin/git",
    "git": ""
    """
    paragraph = [*takewhile(lambda line: not _divides(draft, line), reversed(gap.free))][::-1]
    if not paragraph:
        return gap
    start = len(gap.free) - len(paragraph) + _start_of_description(draft, member, paragraph, gap)
    return gap._replace(free=gap.free[:start], above=gap.free[start:] + gap.above)


def _start_of_description(draft: Draft, member: Member, free: list[str], gap: Gap) -> int:
    """The index in `free` of the first line that describes the member, or else its length."""
    from jsonkeep.trivia.commented_out import commented_out_in

    text = "".join(free)
    found = commented_out_in(draft.grammar, text, in_array=not member.container.is_object)
    examples = [each for each in found if each.is_sure]
    if not examples:
        return len(free)
    introduction = _text_of_lines(draft, [text[: examples[0].start]])
    if introduction and not any(each.is_one_member for each in examples):
        return 0  # they only look like members, as `"auto": choose by the file's size` does
    if introduction and not _is_title(introduction, None):
        stands_alone = not _starts_a_run(draft, member)
        if stands_alone or _mentions(_text_of_lines(draft, [*free, *gap.above]), member.name):
            return 0
    if member.name is None:
        return len(free)
    # Among other commented-out members, only its twins are its own, with the prose above them.
    end_of_others = max((each.end for each in examples if each.name != member.name), default=0)
    return sum(end <= end_of_others for end in accumulate(map(len, free)))


def groups_of(draft: Draft, container: Container) -> list[list[Member]]:
    """A container's members, divided at blank lines, banners, region markers and headings."""
    groups: list[list[Member]] = []
    for member in chain(build(container)):
        if not groups or _is_set_apart(draft, member) or has_heading(draft, member):
            groups.append([])
        groups[-1].append(member)
    return groups


def _is_set_apart(draft: Draft, member: Member) -> bool:
    free = gaps.read(draft, member.container, member.prev).free
    return any(_divides(draft, line) for line in free)


def _divides(draft: Draft, line: str) -> bool:
    """Whether a line of a gap is blank, a banner or a region marker."""
    has_banner = any(map(is_banner, comments_in(draft.grammar, line)))
    return is_blank(line) or has_banner or bool(markers_in(draft.baseline, line))


def _is_heading(draft: Draft, member: Member, name: Key | None, others: Iterable[Member]) -> bool:
    """Whether the comments above a member would be the heading of a run.

    The run's first key is `name`, and its other members are `others`.
    """
    gap = _gap_above_run(draft, member)
    if gap is None:
        return False
    text = _text_of_lines(draft, gap.above)
    if not _mentions(text, name) and _follows_a_break(draft, member, gap):
        return True
    if _is_title(text, name) and _has_other_title(draft, member):
        return True
    return any(_mentions(text, other.name) for other in others if other.name != name)


def _follows_a_break(draft: Draft, member: Member, gap: Gap) -> bool:
    """Whether a blank line precedes a member's comments, or an opener and other headings exist."""
    if gap.free or member.prev is not None:
        return bool(gap.free) and is_blank(gap.free[-1])
    later = islice(siblings(member), _SIBLINGS_SEARCHED)
    return any(has_heading(draft, each) for each in later) or _has_other_title(draft, member)


# Runs


def _gap_above_run(draft: Draft, member: Member) -> Gap | None:
    """The gap before a member, if it has comments above it and starts a run."""
    container = member.container
    if container.is_document or not may_hold_comment(gap_after(container, member.prev)):
        return None
    if not gaps.peek(draft, container, member.prev).above:
        return None
    gap = gaps.read(draft, container, member.prev)
    own_text = draft.stood_alone.get(member)
    if own_text is not None and own_text == _text_of_lines(draft, gap.above):
        return None
    return gap if gap.above and _starts_a_run(draft, member) else None


def keep_comments_own(draft: Draft, member: Member) -> None:
    """Before an addition below a member, remember if the comments above it are about it alone.

    The two would otherwise look like a run, and the comments would stay behind as its heading.
    """
    above = gaps.read(draft, member.container, member.prev).above
    if above and not _starts_a_run(draft, member):
        draft.record_item(draft.stood_alone, member, _text_of_lines(draft, above))


def _starts_a_run(draft: Draft, member: Member) -> bool:
    """Whether the next line holds a member with no comment above, or a commented-out one."""
    container = member.container
    for left in islice(_members_from(member), _SIBLINGS_SEARCHED):
        after = gaps.read(draft, container, left)
        if next_lines := after.free + after.above:
            return _starts_commented_out(draft, container, next_lines)
        if after.breaks_line:
            return left.next is not None
    return False


def _run_from(draft: Draft, first: Member) -> Iterator[Member]:
    """The members up to the next blank line, or the next that has a comment above it."""
    for member in islice(_members_from(first), _SIBLINGS_SEARCHED):
        yield member
        after = gaps.read(draft, first.container, member, whole=False)
        if after.above or any(map(is_blank, after.free)):
            return


def first_of_run(draft: Draft, member: Member) -> Member | None:
    """The first member of the run that this one is in, if that has comments above it."""
    container = member.container
    if container.is_document:
        return None
    for _ in range(_SIBLINGS_SEARCHED):
        text = gap_after(container, member.prev)
        if member.prev is None or text.count("\n") > 1 or text.count("\r") > 1:
            gap = gaps.read(draft, container, member.prev, whole=False)
            if gap.above:
                return member
            if member.prev is None or any(map(is_blank, gap.free)):
                return None
        member = member.prev
    return None


def last_of_run(draft: Draft, first: Member) -> Member:
    *_, last = _run_from(draft, first)
    return last


def _members_from(member: Member | None) -> Iterator[Member]:
    while member is not None:
        yield member
        member = member.next


def _starts_commented_out(draft: Draft, container: Container, whole_lines: Iterable[str]) -> bool:
    text = "".join(whole_lines)
    first = next(surely_commented_out(draft.grammar, text, in_array=not container.is_object), None)
    return first is not None and first.start == 0


# What the comments say


def _text_of_lines(draft: Draft, whole_lines: Iterable[str]) -> str:
    return text_of(comments_in(draft.grammar, *whole_lines)) or ""


def _mentions(text: str, name: Key | None) -> bool:
    """Whether a text has a key as a word. Words in a link below a title do not count."""
    if not isinstance(name, str) or not name:
        return False
    first_line, _, rest = text.partition("\n")
    if _is_title(first_line, None):
        text = f"{first_line} {_LINK.sub('', rest)}"
    return re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text, re.IGNORECASE) is not None


def _describes(text: str, name: Key | None) -> bool:
    """Whether a sentence has every word of a key, as `Triggered by a cite` has `cite_trigger`."""
    words = _WORD_OF_KEY.findall(name) if isinstance(name, str) else []
    found = (re.search(rf"(?<![a-z]){word}", text, re.IGNORECASE) for word in words)
    return bool(words) and not _is_title(text, None) and all(found)


def _is_title(text: str, name: Key | None) -> bool:
    """Whether a text is one short line that is no sentence, above the member of this name.

    Above "strict", `Strict Checks` is a title, and `Be strict` is about that member alone.
    """
    words = [word for word in text.split() if any(map(str.isalnum, word))]
    if not text or "\n" in text or len(words) > _MOST_WORDS_IN_A_TITLE or _has_full_stop(text):
        return False
    initials = (next(filter(str.isalnum, word)) for word in words)
    return not _mentions(text, name) or not any(map(str.islower, initials))


def _has_other_title(draft: Draft, member: Member) -> bool:
    """Whether a member's container has a title above another run, which may be commented out."""
    container = member.container
    others = list(islice(siblings(member), _SIBLINGS_SEARCHED))
    for other in others:
        gap = _gap_above_run(draft, other)
        if gap is not None and _is_title(_text_of_lines(draft, gap.above), other.name):
            return True
    lefts = (None, member, *others)
    return any(_titles_commented_out_run(draft, container, left) for left in lefts)


def _titles_commented_out_run(draft: Draft, container: Container, left: Member | None) -> bool:
    """Whether a gap has a title between a blank line or the opener, and a commented-out member."""
    if not may_hold_comment(gap_after(container, left)):
        return False
    free = gaps.read(draft, container, left).free
    starts = [at + 1 for at, line in enumerate(free) if is_blank(line)]
    if left is None:
        starts.append(0)
    return any(
        _is_title(_text_of_lines(draft, free[at : at + 1]), None)
        and not _starts_commented_out(draft, container, free[at:])
        and _starts_commented_out(draft, container, free[at + 1 :])
        for at in starts
    )
