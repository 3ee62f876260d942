"""The options and arguments that commands share, and telling a dashed value from an option."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

import click

import jsonkeep

Decorator = Callable[[Callable[..., None]], Callable[..., None]]


class _File(click.ParamType):  # type: ignore[type-arg]
    """A name, unchecked: a file that is missing or unreadable is a bad file, not bad usage."""

    name = "file"

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> Any:
        return click.Path().shell_complete(ctx, param, incomplete)


class _Text(click.ParamType):  # type: ignore[type-arg]
    """Text for a document. It may start with a dash, and is UTF-8 where the locale says ASCII."""

    name = "text"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return as_utf8(value)


FILE, TEXT = _File(), _Text()
DIALECT = click.Choice(jsonkeep.DIALECTS, case_sensitive=False)


def as_utf8(argument: str) -> str:
    if any("\udc80" <= char <= "\udcff" for char in argument):
        return os.fsencode(argument).decode(errors="surrogateescape")
    return argument


def printing_option(
    names: list[str], text: Callable[[click.Context], str], help: str
) -> click.Option:
    """As click's own --help and --version, which cost a search for translations at every start."""

    def show(ctx: click.Context, param: click.Parameter, given: bool) -> None:
        if given and not ctx.resilient_parsing:
            click.echo(text(ctx))
            ctx.exit()

    return click.Option(
        names, is_flag=True, is_eager=True, expose_value=False, callback=show, help=help
    )


HELP = printing_option(["-h", "--help"], click.Context.get_help, "Show this message and exit.")


class Command(click.Command):
    """A command in which `-2` or `-Wall` can be an argument, while `--typo` stays an error."""

    def get_help_option(self, ctx: click.Context) -> click.Option:
        return HELP

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, args if ctx.resilient_parsing else self._separated(args))

    def _separated(self, args: list[str]) -> list[str]:
        """The options, then `--`, then the arguments."""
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


def _is_option(arg: str, text_is_due: bool) -> bool:
    if not arg.startswith("-") or arg == "-" or arg[1].isdigit():
        return False
    is_long = arg[1] == "-" and arg[2].isalpha() and " " not in arg.partition("=")[0]
    return is_long or not text_is_due


def _known_encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    try:
        if name is not None:
            "".encode(name, "surrogateescape")
    except (LookupError, ValueError):
        raise click.BadParameter(f"there is no text encoding {name!r}") from None
    return name


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


# What `sources.named` takes.
reads_files = _together(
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
    click.option(
        "--stdin-filename",
        type=FILE,
        metavar="NAME",
        help="A name for standard input, which also chooses its dialect.",
    ),
    click.argument("files", nargs=-1, type=FILE, metavar="[FILE]..."),
)

# What `editing.edit_files` takes.
edits_files = _together(
    click.option("--diff", is_flag=True, help="Write nothing, and show what would change."),
    click.option("--check", is_flag=True, help="Write nothing, and exit 1 if a file would change."),
    reads_files,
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
    names = [f"--{name}" for name, value in given.items() if value not in (None, False)]
    if len(names) > 1:
        raise click.UsageError(f"{' and '.join(names)} cannot be used together.")
