"""`jsonkeep format`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.options import rewrites_files, takes_folders
from jsonkeep.cli.inputs import folders, sources
from jsonkeep.cli.run.editing import editor
from jsonkeep.cli.run.rewriting import Verdicts, rewrite_batch

_WIDEST_INDENT = 16


def _indent(ctx: click.Context, param: click.Parameter, text: str) -> int | str:
    if text in ("tab", "\t", "\\t"):
        return "\t"
    if text not in map(str, range(_WIDEST_INDENT + 1)):
        raise click.BadParameter(f"{text!r} is not 'tab' or a number from 0 to {_WIDEST_INDENT}")
    return int(text)


def _format(doc: jsonkeep.Document, source: sources.Source, **layout: Any) -> None:
    doc.format(**layout)


@click.command("format", cls=Command)
@click.option(
    "--indent",
    default="2",
    callback=_indent,
    metavar="N|tab",
    help="Indent by N spaces, or by a tab. The default is 2.",
)
@click.option(
    "--width",
    default=80,
    type=click.IntRange(min=0),
    metavar="N",
    help="Keep an array on one line if it fits N columns. The default is 80.",
)
@click.option("--compact", is_flag=True, help="Leave out all the whitespace that can go.")
@click.option("--trailing-commas", is_flag=True, help="Write them, where the dialect has them.")
@click.option("--fit-arrays", is_flag=True, help="Lay arrays out as Prettier does, in JSON too.")
@takes_folders
@rewrites_files
def format_command(
    indent: int | str,
    width: int,
    compact: bool,
    trailing_commas: bool,
    fit_arrays: bool,
    exclude: Sequence[str],
    jobs: int | None,
    diff: bool,
    check: bool,
    **inputs: Any,
) -> None:
    """Lay files out afresh, keeping comments and spellings.

    A FILE may be a folder, which is searched for the files that jsonkeep knows.

    \b
    Examples:
      jsonkeep format --indent 4 app.jsonc
      jsonkeep format --check .
    """
    change = partial(
        _format,
        indent=indent,
        width=width,
        compact=compact,
        trailing_commas=trailing_commas,
        fit_arrays=fit_arrays,
    )
    files = folders.expanded(sources.named(**inputs), exclude, generated=False)
    verdicts = Verdicts("reformatted", "left unchanged")
    if diff or check:
        verdicts = Verdicts("would be reformatted", "already formatted")
    work = editor(change, diff=diff, check=check)
    rewrite_batch(work, files, jobs, verdicts, names_changed=check and not diff)
