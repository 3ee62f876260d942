"""What `check` reports."""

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
