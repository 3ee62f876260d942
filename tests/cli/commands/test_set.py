"""How `set` reads VALUE, and where it puts it."""

import pytest


@pytest.mark.parametrize(
    ("old", "arguments", "new"),
    [
        ('"1.9"', "1.10", '"1.10"'),
        ('"x"', "null", '"null"'),
        ('"x"', "[1,", '"[1,"'),
        ('"x"', "1 --json", "1"),
        ("0", "8080", "8080"),
        ("0", "8080 --string", '"8080"'),
        ("0", "true", "true"),
        ("0", "'\"quoted\"'", '"quoted"'),
        ("0", "[0x10,]", "[16]"),
        ("0", "1.2.3", '"1.2.3"'),
        ("0", "''", '""'),
        ("0", "-2", "-2"),
        ("0", "-.5 --json", "-0.5"),
        ("0", "--dialect json -2", "-2"),
        ("0", "-Wall", '"-Wall"'),
        ("0", "-h", '"-h"'),
        ("0", "-", '"-"'),
        ("0", "---", '"---"'),
        ("0", "'--fast --safe'", '"--fast --safe"'),
        ("0", "-- --check", '"--check"'),
    ],
)
def test_value(run, old, arguments, new):
    assert run(f"set a {arguments}", f'{{"a": {old}}}').stdout == f'{{"a": {new}}}'


def test_each_match_decides_for_itself(run):
    assert run("set $.* 2", '["1", 1]').stdout == '["2", 2]'


def test_nested_matches(run):
    assert run("set $..a 2", '{"a": {"a": 1}}').stdout == '{"a": 2}'


def test_place_and_comment(run):
    result = run("set b 2 --before c --comment -two-", "{\n  a: 1,\n  c: 3\n}")
    assert result.stdout == "{\n  a: 1,\n  // -two-\n  b: 2,\n  c: 3\n}"


def test_bytes_in_an_argument(run):
    assert run("set a \udcff --dialect djon", "{a=1}").stdout_bytes == b"{a=`\xff`}"
