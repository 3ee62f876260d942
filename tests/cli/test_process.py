"""What only a real process shows: locales, pipes, signals, terminals and imports."""

import os
import signal
import subprocess
import sys

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@posix
def test_an_ascii_locale(program):
    env = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    text = '{"é": "x"} // ü\r\n'
    done = subprocess.run(
        [*program, "set", "é".encode(), "ß".encode()],
        input=text.encode(),
        capture_output=True,
        env=env,
    )
    assert (done.stdout, done.stderr) == (text.replace("x", "ß").encode(), b"")


@posix
def test_a_closed_pipe_is_quiet(program):
    with subprocess.Popen([*program, "get", "."], **PIPES) as process:
        process.stdout.close()
        process.stdin.write(b"[1]")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk(program):
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [*program, "get", "."], input=b"1", stdout=full, stderr=subprocess.PIPE
        )
    assert (done.returncode, done.stderr) == (1, b"jsonkeep: No space left on device\n")


@posix
def test_ctrl_c_is_quiet(program, write):
    write("a.json", "1")

    def as_at_a_prompt():  # a background job inherits an ignored SIGINT
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*program, "get", ".", "a.json", "-"]
    with subprocess.Popen(command, preexec_fn=as_at_a_prompt, **PIPES) as process:
        assert process.stdout.readline() == b"1\n"
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", 130)


def test_editors_take_turns(program, write):
    file = write("a.json", "{}")
    editors = [subprocess.Popen([*program, "set", key, "1", "a.json"]) for key in "abcd"]
    assert [editor.wait() for editor in editors] == [0] * 4
    assert file.read_text().count("1") == 4


def test_no_file_on_a_terminal(on_terminal):
    status, shown = on_terminal("get a")
    assert status == 2
    assert "Missing FILE" in shown


def test_colour(on_terminal, write, monkeypatch, snapshot):
    write("a.json", '{"a": 1}\n')
    write("bad.json", "[1 2]")
    command = "set a 2 --diff a.json bad.json"
    assert on_terminal(command)[1].replace("\x1b", "␛") == snapshot
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in on_terminal(command)[1]


def test_get_imports_little(write):
    write("a.json", '{"a": 1}')
    script = (
        "import atexit, gc, locale, sys, click, jsonkeep  # click's --help needs locale\n"
        "jsonkeep.load('a.json'); before = set(sys.modules)\n"
        "from jsonkeep.cli import main; main(['get', 'a', 'a.json'], standalone_mode=False)\n"
        "print(*set(sys.modules) - before)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    value, *added = printed.split()
    assert value == "1"
    assert [name for name in added if not name.startswith("jsonkeep.")] == []
    assert [name for name in added if ".commands." in name] == ["jsonkeep.cli.commands.get"]


def test_without_gc_freeze_as_in_pypy(run, monkeypatch):
    monkeypatch.delattr("gc.freeze", raising=False)
    assert run("get 0", "[1]").stdout == "1\n"
