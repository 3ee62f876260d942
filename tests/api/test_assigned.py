"""The warning that a dict or a list was changed after the document took a copy of it."""

import copy
import gc
import weakref
from collections import defaultdict

import pytest

import jsonkeep


def doc_after(code):
    doc = jsonkeep.loads('{"rows": [0], "old": {"a": 1}}')
    exec(code, {"doc": doc, "defaultdict": defaultdict, "copy": copy})
    return doc


@pytest.mark.parametrize(
    ("code", "pointer"),
    [
        ("x = doc['new'] = {}; x['k'] = 1", "/new"),
        ("x = doc['old'] = {'a': 1}; x['a'] = True", "/old"),
        ("x = doc['old'] = {'a': 1}; del x['a']", "/old"),
        ("x = doc['new'] = [2, 1]; x.sort()", "/new"),
        ("x = doc['new'] = [1]; x.append(1)", "/new"),
        ("x = doc['new'] = {'a': [{}]}; x['a'][0]['k'] = 1", "/new/a/0"),
        ("x = doc['new'] = defaultdict(list); x['k'].append(1)", "/new"),
        ("x = doc['new'] = {}; x['k'] = object()", "/new"),
        ("x = doc['new'] = {}; x['k'] = x", "/new"),
        ("x = doc['new'] = {}; x['k'] = 1; doc.at('/new').rename('n')", "/n"),
        ("x = {}; doc.setdefault('new', x); x['k'] = 1", "/new"),
        ("x = {}; doc.update(new=(x,)); x['k'] = 1", "/new/0"),
        ("x = {}; doc.set('/p/q', x); x['k'] = 1", "/p/q"),
        ("x = {}; doc.at('/old').value = x; x['k'] = 1", "/old"),
        ("x = {}; doc['new'] = [x]; doc['new'].insert(0, 1); x['k'] = 1", "/new/0"),
        ("x = doc['new'] = doc.pop('old'); x['k'] = 1", "/new"),
        ("x = doc['old'] = doc['old'].copy(); x['k'] = 1", "/old"),
        ("doc['rows'] = [1, {}]; x = doc['rows'] = doc['rows'][1:]; x[0]['k'] = 1", "/rows/0"),
        ("x = doc['new'] = doc['old']; del doc['old']; x['k'] = 1", "/new"),
        ("x = doc['old']; doc['new'] = x; x['k'] = 1; del doc['old']", "/new"),
        ("r = doc['rows']; r.append({}); x = r[1]; r[0], r[1] = r[1], r[0]; x['k'] = 1", "/rows/0"),
        ("x = doc.root = []; x.append(1)", "the root"),
        ("x = {}; doc['rows'].append(x); doc['rows'].insert(0, 5); x['k'] = 1", "/rows/2"),
        ("x = {}; doc['rows'] += [x]; x['k'] = 1", "/rows/1"),
        ("x = doc['rows'][0] = {}; x['k'] = 1", "/rows/0"),
        ("x = {}; doc['rows'][:] = [1, x]; x['k'] = 1", "/rows/1"),
    ],
)
def test_a_change_that_the_document_lacks(code, pointer):
    doc = doc_after(code)
    with pytest.warns(jsonkeep.LossWarning, match=f"assigned at {pointer} was changed") as issued:
        doc.dumps()
        doc.dumps()
    assert len(issued) == 1


@pytest.mark.parametrize(
    "code",
    [
        "x = doc['new'] = {'a': [1]}",
        "x = doc['new'] = {}; x['k'] = 1; doc['new'] = x",
        "x = doc['new'] = {}; x['k'] = 1; doc['other'] = x",
        "x = doc['new'] = {}; x['k'] = 1; doc['new'].update(k=1, more=2)",
        "x = doc['new'] = []; x.append(1); doc['new'] += [2, 1]",
        "x = doc['new'] = {'k': 'a b'}; x['k'] = ' '.join('ab')",
        "x = doc['new'] = {}; x['k'] = 1; del doc['new']",
        "x = doc['new'] = {}; doc['new'] = {'z': 1}; x['k'] = 1",
        "x = doc['old']['in'] = {}; doc['old'] = {'in': {}}; x['k'] = 1",
        "x = doc['new'] = {}; doc['new'] = 5; x['k'] = 1",
        "x = [0]\nfor x[0] in range(3): doc['rows'].append({'args': x})",
        "doc['new'] = doc['old']; doc['old']['k'] = 1",
        "doc['new'] = doc.pop('old'); doc['new']['k'] = 1",
        "x = doc['new'] = [{}]\nfor each in (x, doc['new']): each.insert(0, 5); each[1]['k'] = 1",
        "doc['old']['in'] = {}; x = doc['old'].copy(); x['in'] = {'k': 1}",
        "doc['old']['in'] = {}; x = doc['old'].copy(); x['in']['k'] = 1; doc['new'] = x",
        "doc['old']['in'] = {}; x = copy.deepcopy(doc['old']); x['in']['k'] = 1",
        "x = doc.unwrap(); doc.sync(x); x['k'] = 1",
    ],
)
def test_nothing_is_lost(code, recwarn):
    doc_after(code).dumps()
    assert not recwarn


@pytest.mark.parametrize(
    "show",
    [
        lambda doc, path: str(doc),
        lambda doc, path: bytes(doc),
        lambda doc, path: doc.diff(),
        lambda doc, path: doc.lsp_edits(),
        lambda doc, path: doc.save(path),
        lambda doc, path: doc.convert("json5"),
        lambda doc, path: doc.copy(),
        lambda doc, path: jsonkeep.save_data(doc, path),
        lambda doc, path: jsonkeep.dump(doc, path),
        lambda doc, path: jsonkeep.dumps(doc, "json5"),
    ],
)
def test_each_way_of_printing_warns_at_its_caller(show, tmp_path):
    with pytest.warns(jsonkeep.LossWarning, match=r"change doc\['new'\] instead") as issued:
        show(doc_after("x = doc['new'] = {}; x['k'] = 1"), tmp_path / "a.json")
    assert [each.filename for each in issued] == [__file__]


def test_as_an_error_it_stops_the_save(tmp_path):
    (path := tmp_path / "a.json").write_text("{}")
    with pytest.raises(jsonkeep.LossWarning, match=r"a\.json: "), jsonkeep.edit(path) as doc:
        servers = doc["servers"] = {}
        servers["mine"] = 1
    assert path.read_text() == "{}"
    with pytest.warns(jsonkeep.LossWarning) as issued, jsonkeep.edit(path) as doc:
        servers = doc["servers"] = {}
        servers["mine"] = 1
    assert [each.filename for each in issued] == [__file__]


@pytest.mark.parametrize("copied", ["doc['rows'].copy()", "copy.copy(doc['rows'])"])
def test_a_change_inside_a_views_copy(copied):
    doc = doc_after(f"doc['rows'] = [{{}}, {{}}]\nfor x in {copied}: x['k'] = 1")
    with pytest.warns(jsonkeep.LossWarning, match=r"copy of /rows/0 .*deepcopy") as issued:
        doc.dumps()
        doc.dumps()
    assert len(issued) == 1


def test_a_change_to_a_view_that_a_shuffle_left_behind():
    doc = jsonkeep.loads('[{"n": 1}, {"n": 2}, {"n": 3}]')
    first = doc[0]
    doc[0], doc[1] = doc[1], doc[0]
    doc[1], doc[2] = doc[2], doc[1]
    first["on"] = True
    with pytest.warns(jsonkeep.LossWarning, match="was changed afterwards"):
        doc.dumps()


def test_what_was_replaced_is_let_go():
    class Watched(dict):
        pass

    doc = jsonkeep.loads("{}")
    doc["a"] = first = Watched()
    gone = weakref.ref(first)
    del first
    for _ in range(1100):
        doc["a"] = {}
    gc.collect()
    assert gone() is None
