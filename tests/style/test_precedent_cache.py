"""A remembered search gives what a new one would, whatever was edited in between."""

import json

import pytest

import jsonkeep
from jsonkeep.model.draft import MOST_CHANGES

FAR = 400  # members, which is beyond a near search


def with_far_member(value):
    """A text whose only precedent for a string is `value`, at its other end."""
    numbers = "".join(f"  k{n}: {n},\n" for n in range(FAR))
    return jsonkeep.loads(f"{{\n  far: {value},\n{numbers}  near: 0,\n}}", "json5")


def quote_of_a_new_string(doc):
    """It is taken out again, so as to be no precedent itself."""
    doc["new"] = "text"
    mark = doc.at("/new").raw[0]
    del doc["new"]
    return mark


def set_raw(doc):
    doc.at("/far").raw = "'a'"


def set_raw_deep(doc):
    doc.at("/far").raw = "{a: [[1, 'a']]}"


def assign_a_view(doc):
    doc["far"] = jsonkeep.loads("['a']", "json5").root


def insert_a_view(doc):
    doc.set("/other", jsonkeep.loads("['a']", "json5").root, before="far")


def set_raw_and_then_much_else(doc):
    set_raw(doc)
    for n in range(MOST_CHANGES + 1):
        doc["near"] = n


@pytest.mark.parametrize(
    "edit", [set_raw, set_raw_deep, assign_a_view, insert_a_view, set_raw_and_then_much_else]
)
def test_a_precedent_that_arrives_later_is_seen(edit):
    doc = with_far_member("1")
    assert quote_of_a_new_string(doc) == '"'
    edit(doc)
    assert quote_of_a_new_string(doc) == "'"


@pytest.mark.parametrize("edit", ['del doc["far"]', "doc.at('/far').raw = '\"a\"'"])
def test_a_precedent_that_has_gone_is_forgotten(edit):
    doc = with_far_member("'a'")
    assert quote_of_a_new_string(doc) == "'"
    exec(edit)
    assert quote_of_a_new_string(doc) == '"'


@pytest.mark.parametrize(("before", "during", "mark"), [("1", "'a'", '"'), ("'a'", "1", "'")])
def test_an_undo_brings_the_old_answer_back(before, during, mark):
    doc = with_far_member(before)
    with pytest.raises(InterruptedError), doc.transaction():
        doc.at("/far").raw = during
        assert quote_of_a_new_string(doc) != mark
        raise InterruptedError
    assert quote_of_a_new_string(doc) == mark


def test_formatting_changes_the_answers():
    doc = jsonkeep.loads(json.dumps({f"k{n}": n for n in range(FAR)}))
    doc["a"] = {"b": 1}
    assert doc.width is None
    doc.format(indent=4)
    doc["c"] = {"d": 1}
    assert (doc.at("/c").raw, doc.width) == ('{\n        "d": 1\n    }', 80)


def test_an_object_that_has_lost_its_order_takes_keys_last():
    doc = jsonkeep.loads(json.dumps(dict.fromkeys("bcdefx", 0)))
    doc.set("/g", 0)
    doc["a"] = 0
    doc.set("/h", 0)
    doc.sort()
    doc.set("/i", 0)
    assert "".join(doc) == "abcdefghix"
    doc.at("/a").rename("z")
    doc.set("/j", 0)
    assert "".join(doc) == "zbcdefghixj"
