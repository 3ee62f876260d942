"""`jsonkeep merge3`."""

from __future__ import annotations

from typing import Any

import click

from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.kinds import FILE, FILE_AS_TYPED
from jsonkeep.cli.arguments.options import chooses_reading
from jsonkeep.cli.inputs.sources import STDIN, Source
from jsonkeep.cli.merging.in_place import Paths, merge_files
from jsonkeep.cli.merging.merge import Options
from jsonkeep.cli.merging.versions import Reading
from jsonkeep.cli.run.outcomes import TROUBLE, Outcome, run
from jsonkeep.cli.terminal.messages import describe


@click.command("merge3", cls=Command)
@click.argument("base", type=FILE)
@click.argument("ours", type=FILE)
@click.argument("theirs", type=FILE)
@click.option(
    "--prefer",
    type=click.Choice(["ours", "theirs"]),
    help="Settle each conflict for this side, and list it.",
)
@click.option(
    "--arrays",
    type=click.Choice(["order", "union"]),
    default="order",
    help="Different elements added at one place conflict (the default), or are both taken.",
)
@click.option("--diff", is_flag=True, help="Write nothing, and show what would change.")
@click.option(
    "--marker-size",
    type=click.IntRange(min=1),
    default=7,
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
    prefer: Any,
    arrays: Any,
    diff: bool,
    marker_size: int,
    name: str | None,
    dialect: str | None,
    encoding: str | None,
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
    paths = Paths(base, ours, theirs)
    if STDIN in paths:
        raise click.UsageError("BASE, OURS and THEIRS are files; for a pipe, give /dev/stdin.")
    reading = Reading(name, dialect, encoding)
    options = Options(prefer, arrays, marker_size)

    def work(source: Source) -> Outcome:
        try:
            return merge_files(paths, reading, options, diff=diff)
        except Exception as error:
            culprit = getattr(error, "filename", None) or source.name
            return Outcome(messages=[describe(error, culprit)], status=TROUBLE)

    run(work, [Source(name or ours, dialect, encoding)])
