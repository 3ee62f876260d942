"""Rewriting a batch of files, and counting those that changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

import click

from jsonkeep.cli.inputs.sources import Source
from jsonkeep.cli.run.batch import run_batch
from jsonkeep.cli.run.outcomes import Outcome, Work
from jsonkeep.cli.terminal import output
from jsonkeep.cli.terminal.messages import counted
from jsonkeep.wording import visible

_FAILED = "failed"


class Verdicts(NamedTuple):
    """What is said of a file, as in "2 files reformatted"."""

    changed: str
    same: str


def rewrite_batch(
    work: Work,
    files: Sequence[Source],
    jobs: int | None,
    verdicts: Verdicts,
    *,
    names_changed: bool = False,
) -> NoReturn:
    """Do work whose outcome has a count if the text changed. Exit with 1 if any status is not 0."""
    tally = Counter(dict.fromkeys([*verdicts, _FAILED], 0))
    statuses = []

    def show(source: Source, outcome: Outcome) -> None:
        outcome.show()
        statuses.append(outcome.status)
        if names_changed and outcome.count:
            output.note(f"{visible(source.name)}: {verdicts.changed}")
        if outcome.messages:
            tally[_FAILED] += 1
        else:
            tally[verdicts.changed if outcome.count else verdicts.same] += 1

    run_batch(work, files, jobs, show)
    if not (len(files) == 1 and files[0].is_stdin):
        counts = [f"{counted(count, 'file')} {what}" for what, count in tally.items() if count]
        output.note(", ".join(counts) or "0 files found")
    click.get_current_context().exit(1 if any(statuses) else 0)
