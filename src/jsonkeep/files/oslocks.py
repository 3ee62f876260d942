"""The operating system's exclusive lock on an open file, which dies with its process."""

from __future__ import annotations

import errno
import importlib
import time
from typing import Any

_POLL_SECONDS = 0.005
_UNSUPPORTED = frozenset({errno.ENOLCK, errno.ENOTSUP, errno.ENOSYS, errno.EINVAL})


def _optional_module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


_fcntl = _optional_module("fcntl")
_msvcrt = _optional_module("msvcrt")


def is_posix() -> bool:
    """Whether a file can be read, replaced and removed while it is open and locked."""
    return _fcntl is not None


def acquire(descriptor: int, *, wait: bool = True) -> bool:
    """Take the lock. False means that the file system has none.

    Without `wait`, which is for POSIX only, raises BlockingIOError if someone else has it.
    """
    try:
        if _fcntl is not None:
            # Unlike a record lock, flock excludes threads and survives other closes of the file.
            _fcntl.flock(descriptor, _fcntl.LOCK_EX | (0 if wait else _fcntl.LOCK_NB))
        elif _msvcrt is not None:
            _acquire_on_windows(descriptor)
        else:
            return False
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise
        return False
    return True


def release(descriptor: int) -> None:
    """Give up the lock, even if a child process has a copy of the descriptor."""
    if _fcntl is not None:
        _fcntl.flock(descriptor, _fcntl.LOCK_UN)
    elif _msvcrt is not None:
        _msvcrt.locking(descriptor, _msvcrt.LK_UNLCK, 1)


def _acquire_on_windows(descriptor: int) -> None:
    # The blocking mode sleeps a whole second at a time, and gives up after ten.
    while True:
        try:
            _msvcrt.locking(descriptor, _msvcrt.LK_NBLCK, 1)
        except PermissionError:
            time.sleep(_POLL_SECONDS)
        else:
            return
