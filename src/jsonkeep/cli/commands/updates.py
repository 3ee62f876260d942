"""`jsonkeep patch`, `merge` and `sync`: edits that another file describes."""

from __future__ import annotations

import os
from typing import Any

import click

import jsonkeep
from jsonkeep.cli import sources
from jsonkeep.cli.arguments import typed_value
from jsonkeep.cli.arguments.options import (
    FILE,
    FILE_AS_TYPED,
    Command,
    as_utf8,
    edits_files,
    may_create,
)
from jsonkeep.cli.running import collecting_warnings, edit_files
from jsonkeep.cli.terminal import output
from jsonkeep.internal import has_no_value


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
    operations = _loaded(patchfile, files["files"])
    edit_files(lambda doc, source: doc.patch(operations.unwrap(tags=True)), **files)


@click.command("merge", cls=Command)
@click.argument("patch", type=FILE_AS_TYPED)
@click.option(
    "--arrays",
    type=click.Choice(["replace", "append", "union"]),
    default="replace",
    help="Replace an array (the default), append to it, or append only what it lacks.",
)
@click.option(
    "--key",
    multiple=True,
    metavar="NAME",
    help="With --arrays union, merge the elements that agree in this member. May be repeated.",
)
@click.option("--keep-existing", is_flag=True, help="Only add: replace and remove nothing.")
@may_create
@edits_files
def merge_command(
    patch: str, arrays: Any, key: tuple[str, ...], keep_existing: bool, **files: Any
) -> None:
    """Apply a JSON Merge Patch (RFC 7396): several edits at once.

    Objects merge, null removes a member, and any other value replaces it. PATCH is a file in any
    dialect, or - for standard input. If it opens with { and names no file, it is itself the patch,
    in JSON5.

    \b
    Examples:
      jsonkeep merge production.json app.jsonc
      jsonkeep merge '{server: {port: 443}, debug: null}' app.jsonc
      jsonkeep merge --create --arrays union '{plugins: ["auth"]}' app.jsonc
      jsonkeep merge --arrays union --key id '{jobs: [{id: 7}]}' app.jsonc
    """
    if key and arrays != "union":
        raise click.UsageError("--key is for --arrays union.")
    if patch.lstrip().startswith("{") and not os.path.lexists(patch):
        given = typed_value.as_json5(as_utf8(patch), "PATCH names no file, and is not JSON5 ({})")
    else:
        given = _loaded(FILE.convert(patch, None, None), files["files"])
    options: dict[str, Any] = {"arrays": arrays, "key": key or None, "overwrite": not keep_existing}
    edit_files(lambda doc, source: doc.merge(given, **options), **files)


@click.command("sync", cls=Command)
@click.argument("datafile", type=FILE)
@click.option("--reorder", is_flag=True, help="Objects take DATAFILE's order of keys too.")
@edits_files
def sync_command(datafile: str, reorder: bool, **files: Any) -> None:
    """Make the data equal DATAFILE's, by the smallest edit.

    What stays keeps its comments, order and spelling, and what is new brings its own. DATAFILE is
    in any dialect, and - is standard input.

    \b
    Examples:
      jsonkeep sync generated.json app.jsonc
      jsonkeep sync --reorder en.json en.jsonc
      jsonkeep get . app.jsonc | jq '.retries += 1' | jsonkeep sync - app.jsonc
    """
    data = _loaded(datafile, files["files"])
    edit_files(lambda doc, source: doc.sync(data, reorder=reorder), **files)


def _loaded(name: str, files_to_edit: list[str]) -> jsonkeep.Document:
    """A patch or data file. If it is bad, the command ends."""
    sources.require_other_input(name, files_to_edit)
    [source] = sources.named([name])
    try:
        with collecting_warnings() as issued:
            given = source.load()
        # No text reads as an empty object, so a failure earlier in a pipe would empty the files.
        if has_no_value(given):
            raise jsonkeep.EditError("there is no value in it")
    except (jsonkeep.Error, OSError) as error:
        output.complain(output.describe(error, source.name, output.FOR_DATA_FILES))
        click.get_current_context().exit(1)
    for warning in issued:
        output.complain(output.describe_warning(warning, source.name, output.FOR_DATA_FILES))
    return given
