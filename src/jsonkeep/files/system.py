"""The system calls beneath locking and saving: where a path leads, and unbuffered I/O."""

from __future__ import annotations

import errno
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

_MOST_LINKS = 40
_PROCESS = "(?P<process>/proc/[0-9]+)(?:/task/[0-9]+)?"
_DESCRIPTOR = f"(?:/dev|{_PROCESS})/fd/(?P<number>[0-9]+)"


def absolute(path: str) -> str:
    """A path that leads to the same file from any folder, with its links left in where possible.

    `abspath` alone reads `link/../a` as `a`. So does Windows, but no other system.
    """
    parts = path.split(os.sep)
    if os.name != "posix" or os.pardir not in parts:
        return os.path.abspath(path)
    end = len(parts) - parts[::-1].index(os.pardir)  # just after the last `..`
    try:
        folder = os.path.realpath(os.sep.join(parts[:end]), strict=True)
    except OSError:  # it leads nowhere, and must not be tidied into a path that does
        return os.path.join(os.getcwd(), path)
    return os.path.normpath(os.path.join(folder, *parts[end:]))


def resolve(path: str) -> str:
    """The absolute path behind any symbolic links. Its folder exists; the file need not."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        # realpath alone would read "missing/../a" as "a", and "a/" as "a".
        os.stat(os.path.join(folder or os.curdir, ""))
        path = os.path.join(os.path.realpath(folder), name)
        if names_descriptor(path):
            return path
        if not os.path.islink(path):
            return os.path.realpath(path)
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


def names_descriptor(target: str) -> bool:
    """Whether a resolved path stands for an open descriptor, of any process."""
    return re.fullmatch(_DESCRIPTOR, target) is not None


def own_descriptor(target: str) -> int | None:
    """The descriptor of this process that a resolved path stands for: 1 for /dev/stdout."""
    match = re.fullmatch(_DESCRIPTOR, target)
    # In a container, /proc may know this process by another number than `getpid` gives.
    if match is None or match["process"] not in (None, os.path.realpath("/proc/self")):
        return None
    return int(match["number"])


def status_of(target: str) -> os.stat_result | None:
    """The file's status, or None if there is no such file."""
    try:
        return os.stat(target)
    except FileNotFoundError:
        return None


def beside(target: str, suffix: str) -> str:
    """The path of a hidden file next to the target. It omits that name, which may be too long."""
    return os.path.join(os.path.dirname(target), f".jsonkeep-{suffix}")


@contextmanager
def errors_naming(path: str) -> Iterator[None]:
    """Make an OSError name the user's path, not a temporary file or a link's target."""
    try:
        yield
    except OSError as error:
        if error.errno is not None:
            error.filename = path
            _forget_second_name(error)
        raise


def _forget_second_name(error: OSError) -> None:
    error.filename2 = None
    # CPython would print that as "-> None". PyPy does not, and cannot delete the attribute.
    with suppress(AttributeError, TypeError):
        del error.filename2


# Unbuffered input and output, so that each failure surfaces at the call that caused it.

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
