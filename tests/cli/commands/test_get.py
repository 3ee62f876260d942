"""What `get` prints."""

import json

import pytest


def test_layout_is_that_of_jq(run):
    data = {"é": [1, 2.5, {}], "b": {"c": None, "d": [], "e": True}}
    text = json.dumps(data)
    assert run("get .", text).stdout == json.dumps(data, indent=2, ensure_ascii=False) + "\n"
    assert run("get -c .", text).stdout == '{"é":[1,2.5,{}],"b":{"c":null,"d":[],"e":true}}\n'


def test_raw_bares_only_strings(run):
    assert run("get -r $.*", '["a\\tb", null, 1]').stdout == "a\tb\nnull\n1\n"


def test_raw_bytes(run):
    assert run("get -r a --dialect djon", b"{a=`\xff\x00`}").stdout_bytes == b"\xff\x00\n"


def test_several_files(run, write):
    write("a.json", '{"n": 1}')
    write("b.djon", "{n = 2}")
    write("c.json", "{}")
    assert run("get n a.json c.json - b.djon", '{"n": 3}', status=1).stdout == "1\n3\n2\n"
    assert run("get -H n a.json b.djon").stdout == "a.json:1\nb.djon:2\n"


def test_stdin_filename_chooses_the_dialect(run):
    assert run("get a --stdin-filename x.djon", "{a = 1}").stdout == "1\n"


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("0.1000000000000000000000001m", "0.1000000000000000000000001"),
        ("123456789012345678901234567890n", "123456789012345678901234567890"),
        ('_Date("2020-01-02T03:04:05Z")', '"2020-01-02T03:04:05.000Z"'),
        (r'"\ud800"', r'"\ud800"'),
    ],
)
def test_exact_values_need_no_warning(run, text, printed):
    assert run("get . --dialect jsonz", text).output == printed + "\n"


def test_stand_ins_are_announced(run, snapshot):
    cases = [
        ("jsonz", b"[NaN, -Infinity, undefined, , _Point({x: 1})]"),
        ("djon", b"{\xff = `\xfe`}"),
        ("jamn", b"[$f32 1.5; =hex= 6869]"),
        ("jamn", b"$f32 1.5"),
    ]
    results = [run(f"get -c . --dialect {dialect}", text) for dialect, text in cases]
    for result in results:
        json.loads(result.stdout, parse_constant=pytest.fail)
    assert "".join(result.output for result in results) == snapshot


def test_raw_lone_surrogate(run):
    result = run("get -r .", r'"a\udc80"')
    assert result.stdout_bytes == "a\ufffd\n".encode()
    assert "lone surrogate" in result.stderr


def test_deepest_nesting(run):
    text = "[" * 256 + "]" * 256
    assert run("get -c .", text).stdout == text + "\n"


def test_colour_on_a_terminal(on_terminal, write, monkeypatch):
    write("a.json", '{"a": ["b", null, 1]}')
    coloured = '{␛[94m"a"␛[0m:[␛[32m"b"␛[0m,␛[90mnull␛[0m,1]}\n'
    assert on_terminal("get -c . a.json")[1].replace("\x1b", "␛") == coloured
    assert on_terminal("get -r a[0] a.json")[1] == "b\n"
    monkeypatch.setenv("NO_COLOR", "1")
    assert on_terminal("get -c . a.json")[1] == '{"a":["b",null,1]}\n'
