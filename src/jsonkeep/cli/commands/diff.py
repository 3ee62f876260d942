"""`jsonkeep diff`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import click

import jsonkeep
from jsonkeep import MISSING, Change, Document
from jsonkeep.api import internal
from jsonkeep.cli import sources
from jsonkeep.cli.arguments import path_forms
from jsonkeep.cli.arguments.options import (
    FILE,
    Command,
    chooses_reading,
    names_key,
    names_stdin,
)
from jsonkeep.cli.running import TROUBLE, Outcome, attempt, caution, shown_diff
from jsonkeep.cli.sources import InputSource
from jsonkeep.cli.terminal import output
from jsonkeep.cli.terminal.change_lines import ComparedFile, described_change, in_line_order
from jsonkeep.cli.terminal.json_text import Printer
from jsonkeep.core.messages import visible

# What is printed of two documents, with their names. Git gives None for a file that is not there.
Report = Callable[[Sequence[Document | None], Sequence[str]], Outcome]

# How many arguments git gives to an external diff.
_OF_AN_UNMERGED_FILE, _OF_A_FILE, _OF_A_RENAMED_FILE = 1, 7, 9
_NO_FILE = "/dev/null"  # to git, on any system


def _well_formed(ctx: click.Context, param: click.Parameter, paths: Sequence[str]) -> list[Any]:
    return [path_forms.well_formed(ctx, param, path) for path in paths]


@click.command("diff", cls=Command)
@click.argument("files", type=FILE, nargs=-1, metavar="A B")
@click.option("--patch", is_flag=True, help="Print the JSON Patch (RFC 6902) from A to B.")
@names_key
@click.option(
    "--ignore",
    multiple=True,
    metavar="PATH",
    callback=_well_formed,
    help="Pass over what is at this path. It can be repeated.",
)
@click.option("--ignore-order", is_flag=True, help="Let an array's elements be in any order.")
@click.option("--ignore-comments", is_flag=True, help="Compare the data alone.")
@chooses_reading
@names_stdin
def diff_command(
    files: tuple[str, ...],
    patch: bool,
    key: tuple[str, ...],
    ignore: list[str],
    ignore_order: bool,
    ignore_comments: bool,
    **reading: str | None,
) -> None:
    """Print what differs between two files, in data and comments.

    Layout, spelling and the order of keys are no change, and the dialects may differ. Either file
    may be - for standard input. As with diff, the exit status is 1 if there is a change, and 2 if
    a file is bad. It also takes the arguments that git gives to an external diff.

    \b
    Examples:
      jsonkeep diff default.jsonc app.jsonc
      git show HEAD:app.jsonc | jsonkeep diff --patch - app.jsonc
      git config diff.jsonkeep.command 'jsonkeep diff'
    """
    if patch and (key or ignore or ignore_order):
        raise click.UsageError("--patch takes no --key, --ignore or --ignore-order.")
    options = {"comments": not ignore_comments, "key": key, "ignore_order": ignore_order}
    report: Report = _as_patch if patch else partial(_as_lines, ignore, options)
    if len(files) in (_OF_A_FILE, _OF_A_RENAMED_FILE):
        _serve_git(report, files, reading["dialect"], reading["encoding"])
    elif len(files) == _OF_AN_UNMERGED_FILE and "GIT_DIFF_PATH_COUNTER" in os.environ:
        _print(f"{files[0]}: unmerged")
    elif len(files) == 2:
        inputs = sources.named(files, **reading)
        outcome = _compared(report, inputs, [each.name for each in inputs])
        click.get_current_context().exit(TROUBLE if outcome is None else min(outcome.count, 1))
    else:
        raise click.UsageError("Give two files, A and B.")


def _compared(
    report: Report, inputs: Sequence[InputSource | None], names: list[str]
) -> Outcome | None:
    """Compare two inputs, print the report and return it. After printing an error, return None."""
    docs: list[Document | None] = []

    def load(source: InputSource | None, _: InputSource) -> Outcome:
        docs.append(source.load() if source else None)
        return Outcome()

    named = [InputSource(name, None, None) for name in names]
    for source, shown in zip(inputs, named, strict=True):
        attempt(partial(load, source), shown).show()
    if len(docs) < len(inputs):
        return None
    outcome = attempt(lambda _: report(docs, names), named[-1])
    outcome.show()
    return None if outcome.messages else outcome


def _serve_git(
    report: Report, arguments: Sequence[str], dialect: str | None, encoding: str | None
) -> None:
    """Show one file's changes, by lines if need be. Any exit status but 0 would stop git."""
    name, old_file, _, old_mode, new_file, _, new_mode, *renaming = arguments
    new_name = renaming[0] if renaming else name
    files = old_file, new_file
    if new_name != name:
        _print(f"{new_name}: was {name}")
    if _NO_FILE not in files and old_mode != new_mode:
        _print(f"{new_name}: mode {old_mode} -> {new_mode}")
    inputs = [None if file == _NO_FILE else InputSource(file, dialect, encoding) for file in files]
    if _compared(report, inputs, [name, new_name]) is None:
        contents = (b"" if file == _NO_FILE else internal.read_path(file) for file in files)
        old, new = (each.decode(errors="surrogateescape") for each in contents)
        diff = internal.unified_diff(old, new, new_name)
        output.write(shown_diff(diff, None, colour=output.takes_colour(sys.stdout)))


def _print(line: str) -> None:
    output.write(output.encoded(visible(line) + "\n"))


def _as_lines(
    ignore: list[str],
    options: dict[str, Any],
    docs: Sequence[Document | None],
    names: Sequence[str],
) -> Outcome:
    old, new = docs
    present = [doc for doc in docs if doc is not None]
    if old is None:
        found = [Change("added", (), MISSING, present[0].unwrap(tags=True), None, 1)]
    elif new is None:
        found = [Change("removed", (), old.unwrap(tags=True), MISSING, 1, None)]
    else:
        named = (path_forms.matches(doc, at) or () for doc in present for at in ignore)
        ignored = [entry for entries in named for entry in entries]
        found = in_line_order(internal.compare_ignoring(old, new, ignored, **options))
    files = ComparedFile(names[0], present[0].dialect), ComparedFile(names[1], present[-1].dialect)
    colour = output.takes_colour(sys.stdout)
    lines = (described_change(change, *files, colour=colour) for change in found)
    return Outcome(output.encoded("".join(f"{line}\n" for line in lines)), count=len(found))


def _as_patch(docs: Sequence[Document | None], names: Sequence[str]) -> Outcome:
    old, new = (jsonkeep.loads("null") if doc is None else doc for doc in docs)
    operations = old.patch_to(new)
    printer = Printer(compact=False, terminal=output.is_terminal(sys.stdout))
    data = printer.json(operations) + b"\n"
    for warning in printer.warnings:
        caution(warning)
    return Outcome(data, count=len(operations))
