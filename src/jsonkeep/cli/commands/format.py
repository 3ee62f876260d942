"""`jsonkeep format`."""

from __future__ import annotations

from functools import partial
from typing import Any

import click

import jsonkeep
from jsonkeep.api.internal import lay_out
from jsonkeep.cli import sources
from jsonkeep.cli.arguments.options import Command, rewrites_files, takes_folders
from jsonkeep.cli.batch import Verdicts, rewrite_batch
from jsonkeep.cli.running import editor

_WIDEST_INDENT = 16


def _indent(ctx: click.Context, param: click.Parameter, text: str | None) -> int | str | None:
    if text is None:
        return None
    if text in ("tab", "\t", "\\t"):
        return "\t"
    if text not in map(str, range(_WIDEST_INDENT + 1)):
        raise click.BadParameter(f"{text!r} is not 'tab' or a number from 0 to {_WIDEST_INDENT}")
    return int(text)


def _format(
    doc: jsonkeep.Document, source: sources.InputSource, *, editorconfig: bool, **layout: Any
) -> None:
    if editorconfig:
        lay_out(doc, editorconfig=True, **layout)
    else:
        doc.format(**{name: value for name, value in layout.items() if value is not None})


@click.command("format", cls=Command)
@click.option(
    "--indent",
    callback=_indent,
    metavar="N|tab",
    help="Indent by N spaces, or by a tab. The default is 2.",
)
@click.option(
    "--width",
    type=click.IntRange(min=0),
    metavar="N",
    help="Keep an array on one line if it fits N columns. The default is 80.",
)
@click.option("--compact", is_flag=True, help="Leave out all the whitespace that can go.")
@click.option("--trailing-commas", is_flag=True, help="Write them, where the dialect has them.")
@click.option("--fit-arrays", is_flag=True, help="Lay arrays out as Prettier does, in JSON too.")
@click.option(
    "--editorconfig",
    is_flag=True,
    help="Take indentation, width, line ends and the final newline from .editorconfig.",
)
@takes_folders
@rewrites_files
def format_command(
    indent: int | str | None,
    width: int | None,
    compact: bool,
    trailing_commas: bool,
    fit_arrays: bool,
    editorconfig: bool,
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
      jsonkeep format --editorconfig --gitignore .
    """
    change = partial(
        _format,
        editorconfig=editorconfig,
        indent=indent,
        width=width,
        compact=compact,
        trailing_commas=trailing_commas,
        fit_arrays=fit_arrays,
    )
    files = sources.walked(generated=False, **inputs)
    verdicts = Verdicts("reformatted", "left unchanged")
    if diff or check:
        verdicts = Verdicts("would be reformatted", "already formatted")
    work = editor(change, diff=diff, check=check, verdict=verdicts.changed)
    rewrite_batch(work, files, jobs, verdicts)
