"""Locks between threads and processes."""

import errno
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from jsonkeep.errors import ConflictError
from jsonkeep.files.locking import locked
from jsonkeep.files.saving import write_file

fcntl = pytest.importorskip("fcntl")


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path("a.json")


@pytest.fixture(params=["existing", "missing"])
def either(request, file):
    if request.param == "existing":
        file.write_bytes(b"0")


def add_one(path):
    old = Path(path).read_bytes() if os.path.exists(path) else None
    write_file(path, b"%d" % (int(old or 0) + 1), expected=old, exclusive=old is None)


def edit_repeatedly(path="a.json"):
    for _ in range(20):
        with locked(path):
            add_one(path)


def save_repeatedly():
    saved = 0
    while saved < 20:
        try:
            add_one("a.json")
        except ConflictError:
            continue
        saved += 1


def is_locked(path):
    with open(path, "rb") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False


def forked(work, *arguments):
    if pid := os.fork():
        return pid
    try:
        work(*arguments)
        os._exit(0)
    finally:
        os._exit(1)


def exit_code(pid):
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


@pytest.mark.parametrize("work", [edit_repeatedly, save_repeatedly])
def test_processes_lose_no_update(file, either, work):
    assert [exit_code(pid) for pid in [forked(work) for _ in range(4)]] == [0] * 4
    assert (file.read_bytes(), os.listdir()) == (b"80", ["a.json"])


def test_threads_that_edit_and_save_lose_no_update(file, either):
    with ThreadPoolExecutor(4) as pool:
        for future in [pool.submit(work) for work in [edit_repeatedly, save_repeatedly] * 2]:
            future.result()
    assert (file.read_bytes(), os.listdir()) == (b"80", ["a.json"])


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_every_name_of_a_file_shares_its_lock(file, link):
    file.write_bytes(b"0")
    link("a.json", "b.json")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(edit_repeatedly, ["a.json", "b.json"] * 2))
    with locked("a.json"), locked("b.json"):
        add_one("b.json")
    assert file.read_bytes() == b"81"


def test_the_lock_outlasts_saves_without_gathering_descriptors(file, either):
    counts = []
    with locked("a.json"):
        for _ in range(5):
            add_one("a.json")
            assert is_locked(file)
            counts.append(len(os.listdir("/dev/fd")))
    assert not is_locked(file) and counts[-1] == counts[1]


def test_a_save_waits_for_an_edit_and_then_conflicts(file, monkeypatch):
    file.write_bytes(b"0")
    waiting, flock = threading.Event(), fcntl.flock
    with ThreadPoolExecutor(1) as pool, locked("a.json"):
        monkeypatch.setattr(fcntl, "flock", lambda *args: (waiting.set(), flock(*args)))
        rival = pool.submit(write_file, "a.json", b"rival", expected=b"0")
        assert waiting.wait(60)
        add_one("a.json")
    assert isinstance(rival.exception(), ConflictError) and file.read_bytes() == b"1"


def test_nested_locks_hold_until_the_last_is_left_in_any_order(either):
    with ExitStack() as first:
        first.enter_context(locked("a.json"))
        with locked("./a.json"):
            first.close()
            assert [is_locked(name) for name in os.listdir()] == [True]
    assert not any(map(is_locked, os.listdir()))


def test_files_in_one_folder_are_independent(either):
    with ThreadPoolExecutor(1) as pool, locked("a.json"), locked("b.json"):
        pool.submit(edit_repeatedly, "c.json").result(60)
        add_one("a.json")
        add_one("b.json")
    assert sorted(os.listdir()) == ["a.json", "b.json", "c.json"]


def test_a_failed_block_leaves_nothing_and_keeps_its_error():
    with pytest.raises(FileNotFoundError, match="other"), locked("a.json"):
        os.stat("other")
    assert os.listdir() == []


def test_a_missing_folder_is_reported_by_the_users_path():
    with pytest.raises(FileNotFoundError, match=r"'missing/a\.json'$"), locked("missing/a.json"):
        pass


def test_an_interrupted_waiter_leaves_the_holders_marker(monkeypatch):
    flock = fcntl.flock

    def interrupted(descriptor, operation):
        if operation == fcntl.LOCK_EX:
            raise KeyboardInterrupt
        flock(descriptor, operation)

    with ThreadPoolExecutor(1) as pool, locked("a.json"):
        monkeypatch.setattr(fcntl, "flock", interrupted)
        assert isinstance(pool.submit(edit_repeatedly).exception(), KeyboardInterrupt)
        assert [is_locked(name) for name in os.listdir()] == [True]


def test_a_lock_dies_with_its_process(either):
    def die_holding():
        with locked("a.json"):
            os.kill(os.getpid(), signal.SIGKILL)

    assert exit_code(forked(die_holding)) == -signal.SIGKILL
    assert [is_locked(name) for name in os.listdir()] == [False]
    add_one("a.json")
    assert os.listdir() == ["a.json"]


def test_a_forked_child_does_not_release_its_parents_lock(either):
    with ExitStack() as stack:
        stack.enter_context(locked("a.json"))
        assert exit_code(forked(stack.close)) == 0
        assert [is_locked(name) for name in os.listdir()] == [True]


def test_a_child_forked_in_a_block_waits_its_turn(file, either):
    with locked("a.json"):
        child = forked(edit_repeatedly)
        edit_repeatedly()
    assert (exit_code(child), file.read_bytes()) == (0, b"40")


def test_a_file_system_without_locks_still_saves(file, either, monkeypatch):
    def unsupported(descriptor, operation):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    edit_repeatedly()
    assert (file.read_bytes(), os.listdir()) == (b"20", ["a.json"])


def test_nfs_gets_the_write_access_that_its_locks_need(file, either, monkeypatch):
    flock = fcntl.flock

    def nfs_flock(descriptor, operation):
        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "Bad file descriptor")
        flock(descriptor, operation)

    with ExitStack() as stack:
        with monkeypatch.context() as patch:
            patch.setattr(fcntl, "flock", nfs_flock)
            stack.enter_context(locked("a.json"))
            add_one("a.json")
        assert is_locked(file)
    assert os.listdir() == ["a.json"]


def test_a_mandatory_lock_does_not_shut_out_its_holder(file, either, monkeypatch):
    read = os.read

    def smb_read(descriptor, size):
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None
        fcntl.flock(descriptor, fcntl.LOCK_UN)
        return read(descriptor, size)

    monkeypatch.setattr(os, "read", smb_read)
    with locked("a.json"):
        add_one("a.json")
        add_one("a.json")
    assert file.read_bytes() == b"2"
