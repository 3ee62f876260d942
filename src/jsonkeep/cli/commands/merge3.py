"""`jsonkeep merge3`."""

from __future__ import annotations

from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments.options import FILE, FILE_AS_TYPED, TEXT, Command, chooses_reading
from jsonkeep.cli.merging import GITS_MARKER_SIZE, MergeRequest, merge_files
from jsonkeep.cli.running import TROUBLE, Outcome, run
from jsonkeep.cli.sources import STDIN, InputSource
from jsonkeep.cli.terminal.output import describe

_LABELLED = "ours", "base", "theirs"  # in the order of `git merge-file -L`


@click.command("merge3", cls=Command)
@click.argument("base", type=FILE)
@click.argument("ours", type=FILE)
@click.argument("theirs", type=FILE)
@click.option(
    "--prefer",
    type=click.Choice(["ours", "theirs"]),
    help="Resolve each conflict for this side, and list it.",
)
@click.option(
    "--arrays",
    type=click.Choice(["order", "union"]),
    default="order",
    help="Different elements added at one place conflict (the default), or are both taken.",
)
@click.option(
    "--key",
    type=TEXT,
    multiple=True,
    metavar="NAME",
    help="The member that tells an array's records apart. Repeat it for others to try.",
)
@click.option("--diff3", is_flag=True, help="Show the base too, between the markers.")
@click.option(
    "-L",
    "labels",
    type=TEXT,
    multiple=True,
    metavar="LABEL",
    help="A label for the markers. Up to three: for ours, the base and theirs.",
)
@click.option("--diff", is_flag=True, help="Write nothing, and show what would change.")
@click.option(
    "--marker-size",
    type=click.IntRange(min=1),
    default=GITS_MARKER_SIZE,
    metavar="N",
    help="The length of a conflict marker. The default is 7.",
)
@click.option(
    "--name",
    type=FILE_AS_TYPED,
    metavar="PATH",
    help="The file's real path, for messages and the choice of dialect.",
)
@chooses_reading
def merge3_command(
    base: str,
    ours: str,
    theirs: str,
    diff3: bool,
    labels: tuple[str, ...],
    diff: bool,
    marker_size: int,
    name: str | None,
    dialect: str | None,
    encoding: str | None,
    **options: Any,
) -> None:
    """Bring into OURS what changed from BASE to THEIRS.

    Members and comments are merged, not lines. A conflict is written between git's markers, and
    makes the exit status 1. If a file does not parse, or is empty, the lines are merged instead.
    The status is 2 if nothing could be merged.

    \b
    Examples:
      jsonkeep merge3 --prefer ours old-default.jsonc app.jsonc new-default.jsonc
      git config merge.jsonkeep.driver \\
        'jsonkeep merge3 --name %P --marker-size %L %O %A %B'
      echo '*.json merge=jsonkeep' >> .gitattributes
    """
    if STDIN in (base, ours, theirs):
        raise click.UsageError("BASE, OURS and THEIRS are files; for a pipe, give /dev/stdin.")
    if len(labels) > len(_LABELLED):
        raise click.UsageError("Give -L at most three times: for ours, the base and theirs.")
    markers: dict[str, Any] = dict(zip(_LABELLED, labels + _LABELLED[len(labels) :], strict=True))
    markers.update(size=marker_size, base=markers["base"] if diff3 else None)
    request = MergeRequest(base, ours, theirs, name, dialect, encoding, diff, markers, options)

    def work(source: InputSource) -> Outcome:
        try:
            return merge_files(request)
        except Exception as error:
            is_of_text = isinstance(error, jsonkeep.ParseError)
            culprit = getattr(error, "file" if is_of_text else "filename", None) or source.name
            return Outcome(messages=[describe(error, culprit)], status=TROUBLE)

    run(work, [InputSource(name or ours, dialect, encoding)])
