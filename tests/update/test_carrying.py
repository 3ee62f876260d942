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


def test_the_deepest_patch_is_carried():
    text = '{"a": ' * 256 + "1.10" + "}" * 256
    doc = jsonkeep.loads('{"b": 1}')
    doc.merge(jsonkeep.loads(text))
    assert doc.dumps() == '{"b": 1, ' + text[1:]
