"""Where a file starts its opened containers on the line below their keys.

"a": 1,        "a":
          ->   {
                 "b": 1
               },
"""

from __future__ import annotations

from jsonkeep.editing.style.colons import colon_for
from jsonkeep.editing.style.evidence.punctuation import is_plain_colon
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.syntax.nodes import Member


def put_below_key(style: Style, member: Member) -> None:
    """Start a member's value on the next line, in the column of its key."""
    if not member.tags and is_plain_colon(member.colon):
        indent = lines.indent_of(lines.before_member(member))
        style.draft.set_colon(member, member.colon.rstrip() + style.newline() + indent)


def put_below_key_if_habit(style: Style, member: Member, *, is_object: bool) -> None:
    """For a container that is about to open."""
    has_own_line = member.name is not None and gaps.starts_line(member)
    if has_own_line and style.opener_below_key(is_object=is_object):
        put_below_key(style, member)


def put_beside_key(style: Style, member: Member) -> None:
    """Bring a value up from the line below its key, unless a comment lies between them."""
    if lines.has_break(member.colon) and len(member.colon.strip()) == 1:
        style.draft.set_colon(member, colon_for(style, member))
