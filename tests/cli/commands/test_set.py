"""How `set` reads VALUE, and where it puts it."""

import json
import sys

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


@pytest.mark.skipif(sys.platform == "win32", reason="there an argument is text, and never bytes")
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


@pytest.mark.parametrize("value", ["12//ab", "1/*x*/", "true // yes", "/**/null", '"a"//b'])
def test_a_scalar_with_a_comment_is_text(run, value):
    result = run(f"set a '{value}'", "{}")
    assert (json.loads(result.stdout), result.stderr) == ({"a": value}, "")
    assert json.loads(run(f"get a --default '{value}'", "{}").stdout) == value


def test_doubtful_readings(run, write, snapshot):
    write("a.json", "{}")
    text = '{"deps": {"a": "^1", "b": "2.x", "c": "latest"}, "name": "x", "ids": [1]}'
    commands = [
        "deps.react 18",
        "engines.node 18 --stdin-filename package.json",
        "hash 0xDEADBEEF",
        "phone +15550100",
        """new "'abc'" """,
        """name '"abc"'""",
        "name null",
        "name false",
        "new True",
        "new None",
        r"""new '"D:\dev"'""",
        "new '[1] // one'",
        "name a.json -",
        "ids[] 0",
        "'.a | b' 1",
        "deps.* x",
        ".a? 1",
    ]
    shown = [f"$ set {command}\n{run(f'set {command}', text).stderr}" for command in commands]
    assert "".join(shown) == snapshot


@pytest.mark.parametrize(
    "arguments",
    [
        "db.port 80",
        "flag false",
        "name none",
        "name null --string",
        "new 0xFF --json",
        "new 0xFF --dialect json5",
        """new '"8080"'""",
        r"""new '"D:\\dev"'""",
        "extends a.json -",
        "main a.json -",
        "Sure? yes",
        "'\"a | b\"' 1",
        "a=b 1",
        "'\"a=b\"' a.json -",
        "x=y a.json -",
    ],
)
def test_readings_that_are_not_doubtful(run, write, arguments):
    write("a.json", "{}")
    text = '{db: {host: "10.0.0.1", user: "b"}, flag: "true", name: "x", main: "b.json", "x=y": ""}'
    assert run(f"set {arguments}", text).stderr == ""


@pytest.mark.parametrize(
    "arguments",
    [
        "version=4.0.0 a.json b.json",
        "version=4.0.0 a.json",
        "private=true --json a.json b.json",
        "a=1 b=2 a.json b.json",
        "files[]=README.md a.json b.json",
        """'.version = "4"' a.json b.json""",
    ],
)
def test_an_assignment_in_one_argument_is_bad_usage(run, write, arguments):
    files = write("a.json", "{}"), write("b.json", "{}")
    assert "looks like an assignment" in run(f"set {arguments}", "{}", status=2).stderr
    assert [file.read_text() for file in files] == ["{}", "{}"]


@pytest.mark.parametrize(
    ("content", "options", "value"),
    [
        (b"line\r\n12\n", "", "line\r\n12\n"),
        (b"12", "", "12"),
        (b"null", "", "null"),
        (b"", "", ""),
        ("é\n".encode("utf-8-sig"), "", "é\n"),
        ("é\n".encode("utf-16"), "", "é\n"),
        (b"[1, 2] // two\n", "--json", [1, 2]),
    ],
)
def test_from_a_file(run, write, content, options, value):
    write("value", content)
    file = write("a.json", "{}")
    assert run(f"set --from-file {options} a value a.json").stderr == ""
    run(f"set --from-file {options} b - a.json", content)
    assert json.loads(file.read_bytes()) == {"a": value, "b": value}


def test_from_the_environment(run, monkeypatch):
    monkeypatch.setenv("PIN", "42")
    assert run("set --from-env [-] PIN", "[]").stdout.split() == ["[", '"42"', "]"]
    assert run("set --from-env --json 0 PIN", '["a"]').stdout == "[42]"
    assert "the old value was a number" in run("set --from-env 0 PIN", "[1]").stderr


def test_a_value_that_cannot_be_read(run, write, monkeypatch, snapshot):
    monkeypatch.setenv("TOKEN", "hunter2")
    monkeypatch.delenv("UNSET", raising=False)
    write("binary", b"\xff\x00")
    file = write("a.json", "{}")
    cases = [
        ("--from-env a UNSET a.json", 2),
        ("--from-env --json a TOKEN a.json", 2),
        ("--from-file a missing a.json", 1),
        ("--from-file a binary a.json", 1),
        ("--from-file a -", 2),
        ("--from-file --from-env a b a.json", 2),
    ]
    errors = [run(f"set {each}", "", status).stderr.split("\n\n")[-1] for each, status in cases]
    assert "".join(errors) == snapshot
    assert "hunter2" not in "".join(errors)
    assert file.read_text() == "{}"


@pytest.mark.parametrize(
    ("secret", "arguments", "status", "cause"),
    [
        ("x9876", "--schema text.json a SECRET a.json", 1, "the schema's 'maxLength'"),
        ("{x9876: 1}", "--schema keys.json --json a SECRET a.json", 1, "'additionalProperties'"),
        ("{x9876: NaN}", "--json a SECRET a.json", 1, "json cannot hold VALUE"),
        pytest.param(
            "{x9876:" * 256 + "1" + "}" * 256, "--json a SECRET a.json", 1, "hold", id="deep"
        ),
        ("9876e999", "--json a SECRET a.json5", 0, "a number in VALUE is too large"),
    ],
)
@pytest.mark.parametrize("option", ["--from-env", "--from-file"])
def test_no_message_shows_a_secret(
    run, write, monkeypatch, option, secret, arguments, status, cause
):
    if "--schema" in arguments:
        pytest.importorskip("jsonschema_rs")
    monkeypatch.setenv("SECRET", secret)
    write("SECRET", secret)
    write("text.json", '{"properties": {"a": {"maxLength": 1}}}')
    write("keys.json", '{"properties": {"a": {"additionalProperties": false}}}')
    write(arguments.split()[-1], "{}")
    shown = run(f"set {option} {arguments}", status=status).output
    assert cause in shown
    assert "9876" not in shown


@pytest.mark.parametrize(
    ("option", "given", "status"),
    [("--from-env", "x9876", 2), ("--from-env", "y-9876", 2), ("--from-file", "9876\nend", 1)],
)
def test_a_secret_in_place_of_its_name_is_not_repeated(run, monkeypatch, option, given, status):
    monkeypatch.setenv("SECRET", "x9876")
    assert "9876" not in run(f"set {option} a '{given}'", "{}", status).output


@pytest.mark.parametrize("arguments", ["h[n=old].n new", "h[n=old] '{n: \"new\"}'"])
def test_renaming_an_element_twice_appends_none(run, write, arguments):
    file = write("a.json", '{"h": [{"n": "old"}]}')
    run(f"set {arguments} a.json")
    assert "nothing matches h[n=old]" in run(f"set {arguments} a.json", status=1).stderr
    run(f"set --if-present {arguments} a.json")
    assert file.read_text() == '{"h": [{"n": "new"}]}'


@pytest.mark.parametrize("path", ["x", "/x", "$..x"])
def test_only_where_it_is_present(run, write, path):
    files = write("a.json", '{"x": 1}'), write("b.json", "{}")
    command = f"set --if-present {path} 2 a.json b.json"
    assert run(f"{command} --check", status=1).output == "a.json: would change\n"
    run(command)
    assert [file.read_text() for file in files] == ['{"x": 2}', "{}"]


@pytest.mark.parametrize("path", ["x[-]", "/x/-"])
def test_appending_only_to_an_array_that_is_present(run, path):
    assert run(f"set --if-present {path} 2", '{"x": [1]}').stdout == '{"x": [1, 2]}'
    assert run(f"set --if-present {path} 2", "{}").stdout == "{}"


def test_npms_way_to_append_overwrites_no_names(run):
    text = '{"files": ["a", "b"], "form[]": "c"}'
    assert "write [-] to append" in run("set files[] x", text, status=2).stderr
    assert run("set .files[] x", text).output == '{"files": ["x", "x"], "form[]": "c"}'
    assert run("set form[] x", text).output == text.replace("c", "x")
