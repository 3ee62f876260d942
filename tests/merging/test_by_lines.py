"""The merge of lines, which the command falls back on."""

import random
import shutil
import subprocess

import pytest

from jsonkeep import MergeError
from jsonkeep.merging.by_lines import merge_texts, with_newline
from tests.merging.marked import taking


def merged(base, ours, theirs):
    try:
        return merge_texts(base, ours, theirs)
    except MergeError as error:
        return error.marked


def test_markers_leave_out_what_the_sides_share():
    text = merged("", "a\nb\nc\n1\n2\n3\n4\nd", "a\nB\nc\n1\n2\n3\n4\nD")
    assert text == (
        "a\n<<<<<<< ours\nb\n=======\nB\n>>>>>>> theirs\nc\n1\n2\n3\n4\n"
        "<<<<<<< ours\nd\n=======\nD\n>>>>>>> theirs\n"
    )


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_line_ends_are_no_change(newline):
    ours = newline.join("Abc")
    theirs = with_newline("a\r\nb\r\nC", newline)
    assert merged("a\nb\nc", ours, theirs) == newline.join("AbC")


def edited(lines, chance, mark):
    lines = list(lines)
    for count in range(chance.randint(0, 3)):
        at = chance.randrange(len(lines))
        lines[at : at + chance.randint(0, 2)] = [f"{mark}{count}\n"] * chance.randint(0, 1)
    return "".join(lines)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_it_agrees_with_git_where_no_line_is_repeated(tmp_path):
    chance = random.Random(1)
    lines = [f"{number}\n" for number in range(14)]
    statuses = set()
    for _ in range(60):
        texts = {"ours": edited(lines, chance, "o"), "base": "".join(lines)}
        texts["theirs"] = edited(lines, chance, chance.choice("ot"))
        for name, text in texts.items():
            (tmp_path / name).write_bytes(text.encode())
        git = subprocess.run(["git", "merge-file", "-p", *texts], cwd=tmp_path, capture_output=True)
        statuses.add(bool(git.returncode))
        text = merged(**texts)
        if git.returncode:
            for side in ("ours", "theirs"):
                assert set(texts[side].split()) - set(texts["base"].split()) <= set(
                    taking(side, text).split()
                )
        else:
            assert text == git.stdout.decode()
    assert statuses == {True, False}
