"""`jsonkeep completion`."""

from __future__ import annotations

import click

from jsonkeep.cli.terminal import output


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion_command(ctx: click.Context, shell: str) -> None:
    """Print the script that makes a shell complete commands.

    \b
    Examples:
      eval "$(jsonkeep completion bash)"    # in ~/.bashrc
      eval "$(jsonkeep completion zsh)"     # in ~/.zshrc
      jsonkeep completion fish | source     # in config.fish
    """
    from click.shell_completion import get_completion_class

    completer = get_completion_class(shell)
    assert completer is not None
    script = completer(ctx.find_root().command, {}, "jsonkeep", "_JSONKEEP_COMPLETE").source()
    output.write(output.encoded(script + "\n"))
