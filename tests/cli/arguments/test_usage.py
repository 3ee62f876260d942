"""Help, bad usage and completion."""

import pytest
from click.testing import CliRunner

import jsonkeep
from jsonkeep.cli import main


@pytest.mark.parametrize("command", ["", *main.commands])
def test_help(run, snapshot, command):
    text = run(f"{command} --help").stdout
    assert f"jsonkeep {command}" in text.partition("Example")[2]
    assert text == snapshot


def test_version(run):
    assert run("--version").stdout == f"jsonkeep {jsonkeep.__version__}\n"


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("frobnicate", "frobnicate"),
        ("get", "PATH"),
        ("get a --dialect yaml", "jamn"),
        ("get a --dialect", "--dialect"),
        ("set a", "VALUE"),
        ("set a --dif", "--diff"),
        ("set -x a 1", "-x"),
    ],
)
def test_bad_usage_that_click_words(run, command, named):
    assert named in run(command, '{"a": 1}', status=2).stderr.splitlines()[-1]


def test_bad_usage(run, snapshot):
    commands = [
        "get a --encoding klingon",
        "get a --encoding rot13",
        "get a --encoding idna",
        "get a - -",
        "get '$.['",
        "get /a~b",
        "set a 1 --string --json",
        "set a word --json",
        "set a '[1,'",
        "set b 1 --before a --after a",
        "merge -",
        "format --indent wide",
        "convert",
        "convert --to json5 --canonical",
        "convert --to json5 --output c a b",
    ]
    errors = [run(command, '{"a": 1}', status=2).stderr.split("\n\n")[-1] for command in commands]
    assert "".join(map("$ {}\n{}".format, commands, errors)) == snapshot


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("jsonkeep me", "plain,merge\nplain,merge3"),
        ("jsonkeep delete --k", "plain,--keep-comments"),
        ("jsonkeep convert --to ja", "plain,jaxn\nplain,jamn"),
        ("jsonkeep set a 1 ap", "file,ap"),
    ],
)
def test_completion(words, offered):
    env = {"_JSONKEEP_COMPLETE": "bash_complete", "COMP_WORDS": words}
    result = CliRunner().invoke(main, env={**env, "COMP_CWORD": str(words.count(" "))})
    assert result.stdout.strip() == offered


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_completion_script(run, shell):
    assert f"_JSONKEEP_COMPLETE={shell}_complete" in run(f"completion {shell}").stdout
