"""Ways to run the command line, each in an empty folder."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from jsonkeep.cli import main


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture
def write():
    """Make a file, and its folders."""

    def write(name, content):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def run():
    """Run a command in this process, and check its exit status."""

    def run(command, stdin=None, status=0):
        result = CliRunner().invoke(
            main, shlex.split(command), stdin, catch_exceptions=False, terminal_width=80
        )
        assert result.exit_code == status, result.output
        assert "internal error" not in result.output
        return result

    return run


@pytest.fixture
def program():
    """The arguments that start a real process."""
    return [sys.executable, "-m", "jsonkeep"]


@pytest.fixture
def on_terminal(program):
    """Run a real process on a pseudo-terminal. Give its exit status and all that it showed."""
    pty = pytest.importorskip("pty")

    def on_terminal(command):
        ours, theirs = pty.openpty()
        process = subprocess.Popen(
            [*program, *shlex.split(command)], stdin=theirs, stdout=theirs, stderr=theirs
        )
        os.close(theirs)
        shown = b""
        try:
            while chunk := os.read(ours, 65536):
                shown += chunk
        except OSError:  # Linux's way to say that the other end has closed
            pass
        finally:
            os.close(ours)
        return process.wait(30), shown.decode().replace("\r\n", "\n")

    return on_terminal
