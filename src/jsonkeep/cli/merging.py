"""The work of `merge3`, from three paths to OURS on disk. No side is ever lost.

The library decides a merge. This adds files, git's conventions, and lines for a text that cannot
be merged by its members.
"""

from __future__ import annotations

import io
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import jsonkeep
from jsonkeep import Document, internal, known_files
from jsonkeep.cli.running import Outcome, caution, collecting_warnings, shown_diff
from jsonkeep.cli.terminal import output
from jsonkeep.cli.terminal.change_lines import described_choice, described_conflict
from jsonkeep.cli.terminal.output import cause_of
from jsonkeep.wording import visible

GITS_MARKER_SIZE = 7
_MARK = "\ufeff"
_STRICT, _COMMENTED, _ = _GUESSABLE = "json", "jsonc", "json5"


class MergeRequest(NamedTuple):
    """What the command's arguments ask for."""

    base: str
    ours: str
    theirs: str
    name: str | None
    dialect: str | None
    encoding: str | None
    diff: bool
    markers: Mapping[str, Any]  # for `MergeError.marked_with`
    options: Mapping[str, Any]  # for `Document.merge3`


class _Merged(NamedTuple):
    data: bytes
    conflicts: Sequence[str] = ()  # what to say of those that are marked in it
    resolved: Sequence[str] = ()  # the same, of those that `prefer` resolved
    warnings: Sequence[str] = ()


class _NoMembers(Exception):
    """Why the files can be merged only by lines."""


class _Unconvertible(jsonkeep.EditError):
    """Theirs holds what our dialect cannot. Lines of two dialects would merge into nonsense."""


def merge_files(request: MergeRequest) -> Outcome:
    if not request.diff and os.path.exists(request.ours) and not os.path.isfile(request.ours):
        raise jsonkeep.EditError("OURS is written to, so it must be a regular file")
    with nullcontext() if request.diff else internal.locked(request.ours):
        paths = {"the base": request.base, "ours": request.ours, "theirs": request.theirs}
        files = [_MergedFile(role, path, request) for role, path in paths.items()]
        _, ours, _ = files
        merged = _merge(files, request)
        if not request.diff and merged.data != ours.data:
            internal.write_file(request.ours, merged.data, expected=ours.data)

    warnings = [*merged.warnings, *([] if merged.conflicts else _doubts(merged.data, ours))]
    outcome = Outcome(status=1 if merged.conflicts else 0)
    if (merged.conflicts or merged.resolved or warnings) and _is_inner_merge(request):
        return outcome
    for warning in warnings:
        caution(warning)
    outcome.messages = merged.conflicts
    if request.diff:
        text = internal.unified_diff(ours.decoded()[0], ours.decoded(merged.data)[0], ours.name)
        outcome.data = shown_diff(text, request.encoding, colour=output.takes_colour(sys.stdout))
        outcome.notes = merged.resolved
    else:
        outcome.data = output.encoded("".join(f"{line}\n" for line in merged.resolved))
    return outcome


def _merge(files: list[_MergedFile], request: MergeRequest) -> _Merged:
    try:
        return _by_members(files, request)
    except _Unconvertible:
        raise
    except _NoMembers as reason:
        cause = str(reason)
    except Exception as error:  # even after a fault of ours, the user gets what git would give
        cause = cause_of(error)
    merged = _by_lines(files, request)
    is_unheeded = request.options["prefer"] and merged.conflicts
    remark = ", and --prefer does not apply" if is_unheeded else ""
    return merged._replace(warnings=[f"merged by lines{remark}: {cause}"])


# Files


class _MergedFile:
    """One of the three files: as bytes, as text, and as a document."""

    def __init__(self, role: str, path: str, request: MergeRequest) -> None:
        self.role = role
        self.data = internal.read_path(path)
        self._request = request
        # A name such as `app.djon.orig` or `/dev/fd/63` says nothing, and then ours speaks for it.
        self.name = request.name or (path if _dialect_by_extension(path) else request.ours)

    @property
    def dialect_is_guessed(self) -> bool:
        return self._request.dialect is None and _dialect_by_extension(self.name) in (None, _STRICT)

    def decoded(self, data: bytes | None = None) -> tuple[str, str]:
        """Its text, with any byte order mark, and its codec. Or those of other data."""
        data = self.data if data is None else data
        try:
            return internal.decode(data, self._request.encoding, None, self.name)
        except jsonkeep.ParseError as error:
            cause = cause_of(error)
            raise jsonkeep.EditError(f"{self.role} cannot be read as text: {cause}") from None

    def encoded(self, text: str) -> bytes:
        """Another text in this one's encoding."""
        codec = self.decoded()[1]
        try:
            return internal.encode(text, codec)
        except UnicodeEncodeError as error:
            char = error.object[error.start]
            raise jsonkeep.EditError(f"the encoding {codec} cannot hold {char!r}") from None

    def load(
        self, dialect: str | None = None, *, data: bytes | None = None, repair: bool = False
    ) -> Document:
        """Its document, or that of other data in its place."""
        file = io.BytesIO(self.data if data is None else data)
        file.name = self.name
        dialect = dialect or self._request.dialect
        return jsonkeep.load(file, dialect, encoding=self._request.encoding, repair=repair)

    def try_to_load(self, data: bytes | None = None, *, repair: bool = False) -> Document | None:
        """As `load`, but in silence, and None for what cannot be read for whatever reason."""
        try:
            with collecting_warnings():
                return self.load(data=data, repair=repair)
        except Exception:
            return None


def _dialect_by_extension(name: str) -> str | None:
    return known_files.dialect_by_extension(name, jsonkeep.DIALECTS)


# By members


def _by_members(files: list[_MergedFile], request: MergeRequest) -> _Merged:
    base, ours, theirs = _in_one_guess(files, [_document(file, request) for file in files])
    _, our_file, _ = files
    try:
        resolved = ours.merge3(base, theirs, **request.options)
    except jsonkeep.MergeError as error:
        told = [described_conflict(each, our_file.name) for each in error.conflicts]
        return _Merged(our_file.encoded(error.marked_with(**request.markers)), told)
    except jsonkeep.EditError as error:
        if base.dialect == ours.dialect == theirs.dialect:
            raise
        raise _Unconvertible(internal.message_of(error).cause) from None
    winner = request.options["prefer"]
    told = [described_choice(each, our_file.name, winner, ours.dialect) for each in resolved]
    return _Merged(bytes(ours), resolved=told)


def _document(file: _MergedFile, request: MergeRequest) -> Document:
    is_base = file.role == "the base"
    # In a criss-cross merge the base is itself a merge. In a comment its markers would parse.
    markers = (rf"(?m)^{sign}{{{request.markers['size']},}} " for sign in "<>")
    if is_base and all(re.search(marker, file.decoded()[0]) for marker in markers):
        raise _NoMembers("the base holds conflict markers")
    try:
        doc = file.load()
    except jsonkeep.ParseError as error:
        place = f"{error.line}:{error.column}"
        raise _NoMembers(f"{file.role} does not parse, at {place}: {cause_of(error)}") from None
    # An empty side would seem to remove every member. With an empty base both sides added the
    # file, and may mean different things by it, unless the user has said whom to prefer.
    if internal.has_no_value(doc) and not (is_base and request.options["prefer"]):
        raise _NoMembers(f"{file.role} has no value")
    return doc


def _in_one_guess(files: list[_MergedFile], docs: list[Document]) -> list[Document]:
    """The documents, in the most relaxed of the guessed dialects, so that a comment can arrive."""
    pairs = list(zip(files, docs, strict=True))
    guesses = [doc.dialect for file, doc in pairs if file.dialect_is_guessed]
    # A file that is named for its dialect may bring comments, but makes no JSON5 of the others.
    if any(doc.dialect != _STRICT for doc in docs):
        guesses.append(_COMMENTED)
    relaxed = max(guesses, key=_GUESSABLE.index, default=_STRICT)
    return [
        file.load(relaxed) if file.dialect_is_guessed and doc.dialect != relaxed else doc
        for file, doc in pairs
    ]


# By lines


def _by_lines(files: list[_MergedFile], request: MergeRequest) -> _Merged:
    _, our_file, their_file = files
    base, ours, theirs = (file.decoded()[0].removeprefix(_MARK) for file in files)
    mark = _MARK if our_file.decoded()[0].startswith(_MARK) else ""
    cause = "both sides changed the same lines"
    try:
        data = our_file.encoded(mark + _lines_merged(base, ours, theirs))
        if fault := _fault_in(data, our_file, their_file):
            cause = f"merging the lines gives {fault}, so each difference is marked"
            data = our_file.encoded(mark + internal.merge_texts("", ours, theirs))
    except jsonkeep.MergeError as error:
        data = our_file.encoded(mark + error.marked_with(**request.markers))
        return _Merged(data, [visible(f"{our_file.name}: conflict: {cause}")])
    return _Merged(data)


def _lines_merged(base: str, ours: str, theirs: str) -> str:
    """The merged lines. Git is asked too, since among repeats its diff may fall more luckily."""
    try:
        return internal.merge_texts(base, ours, theirs)
    except jsonkeep.MergeError:
        with TemporaryDirectory(prefix="jsonkeep-") as folder:
            texts = {Path(folder, str(at)): text for at, text in enumerate((ours, base, theirs))}
            for path, text in texts.items():
                path.write_bytes(text.encode(errors="surrogatepass"))
            merged = _git("merge-file", "--stdout", *texts)
        if merged is None:
            raise
        return merged.decode(errors="surrogatepass")


def _fault_in(merged: bytes, ours: _MergedFile, theirs: _MergedFile) -> str | None:
    """What is wrong with merged lines, and with neither side: a repeated key, or a lost comma."""
    sides = ours, theirs
    if merged in (side.data for side in sides):
        return None
    is_broken = ours.try_to_load(merged) is None
    if is_broken and all(side.try_to_load() is not None for side in sides):
        return "a text that does not parse"

    def repeats(file: _MergedFile, data: bytes | None = None) -> Counter[Any]:
        """The repeated keys, which a slip elsewhere must not hide."""
        problems = _repeated_keys(file.try_to_load(data, repair=is_broken))
        return Counter(each.path[-1] for each in problems if each.path)

    added = repeats(ours, merged) - repeats(ours) - repeats(theirs)
    return f"the key {next(iter(added))!r} twice" if added else None


def _doubts(merged: bytes, ours: _MergedFile) -> list[str]:
    """Warnings of what a side brought into a result that has no markers to draw the eye."""
    doc = ours.try_to_load(merged)
    if doc is None:
        return ["the result does not parse; run jsonkeep check on it"]
    return [f"in the result, at {problem}" for problem in _repeated_keys(doc)]


def _repeated_keys(doc: Document | None) -> list[jsonkeep.Problem]:
    return [each for each in doc.check() if each.code == "repeated-key"] if doc is not None else []


# Git


def _is_inner_merge(request: MergeRequest) -> bool:
    """Whether git is merging the two bases of a criss-cross, into a text that no user sees.

    It then asks its driver for longer markers than the file's attributes do.
    """
    if not os.path.basename(request.ours).startswith(".merge_file_"):
        return False
    answer = _git("check-attr", "conflict-marker-size", "--", request.name or request.ours)
    if answer is None:
        return False
    size = answer.rpartition(b": ")[2].strip()
    return bool(request.markers["size"] > (int(size) if size.isdigit() else GITS_MARKER_SIZE))


def _git(*arguments: str | Path) -> bytes | None:
    """What a git command prints. None if it fails, or git is not installed."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except OSError:
        return None
    return None if done.returncode else done.stdout
