"""`edit_data`: a real `dict` or `list`, written back."""

import json

import pytest

import jsonkeep


def test_a_deep_merge_that_asks_for_dicts(tmp_path):
    def deep_merge(into, other):
        for key, value in other.items():
            if isinstance(into.get(key), dict):
                deep_merge(into[key], value)
            else:
                into[key] = value

    path = tmp_path / "a.json5"
    path.write_text("{db: {mask: 0xFF /* M */, port: 1}}")
    with jsonkeep.edit_data(path) as data:
        deep_merge(data, {"db": {"port": 2}})
    assert path.read_text() == "{db: {mask: 0xFF /* M */, port: 2}}"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", '{"a": 1, "a": 2, "n": 1, "big": 0.12345678901234567890123}'),
        ("a.jsonz", "{n: 1, p: _P({x: [1,,undefined, NaN]}), s: _Set([2n, 0.10m]), d: _Date(5)}"),
        ("a.jamn", 'n: 1; f: $f32 1.5; r: $ref "/n"; e: =hex= 6869; o: $T {a: [$u8 1]}'),
        ("a.jaxn", "{n: 1, b: $6869, i: -Infinity}"),
    ],
)
def test_only_what_changes_is_written(tmp_path, name, text):
    path = tmp_path / name
    path.write_text(text)
    before = path.stat()
    with jsonkeep.edit_data(path):
        pass
    with pytest.raises(KeyError), jsonkeep.edit_data(path) as data:
        data.clear()
        raise KeyError
    with pytest.raises(jsonkeep.EditError, match="/bad"), jsonkeep.edit_data(path) as data:
        data.update(n=2, bad=object())
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    with jsonkeep.edit_data(path) as data:
        data["n"] = 7
    assert path.read_text() == text.replace('n": 1', 'n": 7').replace("n: 1", "n: 7")


def test_a_changed_value_keeps_its_tags(tmp_path):
    path = tmp_path / "a.jsonz"
    path.write_text("[_P({x: 1}), _Q(2)]")
    with jsonkeep.edit_data(path) as data:
        data[0]["x"] = 3
        data.reverse()
    assert path.read_text() == "[_Q(2), _P({x: 3})]"


def test_a_root_that_is_no_container(tmp_path):
    path = tmp_path / "a.json"
    path.write_text("5")
    with pytest.raises(jsonkeep.EditError, match="a single int"), jsonkeep.edit_data(path):
        pass


def test_create(tmp_path):
    path = tmp_path / "a.json"
    with pytest.raises(KeyError), jsonkeep.edit_data(path, create=True) as data:
        data["missing"]
    assert not path.exists()
    with jsonkeep.edit_data(path, create=True) as data:
        data["a"] = 1
    assert path.read_text() == '{\n  "a": 1\n}\n'


def test_load_data_and_save_data(tmp_path):
    (path := tmp_path / "a.jsonc").write_text(text := '{\n  "port": 80 // why\n}\n')
    data = jsonkeep.load_data(path)
    assert (type(data), jsonkeep.save_data(data, path)) == (dict, False)
    data["port"] = 81
    assert jsonkeep.save_data(data, path) is True
    assert path.read_text() == text.replace("80", "81")


@pytest.mark.parametrize("data", [{}, [], {"a": [{"b": 1}]}, [1, {"a": None}], "text", None])
def test_save_data_creates_what_json_would_write(tmp_path, data):
    assert jsonkeep.save_data(data, tmp_path / "new.json") is True
    assert (tmp_path / "new.json").read_text() == json.dumps(data, indent=2) + "\n"


def test_save_data_with_a_base_keeps_what_another_program_wrote(tmp_path):
    (path := tmp_path / "a.json").write_text('{"mine": 1, "theirs": 2}')
    jsonkeep.save_data({"mine": 5}, path, base={"mine": 1})
    assert path.read_text() == '{"mine": 5, "theirs": 2}'


def test_save_data_with_a_base_creates_an_array_whole(tmp_path):
    jsonkeep.save_data([1], tmp_path / "a.json", base=[1])
    assert jsonkeep.load_data(tmp_path / "a.json") == [1]


def test_save_data_saves_a_document_with_its_comments(tmp_path):
    (path := tmp_path / "a.json").write_text('{"a": 1 /* old */}')
    doc = jsonkeep.load(path)
    doc.at("/a").inline_comment = "new"
    for each in (path, tmp_path / "b.json"):
        assert jsonkeep.save_data(doc, each) is True
        assert each.read_text() == '{"a": 1 /* new */}'


def test_save_data_leaves_a_broken_file_alone(tmp_path):
    (path := tmp_path / "a.json").write_text('{"a" 1}')
    with pytest.raises(jsonkeep.ParseError):
        jsonkeep.save_data({}, path)
    with pytest.raises(TypeError, match="the data, and then a path"):
        jsonkeep.save_data(path, {})
    assert path.read_text() == '{"a" 1}'


@pytest.mark.parametrize(
    ("name", "content", "has_comments"),
    [
        ("a.json", b'{"a": 1} // why', True),
        ("a.json", '{"a": /* why */ 1}'.encode("utf-16"), True),
        ("a.json", b'{"a" 1 // broken', True),
        ("a.jamn", b"a: 1 # why\n", True),
        ("a.json", b'{"a": "// no comment"}', False),
        ("a.json", b'{"a" "// broken"', False),
        ("a.json5", b"{a: '/* no */'}", False),
    ],
)
def test_dump_warns_that_it_drops_comments(tmp_path, recwarn, name, content, has_comments):
    (path := tmp_path / name).write_bytes(content)
    jsonkeep.dump({"a": 2}, path)
    issued = [(each.category, each.filename, "save_data" in str(each.message)) for each in recwarn]
    assert issued == ([(jsonkeep.LossWarning, __file__, True)] if has_comments else [])
    assert jsonkeep.load_data(path) == {"a": 2}


def test_dump_warns_before_it_writes_over_an_open_file(tmp_path):
    (path := tmp_path / "a.json").write_text("{} // why")
    with path.open("r+") as file, pytest.raises(jsonkeep.LossWarning):
        jsonkeep.dump({}, file)
    assert path.read_text() == "{} // why"


def test_path_and_changed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with jsonkeep.edit("a.json", create=True) as doc:
        assert (doc.path, doc.changed) == (tmp_path / "a.json", True)
    assert not doc.changed
    doc["a"] = 1
    doc.save("copy.json")
    assert (doc.path, doc.changed) == (tmp_path / "a.json", True)
    del doc["a"]
    assert not doc.changed
    assert (jsonkeep.loads("[]").path, jsonkeep.loads("[]").changed) == (None, False)
    assert jsonkeep.loads("[True]", repair=True).changed
