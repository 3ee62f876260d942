"""What commands have in common: how their arguments are parsed, and the options that they share."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import Any

import click

import jsonkeep

Decorator = Callable[[Callable[..., None]], Callable[..., None]]

NO_LIMIT = "none"  # as a width

_ON_WINDOWS = os.name == "nt"


# The types of argument


class _File(click.ParamType):  # type: ignore[type-arg]
    """A file's name. It is not checked, since a missing file is a bad file and not bad usage."""

    name = "file"

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> Any:
        return click.Path().shell_complete(ctx, param, incomplete)


class _OneFile(_File):
    """A file's name, whose wildcards are expanded if that gives one file."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        names = expanded(value)
        return names[0] if len(names) == 1 else str(value)


class _Text(click.ParamType):  # type: ignore[type-arg]
    """Text for a document. It may start with a dash, and is UTF-8 where the locale says ASCII."""

    name = "text"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return as_utf8(value)


FILE = _OneFile()
FILE_AS_TYPED = _File()
TEXT = _Text()
DIALECT = click.Choice(jsonkeep.DIALECTS, case_sensitive=False)


def expanded(name: str) -> list[str]:
    """The files that a FILE stands for. Shells on Windows leave that to the program."""
    if not _ON_WINDOWS or os.path.lexists(name):
        return [name]
    from glob import glob

    name = os.path.expandvars(os.path.expanduser(name))
    return sorted(glob(name, recursive=True)) or [name]


def as_utf8(argument: str) -> str:
    """An argument read again as UTF-8, if the locale could not decode it."""
    if any("\udc80" <= char <= "\udcff" for char in argument):
        return os.fsencode(argument).decode(errors="surrogateescape")
    return argument


# Telling an argument that starts with a dash from an option


class Command(click.Command):
    """A command in which `-2` or `-Wall` can be an argument, while `--typo` stays an error."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, args if ctx.resilient_parsing else self._separated(args))

    def _separated(self, args: list[str]) -> list[str]:
        """The same words in an order that Click cannot misread: options, `--`, arguments."""
        declared = [param for param in self.params if isinstance(param, click.Argument)]
        texts = [at for at, param in enumerate(declared) if param.type is TEXT]
        valued = [p for p in self.params if isinstance(p, click.Option) and not p.is_flag]
        options: list[str] = []
        arguments: list[str] = []
        rest = iter(args)
        for arg in rest:
            if arg == "--":
                arguments += rest
            elif not _is_option(arg, text_is_due=len(arguments) in texts):
                arguments.append(arg)
            else:
                options.append(arg)
                if any(arg in option.opts for option in valued):
                    if (value := next(rest, None)) is None:
                        return options  # for click to say what is missing
                    options.append(value)
        return [*options, "--", *arguments]


def _is_option(arg: str, *, text_is_due: bool) -> bool:
    """Whether a word is an option. Where a text argument is expected, only `--long` ones are."""
    if not arg.startswith("-") or arg == "-" or arg[1].isdigit():
        return False
    is_long = arg[1] == "-" and arg[2].isalpha() and " " not in arg.partition("=")[0]
    return is_long or not text_is_due


# The shared options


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

# The arguments of `sources.named`.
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

# The arguments of `running.edit_files`.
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

names_key = click.option(
    "--key",
    type=TEXT,
    multiple=True,
    metavar="NAME",
    help="The member that tells an array's records apart. Repeat it for others to try.",
)

may_be_missing = click.option(
    "--if-present", is_flag=True, help="Do nothing, and succeed, if there is nothing at PATH."
)

# The further arguments of `sources.walked`, and `--jobs`.
takes_folders = _together(
    click.option(
        "--exclude",
        multiple=True,
        metavar="GLOB",
        help="In folders, skip the files and folders that match. May be repeated.",
    ),
    click.option("--gitignore", is_flag=True, help="In folders, skip what git ignores."),
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Use at most N processes. The default is one for each core.",
    ),
)

takes_neighbour = _together(
    click.option(
        "--before", type=TEXT, metavar="KEY", help="Put it before this key, index or element."
    ),
    click.option(
        "--after", type=TEXT, metavar="KEY", help="Put it after this key, index or element."
    ),
)


def at_most_one(**given: object) -> None:
    """Refuse options that contradict each other."""
    names = [
        "--" + name.replace("_", "-") for name, value in given.items() if value not in (None, False)
    ]
    if len(names) > 1:
        raise click.UsageError(f"{' and '.join(names)} cannot be used together.")
