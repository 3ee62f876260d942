"""Where an edit goes, and what a bad file does to the rest."""

import os

import pytest
from click.testing import CliRunner

import jsonkeep
from jsonkeep.cli import main

TEXT = '{\r\n  // café\r\n  "port": 80\r\n}\r\n'


@pytest.mark.parametrize(
    ("codec", "option"),
    [
        ("utf-8", ""),
        ("utf-8-sig", ""),
        ("utf-16", ""),
        ("utf-32-be", ""),
        ("cp1252", "--encoding cp1252"),
    ],
)
def test_bytes_are_kept(run, write, codec, option):
    wanted = TEXT.replace("80", '"é"').encode(codec)
    assert run(f"set port é {option}", TEXT.encode(codec)).stdout_bytes == wanted
    file = write("a.jsonc", TEXT.encode(codec))
    assert run(f"set port é {option} --string a.jsonc").output == ""
    assert file.read_bytes() == wanted


@pytest.mark.parametrize(
    ("options", "port", "status", "shows_diff"),
    [
        ("--diff", 81, 0, True),
        ("--diff", 80, 0, False),
        ("--check", 81, 1, False),
        ("--check", 80, 0, False),
        ("--check --diff", 81, 1, True),
    ],
)
def test_previews_neither_write_nor_lock(
    run, write, monkeypatch, options, port, status, shows_diff
):
    monkeypatch.delattr(jsonkeep, "edit")
    file = write("a.jsonc", TEXT)
    for name in ("a.jsonc", "-"):
        shown = run(f"set port {port} {options} {name}", TEXT, status).output
        if shows_diff:
            assert '+  "port": 81' in shown
        else:
            assert shown == (f"{name.replace('-', '<stdin>')}: would change\n" if status else "")
    assert file.read_bytes() == TEXT.encode()


def test_a_diff_keeps_a_legacy_encoding(run):
    diff = run("set port 1 --diff --encoding cp1252", TEXT.encode("cp1252")).stdout_bytes
    assert b"   // caf\xe9\r\n" in diff


def test_bad_files_do_not_stop_the_rest(run, write, snapshot):
    write("comma.json", '{\n  "a": 1\n  "b": 2\n}')
    write("legacy.json", b'{"a": "\xe9"}')
    write("scalar.json", "1")
    os.mkdir("folder")
    good = write("good.json", '{"a": 1}')
    result = run(
        "set a 2 comma.json legacy.json scalar.json folder missing.json good.json", status=1
    )
    assert good.read_text() == '{"a": 2}'
    assert (result.stdout, result.stderr) == ("", snapshot)


@pytest.mark.skipif(os.name != "posix", reason="needs a null device with a path")
def test_only_a_regular_file_is_edited_in_place(run):
    assert "cannot be edited in place" in run(f"set a 1 {os.devnull}", status=1).stderr


def test_a_conflict_is_told_in_the_words_of_the_shell(run, write, monkeypatch, snapshot):
    write("a.json", "{}")
    really_set = jsonkeep.Document.set

    def set_while_another_writes(doc, *arguments, **options):
        write("a.json", "[]")
        return really_set(doc, *arguments, **options)

    monkeypatch.setattr(jsonkeep.Document, "set", set_while_another_writes)
    assert run("set a 1 a.json", status=1).stderr == snapshot


def test_an_unforeseen_error_is_one_line(monkeypatch):
    monkeypatch.setattr(jsonkeep, "load", lambda *_, **__: 1 // 0)
    result = CliRunner().invoke(main, ["get", "a", "one", "two"], catch_exceptions=False)
    assert result.exit_code == 1
    assert [line[:19] for line in result.stderr.splitlines()] == [
        "one: internal error",
        "two: internal error",
    ]
