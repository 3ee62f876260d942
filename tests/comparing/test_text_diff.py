import difflib
import itertools
import json
import random
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jsonkeep import TextEdit
from jsonkeep.comparing.text_diff import text_edits, unified_diff
from jsonkeep.core import sequences

texts = st.text("ab \r\n", max_size=60)


def checked_edits(old, new):
    edits = text_edits(old, new)
    assert all(a.end <= b.start for a, b in itertools.pairwise(edits))
    for edit in reversed(edits):
        old = old[: edit.start] + edit.text + old[edit.end :]
    assert old == new
    return edits


@given(texts, texts)
def test_edits_are_ordered_and_give_the_new_text(old, new):
    checked_edits(old, new)


@given(st.sets(st.integers(0, 39)), st.sets(st.integers(0, 39), max_size=3))
def test_a_diff_of_distinct_lines_is_the_standard_one(kept, changed):
    old = [f"{n}\n" for n in sorted(kept)]
    new = [f"{n}{'!' * (n in changed)}\n" for n in sorted(kept | changed)]
    wanted = "".join(difflib.unified_diff(old, new, "f", "f"))
    assert unified_diff("".join(old), "".join(new), "f") == wanted


def test_a_number_is_replaced_whole():
    assert checked_edits("[1.1]", "[2.50]") == [TextEdit(1, 4, "2.50")]


def test_a_missing_final_newline_is_marked():
    assert unified_diff("1", "1\n", "f").endswith("-1\n\\ No newline at end of file\n+1\n")


def test_changes_far_apart_among_repeats_stay_apart():
    old = [0, 1] * 10_000
    new = [*old[:10], 2, *old[10:-10], 3, *old[-10:]]
    assert len(sequences.common(old, new)) == len(old)


@pytest.mark.parametrize("kinds", ["cycle", "two", "many"])
@pytest.mark.parametrize("block", [0, 700])
def test_many_changes_among_repeats_stay_small(kinds, block):
    rng = random.Random(0)
    choices = {"two": 2, "many": 30}.get(kinds)
    old = [rng.randrange(choices) if choices else n % 3 for n in range(6000)]
    new = list(old)
    for _ in range(300):
        place = rng.randrange(len(new))
        new[place : place + rng.randrange(2)] = rng.choice([[], [0], ["new"]])
    del new[2000 : 2000 + block]
    pairs = sequences.common(old, new)
    assert all(old[i] == new[j] for i, j in pairs)
    assert all(a < c and b < d for (a, b), (c, d) in itertools.pairwise(pairs))
    assert len(new) - len(pairs) <= 300


def test_a_unique_line_that_moves_does_not_part_the_repeated_ones():
    repeats = [0, 1] * 500
    assert len(sequences.common(["moved", *repeats], [*repeats, "moved"])) == len(repeats)


def test_edits_at_both_ends_of_a_long_line_take_little_memory():
    middle = json.dumps({str(n): [n, "x"] for n in range(20_000)})
    old, new = f"[100,{middle},true]", f"[1000,{middle},false]"
    tracemalloc.start()
    try:
        edits = checked_edits(old, new)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert [edit.text for edit in edits] == ["1000", "false"]
    assert peak < 10 * len(old)


@pytest.mark.parametrize("seed", range(20))
def test_narrowing_loses_no_change(seed, monkeypatch):
    monkeypatch.setattr("jsonkeep.comparing.text_diff._SHORT", 16)
    monkeypatch.setattr("jsonkeep.comparing.text_diff._LANDMARK_LENGTHS", (6,))
    rng = random.Random(seed)
    old = new = "".join(rng.choices("abc ,:\r", k=500))
    for _ in range(seed):
        cut, source = rng.randrange(len(new)), rng.randrange(len(old))
        new = new[:cut] + old[source : source + rng.randrange(20)] + new[cut + rng.randrange(20) :]
    checked_edits(old, new)


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("a/b.json", "a/b.json"),
        ("a b.json", '"a b.json"'),
        ('a"\\\t\n\x1b', r'"a\"\\\t\n\033"'),
    ],
)
def test_a_name_is_quoted_as_by_gnu_diff(name, header):
    assert unified_diff("1\n", "2\n", name).startswith(f"--- {header}\n+++ {header}\n@@")
