"""`jsonkeep delete`, `rename`, `move`, `comment` and `sort`: what an entry can do."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

import click

import jsonkeep
from jsonkeep.cli.arguments import paths
from jsonkeep.cli.arguments.command import Command
from jsonkeep.cli.arguments.kinds import TEXT
from jsonkeep.cli.arguments.options import at_most_one, edits_files, may_be_missing, takes_neighbour
from jsonkeep.cli.inputs.sources import Source
from jsonkeep.cli.run.editing import edit_files


def _edit_entries(
    path: str, action: Callable[[jsonkeep.Entry], None], *, if_present: bool = False, **files: Any
) -> NoReturn:
    def change(doc: jsonkeep.Document, source: Source) -> None:
        for entry in paths.entries(doc, path, may_be_missing=if_present):
            action(entry)

    edit_files(change, **files)


@click.command("delete", cls=Command)
@paths.argument()
@click.option("--keep-comments", is_flag=True, help="Leave its comments where they are.")
@may_be_missing
@edits_files
def delete_command(path: str, keep_comments: bool, **files: Any) -> None:
    """Remove the member at PATH, with its comments.

    \b
    Examples:
      jsonkeep delete server.debug app.jsonc
      jsonkeep delete '$.hosts[?@.weight == 0]' app.jsonc
    """
    _edit_entries(path, lambda entry: entry.remove(keep_comments=keep_comments), **files)


@click.command("rename", cls=Command)
@paths.argument()
@click.argument("key", type=TEXT)
@may_be_missing
@edits_files
def rename_command(path: str, key: str, **files: Any) -> None:
    """Change the key of the member at PATH to KEY.

    The member keeps its place and its comments. JAMN references to it follow.

    \b
    Example:
      jsonkeep rename server.host hostname app.jsonc
    """
    _edit_entries(path, lambda entry: entry.rename(key), **files)


@click.command("move", cls=Command)
@paths.argument()
@paths.argument("to")
@takes_neighbour
@may_be_missing
@edits_files
def move_command(
    path: str, to: str, before: str | None, after: str | None, if_present: bool, **files: Any
) -> None:
    """Move the member at PATH, with its comments, to TO.

    TO is the member's whole new path. It must be vacant, or an index, and its parent must exist.

    \b
    Examples:
      jsonkeep move debug server.debug app.jsonc
      jsonkeep move version version --after name package.json
    """
    at_most_one(before=before, after=after)

    def change(doc: jsonkeep.Document, source: Source) -> None:
        entries = paths.entries(doc, path, may_be_missing=if_present)
        if not entries:
            return
        steps = paths.destination(doc, to, source.name)
        parent = doc.at(steps[:-1])  # an entry, as each move may shift the indexes that lead to it
        for entry in entries:
            entry.move([*parent.path, *steps[-1:]], before=before, after=after)

    edit_files(change, **files)


@click.command("comment", cls=Command)
@paths.argument()
@click.argument("text", type=TEXT)
@click.option("--inline", is_flag=True, help="The comment after the value, not the one above it.")
@edits_files
def comment_command(path: str, text: str, inline: bool, **files: Any) -> None:
    """Set the comment above the member at PATH.

    TEXT has no comment markers, and an empty TEXT removes the comment. The comment of . is the
    file's header.

    \b
    Examples:
      jsonkeep comment server.port 'Behind the proxy' app.jsonc
      jsonkeep comment --inline timeout seconds app.jsonc
    """
    which = "inline_comment" if inline else "comment"
    _edit_entries(path, lambda entry: setattr(entry, which, text or None), **files)


@click.command("sort", cls=Command)
@paths.argument()
@click.option("--reverse", is_flag=True, help="Sort in descending order.")
@click.option(
    "--order",
    type=click.Choice(["codepoint", "dictionary", "natural"]),
    default="codepoint",
    help="How strings compare: by code point (the default), as npm sorts, or as that but with"
    " digits as numbers.",
)
@click.option("--groups", is_flag=True, help="Sort each run between blank lines and headings.")
@edits_files
def sort_command(path: str, reverse: bool, order: str, groups: bool, **files: Any) -> None:
    """Sort the object or array at PATH.

    An object is sorted by its keys, and an array by its values. Comments go with their members. A
    JSONPath's matches that are neither are passed over.

    \b
    Examples:
      jsonkeep sort --order dictionary dependencies package.json
      jsonkeep sort . app.jsonc
    """

    def change(doc: jsonkeep.Document, source: Source) -> None:
        entries = paths.entries(doc, path)
        containers = [e for e in entries if isinstance(e.value, jsonkeep.Object | jsonkeep.Array)]
        if not containers:
            raise jsonkeep.EditError(f"{path or 'the root'} is not an object or an array")
        # Inner ones first: an array's order depends on what its elements hold.
        for entry in sorted(containers, key=lambda entry: -len(entry.path)):
            try:
                entry.value.sort(reverse=reverse, order=order, groups=groups)
            except TypeError:
                raise jsonkeep.EditError(
                    f"the array at {entry.pointer or 'the root'} has no order;"
                    " its elements must be all numbers or all strings"
                ) from None

    edit_files(change, **files)
