"""`merge3` as git's merge driver, in real repositories."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.merging.marked import taking

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")

FILE = Path("my config/app.jsonc")
BASE = '{\n  "a": 1 // A\n}\n'


def having(*members):
    """The base, with more members that each have a comment."""
    lines = [('"a": 1', "A"), *((f'"{key}": {value}', key.upper()) for key, value in members)]
    *others, (last, comment) = lines
    body = "".join(f"  {member}, // {comment}\n" for member, comment in others)
    return f"{{\n{body}  {last} // {comment}\n}}\n"


def git(*arguments, status=0):
    done = subprocess.run(["git", *arguments], capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def commit(branch, text, start="base"):
    git("checkout", "-q", "-B", branch, start)
    FILE.parent.mkdir(exist_ok=True)
    FILE.write_bytes(text.encode() if isinstance(text, str) else text)
    git("add", ".")
    git("commit", "-qm", branch)


@pytest.fixture(autouse=True)
def _repository(_empty_folder, monkeypatch, program):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)  # as in a hook, they would lead to another repository
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("GIT_EDITOR", "true")
    git("init", "-q", "-b", "empty")
    git("config", "user.name", "test")
    git("config", "user.email", "test@example.invalid")
    driver = f"{shlex.join(program)} merge3 --name %P --marker-size %L %O %A %B"
    git("config", "merge.jsonkeep.driver", driver)
    Path(".gitattributes").write_text("*.jsonc merge=jsonkeep\n")
    git("add", ".")
    git("commit", "-qm", "empty")
    commit("base", BASE, start="empty")


# In a rebase, "ours" is the branch that is rebased onto.
@pytest.mark.parametrize(("command", "order"), [("merge", 1), ("cherry-pick", 1), ("rebase", -1)])
def test_each_side_adds_a_key(command, order):
    commit("theirs", having(("c", 3)))
    commit("ours", having(("b", 2)))
    git(command, "theirs")
    assert FILE.read_text() == having(*[("b", 2), ("c", 3)][::order])
    assert git("status", "--porcelain") == ""


@pytest.mark.parametrize(("command", "order"), [("merge", 1), ("cherry-pick", 1), ("rebase", -1)])
def test_a_conflict(command, order):
    texts = having(("b", 2)), having(("b", 3))
    commit("theirs", texts[1])
    commit("ours", texts[0])
    assert f"{FILE.as_posix()}:3: conflict at /b" in git(command, "theirs", status=1)
    marked = FILE.read_text()
    assert (taking("ours", marked), taking("theirs", marked)) == texts[::order]


@pytest.mark.parametrize(("start", "theirs"), [("empty", having(("c", 3))), ("base", "{\n?\n}\n")])
def test_both_added_or_one_broke_it(start, theirs):
    commit("theirs", theirs, start)
    commit("ours", ours := having(("b", 2)), start)
    git("merge", "theirs", status=1)
    assert (taking("ours", FILE.read_text()), taking("theirs", FILE.read_text())) == (ours, theirs)


def test_utf16_which_git_takes_for_binary():
    commit("wide", BASE.encode("utf-16"))
    commit("theirs", having(("c", 3)).encode("utf-16"), "wide")
    commit("ours", having(("b", 2)).encode("utf-16"), "wide")
    git("merge", "theirs")
    assert FILE.read_bytes() == having(("b", 2), ("c", 3)).encode("utf-16")


def criss_cross(left, right, on_left, on_right):
    """Two branches that have merged each other, with these results. So they have two bases."""
    commit("left", left)
    commit("right", right)
    for branch, start, other, text in [
        ("theirs", "right", "left", on_right),
        ("ours", "left", "right", on_left),
    ]:
        git("checkout", "-q", "-B", branch, start)
        git("merge", "--no-commit", "--strategy", "ours", other)
        FILE.write_bytes(text.encode())
        git("commit", "-qam", branch)
    assert len(git("merge-base", "--all", "ours", "theirs").split()) == 2


def test_a_criss_cross_whose_bases_merge():
    both = ("b", 2), ("c", 3)
    criss_cross(*map(having, both), having(*both, ("d", 4)), having(*both, ("e", 5)))
    git("merge", "theirs")
    assert FILE.read_text() == having(*both, ("d", 4), ("e", 5))


def test_a_criss_cross_that_was_settled_in_two_ways():
    texts = having(("b", 2)), having(("b", 3))
    criss_cross(*texts, *texts)
    shown = git("merge", "theirs", status=1)
    assert "the base holds conflict markers" in shown
    assert "conflict at /b" not in shown  # which only the merge of the two bases had
    assert (taking("ours", FILE.read_text()), taking("theirs", FILE.read_text())) == texts


def test_a_conflict_is_told_of_where_the_attributes_ask_for_longer_markers():
    Path(".git/info/attributes").write_text("*.jsonc conflict-marker-size=9\n")
    commit("theirs", having(("b", 3)))
    commit("ours", having(("b", 2)))
    assert "conflict at /b" in git("merge", "theirs", status=1)


def test_diff_serves_git(program):
    Path(".git/info/attributes").write_text("*.jsonc diff=jsonkeep\n")
    git("config", "diff.jsonkeep.command", f"{shlex.join(program)} diff")
    name = FILE.as_posix()
    assert git("diff", "empty", "base") == f'{name}:1: added at the root: {{"a":1}}\n'
    assert git("diff", "base", "empty") == f'{name}:1: removed at the root: {{"a":1}}\n'
    commit("broken", BASE + "?\n")
    shown = git("diff", "base", "broken")
    assert "\n+?\n" in shown and f"{name}:4:1: " in shown
    commit("changed", BASE.replace("1", "2"))
    assert git("diff", "base") == f"{name}:2: changed /a: 1 -> 2\n"
    git("mv", name, "new.jsonc")
    shown = git("diff", "-M10", "base")
    assert shown == f"new.jsonc: was {name}\nnew.jsonc:2: changed /a: 1 -> 2\n"


def test_a_criss_cross_that_was_settled_in_one_way():
    settled = having(("b", 2))
    criss_cross(settled, having(("b", 3)), "// ours\n" + settled, settled + "// theirs\n")
    git("merge", "theirs")
    assert FILE.read_text() == f"// ours\n{settled}// theirs\n"


def test_a_preference_can_be_given_for_one_merge(program):
    commit("theirs", having(("b", 3), ("c", 4)))
    commit("ours", having(("b", 2)))
    driver = f"{shlex.join(program)} merge3 --prefer ours --name %P %O %A %B"
    git("-c", f"merge.jsonkeep.driver={driver}", "merge", "theirs")
    assert FILE.read_text() == having(("b", 2), ("c", 4))
    assert "--prefer" not in git("config", "merge.jsonkeep.driver")
