"""The command line. It uses the public interface, and for what that lacks, `internal`.

Start-up is most of what a command costs, so each one's module is imported only when it is run.
"""

from __future__ import annotations

import atexit
import gc
import sys
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

import click

import jsonkeep
from jsonkeep.cli.terminal import output
from jsonkeep.core.messages import visible

# As a shell reports a program that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_PIPE_CLOSED = 141

# Each command, in the order of the help, and its module in `commands`.
_MODULES = {
    "get": "get",
    "set": "set",
    "delete": "entries",
    "rename": "entries",
    "move": "move",
    "comment": "entries",
    "comment-out": "entries",
    "uncomment": "entries",
    "sort": "entries",
    "patch": "updates",
    "merge": "updates",
    "sync": "updates",
    "merge3": "merge3",
    "diff": "diff",
    "format": "format",
    "convert": "convert",
    "check": "check",
    "repair": "repair",
    "tree": "get",
    "completion": "completion",
}


class _Commands(Mapping[str, click.Command]):
    """The commands by name. Asking for one imports its module."""

    def __getitem__(self, name: str) -> click.Command:
        module = import_module(f"{__name__}.commands.{_MODULES[name]}")
        command: click.Command = getattr(module, name.replace("-", "_") + "_command")
        return command

    def __iter__(self) -> Iterator[str]:
        return iter(_MODULES)

    def __len__(self) -> int:
        return len(_MODULES)


class _Program(click.Group):
    """The `jsonkeep` group, which ends with a message or in silence, never with a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            # Click may quote an argument as it is. Our own messages may have several lines.
            message = error.format_message()
            shown = "\n".join(map(visible, message.split("\n")))
            if shown == message:
                raise
            raise click.UsageError(shown, error.ctx) from None
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            output.abandon()
            ctx.exit(_PIPE_CLOSED)

    def main(self, *args: Any, **options: Any) -> Any:
        # Python's last collections would walk every imported module, to free what exit frees.
        if hasattr(gc, "freeze"):  # PyPy has none
            atexit.register(gc.freeze)
        # Click would expand every argument on Windows, VALUE too. FILE expands itself.
        options.setdefault("windows_expand_args", False)
        try:
            return super().main(*args, **options)
        except Exception as error:
            try:
                output.complain(output.describe(error, "jsonkeep"))
            finally:
                output.abandon()
                sys.exit(1)


@click.group(
    "jsonkeep",
    cls=_Program,
    commands=_Commands(),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(jsonkeep.__version__, message="jsonkeep %(version)s")
def main() -> None:
    """Edit JSON, JSONC, JSON5, JSON-Z, JAXN, DJON and JAMN files, keeping comments and layout.

    Edits happen in place. With no FILE, or with -, standard input goes to standard output.

    A PATH is dotted (server.port, hosts[0]), a JSON Pointer (/hosts/0) or a JSONPath ($..port). A
    dotted one may have quoted keys (deps."a.b"), every element (hosts[*], hosts[]), the elements
    with a given member (hosts[name=web]), and those with a given value (plugins[=auth]).

    The exit status is 0 for success, 1 for a bad file, a missing path or a failed check, and 2 for
    bad usage.

    \b
    Examples:
      jsonkeep get server.port app.jsonc
      jsonkeep set server.port 8080 app.jsonc
      jsonkeep delete 'hosts[name=web]' app.jsonc
      jsonkeep check .
    """
