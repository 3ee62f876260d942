"""Many files at once: on all cores, with a progress bar, and shown in the order given."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from functools import partial

from jsonkeep.cli.inputs.sources import Source
from jsonkeep.cli.run.outcomes import Outcome, Work, attempt
from jsonkeep.cli.terminal.progress import Progress

# Below both, starting processes costs more than it saves, and a bar would only flicker.
_MANY_FILES = 64
_MANY_BYTES = 2**19


def run_batch(
    work: Work,
    sources: Sequence[Source],
    jobs: int | None,
    show: Callable[[Source, Outcome], None],
) -> None:
    """Do the work, which must pickle, and call `show` for each input in order."""
    large = _is_large(sources)
    workers = min(jobs or _cores(), len(sources)) if large else 1
    with (
        Progress(len(sources), sys.stderr if large else None) as progress,
        closing(_outcomes(work, sources, workers)) as outcomes,
    ):
        for source, outcome in zip(sources, outcomes, strict=True):
            if not outcome.is_silent:
                progress.clear()
            show(source, outcome)
            progress.advance()


def _outcomes(work: Work, sources: Sequence[Source], workers: int) -> Generator[Outcome]:
    if workers == 1:
        yield from map(partial(attempt, work), sources)
    else:
        from jsonkeep.cli.run.workers import parallel_map

        yield from parallel_map(partial(attempt, work), sources, workers)


def _is_large(sources: Sequence[Source]) -> bool:
    if len(sources) < 2 or any(source.is_stdin for source in sources):
        return False
    return len(sources) >= _MANY_FILES or sum(map(_size, sources)) >= _MANY_BYTES


def _size(source: Source) -> int:
    with suppress(OSError):
        return os.path.getsize(source.name)
    return 0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
