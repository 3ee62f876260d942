"""FILE arguments, and their absence."""

import os
import subprocess
import sys

import pytest

from jsonkeep.cli.arguments import options


@pytest.mark.parametrize(
    "command",
    [
        "set port a.json",
        "set port a.json --diff",
        "set port missing.json",
        "set port 1 --comment a.json",
        "comment . a.json",
        "rename port a.json",
        "delete a.json",
        "get a.json",
        "merge a.json",
        "sync a.json",
        "convert --to json --output a.json",
    ],
)
def test_a_file_that_slipped_into_an_empty_variables_place(run, write, command):
    file = write("a.json", '{"port": 80}')
    result = run(command, "", status=2)
    assert ".json' was taken for" in result.stderr
    assert (result.stdout, file.read_text()) == ("", '{"port": 80}')


@pytest.mark.parametrize(
    ("command", "stdin"),
    [
        ("set a a.json", "{}"),
        ("set a a.json -", ""),
        ("set a x", ""),
        ("set a x --stdin-filename a.json", ""),
    ],
)
def test_what_is_no_such_slip(run, write, command, stdin):
    write("a.json", "{}")
    write("a", "")
    assert '"a": "' in run(command, stdin).stdout


def test_windows_expands_files_and_nothing_else(run, write, monkeypatch):
    monkeypatch.setattr(options, "_ON_WINDOWS", True)
    monkeypatch.setenv("FOLDER", "in")
    files = [write(name, '{"a": ""}') for name in ("in/a.json", "in/b.json", "c[1].json")]
    other = write("c1.json", "{}")
    run("set a $FOLDER/*.json $FOLDER/*.json c[1].json")
    assert {file.read_text() for file in files} == {'{"a": "$FOLDER/*.json"}'}
    assert other.read_text() == "{}"


def test_click_expands_nothing_on_windows(write):
    file = write("a.json", '{"a": ""}')
    script = (
        "import os, types, click.core, jsonkeep.cli\n"
        "click.core.os = types.SimpleNamespace(**{**vars(os), 'name': 'nt'})\n"
        "jsonkeep.cli.main()"
    )
    subprocess.run([sys.executable, "-c", script, "set", "a", "*.json", "a.json"], check=True)
    assert file.read_text() == '{"a": "*.json"}'


@pytest.mark.skipif(os.name == "nt", reason="there it is the program's job")
def test_elsewhere_expanding_is_the_shells_job(run, write):
    write("a.json", "{}")
    assert "No such file" in run("get . *.json", status=1).stderr
