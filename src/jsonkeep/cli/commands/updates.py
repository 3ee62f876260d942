"""`jsonkeep patch`, `merge` and `sync`: edits that another file describes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

import click

import jsonkeep
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.kinds import FILE
from jsonkeep.cli.arguments.options import edits_files
from jsonkeep.cli.checking.syntax import is_blank
from jsonkeep.cli.inputs import sources
from jsonkeep.cli.run.editing import edit_files
from jsonkeep.cli.run.outcomes import collecting_warnings
from jsonkeep.cli.terminal import messages, output

_Method = Callable[[jsonkeep.Document, jsonkeep.Document], None]


@click.command("patch", cls=Command)
@click.argument("patchfile", type=FILE)
@edits_files
def patch_command(patchfile: str, **files: Any) -> None:
    """Apply a JSON Patch (RFC 6902).

    A file gets all of the operations or none. PATCHFILE is in any dialect, and - is standard input.

    \b
    Examples:
      jsonkeep patch changes.json app.jsonc
      echo '[{"op": "remove", "path": "/debug"}]' | jsonkeep patch - app.jsonc
    """
    _update(_patch, patchfile, **files)


@click.command("merge", cls=Command)
@click.argument("patchfile", type=FILE)
@edits_files
def merge_command(patchfile: str, **files: Any) -> None:
    """Apply a JSON Merge Patch (RFC 7396).

    Objects merge, null removes a member, and any other value replaces it. PATCHFILE is in any
    dialect, and - is standard input.

    \b
    Examples:
      jsonkeep merge production.json app.jsonc
      echo '{server: {port: 443}, debug: null}' | jsonkeep merge - app.jsonc
    """
    _update(jsonkeep.Document.merge, patchfile, **files)


@click.command("sync", cls=Command)
@click.argument("datafile", type=FILE)
@edits_files
def sync_command(datafile: str, **files: Any) -> None:
    """Make the data equal DATAFILE's, by the smallest edit.

    What stays keeps its comments, order and spelling. DATAFILE is in any dialect, and - is standard
    input.

    \b
    Examples:
      jsonkeep sync generated.json app.jsonc
      jsonkeep get . app.jsonc | jq '.retries += 1' | jsonkeep sync - app.jsonc
    """
    _update(_sync, datafile, **files)


def _update(method: _Method, name: str, **files: Any) -> NoReturn:
    if name == sources.STDIN and name in (files["files"] or [name]):
        raise click.UsageError("Standard input can be read only once; name the FILE to edit.")
    [source] = sources.named([name])
    try:
        with collecting_warnings() as issued:
            given = source.load()
        # No text reads as an empty object, so a failure earlier in a pipe would empty the files.
        if is_blank(given):
            raise jsonkeep.EditError("there is no value in it")
    except (jsonkeep.Error, OSError) as error:
        output.complain(messages.describe(error, source.name, messages.FOR_DATA_FILES))
        click.get_current_context().exit(1)
    for warning in issued:
        output.complain(messages.describe_warning(warning, source.name, messages.FOR_DATA_FILES))
    edit_files(lambda doc, source: method(doc, given), **files)


def _patch(doc: jsonkeep.Document, operations: jsonkeep.Document) -> None:
    doc.patch(operations.unwrap(tags=True))


def _sync(doc: jsonkeep.Document, data: jsonkeep.Document) -> None:
    doc.sync(data.unwrap(tags=True))
