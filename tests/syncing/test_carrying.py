"""Members from a view: the data is as from plain data, and each comment keeps its owner."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import jsonkeep
from tests.support.texts import random_text
from tests.support.values import exactly


def random_container(rng, dialect, kinds):
    while True:
        doc = jsonkeep.loads(random_text(rng, dialect)[0], dialect)
        if isinstance(doc.root, kinds):
            return doc


def comment_ids(entry):
    return set(re.findall(r"c\d+x", f"{entry.comment} {entry.inline_comment}"))


@pytest.mark.filterwarnings("ignore:.*as strict JSON has none")
@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@given(rng=st.randoms(use_true_random=True))
def test_added_members_read_back_with_their_comments(dialect, rng):
    doc = random_container(rng, dialect, jsonkeep.Object | jsonkeep.Array)
    source = random_container(rng, rng.choice([dialect, "jsonc", "json5"]), type(doc.root))
    if isinstance(doc.root, jsonkeep.Array):
        method = "extend"
        added = {at: len(doc) + at for at in range(len(source))}
    else:
        method = rng.choice(["update", "merge"])
        added = {key: key for key in source if key not in doc and source[key] is not None}
    expected = doc.copy()
    before = doc.dumps(), source.dumps()
    try:
        getattr(expected, method)(source.unwrap())
    except jsonkeep.EditError:
        with pytest.raises(jsonkeep.EditError):
            getattr(doc, method)(source)
        assert (doc.dumps(), source.dumps()) == before
        return
    try:
        getattr(doc, method)(source)
    except jsonkeep.EditError as error:
        # A copied view is refused for what only its text has, but a merge takes its data.
        assert method != "merge" and source.dialect != dialect, error
        return
    fresh = jsonkeep.loads(bytes(doc), dialect)
    assert exactly(fresh.unwrap()) == exactly(expected.unwrap())
    assert source.dumps() == before[1]
    if dialect == "json":
        return
    for old, new in added.items():
        entry = source.at([old])
        assert all(comment in doc.dumps() for comment in comment_ids(entry))
        # Turned into JAMN's line comments, a block may read as a banner, and so be free.
        if dialect != "jamn" or source.dialect == "jamn":
            assert comment_ids(entry) <= comment_ids(fresh.at([new]))


def test_a_comment_that_the_encoding_cannot_hold_is_refused(tmp_path):
    path = tmp_path / "a.jsonc"
    path.write_text("[1]")
    doc = jsonkeep.load(path, encoding="latin-1")
    with pytest.raises(jsonkeep.EditError, match="cannot hold '→', at /1"):
        doc.extend(jsonkeep.loads("[2 /* → */]"))
    assert doc.dumps() == "[1]"


@pytest.mark.parametrize("given", [dict, lambda data: jsonkeep.loads(jsonkeep.dumps(data))])
def test_merge3_escapes_what_the_encoding_cannot_hold_as_sync_does(given):
    doc = jsonkeep.loads(b'{"a": "\xe9"}', encoding="latin-1")
    doc.merge3(given({"a": "é"}), given({"a": "é", "€": "5 €"}))
    assert bytes(doc) == b'{"a": "\xe9", "\\u20ac": "5 \\u20ac"}'


def test_the_deepest_patch_is_carried():
    text = '{"a": ' * 256 + "1.10" + "}" * 256
    doc = jsonkeep.loads('{"b": 1}')
    doc.merge(jsonkeep.loads(text))
    assert doc.dumps() == '{"b": 1, ' + text[1:]


PART = '{\n  // why\n  "x": 1.10, // how\n  "n": null\n}'


@pytest.mark.parametrize("method", ["merge", "sync", "update"])
@pytest.mark.parametrize("old", ["{}", '{"b": 0}', '{"b": {}}', '{"b": {"c": {"k": 1}}}'])
def test_a_document_inside_plain_data_brings_its_comments(method, old):
    doc = jsonkeep.loads(old, "jsonc")
    getattr(doc, method)({"b": {"c": jsonkeep.loads(PART)}})
    fresh = jsonkeep.loads(doc.dumps(), "jsonc")
    entry = fresh.at("/b/c/x")
    assert (entry.comment, entry.raw, entry.inline_comment) == ("why", "1.10", "how")
    assert ("n" in fresh["b"]["c"]) == (method != "merge")


def test_a_document_inside_a_merged_array_keeps_its_nulls():
    doc = jsonkeep.loads('{"l": [0]}', "jsonc")
    doc.merge({"l": [jsonkeep.loads(PART)]}, arrays="append")
    assert doc.unwrap() == {"l": [0, {"x": 1.1, "n": None}]}
    assert doc.at("/l/1/x").comment == "why"


def test_tags_around_a_view_are_written():
    doc = jsonkeep.loads("{}", "jsonz")
    doc.sync({"a": jsonkeep.Tagged("T", jsonkeep.loads("[1 /* one */]"))})
    assert doc.unwrap(tags=True) == {"a": jsonkeep.Tagged("T", [1])}


def test_a_copy_within_a_guessed_file_keeps_its_spelling():
    doc = jsonkeep.loads("[[+0x1, 5., 'a', \"b\" /* c */]]")
    element = doc.at("/0").raw
    doc.merge(doc, arrays="append")
    assert doc.at("/1").raw == element


@pytest.mark.parametrize(
    ("old", "keys"), [("", "dfghiea"), ("bc", "bcdfghiea"), ("bcjkl", "abcdefghijkl")]
)
def test_only_the_keys_from_before_a_merge_show_that_an_object_is_sorted(old, keys):
    doc = jsonkeep.loads(jsonkeep.dumps(dict.fromkeys(old, 0)))
    doc.merge(dict.fromkeys("dfghiea", 1))
    assert "".join(doc) == keys
