import difflib
import itertools

from hypothesis import given
from hypothesis import strategies as st

from jsonkeep.diff import sequences
from jsonkeep.diff.text import text_edits, unified_diff

texts = st.text("ab \r\n", max_size=60)


@given(texts, texts)
def test_edits_are_ordered_and_give_the_new_text(old, new):
    edits = text_edits(old, new)
    assert all(a.end <= b.start for a, b in itertools.pairwise(edits))
    for edit in reversed(edits):
        old = old[: edit.start] + edit.text + old[edit.end :]
    assert old == new


@given(st.sets(st.integers(0, 39)), st.sets(st.integers(0, 39), max_size=3))
def test_a_diff_of_distinct_lines_is_the_standard_one(kept, changed):
    old = [f"{n}\n" for n in sorted(kept)]
    new = [f"{n}{'!' * (n in changed)}\n" for n in sorted(kept | changed)]
    wanted = "".join(difflib.unified_diff(old, new, "f", "f"))
    assert unified_diff("".join(old), "".join(new), "f") == wanted


def test_a_missing_final_newline_is_marked():
    assert unified_diff("1", "1\n", "f").endswith("-1\n\\ No newline at end of file\n+1\n")


def test_changes_far_apart_among_repeats_stay_apart():
    old = [0, 1] * 10_000
    new = [*old[:10], 2, *old[10:-10], 3, *old[-10:]]
    assert len(sequences.common(old, new)) == len(old)
