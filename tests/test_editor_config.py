"""A file that is new, or shows no precedent, follows `.editorconfig`."""

import gc
import sys
from pathlib import Path

import pytest

import jsonkeep

TABS_AND_CRLF = "indent_style = tab\nend_of_line = crlf"


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def configure(settings, section="*"):
    Path(".editorconfig").write_text(f"root = true\n[{section}]\n{settings}\n")


def edited(name, text, value=1):
    if text is not None:
        Path(name).write_bytes(text.encode())
    with jsonkeep.edit(name, create=True) as doc:
        doc["a"] = value
    return Path(name).read_bytes().decode()


@pytest.mark.parametrize(
    ("settings", "text"),
    [
        (TABS_AND_CRLF, '{\r\n\t"a": 1\r\n}\r\n'),
        ("indent_size = 4", '{\n    "a": 1\n}\n'),
        ("indent_style = space\nindent_size = tab\ntab_width = 3", '{\n   "a": 1\n}\n'),
        ("insert_final_newline = false", '{\n  "a": 1\n}'),
        ("indent_size = unset\nend_of_line = native\nmax_line_length = wide", '{\n  "a": 1\n}\n'),
    ],
)
def test_a_new_file(settings, text):
    configure(settings)
    assert edited("a.json", None) == text


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("a.jamn", None, "a: 1"),
        ("a.jamn", "", "a: 1"),
        ("a.json", "", '{\n  "a": 1\n}'),
        ("a.jsonc", "// x\n", '// x\n{\n  "a": 1\n}\n'),
    ],
)
def test_no_final_newline_for_a_text_that_was_empty(name, before, after):
    configure("insert_final_newline = false")
    if before is None:
        assert edited(name, None) == after
    else:
        Path(name).write_bytes(before.encode())
        doc = jsonkeep.load(name)
        doc["a"] = 1
        assert doc.dumps() == after


def test_only_the_sections_that_match_count():
    configure("indent_size = 4", section="*.{jsonc,json5}")
    assert edited("a.json", None) == '{\n  "a": 1\n}\n'
    assert edited("a.jsonc", None) == '{\n    "a": 1\n}\n'


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("{}", '{\r\n\t"a": 1\r\n}'),
        ("{}\n", '{\n\t"a": 1\n}\n'),
        ('{\n "b": 0\n}', '{\n "b": 0,\n "a": 1\n}'),
    ],
)
def test_a_precedent_comes_first(before, after):
    configure(TABS_AND_CRLF)
    assert edited("a.json", before) == after


def test_the_width_of_a_file_with_no_members():
    configure("max_line_length = 12")
    assert edited("a.jsonc", None, [10, 20]) == '{\n  "a": [\n    10,\n    20\n  ]\n}\n'
    assert "[10, 20]" in edited("b.jsonc", '{\n  "b": [1, 2]\n}', [10, 20])


def test_a_copy_follows_it_too():
    configure("indent_size = 4")
    Path("a.json").write_text("{}")
    doc = jsonkeep.load("a.json").copy()
    doc["a"] = 1
    assert doc.dumps() == '{\n    "a": 1\n}'


def test_a_text_from_no_file_does_not():
    configure("indent_size = 4")
    doc = jsonkeep.loads("{}")
    doc["a"] = 1
    assert doc.dumps() == '{\n  "a": 1\n}'


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"[*]\nindent_size 4\n", r"\.editorconfig:2: "), (b"# caf\xe9\n", "is not UTF-8")],
)
@pytest.mark.filterwarnings("ignore:unclosed file")
def test_a_malformed_one_stops_only_an_edit_that_needs_it(content, cause):
    Path(".editorconfig").write_bytes(content)
    with pytest.raises(jsonkeep.ArgumentError, match=cause):
        edited("new.json", None)
    gc.collect()  # the library leaves its file open when it raises
    assert not Path("new.json").exists()
    assert edited("a.json", '{\n  "b": 0\n}') == '{\n  "b": 0,\n  "a": 1\n}'


def test_an_everyday_edit_does_not_import_the_library(monkeypatch):
    configure("indent_size = 4")
    monkeypatch.setitem(sys.modules, "editorconfig", None)
    assert edited("a.json", '{\n  "a": 0\n}\n') == '{\n  "a": 1\n}\n'
    assert edited("a.json", '{"a": 0}\n') == '{"a": 1}\n'
