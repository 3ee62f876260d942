"""`check`, `repair=` and `schema=`, as the public calls have them."""

import copy
import io
import pickle
import subprocess
import sys
from collections.abc import MutableMapping
from pathlib import Path

import pytest

import jsonkeep

PORT = {"properties": {"port": {"type": "integer"}}}


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = Path("a.json")
    path.write_text('{"port": 80 "on": True} // c')
    return path


MENDED = '{"port": 80, "on": true} // c'


@pytest.mark.parametrize("is_open", [False, True])
def test_a_repair_is_an_unsaved_change(file, is_open):
    with file.open() as opened:
        doc = jsonkeep.load(opened if is_open else file, repair=True)
    assert [each.span.column for each in doc.repairs] == [13, 19]
    assert f"\n+{MENDED}\n" in doc.diff()
    assert doc.edits()
    assert doc.save()
    assert (file.read_text(), doc.diff()) == (MENDED, "")
    assert jsonkeep.load(file, repair=True).repairs == []


def test_a_repaired_file_that_changed_meanwhile_is_not_overwritten(file):
    doc = jsonkeep.load(file, repair=True)
    file.write_text("[]")
    with pytest.raises(jsonkeep.ConflictError):
        doc.save()


@pytest.mark.parametrize("edit", [jsonkeep.edit, jsonkeep.edit_data])
def test_an_edit_repairs_and_is_guarded(file, edit):
    before = file.read_text()
    with (
        pytest.raises(jsonkeep.ValidationError) as caught,
        edit(file, repair=True, schema=PORT) as doc,
    ):
        doc["port"] = "eighty"
    [problem] = pickle.loads(pickle.dumps(caught.value)).problems
    assert isinstance(problem, jsonkeep.Problem)
    assert (problem.path, problem.pointer, problem.span.column) == (("port",), "/port", 10)
    assert file.read_text() == before
    with edit(file, repair=True, schema=PORT) as doc:
        doc["port"] = 81
    assert file.read_text() == MENDED.replace("80", "81")


def test_a_save_within_the_block_is_guarded_too(file):
    file.write_text(MENDED)
    with pytest.raises(jsonkeep.ValidationError), jsonkeep.edit(file, schema=PORT) as doc:
        doc["port"] = "eighty"
        doc.save()
    assert file.read_text() == MENDED
    assert doc.save()  # the guard ends with the block


def test_a_guarded_transaction_is_undone():
    doc = jsonkeep.loads('{"port": 80}')
    with pytest.raises(jsonkeep.ValidationError), doc.transaction(schema={"type": "object"}):
        doc.root = [1]
    assert doc.dumps() == '{"port": 80}'
    assert isinstance(doc, MutableMapping)


def test_the_blocks_own_error_is_not_hidden():
    doc = jsonkeep.loads("{}")
    with pytest.raises(KeyError), doc.transaction(schema=PORT):
        doc["port"] = "x"
        del doc["gone"]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda doc: pickle.loads(pickle.dumps(doc))])
def test_a_copy_knows_its_repairs_and_findings(duplicate):
    doc = jsonkeep.loads("[1 2]", repair=True)
    assert (duplicate(doc).repairs, duplicate(doc).diff()) == (doc.repairs, doc.diff())
    assert [each.code for each in duplicate(jsonkeep.loads("{a: 1}")).check()] == ["json5-syntax"]


def test_check_knows_the_files_name():
    stream = io.StringIO("{} // c")
    stream.name = "package.json"
    assert [each.code for each in jsonkeep.load(stream).check()] == ["not-strict-json"]


def test_a_schema_is_a_mapping_a_document_a_view_or_a_path(file):
    Path("s").mkdir()
    Path("s/port.json").write_text('{"type": "integer"}')
    Path("s/app.json").write_text('{"properties": {"port": {"$ref": "port.json"}}} // c')
    view = jsonkeep.loads(jsonkeep.dumps([PORT]))[0]
    holding_a_view = {"allOf": [view]}
    doc = jsonkeep.loads('{"port": "80"}')
    for schema in (PORT, view, holding_a_view, jsonkeep.load("s/app.json"), Path("s/app.json")):
        assert [each.code for each in doc.check(schema=schema)] == ["schema-type"]
    assert [each.code for each in doc.check(schema=False)] == ["schema-false"]


def test_a_plain_edit_imports_only_the_public_types_of_checking_and_merging():
    script = "import sys, jsonkeep; jsonkeep.loads('{}')['a'] = 1; print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    packages = "jsonkeep.checking.", "jsonkeep.merging."
    assert sorted(name for name in printed.split() if name.startswith(packages)) == [
        "jsonkeep.merging.conflicts",
    ]
