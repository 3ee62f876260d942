"""`jsonkeep comment-out` and `uncomment`. Each succeeds if its work is done already."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments import dotted, paths
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.options import edits_files, may_be_missing
from jsonkeep.cli.inputs.sources import Source
from jsonkeep.cli.run.editing import edit_files
from jsonkeep.cli.run.outcomes import caution


@click.command("comment-out", cls=Command)
@paths.argument()
@may_be_missing
@edits_files
def comment_out_command(path: str, if_present: bool, **files: Any) -> None:
    """Turn the member at PATH into a comment.

    A key that is commented out already is no error.

    \b
    Example:
      jsonkeep comment-out compilerOptions.strict tsconfig.json
    """

    def change(doc: jsonkeep.Document, source: Source) -> None:
        entries = paths.entries(doc, path, may_be_missing=True)
        if not entries and not if_present and not _commented_out(doc, path):
            entries = paths.entries(doc, path)  # for its error
        for entry in entries:
            entry.comment_out()

    edit_files(change, **files)


@click.command("uncomment", cls=Command)
@paths.argument()
@edits_files
def uncomment_command(path: str, **files: Any) -> None:
    """Bring back the commented-out key at PATH.

    Of several, it is the last. A key that is there already is no error.

    \b
    Example:
      jsonkeep uncomment compilerOptions.sourceMap tsconfig.json
    """

    def change(doc: jsonkeep.Document, source: Source) -> None:
        places = _commented_out(doc, path)
        if paths.entries(doc, path, may_be_missing=True):
            if places:
                caution(f"{path} is there already, so the commented-out one stays as it is")
        elif len(places) > 1:
            raise dotted.ambiguous(path, [tuple(steps) for steps in places])
        elif places:
            doc.uncomment(places[0])
        else:
            raise jsonkeep.PathError(f"there is no commented-out member for {path}")

    edit_files(change, **files)


def _commented_out(doc: jsonkeep.Document, path: str) -> list[Sequence[dotted.Step]]:
    """The readings of a path that lead to a commented-out member."""
    return [steps for steps in paths.vacancies(doc, path) if _has_twin(doc, steps)]


def _has_twin(doc: jsonkeep.Document, steps: Sequence[dotted.Step]) -> bool:
    try:
        doc.copy().uncomment(steps)
    except jsonkeep.PathError:
        return False
    except jsonkeep.EditError:
        return True  # though it cannot come back as things are
    return True
