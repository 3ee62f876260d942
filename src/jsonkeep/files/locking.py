"""One writer at a time for a path, although each save puts a new file there.

- The lock is on the file itself. A marker beside it stands in while it does not exist, and always
  on Windows, which cannot replace an open file.
- Whoever gets a lock checks that the path still leads to what was locked, or starts again.
- A save locks the new file before renaming it, so the path is never unlocked in between.
- On Windows, hard links to one file do not share a lock, since each has its own marker.
- One thread may nest two edits of a file. If both change it, the second to end has a conflict.
- A block that waits for another thread or process to save its file deadlocks. So does
  `flock app.json jsonkeep set ... app.json`.
- Where nothing can be locked, the comparison before the rename still catches another's change,
  except one made in the instant between the two.
"""

from __future__ import annotations

import errno
import importlib
import os
import stat
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from jsonkeep.files.system import beside, errors_naming, opened, patiently, resolve, status_of

_FORBIDDEN = frozenset({errno.EACCES, errno.EPERM, errno.EROFS})


class _Claim:
    """An open file that is locked, or about to be."""

    def __init__(self, descriptor: int, path: str, *, is_marker: bool) -> None:
        self.descriptor = descriptor
        self.path = path  # where others will look for it
        self.is_marker = is_marker

    def is_at(self, path: str) -> bool:
        status = status_of(path)
        if status is None:
            return False
        # Some Windows file systems give every file the number 0.
        if status.st_ino == 0:
            return path == self.path
        return os.path.samestat(status, os.fstat(self.descriptor))

    def release(self) -> None:
        try:
            if self.is_marker and is_posix():
                with suppress(OSError):
                    # Only its holder may remove a marker, and an interrupted waiter is not that.
                    acquire(self.descriptor, wait=False)
                    if self.is_at(self.path):
                        os.unlink(self.path)
            with suppress(OSError):
                release(self.descriptor)
        finally:
            with suppress(OSError):
                os.close(self.descriptor)
        if self.is_marker and not is_posix():
            # Windows refuses while a waiter has it open, so the last one out removes it.
            with suppress(OSError):
                os.unlink(self.path)


class Lock:
    """A thread's hold on one path. It has no claims where nothing can be locked."""

    def __init__(self, *, waits: bool = True) -> None:
        self.waits = waits  # for another's lock. If not, taking it raises `BlockingIOError`
        self.thread = threading.current_thread()
        self.claims: list[_Claim] = []
        self.depth = 1  # how many `locked` blocks share it

    def extend(self, temporary: str, target: str) -> None:
        """Hold `temporary` too, which is about to be renamed to `target`."""
        if not (self.claims and is_posix()):
            return
        if any(claim.is_at(temporary) for claim in self.claims):
            return
        for claim in [claim for claim in self.claims if not claim.is_at(claim.path)]:
            self.drop(claim)
        if claim_on_new := self.take(temporary, is_marker=False):
            claim_on_new.path = target

    def take(self, path: str, *, is_marker: bool, access: int = os.O_RDONLY) -> _Claim | None:
        """Wait for the lock on the file now at `path`. None means that it cannot be locked."""
        descriptor = _open(path, access, is_marker=is_marker)
        if descriptor is None:
            return None
        claim = _Claim(descriptor, path, is_marker=is_marker)
        self.claims.append(claim)
        try:
            usable = acquire(descriptor, wait=self.waits) and (is_marker or _is_readable(path))
        except OSError as error:
            self.drop(claim)
            if error.errno != errno.EBADF or access == os.O_RDWR:
                raise
            # NFS needs write access. It is not the default, as file watchers take it for a change.
            return self.take(path, is_marker=is_marker, access=os.O_RDWR)
        if not usable:
            self.drop(claim)
            return None
        return claim

    def drop(self, claim: _Claim) -> None:
        self.claims.remove(claim)
        claim.release()

    def release(self) -> None:
        """Drop every claim, even if dropping one is interrupted."""
        if self.claims:
            try:
                self.drop(self.claims[0])
            finally:
                self.release()


_locks: list[Lock] = []


@contextmanager
def locked(path: str, *, wait: bool = True) -> Iterator[Lock]:
    """Wait until no other thread or process holds `path`, and hold it. Re-entrant."""
    lock = Lock(waits=wait)
    _locks.append(lock)
    try:
        with errors_naming(path):
            outer = _acquire(lock, resolve(path))
        if outer is not None:
            _locks.remove(lock)
            outer.depth += 1
            lock = outer
        yield lock
    finally:
        lock.depth -= 1
        if not lock.depth:
            try:
                lock.release()
            finally:
                _locks.remove(lock)


@contextmanager
def both_locked(one: str, other: str) -> Iterator[None]:
    """Hold two paths, and never wait for one while holding the other.

    So two holders of the same pair cannot deadlock. Taking them in order of name would not do, as
    a file may have several names, nor in order of inode, as each save changes that.
    """
    while True:
        with ExitStack() as held:
            held.enter_context(locked(one))
            try:
                held.enter_context(locked(other, wait=False))
            except BlockingIOError:
                one, other = other, one
                continue
            yield
            return


def _acquire(lock: Lock, target: str) -> Lock | None:
    """Make `lock` hold `target`, or return the lock by which this thread already does."""
    while (subject := _subject(target)) is not None:
        if outer := _holder(subject):
            return outer
        try:
            claim = lock.take(subject, is_marker=subject != target)
        except FileNotFoundError:
            # The file has just gone, so its marker is next. For a marker, the folder has gone.
            if subject != target:
                raise
            continue
        if claim is None or (claim.is_at(subject) and _subject(target) == subject):
            break
        lock.drop(claim)
    return None


def _subject(target: str) -> str | None:
    """What to lock: the file, its marker, or nothing for a pipe or device."""
    status = status_of(target)
    if status is not None and not stat.S_ISREG(status.st_mode):
        return None
    if status is not None and is_posix():
        return target
    # The file system may ignore letter case.
    name = os.fsencode(os.path.basename(target).lower())
    return beside(target, f"{zlib.crc32(name):08x}.lock")


def _holder(subject: str) -> Lock | None:
    thread = threading.current_thread()
    for lock in _locks.copy():
        if lock.thread is thread and any(claim.is_at(subject) for claim in lock.claims):
            return lock
    return None


def _open(path: str, access: int, *, is_marker: bool) -> int | None:
    flags = access | (os.O_CREAT | getattr(os, "O_NOFOLLOW", 0) if is_marker else 0)
    try:
        return patiently(lambda: os.open(path, flags, 0o666))
    except OSError as error:
        # If it matters, the read or write that follows reports the refusal better.
        if error.errno not in _FORBIDDEN:
            raise
        return None


def _is_readable(path: str) -> bool:
    """Whether a locked file can still be read. On an SMB mount a lock shuts out its holder too."""
    try:
        with opened(path, os.O_RDONLY) as descriptor:
            os.read(descriptor, 1)
    except PermissionError:
        return False
    return True


def _disown_after_fork() -> None:
    """Close a child's copies of its parent's locks, so as neither to keep nor release them."""
    for lock in _locks:
        while lock.claims:
            with suppress(OSError):
                os.close(lock.claims.pop().descriptor)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_after_fork)


# The operating system's exclusive lock on an open file, which dies with its process.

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

    Without `wait`, it raises BlockingIOError if someone else has it.
    """
    try:
        if _fcntl is not None:
            # Unlike a record lock, flock excludes threads and survives other closes of the file.
            _fcntl.flock(descriptor, _fcntl.LOCK_EX | (0 if wait else _fcntl.LOCK_NB))
        elif _msvcrt is not None:
            _acquire_on_windows(descriptor, wait=wait)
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


def _acquire_on_windows(descriptor: int, *, wait: bool) -> None:
    # The blocking mode sleeps a whole second at a time, and gives up after ten.
    while True:
        try:
            _msvcrt.locking(descriptor, _msvcrt.LK_NBLCK, 1)
        except PermissionError:
            if not wait:
                raise BlockingIOError(errno.EAGAIN, "the file is locked") from None
            time.sleep(_POLL_SECONDS)
        else:
            return
