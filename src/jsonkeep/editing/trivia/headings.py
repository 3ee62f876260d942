"""Headings: comments above one member that are about the whole run of members below them.

// Network            a heading, which stays if "host" goes
"host": "a",
"port": 1,

// The log to keep    its own comment, as it names the key
"log": "b",
"level": 2
"""

from __future__ import annotations

import re
from itertools import islice

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.comment_text import text_of
from jsonkeep.editing.trivia.free_comments import is_banner, is_commented_out
from jsonkeep.editing.trivia.neighbours import siblings
from jsonkeep.editing.trivia.pieces import comments_in, is_blank
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, chain

_MOST_WORDS_IN_A_TITLE = 3
_SIBLINGS_SEARCHED = 200  # for another title
_LINK = re.compile(r"https?://\S+")


def has_heading(draft: Draft, member: Member) -> bool:
    """Whether the comments on the lines above a member are a heading."""
    if member.container.is_document or not _heads_a_run(draft, member):
        return False
    gap = gaps.read(draft, member.container, member.prev)
    blank_line_precedes = bool(gap.free) and is_blank(gap.free[-1])
    return blank_line_precedes or (_is_title(draft, gap.above) and _has_other_title(draft, member))


def would_head(draft: Draft, member: Member, name: Key | None) -> bool:
    """Whether a member's heading would be one for a new member of this name, too."""
    if not has_heading(draft, member):
        return False
    return not _mentions(draft, gaps.read(draft, member.container, member.prev).above, name)


def groups_of(draft: Draft, container: Container) -> list[list[Member]]:
    """A container's members, in the runs that blank lines, banners and headings set apart."""
    groups: list[list[Member]] = []
    for member in chain(build(container)):
        free = gaps.read(draft, container, member.prev).free
        is_set_apart = any(map(is_blank, free)) or any(
            map(is_banner, comments_in(draft.grammar, *free))
        )
        if not groups or is_set_apart or has_heading(draft, member):
            groups.append([])
        groups[-1].append(member)
    return groups


def _heads_a_run(draft: Draft, member: Member) -> bool:
    """Whether a member has comments that do not name it, and the one on the next line has none."""
    if not gaps.peek(draft, member.container, member.prev).above:
        return False
    above = gaps.read(draft, member.container, member.prev).above
    if not above or _mentions(draft, above, member.name):
        return False
    after = gaps.read(draft, member.container, member)
    if next_lines := after.free or after.above:
        return _starts_commented_out_member(draft, member.container, next_lines[0])
    return after.breaks_line and member.next is not None


def _mentions(draft: Draft, comment_lines: tuple[str, ...], name: Key | None) -> bool:
    if not isinstance(name, str) or not name:
        return False
    text = text_of(comments_in(draft.grammar, *comment_lines)) or ""
    if _is_title(draft, comment_lines[:1]):
        # Below a title, a link is further reading, whatever its path.
        title, _, rest = text.partition("\n")
        text = f"{title} {_LINK.sub('', rest)}"
    return re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text, re.IGNORECASE) is not None


def _starts_commented_out_member(draft: Draft, container: Container, line: str) -> bool:
    comments = comments_in(draft.grammar, line)
    in_array = not container.is_object
    return bool(comments) and is_commented_out(draft.grammar, comments[0], in_array=in_array)


def _is_title(draft: Draft, comment_lines: tuple[str, ...]) -> bool:
    """Whether comments are one line of a few words."""
    text = text_of(comments_in(draft.grammar, *comment_lines))
    if not text or "\n" in text:
        return False
    words = [word for word in text.split() if any(map(str.isalnum, word))]
    return len(words) <= _MOST_WORDS_IN_A_TITLE


def _has_other_title(draft: Draft, member: Member) -> bool:
    container = member.container
    for other in islice(siblings(member), _SIBLINGS_SEARCHED):
        above = gaps.peek(draft, container, other.prev).above
        if _is_title(draft, above) and _heads_a_run(draft, other):
            return True
    nearest = islice(siblings(member), _SIBLINGS_SEARCHED)
    return any(_titles_commented_out_run(draft, container, each) for each in (member, *nearest))


def _titles_commented_out_run(draft: Draft, container: Container, left: Member) -> bool:
    """Whether a gap has a title between a blank line and a commented-out member."""
    free = gaps.peek(draft, container, left).free
    return any(
        is_blank(first)
        and _is_title(draft, (second,))
        and not _starts_commented_out_member(draft, container, second)
        and _starts_commented_out_member(draft, container, third)
        for first, second, third in zip(free, free[1:], free[2:], strict=False)
    )
