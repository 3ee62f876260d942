"""JSONC with line breaks in its strings, and the files that are read as that."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import jsonkeep
from jsonkeep.cli import main

MULTILINE = "jsonc-multiline"
RULE = "[concat(\n\t\t'a', // one,\n  ]\n)]"
TEXT = f'{{\n  // the name\n  "name": "{RULE}",\n  "k": 1\n}}\n'


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_line_breaks_are_part_of_the_value(newline):
    doc = jsonkeep.loads(TEXT.replace("\n", newline), MULTILINE)
    expected = {"name": RULE.replace("\n", newline), "k": 1}
    assert doc.unwrap() == expected
    assert json.loads(doc.convert("json", lossy=True).dumps()) == expected


def test_new_text_escapes_them():
    doc = jsonkeep.loads(TEXT, MULTILINE)
    doc.update(name=RULE, k="a\n\tb")
    assert doc.dumps() == TEXT.replace("1", r'"a\n\tb"')


def test_a_string_is_not_indented_with_its_member():
    doc = jsonkeep.loads(TEXT, MULTILINE)
    doc.at("/name").move("/a/name", parents=True)
    doc.format(8)
    assert doc["a"]["name"] == RULE
    assert f'\n{" " * 16}"name": "{RULE}"\n' in doc.dumps()


def test_other_control_characters_are_errors():
    with pytest.raises(jsonkeep.ParseError, match=r"2:1: U\+000C .* must be escaped"):
        jsonkeep.loads('"a\n\f"', MULTILINE)


@pytest.mark.parametrize(
    "name",
    ["azuredeploy.json", "azuredeploy.parameters.json", "mainTemplate.json", "database.rules.json"],
)
def test_its_well_known_files(name):
    Path(name).write_bytes(TEXT.encode())
    with jsonkeep.edit(name, repair=True) as doc:
        doc["k"] = 2
    assert (doc.dialect, doc.check()) == (MULTILINE, [])
    assert Path(name).read_bytes() == TEXT.replace("1", "2").encode()
    assert [each.message.partition(",")[0] for each in doc.check(interop=True)] == [
        "a comment",
        "a control character in a string",
    ]


def test_such_a_file_in_json5_still_loads():
    Path("azuredeploy.json").write_text("{a: 1}")
    assert jsonkeep.load_data("azuredeploy.json") == {"a": 1}


@pytest.mark.parametrize("name", ["other.json", "other.jsonc"])
@pytest.mark.parametrize("text", [TEXT, '["a\tb\n"]', '{"a": "{\n}"}', '["a\nb" 1]'])
def test_it_is_never_guessed_but_the_error_names_it(name, text):
    Path(name).write_bytes(text.encode())
    with pytest.raises(jsonkeep.ParseError, match=MULTILINE):
        jsonkeep.load(name)


def test_the_merge_driver_merges_such_a_file_by_members():
    base = TEXT.replace('"k": 1', '"k": [1, 2]')
    sides = {"base": base, "ours": base.replace("1", "3"), "theirs": base.replace("2", "4")}
    for name, text in sides.items():
        Path(name).write_bytes(text.encode())
    result = CliRunner().invoke(main, ["merge3", "--name", "azuredeploy.json", *sides])
    assert (result.exit_code, result.output) == (0, "")
    assert Path("ours").read_bytes() == base.replace("1, 2", "3, 4").encode()
