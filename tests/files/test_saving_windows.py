"""Saving and locking under an imitation of Windows' rules."""

import errno
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from jsonkeep.files import locking
from jsonkeep.files.locking import locked
from jsonkeep.files.saving import write_file

fcntl = pytest.importorskip("fcntl")

O_BINARY = 1 << 30
POSIX_ONLY = [
    *("chown", "fchown", "fchmod", "geteuid", "register_at_fork", "pread", "pwrite"),
    *("listxattr", "getxattr", "setxattr", "removexattr"),
    *("O_DIRECTORY", "O_NOFOLLOW", "O_NONBLOCK", "O_CLOEXEC"),
]


class Windows:
    """Open files cannot be renamed or removed, folders cannot be opened, text is the default."""

    def __init__(self):
        self.real = SimpleNamespace(**vars(os))
        self.open_files = {}
        self.mutex = threading.Lock()

    def refuse_if(self, condition):
        if condition:
            raise PermissionError(errno.EACCES, "Access is denied")

    def is_open(self, path):
        return any(name == os.path.abspath(path) for name, _ in self.open_files.values())

    def open(self, path, flags, mode=0o777):
        with self.mutex:
            self.refuse_if(os.path.isdir(path))
            descriptor = self.real.open(path, flags & ~O_BINARY, mode)
            self.open_files[descriptor] = (os.path.abspath(path), flags)
            return descriptor

    def close(self, descriptor):
        with self.mutex:
            del self.open_files[descriptor]
            self.real.close(descriptor)

    def write(self, descriptor, data):
        is_binary = self.open_files[descriptor][1] & O_BINARY
        self.real.write(descriptor, data if is_binary else bytes(data).replace(b"\n", b"\r\n"))
        return len(data)

    def replace(self, source, target):
        with self.mutex:
            self.refuse_if(self.is_open(source) or self.is_open(target))
            self.real.replace(source, target)

    def unlink(self, path):
        with self.mutex:
            self.refuse_if(self.is_open(path))
            self.real.unlink(path)

    def locking(self, descriptor, mode, size):
        try:
            fcntl.flock(descriptor, mode)
        except BlockingIOError:
            self.refuse_if(True)


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    windows = Windows()
    msvcrt = SimpleNamespace(
        locking=windows.locking, LK_NBLCK=fcntl.LOCK_EX | fcntl.LOCK_NB, LK_UNLCK=fcntl.LOCK_UN
    )
    with monkeypatch.context() as patch:
        patch.setattr(locking, "_fcntl", None)
        patch.setattr(locking, "_msvcrt", msvcrt)
        patch.setattr(os, "O_BINARY", O_BINARY, raising=False)
        for name in POSIX_ONLY:
            patch.delattr(os, name, raising=False)
        for name in ("open", "close", "write", "replace", "unlink"):
            patch.setattr(os, name, getattr(windows, name))
        yield Path("a.json")
    assert not windows.open_files


def test_importing_and_saving_need_nothing_from_posix(tmp_path):
    script = f"""
import os, sys
sys.modules["fcntl"] = None
for name in [*{POSIX_ONLY}, "fork"]:
    vars(os).pop(name, None)
from jsonkeep.files.saving import write_file
write_file("a.json", b"1")
write_file("a.json", b"2", expected=b"1")
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"2"]


def test_a_locked_file_is_replaced_byte_for_byte(file):
    file.write_bytes(b"old")
    inode = file.stat().st_ino
    with locked("a.json"):
        write_file("a.json", b"\n\r\n", expected=b"old")
    assert (file.read_bytes(), os.listdir()) == (b"\n\r\n", ["a.json"])
    assert file.stat().st_ino != inode


def test_a_file_that_stays_open_elsewhere_is_written_in_place(file):
    file.write_bytes(b"old")
    reader = os.open("a.json", os.O_RDONLY)
    write_file("a.json", b"new\n", expected=b"old")
    seen = os.read(reader, 99)
    os.close(reader)
    assert (seen, os.listdir()) == (b"new\n", ["a.json"])


def test_a_file_that_is_open_for_a_moment_is_still_replaced(file, monkeypatch):
    file.write_bytes(b"old")
    inode, reader = file.stat().st_ino, os.open("a.json", os.O_RDONLY)
    monkeypatch.setattr("time.sleep", lambda seconds: os.close(reader))
    write_file("a.json", b"new")
    assert file.read_bytes() == b"new" and file.stat().st_ino != inode


def test_editors_lose_no_update_and_leave_no_marker(file):
    def edit(turn):
        with locked("a.json"):
            count = int(file.read_bytes()) if file.exists() else 0
            write_file("a.json", b"%d" % (count + 1))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(edit, range(60)))
    assert (file.read_bytes(), os.listdir()) == (b"60", ["a.json"])
