"""`jsonkeep set`, and how it reads VALUE."""

from __future__ import annotations

from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments import paths
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.kinds import TEXT
from jsonkeep.cli.arguments.options import at_most_one, edits_files, takes_neighbour
from jsonkeep.cli.run.editing import edit_files


@click.command("set", cls=Command)
@paths.argument()
@click.argument("value", type=TEXT)
@click.option("--string", "as_string", is_flag=True, help="VALUE is text, whatever it replaces.")
@click.option("--json", "as_json", is_flag=True, help="VALUE is JSON5, whatever it replaces.")
@click.option("--comment", type=TEXT, help="Put this comment above it.")
@takes_neighbour
@edits_files
def set_command(
    path: str,
    value: str,
    as_string: bool,
    as_json: bool,
    comment: str | None,
    before: str | None,
    after: str | None,
    **files: Any,
) -> None:
    """Set the value at PATH, creating missing parent objects.

    VALUE is text if it replaces a string. Otherwise it is read as JSON5, and as text if that fails
    and it opens with no bracket. Write -- before a VALUE that looks like a long option.

    A PATH that ends in [-] or /- appends to an array. A JSONPath sets every match.

    \b
    Examples:
      jsonkeep set server.port 8080 app.jsonc
      jsonkeep set 'hosts[-]' '{name: "b", weight: -2}' app.jsonc
      jsonkeep set --diff '$..image' web:1.10 deploy/*.json
    """
    at_most_one(string=as_string, json=as_json)
    at_most_one(before=before, after=after)
    data = _parsed(value) if as_json else None

    def replacing(old: Any) -> Any:
        if as_json:
            return data
        return _text(value) if as_string or isinstance(old, str) else _guessed(value)

    def change(doc: jsonkeep.Document) -> None:
        if paths.is_query(path):
            # Inner matches first: setting an outer one may take them away.
            places: list[Any] = paths.entries(doc, path)
            places.sort(key=lambda entry: -len(entry.path))
        else:
            places = [paths.destination(doc, path)]
        for place in places:
            steps = place.path if isinstance(place, jsonkeep.Entry) else place
            new = replacing(_old_value(doc, steps))
            doc.set(steps, new, before=before, after=after, comment=comment)

    edit_files(change, **files)


def _old_value(doc: jsonkeep.Document, steps: Any) -> Any:
    try:
        return doc.at(steps).value
    except jsonkeep.PathError:
        return None


def _text(value: str) -> str | bytes:
    """An argument that is not UTF-8 stays bytes, which only some dialects can hold."""
    try:
        value.encode()
    except UnicodeEncodeError:
        return value.encode(errors="surrogateescape")
    return value


def _parsed(value: str) -> Any:
    try:
        return jsonkeep.loads(value, "json5").unwrap()
    except jsonkeep.ParseError as error:
        cause = f"VALUE is not JSON5 ({error.msg}); for text, use --string"
        excerpt = str(error).splitlines()[1:]
        raise click.UsageError("\n".join([cause, *excerpt])) from None


def _guessed(value: str) -> Any:
    try:
        return _parsed(value)
    except click.UsageError:
        if value.lstrip().startswith(("{", "[")):
            raise
        return _text(value)
