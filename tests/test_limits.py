import copy
import io
import pickle

import pytest

import jsonkeep
from jsonkeep.files import streams
from tests.support.values import exactly


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@pytest.mark.parametrize(
    "text", ["[" * 257 + "]" * 257, '{"a":' * 100_000], ids=["arrays", "objects"]
)
def test_nesting_past_the_limit(dialect, text):
    with pytest.raises(jsonkeep.LimitError, match="256"):
        jsonkeep.loads(text, dialect)


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("json", "[[" + "1" * 4301 + "]]"),
        ("json5", "0x" + "f" * 4000),
        ("jsonz", "1e4300n"),
        ("jsonz", "1e" + "9" * 5000 + "n"),
        ("jsonz", "_BigInt(1e99999m)"),
        ("jsonz", "_T(" * 257 + ")" * 257),
        ("jsonz", "_T([" * 129 + "])" * 129),
        ("jamn", "$big " + "1" * 4301),
        ("jamn", "1 " + "[" * 256 + "]" * 256),
    ],
    ids=range(9),
)
def test_other_limits_hold_at_load(dialect, text):
    with pytest.raises(jsonkeep.LimitError):
        jsonkeep.loads(text, dialect)


def test_the_longest_integer_loads():
    assert jsonkeep.loads("9" * 4300).root == 10**4300 - 1


def test_the_size_limit(tmp_path, monkeypatch):
    with (tmp_path / "huge.json").open("wb") as sparse:
        sparse.truncate(2**30 + 1)
    with pytest.raises(jsonkeep.LimitError, match="1 GiB"):
        jsonkeep.load(tmp_path / "huge.json")
    monkeypatch.setattr(streams, "MAX_SIZE", 10)
    with pytest.raises(jsonkeep.LimitError):
        jsonkeep.load(io.BytesIO(b"[1, 2, 3, 4]"))


def test_an_edit_past_the_nesting_limit():
    text = '{"deep": ' + "[" * 255 + "]" * 255 + ', "other": [[]]}'
    doc = jsonkeep.loads(text)
    innermost, nest = doc.at(["deep", *[0] * 254]), []
    for _ in range(5000):
        nest = [nest]
    for edit in [
        lambda: innermost.value.append([]),
        lambda: setattr(innermost, "raw", "[[]]"),
        lambda: doc.at("/other").move([*innermost.path, 0]),
        lambda: doc["other"].append(doc["deep"]),
        lambda: doc.set(["new"] * 5000, 1),
        lambda: doc.sync(nest),
        lambda: jsonkeep.dumps(nest),
    ]:
        with pytest.raises(jsonkeep.EditError, match="256"):
            edit()
    assert doc.dumps() == text


@pytest.mark.parametrize(
    ("dialect", "opener", "closer", "depth"),
    [("jsonc", '{"a":\n', "}", 256), ("jamn", "$t [", "]", 256), ("jsonz", "_Date([", "])", 128)],
)
def test_every_operation_works_at_the_limit(dialect, opener, closer, depth):
    text, wanted = (opener * depth + digit + closer * depth for digit in "12")
    doc, data = jsonkeep.loads(text, dialect), jsonkeep.loads(wanted, dialect).unwrap()
    doc.sync(data)
    assert doc.dumps() == wanted
    deepest = doc.select("$..*")[-1]
    assert doc.at_offset(deepest.span.start) == deepest
    assert "".join(token.text for token in doc.tokens()) == wanted
    deepest.comment = "down here"
    doc.format()
    doc.root = pickle.loads(pickle.dumps(copy.deepcopy(doc.root)))
    doc.merge(data)
    doc.patch([{"op": "test", "path": "", "value": data}])
    for other in (
        doc.convert("json5", lossy=True),
        jsonkeep.from_comment_arrays(jsonkeep.to_comment_arrays(doc), dialect),
    ):
        assert other == data and "down here" in other.dumps()
    assert jsonkeep.canonical(data) == jsonkeep.dumps(data, compact=True, sort_keys=True)
    assert exactly(doc.unwrap()) == exactly(data)


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@pytest.mark.parametrize("piece", ["/* ", '"', "`", '`"', "1", ",", "\\", "[1],", " "])
def test_a_fifth_of_a_megabyte_of_one_thing(dialect, piece):
    """Quadratic work on any of these would outlast the whole test run."""
    with pytest.raises(jsonkeep.ParseError) as caught:
        jsonkeep.loads("[" * 200 + piece * (200_000 // len(piece)), dialect)
    assert len(str(caught.value)) < 500
