"""`jsonkeep merge3`, which never loses a side.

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
from warnings import catch_warnings

import click

import jsonkeep
from jsonkeep import Document
from jsonkeep.api import internal
from jsonkeep.cli.arguments.options import (
    FILE,
    FILE_AS_TYPED,
    TEXT,
    Command,
    chooses_reading,
    names_key,
)
from jsonkeep.cli.running import TROUBLE, Outcome, caution, collecting_warnings, run, shown_diff
from jsonkeep.cli.sources import STDIN, InputSource
from jsonkeep.cli.terminal import output
from jsonkeep.cli.terminal.change_lines import described_choice, described_conflict
from jsonkeep.cli.terminal.output import cause_of, describe
from jsonkeep.core.messages import visible
from jsonkeep.files import known_files

_LABELLED = "ours", "base", "theirs"  # in the order of `git merge-file -L`
_GITS_MARKER_SIZE = 7
_MARK = "\ufeff"
# What a `.json` file may be read as, from the strictest. The third is for a few well-known names.
_GUESSABLE = "json", "jsonc", "jsonc-multiline", "json5"
_STRICT, _COMMENTED = _GUESSABLE[:2]


@click.command("merge3", cls=Command)
@click.argument("base", type=FILE)
@click.argument("ours", type=FILE)
@click.argument("theirs", type=FILE)
@click.option(
    "--prefer",
    type=click.Choice(["ours", "theirs"]),
    help="Resolve each conflict for this side, and list it.",
)
@click.option(
    "--arrays",
    type=click.Choice(["order", "union"]),
    default="order",
    help="Different elements added at one place conflict (the default), or are both taken.",
)
@names_key
@click.option("--diff3", is_flag=True, help="Show the base too, between the markers.")
@click.option(
    "-L",
    "labels",
    type=TEXT,
    multiple=True,
    metavar="LABEL",
    help="A label for the markers. Up to three: for ours, the base and theirs.",
)
@click.option("--diff", is_flag=True, help="Write nothing, and show what would change.")
@click.option(
    "--marker-size",
    type=click.IntRange(min=1),
    default=_GITS_MARKER_SIZE,
    metavar="N",
    help="The length of a conflict marker. The default is 7.",
)
@click.option(
    "--name",
    type=FILE_AS_TYPED,
    metavar="PATH",
    help="The file's real path, for messages and the choice of dialect.",
)
@chooses_reading
def merge3_command(
    base: str,
    ours: str,
    theirs: str,
    diff3: bool,
    labels: tuple[str, ...],
    diff: bool,
    marker_size: int,
    name: str | None,
    dialect: str | None,
    encoding: str | None,
    **options: Any,
) -> None:
    """Bring into OURS what changed from BASE to THEIRS.

    Members and comments are merged, not lines. A conflict is written between git's markers, and
    makes the exit status 1. If a file does not parse, or is empty, the lines are merged instead.
    The status is 2 if nothing could be merged.

    \b
    Examples:
      jsonkeep merge3 --prefer ours old-default.jsonc app.jsonc new-default.jsonc
      git config merge.jsonkeep.driver \\
        'jsonkeep merge3 --name %P --marker-size %L %O %A %B'
      echo '*.json merge=jsonkeep' >> .gitattributes
    """
    if STDIN in (base, ours, theirs):
        raise click.UsageError("BASE, OURS and THEIRS are files; for a pipe, give /dev/stdin.")
    if len(labels) > len(_LABELLED):
        raise click.UsageError("Give -L at most three times: for ours, the base and theirs.")
    markers: dict[str, Any] = dict(zip(_LABELLED, labels + _LABELLED[len(labels) :], strict=True))
    markers.update(size=marker_size, base=markers["base"] if diff3 else None)
    request = _MergeRequest(base, ours, theirs, name, dialect, encoding, diff, markers, options)

    def work(source: InputSource) -> Outcome:
        try:
            return _merge_files(request)
        except Exception as error:
            is_of_text = isinstance(error, jsonkeep.ParseError)
            culprit = getattr(error, "file" if is_of_text else "filename", None) or source.name
            return Outcome(messages=[describe(error, culprit)], status=TROUBLE)

    run(work, [InputSource(name or ours, dialect, encoding)])


# From three paths to OURS on disk


class _MergeRequest(NamedTuple):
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
    """The reason why the files can be merged only by lines."""


class _Unconvertible(jsonkeep.EditError):
    """The error that theirs holds what our dialect cannot. Their lines would make nonsense."""


def _merge_files(request: _MergeRequest) -> Outcome:
    if not request.diff and os.path.exists(request.ours) and not os.path.isfile(request.ours):
        raise jsonkeep.EditError("OURS is written to, so it must be a regular file")
    with nullcontext() if request.diff else internal.locked(request.ours):
        paths = {"the base": request.base, "ours": request.ours, "theirs": request.theirs}
        files = [_MergedFile(role, path, request) for role, path in paths.items()]
        _, ours, _ = files
        merged = _merge(files, request)
        if not request.diff and merged.data != ours.data:
            internal.write_file(request.ours, merged.data, expected=ours.data)

    warnings = [*merged.warnings, *([] if merged.conflicts else _warnings_about(merged.data, ours))]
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


def _merge(files: list[_MergedFile], request: _MergeRequest) -> _Merged:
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

    def __init__(self, role: str, path: str, request: _MergeRequest) -> None:
        self.role = role
        self.data = internal.read_path(path)
        self._request = request
        # A name such as `app.djon.orig` or `/dev/fd/63` says nothing, and then ours speaks for it.
        self.name = request.name or (path if _dialect_by_extension(path) else request.ours)

    @property
    def dialect_is_guessed(self) -> bool:
        return self._request.dialect is None and _dialect_by_extension(self.name) in (None, _STRICT)

    def decoded(self, data: bytes | None = None) -> tuple[str, str]:
        """The text, with any byte order mark, and the codec of the file, or of other data."""
        data = self.data if data is None else data
        try:
            return internal.decode(data, self._request.encoding, None, self.name)
        except jsonkeep.ParseError as error:
            cause = cause_of(error)
            raise jsonkeep.EditError(f"{self.role} cannot be read as text: {cause}") from None

    def encoded(self, text: str) -> bytes:
        """A text in this file's encoding."""
        codec = self.decoded()[1]
        try:
            return internal.encode(text, codec)
        except UnicodeEncodeError as error:
            char = error.object[error.start]
            raise jsonkeep.EditError(f"the encoding {codec} cannot hold {char!r}") from None

    def load(
        self, dialect: str | None = None, *, data: bytes | None = None, repair: bool = False
    ) -> Document:
        """The file's document, or that of other data under its name."""
        file = io.BytesIO(self.data if data is None else data)
        file.name = self.name
        dialect = dialect or self._request.dialect
        return jsonkeep.load(file, dialect, encoding=self._request.encoding, repair=repair)

    def try_to_load(self, data: bytes | None = None, *, repair: bool = False) -> Document | None:
        """The document, without warnings; or None if it cannot be read, for whatever reason."""
        try:
            with collecting_warnings():
                return self.load(data=data, repair=repair)
        except Exception:
            return None


def _dialect_by_extension(name: str) -> str | None:
    return known_files.dialect_by_extension(name, jsonkeep.DIALECTS)


# By members


def _by_members(files: list[_MergedFile], request: _MergeRequest) -> _Merged:
    base, ours, theirs = _in_one_guess(files, [_document(file, request) for file in files])
    _, our_file, _ = files
    try:
        with catch_warnings(record=True, action="always", category=jsonkeep.LossWarning) as issued:
            resolved = ours.merge3(base, theirs, **request.options)
    except jsonkeep.MergeError as error:
        told = [described_conflict(each, our_file.name) for each in error.conflicts]
        marked = our_file.encoded(error.marked_with(**request.markers))
        return _Merged(marked, told, warnings=[str(each.message) for each in issued])
    except jsonkeep.EditError as error:
        if base.dialect == ours.dialect == theirs.dialect:
            raise
        raise _Unconvertible(internal.message_of(error).cause) from None
    winner = request.options["prefer"]
    told = [described_choice(each, our_file.name, winner, ours.dialect) for each in resolved]
    return _Merged(bytes(ours), resolved=told, warnings=[str(each.message) for each in issued])


def _document(file: _MergedFile, request: _MergeRequest) -> Document:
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
    """Reload the files with guessed dialects in the most relaxed one, so that comments can merge.

    A file such as `package.json` stays strict, and the library warns of what it leaves out.
    """
    pairs = list(zip(files, docs, strict=True))
    _, (our_file, ours), _ = pairs
    if (
        ours.dialect == _STRICT
        and known_files.kind_of(our_file.name).reader is known_files.Reader.STRICT
    ):
        return docs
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


def _by_lines(files: list[_MergedFile], request: _MergeRequest) -> _Merged:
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
    """Merge by lines. On a conflict git is tried too, as it may align repeated lines better."""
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
    """Describe a fault that merging lines caused, such as a repeated key or a lost comma."""
    sides = ours, theirs
    if merged in (side.data for side in sides):
        return None
    is_broken = ours.try_to_load(merged) is None
    if is_broken and all(side.try_to_load() is not None for side in sides):
        return "a text that does not parse"

    def repeats(file: _MergedFile, data: bytes | None = None) -> Counter[Any]:
        """The repeated keys, which a mistake elsewhere must not hide."""
        problems = _repeated_keys(file.try_to_load(data, repair=is_broken))
        return Counter(each.path[-1] for each in problems if each.path)

    added = repeats(ours, merged) - repeats(ours) - repeats(theirs)
    return f"the key {next(iter(added))!r} twice" if added else None


def _warnings_about(merged: bytes, ours: _MergedFile) -> list[str]:
    """Warnings about a clean merge:  it does not parse, repeats a key or is not strict."""
    doc = ours.try_to_load(merged)
    if doc is None:
        return ["the result does not parse; run jsonkeep check on it"]
    codes = "repeated-key", "not-strict-json"
    return [f"in the result, at {problem}" for problem in doc.check() if problem.code in codes]


def _repeated_keys(doc: Document | None) -> list[jsonkeep.Problem]:
    return [each for each in doc.check() if each.code == "repeated-key"] if doc is not None else []


# Git


def _is_inner_merge(request: _MergeRequest) -> bool:
    """Whether git is merging the two bases of a criss-cross, into a text that no user sees.

    It then asks its driver for longer markers than the file's attributes do.
    """
    if not os.path.basename(request.ours).startswith(".merge_file_"):
        return False
    answer = _git("check-attr", "conflict-marker-size", "--", request.name or request.ours)
    if answer is None:
        return False
    size = answer.rpartition(b": ")[2].strip()
    return bool(request.markers["size"] > (int(size) if size.isdigit() else _GITS_MARKER_SIZE))


def _git(*arguments: str | Path) -> bytes | None:
    """What a git command prints. None if it fails, or git is not installed."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except OSError:
        return None
    return None if done.returncode else done.stdout
