"""Saving by renaming a finished temporary file over the old one."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable
from contextlib import suppress

from jsonkeep.files.descriptors import opened, patiently, sync, write_all
from jsonkeep.files.metadata import copy_metadata
from jsonkeep.files.paths import beside

# Errors that rule out a stand-in, yet may leave the file itself writable. A full or failing disk
# is not among them: writing in place would put the only copy at risk.
IRREPLACEABLE = frozenset(
    {
        errno.EACCES,  # an unwritable folder; on Windows, a file that is open elsewhere
        errno.EPERM,  # an owner or attribute that this user cannot give
        errno.EINVAL,  # an owner unknown in this user namespace
        errno.ENOTSUP,  # an attribute that cannot be set
        errno.ENOSYS,
        errno.EROFS,  # a file mounted into a read-only folder
        errno.EBUSY,  # a mount point
        errno.EXDEV,
    }
)


def replace(target: str, data: bytes, *, exists: bool, ready: Callable[[str], None]) -> None:
    """Put `data` at `target` in one step, or raise and leave the folder as it was.

    `ready` gets the temporary file's path just before the rename, and may raise to call it off.
    """
    temporary = beside(target, f"{os.urandom(8).hex()}.tmp")

    def rename() -> None:
        ready(temporary)
        os.replace(temporary, target)

    try:
        _fill(temporary, data, like=target if exists else None)
        patiently(rename)
    except BaseException:
        with suppress(OSError):
            patiently(lambda: os.unlink(temporary))
        raise
    _sync_folder(os.path.dirname(target))


def _fill(temporary: str, data: bytes, like: str | None) -> None:
    # A new file takes its mode from the umask. A stand-in is private until it has the old mode.
    mode = 0o666 if like is None else 0o600
    with opened(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode) as descriptor:
        write_all(descriptor, data)
        if like is not None:
            with opened(like, os.O_RDONLY) as source:
                copy_metadata(source, descriptor)
        sync(descriptor)


def _sync_folder(folder: str) -> None:
    # The save has happened, so it must not be reported as failed. Windows cannot open a folder.
    with suppress(OSError), opened(folder, os.O_RDONLY) as descriptor:
        os.fsync(descriptor)
