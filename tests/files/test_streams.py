"""Open files of every kind, through `load` and `dump`."""

import bz2
import codecs
import gzip
import io
import json
import locale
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
        jsonkeep.dump(jsonkeep.loads(CRLF, encoding="cp1252"), file)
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
    docs = [jsonkeep.loads(CRLF.encode(encoding), encoding=encoding)]
    if encoding != "cp1252":
        docs.append(jsonkeep.loads(CRLF))
    for doc in docs:
        with codecs.open("a.json", "w", encoding) as file:
            jsonkeep.dump(doc, file)
        assert Path("a.json").read_bytes() == CRLF.encode(encoding)
    with codecs.open("a.json", "r", encoding) as file:
        doc = jsonkeep.load(file)
    doc["a"] = "ü"
    doc.save()
    assert Path("a.json").read_bytes() == CRLF.replace("é", "ü").encode(encoding)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_legacy_codecs_writer_gets_escapes(encoding):
    jsonkeep.dump(jsonkeep.loads('["é"]'), codecs.getwriter(encoding)(file := io.BytesIO()))
    assert file.getvalue() == rb'["\u00e9"]'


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
    assert path.read_bytes() == rb'["\u00e9"]'


# Legacy encodings


@pytest.fixture
def default_is_cp1252(monkeypatch):
    """As on Windows in the west, where a plain `open(path)` is `open(path, encoding="cp1252")`."""
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")


def loaded(name, content, encoding="cp1252", **options):
    Path(name).write_bytes(content)
    with open(name, encoding=encoding) as file:
        return jsonkeep.load(file, **options)


def dumped(value, *arguments, name="out.json", encoding="cp1252", **options):
    with open(name, "w", encoding=encoding) as file:
        jsonkeep.dump(value, file, *arguments, **options)
    return Path(name).read_bytes()


def test_the_obvious_port_on_this_system():
    Path("a.json").write_bytes('{"city": "München"}'.encode())
    with open("a.json") as file:
        doc = jsonkeep.load(file)
    doc["name"] = "Zoë"
    doc.save()
    with open("b.json", "w") as file:
        jsonkeep.dump(doc, file)
    for name in ("a.json", "b.json"):
        assert json.loads(Path(name).read_bytes()) == {"city": "München", "name": "Zoë"}


@pytest.mark.usefixtures("default_is_cp1252")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_default_encoding_counts_only_for_bytes_that_are_not_unicode(encoding):
    doc = loaded("a.json", '["München"]'.encode(encoding))
    assert doc[0] == "München"
    doc.append("Zoë")
    doc.save()
    assert Path("a.json").read_bytes() == '["München", "Zoë"]'.encode(encoding)


@pytest.mark.usefixtures("default_is_cp1252")
def test_the_default_encoding_never_counts_in_a_dialect_that_must_be_utf8():
    assert loaded("a.djon", b'["\xc3\xbc" "\xff"]').unwrap() == ["ü", b"\xff"]


@pytest.mark.usefixtures("default_is_cp1252")
def test_the_rest_of_a_file_in_the_default_encoding():
    Path("a.txt").write_bytes('header\n["München"]'.encode())
    with open("a.txt", encoding="cp1252") as file:
        file.readline()
        assert jsonkeep.load(file)[0] == "München"


@pytest.mark.usefixtures("default_is_cp1252")
def test_an_encoding_that_was_chosen_is_believed():
    assert loaded("a.json", '["ü"]'.encode(), "latin-1")[0] == "Ã¼"
    assert loaded("a.json", '["日"]'.encode("iso-2022-jp"), "iso-2022-jp")[0] == "日"
    with open("a.json", "wb") as file:
        file.write('["ü"]'.encode())
    with open("a.json", encoding="cp1252") as file:
        assert jsonkeep.load(file, encoding="cp1252")[0] == "Ã¼"


def test_ascii_that_was_opened_in_a_chosen_encoding_stays_ascii():
    doc = loaded("a.jsonc", b"[1]", "cp850")
    doc.append("Zoë")
    with pytest.raises(jsonkeep.EditError, match="cannot hold 'ë'"):
        doc.at("/0").comment = "Zoë"
    doc.save()
    assert Path("a.jsonc").read_bytes() == rb'[1, "Zo\u00eb"]'
    assert loaded("a.djon", b"{a=1}", "cp850")["a"] == 1


@pytest.mark.parametrize("options", [{}, {"ensure_ascii": False}, {"cls": json.JSONEncoder}])
@pytest.mark.parametrize("dialect", [name for name in jsonkeep.DIALECTS if name != "jamn"])
def test_plain_data_is_written_in_ascii(dialect, options):
    data = {"é": "Zoë", "list": ["日\n😀"]}
    written = dumped(data, dialect, **options)
    assert written.isascii()
    assert jsonkeep.loads(written, dialect) == data


@pytest.mark.parametrize(
    ("dialect", "text", "written"),
    [
        ("json5", "{ä: ['ö', 0xF] /* c */}", r"""{"\u00e4": ['\u00f6', 0xF] /* c */}"""),
        ("jaxn", "['ä' + 'ö']", r"""['\u00e4' + '\u00f6']"""),
        ("djon", "{a = ä\r\nb = `ö`}", '{a = "\\u00e4"\r\nb = "\\u00f6"}'),
    ],
)
def test_a_document_gets_escapes_and_keeps_the_rest(dialect, text, written):
    assert dumped(jsonkeep.loads(text, dialect)) == written.encode()


@pytest.mark.parametrize(("dialect", "text"), [("jsonc", "1\n// é"), ("jamn", '\na: "é"')])
def test_what_has_no_escape_is_refused(dialect, text):
    with pytest.raises(jsonkeep.EditError, match=r"'é' at line 2 cannot be escaped.*'utf-8'"):
        dumped(jsonkeep.loads(text, dialect))


@pytest.mark.usefixtures("default_is_cp1252")
@pytest.mark.parametrize(
    ("before", "comment", "after"),
    [
        ('["ü"] // ü', None, '["ü", "ë"] // ü'),
        ("[1]", None, r'[1, "\u00eb"]'),
        ("[1]", "ë", '[\n  1,\n  "ë" // ë\n]'),
    ],
)
def test_a_document_is_never_refused_by_its_own_emptied_file(before, comment, after):
    doc = loaded("a.jsonc", before.encode())
    doc.append("ë")
    doc.at("/1").inline_comment = comment
    assert dumped(doc, name="a.jsonc") == after.encode()
