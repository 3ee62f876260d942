"""Merging by structure where that can be done, and by lines where not. No side is ever lost."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

import jsonkeep
from jsonkeep.cli.arguments.blank import is_blank
from jsonkeep.cli.merging import git, judging
from jsonkeep.cli.merging.versions import MARK, Versions, in_one_guess
from jsonkeep.cli.terminal.changes import settlement
from jsonkeep.cli.terminal.messages import cause_of
from jsonkeep.merging.by_lines import merge_lines, newline_of, with_newline
from jsonkeep.merging.conflicts import Choice, marked_text
from jsonkeep.wording import Advice


class Options(NamedTuple):
    prefer: Literal["ours", "theirs"] | None
    arrays: Literal["order", "union"]
    marker_size: int


class Merged(NamedTuple):
    data: bytes
    conflicts: Sequence[str] = ()  # what to say of those that are marked in it
    settled: Sequence[str] = ()  # the same, of those that `prefer` settled
    warnings: Sequence[str] = ()


class _NoStructure(Exception):
    """Why the files can be merged only by lines."""


class _Unconvertible(jsonkeep.EditError):
    """Theirs holds what our dialect cannot. Lines of two dialects would merge into nonsense."""


def merge(versions: Versions, options: Options) -> Merged:
    try:
        return _by_structure(versions, options)
    except _Unconvertible:
        raise
    except _NoStructure as reason:
        cause = str(reason)
    except Exception as error:  # even a fault of ours must not leave the user worse off than git
        cause = cause_of(error)
    merged = _by_lines(versions, options)
    unsettled = ", and --prefer does not apply" if options.prefer and merged.conflicts else ""
    return merged._replace(warnings=[f"merged by lines{unsettled}: {cause}"])


def _by_structure(versions: Versions, options: Options) -> Merged:
    base, ours, theirs = _documents(versions, options)
    try:
        settled = ours.merge3(base, theirs, prefer=options.prefer, arrays=options.arrays)
    except jsonkeep.MergeError as error:
        if by_lines := _rightly_by_lines(versions, options, [base, ours, theirs]):
            return by_lines
        marked = _without_mark(error.marked_with(size=options.marker_size), ours)
        conflicts = [f"conflict at {each}" for each in error.conflicts]
        return Merged(versions.ours.encoded(marked), conflicts)
    except jsonkeep.EditError as error:
        if base.dialect == ours.dialect == theirs.dialect:
            raise
        raise _Unconvertible(str(error).removesuffix(f"; {Advice.ALLOW_COMMENTS}")) from None
    told = [settlement(each, options.prefer, ours.dialect) for each in settled]
    return Merged(bytes(ours), settled=told)


def _rightly_by_lines(
    versions: Versions, options: Options, docs: list[jsonkeep.Document]
) -> Merged | None:
    """The merge of lines, if it is clean and is shown to be right, although members conflict."""
    base, ours, theirs = docs
    with suppress(Exception):  # which shows nothing, so the conflict stands
        merged = _by_lines(versions, options)
        if not merged.conflicts:
            doc = versions.ours.load(ours.dialect, data=merged.data)
            return merged if judging.has_right_data(doc, base, ours, theirs) else None
    return None


def _documents(versions: Versions, options: Options) -> list[jsonkeep.Document]:
    docs = []
    for version in versions:
        try:
            if version is versions.base and _has_markers(version.decoded()[0], options.marker_size):
                raise _NoStructure("the base holds conflict markers")
            doc = version.load()
        except jsonkeep.ParseError as error:
            place = f"{error.line}:{error.column}"
            cause = cause_of(error)
            raise _NoStructure(f"{version.role} does not parse, at {place}: {cause}") from None
        # An empty side would seem to remove every member. With an empty base both sides added the
        # file, and may mean different things by it, unless the user has said how to settle that.
        if is_blank(doc) and not (version is versions.base and options.prefer):
            raise _NoStructure(f"{version.role} has no value")
        docs.append(doc)
    return in_one_guess(versions, docs)


def _has_markers(text: str, size: int) -> bool:
    """In a criss-cross merge the base is itself a merge. In a comment its markers would parse."""
    return all(re.search(rf"(?m)^{sign}{{{size},}} ", text) for sign in "<>")


def _without_mark(marked: str, ours: jsonkeep.Document) -> str:
    """If the first line is in conflict, each side of that starts with the byte order mark."""
    if marked.startswith(MARK):
        return marked.removeprefix(MARK)
    return marked.replace(MARK, "", 2) if ours.dumps().startswith(MARK) else marked


def _by_lines(versions: Versions, options: Options) -> Merged:
    base, ours, theirs = (each.decoded()[0].removeprefix(MARK) for each in versions)
    newline = newline_of(ours) or newline_of(theirs) or "\n"
    base, theirs = with_newline(base, newline), with_newline(theirs, newline)

    def written(stretches: list[str | Choice]) -> bytes:
        return versions.ours.encoded(marked_text(stretches, newline, size=options.marker_size))

    stretches = merge_lines(base, ours, theirs, newline)
    if any(isinstance(each, Choice) for each in stretches):
        by_git = git.cleanly_merged(base, ours, theirs)
        if by_git is None:
            return Merged(written(stretches), ["conflict: both sides changed the same lines"])
        stretches = [by_git]
    data = written(stretches)
    fault = judging.fault_in(data, versions)
    if fault is None:
        return Merged(data)
    conflict = f"conflict: merging the lines gives {fault}, so each difference is marked"
    return Merged(written(merge_lines("", ours, theirs, newline)), [conflict])
