"""What a script relies on: an edit that can run twice, in a file, a pipe or a preview."""

import json
import os
from pathlib import Path

import pytest

LONG = "x" * 40
EDITS = [
    ("set --if-missing a 2", "{a: null}", "{a: null}"),
    ("set --if-missing b.c 2", "{a: 1}", "{a: 1, b: {c: 2}}"),
    ("set --if-missing a.b 2", "{'a.b': 1}", "{'a.b': 1}"),
    ("set --unique [-] 1", "[true, '1']", "[true, '1', 1]"),
    ("set --unique /- 1", "[1.0]", "[1.0]"),
    ("set --unique [-] '{b: [NaN], a: 1}'", "[{a: 1, b: [NaN]}]", "[{a: 1, b: [NaN]}]"),
    ("set --unique --sort [-] 2", "[1, 3]", "[1, 2, 3]"),
    ("set --sort b 2", "{a: 1, c: 3}", "{a: 1, b: 2, c: 3}"),
    ("set --width 10 b [1,2]", "{\n  a: [0]\n}", "{\n  a: [0],\n  b: [\n    1, 2\n  ]\n}"),
    (
        f'set --width none b \'["{LONG}", "{LONG}"]\'',
        "{\n  a: [0]\n}",
        f'{{\n  a: [0],\n  b: ["{LONG}", "{LONG}"]\n}}',
    ),
    ("delete --if-present a.b", "{a: {b: 1}}", "{a: {}}"),
    ("delete --if-present /a/b", "{a: 1}", "{a: 1}"),
    ("delete --if-present $..b", "{a: 1, b: 2}", "{a: 1}"),
    ("delete --if-present [xml]", "{'[xml]': 1, a: 2}", "{a: 2}"),
    ("rename --if-present a b", "{a: 1}", "{b: 1}"),
    ("move --if-present a b.a", "{a: 1, b: {c: 2}}", "{b: {c: 2, a: 1}}"),
    ("merge '{a: null, b: 1.10 /* B */}'", "{a: 1, c: 2}", "{c: 2, b: 1.10 /* B */}"),
    ("merge --arrays union '{a: [2, 1]}'", "{a: [1]}", "{a: [1, 2]}"),
    ("merge --keep-existing '{a: null, b: 2}'", "{a: 1}", "{a: 1, b: 2}"),
    ("comment-out a.b", "{\n  'a.b': 1\n}", "{\n  // 'a.b': 1\n}"),
    ("comment-out $.a", "{\n  a: 1\n}", "{\n  // a: 1,\n}"),
    ("comment-out --if-present '$[?@ == 1]'", "[\n  1\n]", "[\n  // 1,\n]"),
    ("uncomment a.b", "{\n  // 'a.b': 1\n}", "{\n  'a.b': 1\n}"),
    ("uncomment /a/b", "{a: {\n  // b: 1\n}}", "{a: {\n  b: 1\n}}"),
    ("sort --order natural .", "['v10', 'V9']", "['V9', 'v10']"),
    ("sort --groups .", "[\n  4,\n  3,\n\n  2,\n  1\n]", "[\n  3,\n  4,\n\n  1,\n  2\n]"),
    ("format --trailing-commas", "{a: 1}", "{\n  a: 1,\n}\n"),
]


@pytest.mark.parametrize(
    ("command", "before", "after"), EDITS, ids=[each[0][:40] for each in EDITS]
)
def test_a_second_run_changes_nothing(run, write, command, before, after):
    assert run(f"{command} --dialect json5", before).stdout == after
    files = [write("a.json5", before), write("b.json5", before)]
    preview = run(f"{command} --diff --check a.json5", status=0 if after == before else 1)
    assert bool(preview.stdout) == (after != before)
    assert files[0].read_text() == before

    run(f"{command} a.json5 b.json5")
    for file in files:
        os.utime(file, ns=(0, 0))
    run(f"{command} a.json5 b.json5")
    assert [(file.read_text(), file.stat().st_mtime_ns) for file in files] == [(after, 0)] * 2


@pytest.mark.parametrize("exists", [False, True], ids=["missing", "empty"])
@pytest.mark.parametrize(
    ("command", "data"),
    [
        ("set a.b 1", {"a": {"b": 1}}),
        ("set --unique [-] 1", [1]),
        ("merge '{a: 1}'", {"a": 1}),
        ("merge {}", {}),
    ],
)
def test_create(run, write, command, data, exists):
    if exists:
        write("a.json", "")
    diff = run(f"{command} --create --diff --check a.json", status=1).stdout
    assert [path.read_text() for path in Path().iterdir()] == ([""] if exists else [])
    for _ in range(2):
        run(f"{command} --create a.json")
        text = Path("a.json").read_text()
        assert json.loads(text) == data
    assert diff.splitlines()[3:] == ["+" + line for line in text.splitlines()]


def test_other_options(run):
    assert run("merge --arrays append '{a: [1]}'", "{a: [1]}").stdout == "{a: [1, 1]}"
    assert run("format --fit-arrays", '{"a":[1,2]}').stdout == '{\n  "a": [1, 2]\n}\n'


def test_a_file_wins_over_an_inline_patch(run, write):
    write("{a}", '{"a": 2}')
    assert run("merge {a}", '{"a": 1}').stdout == '{"a": 2}'


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("--default 5 a", "null\n"),
        ("--default 5 a.b", "5\n"),
        ("--default null /x", "null\n"),
        ("--default word $..x", '"word"\n'),
        ("--default '' --raw x", "\n"),
        ("--default 3.10 --raw x", "3.10\n"),
        ("--default '{k: 1}' --keys --raw x", "k\n"),
        ("--keys -c .", '["z","a"]\n'),
        ("--keys --raw z", "0\n1\n"),
    ],
)
def test_get(run, arguments, printed):
    assert run(f"get {arguments}", '{"z": [7, 8], "a": null}').stdout == printed


def test_what_still_fails(run, write, snapshot):
    text = '{\n  "a.b": 1,\n  "a": {"b": 2},\n  // "n": 2,\n  "n": 1\n}'
    file = write("a.jsonc", text)
    write("bad.json", "{")
    statuses = {
        "get --default 1 a bad.json": 1,
        "get --default 1 a missing.json": 1,
        "get --default 1 a.b a.jsonc": 1,
        "get --keys n a.jsonc": 1,
        "delete --if-present a.b a.jsonc": 1,
        "delete --if-present a missing.json": 1,
        "set --create a 1 no/folder.json": 1,
        "set --create --diff a 1 no/folder.json": 1,
        "set --create a 1 bad.json": 1,
        "set --unique n 1 a.jsonc": 2,
        "set --if-missing list[-] 1 a.jsonc": 2,
        "set --sort --after n m 1 a.jsonc": 2,
        "set --width wide n 1 a.jsonc": 2,
        "merge '{a: }' a.jsonc": 2,
        "comment-out typo a.jsonc": 1,
        "uncomment typo a.jsonc": 1,
        "uncomment n a.jsonc": 0,
    }
    shown = [run(each, status=status).output.split("\n\n")[-1] for each, status in statuses.items()]
    assert file.read_text() == text
    assert "".join(map("$ {}\n{}".format, statuses, shown)) == snapshot
