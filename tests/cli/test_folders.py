"""Which files a folder stands for."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def checked(run):
    """The files that `check` reports, when all are bad."""

    def checked(arguments):
        lines = run(f"check {arguments}", status=1).stdout.splitlines()
        return [Path(line.partition(":")[0]).as_posix() for line in lines]

    return checked


def test_known_files_in_order(write, checked):
    ours = [
        ".babelrc",
        ".vscode/settings.json",
        "B.JSON5",
        "a/x.jamn",
        "b.hujson",
        "c.sublime-settings",
    ]
    others = [
        "notes.txt",
        "json",
        ".eslintrc",
        "d.sublime-syntax",
        ".git/a.json",
        "a/node_modules/b/c.json",
    ]
    for name in reversed(ours + others):
        write(name, "[")
    assert checked(".") == ours


def test_what_is_named_is_never_skipped(write, checked):
    write("node_modules/a.json", "[")
    write("notes.txt", "[")
    assert checked("notes.txt node_modules") == ["notes.txt", "node_modules/a.json"]


def test_exclude(write, checked):
    for name in ["a.json", "a.min.json", "src/gen/b.json", "src/b.json", "out/c.json"]:
        write(name, "[")
    assert checked(". --exclude *.min.json --exclude src/gen --exclude out/") == [
        "a.json",
        "src/b.json",
    ]


@pytest.mark.skipif(os.name != "posix", reason="needs links and named pipes")
def test_links_and_pipes(write, checked):
    write("a.json", "[")
    os.symlink("a.json", "b.json")
    os.symlink("gone", "c.json")
    os.symlink(".", "loop")
    os.mkfifo("pipe.json")
    assert checked(". a.json") == ["a.json"]


def test_what_programs_write_is_checked_but_not_formatted(run, write, checked):
    for name in ["a.ipynb", "flake.lock", "site.webmanifest"]:
        write(name, "[")
    assert checked(".") == ["a.ipynb", "flake.lock", "site.webmanifest"]
    assert run("format .", status=1).stderr.endswith("1 file failed\n")


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_what_git_ignores(run, write, checked, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(Path.cwd().parent))
    ours = ["a.json", "inner/a.gen.json", "src/b.json", "tracked.gen.json"]
    for name in [*ours, "dist/deep/a.json", "src/é.gen.json", "inner/own.json"]:
        write(name, "[")
    write(".gitignore", "dist/\n*.gen.json\n")
    write("inner/.gitignore", "own.json\n")
    assert "not a git repository" in run("check --gitignore .", status=1).stderr
    for command in ["init -q", "init -q inner", "add -f tracked.gen.json"]:
        subprocess.run(["git", *command.split()], check=True)
    assert checked("--gitignore .") == ours
    assert checked("--gitignore ./src/ dist dist/deep") == ["src/b.json"]
    assert checked("--gitignore dist/deep/a.json") == ["dist/deep/a.json"]
    assert "dist/deep/a.json" in checked(".")


def test_gitignore_without_git(run, write, monkeypatch):
    file = write("a.json", '{"a":1}')
    monkeypatch.setenv("PATH", "")
    assert "--gitignore needs git" in run("format --gitignore a.json .", status=1).stderr
    assert file.read_text() == '{"a":1}'
