"""Files as people save them, through the public interface."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import jsonkeep

SAMPLE = '{\n  // café\n  "name": "Zoë",\n  "port": 80\n}'


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(data, name="a.jsonc"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(data)
    return Path(name)


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "marked"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"], ids=repr)
def test_a_file_saves_in_its_own_form(codec, mark, newline):
    path = written((mark + SAMPLE).replace("\n", newline).encode(codec))
    with jsonkeep.edit(path) as doc:
        assert doc == {"name": "Zoë", "port": 80}
        doc["new"] = "é"
    wanted = mark + SAMPLE.replace("80", '80,\n  "new": "é"')
    assert path.read_bytes() == wanted.replace("\n", newline).encode(codec)


@pytest.mark.parametrize(
    ("dialect", "data", "value"),
    [("json5", b'"\0\0\0ab" ', "\0\0\0ab"), ("djon", b"[\0\0\0\n]\n\n", ["\0\0\0"])],
)
def test_zeros_in_utf8_are_not_taken_for_a_wide_encoding(dialect, data, value):
    assert jsonkeep.loads(data, dialect).unwrap() == value


def test_mixed_line_ends_follow_the_nearest():
    doc = jsonkeep.loads("[\r\n  1,\n  2\n]")
    doc.append(3)
    assert doc.dumps() == "[\r\n  1,\n  2,\n  3\n]"


def test_a_legacy_encoding_escapes_or_refuses_what_it_lacks():
    path = written(SAMPLE.encode("cp1252"))
    doc = jsonkeep.load(path, encoding="cp1252")
    doc.update(name="Zoé", port="日")
    with pytest.raises(jsonkeep.EditError, match="cp1252 cannot hold '日', at /name"):
        doc.at("/name").comment = "日"
    doc.save()
    assert path.read_bytes() == SAMPLE.replace("ë", "é").replace("80", r'"\u65e5"').encode("cp1252")


def test_a_legacy_byte_survives_in_a_comment_that_moves():
    doc = jsonkeep.loads(b'{"a": [1 /* \xe9 */], "b": {"c": 1}}')
    doc.at("/a").move("/b/a")
    assert bytes(doc) == b'{"b": {"c": 1, "a": [1 /* \xe9 */]}}'


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_naming_an_encoding_neither_adds_nor_drops_a_mark(encoding):
    data = SAMPLE.encode(encoding)
    assert bytes(jsonkeep.loads(data, encoding=encoding)) == data
    assert bytes(jsonkeep.loads("1", encoding=encoding)).rstrip(b"\0") == b"1"


@pytest.mark.parametrize(
    ("name", "text", "dialect"),
    [
        ("a.json", "{}", "json"),
        ("a.json", "[1,]", "jsonc"),
        ("a.json", "", "jsonc"),
        ("a.txt", "{a: 1}", "json5"),
        ("A.DJON", "{}", "djon"),
        ("djon", "{}", "json"),
        ("tsconfig.base.json", "{}", "jsonc"),
        (".vscode/settings.json", "{a: 1}", "json5"),
        (".vscode/tasks.json", "{}", "jsonc"),
        ("LSP.sublime-settings", "{}", "jsonc"),
    ],
)
def test_choosing_a_dialect(name, text, dialect):
    assert jsonkeep.load(written(text.encode(), name)).dialect == dialect


@pytest.mark.parametrize(
    "options", [{"dialect": "yaml"}, {"encoding": "rot13"}, {"encoding": "idna"}]
)
def test_unknown_names(options):
    with pytest.raises(ValueError, match="there is no") as caught:
        jsonkeep.loads(b"1", **options)
    assert isinstance(caught.value, jsonkeep.Error)


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_an_open_file_keeps_its_line_ends_and_its_path(mode):
    path = written(b"{\r\n a = 1\r\n}", "a.djon")
    with path.open(mode) as file:
        doc = jsonkeep.load(file)
    doc["a"] = 2
    doc.save()
    assert path.read_bytes() == b"{\r\n a = 2\r\n}"


def test_saving_again_elsewhere_and_after_a_change_of_folder():
    path = written(b"[1]").resolve()
    doc = jsonkeep.load("a.jsonc")
    doc.append(2)
    assert doc.save("copy.json") and path.read_bytes() == b"[1]"
    os.chdir("..")
    assert doc.save() and not doc.save() and doc.diff() == ""
    doc.append(3)
    assert doc.edits() == [jsonkeep.TextEdit(5, 5, ", 3")]
    assert doc.save() and path.read_bytes() == b"[1, 2, 3]"


def test_a_conflict_loses_neither_side():
    doc = jsonkeep.load(path := written(b"[1]"))
    doc.append(2)
    written(b"[9]")
    with pytest.raises(jsonkeep.ConflictError, match=r"a\.jsonc"):
        doc.save()
    assert (path.read_bytes(), doc.dumps()) == (b"[9]", "[1, 2]")


def test_a_document_from_no_file_needs_a_path():
    with pytest.raises(jsonkeep.Error, match="path"):
        jsonkeep.loads("1").save()


@pytest.mark.parametrize(("name", "text"), [("a.json", '{\n  "a": 1\n}\n'), ("a.jamn", "a: 1\n")])
def test_edit_creates_only_on_request_and_on_success(name, text):
    with pytest.raises(FileNotFoundError), jsonkeep.edit(name):
        pass
    with pytest.raises(KeyError), jsonkeep.edit(name, create=True) as doc:
        doc["missing"]
    assert os.listdir() == []
    with jsonkeep.edit(name, create=True) as doc:
        doc["a"] = 1
    assert Path(name).read_bytes() == text.encode()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes")
def test_edit_refuses_a_pipe():
    os.mkfifo("pipe")
    with pytest.raises(jsonkeep.Error, match="pipe"), jsonkeep.edit("pipe"):
        pass


def test_dump_keeps_bytes_exact():
    data = {"blob": bytes(range(256))}
    jsonkeep.dump(data, "a.djon")
    with open("b.djon", "w", encoding="utf-8", newline="\r\n") as file:
        jsonkeep.dump(data, file, "djon")
    jsonkeep.dump(data, stream := io.BytesIO(), "djon")
    assert jsonkeep.load("a.djon") == data
    assert Path("a.djon").read_bytes() == Path("b.djon").read_bytes() == stream.getvalue()


@pytest.mark.parametrize(("encoding", "text"), [("ascii", r'["\u00e9"]'), ("utf-16", '["é"]')])
def test_dump_fits_an_open_files_encoding(encoding, text):
    with open("a.json", "w", encoding=encoding) as file:
        jsonkeep.dump(["é"], file, compact=True)
    assert Path("a.json").read_bytes() == text.encode(encoding)


@pytest.mark.skipif(os.name != "posix", reason="Windows reads .. before it follows links")
@pytest.mark.parametrize("exists", [True, False])
def test_a_path_through_a_link_and_up_again(exists):
    os.makedirs("far/inner")
    os.symlink("far/inner", "link")
    near = written(b"{}", "x.json").resolve()
    far = Path("far/x.json").resolve()
    if exists:
        far.write_bytes(b"{}")
    with jsonkeep.edit("link/../x.json", create=True) as doc:
        doc["a"] = 1
        os.chdir("far")
    assert (near.read_bytes(), jsonkeep.load(far)) == (b"{}", {"a": 1})


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's /proc")
def test_another_process_s_output_is_not_ours(capfd):
    command = [sys.executable, "-c", "import sys; sys.stdin.read()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        jsonkeep.dump([1], f"/proc/{child.pid}/fd/1", compact=True)
        assert child.communicate()[0] == b"[1]"
    jsonkeep.dump([2], "/proc/self/fd/1", compact=True)
    assert capfd.readouterr().out == "[2]"


@pytest.mark.parametrize("code", [errno.EINVAL, errno.ENOSYS, errno.ENOTSUP])
@pytest.mark.parametrize("in_place", [False, True])
def test_a_file_system_without_fsync(monkeypatch, code, in_place):
    def refuse(descriptor):
        raise OSError(code, os.strerror(code))

    path = written(b"[1, 2]")
    if in_place:
        os.link(path, "twin")
    monkeypatch.setattr(os, "fsync", refuse)
    with jsonkeep.edit(path) as doc:
        doc.pop()
    assert path.read_bytes() == b"[1]"


def test_an_error_whose_second_name_cannot_be_deleted(monkeypatch):
    class AsInPyPy(OSError):
        def __delattr__(self, name):
            raise AttributeError(name)

    def refuse(old, new):
        raise AsInPyPy(errno.EIO, "failed", old, None, new)

    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(AsInPyPy) as caught:
        jsonkeep.dump([1], "a.json")
    assert (caught.value.filename, caught.value.filename2) == ("a.json", None)
