"""The search for a twin reads only the gaps that may hold one, and misses none."""

import pytest

import jsonkeep
from jsonkeep.trivia import twins


def options(count):
    members = (f'  // "off.{n}": 1,\n  "on.{n}": 1' for n in range(count))
    return jsonkeep.loads("{\n" + ",\n".join(members) + "\n}")


def test_a_later_search_reads_few_gaps(monkeypatch):
    doc = options(300)
    doc.set("/off.0", 1)
    read = []
    whole_lines = twins._whole_lines
    monkeypatch.setattr(twins, "_whole_lines", lambda *gap: read.append(gap) or whole_lines(*gap))
    doc.set("/off.150", 2)
    assert '// "off.150": 1,\n  "off.150": 2,' in doc.dumps()
    assert 0 < len(read) < 10


def test_a_key_that_the_text_lacks_is_not_searched_for(monkeypatch):
    doc = options(300)
    monkeypatch.setattr(twins, "chain", None)
    doc.set("/first.key", 1)
    doc.at("/first.key").comment_out()
    assert doc.uncomment("/first.key").value == 1


def test_a_twin_is_found_after_a_failed_edit():
    doc = options(3)
    with pytest.raises(jsonkeep.Error):
        doc.patch([{"op": "add", "path": "/off.1", "value": 2}, {"op": "remove", "path": "/no"}])
    assert doc.uncomment("/off.1").value == 1
    assert list(doc) == ["on.0", "off.1", "on.1", "on.2"]
