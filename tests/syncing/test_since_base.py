"""`sync(base=)` writes only what differs between the base and the data."""

import random

import pydantic
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jsonkeep
from tests.support.values import random_value

CASES = {
    "dropped key": ("{x: 1, a: 1}", {"a": 1}, {"a": 2}, "{x: 1, a: 2}"),
    "same default": ("{a: 1}", {"a": 1, "b": 0}, {"a": 2, "b": 0}, "{a: 2}"),
    "changed default": ("{x: 1, b: 1}", {"a": 0, "b": 1}, {"a": 2, "b": 1}, "{x: 1, a: 2, b: 1}"),
    "coercion": ("{a: '1', b: 1}", {"a": 1, "b": 1.0}, {"a": 1, "b": 1.0}, "{a: '1', b: 1}"),
    "removed": ("{a: 1, x: 1}", {"a": 1, "b": 0}, {}, "{x: 1}"),
    "new key that the file has": ("{x: 1 /* X */}", {}, {"x": 2}, "{x: 2 /* X */}"),
    "renamed": (
        "{a: {n: '1', x: 1} /* A */}",
        {"a": {"n": 1}},
        {"b": {"n": 1}},
        "{b: {n: '1', x: 1} /* A */}",
    ),
    "renamed default": ("{x: 1}", {"a": "v"}, {"b": "v"}, '{x: 1, b: "v"}'),
    "shorthand": (
        "{a: 'h'}",
        {"a": {"h": 1, "p": 1}},
        {"a": {"h": 1, "p": 2}},
        "{a: {h: 1, p: 2}}",
    ),
    "default object loses a key": (
        "{x: 1}",
        {"a": {"b": 1, "c": 1}},
        {"a": {"b": 1}},
        "{x: 1, a: {b: 1}}",
    ),
    "default array": ("{x: 1}", {"a": [1]}, {"a": [1, 2]}, "{x: 1, a: [1, 2]}"),
    "coerced elements": ("['1', '2' /* B */]", [1, 2], [2, 3], "['2' /* B */, 3]"),
    "reordered": ("['1' /* A */, '2']", [1, 2], [2, 1], "['2', '1' /* A */]"),
    "sorted by the program": ("['3', '1', '2']", [1, 2, 3], [2, 3, 4], "['3', '2', 4]"),
    "filtered by the program": ("[1, null, 2]", [1, 2], [2], "[null, 2]"),
    "made unique by the program": ("[1, 2, 1]", [1, 2], [2], "[2]"),
    "added by the program": ("[1]", [0, 1], [0, 1, 2], "[1, 2]"),
    "elements that defaults make equal": (
        "[{}, {on: true}]",
        [{"on": True}, {"on": True}],
        [{"on": True, "n": 1}, {"on": True}],
        "[{n: 1}, {on: true}]",
    ),
    "unchanged set": (
        "{s: [2, 1], a: 1}",
        {"s": {1, 2}, "a": 1},
        {"s": {1, 2}, "a": 2},
        "{s: [2, 1], a: 2}",
    ),
}


@pytest.mark.parametrize(("before", "base", "data", "after"), CASES.values(), ids=CASES)
def test_case(before, base, data, after):
    doc = jsonkeep.loads(before, "json5")
    doc.sync(data, base=base)
    assert doc.dumps() == after


def test_tags_stay():
    doc = jsonkeep.loads("{p: _P({x: 1, y: _Q(2)})}", "jsonz")
    doc.sync({"p": {"x": 3}}, base={"p": {"x": 1}})
    assert doc.dumps() == "{p: _P({x: 3, y: _Q(2)})}"


def test_the_deepest_nesting():
    def nested(leaf):
        return jsonkeep.loads('[{"a":' * 128 + leaf + "}]" * 128)

    doc = nested('"1"')
    doc.sync(nested("2").unwrap(), base=nested("1").unwrap())
    assert doc.dumps() == nested("2").dumps()


@given(rng=st.randoms(use_true_random=True))
def test_with_the_files_own_data_as_base_it_is_a_plain_sync(rng):
    pool = [random_value(rng) for _ in range(4)]
    old, new = ({"a": rng.choices(pool, k=rng.randrange(6))} for _ in range(2))
    doc = jsonkeep.loads(jsonkeep.dumps(old))
    doc.sync(new, base=old)
    assert doc.unwrap() == new


class Job(pydantic.BaseModel):
    name: str
    every: int = 60
    on: bool = True


@pytest.mark.parametrize("seed", range(100))
def test_a_model_reads_back_as_it_was_changed(seed):
    rng = random.Random(seed)
    extras = [{}, {"every": "5"}, {"every": 60}, {"on": "no"}]
    written = [{"name": f"j{n}", "id": n, **rng.choice(extras)} for n in range(5)]
    doc = jsonkeep.loads(jsonkeep.dumps(written))
    jobs = [Job(**each) for each in written]
    base = [job.model_dump() for job in jobs]
    jobs = rng.sample(jobs, 4) if rng.random() < 0.5 else [*jobs, Job(name="new")]
    changed = rng.choice(jobs)
    changed.every = 7

    doc.sync(jobs, base=base)
    assert [Job(**each) for each in doc.unwrap()] == jobs
    for each in doc.unwrap():
        if each["name"] != "new":
            change = {"every": 7} if each["name"] == changed.name else {}
            assert each == written[int(each["name"][1:])] | change
