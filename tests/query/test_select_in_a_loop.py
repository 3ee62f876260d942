"""`select` reads only what it needs, and never answers from before an edit."""

import pytest

import jsonkeep
from jsonkeep.syntax import data


@pytest.fixture
def unwrapped(monkeypatch):
    """The name of each member that is turned into plain data."""
    names = []
    unwrap = data.unwrap

    def noting(grammar, member, *, tags):
        names.append(member.name)
        return unwrap(grammar, member, tags=tags)

    monkeypatch.setattr(data, "unwrap", noting)
    return names


def test_a_query_reads_only_the_part_that_it_starts_in_and_only_once(unwrapped):
    doc = jsonkeep.loads('{"big": [0], "a": {"list": [{"n": 1}, {"n": 2}]}}')
    for n in (1, 2):
        assert [entry.path for entry in doc.select(f"$.a.list[?@.n == {n}]")] == [
            ("a", "list", n - 1)
        ]
    assert doc.select("$.a.list[-1].n")[0].value == 2
    assert unwrapped == ["list"]


def test_an_edit_is_seen():
    doc = jsonkeep.loads('{"list": [1, 2], "limit": 1}')
    assert len(doc.select("$.list[?@ > 1]")) == len(doc.select("$.list[?@ > $.limit]")) == 1
    doc["list"][0] = 5
    assert len(doc.select("$.list[?@ > 1]")) == len(doc.select("$.list[?@ > $.limit]")) == 2
