"""The options that commands share."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import click

import jsonkeep
from jsonkeep.cli.arguments.kinds import DIALECT, FILE, FILE_AS_TYPED, TEXT, expanded

Decorator = Callable[[Callable[..., None]], Callable[..., None]]

NO_LIMIT = "none"  # as a width


def _known_encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    try:
        if name is not None:
            "".encode(name, "surrogateescape")
    except (LookupError, ValueError):
        raise click.BadParameter(f"there is no text encoding {name!r}") from None
    return name


def _width(ctx: click.Context, param: click.Parameter, text: str | None) -> int | str | None:
    if text is None or text == NO_LIMIT:
        return text
    if not text.isdecimal():
        raise click.BadParameter(f"{text!r} is not {NO_LIMIT!r} or a number of columns")
    return int(text)


def _expand(ctx: click.Context, param: click.Parameter, names: Sequence[str]) -> list[str]:
    return [file for name in names for file in expanded(name)]


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


chooses_reading = _together(
    click.option(
        "--dialect",
        type=DIALECT,
        metavar="NAME",
        help=f"Read the files as one of {', '.join(jsonkeep.DIALECTS)}.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        callback=_known_encoding,
        help="The files' encoding, if it is not UTF-8, UTF-16 or UTF-32.",
    ),
)

names_stdin = click.option(
    "--stdin-filename",
    type=FILE_AS_TYPED,
    metavar="NAME",
    help="A name for standard input, which also chooses its dialect.",
)

# What `sources.named` takes.
reads_files = _together(
    chooses_reading,
    names_stdin,
    click.argument("files", nargs=-1, type=FILE_AS_TYPED, callback=_expand, metavar="[FILE]..."),
)

rewrites_files = _together(
    click.option("--diff", is_flag=True, help="Write nothing, and show what would change."),
    click.option("--check", is_flag=True, help="Write nothing, and exit 1 if a file would change."),
    reads_files,
)

takes_schema = _together(
    click.option("--schema", type=FILE, metavar="FILE", help="Hold the data to this JSON Schema."),
    click.option(
        "--schema-dir",
        type=FILE,
        metavar="DIR",
        help="Look here for what a $ref names, and without --schema, for each file's $schema.",
    ),
)

# What `editing.edit_files` takes.
edits_files = _together(
    click.option(
        "--width",
        callback=_width,
        metavar=f"N|{NO_LIMIT}",
        help="Keep edited lines within N columns. The default is the width that the file shows.",
    ),
    takes_schema,
    rewrites_files,
)

may_create = click.option(
    "--create", is_flag=True, help="Start a FILE that is missing or empty. Its folder must exist."
)

may_be_missing = click.option(
    "--if-present", is_flag=True, help="Do nothing, and succeed, if there is nothing at PATH."
)

takes_folders = _together(
    click.option(
        "--exclude",
        multiple=True,
        metavar="GLOB",
        help="In folders, skip the files and folders that match. May be repeated.",
    ),
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Use at most N processes. The default is one for each core.",
    ),
)

takes_neighbour = _together(
    click.option("--before", type=TEXT, metavar="KEY", help="Put it before this key or index."),
    click.option("--after", type=TEXT, metavar="KEY", help="Put it after this key or index."),
)


def at_most_one(**given: object) -> None:
    """Refuse options that contradict each other."""
    names = [
        "--" + name.replace("_", "-") for name, value in given.items() if value not in (None, False)
    ]
    if len(names) > 1:
        raise click.UsageError(f"{' and '.join(names)} cannot be used together.")
