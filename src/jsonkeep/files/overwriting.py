"""Saving in place, for a file that must keep its inode.

A reader can see a mixture of old and new, and a kill or a power cut can leave one. The kernel may
also clear set-ID bits and file capabilities, as on any write.
"""

from __future__ import annotations

import errno
import os
import tempfile
from contextlib import suppress

from jsonkeep.files.descriptors import chunks, holds, sync, write_all


def overwrite(descriptor: int, data: bytes) -> None:
    """Make an open file hold `data`, or raise and put back what it held."""
    old = b"".join(chunks(descriptor))
    try:
        _write(descriptor, data, len(old))
    except BaseException as error:
        if not _restore(descriptor, old):
            raise OSError(errno.EIO, _rescue(old)) from error
        raise


def _write(descriptor: int, data: bytes, old_size: int) -> None:
    view = memoryview(data)
    # Growing comes first, so that a full disk is found before any old byte is touched.
    if len(data) > old_size:
        _write_at(descriptor, old_size, view[old_size:])
    _write_at(descriptor, 0, view[:old_size])
    # Shrinking comes last, so that the space needed to restore is held until the end.
    if len(data) < old_size:
        os.ftruncate(descriptor, len(data))
        sync(descriptor)


def _write_at(descriptor: int, offset: int, data: bytes | memoryview) -> None:
    os.lseek(descriptor, offset, os.SEEK_SET)
    write_all(descriptor, data)
    sync(descriptor)


def _restore(descriptor: int, old: bytes) -> bool:
    """Whether the file holds `old` again."""
    with suppress(OSError):
        os.ftruncate(descriptor, len(old))
    # This may fail just where the save did, and still have undone all of it.
    with suppress(OSError):
        _write_at(descriptor, 0, old)
    try:
        return holds(descriptor, old)
    except OSError:
        return False


def _rescue(old: bytes) -> str:
    """Keep the old contents somewhere else if possible, and say what became of them."""
    message = "the save failed part way and the file could not be restored"
    try:
        descriptor, name = tempfile.mkstemp(prefix="jsonkeep-", suffix=".rescued")
        with open(descriptor, "wb") as file:
            file.write(old)
    except OSError:
        return message
    return f"{message} (its old contents are in {name})"
