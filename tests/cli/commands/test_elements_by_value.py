"""`list[=text]`, and `--before` and `--after` by value."""

import json

import pytest


@pytest.mark.parametrize(
    ("command", "before", "after"),
    [
        ("delete [=b.c]", ["a", "b.c", 1, "b.c"], ["a", 1]),
        ("delete [=1]", [1, "1", True, [1]], [True, [1]]),
        ("""delete '[="a]"]'""", ["a]", "b"], ["b"]),
        ("delete '[=Bash(ls:*)]'", ["Bash(ls:*)"], []),
        ("delete [*][=a]", [["a", "b"], ["c"]], [["b"], ["c"]]),
        ("set [=a] z", ["a", "b"], ["z", "b"]),
        ("set [=c] c", ["a"], ["a", "c"]),
        ("set [=3.10] 3.10", ["3.9"], ["3.9", "3.10"]),
        ("set [=443] 443", [80], [80, 443]),
        ("""set '[="1"]' 1""", [], ["1"]),
        ("set l[=a] a", {}, {"l": ["a"]}),
        ("set [=b] b --sort", ["a", "c"], ["a", "b", "c"]),
        ("set [=c] c --if-missing", ["a"], ["a", "c"]),
        ("set [=c] c --if-present", ["a"], ["a"]),
        ("set [=c] c --after a", ["a", "b"], ["a", "c", "b"]),
        ("set [=c] c --after a", ["a", "b", "c"], ["a", "c", "b"]),
        ("move [=c] [-] --before a", ["a", "b", "c"], ["c", "a", "b"]),
        ("move l[=a] m[-] --after x", {"l": ["a"], "m": ["x", 0]}, {"l": [], "m": ["x", "a", 0]}),
    ],
)
def test_twice_is_as_once(run, command, before, after):
    once = run(command, json.dumps(before))
    assert (json.loads(once.stdout), once.stderr) == (after, "")
    again = command if command.startswith("set") else f"{command} --if-present"
    assert run(again, once.stdout).stdout == once.stdout


def test_a_replacement_that_finds_nothing_warns(run):
    result = run("set [=old] new", '["a"]')
    assert result.stdout == '["a", "new"]'
    assert "no element is 'old'" in result.stderr


@pytest.mark.parametrize(
    ("neighbour", "after"),
    [("0", [80, 7, 0, 80]), ("80", [80, 7, 0, 80]), ("1", [80, 0, 7, 80]), ("-1", [80, 0, 80, 7])],
)
def test_a_neighbour_is_an_index_or_else_the_first_equal_element(run, neighbour, after):
    assert json.loads(run(f"set [-] 7 --after {neighbour}", "[80, 0, 80]").stdout) == after


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("get l[=z]", "nothing matches l[=z]"),
        ("set l[=z].b 1", "nothing matches l[=z].b"),
        ("set o[=z] z", "only an array can gain an element"),
        ("set l[-] b --after z", "'z' is neither an index nor an element of /l"),
        ("uncomment l[=z]", "no commented-out member"),
        ("uncomment l[0]", "list[=text]"),
        ("uncomment /l/0", "list[=text]"),
        ("uncomment l[*]", "list[=text]"),
    ],
)
def test_refusals(run, command, cause):
    assert cause in run(command, '{l: ["a"], o: {}}', status=1).stderr


@pytest.mark.parametrize(("text", "line"), [("cpu", '"cpu"'), ("1.50", "1.50"), ("7", '"7"')])
def test_commenting_out_and_back(run, text, line):
    whole = '{\n  l: [\n    "cpu",\n    1.50,\n    "7",\n    "tray",\n  ],\n}'
    without = run(f"comment-out l[={text}]", whole).stdout
    assert without == whole.replace(line, f"// {line}")
    assert run(f"comment-out l[={text}]", without).output == without
    assert run(f"uncomment l[={text}]", without).output == whole
    assert run(f"uncomment l[={text}]", whole).output == whole


def test_an_element_that_is_there_does_not_come_back_twice(run):
    text = '[\n  "a",\n  // "a",\n]'
    result = run("uncomment [=a]", text)
    assert result.stdout == text
    assert "is there already" in result.stderr


def test_choosing_among_the_values_of_a_commented_out_key(run):
    text = "{\n  a: 1,\n  // b: 2,\n  // b: 3,\n}"
    assert "key[=text]" in run("uncomment b", text, status=1).stderr
    chosen = run("uncomment b[=2]", text).stdout
    assert chosen == text.replace("// b: 2", "b: 2")
    assert run("uncomment b[=2]", chosen).output == chosen
