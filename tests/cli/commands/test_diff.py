"""What `diff` prints, and its exit status."""

import json

import pytest

OLD = '{\n  // Port\n  "port": 80,\n  "gone": {"a": [1]},\n  "list": ["a", "b", "c"]\n}\n'
NEW = "// Top\n\n{\n  list: ['c', 'a', 'b', NaN],\n  // The\n  // port\n  port: '\\x1b\\x9b',\n}\n"


@pytest.mark.parametrize("options", ["", "--ignore-comments", "--patch"])
def test_changes(run, write, snapshot, options):
    write("a.jsonc", OLD)
    write("b.json5", NEW.replace("\\x9b", ""))
    assert run(f"diff {options} a.jsonc b.json5", status=1).output == snapshot


def test_colour(on_terminal, write, snapshot):
    write("a.jsonc", OLD)
    write("b.json5", NEW)
    assert on_terminal("diff a.jsonc b.json5")[1].replace("\x1b", "␛") == snapshot


def test_no_change(run, write):
    write("a.json5", "{a: 0xF, b: 1} // c")
    assert run("diff a.json5 -", '{"b": 1,\n"a": 15} /* c */').output == ""
    assert run("diff --ignore-comments a.json5 -", '{"b": 1, "a": 15}').output == ""
    assert json.loads(run("diff --patch a.json5 -", '{"b": 1, "a": 15}').stdout) == []


def test_the_patch_applies(run, write):
    file = write("a.jsonc", OLD)
    new = {"port": 9007199254740993, "list": ["c", "a", {"~/": None}]}
    patch = run("diff --patch a.jsonc -", json.dumps(new), status=1).stdout
    run("patch - a.jsonc", patch)
    assert json.loads(run("get . a.jsonc").stdout) == new
    assert "// Port" in file.read_text()


def test_values_that_json_lacks_are_shown_as_they_are(run, write):
    write("a.jsonz", "[undefined, 1m, _A(1)]")
    write("b.jaxn", "[$ff, 2]")
    shown = run("diff a.jsonz b.jaxn", status=1).output
    assert all(text in shown.lower() for text in ("undefined", "1m", "_a(1)", "$ff"))


def test_a_bad_file_is_no_difference(run, write):
    write("bad.json", "[1 2")
    result = run("diff bad.json gone.json", status=2)
    assert result.stdout == ""
    assert "bad.json:1:" in result.stderr
    assert "gone.json: " in result.stderr


def test_a_record_is_named_and_changes_come_in_line_order(run, write):
    write("a.json", '{"z": 1,\n"s": [{"n": 1, "sku": "a"}, {"n": 2, "sku": "b"}]}')
    write("b.json", '{"s": [{"n": 2, "sku": "a"}, {"n": 1, "sku": "b"}],\n"z": 2}')
    assert run("diff --key sku a.json b.json", status=1).output.splitlines() == [
        "b.json:1: changed /s/0/n (sku=a): 1 -> 2",
        "b.json:1: changed /s/1/n (sku=b): 2 -> 1",
        "b.json:2: changed /z: 1 -> 2",
    ]


def test_a_path_is_ignored_where_each_file_has_it(run, write):
    write("a.json", '[{"run": "a", "at": 1}, {"run": "b", "at": 1}]')
    write("b.json", '[{"run": "b", "at": 2}, {"run": "a", "at": 2}]')
    shown = run("diff --ignore-order --ignore [run=a].at a.json b.json", status=1).output
    assert shown == "b.json:1: changed /1/at (run=b): 1 -> 2\n"
    run("diff --ignore-order --ignore $..at --ignore /none a.json b.json")


def test_only_the_changed_lines_of_a_comment_are_shown(run, write):
    write("a.jsonc", "// one\n// two\n// three\n1")
    shown = run("diff a.jsonc -", "// one\n// 2\n// three\n1", status=1).output
    assert shown.endswith(': "two" -> "2"\n')


def test_numbers_beyond_a_float_are_shown_by_their_digits(run, write):
    write("a.json", "[2e700]")
    assert run("diff a.json -", "[2e900]", status=1).output.endswith(": 2e+700 -> 2e+900\n")


@pytest.mark.parametrize("arguments", ["a.json", "a.json a.json a.json", "--patch --ignore a a b"])
def test_bad_usage(run, write, arguments):
    write("a.json", "1")
    assert "Usage" in run(f"diff {arguments}", status=2).stderr
