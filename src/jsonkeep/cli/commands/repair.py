"""`jsonkeep repair`."""

from __future__ import annotations

import sys
from functools import partial
from typing import Any

import click

from jsonkeep.cli import sources
from jsonkeep.cli.arguments.options import Command, rewrites_files, takes_folders
from jsonkeep.cli.batch import Verdicts, rewrite_batch
from jsonkeep.cli.running import Outcome, in_place, shown_diff
from jsonkeep.cli.terminal import output, reports


@click.command("repair", cls=Command)
@takes_folders
@rewrites_files
def repair_command(jobs: int | None, diff: bool, check: bool, **inputs: Any) -> None:
    """Fix the mistakes that are not ambiguous, and list each fix.

    It fixes commas, quotes, bare keys, True and None, # comments, odd spaces, raw tabs and line
    breaks in strings, Markdown fences and single backslashes. All other bytes stay. A file with
    any other fault is reported, and left alone. JSON5 is not guessed.

    A FILE may be a folder, which is searched for the files that jsonkeep knows.

    \b
    Examples:
      jsonkeep repair --diff app.jsonc
      jsonkeep repair < answer.txt > answer.json
    """
    files = sources.walked(generated=False, **inputs)
    verdicts = Verdicts("would be repaired" if diff or check else "repaired", "left unchanged")
    work = partial(_repair, diff=diff, check=check, colour=output.takes_colour(sys.stdout))
    rewrite_batch(work, files, jobs, verdicts)


def _repair(source: sources.InputSource, *, diff: bool, check: bool, colour: bool) -> Outcome:
    if diff or check or source.is_stdin:
        doc = source.load(repair=True)
    else:
        with in_place(source, repair=True) as doc:
            pass  # loading was the whole edit
    fixes = [reports.located(source.name, repair) for repair in doc.repairs]
    outcome = Outcome(status=1 if check and fixes else 0, count=len(fixes))
    # The list goes to standard output, unless that is taken by the diff or the text.
    if diff:
        outcome.data = shown_diff(doc.diff(), source.encoding, colour=colour)
        outcome.notes = fixes
    elif source.is_stdin and not check:
        outcome.data = bytes(doc)
        outcome.notes = fixes
    else:
        outcome.data = output.encoded("".join(f"{fix}\n" for fix in fixes))
    return outcome
