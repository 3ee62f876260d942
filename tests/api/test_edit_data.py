"""`edit_data`: a real `dict` or `list`, written back."""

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
