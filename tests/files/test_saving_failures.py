"""Saves that fail, are interrupted or are killed."""

import errno
import itertools
import os
import random
import signal
import sys
import tempfile
import time
from pathlib import Path

import pytest

from jsonkeep.files.saving import write_file

fcntl = pytest.importorskip("fcntl")
resource = pytest.importorskip("resource")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's file interfaces")

OLD, LONGER, SHORTER = b"old " * 5, b"longer " * 5, b"short"
SYSTEM_CALLS = [
    *((os, name) for name in ("open", "close", "read", "write", "lseek", "ftruncate", "fsync")),
    *((os, name) for name in ("stat", "fstat", "fchown", "fchmod", "replace", "unlink")),
    *((os, name) for name in ("listxattr", "getxattr", "setxattr")),
    (fcntl, "flock"),
]


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path("a.json")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def prepare(route):
    """Lay out a folder in which saving a.json takes the given route."""
    for path in Path().iterdir():
        path.unlink()
    if route != "create":
        Path("a.json").write_bytes(OLD)
        os.chmod("a.json", 0o640)
        if os.geteuid() == 0:
            os.chown("a.json", 1234, 1234)
        try:
            os.setxattr("a.json", "user.note", b"kept")
        except OSError as error:
            assert error.errno == errno.ENOTSUP
    if route == "in place":
        os.link("a.json", "b.json")
    return contents()


def sabotage(patch, position, fault, *, after=False):
    """Run `fault` at the system call of that number. Returns the growing list of calls."""
    calls = []

    def wrap(name, real):
        def call(*arguments, **options):
            calls.append(name)
            is_chosen = len(calls) == position
            # A close that fails has still closed.
            if is_chosen and not (after or name == "close"):
                fault()
            if name == "write":
                arguments = (arguments[0], arguments[1][:8])
            try:
                return real(*arguments, **options)
            finally:
                if is_chosen:
                    fault()

        return call

    for module, name in SYSTEM_CALLS:
        patch.setattr(module, name, wrap(name, getattr(module, name)))
    return calls


def raising(kind, *arguments):
    def fault(*ignored):
        raise kind(*arguments)

    return fault


def save(route, data):
    is_new = route == "create"
    write_file("a.json", data, expected=None if is_new else OLD, exclusive=is_new)


def faulty_saves(route, data, fault):
    """Fail each system call in turn. Yields the calls up to it, the error, and the old folder."""
    for position in itertools.count(1):
        old, error = prepare(route), None
        descriptors = os.listdir("/proc/self/fd")
        with pytest.MonkeyPatch.context() as patch:
            calls = sabotage(patch, position, fault)
            try:
                save(route, data)
            except (OSError, KeyboardInterrupt) as caught:
                error = caught
        assert os.listdir("/proc/self/fd") == descriptors, calls
        if len(calls) < position:
            assert error is None and "fsync" in calls
            return
        yield calls[:position], error, old


ROUTES = [("rename", LONGER), ("create", LONGER), ("in place", LONGER), ("in place", SHORTER)]


@pytest.mark.parametrize(("route", "data"), ROUTES)
@pytest.mark.parametrize("code", [errno.EIO, errno.ENOSPC], ids=errno.errorcode.get)
def test_a_failure_at_each_system_call(route, data, code):
    reported = set()
    for calls, error, old in faulty_saves(route, data, raising(OSError, code, "no", "x", 0, "y")):
        if error is None:
            # Only a marker whose own removal failed may stay.
            left = {name: text for name, text in contents().items() if not name.endswith(".lock")}
            assert left == dict.fromkeys([*old, "a.json"], data), calls
            assert left == contents() or "replace" in calls, calls
        else:
            assert str(error) == f"[Errno {code}] no: 'a.json'", calls
            assert contents() == old, calls
            reported.add(calls[-1])
    assert reported >= {"open", "flock", "write", "fsync"}


@pytest.mark.parametrize(("route", "data"), ROUTES)
def test_an_interrupt_at_each_system_call(route, data):
    for calls, error, old in faulty_saves(route, data, raising(KeyboardInterrupt)):
        assert isinstance(error, KeyboardInterrupt), calls
        syncs = calls[:-1].count("fsync")
        if "replace" in calls[:-1] or (route == "in place" and syncs == 2):
            assert Path("a.json").read_bytes() == data, calls
        else:
            assert contents() == old, calls


def test_an_interrupt_as_the_temporary_file_opens_leaves_no_litter(monkeypatch):
    old, real_open = prepare("rename"), os.open

    def interrupted_open(path, *arguments):
        descriptor = real_open(path, *arguments)
        if path.endswith(".tmp"):
            os.close(descriptor)
            raise KeyboardInterrupt
        return descriptor

    monkeypatch.setattr(os, "open", interrupted_open)
    with pytest.raises(KeyboardInterrupt):
        save("rename", LONGER)
    assert contents() == old


@pytest.mark.parametrize("route", ["rename", "create", "in place"])
@pytest.mark.parametrize("limit", [0, 10, 30], ids=["nothing", "less than old", "less than new"])
def test_a_full_disk_keeps_the_old_file(route, limit):
    old, limits = prepare(route), resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(OSError, match=r"too large: 'a\.json'$"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limits[1]))
        try:
            save(route, LONGER if limit > len(OLD) else OLD.upper())
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents() == old


def test_old_contents_that_cannot_be_restored_are_rescued(monkeypatch, tmp_path):
    prepare("in place")
    real_write = os.write

    def last_write(descriptor, data):
        monkeypatch.setattr(os, "write", raising(OSError, errno.EIO, "dead"))
        return real_write(descriptor, data[:2])

    monkeypatch.setattr(os, "write", last_write)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(OSError, match="could not be restored") as caught:
        save("in place", SHORTER)
    (rescued,) = tmp_path.glob("*.rescued")
    assert str(rescued) in str(caught.value) and rescued.read_bytes() == OLD


def forked(work, *arguments):
    if pid := os.fork():
        return pid
    try:
        work(*arguments)
        os._exit(0)
    finally:
        os._exit(1)


@pytest.mark.parametrize("route", ["rename", "create"])
def test_a_kill_after_each_system_call(file, route):
    def work(position):
        sabotage(pytest.MonkeyPatch(), position, kill, after=True)
        save(route, LONGER)

    def kill():
        os.kill(os.getpid(), signal.SIGKILL)

    seen = set()
    for position in itertools.count(1):
        prepare(route)
        status = os.waitstatus_to_exitcode(os.waitpid(forked(work, position), 0)[1])
        if status == 0:
            break
        assert status == -signal.SIGKILL
        seen.add(contents().get(file.name))
    assert seen == {OLD if route == "rename" else None, LONGER}


@pytest.mark.long
def test_kills_at_random_moments_leave_the_file_wholly_old_or_wholly_new(file):
    versions = [b"a" * 70_000, b"b" * 50_000]
    file.write_bytes(versions[0])
    reader, writer = os.pipe()
    moments = random.Random(0)

    def work():
        os.write(writer, b".")
        for data in itertools.cycle(versions):
            write_file("a.json", data)

    for _ in range(300):
        pid = forked(work)
        os.read(reader, 1)
        time.sleep(moments.uniform(0, 0.006))
        os.kill(pid, signal.SIGKILL)
        assert os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]) == -signal.SIGKILL
        assert file.read_bytes() in versions
    os.close(reader)
    os.close(writer)
