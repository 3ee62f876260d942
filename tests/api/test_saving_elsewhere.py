"""Plain data that is saved to another file than it was read from, and moved under `edit_data`."""

import gc
import io
import os
import sys
import weakref

import pytest

import jsonkeep

TEXT = '{\n  // mine\n  "a": {"n": 1},\n  "b": 0x10\n}\n'


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "a.json5").write_bytes(TEXT.encode())
    return path


def test_like_keeps_the_text_and_leaves_its_file_alone(path):
    data = jsonkeep.load_data(path) | {"b": 17}
    temporary = path.with_name("tmp")
    assert jsonkeep.save_data(data, temporary, like=path)
    assert not jsonkeep.save_data(data, temporary, like=path)
    assert path.read_text() == TEXT
    os.replace(temporary, path)
    assert path.read_text() == TEXT.replace("0x10", "0x11")


def test_like_a_missing_file_starts_in_its_dialect(tmp_path):
    jsonkeep.save_data({"a": 1}, tmp_path / "tmp", like=tmp_path / "a.djon")
    assert (tmp_path / "tmp").read_text() == "{\n  a = 1\n}\n"
    assert not (tmp_path / "a.djon").exists()


def dump_to_open_file(data, path):
    with open(path, "w", encoding="utf-8") as file:
        jsonkeep.dump(data, file)


@pytest.mark.parametrize("save", [jsonkeep.save_data, jsonkeep.dump, dump_to_open_file])
@pytest.mark.parametrize("change", [lambda data: data, lambda data: dict(sorted(data.items()))])
def test_a_new_file_gets_a_warning_that_names_the_way_out(path, save, change):
    data = jsonkeep.load_data(path)
    with pytest.warns(jsonkeep.LossWarning, match=r"tmp gets the data of .*like=") as issued:
        save(change(data), path.with_name("tmp"))
    assert [each.filename for each in issued] == [__file__]


def test_so_does_its_own_file_once_it_is_emptied(path):
    data = jsonkeep.load_data(path)
    with pytest.warns(jsonkeep.LossWarning, match="do not open it for writing"):
        dump_to_open_file(data, path)


def test_other_data_and_other_places_get_none(path, capfd):
    data = jsonkeep.load_data(path)
    jsonkeep.dump(data, io.StringIO())
    jsonkeep.dump(data, sys.stdout)
    jsonkeep.save_data({"a": {"n": 1}, "b": 16}, other := path.with_name("other.json"))
    jsonkeep.save_data(jsonkeep.load_data(other), path.with_name("third.json"))
    assert not jsonkeep.save_data(data, other)
    assert '"b": 16' in capfd.readouterr().out


def test_the_data_is_not_kept_alive(path):
    class Watched:
        pass

    data = jsonkeep.load_data(path)
    data["watched"] = Watched()
    watched = weakref.ref(data["watched"])
    del data
    gc.collect()
    assert watched() is None


def test_under_edit_data_an_object_is_known_however_it_changes(tmp_path):
    path = tmp_path / "a.jsonc"
    path.write_text('{"a": {"n": 1 /* N */} /* A */, "l": [{"id": "x"} /* X */, {"id": "y"}]}')
    with jsonkeep.edit_data(path) as data:
        data["b"] = data.pop("a")
        data["b"]["n"] = 2
        data["l"][0]["id"] = "z"
        data["l"].reverse()
    assert path.read_text() == (
        '{"l": [{"id": "y"}, {"id": "z"} /* X */], "b": {"n": 2 /* N */} /* A */}'
    )


def test_reorder_takes_the_order_of_the_data(tmp_path):
    (path := tmp_path / "a.jsonc").write_text('{"b": 1 /* B */, "a": 2}')
    assert jsonkeep.save_data({"a": 2, "b": 1}, path, reorder=True)
    assert path.read_text() == '{"a": 2, "b": 1 /* B */}'
    with jsonkeep.edit_data(path, reorder=True) as data:
        data["a"] = data.pop("a")
    assert path.read_text() == '{"b": 1 /* B */, "a": 2}'
