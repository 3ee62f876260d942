"""The PATH argument in its three forms: a JSON Pointer, a JSONPath or a dotted path."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

import click

import jsonkeep
from jsonkeep.api.internal import split_pointer
from jsonkeep.cli.arguments import dotted, path_text
from jsonkeep.cli.arguments.options import Decorator, as_utf8
from jsonkeep.cli.arguments.path_text import APPEND, Selector, Step, Steps
from jsonkeep.files.known_files import FileKind


def argument(name: str = "path") -> Decorator:
    return click.argument(name, callback=well_formed)


def well_formed(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    """A PATH, which is bad usage if no document could have it. Any dotted text may be a key."""
    if path is None or ctx.resilient_parsing:
        return path
    path = as_utf8(path)
    try:
        if not is_dotted(path):
            matches(jsonkeep.loads("0"), path)
    except jsonkeep.PathError as error:
        raise click.BadParameter(str(error)) from None
    return path


def is_dotted(path: str) -> bool:
    return not _is_query(path) and not _is_pointer(path)


def _is_query(path: str) -> bool:
    """Whether it is a JSONPath, as opposed to a key such as `$schema`."""
    return path == "$" or path.startswith(("$.", "$["))


def _is_pointer(path: str) -> bool:
    return path[:1] in ("", "/")


def entries(doc: jsonkeep.Document, path: str) -> list[jsonkeep.Entry]:
    """The entries that a PATH matches, each only once. It is an error if the path is missing."""
    if (found := matches(doc, path)) is not None:
        return found
    if _is_query(path):
        raise jsonkeep.PathError(f"nothing matches {path}")
    # Each of these raises, and names the step that fails.
    return [doc.at(path) if _is_pointer(path) else dotted.branches(doc, path)[0].entry()]


def matches(doc: jsonkeep.Document, path: str) -> list[jsonkeep.Entry] | None:
    """A PATH's entries, or None if it is missing. `[*]` on an empty container is not missing."""
    if _is_query(path):
        return list(dict.fromkeys(doc.select(path))) or None
    if _is_pointer(path):
        entry = doc.find(path)
        return None if entry is None else [entry]
    branches = dotted.branches(doc, path)
    found = [branch.entry() for branch in branches if branch.exists]
    return None if branches and not found else found


def matches_if_present(
    doc: jsonkeep.Document, path: str, kind: FileKind
) -> list[jsonkeep.Entry] | None:
    """As `matches`, for a PATH that is allowed to be missing. A malformed one is still an error."""
    found = matches(doc, path)
    if found is None and is_dotted(path):
        for branch in dotted.branches(doc, path):
            branch.require_well_formed(kind)
    return found


def to_edit(
    doc: jsonkeep.Document, path: str, kind: FileKind, *, if_present: bool
) -> list[jsonkeep.Entry]:
    """The entries for a command that has `--if-present`."""
    if not if_present:
        return entries(doc, path)
    return matches_if_present(doc, path, kind) or []


def last_selector(path: str) -> tuple[str, Selector]:
    """The PATH before a final selector, and that selector. With none, it is one that picks all."""
    found = path_text.last_selector(path) if is_dotted(path) else None
    return found or (path, Selector())


def vacancies(doc: jsonkeep.Document, path: str) -> list[list[Steps]]:
    """For each place that a PATH leads to, its readings, whose last key need not exist."""
    if _is_pointer(path):
        return [[tuple(split_pointer(path))]]
    branches = dotted.branches(doc, path[1:] if _is_query(path) else path)
    return [branch.vacancies() for branch in branches]


def destination(doc: jsonkeep.Document, path: str, kind: FileKind) -> Steps:
    """The steps to the one place that a PATH leads to, which need not exist yet."""
    if _is_pointer(path):
        return tuple(split_pointer(path))
    if _is_query(path):
        return path_text.literal(path[1:])
    branches = dotted.branches(doc, path)
    if len(branches) != 1:
        raise jsonkeep.PathError(f"{path} leads to {len(branches)} places, and must lead to one")
    return branches[0].place(kind)


def places_to_set(
    doc: jsonkeep.Document, path: str, kind: FileKind, *, present: bool, missing: bool
) -> Iterator[Steps]:
    """The steps to each place that `set` assigns, of those that are present, missing, or both.

    An element that a selector asks for is appended on the way. The end of an array is as present
    as the array is.
    """
    if not missing and (end := re.search(r"\[-\]\Z" if is_dotted(path) else r"/-\Z", path)):
        for array in matches(doc, path[: end.start()]) or ():
            if isinstance(array.value, jsonkeep.Array):
                yield *array.path, APPEND
    if is_dotted(path):
        branches = dotted.branches(doc, path)
        # If all branches end at a `[*]` with no container, the first one raises.
        for branch in [each for each in branches if each.can_be_created] or branches[:1]:
            if present if branch.exists else missing:
                yield from branch.to_assign(kind)
            else:
                branch.require_well_formed(kind)
        return
    found = entries(doc, path) if missing and _is_query(path) else matches(doc, path) or []
    if present:
        # Inner matches first: setting an outer one may take them away.
        for entry in sorted(found, key=lambda entry: -len(entry.path)):
            yield tuple(entry.path)
    if missing and not found:
        yield destination(doc, path, kind)


def neighbours(
    doc: jsonkeep.Document, steps: Steps, typed: Mapping[str, str | None]
) -> dict[str, Any]:
    """`--before` or `--after` as the library takes it, for the place at these steps."""
    return {side: _neighbour(doc, steps, text) for side, text in typed.items() if text is not None}


def _neighbour(doc: jsonkeep.Document, steps: Steps, text: str) -> Step:
    """A key; or in an array an index, or else the first element that equals the text."""
    # A new place's neighbour is in the deepest container that exists.
    holders = (doc.find(steps[:end]) for end in reversed(range(len(steps))))
    holder = next(filter(None, holders), None)
    if holder is None or not isinstance(holder.value, jsonkeep.Array):
        return text
    array = holder.value
    index = path_text.integer(text)
    if index is not None and str(index) == text and -len(array) <= index < len(array):
        return index
    for at, element in enumerate(array):
        if Selector(text=text).picks(doc, (*holder.path, at), element):
            return at
    raise jsonkeep.PathError(
        f"{text!r} is neither an index nor an element of {holder.pointer or 'the root'},"
        f" an array of length {len(array)}"
    )
