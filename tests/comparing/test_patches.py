import random

from jsonkeep import loads


def test_a_patch_is_as_small_as_the_change():
    doc = loads('{"a/b": 1, "gone": 0, "list": ["x", "y", "z", 9], "same": 0xF}')
    other = {"a/b": True, "list": ["y", "z", "x"], "same": 15, "new": {"k": None}}
    assert doc.patch_to(other) == [
        {"op": "replace", "path": "/a~1b", "value": True},
        {"op": "remove", "path": "/list/3"},
        {"op": "move", "from": "/list/0", "path": "/list/2"},
        {"op": "add", "path": "/new", "value": {"k": None}},
        {"op": "remove", "path": "/gone"},
    ]


def test_a_text_with_no_value_stays_an_object():
    doc = loads("// nothing\n", "jsonc")
    doc.patch(doc.patch_to(loads('{"0": 1}')))
    assert doc == {"0": 1}


def test_equal_data_need_no_patch():
    assert loads("{a: 0xF /* A */, b: 1}").patch_to(loads('{"b": 1, "a": 15}')) == []


def test_a_root_of_another_kind_is_replaced():
    assert loads("{}").patch_to(loads("[1]")) == [{"op": "replace", "path": "", "value": [1]}]


def test_tags_are_left_out_where_they_cannot_be_written():
    patch = loads("[1]").patch_to(loads("[_A(1), _B(2)]", "jsonz"))
    assert patch == [{"op": "add", "path": "/1", "value": 2}]


def test_the_moves_of_a_shuffle_lead_to_it():
    for size in range(40):
        wanted = random.Random(size).sample(range(size), size)
        items = list(range(size))
        for step in loads(str(items)).patch_to(wanted):
            items.insert(int(step["path"][1:]), items.pop(int(step["from"][1:])))
        assert items == wanted
