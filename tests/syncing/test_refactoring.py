"""Patches, and references that follow an edit."""

import pytest

import jsonkeep
from jsonkeep import EditError


@pytest.mark.parametrize(
    ("operation", "result"),
    [
        ({"op": "add", "path": "/l/0", "value": 0}, "{a: 0xA /*A*/, l: [0, 1, {}]}"),
        ({"op": "copy", "from": "/a", "path": "/l/-"}, "{a: 0xA /*A*/, l: [1, {}, 0xA]}"),
        ({"op": "move", "from": "/l/0", "path": "/l/0/x"}, None),
        ({"op": "move", "from": "/a", "path": "/l"}, "{l: 0xA /*A*/}"),
        ({"op": "move", "from": "/l", "path": ""}, "[1, {}]"),
        ({"op": "test", "path": "/a", "value": 10.0}, "{a: 0xA /*A*/, l: [1, {}]}"),
        ({"op": "test", "path": "/l", "value": [True, {}]}, None),
        ({"op": "remove", "path": "/l/01"}, None),
        ({"op": "remove", "path": ""}, None),
        ({"op": "add", "path": "/l/3", "value": 0}, None),
        ({"op": "add", "path": "/b"}, None),
        ({"op": ["add"], "path": "/b"}, None),
        ("add", None),
    ],
)
def test_patch(operation, result):
    text = "{a: 0xA /*A*/, l: [1, {}]}"
    doc = jsonkeep.loads(text)
    if result is None:
        with pytest.raises(jsonkeep.Error, match="patch operation 2"):
            doc.patch([{"op": "add", "path": "/z", "value": 0}, operation])
    else:
        doc.patch([operation])
    assert doc.dumps() == (result or text)


def test_merge_drops_nulls_from_new_objects_but_not_from_arrays():
    doc = jsonkeep.loads('{"a": 1}')
    doc.merge({"a": {"b": None, "c": [None]}, "gone": None})
    assert doc == {"a": {"c": [None]}}


def test_references_follow_a_move_and_the_positions_that_it_shifts():
    doc = jsonkeep.loads('l: [x y]; o: {}; p: $ref "l/0"; q: $ref "/l/1"', "jamn")
    doc.at("/l/0").move("/o/k")
    assert (doc["p"], doc["q"]) == ("o/k", "/l/0")


def test_a_reference_through_another_keeps_its_way():
    doc = jsonkeep.loads('o: {k: 1}; p: $ref "/o"; q: $ref "/p/k"; r: $ref "/o/none"', "jamn")
    doc.at("/o/k").rename("j")
    doc.at("/o").rename("n")
    assert (doc["p"], doc["q"], doc["r"]) == ("/n", "/p/j", "/n/none")
    assert doc.at("/q").resolve() == doc.at("/n/j")
    with pytest.raises(EditError, match="could not spell"):
        doc.at("/n").rename("a/b")
