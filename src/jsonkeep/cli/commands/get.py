"""`jsonkeep get` and `tree`: printing a document's values, or its syntax."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import click

import jsonkeep
from jsonkeep.cli import sources
from jsonkeep.cli.arguments import path_forms
from jsonkeep.cli.arguments.options import TEXT, Command, reads_files
from jsonkeep.cli.running import Outcome, caution, run
from jsonkeep.cli.terminal import output
from jsonkeep.cli.terminal.json_text import Printer
from jsonkeep.core.messages import visible
from jsonkeep.files.known_files import kind_of

_TREE_COLOURS = {"key": "blue", "literal": "green", "comment": "yellow", "tag": "magenta"}


@click.command("get", cls=Command)
@path_forms.argument()
@click.option("-r", "--raw", is_flag=True, help="Print a string bare, without quotes or escapes.")
@click.option("-j", "--join-output", is_flag=True, help="As --raw, but add no newline.")
@click.option("-c", "--compact", is_flag=True, help="Print each value on one line.")
@click.option("-H", "--with-filename", is_flag=True, help="Print FILE: before each value.")
@click.option("--keys", is_flag=True, help="Print its keys or indexes; with --raw, one a line.")
@click.option(
    "--default",
    type=TEXT,
    metavar="VALUE",
    help="Print this if there is nothing at PATH. It is read as by set.",
)
@reads_files
def get_command(
    path: str,
    raw: bool,
    join_output: bool,
    compact: bool,
    with_filename: bool,
    keys: bool,
    default: str | None,
    **inputs: Any,
) -> None:
    """Print the value at PATH as JSON.

    PATH is dotted (hosts[0].name), a JSON Pointer (/hosts/0/name) or a JSONPath ($..name), and .
    is the whole document. Several matches or files give one value after another.

    \b
    Examples:
      jsonkeep get server.port app.jsonc
      jsonkeep get --raw 'hosts[].name' app.jsonc
      jsonkeep get 'hosts[name=web].weight' app.jsonc
      jsonkeep get --raw '$..image' deploy/*.json
      jsonkeep get --join-output icon app.djon > icon.png
      jsonkeep get --default 80 server.port app.jsonc
    """
    raw = raw or join_output
    end = b"" if join_output else b"\n"

    def printed(source: sources.InputSource) -> list[Any]:
        doc = source.load()
        entries: list[jsonkeep.Entry] | None
        fallback: Any = None
        if default is None:
            entries = path_forms.entries(doc, path)
        else:
            entries = path_forms.matches_if_present(doc, path, kind_of(source.name))
            fallback = _default_value(default, doc.dialect, raw=raw)
        if entries is None and not (keys and isinstance(fallback, dict | list)):
            return [fallback]
        if not keys:
            return [_data(entry) for entry in entries or ()]
        containers = [fallback] if entries is None else [_container(entry) for entry in entries]
        key_lists = [_keys(container) for container in containers]
        return [key for each in key_lists for key in each] if raw else key_lists

    def work(source: sources.InputSource) -> Outcome:
        printer = Printer(compact=compact, terminal=output.is_terminal(sys.stdout))
        show = printer.raw if raw else printer.json
        label = output.encoded(f"{visible(source.name)}:") if with_filename else b""
        lines = [label + show(value) + end for value in printed(source)]
        for warning in printer.warnings:
            caution(warning)
        return Outcome(b"".join(lines))

    run(work, sources.named(**inputs))


def _default_value(text: str, dialect: str, *, raw: bool) -> Any:
    from jsonkeep.cli.arguments import typed_value  # a plain `get` starts sooner without it

    if (data := typed_value.as_data_if_possible(text, dialect)) is None:
        return typed_value.as_text(text)
    value = data.unwrap()
    # Printed bare, a number cannot be told from text, and `3.10` may well be a version.
    return text if raw and type(value) in (int, float) else value


def _container(entry: jsonkeep.Entry) -> jsonkeep.Object | jsonkeep.Array:
    value = entry.value
    if not isinstance(value, jsonkeep.Object | jsonkeep.Array):
        where = entry.pointer or "the root"
        raise jsonkeep.PathError(f"{where} has no keys; it is not an object or an array")
    return value


def _keys(container: Any) -> list[Any]:
    return list(container if isinstance(container, dict) else range(len(container)))


def _data(entry: jsonkeep.Entry) -> Any:
    value = entry.value
    if isinstance(value, jsonkeep.Object | jsonkeep.Array):
        return value.unwrap(tags=True)
    return value if entry.tag is None else jsonkeep.Tagged(entry.tag, value)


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
        lambda source: Outcome(output.encoded("".join(_tree_lines(source, colour=colour)))),
        sources.named(**inputs),
    )


def _tree_lines(source: sources.InputSource, *, colour: bool) -> Iterator[str]:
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
            detail = click.style(detail, _TREE_COLOURS.get(item.kind))
        yield f"{'  ' * depth}{item.kind} {place}{detail}\n"
