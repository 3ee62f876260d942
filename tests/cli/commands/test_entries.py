"""`delete`, `rename`, `move`, `comment` and `sort`."""

import pytest


@pytest.mark.parametrize(
    ("command", "before", "after"),
    [
        ("delete a", "{a: 1 /* A */, b: 2}", "{b: 2}"),
        ("delete a --keep-comments", "{\n // A\n a: 1,\n b: 2\n}", "{\n // A\n b: 2\n}"),
        ("delete $[?@>1]", "[2, 1, 3, 0]", "[1, 0]"),
        ("delete $[0,0]", "[1, 2]", "[2]"),
        ("delete $..a", "{a: {a: 1}, b: 2}", "{b: 2}"),
        ("rename $..a z", "{a: {a: 1 /* A */}}", "{z: {z: 1 /* A */}}"),
        ("rename a -z", '{"a": 1}', '{"-z": 1}'),
        ("move a b.a --before c", "{a: 1 /* A */, b: {c: 2}}", "{b: {a: 1 /* A */, c: 2}}"),
        ("move a $.b.z", "{a: 1, b: {c: 2}}", "{b: {c: 2, z: 1}}"),
        ("move a a --after b", "{a: 1, b: 2}", "{b: 2, a: 1}"),
        ("move [2] [0]", "[1, 2, 3]", "[3, 1, 2]"),
        ("move $[0,1] /2/-", "[1, 2, [7, 8]]", "[[7, 8, 1, 2]]"),
        ("comment a why", "{\n a: 1\n}", "{\n // why\n a: 1\n}"),
        ("comment a why --inline", "{\n a: 1\n}", "{\n a: 1 // why\n}"),
        ("comment a ''", "{\n // why\n a: 1\n}", "{\n a: 1\n}"),
        ("sort .", "{b: 1 /* B */, a: 2}", "{a: 2, b: 1 /* B */}"),
        ("sort . --reverse", "[1, 10, 2]", "[10, 2, 1]"),
        ("sort $..*", "{x: {b: 1, a: [2, 1]}}", "{x: {a: [1, 2], b: 1}}"),
    ],
)
def test_edit(run, command, before, after):
    assert run(command, before).stdout == after


def test_refusals(run, snapshot):
    text = '{"a": 1, "b": [1, "x"]}'
    commands = [
        "delete .",
        "rename a b",
        "move a b",
        "move a c.d",
        "comment a x",
        "sort a",
        "sort b",
    ]
    assert "".join(f"$ {each}\n{run(each, text, 1).output}" for each in commands) == snapshot


def test_sorting_every_object_leaves_arrays_alone(run):
    result = run("sort --recursive .", '{"b": [2, 1, {"d": 0, "c": 0}], "a": 0}')
    assert result.stdout == '{"a": 0, "b": [2, 1, {"c": 0, "d": 0}]}'


def test_moving_to_a_new_parent(run):
    text = '{"a": 1, "b": 2}'
    assert "no key 'x'" in run("move a x.y", text, status=1).stderr
    assert run("move --parents $[0,1] [2].l[-]", "[1, 2, {}]").stdout == '[{"l": [1, 2]}]'
    assert run("move --parents a x.y", text).stdout == '{"b": 2, "x": {"y": 1}}'
    assert run("move --parents [*] x[-]", text).stdout.replace(" ", "") == '{"x":[1,2]}'


RUNS = '{\n  "o": {},\n\n  // Network\n  "host": 1,\n  "port": 2,\n\n  // The log\n  "log": 3\n}'


@pytest.mark.parametrize("command", ["delete host", "move host o.host"])
def test_a_heading_that_stays_is_told_of_with_the_way_out(run, command):
    result = run(command, RUNS)
    assert "the comment 'Network' above /host stays" in result.stderr
    way_out = result.stderr.partition("jsonkeep ")[2].partition(" FILE")[0]
    assert run(way_out, result.stdout).stdout == result.stdout.replace("  // Network\n", "")


def test_a_heading_that_is_not_copied_is_told_of(run):
    assert "'Network' is not copied" in run("move --copy host o.host", RUNS).stderr


@pytest.mark.parametrize(
    "command",
    [
        "move --copy log o.log",
        "delete log",
        "delete port",
        "delete --keep-comments host",
        "delete \"$['host','port']\"",
        "move log o.log",
        "move host name",
    ],
)
def test_no_heading_is_left_behind(run, command):
    assert run(command, RUNS).stderr == ""
