"""Users' text stays text in what the commands print."""

import os
import shlex

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs any character in a file's name")
NAME = "x\x1b[2J\ny.json"


@posix
@pytest.mark.parametrize(
    ("command", "text", "status"),
    [
        ("check", "[1 2]", 1),
        ("check", '{"a": 1, "a": 2}', 1),
        ("get b", "{}", 1),
        ("get 0 -H", "[1]", 0),
        ("get 0", "[NaN]", 0),
        ("get 0", r'["\d"]', 0),
        ("set 0 x", "[1]", 0),
        ("tree", "1", 0),
        ("format --check", "[ 1]", 1),
    ],
)
def test_file_names(run, write, command, text, status):
    write(NAME, text)
    shown = run(f"{command} {shlex.quote(NAME)}", status=status).output
    assert r"x\x1b[2J\ny.json" in shown
    assert "\x1b" not in shown


@pytest.mark.parametrize(
    "command", ["sort '\x1b'", "get '$[\"\x9b\"]'", "set '\x1b[0]' 1", "get a '--x\x1b'"]
)
def test_keys_and_paths(run, command):
    status = 2 if "--" in command else 1
    text = r'{"\u001b": {}}' if "set" in command else r'{"\u001b": 1}'
    assert run(command, text, status).stderr.replace("\n", "").isprintable()


@pytest.mark.parametrize("command", ["set b 2 --diff a.json", "get . a.json", "tree a.json"])
def test_a_files_own_controls_do_not_reach_a_terminal(on_terminal, write, monkeypatch, command):
    monkeypatch.setenv("NO_COLOR", "1")
    write("a.json", '{"\x9b": 1, "b": 1} // \x1b[2J\n')
    status, shown = on_terminal(command)
    assert status == 0
    assert "9b" in shown
    assert shown.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    "key", ["name the dialect", "name it with encoding=", "convert with lossy=True"]
)
def test_only_our_own_advice_is_reworded(run, key):
    assert f"no key {key!r}" in run(f"get '{key}'", "{}", status=1).stderr
    message = run("convert --to json", f'{{"{key}": NaN}}', status=1).stderr
    assert f"/{key}" in message
    assert message.endswith("; or convert with --lossy\n")


def test_advice_names_the_flags(run):
    assert "name it with --encoding" in run("get .", b'["\xe9"]', status=1).stderr
    assert "name it with --dialect)" in run("get .", "{a = 1}", status=1).stderr
