"""`jsonkeep get`."""

from __future__ import annotations

import sys
from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments import paths
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.options import reads_files
from jsonkeep.cli.inputs import sources
from jsonkeep.cli.run.outcomes import Outcome, caution, run
from jsonkeep.cli.terminal import output
from jsonkeep.cli.terminal.json_text import Printer
from jsonkeep.wording import visible


@click.command("get", cls=Command)
@paths.argument()
@click.option("-r", "--raw", is_flag=True, help="Print a string bare, without quotes or escapes.")
@click.option("-c", "--compact", is_flag=True, help="Print each value on one line.")
@click.option("-H", "--with-filename", is_flag=True, help="Print FILE: before each value.")
@reads_files
def get_command(path: str, raw: bool, compact: bool, with_filename: bool, **inputs: Any) -> None:
    """Print the value at PATH as JSON.

    PATH is dotted (hosts[0].name), a JSON Pointer (/hosts/0/name) or a JSONPath ($..name), and .
    is the whole document. Several matches or files give one value after another.

    \b
    Examples:
      jsonkeep get server.port app.jsonc
      jsonkeep get --raw '$..image' deploy/*.json
    """

    def work(source: sources.Source) -> Outcome:
        printer = Printer(compact=compact, terminal=output.is_terminal(sys.stdout))
        show = printer.raw if raw else printer.json
        label = output.encoded(f"{visible(source.name)}:") if with_filename else b""
        lines = [label + show(_data(entry)) + b"\n" for entry in paths.entries(source.load(), path)]
        for warning in printer.warnings:
            caution(warning)
        return Outcome(b"".join(lines))

    run(work, sources.named(**inputs))


def _data(entry: jsonkeep.Entry) -> Any:
    value = entry.value
    if isinstance(value, jsonkeep.Object | jsonkeep.Array):
        return value.unwrap(tags=True)
    return value if entry.tag is None else jsonkeep.Tagged(entry.tag, value)
