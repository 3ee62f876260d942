"""Following a JSON Pointer, or a sequence of keys and indexes."""

from __future__ import annotations

import enum
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from jsonkeep.core.messages import describe_path
from jsonkeep.errors import PathError, path_error_ending_in
from jsonkeep.model.draft import Draft
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member, Step

Path = str | Sequence[Any]  # as users give it, so a step may also be an enum member

# No array is long enough for more digits.
_INDEX = "0|[1-9][0-9]{0,17}"

# These bound the search for a near key.
_MOST_KEYS_COMPARED = 5000
_LONGEST_COMPARED = 200


def plain_key(key: Any) -> Any:
    """An enum member's value, and any string as an exact `str`."""
    key = key.value if isinstance(key, enum.Enum) else key
    return str.__str__(key) if isinstance(key, str) else key


def split(path: Path) -> list[Any]:
    """A path's steps. A pointer's are all strings."""
    if not isinstance(path, str):
        if isinstance(path, bytes) or not isinstance(path, Sequence):
            raise PathError(f"a path is a JSON Pointer or a sequence of keys, not {path!r}")
        return [plain_key(step) for step in path]
    if path and path[0] != "/":
        raise PathError(
            f"a JSON Pointer starts with '/'; for {path!r}, try {'/' + path.replace('.', '/')!r}"
        )
    if "~" not in path:
        return path.split("/")[1:]
    if re.search("~(?![01])", path):
        raise PathError(f"in the JSON Pointer {path!r}, a '~' must be written '~0'")
    return [step.replace("~1", "/").replace("~0", "~") for step in path.split("/")[1:]]


def position(step: object) -> int | None:
    """A step as an index into an array."""
    if isinstance(step, str):
        return int(step) if re.fullmatch(_INDEX, step) else None
    return step if isinstance(step, int) and not isinstance(step, bool) else None


def child(container: Container, step: object) -> Member | None:
    if not container.is_object:
        members, at = index.by_position(container), position(step)
        return members[at] if at is not None and -len(members) <= at < len(members) else None
    if not isinstance(step, str | bytes):
        return None
    member = index.by_key(container).get(step)
    if member is None and isinstance(step, str) and not step.isascii():
        with suppress(UnicodeEncodeError):  # a pointer spells a bytes key as the text does
            return index.by_key(container).get(step.encode(errors="surrogateescape"))
    return member


def follow(draft: Draft, steps: Sequence[Step], start: Member | None = None) -> tuple[Member, int]:
    """The last member that exists along a path, and how many steps lead to it."""
    member = start or draft.root
    for count, step in enumerate(steps):
        container = data.container_of(draft.grammar, member)
        if container is None or (found := child(container, step)) is None:
            return member, count
        member = found
    return member, len(steps)


def find(draft: Draft, steps: Sequence[Step], start: Member | None = None) -> Member:
    """The member at a path from the root, or from another member."""
    member, count = follow(draft, steps, start)
    if count < len(steps):
        raise missing(draft, member, steps[count])
    return member


def nearest(draft: Draft, steps: Sequence[Step]) -> Member:
    """The deepest member along a path. Steps that lead nowhere are skipped."""
    member = draft.root
    for step in steps:
        if container := data.container_of(draft.grammar, member):
            member = child(container, step) or member
    return member


def container_at(draft: Draft, steps: Sequence[Step]) -> Container:
    """The container that holds, or would hold, the end of a path that is not empty."""
    member = find(draft, steps[:-1])
    container = data.container_of(draft.grammar, member)
    if container is None:
        raise missing(draft, member, steps[-1])
    return container


def missing(draft: Draft, member: Member, step: object) -> PathError:
    """The error for a step that leads nowhere from a member."""
    container = data.container_of(draft.grammar, member)
    where = describe_path(index.path_of(member))
    if isinstance(step, int) and abs(step) > sys.maxsize:  # and perhaps too long to print
        return PathError(f"an index is out of range in {where}")
    if container is None:
        return PathError(f"no {step!r} in {where}, which is not an object or an array")
    if not container.is_object:
        size = len(index.by_position(container))
        return PathError(f"no index {step!r} in {where}, an array of length {size}")
    # A copy, since the document may have changed by the time that the message is read.
    keys = list(islice(index.by_key(container), _MOST_KEYS_COMPARED))
    return path_error_ending_in(
        f"no key {step!r} in {where}", partial(_suggestion, str(step), keys)
    )


def _suggestion(wanted: str, keys: list[Key]) -> str:
    from difflib import get_close_matches  # slow to import

    folded = {key[:_LONGEST_COMPARED].lower(): key for key in keys if isinstance(key, str)}
    near = get_close_matches(wanted[:_LONGEST_COMPARED].lower(), folded, n=1)
    return f"; did you mean {folded[near[0]]!r}?" if near else ""
