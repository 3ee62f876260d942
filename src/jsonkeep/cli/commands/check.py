"""`jsonkeep check`."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.options import reads_files, takes_folders
from jsonkeep.cli.checking.findings import findings
from jsonkeep.cli.inputs import folders, sources
from jsonkeep.cli.run.batch import run_batch
from jsonkeep.cli.run.outcomes import Outcome, collecting_warnings
from jsonkeep.cli.terminal import output
from jsonkeep.cli.terminal.messages import counted, describe
from jsonkeep.wording import visible


@click.command("check", cls=Command)
@click.option("--interop", is_flag=True, help="Also report what other parsers may misread.")
@takes_folders
@reads_files
def check_command(interop: bool, exclude: Sequence[str], jobs: int | None, **inputs: Any) -> None:
    """Report syntax errors, repeated keys and broken references.

    Each problem is printed as FILE:LINE:COLUMN: MESSAGE, and any makes the exit status 1. A FILE
    may be a folder, which is searched for the files that jsonkeep knows.

    Unless --dialect is given, it also reports JSON5 syntax in a .json file, an empty one, and
    comments or trailing commas in a file that must be strict, such as package.json.

    --interop adds integers beyond 2^53, numbers that are not finite, lone surrogates, NUL, U+FFFE,
    U+FFFF, a byte order mark, and any encoding but UTF-8.

    \b
    Examples:
      jsonkeep check .
      jsonkeep check --interop --dialect json data/
    """
    files = folders.expanded(sources.named(**inputs), exclude, generated=True)
    problems: list[int] = []

    def show(source: sources.Source, outcome: Outcome) -> None:
        outcome.show()
        if outcome.status:
            problems.append(outcome.count or 1)

    terminal = output.is_terminal(sys.stdout)
    colour = output.takes_colour(sys.stdout)
    run_batch(partial(_check, interop=interop, terminal=terminal, colour=colour), files, jobs, show)
    found = f"{counted(sum(problems), 'problem')} in {counted(len(problems), 'file')}"
    output.note(f"{counted(len(files), 'file')} checked, {found if problems else 'no problems'}")
    click.get_current_context().exit(1 if problems else 0)


def _check(source: sources.Source, *, interop: bool, terminal: bool, colour: bool) -> Outcome:
    try:
        with collecting_warnings():  # a doubtful guess is among the findings
            doc = source.load()
        guessed = source.dialect_is_guessed
        found = findings(doc, source.name, dialect_is_guessed=guessed, interop=interop)
        lines = [visible(f"{source.name}:{line}:{column}: {text}") for line, column, text in found]
    except jsonkeep.ParseError as error:
        # A program that reads the report wants one line for each problem.
        message = describe(error, source.name)
        lines = [message if terminal else message.partition("\n")[0]]
    report = "".join(f"{output.highlighted(line) if colour else line}\n" for line in lines)
    return Outcome(output.encoded(report), status=1 if lines else 0, count=len(lines))
