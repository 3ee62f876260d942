"""Many files at once: on all cores, with a progress bar, and shown in the order given."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import NamedTuple, NoReturn, Self, TextIO

import click

from jsonkeep.cli.running import Outcome, Work, attempt
from jsonkeep.cli.sources import InputSource
from jsonkeep.cli.terminal import output
from jsonkeep.cli.terminal.output import counted

# Below both, starting processes costs more than it saves, and a bar would only flicker.
_MANY_FILES = 64
_MANY_BYTES = 2**19

# Ctrl-C waits for the chunks that have been handed out, so they stay small.
_LARGEST_CHUNK = 16
# Several chunks each, so that no worker is left alone with the slow files.
_CHUNKS_PER_WORKER = 8
_MOST_WORKERS_ON_WINDOWS = 61

_FAILED = "failed"

_BAR_WIDTH = 30
_USUAL_COLUMNS = 80
_SECONDS_BETWEEN_DRAWINGS = 0.1
_ERASE_LINE = "\r\x1b[K"


def run_batch(
    work: Work,
    sources: Sequence[InputSource],
    jobs: int | None,
    show: Callable[[InputSource, Outcome], None],
) -> None:
    """Do the work, which must pickle, and call `show` for each input in order."""
    large = _is_large(sources)
    workers = min(jobs or _cores(), len(sources)) if large else 1
    with (
        _Progress(len(sources), sys.stderr if large else None) as progress,
        closing(_outcomes(work, sources, workers)) as outcomes,
    ):
        for source, outcome in zip(sources, outcomes, strict=True):
            if not outcome.is_silent:
                progress.clear()
            show(source, outcome)
            progress.advance()


def _is_large(sources: Sequence[InputSource]) -> bool:
    if len(sources) < 2 or any(source.is_stdin for source in sources):
        return False
    return len(sources) >= _MANY_FILES or sum(map(_size, sources)) >= _MANY_BYTES


def _size(source: InputSource) -> int:
    with suppress(OSError):
        return os.path.getsize(source.name)
    return 0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Verdicts(NamedTuple):
    """The words that sum up a batch, as in "2 files reformatted"."""

    changed: str
    same: str


def rewrite_batch(
    work: Work, files: Sequence[InputSource], jobs: int | None, verdicts: Verdicts
) -> NoReturn:
    """Rewrite files, say how many changed, and exit: with 1 if any status is not 0.

    An outcome has a count if the text changed.
    """
    tally = Counter(dict.fromkeys([*verdicts, _FAILED], 0))
    statuses = []

    def show(source: InputSource, outcome: Outcome) -> None:
        outcome.show()
        statuses.append(outcome.status)
        if outcome.messages:
            tally[_FAILED] += 1
        else:
            tally[verdicts.changed if outcome.count else verdicts.same] += 1

    run_batch(work, files, jobs, show)
    if not (len(files) == 1 and files[0].is_stdin):
        counts = [f"{counted(count, 'file')} {what}" for what, count in tally.items() if count]
        output.note(", ".join(counts) or "0 files found")
    click.get_current_context().exit(1 if any(statuses) else 0)


class _Progress:
    """A progress bar that makes way for other output, and leaves no trace.

    `stream` is standard error, or None for no bar. There is none but on a terminal.
    """

    def __init__(self, total: int, stream: TextIO | None) -> None:
        self._total = total
        self._done = 0
        self._width = 0
        self._drawn_at: float | None = None
        if stream is not None and output.takes_escapes(stream):
            columns = os.get_terminal_size(stream.fileno()).columns or _USUAL_COLUMNS
            self._width = min(_BAR_WIDTH, columns - len(f"[] {total}/{total} files "))

    def __enter__(self) -> Self:
        self._draw()
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def advance(self) -> None:
        self._done += 1
        if self._drawn_at is None or time.monotonic() - self._drawn_at > _SECONDS_BETWEEN_DRAWINGS:
            self._draw()

    def clear(self) -> None:
        if self._drawn_at is not None:
            output.note(_ERASE_LINE, end="")
            self._drawn_at = None

    def _draw(self) -> None:
        if self._width > 0:
            self._drawn_at = time.monotonic()
            bar = ("#" * (self._width * self._done // self._total)).ljust(self._width, "-")
            output.note(f"{_ERASE_LINE}[{bar}] {self._done}/{self._total} files", end="")


# The pool of processes, which ends quietly with the command, however that ends


def _outcomes(work: Work, sources: Sequence[InputSource], workers: int) -> Generator[Outcome]:
    """Each input's outcome, in order, worked out by this many processes."""
    outcome_of = partial(attempt, work)
    pool = _pool(workers)
    if pool is None:
        yield from map(outcome_of, sources)
        return
    chunk = max(1, min(_LARGEST_CHUNK, len(sources) // (_CHUNKS_PER_WORKER * workers)))
    try:
        with _interrupts_deferred():
            results = pool.map(outcome_of, sources, chunksize=chunk)
        yield from results
    except BrokenExecutor:
        raise click.ClickException("a worker process was killed; try --jobs 1") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _pool(workers: int) -> ProcessPoolExecutor | None:
    """A pool of processes, or None if one process is enough, or is all that there can be."""
    if workers == 1:
        return None
    if sys.platform == "win32":
        workers = min(workers, _MOST_WORKERS_ON_WINDOWS)
    try:
        return ProcessPoolExecutor(workers, initializer=_start_worker)
    except (OSError, NotImplementedError):  # a sandbox without semaphores
        return None


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Hold Ctrl-C back while workers start, as one that met it then would print a traceback."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """End this worker when the command ends. If that was killed, it would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
