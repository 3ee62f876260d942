"""Doing a command's work on each input, so that one bad file does not stop the rest.

The work writes nothing to the standard streams. It gives an `Outcome`, which may come from
another process, and is shown in the order of the inputs.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

import click

import jsonkeep
from jsonkeep.cli.inputs.sources import Source
from jsonkeep.cli.terminal import output

# The status for a bad file, in a command whose status 1 is an answer: a difference or a conflict.
TROUBLE = 2


class Outcome:
    """What came of one input."""

    __slots__ = ("count", "data", "messages", "notes", "status", "warnings")

    def __init__(
        self, data: bytes = b"", messages: Sequence[str] = (), status: int = 0, count: int = 0
    ) -> None:
        self.data = data  # for standard output
        self.messages = messages  # for standard error
        self.warnings: Sequence[str] = ()  # the same, but they are no failure
        self.notes: Sequence[str] = ()  # the same, but they only say what was done
        self.status = status
        self.count = count  # of what the command tallies: changed files, or problems

    @property
    def is_silent(self) -> bool:
        return not (self.data or self.notes or self.warnings or self.messages or self.status)

    def show(self) -> None:
        output.write(self.data)
        for note in self.notes:
            output.note(note)
        for message in (*self.warnings, *self.messages):
            output.complain(message)


Work = Callable[[Source], Outcome]


class _Caution(UserWarning):
    """Something that a command did, which may not be what was meant."""


def caution(message: str) -> None:
    """Add a warning to the outcome of the work in hand."""
    warnings.warn(_Caution(message), stacklevel=2)


@contextmanager
def collecting_warnings() -> Iterator[list[Warning]]:
    """Collect the block's warnings, whatever the filters. The list fills at the end."""
    found: list[Warning] = []
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always", _Caution)
        warnings.simplefilter("always", jsonkeep.GuessWarning)
        yield found
    messages = (each.message for each in issued)
    found += [each for each in messages if isinstance(each, _Caution | jsonkeep.GuessWarning)]


def attempt(work: Work, source: Source) -> Outcome:
    """The outcome of the work, with its warnings, and its error if it fails."""
    with collecting_warnings() as issued:
        outcome = _guarded(work, source)
    if issued:
        from jsonkeep.cli.terminal.output import describe_warning

        described = (describe_warning(warning, source.name) for warning in issued)
        outcome.warnings = list(dict.fromkeys(described))
    return outcome


def _guarded(work: Work, source: Source) -> Outcome:
    try:
        return work(source)
    except Exception as error:
        from jsonkeep.cli.terminal.output import describe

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
