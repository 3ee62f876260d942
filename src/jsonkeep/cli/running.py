"""Running a command's work on each input, so that one bad file does not stop the rest.

The work writes nothing to the standard streams. It gives an `Outcome`, which may come from
another process, and is shown in the order of the inputs. Most work is an edit, which goes into
the file, down the pipe, or only into a diff or an exit status.
"""

from __future__ import annotations

import os
import stat
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple, NoReturn

import click

import jsonkeep
from jsonkeep.cli import sources
from jsonkeep.cli.arguments.options import NO_LIMIT
from jsonkeep.cli.sources import InputSource
from jsonkeep.cli.terminal import output
from jsonkeep.core.messages import visible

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


Work = Callable[[InputSource], Outcome]


class _Caution(UserWarning):
    """Something that a command did, which may not be what was meant."""


_SHOWN = (_Caution, jsonkeep.GuessWarning, jsonkeep.LossWarning)


class _WarningElsewhere(_Caution):
    """A warning about another file than the input. Its message has that file's name."""


class _ErrorElsewhere(Exception):
    """An error in another file than the input. Its message has that file's name."""


def caution(message: str) -> None:
    """Add a warning to the outcome of the work in hand."""
    warnings.warn(_Caution(message), stacklevel=2)


@contextmanager
def collecting_warnings() -> Iterator[list[Warning]]:
    """Collect the block's warnings, whatever the filters. The list fills at the end."""
    found: list[Warning] = []
    with warnings.catch_warnings(record=True) as issued:
        for category in _SHOWN:
            warnings.simplefilter("always", category)
        yield found
    messages = (each.message for each in issued)
    found += [each for each in messages if isinstance(each, _SHOWN)]


@contextmanager
def concerning(other: InputSource) -> Iterator[None]:
    """Report the block's errors and warnings under this file's name, and not the input's."""
    try:
        with collecting_warnings() as issued:
            yield
    except (jsonkeep.Error, OSError) as error:
        raise _ErrorElsewhere(output.describe(error, other.name)) from None
    for warning in issued:
        warnings.warn(_WarningElsewhere(output.describe_warning(warning, other.name)), stacklevel=1)


def attempt(work: Work, source: InputSource) -> Outcome:
    """The outcome of the work, with its warnings, and its error if it fails."""
    with collecting_warnings() as issued:
        outcome = _guarded(work, source)
    described = (
        str(each)
        if isinstance(each, _WarningElsewhere)
        else output.describe_warning(each, source.name)
        for each in issued
    )
    outcome.warnings = list(dict.fromkeys(described))
    return outcome


def _guarded(work: Work, source: InputSource) -> Outcome:
    try:
        return work(source)
    except _ErrorElsewhere as error:
        return Outcome(messages=[str(error)], status=1)
    except Exception as error:
        status = error.exit_code if isinstance(error, click.ClickException) else 1
        return Outcome(messages=[output.describe(error, source.name)], status=status)


def run(work: Work, sources: Iterable[InputSource]) -> NoReturn:
    """Work through the inputs in turn, and exit with the worst status."""
    status = 0
    for source in sources:
        outcome = attempt(work, source)
        outcome.show()
        status = max(status, outcome.status)
    click.get_current_context().exit(status)


# Edits

Edit = Callable[[jsonkeep.Document, InputSource], None]


class _Discarded(Exception):
    """The way out of an `edit` block that must not be saved."""


class Limits(NamedTuple):
    """The shared options that an edit must keep to."""

    width: int | str | None = None
    schema: str | None = None
    schema_dir: str | None = None

    @contextmanager
    def holding(self, doc: jsonkeep.Document) -> Iterator[None]:
        """Apply the width and the schema to the edits made in the `with` block."""
        if self.width is not None:
            doc.width = None if self.width == NO_LIMIT else int(self.width)
        if self.schema is None and self.schema_dir is None:
            yield  # a transaction remembers each step, which is wasted with nothing to refuse
        else:
            with doc.transaction(schema=self.schema, schema_dir=self.schema_dir):
                yield


def edit_files(
    change: Edit,
    *,
    diff: bool,
    check: bool,
    width: int | str | None = None,
    create: bool = False,
    schema: str | None = None,
    schema_dir: str | None = None,
    writes_secret: bool = False,
    **inputs: Any,
) -> NoReturn:
    """Make a change in each input as the shared options ask, and exit with the worst status."""

    def change_as_asked(doc: jsonkeep.Document, source: InputSource) -> None:
        try:
            with Limits(width, schema, schema_dir).holding(doc):
                change(doc, source)
        except jsonkeep.ValidationError as error:
            if writes_secret:
                raise _without_values(error) from None
            raise

    files = sources.named(**inputs)
    sources.require_usable(schema, schema_dir)
    run(editor(change_as_asked, diff=diff, check=check, create=create), files)


def _without_values(error: jsonkeep.ValidationError) -> jsonkeep.EditError:
    """A schema's refusal that names only the keywords. Its messages and paths quote the data."""
    keywords = dict.fromkeys(each.code.removeprefix("schema-") for each in error.problems)
    return jsonkeep.EditError(
        f"the edit would break the schema's {', '.join(map(repr, keywords))};"
        " VALUE is not shown, as it may be secret"
    )


def editor(
    change: Edit, *, diff: bool, check: bool, create: bool = False, verdict: str = "would change"
) -> Work:
    """The work of making a change. Its outcome counts 1 if the text changed.

    `verdict` is what `--check` says of such a file.
    """
    if diff or check:
        colour = output.takes_colour(sys.stdout)
        return partial(
            _preview, change, verdict, diff=diff, check=check, create=create, colour=colour
        )
    return partial(_edit, change, create=create)


def _edit(change: Edit, source: InputSource, *, create: bool) -> Outcome:
    if source.is_stdin:
        changed = _changes(change, doc := source.load(), source)
        return Outcome(bytes(doc), count=changed)
    is_started = create and source.is_new
    with in_place(source, create=create) as doc:
        return Outcome(count=_changes(change, doc, source) or is_started)


def in_place(
    source: InputSource, *, create: bool = False, repair: bool = False
) -> AbstractContextManager[jsonkeep.Document]:
    """A file's document, under its lock, which is saved if the block succeeds."""
    if not (create and source.is_new):
        require_editable(source)
    return jsonkeep.edit(
        source.name, source.dialect, encoding=source.encoding, create=create, repair=repair
    )


def require_editable(source: InputSource) -> None:
    if stat.S_IFMT(os.stat(source.name).st_mode) not in (stat.S_IFREG, stat.S_IFDIR):
        raise jsonkeep.EditError("a pipe or a device cannot be edited in place; for a pipe, give -")


def _started(source: InputSource) -> jsonkeep.Document:
    """The document that `--create` would start with. No file is made."""
    with suppress(_Discarded), in_place(source, create=True) as doc:
        raise _Discarded
    return doc


def _preview(
    change: Edit,
    verdict: str,
    source: InputSource,
    *,
    diff: bool,
    check: bool,
    create: bool,
    colour: bool,
) -> Outcome:
    is_started = create and source.is_new
    doc = _started(source) if is_started else source.load()
    changed = _changes(change, doc, source) or is_started
    outcome = Outcome(status=1 if check and changed else 0, count=changed)
    if changed and diff:
        outcome.data = shown_diff(doc.diff(), source.encoding, colour=colour)
    elif changed:
        outcome.notes = [f"{visible(source.name)}: {verdict}"]
    return outcome


def _changes(change: Edit, doc: jsonkeep.Document, source: InputSource) -> bool:
    """Make a change, and say whether the text is different for it."""
    before = doc.dumps()
    change(doc, source)
    return doc.dumps() != before


def shown_diff(diff: str, encoding: str | None, *, colour: bool) -> bytes:
    data = _encoded_diff(diff, encoding)
    return output.highlighted_diff(data) if colour else data


def _encoded_diff(diff: str, encoding: str | None) -> bytes:
    """A diff's bytes. In a pipe its lines keep a legacy encoding, so that `patch` finds them."""
    if output.is_terminal(sys.stdout):
        return output.encoded(output.visible_lines(diff))
    if not diff or encoding is None or "+\n".encode(encoding) != b"+\n":
        return output.encoded(diff)
    old_name, new_name, hunks = diff.split("\n", 2)
    return output.encoded(f"{old_name}\n{new_name}\n") + hunks.encode(encoding, "surrogateescape")
