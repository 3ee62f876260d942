"""`jsonkeep diff`."""

from __future__ import annotations

import sys

import click

import jsonkeep
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.kinds import FILE
from jsonkeep.cli.arguments.options import chooses_reading, names_stdin
from jsonkeep.cli.inputs import sources
from jsonkeep.cli.run.outcomes import TROUBLE, Outcome, attempt, caution
from jsonkeep.cli.terminal import changes, output
from jsonkeep.cli.terminal.json_text import Printer


@click.command("diff", cls=Command)
@click.argument("a", type=FILE)
@click.argument("b", type=FILE)
@click.option("--patch", is_flag=True, help="Print the JSON Patch (RFC 6902) from A to B.")
@click.option("--ignore-comments", is_flag=True, help="Compare the data alone.")
@chooses_reading
@names_stdin
def diff_command(a: str, b: str, patch: bool, ignore_comments: bool, **reading: str | None) -> None:
    """Print what differs between two files, in data and comments.

    Layout, spelling and the order of keys are no change, and the dialects may differ. Either file
    may be - for standard input. As with diff, the exit status is 1 if there is a change, and 2 if
    a file is bad.

    \b
    Examples:
      jsonkeep diff default.jsonc app.jsonc
      git show HEAD:app.jsonc | jsonkeep diff --patch - app.jsonc
    """
    files = sources.named([a, b], **reading)
    docs = []

    def load(source: sources.Source) -> Outcome:
        docs.append(source.load())
        return Outcome()

    def compare(source: sources.Source) -> Outcome:
        old, new = docs
        if patch:
            return _as_patch(old, new)
        sides = changes.Side(files[0].name, old.dialect), changes.Side(files[1].name, new.dialect)
        return _as_lines(old.compare(new, comments=not ignore_comments), *sides)

    for source in files:
        attempt(load, source).show()
    if len(docs) < len(files):
        click.get_current_context().exit(TROUBLE)
    outcome = attempt(compare, files[1])
    outcome.show()
    if outcome.messages:
        click.get_current_context().exit(TROUBLE)
    click.get_current_context().exit(1 if outcome.count else 0)


def _as_lines(found: list[jsonkeep.Change], old: changes.Side, new: changes.Side) -> Outcome:
    colour = output.takes_colour(sys.stdout)
    lines = (changes.described(change, old, new, colour=colour) for change in found)
    return Outcome(output.encoded("".join(f"{line}\n" for line in lines)), count=len(found))


def _as_patch(old: jsonkeep.Document, new: jsonkeep.Document) -> Outcome:
    operations = old.patch_to(new)
    printer = Printer(compact=False, terminal=output.is_terminal(sys.stdout))
    data = printer.json(operations) + b"\n"
    for warning in printer.warnings:
        caution(warning)
    return Outcome(data, count=len(operations))
