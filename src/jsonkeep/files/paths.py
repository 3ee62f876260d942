"""What a user's path leads to, and how errors name it."""

from __future__ import annotations

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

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
    """A hidden neighbour. It omits the target's name, which may be as long as a name can be."""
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
