"""`jsonkeep check`."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import click

import jsonkeep
from jsonkeep.cli import folders, output, sources
from jsonkeep.cli.arguments import Command, reads_files, takes_folders
from jsonkeep.cli.batch import run_batch
from jsonkeep.cli.findings import findings
from jsonkeep.cli.messages import counted, describe
from jsonkeep.cli.running import Outcome


@click.command("check", cls=Command)
@click.option("--interop", is_flag=True, help="Also report what other parsers may misread.")
@takes_folders
@reads_files
def check_command(interop: bool, exclude: Sequence[str], jobs: int | None, **inputs: Any) -> None:
    """Report syntax errors, repeated keys and broken references.

    Each problem is printed as FILE:LINE:COLUMN: MESSAGE, and any makes the exit status 1. A FILE
    may be a folder, which is searched for the extensions that jsonkeep knows.

    --interop adds integers beyond 2^53, numbers that are not finite, lone surrogates, NUL, U+FFFE,
    U+FFFF, a byte order mark, and any encoding but UTF-8.

    \b
    Examples:
      jsonkeep check .
      jsonkeep check --interop --dialect json data/
    """
    files = folders.expanded(sources.named(**inputs), exclude)
    problems: list[int] = []

    def show(source: sources.Source, outcome: Outcome) -> None:
        outcome.show()
        if outcome.status:
            problems.append(outcome.count or 1)

    terminal, colour = output.is_terminal(sys.stdout), output.takes_colour(sys.stdout)
    run_batch(partial(_check, interop, terminal, colour), files, jobs, show)
    found = f"{counted(sum(problems), 'problem')} in {counted(len(problems), 'file')}"
    output.note(f"{counted(len(files), 'file')} checked, {found if problems else 'no problems'}")
    click.get_current_context().exit(1 if problems else 0)


def _check(interop: bool, terminal: bool, colour: bool, source: sources.Source) -> Outcome:
    try:
        found = findings(source.load(), interop)
        lines = [f"{source.name}:{line}:{column}: {message}" for line, column, message in found]
    except jsonkeep.ParseError as error:
        # A program that reads the report wants one line for each problem.
        message = describe(error, source.name)
        lines = [message if terminal else message.partition("\n")[0]]
    report = "".join(f"{output.highlighted(line) if colour else line}\n" for line in lines)
    return Outcome(output.encoded(report), status=int(bool(lines)), count=len(lines))
