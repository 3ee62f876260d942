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


@pytest.mark.parametrize(
    ("dialect", "old", "value", "new"),
    [
        ("json", "0", "1.10", "1.10"),
        ("json", "1.1", "1.10", "1.10"),
        ("json", "1.10", "1.1", "1.1"),
        ("json", "0", "6063e25", "6063e25"),
        ("json", "0", "0.12345678901234567890123", "0.12345678901234567890123"),
        ("json", "0", "+.50", "0.50"),
        ("json", "0", "-0", "-0"),
        ("json", "0", "[1.10,{b:1E6}]", '[1.10, {"b": 1E6}]'),
        ("json", "null", "0xFF", "255"),
        ("json5", "null", "0xFF", "0xFF"),
        ("json5", "10", "0xFF", "255"),
        ("json5", "0x10", "255", "0xff"),
        ("json5", "0x10", "1e2", "1e2"),
        ("json5", ".5", "0.7", ".7"),
        ("jsonz", "_Money(1.5)", "2.50", "_Money(2.50)"),
        ("jsonz", "_Date(5)", "2.50", "2.50"),
        ("jamn", "$f32 1.5", "2.50", "$f32 2.50"),
        ("djon", "1", "2.50", "2.50"),
    ],
)
def test_digits_are_kept(run, dialect, old, value, new):
    result = run(f"set a --dialect {dialect} {value}", f'{{"a": {old}}}')
    assert result.stdout == f'{{"a": {new}}}'


@pytest.mark.parametrize("dialect", ["json5", "jaxn"])
def test_digits_that_overflow(run, dialect):
    result = run(f"set a 123e456 --dialect {dialect}", "{a: 1}")
    assert result.stdout == "{a: Infinity}"
    assert "123e456 is too large" in result.stderr


def test_a_guessed_dialect_gets_no_hex(run):
    assert run("set b 0xFF", "{a: 1}").stdout == "{a: 1, b: 255}"


def test_surprising_types(run, snapshot):
    text = '{"v": ["3.8", "3.9"], "n": [1, 2], "extends": "a", "on": true}'
    commands = ["v[-] 3.10", "n[-] x", "extends '[\"a\"]'", "on False", "v 1", "$.n[*] x"]
    shown = [f"$ set {command}\n{run(f'set {command}', text).stderr}" for command in commands]
    assert "".join(shown) == snapshot


@pytest.mark.parametrize(
    "arguments",
    [
        "n 1.5",
        "s 1",
        "s '[not data'",
        "free x",
        "new x",
        "mixed[-] 2",
        "n x --string",
        "s [] --json",
    ],
)
def test_types_that_are_no_surprise(run, arguments):
    text = '{"n": 1, "s": "a", "free": null, "mixed": ["a", 1]}'
    assert run(f"set {arguments}", text).stderr == ""
