"""Patches, references and queries."""

import pytest

import jsonkeep
from jsonkeep import EditError, PathError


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


@pytest.mark.parametrize(
    ("target", "cause"), [("/b", "circular"), ("/a/x", "circular"), ("/c", "dangling")]
)
def test_a_bad_reference_fails_only_on_resolving(target, cause):
    doc = jsonkeep.loads(f'a: $ref "{target}"; b: $ref "/a"', "jamn")
    with pytest.raises(PathError, match=cause):
        doc.at("/b").resolve()


def test_a_long_chain_of_references():
    doc = jsonkeep.loads("".join(f'$ref "/{n + 1}"\n' for n in range(3000)) + "end", "jamn")
    assert doc.at("/0").resolve().value == "end"


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("$[?@]", [0, 1, 2, 3, 4, 5, 6]),
        ("$[?@ < 2]", [0, 5]),
        ("$[?@ == false]", [1]),
        ("$[?@ == $[2]]", [2]),
        ("$[?@ == 1.1]", [5]),
        ("$[?value(@) == 0]", [0]),
        ("$[4][0]", []),
    ],
)
def test_select(query, found):
    doc = jsonkeep.loads("[0, false, [1], [true], _Uint8Array('aGk='), 1.1m, NaN_m]", "jsonz")
    assert [entry.key for entry in doc.select(query)] == found


def test_select_does_not_parse_a_string_and_refuses_a_bad_query():
    doc = jsonkeep.loads('"[1]"')
    assert (doc.select("$"), doc.select("$[0]")) == ([doc.at("")], [])
    with pytest.raises(PathError, match="not valid"):
        doc.select("$[")
