"""Open files of every kind, through `load` and `dump`."""

import bz2
import codecs
import gzip
import io
import lzma
import tarfile
import tempfile
import zipfile
from pathlib import Path

import pytest

import jsonkeep

CRLF = '{\r\n  "a": "é"\r\n}'

pytestmark = pytest.mark.filterwarnings("ignore:codecs.open:DeprecationWarning")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_not_saved(doc, name):
    before = Path(name).read_bytes()
    doc["a"] = 2
    with pytest.raises(jsonkeep.ArgumentError, match="as a stream"):
        doc.save(force=True)
    assert Path(name).read_bytes() == before


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
@pytest.mark.parametrize(("mode", "encoding"), [("b", None), ("t", "utf-8")])
def test_a_compressed_file_is_not_saved_over(module, mode, encoding):
    with module.open("a.z", "w" + mode, encoding=encoding) as file:
        jsonkeep.dump(jsonkeep.loads(CRLF), file)
    with module.open("a.z", "r" + mode, encoding=encoding) as file:
        doc = jsonkeep.load(file)
    assert doc.dumps() == CRLF
    doc["a"] = 2
    with pytest.raises(jsonkeep.ArgumentError, match="path"):
        doc.save(force=True)
    assert module.decompress(Path("a.z").read_bytes()) == CRLF.encode()


def test_a_member_of_an_archive_is_not_the_file_of_that_name():
    Path("a.json").write_text('{"a": 1}')
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.write("a.json")
    with tarfile.open("a.tar", "w") as archive:
        archive.add("a.json")
    with zipfile.ZipFile("a.zip") as archive, archive.open("a.json") as file:
        assert_not_saved(jsonkeep.load(file), "a.json")
    with tarfile.open("a.tar") as archive:
        doc = jsonkeep.load(archive.extractfile("a.json"))
    assert_not_saved(doc, "a.tar")


def test_the_rest_of_a_file_is_not_saved_over_the_whole():
    Path("a.json").write_text('header\n{"a": 1}')
    with open("a.json", "rb") as file:
        file.readline()
        assert_not_saved(jsonkeep.load(file), "a.json")


@pytest.mark.parametrize("make", [tempfile.NamedTemporaryFile, tempfile.SpooledTemporaryFile])
def test_a_wrapped_text_file_keeps_its_line_ends(make):
    with make(mode="w+", encoding="cp1252") as file:
        jsonkeep.dump(jsonkeep.loads(CRLF), file)
        file.seek(0)
        assert bytes(jsonkeep.load(file)) == CRLF.encode("cp1252")


def test_a_wrapper_with_a_write_of_its_own_is_not_bypassed():
    seen = []

    class Tee:
        def __getattr__(self, name):
            return getattr(inner, name)

        def write(self, text):
            seen.append(text)

    inner = io.TextIOWrapper(io.BytesIO(), "utf-8")
    jsonkeep.dump([1], Tee(), compact=True)
    assert seen == ["[1]"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_codecs_open(encoding):
    for doc in (jsonkeep.loads(CRLF), jsonkeep.loads(CRLF.encode(encoding), encoding=encoding)):
        with codecs.open("a.json", "w", encoding) as file:
            jsonkeep.dump(doc, file)
        assert Path("a.json").read_bytes() == CRLF.encode(encoding)
    with codecs.open("a.json", "r", encoding) as file:
        doc = jsonkeep.load(file)
    doc["a"] = "ü"
    doc.save()
    assert Path("a.json").read_bytes() == CRLF.replace("é", "ü").encode(encoding)


def test_a_codecs_writer_refuses_what_it_cannot_hold():
    with open("a.json", "wb") as file, pytest.raises(jsonkeep.EditError, match="cannot hold 'é'"):
        jsonkeep.dump(jsonkeep.loads(CRLF), codecs.getwriter("ascii")(file))


class Trickle(io.RawIOBase):
    """Takes two bytes at a time, until it has no room."""

    def __init__(self, room):
        self.room = room
        self.data = b""

    def writable(self):
        return True

    def write(self, data):
        taken = bytes(data[: min(2, self.room - len(self.data))])
        self.data += taken
        return len(taken) or None


@pytest.mark.parametrize("wrap", [lambda raw: raw, lambda raw: io.TextIOWrapper(raw, "utf-8")])
def test_short_writes_are_finished_or_reported(wrap):
    jsonkeep.dump([1, 2, 3], wrap(roomy := Trickle(100)), compact=True)
    assert roomy.data == b"[1,2,3]"
    with pytest.raises(OSError, match="only 5 of 7 bytes"):
        jsonkeep.dump([1, 2, 3], wrap(Trickle(5)), compact=True)


def test_a_byte_order_mark_is_left_out_of_an_encoding_that_has_none(tmp_path):
    path = tmp_path / "a.json"
    with open(path, "w", encoding="cp1252") as file:
        jsonkeep.dump(jsonkeep.loads('\ufeff["é"]'), file)
    assert path.read_bytes() == b'["\xe9"]'
