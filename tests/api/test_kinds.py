"""A document is a mapping or a sequence as its root is, at run time and to type checkers."""

import copy
import pickle
import re
import subprocess
import sys
import weakref
from collections.abc import Mapping, MutableMapping, MutableSequence, Sequence

import pytest

import jsonkeep


def kind_of(doc):
    match doc:
        case {}:
            kind = dict
        case [*_]:
            kind = list
        case _:
            kind = None
    assert isinstance(doc, jsonkeep.Document)
    assert isinstance(doc, Mapping) == isinstance(doc, MutableMapping) == (kind is dict)
    assert isinstance(doc, Sequence) == isinstance(doc, MutableSequence) == (kind is list)
    assert hasattr(doc, "keys") == ("keys" in dir(doc)) == (kind is dict)
    return kind


@pytest.mark.parametrize(
    ("edit", "kind"),
    [
        (lambda doc: setattr(doc, "root", [1]), list),
        (lambda doc: setattr(doc, "root", "text"), None),
        (lambda doc: setattr(doc.at(""), "value", [1]), list),
        (lambda doc: setattr(doc.at(""), "raw", "[1]"), list),
        (lambda doc: doc.set("", 5), None),
        (lambda doc: doc.set("/-", 5), list),
        (lambda doc: doc.append(1), list),
        (lambda doc: doc.sync([1]), list),
        (lambda doc: doc.sync([1], base={}), list),
        (lambda doc: doc.merge([1]), list),
        (lambda doc: doc.patch([{"op": "replace", "path": "", "value": [1]}]), list),
    ],
)
def test_the_kind_follows_the_root_and_its_undoing(edit, kind):
    doc = jsonkeep.loads("// nothing yet\n")
    with pytest.raises(KeyError), doc.transaction():
        edit(doc)
        assert kind_of(doc) is kind
        raise KeyError
    assert kind_of(doc) is dict
    edit(doc)
    for each in (doc, copy.copy(doc), pickle.loads(pickle.dumps(doc)), doc.convert("jaxn")):
        assert kind_of(each) is kind


def test_a_subclass_stays_one():
    class Settings(jsonkeep.Document):
        def size(self):
            return len(self)

    doc = Settings(jsonkeep.loads("{}")._draft)
    doc.note = "mine"
    assert kind_of(doc) is dict
    doc.root = [1]
    assert kind_of(doc) is list
    assert isinstance(doc, Settings)
    assert (doc.size(), doc.note) == (1, "mine")


def test_an_entry_does_not_keep_its_document_alive():
    doc = jsonkeep.loads("{}")
    entry = doc.at("")
    gone = weakref.ref(doc)
    del doc
    entry.value = [1]
    assert gone() is None


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('{"a": [1, {}], "b": null}', "{'a': [1, {}], 'b': None}"),
        ('"text"', "'text'"),
        ("[" * 256 + "]" * 256, "[" * 60 + "..."),
        (str(list(range(100))), str(list(range(100)))[:60] + "..."),
    ],
    ids=["object", "scalar", "deep", "long"],
)
def test_repr(text, shown):
    assert repr(jsonkeep.loads(text)) == f"<jsonkeep.Document in json: {shown}>"


PROGRAM = """\
from collections.abc import Mapping, MutableMapping
from typing import Any
import jsonkeep

def read(settings: Mapping[str, Any]) -> None: ...
def change(settings: MutableMapping[str, Any]) -> None: ...

doc = jsonkeep.load("a")
read(doc)
change(doc)
doc["a"]["b"] = doc.get("c", default=1), doc[0], doc[1:], doc.pop(), doc.pop("a", None)
doc.update(c=2)
doc.setdefault("d", []).append(doc.index(1) + doc.count(1))
doc.append(1)
doc.sort(order="natural")
doc += [1]
doc |= {"e": 1}
with jsonkeep.edit_data("a") as data:
    data["a"] = 1
doc.svae()
"""


def test_mypy_finds_the_typo_and_nothing_else(tmp_path):
    (tmp_path / "user.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    [error] = re.findall("error: (.*)", report)
    assert 'has no attribute "svae"' in error


def test_a_merge_that_replaces_the_root_changes_the_kind():
    doc = jsonkeep.loads('{"a": 1}')
    doc.merge3({"a": 1}, [1])
    assert isinstance(doc, MutableSequence)
