"""A copy of a document or a view edits as its original would."""

import copy
import pickle

import pytest

import jsonkeep
from jsonkeep import dialects

copiers = pytest.mark.parametrize(
    "copied",
    [copy.deepcopy, lambda each: each.copy(), lambda each: pickle.loads(pickle.dumps(each))],
    ids=["deepcopy", "copy", "pickle"],
)
STYLED = (
    "{\r\n\tsecret : 'caf\\u00E9',\r\n\tlist : [ 1, 2 ],\r\n\tpart : {\r\n\t\ta : 1,\r\n\t},\r\n}"
)
NEW = {"text": "é", "list": [3, 4], "inner": {"b": 2}}


@copiers
@pytest.mark.parametrize("removed", [["secret"], ["secret", "list", "part"]])
def test_a_document_remembers_what_was_deleted(copied, removed):
    doc = jsonkeep.loads(STYLED, "json5")
    for key in removed:
        del doc[key]
    other = copied(doc)
    doc["new"] = other["new"] = NEW
    assert other.dumps() == doc.dumps()
    assert "\\u00E9" in other.dumps()


@copiers
def test_a_view_remembers_the_rest_of_its_file(copied):
    doc = jsonkeep.loads(STYLED, "json5")
    view = copied(doc["part"])
    doc["part"]["new"] = view["new"] = NEW
    doc["again"] = view
    assert doc.at("/again").raw == doc.at("/part").raw
    assert "text : '\\u00E9',\r\n\t\t\tlist : [ 3, 4 ]," in doc.at("/again").raw


@copiers
def test_a_view_of_a_hand_written_file_joins_no_lines(copied):
    long = "x" * 70
    part = f'{{\n    "a": [1],\n    "b": [\n      "{long}",\n      "c"\n    ]\n  }}'
    text = f'{{\n  "part": {part},\n "slip": 1\n}}'
    doc = jsonkeep.loads(text, "jsonc")
    view = copied(doc["part"])
    del view["b"][0]
    doc["again"] = view
    assert "\n" in doc.at("/again/b").raw


def test_a_views_pickle_holds_nothing_of_the_rest():
    assert b"secret" not in pickle.dumps(jsonkeep.loads(STYLED, "json5")["part"])


@pytest.mark.parametrize("dialect", dialects.NAMES)
def test_a_view_is_copied_in_every_dialect(dialect):
    doc = jsonkeep.loads(jsonkeep.dumps({"part": {"a": 1}}, dialect=dialect), dialect)
    view = doc["part"].copy()
    view["b"] = [2]
    assert (view, doc["part"]) == ({"a": 1, "b": [2]}, {"a": 1})
