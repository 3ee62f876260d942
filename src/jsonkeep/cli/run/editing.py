"""Where an edit goes: into the file, down the pipe, or only into a diff or an exit status."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import jsonkeep
from jsonkeep.cli.inputs import sources
from jsonkeep.cli.inputs.sources import Source
from jsonkeep.cli.run.outcomes import Outcome, Work, run
from jsonkeep.cli.terminal import output

Change = Callable[[jsonkeep.Document, Source], None]


def edit_files(change: Change, *, diff: bool, check: bool, **inputs: Any) -> NoReturn:
    run(editor(change, diff=diff, check=check), sources.named(**inputs))


def editor(change: Change, *, diff: bool, check: bool) -> Work:
    """The work of making a change. Its outcome counts 1 if the text changed."""
    if diff or check:
        colour = output.takes_colour(sys.stdout)
        return partial(_preview, change, diff=diff, check=check, colour=colour)
    return partial(_edit, change)


def _edit(change: Change, source: Source) -> Outcome:
    if source.is_stdin:
        changed = _changes(change, doc := source.load(), source)
        return Outcome(bytes(doc), count=changed)
    if stat.S_IFMT(os.stat(source.name).st_mode) not in (stat.S_IFREG, stat.S_IFDIR):
        raise jsonkeep.EditError("a pipe or a device cannot be edited in place; for a pipe, give -")
    with jsonkeep.edit(source.name, source.dialect, encoding=source.encoding) as doc:
        return Outcome(count=_changes(change, doc, source))


def _preview(change: Change, source: Source, *, diff: bool, check: bool, colour: bool) -> Outcome:
    changed = _changes(change, doc := source.load(), source)
    data = _encoded_diff(doc.diff(), source.encoding) if diff and changed else b""
    data = output.highlighted_diff(data) if colour else data
    return Outcome(data, status=1 if check and changed else 0, count=changed)


def _changes(change: Change, doc: jsonkeep.Document, source: Source) -> bool:
    before = doc.dumps()
    change(doc, source)
    return doc.dumps() != before


def _encoded_diff(diff: str, encoding: str | None) -> bytes:
    """In a pipe, lines in a legacy encoding keep their bytes, so that `patch` finds them."""
    if output.is_terminal(sys.stdout):
        return output.encoded(output.visible_lines(diff))
    if encoding is None or "+\n".encode(encoding) != b"+\n":
        return output.encoded(diff)
    old_name, new_name, hunks = diff.split("\n", 2)
    return output.encoded(f"{old_name}\n{new_name}\n") + hunks.encode(encoding, "surrogateescape")
