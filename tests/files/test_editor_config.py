"""A file that is new, or shows no precedent, follows `.editorconfig`."""

import json
from pathlib import Path

import pytest

import jsonkeep
from jsonkeep.files.editor_config import EditorConfig

TABS_AND_CRLF = "indent_style = tab\nend_of_line = crlf"


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def configure(settings, section="*"):
    Path(".editorconfig").write_text(f"root = true\n[{section}]\n{settings}\n", "utf-8")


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
    for options in ({}, {"ensure_ascii": True}, {"cls": json.JSONEncoder}):
        jsonkeep.dump({"a": 1}, "b.json", **options)
        assert Path("b.json").read_bytes().decode() == text


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({}, '{\r\n\t"a": [\r\n\t\t10,\r\n\t\t20\r\n\t]\r\n}\r\n'),
        ({"indent": 2}, '{\r\n  "a": [\r\n    10,\r\n    20\r\n  ]\r\n}\r\n'),
        ({"indent": None}, '{"a": [10, 20]}\r\n'),
        ({"compact": True}, '{"a":[10,20]}'),
    ],
)
def test_the_options_of_dump_come_first(options, text):
    configure(TABS_AND_CRLF + "\nmax_line_length = 12")
    jsonkeep.dump({"a": [10, 20]}, "a.jsonc", **options)
    assert Path("a.jsonc").read_bytes().decode() == text


@pytest.mark.parametrize("line_end", ["crlf", "cr"])
@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
def test_its_line_ends_change_no_dumped_string(dialect, line_end):
    configure(f"end_of_line = {line_end}\ninsert_final_newline = false")
    data = {"a": "one\ntwo", "b": ["bare"], "c": "bare words"}
    jsonkeep.dump(data, "a.txt", dialect)
    assert jsonkeep.load_data("a.txt", dialect) == data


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
def test_a_malformed_one_stops_only_an_edit_that_needs_it(content, cause):
    Path(".editorconfig").write_bytes(content)
    with pytest.raises(jsonkeep.ArgumentError, match=cause):
        edited("new.json", None)
    assert not Path("new.json").exists()
    assert edited("a.json", '{\n  "b": 0\n}') == '{\n  "b": 0,\n  "a": 1\n}'


@pytest.mark.parametrize(
    ("glob", "matching", "others"),
    [
        ("*.json", "a.json .json x/y/a.json", "a.jsonc a.json/b"),
        ("cfg/*.json", "cfg/a.json", "x/cfg/a.json cfg/x/a.json"),
        ("/a.json", "a.json", "x/a.json"),
        ("cfg/", "", "cfg cfg/a.json"),
        ("C#/**", "C#/a.json C#/x/a.json", "C/a.json"),
        ("**/cfg/a.json", "cfg/a.json x/y/cfg/a.json", "xcfg/a.json"),
        ("x/**/a.json", "x/a.json x/y/z/a.json", "xa.json xy/a.json x/ya.json"),
        ("x**.json", "x.json xy/a.json", "y/a.json"),
        ("a?json", "a.json", "ajson a/json"),
        ("[ab0-3-].json", "a.json 2.json -.json", "c.json 4.json ab.json"),
        ("x[!ab]json", "x.json", "xajson x/json"),
        ("[z-a{,}].json", ",.json", "m.json"),
        (r"\[id\].json", "[id].json", "i.json"),
        ("[a.json", "[a.json", "a.json"),
        ("*.{json{,c},avsc}", "a.json a.jsonc a.avsc", "a.json5"),
        ("{a}.json", "{a}.json", "a.json"),
        ("{a,b.json", "{a,b.json", "a b.json"),
        (r"{a\,b,c}", "a,b c", "a b"),
        ("{*.json,f{1..3}.txt}", "a.json f1.txt f3.txt", "f0.txt f4.txt f01.txt f.txt"),
        ("v{-2..12}*", "v-2 v12 v99", "v-3 vx"),
        ("設定.json", "設定.json", "設.json"),
        ("*a" * 40 + "b", "a" * 60 + "b", "a" * 60),
        ("{a," * 2000 + "b" + "}" * 2000, "a b", "c"),
    ],
    ids=lambda value: value[:20],
)
def test_globs(glob, matching, others):
    configure("indent_size = 4", section=glob)
    names = [*matching.split(), *others.split()]
    assert [name for name in names if EditorConfig(name).indent] == matching.split()


@pytest.mark.parametrize(
    "content",
    [
        b"[*]\n  # four\n\t; or so\n  indent_size = 4\n",
        b"\xef\xbb\xbf[*]\r\nINDENT_SIZE=4",
        b"[*]\nindent_size = TAB\ntab_width = 4\nempty =\n",
        b"indent_size = 1\n[*]\nindent_size = 2\n[*.json]\nindent_size = 4\n[]\nindent_size = 3\n",
        b"[*] # all\nindent_size: 4 ; as older versions of the specification allowed\n",
    ],
)
def test_ways_to_write_one(content):
    Path(".editorconfig").write_bytes(content)
    assert EditorConfig("a.json").indent == "    "


@pytest.mark.parametrize(
    ("inner", "indent", "width"),
    [
        ("[cfg/**]\nindent_size = 4", "    ", 50),
        ("[*]\nindent_size = unset", None, 50),
        ("root = TRUE\n[*]\nindent_size = 4", "    ", None),
        ("[*]\nroot = true", " ", 50),
    ],
)
def test_the_nearer_file_wins_whatever_its_folder_is_called(inner, indent, width):
    configure("indent_size = 1\nmax_line_length = 50")
    Path("[my-app]{a,b}").mkdir()
    Path("[my-app]{a,b}/.editorconfig").write_text(inner)
    config = EditorConfig("[my-app]{a,b}/cfg/a.json")
    assert (config.indent, config.width) == (indent, width)


def test_a_folder_of_that_name_is_passed_over():
    configure("indent_size = 4")
    Path("a/.editorconfig").mkdir(parents=True)
    assert EditorConfig("a/b.json").indent == "    "
