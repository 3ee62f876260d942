"""`jsonkeep check`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import click

import jsonkeep
from jsonkeep.cli import sources
from jsonkeep.cli.arguments.options import Command, reads_files, takes_folders, takes_schema
from jsonkeep.cli.batch import run_batch
from jsonkeep.cli.running import Outcome, collecting_warnings
from jsonkeep.cli.terminal import output, reports
from jsonkeep.cli.terminal.output import cause_of, counted, syntax_errors
from jsonkeep.core.messages import visible


class _Found(NamedTuple):
    text: str
    problems: list[jsonkeep.Problem]
    failure: str | None = None  # why the file could not be checked, or not fully


@click.command("check", cls=Command)
@click.option("--interop", is_flag=True, help="Add what other parsers may refuse or misread.")
@takes_schema
@click.option(
    "--output-format",
    type=click.Choice(["text", "json", "github"]),
    default="text",
    help="Print lines (the default), a JSON array, or annotations for GitHub Actions.",
)
@takes_folders
@reads_files
def check_command(
    interop: bool,
    schema: str | None,
    schema_dir: str | None,
    output_format: str,
    jobs: int | None,
    **inputs: Any,
) -> None:
    """Report syntax errors, repeated keys and schema violations.

    Each problem is printed as FILE:LINE:COLUMN: MESSAGE, and any makes the exit status 1. A FILE
    may be a folder, which is searched for the files that jsonkeep knows.

    In JAMN it reports broken references and stale counts. Unless --dialect is given, it also
    reports JSON5 syntax in a .json file, an empty one, and comments or trailing commas in a file
    that must be strict, such as package.json.

    --interop adds integers beyond 2^53, numbers that are not finite, lone surrogates, NUL, U+FFFE,
    U+FFFF, a byte order mark, any encoding but UTF-8, and comments or trailing commas in a .json
    file.

    \b
    Examples:
      jsonkeep check --gitignore .
      jsonkeep check --interop --dialect json data/
      jsonkeep check --schema app.schema.json --output-format github app.jsonc
    """
    files = sources.walked(generated=True, **inputs)
    sources.require_usable(schema, schema_dir)
    find = partial(_find, interop=interop, schema=schema, schema_dir=schema_dir)
    work = partial(
        _check,
        find,
        output_format=output_format,
        terminal=output.is_terminal(sys.stdout),
        colour=output.takes_colour(sys.stdout),
    )
    array = reports.JsonArray() if output_format == "json" else None
    problems: list[int] = []

    def show(source: sources.InputSource, outcome: Outcome) -> None:
        if array is not None:
            array.extend(outcome.data)
            outcome.data = b""
        outcome.show()
        if outcome.status:
            problems.append(outcome.count or 1)

    run_batch(work, files, jobs, show)
    if array is not None:
        array.close()
    found = f"{counted(sum(problems), 'problem')} in {counted(len(problems), 'file')}"
    output.note(f"{counted(len(files), 'file')} checked, {found if problems else 'no problems'}")
    click.get_current_context().exit(1 if problems else 0)


def _find(
    source: sources.InputSource, *, interop: bool, schema: str | None, schema_dir: str | None
) -> _Found:
    try:
        with collecting_warnings():  # a doubtful guess is among the findings
            doc = source.load()
    except jsonkeep.ParseError as error:
        return _Found(error.doc, syntax_errors(error))
    except OSError as error:
        return _Found("", [], cause_of(error))
    try:
        return _Found(doc.dumps(), doc.check(schema=schema, schema_dir=schema_dir, interop=interop))
    except jsonkeep.ArgumentError as error:  # of the schema, which should not hide the rest
        return _Found(doc.dumps(), doc.check(interop=interop), cause_of(error))


def _check(
    find: Callable[[sources.InputSource], _Found],
    source: sources.InputSource,
    *,
    output_format: str,
    terminal: bool,
    colour: bool,
) -> Outcome:
    text, problems, failure = find(source)
    messages = []
    if output_format == "json":
        report = reports.as_json(source.name, problems, failure)
    elif output_format == "github":
        report = reports.as_github(source.name, problems, failure)
    else:
        # A program that reads the report wants one line for each problem.
        quoted = text if terminal else None
        report = reports.as_text(source.name, problems, source=quoted, colour=colour)
        if failure is not None:
            messages.append(visible(f"{source.name}: {failure}"))
    count = len(problems) + (0 if failure is None else 1)
    return Outcome(output.encoded(report), messages, status=1 if count else 0, count=count)
