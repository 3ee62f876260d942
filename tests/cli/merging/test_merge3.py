"""`merge3` on three files. `test_driver.py` has it under git."""

import json
import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import jsonkeep
from jsonkeep.cli import main
from tests.merging.marked import taking

BASE = '{\n  "a": 1,\n  "m": 0,\n  "n": 0,\n  "z": 1\n}\n'
A_CHANGED = BASE.replace('"a": 1', '"a": 2')
Z_CHANGED = BASE.replace('"z": 1', '"z": 2')
BOTH_CHANGED = BASE.replace("1", "2")
A_CLASHING = BASE.replace('"a": 1', '"a": 3')


@pytest.fixture
def merge(run, write):
    """Give the command's result, and the bytes of ours after it."""

    def merge(base, ours, theirs, options="", status=0):
        write("base", base)
        write("theirs", theirs)
        file = write("ours", ours)
        return run(f"merge3 {options} base ours theirs", status=status), file.read_bytes()

    return merge


def test_a_first_comment_arrives(merge):
    theirs = BASE.replace('"m": 0,', '"m": 0, // why')
    result, text = merge(BASE, A_CHANGED, theirs, "--name a.json")
    assert (result.output, text.decode()) == ("", theirs.replace('"a": 1', '"a": 2'))


def test_a_conflict(merge, snapshot):
    options = "--name app.json --marker-size 9"
    result, text = merge(BASE, BOTH_CHANGED, A_CLASHING, options, status=1)
    assert result.stderr + text.decode() == snapshot


@pytest.mark.parametrize(("side", "value"), [("ours", 2), ("theirs", 3)])
def test_prefer_lists_what_it_settled(merge, snapshot, side, value):
    result, text = merge(BASE, BOTH_CHANGED, A_CLASHING, f"--prefer {side}")
    assert text.decode() == Z_CHANGED.replace('"a": 1', f'"a": {value}')
    assert result.stdout == snapshot


def test_union(merge):
    merge("[1]", "[1, 2]", "[1, 3]", status=1)
    assert merge("[1]", "[1, 2]", "[1, 3]", "--arrays union")[1] == b"[1, 2, 3]"


@pytest.mark.parametrize(
    ("theirs", "status", "line"), [(Z_CHANGED, 0, '+  "z": 2'), (A_CLASHING, 1, "+<<<<<<< ours")]
)
def test_diff_writes_nothing(merge, theirs, status, line):
    result, text = merge(BASE, A_CHANGED, theirs, "--diff --name app.json", status)
    assert text.decode() == A_CHANGED
    assert result.stdout.startswith("--- app.json\n")
    assert line in result.stdout.splitlines()


def test_the_name_chooses_the_dialect(merge):
    result, text = merge("{a = 1}", "{a = 2}", "{a = 1, b = 1}", "--name x/app.djon")
    assert (result.output, jsonkeep.loads(text, "djon")) == ("", {"a": 2, "b": 1})


def test_other_dialects_are_converted_or_refused(run, write):
    write("app.json.orig", BASE)
    file = write("app.json", A_CHANGED)
    write("new.json5", "{\n  a: 1,\n  m: 0,\n  n: 0,\n  z: NaN\n}\n")
    assert "in theirs" in run("merge3 app.json.orig app.json new.json5", status=2).stderr
    assert file.read_text() == A_CHANGED
    write("new.json5", "{\n  a: 1,\n  m: 0,\n  n: 0,\n  z: 0x2 // two\n}\n")
    run("merge3 app.json.orig app.json new.json5")
    assert file.read_text() == BOTH_CHANGED.replace('"z": 2', '"z": 2 // two')


@pytest.mark.parametrize("ending", ["", "oops"], ids=["by structure", "by lines"])
@pytest.mark.parametrize(
    ("mark", "codec"), [("\ufeff", "utf-8"), ("\ufeff", "utf-16-be"), ("", "utf-16-le")]
)
def test_the_encoding_and_line_ends_are_ours(merge, ending, mark, codec):
    def as_ours(text):
        return (mark + text.replace("\n", "\r\n")).encode(codec)

    theirs = (Z_CHANGED + ending).encode("utf-32")
    assert merge(BASE, as_ours(A_CHANGED), theirs)[1] == as_ours(BOTH_CHANGED + ending)
    marked = merge("1\n", as_ours("2\n"), f"3{ending}\n", status=1)[1]
    assert marked == as_ours(f"<<<<<<< ours\n2\n=======\n3{ending}\n>>>>>>> theirs\n")


@pytest.mark.parametrize("options", ["", "--encoding cp1252"])
def test_a_legacy_encoding(merge, options):
    texts = [text.replace("m", "é").encode("cp1252") for text in (BASE, A_CHANGED, Z_CHANGED)]
    assert merge(*texts, options)[1] == BOTH_CHANGED.replace("m", "é").encode("cp1252")


def test_a_side_that_does_not_parse_is_merged_by_lines(merge, snapshot):
    result, text = merge(BASE, A_CHANGED, BASE.replace('"z": 1', '"z": ?'), "--name app.json")
    assert text.decode() == A_CHANGED.replace('"z": 1', '"z": ?')
    assert result.output == snapshot


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    [
        pytest.param("", A_CHANGED, Z_CHANGED, id="both added the file"),
        pytest.param(BASE, BASE.replace('"a"', '"b": 1,\n  "a"'), "", id="a side is empty"),
        pytest.param(
            "/*\n<<<<<<<<< a\n1\n=========\n2\n>>>>>>>>> b\n*/\n{}\n",
            "/*\n1\n*/\n{}\n",
            "/*\n2\n*/\n{}\n",
            id="the base has markers",
        ),
        pytest.param(
            BASE.replace("}", "}?"),
            BASE.replace('"a"', '"k": 1,\n  "a"'),
            BASE.replace('"n"', '"k": 2,\n  "n"'),
            id="lines would repeat a key",
        ),
        pytest.param(
            BASE,
            BASE.replace('"a"', '"k": True,\n  "a"'),
            BASE.replace('"n"', '"k": 2,\n  "n"'),
            id="lines would repeat a key beside a slip",
        ),
        pytest.param(
            "[\n[\n0,\n1,\n2\n]\n", "[\n0,\n1,\n2\n]\n", "[\n[\n0,\n1,\n2\n]\n]\n", id="no text"
        ),
    ],
)
@pytest.mark.parametrize("has_git", [True, False])
def test_lines_in_conflict_lose_no_side(merge, monkeypatch, base, ours, theirs, has_git):
    if not has_git:
        monkeypatch.setenv("PATH", os.getcwd())
    result, text = merge(base, ours, theirs, status=1)
    assert "merged by lines" in result.stderr
    assert (taking("ours", text.decode()), taking("theirs", text.decode())) == (ours, theirs)


def test_prefer_settles_two_added_files_by_key_and_no_lines(merge):
    assert merge("", '{"a": 1}', '{"a": 2, "b": 2}', "--prefer ours")[1] == b'{"a": 1, "b": 2}'
    result, _ = merge("1", "2", "?", "--prefer ours", status=1)
    assert "--prefer does not apply" in result.stderr


NESTED = '{\n  "old": {\n    "a": 1,\n    "m": 0,\n    "z": 1\n  }\n}\n'
COMMENTED = '{\n  // one\n  // two\n  // three\n  "a": 1\n}\n'


def test_edits_to_different_lines_of_a_comment_merge(merge):
    ours, theirs = COMMENTED.replace("one", "ONE"), COMMENTED.replace("three", "THREE")
    assert merge(COMMENTED, ours, theirs)[1].decode() == ours.replace("three", "THREE")


def test_the_librarys_conflict_stands_although_lines_would_merge(merge):
    renamed, changed = NESTED.replace("old", "new"), NESTED.replace('"z": 1', '"z": 2')
    assert "conflict at /old" in merge(NESTED, renamed, changed, status=1)[0].stderr


def test_a_key_is_named(merge):
    def records(*rows):
        return json.dumps([{"rank": rank, "sku": sku, "n": n} for rank, sku, n in rows])

    texts = records((1, "a", 0), (2, "b", 0)), records((1, "a", 5), (2, "b", 0))
    merged = merge(*texts, records((2, "a", 0), (1, "b", 0)), "--key id --key sku")[1]
    assert merged.decode() == records((2, "a", 5), (1, "b", 0))


@pytest.mark.parametrize("ending", ["", "oops\n"], ids=["by members", "by lines"])
def test_the_base_and_labels_are_shown_as_git_shows_them(merge, ending):
    options = "--diff3 -L mine -L old"
    text = merge(BASE, A_CHANGED, A_CLASHING + ending, options, status=1)[1].decode()
    hunk = '<<<<<<< mine\n  "a": 2,\n||||||| old\n  "a": 1,\n=======\n  "a": 3,\n>>>>>>> theirs\n'
    assert text == BASE.replace('  "a": 1,\n', hunk) + ending
    merge(BASE, A_CHANGED, A_CLASHING, "-L 1 -L 2 -L 3 -L 4", status=2)


def test_prefer_names_only_the_elements_that_differ(merge):
    result, _ = merge("[1, 2]", "[1, 2, 3]", "[1, 2, 4]", "--prefer ours")
    assert result.stdout.endswith("; took ours ([3]) over theirs ([4])\n")


def test_the_file_that_is_too_large_is_named(run, write):
    for name in ("base", "ours", "theirs"):
        write(name, BASE)
    os.truncate("theirs", 2**30 + 1)
    assert run("merge3 base ours theirs", status=2).stderr.startswith("theirs:")


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (BASE.replace('"a"', '"k": 1,\n  "a"'), BASE.replace('"z"', '"k": 2,\n  "z"')),
        (
            BASE.replace('  "a": 1,\n', ""),
            BASE.replace('  "a": 1,\n', "").replace('"z"', '"a": 2,\n  "z"'),
        ),
    ],
    ids=["a repeated key", "a removal undone"],
)
def test_what_lines_merge_wrongly_stays_a_conflict(merge, ours, theirs):
    assert "conflict at /" in merge(BASE, ours, theirs, status=1)[0].stderr


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_is_asked_before_lines_are_called_a_conflict(merge):
    base, ours, theirs = ("\n".join(text) + "\n" for text in ("abcd", "aObcdd", "abccd"))
    assert merge(base, ours, theirs)[1].decode().split() == list("aObccdd")


def test_a_sides_own_repeated_key_is_not_silent(merge):
    result, _ = merge(BASE, A_CHANGED, BASE.replace('"z"', '"z": 0,\n  "z"'))
    assert "repeated key 'z'" in result.stderr


def test_a_fault_of_ours_leaves_a_merge_of_lines(write, monkeypatch):
    monkeypatch.setattr(jsonkeep.Document, "merge3", lambda *_, **__: 1 / 0)
    for name, text in {"base": BASE, "ours": A_CHANGED, "theirs": Z_CHANGED}.items():
        write(name, text)
    result = CliRunner().invoke(main, ["merge3", "base", "ours", "theirs"])
    assert (result.exit_code, Path("ours").read_text()) == (0, BOTH_CHANGED)
    assert "ZeroDivisionError" in result.stderr


def test_what_cannot_be_read_leaves_ours_alone(run, merge):
    result, text = merge(BASE, A_CHANGED, b"\xff\xfe\x00\xd8", status=2)
    assert "theirs cannot be read as text" in result.stderr
    assert run("merge3 gone ours theirs", status=2).stderr.startswith("gone: ")
    assert text == Path("ours").read_bytes() == A_CHANGED.encode()
    run("merge3 base gone theirs", status=2)
    assert sorted(os.listdir()) == ["base", "ours", "theirs"]


def test_advice_names_a_flag(merge):
    result, _ = merge('["a"]', b'["\xe9"]', '["b"]', status=1)
    assert "name it with --encoding" in result.stderr


COMMENTED = BASE.replace('"z": 1', '// why\n  "z": 2,')


@pytest.mark.parametrize(("ours", "wanted"), [(A_CHANGED, BOTH_CHANGED), (BASE, Z_CHANGED)])
def test_a_strict_file_gets_no_comment_or_trailing_comma(merge, ours, wanted):
    result, text = merge(BASE, ours, COMMENTED, "--name web/package.json")
    assert text.decode() == wanted
    assert result.stderr == (
        "web/package.json: warning: left out the comments and the trailing commas of theirs, "
        "since package.json must be strict JSON\n"
    )


def test_a_strict_file_gets_no_comment_between_markers(merge):
    theirs = A_CLASHING.replace('"a": 3,', '"a": 3, // why')
    result, text = merge(BASE, A_CHANGED, theirs, "--name package.json", status=1)
    assert taking("theirs", text.decode()) == A_CLASHING
    assert "left out the comments of theirs" in result.stderr


@pytest.mark.parametrize(
    ("ours", "options"),
    [(A_CHANGED, "--dialect jsonc"), ("// ours\n" + A_CHANGED, "")],
    ids=["the dialect is named", "ours has comments already"],
)
def test_comments_enter_a_strict_file_that_is_not_read_as_strict(merge, ours, options):
    assert b"// why" in merge(BASE, ours, COMMENTED, f"--name package.json {options}")[1]


def test_a_comment_that_lines_bring_into_a_strict_file_is_reported(merge):
    result, _ = merge("", "", COMMENTED, "--name package.json")
    assert "a comment, but package.json must be strict JSON" in result.stderr
