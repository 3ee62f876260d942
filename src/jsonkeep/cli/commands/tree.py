"""`jsonkeep tree`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments.options import Command, reads_files
from jsonkeep.cli.inputs import sources
from jsonkeep.cli.run.outcomes import Outcome, run
from jsonkeep.cli.terminal import output
from jsonkeep.wording import visible

_COLOURS = {"key": "blue", "literal": "green", "comment": "yellow", "tag": "magenta"}


@click.command("tree", cls=Command)
@reads_files
def tree_command(**inputs: Any) -> None:
    """Show the syntax tree.

    Each line has a node or a token, where it starts and ends as LINE:COLUMN, and a token's text.

    \b
    Example:
      echo '{a: 1} // one' | jsonkeep tree
    """
    colour = output.takes_colour(sys.stdout)
    run(
        lambda source: Outcome(output.encoded("".join(_lines(source, colour=colour)))),
        sources.named(**inputs),
    )


def _lines(source: sources.Source, *, colour: bool) -> Iterator[str]:
    doc = source.load()
    pending: list[tuple[int, jsonkeep.Node | jsonkeep.Token]] = [(0, doc.tree)]
    while pending:
        depth, item = pending.pop()
        span = item.span
        place = f"{span.line}:{span.column}-{span.end_line}:{span.end_column}"
        if isinstance(item, jsonkeep.Node):
            pending += [(depth + 1, child) for child in reversed(item.children)]
            detail = "" if depth else f" {visible(source.name)} ({doc.dialect})"
        else:
            detail = f" {item.text!r}"
        if colour:
            place = click.style(place, dim=True)
            detail = click.style(detail, _COLOURS.get(item.kind))
        yield f"{'  ' * depth}{item.kind} {place}{detail}\n"
