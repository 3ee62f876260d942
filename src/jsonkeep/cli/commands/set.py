"""`jsonkeep set`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

import click

import jsonkeep
from jsonkeep.cli.arguments import digits, paths, values
from jsonkeep.cli.arguments.blank import is_blank
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.dotted import APPEND
from jsonkeep.cli.arguments.kinds import TEXT
from jsonkeep.cli.arguments.options import at_most_one, edits_files, may_create, takes_neighbour
from jsonkeep.cli.inputs.sources import Source
from jsonkeep.cli.run.editing import edit_files
from jsonkeep.cli.run.outcomes import caution

_STARTS_ARRAY = r"\.?\[[-0]\]|/-(?:/|$)"  # a path, from the root


@click.command("set", cls=Command)
@paths.argument()
@click.argument("value", type=TEXT)
@click.option("--string", "as_string", is_flag=True, help="VALUE is text, whatever it replaces.")
@click.option("--json", "as_json", is_flag=True, help="VALUE is JSON5, whatever it replaces.")
@click.option("--comment", type=TEXT, help="Put this comment above it.")
@takes_neighbour
@click.option("--sort", is_flag=True, help="Put a new key or element in its sorted place.")
@click.option("--if-missing", is_flag=True, help="Leave a value that is there already.")
@click.option("--unique", is_flag=True, help="Append only if the array has no equal element.")
@may_create
@edits_files
def set_command(
    path: str,
    value: str,
    as_string: bool,
    as_json: bool,
    comment: str | None,
    before: str | None,
    after: str | None,
    sort: bool,
    if_missing: bool,
    unique: bool,
    **files: Any,
) -> None:
    """Set the value at PATH, creating missing parent objects.

    VALUE is text if it replaces a string. Otherwise it is read as JSON5, and as text if that fails
    and it opens with no bracket. Write -- before a VALUE that looks like a long option. Numbers
    keep their digits. A type unlike the old value's, or the other elements', gets a warning.

    A PATH that ends in [-] or /- appends to an array. A JSONPath sets every match.

    \b
    Examples:
      jsonkeep set server.port 8080 app.jsonc
      jsonkeep set 'hosts[-]' '{name: "b", weight: -2}' app.jsonc
      jsonkeep set --create --unique 'plugins[-]' auth app.jsonc
      jsonkeep set --diff '$..image' web:1.10 deploy/*.json
    """
    at_most_one(string=as_string, json=as_json)
    at_most_one(before=before, after=after, sort=sort)
    at_most_one(if_missing=if_missing, unique=unique)
    given = values.as_data(value) if as_json else None

    def set_at(doc: jsonkeep.Document, steps: Sequence[Any], source: Source) -> None:
        if unique and not _appends(doc, steps):
            raise click.UsageError("--unique is for a PATH that appends, as in 'tags[-]'")
        if if_missing and any(_appends(doc, steps[: end + 1]) for end in range(len(steps))):
            raise click.UsageError("the end of an array is always missing; give --unique instead")
        old = _value_at(doc, steps)
        data = given
        if not (as_json or as_string or isinstance(old, str)):
            data = values.as_data_if_possible(value)
        new = values.as_text(value) if data is None else data.unwrap()
        if unique and any(values.are_equal(each, new) for each in _fellows(doc, steps)):
            return
        warning = values.surprise(value, new, old, _fellows(doc, steps))
        spellings = [] if data is None else _spellings_to_keep(data, doc, steps, source)
        entry = doc.set(steps, new, before=before, after=after, comment=comment, sort=sort)
        for spelling in spellings:
            digits.respell(doc, doc.at([*entry.path, *spelling.path]), spelling.text)
        if warning and not (as_json or as_string):
            caution(warning)
        if data is not None and (number := digits.overflow(data)):
            caution(f"{number} is too large, so it is written as infinity; for text, give --string")

    def change(doc: jsonkeep.Document, source: Source) -> None:
        if files["create"] and source.is_new and re.match(_STARTS_ARRAY, path):
            doc.root = []  # a new file starts as an object, whatever the path
        if if_missing and paths.entries(doc, path, may_be_missing=True):
            return
        if not paths.is_query(path):
            set_at(doc, paths.destination(doc, path, source.name), source)
            return
        # Inner matches first: setting an outer one may take them away.
        for entry in sorted(paths.entries(doc, path), key=lambda entry: -len(entry.path)):
            set_at(doc, entry.path, source)

    edit_files(change, **files)


def _value_at(doc: jsonkeep.Document, steps: Sequence[Any]) -> Any:
    entry = doc.find(steps)
    return None if entry is None else entry.value


def _appends(doc: jsonkeep.Document, steps: Sequence[Any]) -> bool:
    """Whether the last step is to the end of an array, which need not exist yet."""
    if not steps or steps[-1] != APPEND:
        return False
    return not isinstance(_value_at(doc, steps[:-1]), jsonkeep.Object) or is_blank(doc)


def _fellows(doc: jsonkeep.Document, steps: Sequence[Any]) -> Iterator[Any]:
    """The elements of the array in which a place lies, if it lies in one."""
    parent = _value_at(doc, steps[:-1]) if steps else None
    if isinstance(parent, jsonkeep.Array):
        yield from parent


def _spellings_to_keep(
    data: jsonkeep.Document, doc: jsonkeep.Document, steps: Sequence[Any], source: Source
) -> list[digits.Spelling]:
    def may_be_hex(spelling: digits.Spelling) -> bool:
        # An integer takes the radix of the one that it replaces, and the program that owns a
        # file of a guessed dialect may know no hex.
        replaces_integer = type(_value_at(doc, [*steps, *spelling.path])) is int
        return not replaces_integer and not source.dialect_is_guessed

    return [each for each in digits.spellings(data) if not each.is_hex or may_be_hex(each)]
