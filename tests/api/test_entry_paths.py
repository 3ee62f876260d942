"""Going on from an entry or a view, and an entry's blank lines."""

import random

import pytest

import jsonkeep
from jsonkeep import EditError, PathError, entry_of, loads
from tests.support.texts import random_text
from tests.support.values import exactly


def test_the_root_of_a_query_is_the_entry_in_filters_too():
    doc = loads('{"min": 0, "a": {"min": 2, "n": [1, 2, 3]}}')
    assert [each.value for each in doc.at("/a").select("$.n[?@ > $.min]")] == [3]
    assert doc.at("/min").select("$") == [doc.at("/min")]


def test_a_missing_path_is_named_from_the_root():
    with pytest.raises(PathError, match="no key 'c' in /a/b"):
        loads('{"a": {"b": {}}}').at("/a").at("/b/c")


def test_entry_of_takes_only_what_is_in_a_document():
    doc = loads('{"a": [1], "b": []}')
    view = doc["a"]
    doc.at("/a").move("/b/-")
    assert (entry_of(view).pointer, entry_of(doc)) == ("/b/0", doc.at(""))
    with pytest.raises(TypeError, match="not int"):
        entry_of(view[0])
    del doc["b"]
    with pytest.raises(PathError, match="no longer in the document"):
        entry_of(view)


@pytest.mark.parametrize(("path", "count"), [("", 1), ("/0", -1), ("/0", True), ("/0", "1")])
def test_blank_lines_that_make_no_sense_are_refused(path, count):
    with pytest.raises(EditError):
        loads("[1]").at(path).blank_lines = count


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
def test_blank_lines_read_back_and_change_nothing_else(dialect):
    for seed in range(20):
        rng = random.Random(seed)
        text, data = random_text(rng, dialect)
        doc = loads(text, dialect)
        said = [each.text for each in doc.comments()]
        for entry in list(doc.walk())[1:6]:
            entry.blank_lines = count = rng.randint(1, 2)
            assert loads(doc.dumps(), dialect).at(entry.path).blank_lines == count, seed
        assert exactly(loads(doc.dumps(), dialect).unwrap(tags=True)) == exactly(data)
        assert [each.text for each in doc.comments()] == said
