"""The commands on entries: delete, rename, comment, sort, comment-out and uncomment."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any, NamedTuple

import click

import jsonkeep
from jsonkeep.cli.arguments import dotted, letter_case, path_forms
from jsonkeep.cli.arguments.options import TEXT, Command, edits_files, may_be_missing
from jsonkeep.cli.arguments.path_text import Selector, Steps, quoted
from jsonkeep.cli.headings import telling_of_headings
from jsonkeep.cli.running import caution, edit_files
from jsonkeep.cli.sources import InputSource, has_known_name
from jsonkeep.files.known_files import kind_of


def _refuse_member_as_file(
    entries: Sequence[jsonkeep.Entry], path: str, files: Sequence[str]
) -> None:
    """Refuse `delete files README.md package.json`, which would remove the whole list."""
    strays = [name for name in files if not (has_known_name(name) and os.path.isfile(name))]
    for name in strays if len(files) > 1 else ():
        for value in (entry.value for entry in entries):
            if isinstance(value, jsonkeep.Object | jsonkeep.Array) and name in value:
                step = f"[={name}]" if isinstance(value, jsonkeep.Array) else f"[{quoted(name)}]"
                raise click.UsageError(
                    f"{name!r} is taken for a FILE, but is also in {path}; is it an argument too"
                    f" many? To name it in PATH, end a dotted path with {step}"
                )


@click.command("delete", cls=Command)
@path_forms.argument()
@click.option("--keep-comments", is_flag=True, help="Leave its comments where they are.")
@may_be_missing
@edits_files
def delete_command(path: str, keep_comments: bool, if_present: bool, **files: Any) -> None:
    """Remove the member at PATH, with its comments.

    A comment that is a heading for several members stays where it is, with a warning.

    \b
    Examples:
      jsonkeep delete server.debug app.jsonc
      jsonkeep delete 'hosts[name=old]' app.jsonc
      jsonkeep delete 'plugins[=auth]' app.jsonc
      jsonkeep delete '$.hosts[?@.weight == 0]' app.jsonc
    """

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        entries = path_forms.to_edit(doc, path, kind_of(source.name), if_present=if_present)
        _refuse_member_as_file(entries, path, files["files"])
        with nullcontext() if keep_comments else telling_of_headings(doc, entries):
            for entry in entries:
                entry.remove(keep_comments=keep_comments)

    edit_files(change, **files)


@click.command("rename", cls=Command)
@path_forms.argument()
@click.argument("key", type=TEXT)
@may_be_missing
@edits_files
def rename_command(path: str, key: str, if_present: bool, **files: Any) -> None:
    """Change the key of the member at PATH to KEY.

    The member keeps its place and its comments. JAMN references to it follow.

    \b
    Example:
      jsonkeep rename server.host hostname app.jsonc
    """

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        for entry in path_forms.to_edit(doc, path, kind_of(source.name), if_present=if_present):
            for warning in letter_case.of_place(doc, (*entry.path[:-1], key), leaving=entry):
                caution(warning)
            entry.rename(key)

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

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        for entry in path_forms.entries(doc, path):
            setattr(entry, which, text or None)

    edit_files(change, **files)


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

    A key or an element that is commented out already is no error.

    \b
    Examples:
      jsonkeep comment-out compilerOptions.strict tsconfig.json
      jsonkeep comment-out 'modules[=cpu]' bar.jsonc
    """

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        entries = path_forms.matches(doc, path)
        if entries is None and not any(_commented_out(doc, path)):
            entries = path_forms.to_edit(doc, path, kind_of(source.name), if_present=if_present)
        _refuse_member_as_file(entries or (), path, files["files"])
        for entry in entries or ():
            entry.comment_out()

    edit_files(change, **files)


@click.command("uncomment", cls=Command)
@path_forms.argument()
@edits_files
def uncomment_command(path: str, **files: Any) -> None:
    """Bring back the commented-out member at PATH.

    An element is named by its value, as list[=text]. If a key is commented out with several values,
    key[=text] chooses one. A member that is there already is no error.

    \b
    Examples:
      jsonkeep uncomment compilerOptions.sourceMap tsconfig.json
      jsonkeep uncomment 'modules[=cpu]' bar.jsonc
    """
    _, selector = path_forms.last_selector(path)

    def change(doc: jsonkeep.Document, source: InputSource) -> None:
        live = path_forms.matches(doc, path) or []
        if selector.text is None and any(isinstance(entry.key, int) for entry in live):
            raise jsonkeep.PathError(
                f"{path} is an element that is there; one that is commented out has no index,"
                " so name it by its value, as in 'list[=text]'"
            )
        places = _commented_out(doc, path)
        if not any(places) and not live and not _has_value_already(doc, path):
            raise jsonkeep.PathError(f"there is no commented-out member for {path}")
        for twins in filter(None, places):
            if (live and len(places) == 1) or any(twin.is_live(doc, live) for twin in twins):
                caution(f"{path} is there already, so the commented-out one stays as it is")
            elif len({twin.steps for twin in twins}) > 1:
                raise dotted.ambiguous(path, [twin.steps for twin in twins])
            else:
                twins[0].uncomment(doc)

    edit_files(change, **files)


class _Twin(NamedTuple):
    """A member that may be commented out, as `Document.uncomment` takes it."""

    steps: Steps  # to its key, or to its array
    value: Any = ...  # if it is named by that

    def uncomment(self, doc: jsonkeep.Document) -> None:
        doc.uncomment(self.steps, value=self.value)

    def is_commented_out(self, trial: jsonkeep.Document) -> bool:
        """Whether `trial` has this member commented out. It uncomments it, so pass a copy."""
        try:
            self.uncomment(trial)
        except jsonkeep.PathError:
            return False
        except jsonkeep.EditError:
            return True  # though it cannot come back as things are
        return True

    def is_live(self, doc: jsonkeep.Document, matches: Sequence[jsonkeep.Entry]) -> bool:
        """Whether the document has its key, or has one of these matches in its array."""
        entry = doc.find(self.steps)
        if entry is not None and self.value is not ... and isinstance(entry.value, jsonkeep.Array):
            return any(match.parent == entry for match in matches)
        return entry is not None


def _commented_out(doc: jsonkeep.Document, path: str) -> list[list[_Twin]]:
    """For each place that a path leads to, its readings that name a commented-out member."""
    start, selector = path_forms.last_selector(path)
    if selector.is_by_value:
        # The text follows an array that is there, or else a key that may be commented out.
        entries = path_forms.matches(doc, start) or ()
        places = [[entry.path] for entry in entries] or path_forms.vacancies(doc, start)
        values = _values_named(selector, doc.dialect)
    else:
        places, values = path_forms.vacancies(doc, path), [...]
    trial = doc.copy()
    twins = ([_Twin(steps, value) for steps in place for value in values] for place in places)
    return [[twin for twin in each if twin.is_commented_out(trial)] for each in twins]


def _values_named(selector: Selector, dialect: str) -> list[Any]:
    """What `[=text]` may stand for: the string, and any number or keyword that it reads as."""
    from jsonkeep.cli.arguments import typed_value  # the other commands start sooner without it

    assert selector.text is not None
    data = typed_value.as_data_if_possible(selector.text, dialect)
    if data is None or isinstance(data.root, str | jsonkeep.Object | jsonkeep.Array):
        return [selector.text]
    return [selector.text, data.root]


def _has_value_already(doc: jsonkeep.Document, path: str) -> bool:
    """Whether a path is `key[=text]`, and the key is there with that value."""
    start, selector = path_forms.last_selector(path)
    entries = path_forms.matches(doc, start) or ()
    return selector.is_by_value and any(selector.picks(doc, e.path, e.value) for e in entries)
