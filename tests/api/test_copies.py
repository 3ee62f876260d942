"""Copies and pickles of documents and views."""

import copy
import pickle

import pytest

import jsonkeep

WAYS = {
    "method": lambda value: value.copy(),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda value: pickle.loads(pickle.dumps(value)),
}


@pytest.mark.parametrize("duplicate", WAYS.values(), ids=WAYS)
@pytest.mark.parametrize("dialect", [None, "json5"])
def test_a_copy_knows_whether_its_dialect_was_guessed(duplicate, dialect):
    doc = jsonkeep.loads("[NaN]", dialect)
    for twin in (duplicate(doc), duplicate(doc.root)):
        twin.extend(jsonkeep.loads("[0xFF]"))
        written = jsonkeep.loads("0", "json5")
        written.root = twin
        assert written.dumps() == ("[NaN, 0xFF]" if dialect else "[NaN, 255]")


def test_released_pickles_load():
    document = (
        b"\x80\x02cjsonkeep.api.document\n_rebuild\nq\x00(X\x05\x00\x00\x00json5q\x01"
        b"X\x12\x00\x00\x00{a: [1 /* one */]}q\x02X\x05\x00\x00\x00utf-8q\x03"
        b"cjsonkeep.api.origin\nOrigin\nq\x04NNN\x87q\x05\x81q\x06h\x02tq\x07Rq\x08."
    )
    view = (
        b"\x80\x02cjsonkeep.api.views\n_view_of_text\nq\x00X\x05\x00\x00\x00json5q\x01"
        b"X\r\x00\x00\x00[1 /* one */]q\x02\x86q\x03Rq\x04."
    )
    doc = pickle.loads(document)
    doc["a"] += pickle.loads(view)
    assert doc.dumps() == "{a: [1 /* one */, 1 /* one */]}"
