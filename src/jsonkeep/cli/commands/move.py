"""`jsonkeep move`: within a file, or from one file into another."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from typing import Any, NamedTuple

import click

import jsonkeep
from jsonkeep import Document, Entry
from jsonkeep.api import internal
from jsonkeep.cli import running, sources
from jsonkeep.cli.arguments import letter_case, path_forms
from jsonkeep.cli.arguments.options import (
    FILE,
    Command,
    at_most_one,
    edits_files,
    may_be_missing,
    takes_neighbour,
)
from jsonkeep.cli.headings import tell_of_uncopied_heading, telling_of_headings
from jsonkeep.cli.running import Limits, Outcome, caution
from jsonkeep.cli.sources import InputSource
from jsonkeep.cli.terminal import output
from jsonkeep.core.messages import visible
from jsonkeep.files.known_files import dialect_by_extension, kind_of

# The dialects that a file named `*.json` may be in.
_NAMED_JSON = ("json", "jsonc", "jsonc-multiline", "json5")


@click.command("move", cls=Command)
@path_forms.argument()
@path_forms.argument("to")
@click.option("--into", type=FILE, metavar="FILE", help="TO is in this file, which must exist.")
@click.option("--copy", is_flag=True, help="Leave the member at PATH too.")
@click.option("--parents", is_flag=True, help="Create the objects that lead to TO.")
@takes_neighbour
@may_be_missing
@edits_files
def move_command(
    path: str,
    to: str,
    into: str | None,
    copy: bool,
    parents: bool,
    before: str | None,
    after: str | None,
    if_present: bool,
    diff: bool,
    check: bool,
    width: int | str | None,
    schema: str | None,
    schema_dir: str | None,
    **inputs: Any,
) -> None:
    """Move the member at PATH, with its comments, to TO.

    TO is the member's whole new path. It must be vacant, or an index. Its parent must exist, unless
    --parents is given. A comment that is a heading for several members stays where it is, with a
    warning.

    With --into, the member takes that file's dialect and style. If either file refuses the edit,
    neither changes. That file is saved first, so that a crash cannot lose the member.

    \b
    Examples:
      jsonkeep move debug server.debug app.jsonc
      jsonkeep move --parents cert server.tls.cert app.jsonc
      jsonkeep move version version --after name package.json
      jsonkeep move 'modules[=cpu]' 'modules[-]' --before clock bar.jsonc
      jsonkeep move --into base.jsonc --copy server server app.jsonc
    """
    at_most_one(before=before, after=after)
    if into == sources.STDIN:
        raise click.UsageError("--into takes a file, as that is edited in place.")
    files = sources.named(**inputs)
    sources.require_usable(schema, schema_dir)
    neighbours = {"before": before, "after": after}
    limits = Limits(width, schema, schema_dir)
    move = _Move(path, to, neighbours, limits, copy=copy, parents=parents, if_present=if_present)
    within = running.editor(move.within, diff=diff, check=check)

    def work(source: InputSource) -> Outcome:
        if into is None or _is_same_file(source, into):
            return within(source)
        target = InputSource(into, _dialect_for(into, source.dialect), source.encoding)
        if diff or check:
            return _preview(move, source, target, diff=diff, check=check)
        return _edit(move, source, target)

    running.run(work, files)


def _is_same_file(source: InputSource, name: str) -> bool:
    with suppress(OSError):
        return not source.is_stdin and os.path.samefile(source.name, name)
    return False


def _dialect_for(name: str, given: str | None) -> str | None:
    """`--dialect` is for the file of `--into` too, unless its name says that it is in another."""
    own = dialect_by_extension(name, jsonkeep.DIALECTS)
    if own is None and not sources.has_known_name(name):
        return given
    return given if own in (None, "json") and given in _NAMED_JSON else None


class _Move(NamedTuple):
    """What is to move, where to, and how."""

    path: str
    to: str
    neighbours: dict[str, str | None]  # as typed
    limits: Limits
    copy: bool
    parents: bool
    if_present: bool

    def within(self, doc: Document, source: InputSource) -> None:
        with self.limits.holding(doc):
            entries = self._entries(doc, source)
            with self._telling_of_headings(doc, entries):
                self._put(entries, doc, source, is_own=True)

    def between(
        self, doc: Document, source: InputSource, other: Document, target: InputSource
    ) -> None:
        with self.limits.holding(doc):
            entries = self._entries(doc, source)
            if not self.copy and any(entry.parent is None for entry in entries):
                raise jsonkeep.EditError("the root cannot be moved; give --copy")
            with (
                self._telling_of_headings(doc, entries),
                running.concerning(target),
                self.limits.holding(other),
            ):
                self._put(entries, other, target, is_own=False)

    def _entries(self, doc: Document, source: InputSource) -> list[Entry]:
        return path_forms.to_edit(doc, self.path, kind_of(source.name), if_present=self.if_present)

    def _telling_of_headings(
        self, doc: Document, entries: Sequence[Entry]
    ) -> AbstractContextManager[None]:
        return nullcontext() if self.copy else telling_of_headings(doc, entries, are_moved=True)

    def _put(
        self, entries: Sequence[Entry], doc: Document, file: InputSource, *, is_own: bool
    ) -> None:
        """Move or copy entries to TO in a document, which may be their own."""
        if not entries:
            return
        steps = path_forms.destination(doc, self.to, kind_of(file.name))
        # The parent is held as an entry, as each move may shift the indexes that lead to it.
        parent = doc.find(steps[:-1])
        for entry in entries:
            place = steps if parent is None else (*parent.path, *steps[-1:])
            for warning in letter_case.of_place(doc, place, None if self.copy else entry):
                caution(warning)
            beside = path_forms.neighbours(doc, place, self.neighbours)
            if not self.copy:
                entry.move(place, into=doc, parents=self.parents, **beside)
            elif not entry.copy(place, into=doc, parents=self.parents, **beside).comment:
                tell_of_uncopied_heading(entry)
            if parent is None:
                parent = entry.parent if is_own and not self.copy else doc.find(place[:-1])


# Between two files


def _preview(
    move: _Move, source: InputSource, target: InputSource, *, diff: bool, check: bool
) -> Outcome:
    doc = source.load()
    with running.concerning(target):
        other = target.load()
    move.between(doc, source, other, target)
    changed = [(file, each) for file, each in ((target, other), (source, doc)) if each.changed]
    outcome = Outcome(status=1 if check and changed else 0)
    if diff:
        shown = partial(running.shown_diff, colour=output.takes_colour(sys.stdout))
        outcome.data = b"".join(shown(each.diff(), file.encoding) for file, each in changed)
    else:
        outcome.notes = [f"{visible(file.name)}: would change" for file, _ in changed]
    return outcome


def _edit(move: _Move, source: InputSource, target: InputSource) -> Outcome:
    with running.concerning(target):
        running.require_editable(target)
    saves_source = not (source.is_stdin or move.copy)
    if saves_source:
        running.require_editable(source)
    # A pipe is read before the lock is taken, as the command that fills it may need that lock.
    piped = None if saves_source else source.load()
    with internal.locked(target.name, source.name if saves_source else None):
        doc = source.load() if piped is None else piped
        with running.concerning(target):
            other = target.load()
        old = _Contents(bytes(doc), bytes(other))
        move.between(doc, source, other, target)
        with running.concerning(target):
            other.save()
        if saves_source:
            try:
                doc.save()
            except (OSError, jsonkeep.Error):
                _take_back(old, bytes(other), source, target)
                raise
    return Outcome(bytes(doc) if source.is_stdin else b"")


class _Contents(NamedTuple):
    source: bytes
    target: bytes


def _take_back(old: _Contents, saved: bytes, source: InputSource, target: InputSource) -> None:
    """Restore the target after the source could not be saved, if the source surely is as it was."""
    with suppress(OSError, jsonkeep.Error):
        if internal.read_path(source.name) == old.source:
            internal.write_file(target.name, old.target, expected=saved)
            return
    caution(f"{target.name} was saved, so the member may now be in both files")
