"""Doing a command's work on each input, so that one bad file does not stop the rest.

The work writes nothing to the standard streams. It gives an `Outcome`, which may come from
another process, and is shown in the order of the inputs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NoReturn

import click

from jsonkeep.cli.inputs.sources import Source
from jsonkeep.cli.terminal import output


class Outcome:
    """What came of one input."""

    __slots__ = ("count", "data", "messages", "status")

    def __init__(
        self, data: bytes = b"", messages: Sequence[str] = (), status: int = 0, count: int = 0
    ) -> None:
        self.data = data  # for standard output
        self.messages = messages  # for standard error
        self.status = status
        self.count = count  # of what the command tallies: changed files, or problems

    def show(self) -> None:
        output.write(self.data)
        for message in self.messages:
            output.complain(message)


Work = Callable[[Source], Outcome]


def attempt(work: Work, source: Source) -> Outcome:
    try:
        return work(source)
    except Exception as error:
        from jsonkeep.cli.terminal.messages import describe

        status = error.exit_code if isinstance(error, click.ClickException) else 1
        return Outcome(messages=[describe(error, source.name)], status=status)


def run(work: Work, sources: Iterable[Source]) -> NoReturn:
    """Work through the inputs in turn, and exit with the worst status."""
    status = 0
    for source in sources:
        outcome = attempt(work, source)
        outcome.show()
        status = max(status, outcome.status)
    click.get_current_context().exit(status)
