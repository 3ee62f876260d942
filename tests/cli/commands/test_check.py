"""What `check` reports."""

import json
import os
import shlex

import pytest


def test_problems(run, write, snapshot):
    write("comma.json", '{\n  "a": 1\n  "b": 2\n}')
    write("fine.json5", "{a: {a: 1}, b: [{a: 1}, {a: 2}]}")
    write("keys.json5", "{\n  a: {x: 1, 'x': 2},\n  \"\\u0061\": 2\n}")
    write("keys.djon", b"{=1 =2 \xff=1 `\xff`=2}")
    write("refs.jamn", 'a: 1\nb: $ref "/a"\nc: $ref "/x"\nd: $ref "/d"\n')
    write("tagged.jsonz", "_Point({x: 1, x: 2})")
    assert run("check . missing.json", status=1).output == snapshot


def test_the_report_and_the_count_are_apart(run):
    result = run("check", "[1 2]", status=1)
    assert result.stdout.startswith("<stdin>:1:4: ")
    assert result.stdout.count("\n") == 1
    assert result.stderr == "1 file checked, 1 problem in 1 file\n"


def test_interop(run, write, snapshot):
    write("big.json", "[9007199254740992, -9007199254740993, 1e999]")
    write("big.djon", "[9007199254740993]")
    write("mark.json", "\ufeff{}")
    write("strings.json", r'{"\u0000": ["\ud800", "\udc00\ud800", "\ufffe\uffff"]}')
    write("wide.json", "[1]".encode("utf-16-le"))
    assert run("check .").output == "5 files checked, no problems\n"
    assert run("check --interop .", status=1).output == snapshot


@pytest.mark.parametrize(
    "text", ["[9007199254740991, -9007199254740991, 1e300, true]", r'["\ud83d\ude00", "😀\\u0000"]']
)
def test_interop_passes_what_is_safe(run, text):
    assert run("check --interop", text).stdout == ""


def test_deepest_nesting(run):
    text = '{"a":' * 255 + '{"b":1,"b":2}' + "}" * 255
    assert "repeated key 'b'" in run("check --interop", text, status=1).stdout


def test_syntax_that_the_files_own_program_may_refuse(run, write, snapshot):
    write("a.json", '// fine\n{a: \'b\', c: \'d\', e: [0x1, NaN,],\xa0"f": "\\\\\\d", g: "\t"}')
    write("blank.json", "// nothing\n")
    write("package.json", '\ufeff{\n  "a": [1, /* one */], // two\n  b: 1\n}')
    write("notes.ipynb", "{} // c")
    write("composer.lock", "")
    assert run("check .", status=1).output == snapshot


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.json", '{"a": 1,} // c', ""),
        ("package.json", '{"//": "one", "a": "[1,] // x", "//": "two"}', ""),
        ("package.json", "{} // c", "--dialect jsonc"),
        ("a.json", r"{a: '\d'}", "--dialect json5"),
        ("a.json5", r"{a: '\d'}", ""),
        (".babelrc", "{a: 'b'}", ""),
        ("a.jsonc", "", ""),
        (".vscode/settings.json", "", ""),
    ],
)
def test_syntax_that_is_allowed(run, write, name, text, options):
    write(name, text)
    assert run(f"check {name} {options}").output == "1 file checked, no problems\n"
    assert run(f"check --stdin-filename {name} {options}", text).stdout == ""


THREE_SLIPS = '{\n\t"é日": 1 "b": tru,\n\t"c" 3\n}\n'
SCHEMA = '{"properties": {"port": {"type": "integer"}}, "additionalProperties": false}'


def test_each_problem_has_a_caret_on_a_terminal(on_terminal, write, monkeypatch, snapshot):
    monkeypatch.setenv("NO_COLOR", "1")
    write("a.jsonc", THREE_SLIPS)
    write("b.jsonc", '\ufeff{"a": 1, "a": 2} // \x1b[2J')
    assert on_terminal("check .")[1] == snapshot


@pytest.mark.parametrize("output_format", ["text", "json", "github"])
def test_output_formats(run, write, snapshot, output_format):
    write("s/schema.json", SCHEMA)
    write("a.jsonc", THREE_SLIPS)
    write("b.json", '{"prot": 1, "port": [\n]}')
    write("fine.json", "{}")
    options = f"--schema s/schema.json --output-format {output_format}"
    assert run(f"check {options} a.jsonc fine.json b.json gone.json", status=1).output == snapshot


def test_the_json_report_is_one_array_however_many_files(run, write):
    assert json.loads(run("check --output-format json .").stdout) == []
    for number in range(70):
        write(f"{number:02}.json", '{"port": "x"}' if number % 2 else "{}")
    write("schema", SCHEMA)
    report = run("check --output-format json --schema schema --jobs 2 .", status=1).stdout
    assert [each["file"] for each in json.loads(report)] == [
        f"{n:02}.json" for n in range(1, 70, 2)
    ]


@pytest.mark.skipif(os.name != "posix", reason="needs any character in a file's name")
def test_names_and_keys_stay_text_in_reports(run, write):
    name = "a,b:50%\n::c.json"
    write(name, r'{"%0A\n\ud800": 1, "%0A\n\ud800": 2}')
    [line] = run(f"check --output-format github {shlex.quote(name)}", status=1).stdout.splitlines()
    assert line.startswith("::error file=a%2Cb%3A50%25%0A%3A%3Ac.json,line=1,")
    assert "repeated key '%250A" in line
    [found] = json.loads(run("check --output-format json .", status=1).stdout_bytes)
    assert (found["file"], found["pointer"]) == (name, "/%0A\n\ud800")


@pytest.mark.parametrize(
    ("options", "text", "endings"),
    [
        ("--dialect json", "1 // a\n// b", ["give --dialect jsonc"] * 2),
        ("", b'["\xe9", "\xe9"]', ["name it with --encoding"] * 2),
        ("", "[1 2 3]", ["(jsonkeep repair would mend the text)", "before this"]),
        ("", "{a = 1}", ["name it with --dialect)"]),
    ],
)
def test_advice_is_in_the_words_of_the_shell(run, options, text, endings):
    lines = run(f"check {options}", text, status=1).stdout.splitlines()
    assert [line[-len(end) :] for line, end in zip(lines, endings, strict=True)] == endings


@pytest.mark.parametrize("schema", ["[1 2]", "", "// none", '{"type": 1}', '{"$ref": "gone.json"}'])
@pytest.mark.parametrize("command", ["check", "set a 1"])
def test_a_bad_schema_is_said_once(run, write, command, schema):
    write("schema.json", schema)
    files = [write(name, "{}") for name in ("a.json", "b.json")]
    [line] = run(f"{command} --schema schema.json a.json b.json", status=1).output.splitlines()
    assert line.startswith("jsonkeep: bad schema: schema.json")
    assert [file.read_text() for file in files] == ["{}", "{}"]


def test_a_schema_that_is_not_there_hides_no_other_problem(run, write):
    write("schemas/app.json", '{"required": ["port"]}')
    write("a.json", '{"$schema": "https://schemas.invalid/app.json"}')
    write("b.json", '{"$schema": "gone.json", "a": 1, "a": 2}')
    write("c.json", "{}")
    command = "check --schema-dir schemas --output-format json a.json b.json c.json"
    codes = [each["code"] for each in json.loads(run(command, status=1).stdout)]
    assert codes == ["schema-required", "repeated-key", "not-checked"]
