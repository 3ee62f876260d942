"""Views and documents pass for `dict` and `list`, at run time and to type checkers."""

import copy
import pickle
import re
import subprocess
import sys
import weakref
from collections.abc import Mapping, MutableMapping, MutableSequence, Sequence
from decimal import Decimal
from functools import singledispatch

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
    assert (isinstance(doc, dict), isinstance(doc, list)) == (kind is dict, kind is list)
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


@pytest.mark.parametrize(
    ("registered", "chosen"),
    [
        ([dict, list], [dict, dict, list]),
        ([Mapping, Sequence], [Mapping, Mapping, Sequence]),
        ([dict, Mapping, jsonkeep.Document], [jsonkeep.Document, dict, object]),
        ([dict, list, jsonkeep.Object, jsonkeep.Array], [dict, jsonkeep.Object, jsonkeep.Array]),
        (
            [Mapping, jsonkeep.Object, jsonkeep.Document],
            [jsonkeep.Document, jsonkeep.Object, object],
        ),
    ],
)
def test_singledispatch_prefers_our_classes(registered, chosen):
    dispatch = singledispatch(lambda value: object)
    for kind in registered:
        dispatch.register(kind, lambda value, kind=kind: kind)
    doc = jsonkeep.loads('{"a": {}, "b": []}')
    assert [dispatch(doc), dispatch(doc["a"]), dispatch(doc["b"])] == chosen


def test_plain_data_passes_for_no_view():
    view = jsonkeep.loads("{}").root
    made = view.__class__(a=1)
    assert (type(made), made) == (dict, {"a": 1})
    assert not isinstance(made, jsonkeep.Object | jsonkeep.Document)
    assert not isinstance(view, jsonkeep.Document | list)
    assert "unwrap" in dir(view) and "fromkeys" not in dir(view)


def without_nulls(value):
    if isinstance(value, dict):
        return type(value)((key, without_nulls(v)) for key, v in value.items() if v is not None)
    return type(value)(map(without_nulls, value)) if isinstance(value, list) else value


def test_a_rebuilt_view_is_detached_and_is_assigned_as_data():
    doc = jsonkeep.loads('{"a": [{"b": 0xF /* mask */, "c": null}]}')
    rebuilt = without_nulls(doc)
    assert (type(rebuilt), rebuilt) == (jsonkeep.Object, {"a": [{"b": 15}]})
    rebuilt["z"] = 1
    doc["a"] = rebuilt["a"]
    assert doc.dumps() == '{"a": [{"b": 0xF /* mask */}]}'


@pytest.mark.parametrize(
    "value",
    [Decimal("0.10"), b"\xff", float("inf"), jsonkeep.UNDEFINED, jsonkeep.Encoded("hex", "00")],
)
def test_a_rebuilt_view_holds_what_any_dialect_can(value):
    assert repr(jsonkeep.Array([value])[0]) == repr(value)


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


@pytest.mark.long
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
