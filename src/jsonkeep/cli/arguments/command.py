"""Telling a value that starts with a dash from an option."""

from __future__ import annotations

import click

from jsonkeep.cli.arguments.kinds import TEXT


class Command(click.Command):
    """A command in which `-2` or `-Wall` can be an argument, while `--typo` stays an error."""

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


def _is_option(arg: str, *, text_is_due: bool) -> bool:
    if not arg.startswith("-") or arg == "-" or arg[1].isdigit():
        return False
    is_long = arg[1] == "-" and arg[2].isalpha() and " " not in arg.partition("=")[0]
    return is_long or not text_is_due
