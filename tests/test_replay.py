"""The replay benchmark, on a history whose right counts are known."""

import shutil
import subprocess

import pytest

from tests.benchmarks import history, replay
from tests.benchmarks.history import Commit
from tests.benchmarks.on_node import found

VERSIONS = [
    '{\n  "a": 1\n}\n',
    '{\n  "a": 2\n}\n',  # which any library writes
    '{\n  // why\n  "a": 2\n}\n',  # the same data, so it is not replayed
    '{\n  // why\n  "a": 2,\n  "b": 3\n}\n',  # json loses the comment
    '{\n  // why\n  "b": 3\n}\n',  # so does jsonkeep, with its member
    '{\n  "b": \n',  # not valid, so it is not replayed
]
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


@pytest.fixture
def clone(tmp_path):
    def git(*arguments):
        author = ("-c", "user.name=test", "-c", "user.email=test@example.com")
        subprocess.run(["git", *author, *arguments], cwd=tmp_path, check=True, capture_output=True)

    git("init")
    for text in VERSIONS:
        (tmp_path / "my settings.json").write_bytes(text.encode())
        git("add", ".")
        git("commit", "--no-gpg-sign", "-m", "Change")
    git("clone", "--bare", ".", "bare.git")
    return str(tmp_path / "bare.git")


@needs_git
def test_the_counts_of_a_bare_clone(clone, capsys):
    assert replay.main([clone]) == 0
    report = " ".join(capsys.readouterr().out.partition("In all")[2].split())
    assert report.startswith(
        ": 3 commits"
        " jsonkeep 2 byte for byte ( 67%) 1 lose a comment 0 fail"
        " json 1 byte for byte ( 33%) 2 lose a comment 0 fail"
    )


@needs_git
def test_a_commit_or_a_limit_narrows_the_sample(clone, capsys):
    replay.main([clone + "@HEAD~2"])
    assert "In all: 2 commits" in capsys.readouterr().out
    assert len(list(history.sample(clone, "HEAD", most=4))) == 1  # a quarter from one file


@needs_git
def test_a_commit_that_is_not_there_is_named(clone, capsys):
    with pytest.raises(SystemExit):
        replay.main([clone + "@nowhere"])
    assert "with the commit nowhere" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("written", "verdict"),
    [
        ('["//", 2] // kept', replay.EXACT),
        ('["//",2] //  kept', "differ"),
        ('["//", 2] /* dropped */', replay.LOSES),
        ('["//", 3] // kept', replay.FAILS),
        ('["//", 2 // kept', replay.FAILS),
        (None, replay.FAILS),
    ],
)
def test_verdicts(written, verdict):
    commit = Commit("", "a.json", '["//", 1] /* dropped */ // kept', '["//", 2] // kept')
    assert replay.verdict(commit, written) == verdict


def test_jsonc_parser_is_given_edits_that_lead_to_the_new_data():
    if not found("jsonc-parser"):
        pytest.skip("jsonc-parser is not installed")
    old = '{"gone": 0, "list": [1, 2, {"a": 1}, 4, 5], "z": 1}'
    new = '{"list": [0, 1, {"a": 2}, 4, 6, 7], "new": null, "z": [1]}'
    [written] = replay.with_jsonc_parser([Commit("", "a.json", old, new)])
    assert list(history.data_of(written).items()) == list(history.data_of(new).items())
