"""Safe saving: by renaming a finished file over the old one, or where that cannot be, in place."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from jsonkeep.core.messages import visible
from jsonkeep.errors import ConflictError
from jsonkeep.files.locking import Lock, locked
from jsonkeep.files.system import (
    beside,
    chunks,
    errors_naming,
    holds,
    names_descriptor,
    opened,
    own_descriptor,
    patiently,
    resolve,
    status_of,
    sync,
    write_all,
)

_STANDARD_OUTPUTS = (1, 2)
_ANY_WRITE_BIT = 0o222


class _Expectation(NamedTuple):
    """What the caller believes is on disk."""

    path: str  # as the user named it
    contents: bytes | None  # if they matter
    absent: bool  # whether the file must not exist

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
    """Raise unless the file itself may be written.

    A rename asks only the folder's permission, and root needs none, so ask for the file's.
    """
    if not status.st_mode & _ANY_WRITE_BIT:
        raise PermissionError(errno.EACCES, "The file is read-only")
    if not os.access(target, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
        # Opening gives the reason. It is not tried first, as file watchers take it for a change.
        with opened(target, os.O_WRONLY):
            pass


def _file_holds(target: str, data: bytes) -> bool:
    with opened(target, os.O_RDONLY) as descriptor:
        return holds(descriptor, data)


# Saving by renaming a finished temporary file over the old one.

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


# Giving a new file the owner, mode and extended attributes of the one it replaces.
#
# Windows gives it only its folder's permissions: the old ACL, owner, hidden flag and alternate data
# streams are not kept. On the BSDs, which are untested, attributes and ACLs are not kept either.

_ACL = "system.posix_acl_access"
# These vouch for the old contents, and the kernel makes new ones.
_SIGNATURES = frozenset({"security.ima", "security.evm"})


def copy_metadata(source: int, copy: int) -> None:
    """Copy between two open files, or raise OSError. `copy` starts out private."""
    old, new = os.fstat(source), os.fstat(copy)
    # The owner comes first: chown clears set-ID bits, and the mode must not admit a wrong group.
    if hasattr(os, "fchown") and (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        os.fchown(copy, old.st_uid, old.st_gid)
    if hasattr(os, "listxattr"):
        _copy_linux_attributes(source, copy)
    else:
        _copy_macos_attributes(source, copy)
    if hasattr(os, "fchmod") and old.st_mode != os.fstat(copy).st_mode:
        os.fchmod(copy, stat.S_IMODE(old.st_mode))


def _copy_linux_attributes(source: int, copy: int) -> None:
    wanted, present = _attributes(source), _attributes(copy)
    # A folder's default ACL would let in people whom the old file kept out.
    if _ACL in present and _ACL not in wanted:
        os.removexattr(copy, _ACL)
    # The ACL goes last, as it can take away the right to set the others.
    for name in sorted(wanted, key=lambda name: name == _ACL):
        if present.get(name) != wanted[name]:
            os.setxattr(copy, name, wanted[name])


def _attributes(descriptor: int) -> dict[str, bytes]:
    try:
        names = os.listxattr(descriptor)
    except OSError as error:
        if error.errno not in (errno.ENOTSUP, errno.ENOSYS):
            raise
        return {}
    return {name: os.getxattr(descriptor, name) for name in names if name not in _SIGNATURES}


def _copy_macos_attributes(source: int, copy: int) -> None:
    # The standard library's only way to them is the fcopyfile binding that shutil uses.
    posix = sys.modules.get("posix")
    if posix is not None and hasattr(posix, "_fcopyfile"):
        posix._fcopyfile(source, copy, posix._COPYFILE_ACL | posix._COPYFILE_XATTR)


# Saving in place, for a file that must keep its inode.
#
# A reader can see a mixture of old and new, and a kill or a power cut can leave one. The kernel may
# also clear set-ID bits and file capabilities, as on any write.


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
    """Put back a file's old contents, and return whether it holds them again."""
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
    import tempfile  # slow to import, and hardly ever needed

    message = "the save failed part way and the file could not be restored"
    try:
        descriptor, name = tempfile.mkstemp(prefix="jsonkeep-", suffix=".rescued")
        with open(descriptor, "wb") as file:
            file.write(old)
    except OSError:
        return message
    return f"{message} (its old contents are in {name})"
