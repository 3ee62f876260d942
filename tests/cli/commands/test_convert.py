"""`convert` and its flags."""

from pathlib import Path

import pytest

DJON = "{\n  // why\n  a = some text\n  b = [2]\n}\n"
ARRAYS = '{"a":["some text","why"],"b":[[2]]}\n'


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ("--to jsonc", '{\n  // why\n  "a": "some text",\n  "b": [2]\n}\n'),
        ("--to json --lossy", '{\n  "a": "some text",\n  "b": [2]\n}\n'),
        ("--to json --lossy --compact", '{"a":"some text","b":[2]}\n'),
        ("--to djon --output -", DJON),
        ("--to djon --strict", DJON.replace("some text", '"some text"')),
        ("--canonical", '{"a":"some text","b":[2]}\n'),
        ("--to json --comment-arrays --compact", ARRAYS),
    ],
)
def test_options(run, write, options, wanted):
    file = write("a.djon", DJON)
    assert run(f"convert {options} a.djon").output == wanted
    assert file.read_text() == DJON


def test_comment_arrays_come_back(run):
    text = run("convert --to djon --comment-arrays", ARRAYS).stdout
    assert "// why\n  a = some text\n" in text
    assert run("convert --to json --comment-arrays --compact --dialect djon", text).stdout == ARRAYS


@pytest.mark.parametrize("options", ["--canonical", "--to json --comment-arrays --compact"])
def test_lossy_reaches_the_other_forms(run, options):
    command = f"convert --dialect djon {options}"
    assert "--lossy" in run(command, b"{a=`\xff`}", status=1).stderr
    assert run(f"{command} --lossy", b"{a=`\xff`}").stdout == '{"a":"/w=="}\n'


def test_output_takes_its_dialect_from_the_extension(run):
    assert run("convert --dialect djon -o b.jamn", DJON).output == ""
    assert "# why" in Path("b.jamn").read_text()


def test_several_texts_stay_apart(run, write):
    write("a.json5", "0x1")
    assert run("convert --to json a.json5 a.json5").stdout == "1\n1\n"


def test_refusals_leave_the_output(run, write, snapshot):
    write("a.djon", DJON)
    write("plain.json", '{"a": []}')
    old = write("old.json", "1")
    commands = [
        "convert a.djon -o old.json",
        "convert a.djon -o nowhere/a.json5",
        "convert a.djon --to json5 --comment-arrays",
        "convert plain.json --to djon --comment-arrays",
    ]
    assert "".join(f"$ {each}\n{run(each, status=1).output}" for each in commands) == snapshot
    assert old.read_text() == "1"


def test_restyling_gives_djon_as_its_users_write_it(run):
    text = '{"a b": "x y", "n": 1.50, "c": "z", // why\n"l": ["p", "q"], "s": "12", "t": " u"}'
    assert run("convert --to djon --restyle", text).stdout.splitlines() == [
        "{",
        '  "a b" = x y',
        "  n = 1.50",
        '  c = "z" // why',
        '  l = [ "p" "q" ]',
        '  s = "12"',
        '  t = " u"',
        "}",
    ]


@pytest.mark.parametrize(
    ("options", "text", "result"),
    [
        ("--to djon", '{\r\n"a": "b"}', '{\r\n  a = "b"\r\n}\r\n'),
        ("--to djon --strict", '{"a": "b"}', '{\n  a = "b"\n}\n'),
        ("--to djon", '"a"', '"a"\n'),
        ("--to json5", '{"a": "b", "c-d": 1}', '{\n  a: "b",\n  "c-d": 1\n}\n'),
    ],
)
def test_restyling_keeps_the_quotes_that_are_needed(run, options, text, result):
    assert run(f"convert --restyle {options}", text).stdout_bytes.decode() == result
