"""`jsonkeep patch`, `merge` and `sync`: edits that another file describes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

import click

import jsonkeep
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.kinds import FILE
from jsonkeep.cli.arguments.options import edits_files
from jsonkeep.cli.inputs import sources
from jsonkeep.cli.run.editing import edit_files
from jsonkeep.cli.terminal import messages, output

_TRIVIA = (jsonkeep.TokenKind.WHITESPACE, jsonkeep.TokenKind.COMMENT)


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
    _update(jsonkeep.Document.patch, patchfile, **files)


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
    _update(jsonkeep.Document.sync, datafile, **files)


def _update(method: Callable[[jsonkeep.Document, Any], None], name: str, **files: Any) -> NoReturn:
    if name == sources.STDIN and name in (files["files"] or [name]):
        raise click.UsageError("Standard input can be read only once; name the FILE to edit.")
    [source] = sources.named([name])
    try:
        data = _data(source.load())
    except (jsonkeep.Error, OSError) as error:
        output.complain(messages.describe(error, source.name, messages.FOR_DATA_FILES))
        click.get_current_context().exit(1)
    edit_files(lambda doc: method(doc, data), **files)


def _data(doc: jsonkeep.Document) -> Any:
    # No text reads as an empty object, so a failure earlier in a pipe would empty the files.
    if all(token.kind in _TRIVIA for token in doc.tokens()):
        raise jsonkeep.EditError("there is no value in it")
    return doc.unwrap(tags=True)
