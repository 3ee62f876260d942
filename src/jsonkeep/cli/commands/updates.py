"""`jsonkeep patch`, `merge` and `sync`: edits that another file describes."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

import click

import jsonkeep
from jsonkeep.api.internal import has_no_value
from jsonkeep.cli import sources
from jsonkeep.cli.arguments import letter_case, typed_value
from jsonkeep.cli.arguments.options import (
    FILE,
    FILE_AS_TYPED,
    Command,
    as_utf8,
    edits_files,
    may_create,
)
from jsonkeep.cli.running import caution, collecting_warnings, edit_files
from jsonkeep.cli.terminal import output

# A patch or data, for a file of a given dialect.
_Given = Callable[[str], jsonkeep.Document]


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
    edit_files(lambda doc, source: doc.patch(operations(doc.dialect).unwrap(tags=True)), **files)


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
    in JSON5 or the file's own dialect.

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
        given: _Given = partial(
            typed_value.as_data, as_utf8(patch), subject="PATCH names no file, and"
        )
    else:
        given = _loaded(FILE.convert(patch, None, None), files["files"])
    options: dict[str, Any] = {"arrays": arrays, "key": key or None, "overwrite": not keep_existing}

    def change(doc: jsonkeep.Document, source: sources.InputSource) -> None:
        data = given(doc.dialect)
        for warning in letter_case.of_merge(doc.root, data.root):
            caution(warning)
        if not keep_existing and (kinds := _other_kind(doc, data)):
            caution(f"PATCH is {kinds}, so it replaces the whole document")
        if arrays == "replace" and not keep_existing:
            for warning in typed_value.replaced_by_text(doc, data):
                caution(warning)
        doc.merge(data, **options)

    edit_files(change, **files)


@click.command("sync", cls=Command)
@click.argument("datafile", type=FILE)
@click.option("--reorder", is_flag=True, help="Objects take DATAFILE's order of keys too.")
@edits_files
def sync_command(datafile: str, reorder: bool, **files: Any) -> None:
    """Make the data equal DATAFILE's, by the smallest edit.

    What stays keeps its comments, order and spelling, and what is new brings its own. DATAFILE is
    in any dialect, and - is standard input. Data of another kind than the file's, such as null for
    an object, is refused.

    \b
    Examples:
      jsonkeep sync generated.json app.jsonc
      jsonkeep sync --reorder en.json en.jsonc
      jsonkeep get . app.jsonc | jq '.retries += 1' | jsonkeep sync - app.jsonc
    """
    given = _loaded(datafile, files["files"])

    def change(doc: jsonkeep.Document, source: sources.InputSource) -> None:
        data = given(doc.dialect)
        if kinds := _other_kind(doc, data):
            raise jsonkeep.EditError(
                f"the data is {kinds}; to replace the whole document,"
                " use jsonkeep set --json --from-file . DATAFILE FILE"
            )
        for warning in typed_value.replaced_by_text(doc, data):
            caution(warning)
        doc.sync(data, reorder=reorder)

    edit_files(change, **files)


def _other_kind(doc: jsonkeep.Document, data: jsonkeep.Document) -> str | None:
    """Words for the kinds of two roots, if they differ, as after a typo in a jq filter."""
    old, new = (typed_value.type_name(each.root) or "undefined" for each in (doc, data))
    if has_no_value(doc):  # which may become either container
        is_container = isinstance(data.root, jsonkeep.Object | jsonkeep.Array)
        return None if is_container else f"{new}, not an object or an array"
    return None if new == old else f"{new}, and the file holds {old}"


def _loaded(name: str, files_to_edit: list[str]) -> _Given:
    """A patch or data file. If it is bad, the command ends.

    A pipe has no extension to name its dialect. So if it is not JSON5, it may be in the dialect of
    the file that it is for.
    """
    sources.require_other_input(name, files_to_edit)
    [source] = sources.named([name])
    content = None
    try:
        with collecting_warnings() as issued:
            if sources.has_known_name(name):
                given = source.load()
            else:
                given = jsonkeep.loads(content := source.read_bytes())
        # No text reads as an empty object, so a failure earlier in a pipe would empty the files.
        if has_no_value(given):
            raise jsonkeep.EditError("there is no value in it")
    except (jsonkeep.Error, OSError) as error:
        if content is None or not isinstance(error, jsonkeep.ParseError):
            raise _given_up(error, source) from None
        return cache(partial(_in_own_dialect, content, error, source))
    for warning in issued:
        output.complain(output.describe_warning(warning, source.name, output.FOR_DATA_FILES))
    return lambda dialect: given


def _in_own_dialect(
    content: bytes, error: Exception, source: sources.InputSource, dialect: str
) -> jsonkeep.Document:
    """Data that is not JSON5, read in a dialect. If that fails too, the first error stands."""
    with suppress(jsonkeep.ParseError):
        if not typed_value.is_unmarked(data := jsonkeep.loads(content, dialect)):
            return data
    raise _given_up(error, source)


def _given_up(error: Exception, source: sources.InputSource) -> SystemExit:
    """Report an error in a patch or data file, and return the `SystemExit` to raise."""
    output.complain(output.describe(error, source.name, output.FOR_DATA_FILES))
    return SystemExit(1)
