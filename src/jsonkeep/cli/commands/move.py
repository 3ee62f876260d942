"""`jsonkeep move`."""

from __future__ import annotations

from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments import letter_case, path_forms
from jsonkeep.cli.arguments.options import (
    Command,
    at_most_one,
    edits_files,
    may_be_missing,
    takes_neighbour,
)
from jsonkeep.cli.headings import telling_of_headings
from jsonkeep.cli.running import caution, edit_files
from jsonkeep.cli.sources import InputSource
from jsonkeep.known_files import kind_of


@click.command("move", cls=Command)
@path_forms.argument()
@path_forms.argument("to")
@click.option("--parents", is_flag=True, help="Create the objects that lead to TO.")
@takes_neighbour
@may_be_missing
@edits_files
def move_command(
    path: str,
    to: str,
    parents: bool,
    before: str | None,
    after: str | None,
    if_present: bool,
    **files: Any,
) -> None:
    """Move the member at PATH, with its comments, to TO.

    TO is the member's whole new path. It must be vacant, or an index. Its parent must exist, unless
    --parents is given. A comment that is a heading for several members stays where it is.

    \b
    Examples:
      jsonkeep move debug server.debug app.jsonc
      jsonkeep move --parents cert server.tls.cert app.jsonc
      jsonkeep move version version --after name package.json
    """
    at_most_one(before=before, after=after)

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        entries = path_forms.to_edit(doc, path, kind_of(source.name), if_present=if_present)
        if not entries:
            return
        steps = path_forms.destination(doc, to, kind_of(source.name))
        # The parent is held as an entry, as each move may shift the indexes that lead to it.
        parent = doc.find(steps[:-1]) if parents else doc.at(steps[:-1])
        with telling_of_headings(doc, entries, are_moved=True):
            for entry in entries:
                place = steps if parent is None else (*parent.path, *steps[-1:])
                for warning in letter_case.of_place(doc, place, leaving=entry):
                    caution(warning)
                beside = path_forms.neighbours(doc, place, {"before": before, "after": after})
                entry.move(place, parents=parents, **beside)
                parent = parent or entry.parent

    edit_files(change, **files)
