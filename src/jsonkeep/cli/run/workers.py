"""A pool of processes that ends quietly with the command, however that ends."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import click

Item = TypeVar("Item")
Result = TypeVar("Result")

# Ctrl-C waits for the chunks that have been handed out, so they stay small.
_LARGEST_CHUNK = 16
# Several chunks each, so that no worker is left alone with the slow files.
_CHUNKS_PER_WORKER = 8
_MOST_ON_WINDOWS = 61


def parallel_map(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Iterator[Result]:
    """The function's result for each item, in order, worked out by several processes."""
    workers = min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers
    try:
        pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    except (OSError, NotImplementedError):  # a sandbox without semaphores
        yield from map(function, items)
        return
    chunk = max(1, min(_LARGEST_CHUNK, len(items) // (_CHUNKS_PER_WORKER * workers)))
    try:
        with _interrupts_deferred():
            results = pool.map(function, items, chunksize=chunk)
        yield from results
    except BrokenExecutor:
        raise click.ClickException("a worker process was killed; try --jobs 1") from None
    finally:
        pool.shutdown(cancel_futures=True)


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
