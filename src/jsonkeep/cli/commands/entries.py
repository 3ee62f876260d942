"""The commands on entries: delete, rename, move, comment, sort, comment-out and uncomment."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

import click

import jsonkeep
from jsonkeep.cli.arguments import dotted, path_forms
from jsonkeep.cli.arguments.options import (
    TEXT,
    Command,
    at_most_one,
    edits_files,
    may_be_missing,
    takes_neighbour,
)
from jsonkeep.cli.running import caution, edit_files
from jsonkeep.cli.sources import InputSource
from jsonkeep.known_files import kind_of


def _edit_entries(
    path: str, action: Callable[[jsonkeep.Entry], None], *, if_present: bool = False, **files: Any
) -> NoReturn:
    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        for entry in path_forms.entries(doc, path, may_be_missing=if_present):
            action(entry)

    edit_files(change, **files)


@click.command("delete", cls=Command)
@path_forms.argument()
@click.option("--keep-comments", is_flag=True, help="Leave its comments where they are.")
@may_be_missing
@edits_files
def delete_command(path: str, keep_comments: bool, **files: Any) -> None:
    """Remove the member at PATH, with its comments.

    \b
    Examples:
      jsonkeep delete server.debug app.jsonc
      jsonkeep delete 'hosts[name=old]' app.jsonc
      jsonkeep delete '$.hosts[?@.weight == 0]' app.jsonc
    """
    _edit_entries(path, lambda entry: entry.remove(keep_comments=keep_comments), **files)


@click.command("rename", cls=Command)
@path_forms.argument()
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
@path_forms.argument()
@path_forms.argument("to")
@click.option("--parents", is_flag=True, help="Create the objects that lead to TO.")
@takes_neighbour
@may_be_missing
@edits_files
def move_command(
    path: str,
    to: str,
    parents: bool,
    before: str | None,
    after: str | None,
    if_present: bool,
    **files: Any,
) -> None:
    """Move the member at PATH, with its comments, to TO.

    TO is the member's whole new path. It must be vacant, or an index. Its parent must exist, unless
    --parents is given. A comment that is a heading for several members stays where it is.

    \b
    Examples:
      jsonkeep move debug server.debug app.jsonc
      jsonkeep move --parents cert server.tls.cert app.jsonc
      jsonkeep move version version --after name package.json
    """
    at_most_one(before=before, after=after)

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        entries = path_forms.entries(doc, path, may_be_missing=if_present)
        if not entries:
            return
        steps = path_forms.destination(doc, to, kind_of(source.name))
        # The parent is held as an entry, as each move may shift the indexes that lead to it.
        parent = doc.find(steps[:-1]) if parents else doc.at(steps[:-1])
        for entry in entries:
            place = steps if parent is None else (*parent.path, *steps[-1:])
            entry.move(place, before=before, after=after, parents=parents)
            parent = parent or entry.parent

    edit_files(change, **files)


@click.command("comment", cls=Command)
@path_forms.argument()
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
@path_forms.argument()
@click.option("--reverse", is_flag=True, help="Sort in descending order.")
@click.option(
    "--order",
    type=click.Choice(["codepoint", "dictionary", "natural"]),
    default="codepoint",
    help="How strings compare: by code point (the default), as npm sorts, or as that but with"
    " digits as numbers.",
)
@click.option("--groups", is_flag=True, help="Sort each run between blank lines and headings.")
@click.option("--recursive", is_flag=True, help="Sort every object at or below PATH, and no array.")
@edits_files
def sort_command(
    path: str, reverse: bool, order: str, groups: bool, recursive: bool, **files: Any
) -> None:
    """Sort the object or array at PATH.

    An object is sorted by its keys, and an array by its values. Comments go with their members. Of
    several matches, those that are neither are passed over.

    \b
    Examples:
      jsonkeep sort --order dictionary dependencies package.json
      jsonkeep sort --recursive . app.jsonc
    """

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        entries = path_forms.entries(doc, path)
        containers = [e for e in entries if isinstance(e.value, jsonkeep.Object | jsonkeep.Array)]
        if entries and not containers:
            raise jsonkeep.EditError(f"{path or 'the root'} is not an object or an array")
        # Inner ones first: an array's order depends on what its elements hold.
        for entry in sorted(containers, key=lambda entry: -len(entry.path)):
            try:
                entry.value.sort(reverse=reverse, order=order, groups=groups, recursive=recursive)
            except TypeError:
                raise jsonkeep.EditError(
                    f"the array at {entry.pointer or 'the root'} has no order;"
                    " its elements must be all numbers or all strings"
                ) from None

    edit_files(change, **files)


@click.command("comment-out", cls=Command)
@path_forms.argument()
@may_be_missing
@edits_files
def comment_out_command(path: str, if_present: bool, **files: Any) -> None:
    """Turn the member at PATH into a comment.

    A key that is commented out already is no error.

    \b
    Example:
      jsonkeep comment-out compilerOptions.strict tsconfig.json
    """

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        entries = path_forms.matches(doc, path)
        if entries is None and not if_present and not any(_commented_out(doc, path)):
            entries = path_forms.entries(doc, path)  # for its error
        for entry in entries or ():
            entry.comment_out()

    edit_files(change, **files)


@click.command("uncomment", cls=Command)
@path_forms.argument()
@edits_files
def uncomment_command(path: str, **files: Any) -> None:
    """Bring back the commented-out key at PATH.

    Of several, it is the last. A key that is there already is no error.

    \b
    Example:
      jsonkeep uncomment compilerOptions.sourceMap tsconfig.json
    """

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        places = _commented_out(doc, path)
        live = path_forms.matches(doc, path)
        if live is None and not any(places):
            raise jsonkeep.PathError(f"there is no commented-out member for {path}")
        for readings in filter(None, places):
            if live and (len(places) == 1 or any(map(doc.find, readings))):
                caution(f"{path} is there already, so the commented-out one stays as it is")
            elif len(readings) > 1:
                raise dotted.ambiguous(path, readings)
            else:
                doc.uncomment(readings[0])

    edit_files(change, **files)


def _commented_out(doc: jsonkeep.Document, path: str) -> list[list[dotted.Steps]]:
    """For each place that a path leads to, its readings that name a commented-out member."""
    places = path_forms.vacancies(doc, path)
    trial = doc.copy()
    return [[steps for steps in readings if _has_twin(trial, steps)] for readings in places]


def _has_twin(trial: jsonkeep.Document, steps: dotted.Steps) -> bool:
    """Whether a member is commented out. It is found by bringing it back, so give a copy."""
    try:
        trial.uncomment(steps)
    except jsonkeep.PathError:
        return False
    except jsonkeep.EditError:
        return True  # though it cannot come back as things are
    return True
