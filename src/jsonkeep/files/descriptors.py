"""Unbuffered input and output, so that each failure surfaces at the call that caused it."""

from __future__ import annotations

import errno
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

_T = TypeVar("_T")
_CHUNK = 1 << 16
_PAUSES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1)
_CANNOT_SYNC = frozenset({errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP})


@contextmanager
def opened(path: str, flags: int, mode: int = 0o666) -> Iterator[int]:
    """A descriptor that does not translate line ends."""
    descriptor = os.open(path, flags | getattr(os, "O_BINARY", 0), mode)
    try:
        yield descriptor
    finally:
        # Writers sync first, so an error from close says nothing about the data.
        with suppress(OSError):
            os.close(descriptor)


def chunks(descriptor: int) -> Iterator[bytes]:
    """The file's contents from its start, a piece at a time."""
    os.lseek(descriptor, 0, os.SEEK_SET)
    while chunk := os.read(descriptor, _CHUNK):
        yield chunk


def holds(descriptor: int, data: bytes) -> bool:
    """Whether the file's contents are exactly `data`."""
    offset = 0
    for chunk in chunks(descriptor):
        if not data.startswith(chunk, offset):
            return False
        offset += len(chunk)
    return offset == len(data)


def write_all(descriptor: int, data: bytes | memoryview) -> None:
    """Write everything, however little each call takes."""
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


def sync(descriptor: int) -> None:
    """Get what was written onto the disk, as far as the file system allows.

    On macOS that is only as far as the drive's cache.
    """
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise
        # Without fsync, it is closing that sends the data and reports a failure.
        os.close(os.dup(descriptor))


def patiently(action: Callable[[], _T]) -> _T:
    """Retry for a moment: Windows denies access while a reader or virus scanner has the file."""
    for pause in _PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()
