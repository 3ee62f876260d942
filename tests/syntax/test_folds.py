"""A very wide container is built a run at a time, and behaves as if it were built whole."""

import json
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import jsonkeep
from jsonkeep.syntax.grammar import MEMBERS_IN_A_RUN
from tests.support.values import exactly

COUNT = 20 * MEMBERS_IN_A_RUN + 7
FILLER = "x" * 90  # so that so few members are long enough to fold
EDGES = [0, 1, MEMBERS_IN_A_RUN - 1, MEMBERS_IN_A_RUN, 2 * MEMBERS_IN_A_RUN - 1, COUNT - 1]


def wide_data(rng, is_object):
    values = [rng.choice([f"{n}{FILLER}"] * 200 + [[n], {"a": n}]) for n in range(COUNT)]
    return {f"key{n}": value for n, value in enumerate(values)} if is_object else values


def folded_runs(doc):
    return sum(run.members is None for run in doc._draft.root.value.folds._runs)


def edit(rng, doc, is_object, size):
    at = min(rng.choice([*EDGES, rng.randrange(COUNT)]), size - 1)
    key = f"key{at}" if is_object else at
    choice = rng.randrange(5)
    if is_object and key not in doc:
        doc[key] = None
    elif choice == 0:
        del doc[key]
    elif choice == 1:
        doc.set([f"new{rng.random()}" if is_object else "-"], [1], before=key)
    elif choice == 2:
        doc.at([key]).move([key], after="key3" if is_object else 3)
    elif choice == 3:
        with pytest.raises(InterruptedError), doc.transaction():
            del doc[key]
            raise InterruptedError
    else:
        doc[key] = rng.choice([1, "text", {"b": 2}])


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@pytest.mark.parametrize("is_object", [True, False])
def test_edits_give_what_they_would_unfolded(dialect, is_object):
    text = jsonkeep.dumps(wide_data(random.Random(0), is_object), dialect)
    for seed in range(8):
        folded, whole = jsonkeep.loads(text, dialect), jsonkeep.loads(text, dialect)
        assert len(list(whole)) == COUNT
        for step in range(3):
            for doc in (folded, whole):
                edit(random.Random(10 * seed + step), doc, is_object, COUNT - step)
            assert folded.dumps() == whole.dumps()
        assert exactly(folded.unwrap()) == exactly(jsonkeep.loads(whole.dumps(), dialect).unwrap())


@pytest.mark.parametrize(("is_object", "key"), [(True, "key300"), (False, 300), (False, -300)])
def test_one_edit_builds_few_members(is_object, key):
    data = wide_data(random.Random(0), is_object)
    doc = jsonkeep.loads(json.dumps(data, indent=2))
    doc[key] = data[key] = 1
    assert doc.dumps() == json.dumps(data, indent=2)
    assert folded_runs(doc) >= 2


def test_a_key_is_found_however_it_is_spelled_and_repeated():
    text = json.dumps(wide_data(random.Random(0), True), indent=2)
    text = text.replace('"key300"', '"\\u006bey1"').replace('"key500"', '"key2"')
    doc = jsonkeep.loads(text)
    assert (doc["key1"], doc["key2"]) == ("300" + FILLER, "500" + FILLER)
    assert "key300" not in doc and 300 not in doc
    del doc["key2"]
    assert '"key2"' not in doc.dumps() and len(doc) == COUNT - 3


def test_an_index_out_of_range():
    doc = jsonkeep.loads(json.dumps(wide_data(random.Random(0), False)))
    for at in (COUNT, -COUNT - 1):
        with pytest.raises(IndexError):
            doc[at]


def test_threads_unfold_one_chain():
    text = json.dumps(list(range(20_000)))
    wanted = list(range(0, 20_000, 50))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for _ in range(5):
            doc = jsonkeep.loads(text)
            doc[0] = 0.5
            with ThreadPoolExecutor(4) as pool:
                printed = pool.submit(doc.dumps)
                assert list(pool.map(doc.__getitem__, wanted[1:])) == wanted[1:]
            doc[10_000] = 0.5
            assert printed.result() == text.replace("[0,", "[0.5,")
            assert doc.unwrap() == [0.5 if n in (0, 10_000) else n for n in range(20_000)]
    finally:
        sys.setswitchinterval(interval)
