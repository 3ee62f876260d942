"""What a user's path leads to, and how errors name it."""

from __future__ import annotations

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_LINKS = 40
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/[0-9]+(?:/task/[0-9]+)?)/fd/([0-9]+)")


def resolve(path: str) -> str:
    """The absolute path behind any symbolic links. Its folder exists; the file need not."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        # realpath alone would read "missing/../a" as "a", and "a/" as "a".
        os.stat(os.path.join(folder or os.curdir, ""))
        path = os.path.join(os.path.realpath(folder), name)
        if descriptor_named(path) is not None:
            return path
        if not os.path.islink(path):
            return os.path.realpath(path)
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


def descriptor_named(target: str) -> int | None:
    """The open descriptor that a resolved path stands for: 1 for /dev/stdout."""
    match = _DESCRIPTOR.fullmatch(target)
    return int(match[1]) if match else None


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
            del error.filename2
        raise
