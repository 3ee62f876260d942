"""Safe saving: whether to write, and by which route."""

from __future__ import annotations

import errno
import os
import stat

import attrs

from jsonkeep.errors import ConflictError
from jsonkeep.files.descriptors import holds, opened, write_all
from jsonkeep.files.locking import Lock, locked
from jsonkeep.files.overwriting import overwrite
from jsonkeep.files.paths import errors_naming, names_descriptor, own_descriptor, resolve, status_of
from jsonkeep.files.replacing import IRREPLACEABLE, replace
from jsonkeep.wording import visible

_STANDARD_OUTPUTS = (1, 2)
_ANY_WRITE_BIT = 0o222


@attrs.frozen
class _Expectation:
    """What the caller believes is on disk."""

    path: str
    """The file, as the user named it."""
    contents: bytes | None
    """Its bytes, if they matter."""
    absent: bool
    """Whether it must not exist."""

    def check(self, target: str) -> None:
        if self.absent and status_of(target) is not None:
            raise self.conflict("was created by someone else")
        if self.contents is not None and not _file_holds(target, self.contents):
            raise self.conflict("has changed on disk")

    def conflict(self, event: str) -> ConflictError:
        return ConflictError(
            f"{visible(self.path)} {event} since the document was loaded;"
            " reload it, or pass force=True to save anyway"
        )


def write_file(
    path: str, data: bytes, *, expected: bytes | None = None, exclusive: bool = False
) -> bool:
    """Make the file hold `data`, and return whether that took a write.

    Raises ConflictError if the file does not hold `expected`, or exists although `exclusive`.
    Raises OSError, naming `path`, if the save fails; the file is then as it was.
    """
    expectation = _Expectation(path, expected, exclusive)
    with errors_naming(path):
        try:
            return _save(resolve(path), data, expectation)
        except FileNotFoundError:
            if expected is None or os.path.exists(path):
                raise
            raise expectation.conflict("has been deleted or moved") from None


def _save(target: str, data: bytes, expectation: _Expectation) -> bool:
    descriptor = own_descriptor(target)
    if descriptor in _STANDARD_OUTPUTS and expectation.contents is None:
        # Opening it afresh would lose the position of a redirection such as `>> log`.
        write_all(descriptor, data)
        return True
    with locked(target) as lock:
        status = status_of(target)
        if status is not None and not stat.S_ISREG(status.st_mode):
            return _send(target, data, expectation)
        expectation.check(target)
        if status is None:
            _replace(target, data, expectation, lock, exists=False)
        elif _file_holds(target, data):
            return False
        else:
            _update(target, status, data, expectation, lock)
        return True


def _send(target: str, data: bytes, expectation: _Expectation) -> bool:
    """Write to a pipe or device, which has no contents to compare or keep."""
    if expectation.absent:
        expectation.check(target)
    if data == expectation.contents:
        return False
    with opened(target, os.O_WRONLY) as descriptor:
        write_all(descriptor, data)
    return True


def _update(
    target: str, status: os.stat_result, data: bytes, expectation: _Expectation, lock: Lock
) -> None:
    _require_writable(target, status)
    # A rename would cut the file off from its other names, or from the descriptor that names it.
    if status.st_nlink <= 1 and not names_descriptor(target):
        try:
            _replace(target, data, expectation, lock, exists=True)
        except OSError as error:
            if error.errno not in IRREPLACEABLE:
                raise
        else:
            return
    with opened(target, os.O_RDWR) as descriptor:
        expectation.check(target)
        overwrite(descriptor, data)


def _replace(
    target: str, data: bytes, expectation: _Expectation, lock: Lock, *, exists: bool
) -> None:
    def ready(temporary: str) -> None:
        lock.extend(temporary, target)
        # Syncing takes time, and other programs ignore the lock.
        expectation.check(target)

    replace(target, data, exists=exists, ready=ready)


def _require_writable(target: str, status: os.stat_result) -> None:
    """A rename asks only the folder's permission, and root needs none, so ask for the file's."""
    if not status.st_mode & _ANY_WRITE_BIT:
        raise PermissionError(errno.EACCES, "The file is read-only")
    if not os.access(target, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
        # Opening gives the reason. It is not tried first, as file watchers take it for a change.
        with opened(target, os.O_WRONLY):
            pass


def _file_holds(target: str, data: bytes) -> bool:
    with opened(target, os.O_RDONLY) as descriptor:
        return holds(descriptor, data)
