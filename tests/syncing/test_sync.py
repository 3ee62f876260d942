import pytest
from hypothesis import given
from hypothesis import strategies as st

import jsonkeep
from jsonkeep import Tagged, TextEdit
from tests.support.texts import random_text
from tests.support.values import exactly, random_value, without_tags


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@given(rng=st.randoms(use_true_random=True))
def test_sync_reads_back_and_then_changes_nothing(dialect, rng):
    text = random_text(rng, dialect)[0]
    doc = jsonkeep.loads(text, dialect)
    doc.sync(doc.unwrap())
    doc.sync(doc.unwrap(tags=True))
    assert doc.dumps() == text
    like_a_text = random_text(rng, dialect)[1]
    if dialect == "jsonz":  # which reads a tag inside a tag, but writes none
        like_a_text = without_tags(like_a_text)
    data = rng.choice([random_value(rng, dialect, 3), like_a_text])
    doc.sync(data)
    synced = doc.dumps()
    assert exactly(jsonkeep.loads(bytes(doc), dialect).unwrap()) == exactly(without_tags(data))
    doc.sync(data)
    assert doc.dumps() == synced


def test_an_element_at_the_front_of_a_long_array_is_one_edit():
    text = "[\n" + "".join(f"  {n % 7}, // {n}\n" for n in range(5000)) + "]"
    doc = jsonkeep.loads(text)
    doc.sync(["new", *doc.unwrap()])
    assert doc.edits() == [TextEdit(2, 2, '  "new",\n')]


@pytest.mark.parametrize(
    ("text", "data", "result"),
    [
        ("[0 /*a*/, 1 /*b*/, 0 /*c*/]", [1, 1, 1], "[1 /*a*/, 1 /*b*/, 1 /*c*/]"),
        ('["react@17" /*ui*/, "x"]', ["a", "react@18", "x"], '["a", "react@18" /*ui*/, "x"]'),
        (
            "[{id: 1} /*a*/, {id: 2} /*b*/]",
            [{"id": 2, "n": 0}, {"id": 1, "n": 0}],
            "[{id: 2, n: 0} /*b*/, {id: 1, n: 0} /*a*/]",
        ),
        ("{a: 1, c: 3}", {"z": 0, "a": 1, "b": 2, "c": 3}, "{z: 0, a: 1, b: 2, c: 3}"),
        ("{a: 1 /*a*/, b: 2}", {"b": 2, "a": True}, "{a: true /*a*/, b: 2}"),
    ],
)
def test_matching(text, data, result):
    doc = jsonkeep.loads(text)
    doc.sync(data)
    assert doc.dumps() == result


def test_tags_change_only_where_the_data_has_them():
    doc = jsonkeep.loads("a: $f32 1.50; b: $v [1]", "jamn")
    view = doc["b"]
    doc.sync({"a": Tagged("f64", 1.5), "b": [1, 2]})
    assert doc.dumps() == "a: $f64 1.50; b: $v [1 2]"
    assert view is doc["b"]


@given(rng=st.randoms(use_true_random=True))
def test_renamed_keys_keep_their_comments_and_stand_where_the_data_has_them(rng):
    names = list("abcdef")
    doc = jsonkeep.loads("{\n" + "".join(f"  {n}: '{n}', // {n}\n" for n in names) + "}")
    keys = [name for name in names if rng.random() < 0.4]
    for name in names:
        if name not in keys and rng.random() < 0.8:
            keys.insert(rng.randint(0, len(keys)), name.upper())
    doc.sync({key: key.lower() for key in keys})
    lines = [f"  {key}: '{key.lower()}', // {key.lower()}" for key in keys]
    assert doc.dumps().splitlines()[1:-1] == lines
