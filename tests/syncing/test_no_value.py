"""A text with no value becomes an array when it is used as one."""

import operator

import pytest

import jsonkeep

USES = {
    "set-dash": lambda doc, value: doc.set("/-", value),
    "set-zero": lambda doc, value: doc.set([0], value),
    "append": lambda doc, value: doc.append(value),
    "extend": lambda doc, value: doc.extend([value]),
    "insert": lambda doc, value: doc.insert(0, value),
    "plus": lambda doc, value: operator.iadd(doc, [value]),
    "add-dash": lambda doc, value: doc.patch([{"op": "add", "path": "/-", "value": value}]),
    "add-zero": lambda doc, value: doc.patch([{"op": "add", "path": "/0", "value": value}]),
}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
@pytest.mark.parametrize(
    ("text", "dialect"), [("", "jsonc"), ("// keys\n", "jsonc"), ("", "jamn"), ("# keys\n", "jamn")]
)
def test_use_as_an_array(text, dialect, use):
    doc = jsonkeep.loads(text, dialect)
    root = doc.root
    with pytest.raises(jsonkeep.EditError):
        use(doc, object())
    assert doc.dumps() == text
    assert doc.root is root
    use(doc, 1)
    assert doc.dumps().rstrip() == text + "[1]"


def test_adding_in_place_gives_the_document():
    doc = jsonkeep.loads("", "jsonc")
    assert operator.iadd(doc, [1]) is doc


@pytest.mark.parametrize("key", ["-", "0"])
def test_an_emptied_braceless_object_stays_an_object(key):
    doc = jsonkeep.loads("a: 1\n", "jamn")
    doc.patch([{"op": "remove", "path": "/a"}, {"op": "add", "path": f"/{key}", "value": 2}])
    assert doc.unwrap() == {key: 2}
    del doc[key]
    doc.set(f"/{key}", 3)
    assert doc.unwrap() == {key: 3}
