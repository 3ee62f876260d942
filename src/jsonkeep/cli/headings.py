"""Telling the user of a heading that stays behind when its member is deleted, moved or copied.

The library guesses whether a comment is about one member or about a run of them. This only looks
at what became of each comment.
"""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial

import jsonkeep
from jsonkeep import Document, Entry
from jsonkeep.cli.running import caution

_LONGEST_SHOWN = 60


@contextmanager
def telling_of_headings(
    doc: Document, entries: Sequence[Entry], *, are_moved: bool = False
) -> Iterator[None]:
    """Warn of each comment above these entries that is left when the block has taken them away."""
    commented = [
        (entry.pointer, entry.parent, entry.comment, entry.comments[0].text)
        for entry in entries
        if entry.path and entry.comment
    ]
    if not commented:
        yield
        return
    others = _comments_in(doc) - Counter(token for *_, token in commented)
    yield
    left = _comments_in(doc) - others
    left -= Counter(each.text for entry in entries if _exists(entry) for each in entry.comments[:1])
    owners_in = cache(partial(_owners_in, doc))
    for pointer, parent, text, token in commented:
        if left[token] and text and parent and _exists(parent):
            left[token] -= 1
            caution(_warning(text, pointer, owners_in(parent).get(text), is_moved=are_moved))


def tell_of_uncopied_heading(original: Entry) -> None:
    """Warn if a member has a comment above it. Call it where its copy has none."""
    if original.path and original.comment:
        caution(
            f"the comment {_shortened(original.comment)!r} is not copied, as it seems to be a"
            " heading for several members; if it is not, write it with jsonkeep comment"
        )


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "..."


def _comments_in(doc: Document) -> Counter[str]:
    return Counter(each.text for each in doc.tokens() if each.kind is jsonkeep.TokenKind.COMMENT)


def _exists(entry: Entry) -> bool:
    try:
        return entry.path is not None
    except jsonkeep.PathError:
        return False


def _owners_in(doc: Document, parent: Entry) -> dict[str | None, str]:
    """The pointers of a container's members, by the comment above each."""
    container = parent.value
    keys = container if isinstance(container, jsonkeep.Object) else range(len(container))
    members = (doc.at([*parent.path, key]) for key in keys)
    return {member.comment: member.pointer for member in members}


def _warning(text: str, pointer: str, owner: str | None, *, is_moved: bool) -> str:
    """`owner` is the member that the heading now stands above, unless that is commented out."""
    if owner is None:
        way_out = "remove it with an editor"
    else:
        way_out = f"remove it with jsonkeep comment {shlex.quote(owner)} '' FILE"
    if is_moved:
        way_out += ", and write it at the new place with jsonkeep comment"
    return (
        f"the comment {_shortened(text)!r} above {pointer} stays, as it seems to be a heading"
        f" for several members; if it is not, {way_out}"
    )
