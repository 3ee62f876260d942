"""What a save writes, keeps and refuses."""

import errno
import os
import stat
import struct
import subprocess
import sys
import tempfile
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from jsonkeep.errors import ConflictError
from jsonkeep.files.locking import locked
from jsonkeep.files.saving import write_file

OLD, NEW = b'{"port": 80}\r\n', b'{"port": 8080}\r\n'
NOBODY = 65534
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's file interfaces")
needs_root = pytest.mark.skipif(not IS_ROOT, reason="only root can give a file away")


@pytest.fixture(autouse=True)
def file(monkeypatch):
    # Unlike tmp_path, this folder is within reach of another user.
    with tempfile.TemporaryDirectory() as folder, monkeypatch.context() as patch:
        os.chmod(folder, 0o777)
        patch.chdir(folder)
        Path("a.json").write_bytes(OLD)
        yield Path("a.json")


@contextmanager
def unprivileged():
    if IS_ROOT:
        os.seteuid(NOBODY)
    try:
        yield
    finally:
        os.seteuid(os.getuid())


def mode_of(path):
    return stat.S_IMODE(os.stat(path).st_mode)


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except OSError as error:
        pytest.skip(f"no {name} on this file system: {error}")


def acl_admitting(user):
    """rw for the owner and r for `user`, in the kernel's binary form."""
    entries = [(0x01, 6, -1), (0x02, 4, user), (0x04, 0, -1), (0x10, 4, -1), (0x20, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def failing(code):
    def fail(*arguments):
        raise OSError(code, os.strerror(code))

    return fail


def before(monkeypatch, name, action):
    real = getattr(os, name)
    monkeypatch.setattr(os, name, lambda *arguments: (action(*arguments), real(*arguments))[1])


@needs_linux
def test_a_save_replaces_the_file(file):
    with file.open("rb") as reader:
        assert write_file("a.json", NEW, expected=OLD) is True
        assert reader.read() == OLD
    assert (file.read_bytes(), os.listdir()) == (NEW, ["a.json"])


def test_a_file_that_a_reader_has_open_is_saved(file):
    with file.open("rb"):
        assert write_file("a.json", NEW, expected=OLD) is True
    assert (file.read_bytes(), os.listdir()) == (NEW, ["a.json"])


def test_threads_take_turns_under_this_systems_own_lock(file):
    def add_a_dot(_):
        with locked("a.json"):
            old = file.read_bytes()
            write_file("a.json", old + b".", expected=old)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_a_dot, range(40)))
    assert (file.read_bytes(), os.listdir()) == (OLD + b"." * 40, ["a.json"])


@needs_linux
def test_the_file_is_synced_before_the_rename_and_the_folder_after(monkeypatch):
    events = []
    before(monkeypatch, "fsync", lambda fd: events.append(stat.S_IFMT(os.fstat(fd).st_mode)))
    before(monkeypatch, "replace", lambda *paths: events.append("rename"))
    write_file("a.json", NEW)
    assert events == [stat.S_IFREG, "rename", stat.S_IFDIR]


@pytest.mark.parametrize("expected", [None, OLD])
def test_equal_data_is_not_written_even_to_a_read_only_file(file, expected):
    os.utime(file, (1, 1))
    file.chmod(0o444)
    assert write_file("a.json", OLD, expected=expected) is False
    assert file.stat().st_mtime == 1


@pytest.mark.parametrize("theirs", [b"", OLD[:-1], OLD + b" ", OLD.replace(b"80", b"81"), NEW])
def test_a_changed_file_is_a_conflict(file, theirs):
    file.write_bytes(theirs)
    with pytest.raises(ConflictError, match=r"^a\.json has changed.*reload.*force=True"):
        write_file("a.json", NEW, expected=OLD)
    assert (file.read_bytes(), os.listdir()) == (theirs, ["a.json"])


@pytest.mark.parametrize("path", ["gone.json", "gone/a.json"])
def test_a_vanished_file_is_a_conflict(path):
    with pytest.raises(ConflictError, match="deleted"):
        write_file(path, NEW, expected=OLD)
    assert os.listdir() == ["a.json"]


def test_an_exclusive_save_only_creates():
    assert write_file("b.json", b"", exclusive=True) is True
    with pytest.raises(ConflictError, match="created"):
        write_file("b.json", b"", exclusive=True)


@pytest.mark.parametrize(
    ("path", "options"), [("a.json", {"expected": OLD}), ("b.json", {"exclusive": True})]
)
def test_a_change_during_the_save_is_a_conflict(monkeypatch, path, options):
    before(monkeypatch, "fsync", lambda fd: Path(path).write_bytes(b"theirs"))
    with pytest.raises(ConflictError):
        write_file(path, NEW, **options)
    assert (Path(path).read_bytes(), set(os.listdir())) == (b"theirs", {"a.json", path})


def test_a_large_file_is_compared_to_its_end_in_little_memory(file):
    old = bytes(8_000_000)
    new = old[:-1] + b"1"
    file.write_bytes(old)
    tracemalloc.start()
    try:
        assert write_file("a.json", new, expected=old) is True
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()
    assert file.read_bytes() == new


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o755, 0o6755], ids=oct)
@needs_linux
def test_the_mode_is_kept(file, mode):
    file.chmod(mode)
    write_file("a.json", NEW)
    assert mode_of(file) == mode


@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o007, 0o660)], ids=oct)
@needs_linux
def test_a_new_file_follows_the_umask(umask, mode):
    previous = os.umask(umask)
    try:
        write_file("b.json", NEW)
    finally:
        os.umask(previous)
    assert mode_of("b.json") == mode


@needs_linux
def test_the_temporary_file_of_a_secret_is_private(file, monkeypatch):
    file.chmod(0o600)
    modes = set()
    for name in ("write", "fsync"):
        before(monkeypatch, name, lambda *arguments: modes.update(map(mode_of, os.listdir())))
    write_file("a.json", NEW)
    assert modes == {0o600}


@needs_root
def test_owner_and_group_are_kept(file):
    os.chown(file, 1234, 5678)
    file.chmod(0o6750)
    inode = file.stat().st_ino
    write_file("a.json", NEW)
    assert (file.stat().st_uid, file.stat().st_gid, mode_of(file)) == (1234, 5678, 0o6750)
    assert file.stat().st_ino != inode


@needs_root
@pytest.mark.parametrize("folder_mode", [0o777, 0o1777], ids=oct)
def test_another_users_file_is_written_in_place(file, folder_mode):
    os.chmod(".", folder_mode)
    file.chmod(0o666)
    with unprivileged():
        write_file("a.json", NEW)
    assert (file.read_bytes(), file.stat().st_uid, os.listdir()) == (NEW, 0, ["a.json"])


@needs_root
def test_another_users_unwritable_file_is_not_replaced(file, monkeypatch):
    file.chmod(0o644)
    monkeypatch.setattr(os, "fchown", lambda *arguments: None)
    with unprivileged(), pytest.raises(PermissionError):
        write_file("a.json", NEW)
    assert file.read_bytes() == OLD


def test_a_read_only_file_is_refused(file):
    file.chmod(0o444)
    with pytest.raises(PermissionError, match=r"read-only: 'a\.json'$"):
        write_file("a.json", NEW)
    assert (file.read_bytes(), os.listdir()) == (OLD, ["a.json"])


@needs_linux
def test_an_unwritable_folder_allows_changing_but_not_creating(file):
    file.chmod(0o666)
    os.chmod(".", 0o555)
    with unprivileged():
        write_file("a.json", NEW, expected=OLD)
        with pytest.raises(PermissionError, match=r"'b\.json'$"):
            write_file("b.json", NEW)
    assert file.read_bytes() == NEW


@pytest.mark.parametrize(
    ("name", "value"), [("user.note", b"\0kept"), ("system.posix_acl_access", acl_admitting(1234))]
)
@needs_linux
def test_extended_attributes_are_kept(file, name, value):
    set_attribute(file, name, value)
    old = file.stat()
    write_file("a.json", NEW)
    assert (os.getxattr(file, name), file.stat().st_mode) == (value, old.st_mode)
    assert file.stat().st_ino != old.st_ino


@needs_linux
def test_the_folders_default_acl_does_not_reach_an_existing_file(file):
    set_attribute(".", "system.posix_acl_default", acl_admitting(1234))
    write_file("a.json", NEW)
    write_file("b.json", NEW)
    assert "system.posix_acl_access" not in os.listxattr(file)
    assert "system.posix_acl_access" in os.listxattr("b.json")


@needs_linux
def test_an_attribute_that_cannot_be_copied_is_kept_by_writing_in_place(file, monkeypatch):
    set_attribute(file, "user.note", b"kept")
    monkeypatch.setattr(os, "setxattr", failing(errno.EPERM))
    write_file("a.json", NEW)
    assert (file.read_bytes(), os.getxattr(file, "user.note")) == (NEW, b"kept")


@needs_linux
def test_a_file_system_without_attributes_still_gets_a_rename(file, monkeypatch):
    monkeypatch.setattr(os, "listxattr", failing(errno.ENOTSUP))
    inode = file.stat().st_ino
    write_file("a.json", NEW)
    assert file.stat().st_ino != inode


@needs_linux
def test_macos_is_asked_to_copy_the_acl_and_attributes(monkeypatch):
    calls = []
    posix = SimpleNamespace(_COPYFILE_ACL=1, _COPYFILE_XATTR=4)
    posix._fcopyfile = lambda old, new, flags: calls.append((os.read(old, 99), flags))
    with monkeypatch.context() as patch:
        patch.delattr(os, "listxattr")
        patch.setitem(sys.modules, "posix", posix)
        write_file("a.json", NEW)
    assert calls == [(OLD, 5)]


@pytest.mark.parametrize("name", ["a.json", "dangling.json"])
@needs_linux
def test_symbolic_links_are_followed(name):
    os.mkdir("links")
    os.symlink(f"../{name}", "links/inner")
    os.symlink("links/inner", "outer")
    write_file("outer", NEW)
    assert (os.readlink("outer"), os.readlink("links/inner")) == ("links/inner", f"../{name}")
    assert Path(name).read_bytes() == NEW


@pytest.mark.parametrize("data", [NEW, b"{}", b"", OLD.upper()])
def test_hard_links_stay_linked(file, data):
    os.link(file, "b.json")
    write_file("b.json", data, expected=OLD)
    assert file.read_bytes() == data


@pytest.mark.parametrize("code", [errno.EBUSY, errno.EXDEV], ids=errno.errorcode.get)
def test_a_mount_point_is_written_in_place(file, monkeypatch, code):
    monkeypatch.setattr(os, "replace", failing(code))
    write_file("a.json", NEW, expected=OLD)
    assert (file.read_bytes(), os.listdir()) == (NEW, ["a.json"])


@needs_linux
def test_the_longest_name_works():
    name = "é" * 125 + ".json"
    write_file(name, OLD, exclusive=True)
    write_file(name, NEW, expected=OLD)
    assert Path(name).read_bytes() == NEW


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("", errno.EISDIR),
        (".", errno.EISDIR),
        ("a.json/", errno.ENOTDIR),
        ("missing/", errno.ENOENT),
        ("missing/b.json", errno.ENOENT),
        ("missing/../a.json", errno.ENOENT),
        ("loop", errno.ELOOP),
        pytest.param("x" * 300, errno.ENAMETOOLONG, id="long"),
    ],
)
@needs_linux
def test_a_bad_path_is_named_in_the_error(file, path, code):
    os.symlink("loop", "loop")
    with pytest.raises(OSError) as caught:
        write_file(path, NEW)
    assert (caught.value.errno, caught.value.filename) == (code, path)
    assert (file.read_bytes(), sorted(os.listdir())) == (OLD, ["a.json", "loop"])


@needs_linux
def test_a_fifo_is_written_to_and_not_replaced():
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        assert write_file("pipe", OLD, expected=OLD) is False
        with pytest.raises(ConflictError):
            write_file("pipe", OLD, exclusive=True)
        assert write_file("pipe", NEW) is True
        assert reader.read() == NEW
    assert Path("pipe").is_fifo()


@needs_linux
def test_standard_output_redirected_to_a_file_is_appended_to(file):
    script = "from jsonkeep.files.saving import write_file; write_file('/dev/stdout', b'more')"
    with file.open("ab") as log:
        subprocess.run([sys.executable, "-c", script], stdout=log, check=True)
    assert file.read_bytes() == OLD + b"more"


@needs_linux
def test_a_file_named_by_its_descriptor_stays_behind_it(file):
    with file.open("rb") as reader:
        write_file(f"/dev/fd/{reader.fileno()}", NEW, expected=OLD)
        assert reader.read() == NEW
