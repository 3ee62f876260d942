"""A run that moves member by member ends with its heading on top, however it is moved."""

import re
from itertools import permutations

import pytest

import jsonkeep

KEYS = ("curly", "semi", "quotes")
TEXT = """{
  "to": {
    "first": 0
  },

  // Formatting rules
  "curly": 1,
  "semi": 2,
  "quotes": 3
}"""


def by_move(doc, keys):
    for key in keys:
        doc.at([key]).move(["to", key])


def by_pop(doc, keys):
    for key in keys:
        doc["to"][key] = doc.pop(key)


def by_copying_and_deleting(doc, keys):
    for key in keys:
        doc["to"][key] = doc[key]
    for key in KEYS:
        del doc[key]


def by_sync(doc, keys):
    doc.sync({"to": {"first": 0} | {key: doc[key] for key in keys}})


def by_patch(doc, keys):
    doc.patch([{"op": "move", "from": f"/{key}", "path": f"/to/{key}"} for key in keys])


@pytest.mark.parametrize("keys", list(permutations(KEYS)))
@pytest.mark.parametrize("way", [by_move, by_pop, by_copying_and_deleting, by_sync, by_patch])
def test_into_another_object(way, keys):
    doc = jsonkeep.loads(TEXT)
    way(doc, keys)
    members = ",\n".join(f'    "{key}": {KEYS.index(key) + 1}' for key in keys)
    inside = f'    "first": 0,\n\n    // Formatting rules\n{members}'
    assert doc.dumps() == f'{{\n  "to": {{\n{inside}\n  }}\n}}'


@pytest.mark.parametrize("dialect", ["jsonc", "jamn"])
def test_into_another_document(dialect):
    doc, other = jsonkeep.loads(TEXT), jsonkeep.loads("{}", dialect)
    for key in KEYS:
        doc.at([key]).move([key], into=other)
    assert [other.at([key]).comment for key in KEYS] == ["Formatting rules", None, None]


def test_a_run_that_is_scattered_leaves_the_heading_with_its_last_member():
    doc = jsonkeep.loads(TEXT)
    doc.at("/curly").move("/to/curly", before="first")
    by_move(doc, ["semi", "quotes"])
    assert [doc.at(["to", key]).comment for key in KEYS] == [None, "Formatting rules", None]


def test_a_members_own_comment_is_not_put_above_its_neighbours():
    doc = jsonkeep.loads(TEXT.replace("Formatting rules", "Always use curly braces."))
    by_move(doc, ["semi", "quotes", "curly"])
    assert [doc.at(["to", key]).comment for key in KEYS] == ["Always use curly braces.", None, None]


SECTIONS = {
    "a": '  // Network\n  "a1": 1,\n  "a2": 1,\n  "a3": 1',
    "b": '  // Logging\n  "b1": 1,\n  "b2": 1',
    "c": '  /* Storage,\n     and so on */\n  "c1": 1,\n  "c2": 1',
}


def in_sections(order):
    return "{\n" + ",\n\n".join(SECTIONS[name] for name in order) + "\n}"


@pytest.mark.parametrize("order", list(permutations(SECTIONS)))
def test_whole_sections_change_places(order):
    doc, wanted = jsonkeep.loads(in_sections("abc")), in_sections(order)
    doc.sync(jsonkeep.loads(wanted).unwrap(), reorder=True)
    assert doc.dumps() == wanted


def test_a_section_moves_in_front_of_another_and_back():
    doc = jsonkeep.loads(in_sections("abc"))
    for neighbour, order in [("a1", "bac"), ("c1", "abc")]:
        for key in ("b1", "b2"):
            doc.at([key]).move([key], before=neighbour)
        assert doc.dumps() == in_sections(order)


def test_the_two_members_of_a_run_change_places_below_its_heading():
    doc = jsonkeep.loads(in_sections("abc"))
    doc.at("/b2").move("/b2", before="b1")
    assert doc.dumps() == in_sections("abc").replace('b1": 1,\n  "b2', 'b2": 1,\n  "b1')


def test_no_order_within_a_run_breaks_it_up():
    text = '{\n  "z": 0,\n\n  // Network\n' + ",\n".join(f'  "{key}": 1' for key in "abcd") + "\n}"
    doc = jsonkeep.loads(text)
    for keys in permutations("abcd"):
        doc.sync({"z": 0} | dict.fromkeys(keys, 1), reorder=True)
        assert re.sub('"[a-d]"', "", doc.dumps()) == re.sub('"[a-d]"', "", text)
