"""Large batches."""

import subprocess

import pytest

from jsonkeep.cli import batch


@pytest.fixture
def files(write):
    return [write(f"{n:03}.json", "[1 2]" if n % 10 == 3 else f'{{"n":{n}}}') for n in range(100)]


def test_workers_report_as_one_process_does(program, run, files):
    done = subprocess.run([*program, "check", "--jobs", "3", "."], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "100 files checked, 10 problems in 10 files\n")
    assert done.stdout == run("check --jobs 1 .", status=1).stdout


def test_workers_format_in_place(program, files):
    done = subprocess.run([*program, "format", "--jobs", "3", "."], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.endswith("90 files reformatted, 10 files failed\n")
    assert files[99].read_text() == '{\n  "n": 99\n}\n'


def test_without_semaphores_one_process_does_it(run, files, monkeypatch):
    refusals = []

    def refuse(*_, **__):
        refusals.append(True)
        raise NotImplementedError

    monkeypatch.setattr(batch, "ProcessPoolExecutor", refuse)
    assert run("check --jobs 2 .", status=1).stdout.count("\n") == 10
    assert refusals


def test_the_bar_makes_way_and_leaves_no_trace(on_terminal, files, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    _, shown = on_terminal("check .")
    assert "] 0/100 files" in shown
    left = [line.rpartition("\r\x1b[K")[2] for line in shown.splitlines(True) if "\n" in line]
    assert not any("/100" in line for line in left)
    assert left[-1].endswith("100 files checked, 10 problems in 10 files\n")


def test_warnings_come_from_workers_and_are_no_failure(program, write):
    for n in range(100):
        write(f"{n:03}.json", r'["D:\dev"]' if n % 50 == 0 else "[]")
    command = [program[0], "-W", "error", *program[1:], "format", "--jobs", "2", "."]
    done = subprocess.run(command, capture_output=True, text=True)
    *warnings, count = done.stderr.splitlines()
    assert [line[:22] for line in warnings] == ["000.json:1:5: warning:", "050.json:1:5: warning:"]
    assert (done.returncode, count) == (0, "100 files reformatted")
