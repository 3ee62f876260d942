"""Each dialect's vectors: model-labelled inputs with their values."""

import json
import math
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest

import jsonkeep
from tests.support.promises import reading_is_lossless
from tests.support.values import exactly

VECTORS = Path(__file__).with_name("vectors")
NAMES = {"inf": math.inf, "nan": math.nan, "Decimal": Decimal, "datetime": datetime, "UTC": UTC}


def vectors():
    for path in sorted(VECTORS.glob("*.jsonl")):
        for row in map(json.loads, path.read_bytes().splitlines()):
            yield pytest.param(path.stem, row, id=f"{path.stem}/{row['name']}")


@pytest.mark.parametrize(("dialect", "row"), list(vectors()))
def test_vector(dialect, row):
    source = bytes.fromhex(row["input_hex"]) if "input_hex" in row else row["input"].encode()
    if row.get("error"):
        with pytest.raises(jsonkeep.ParseError):
            jsonkeep.loads(source, dialect)
        return
    doc = jsonkeep.loads(source, dialect)
    assert exactly(doc.unwrap(tags=True)) == exactly(eval(row["value"], vars(jsonkeep) | NAMES))
    reading_is_lossless(doc, source.decode(errors="surrogateescape"))
    assert bytes(doc) == source


@pytest.mark.parametrize("row", json.loads((VECTORS / "djon-comment-arrays.json").read_bytes()))
def test_comment_arrays(row):
    assert jsonkeep.to_comment_arrays(jsonkeep.loads(row["input"], "djon")) == row["comments"]
    assert (
        jsonkeep.to_comment_arrays(jsonkeep.from_comment_arrays(row["comments"])) == row["comments"]
    )


@pytest.mark.parametrize(("dialect", "zero"), [("json", "0"), ("jsonc", "0"), ("json5", "-0.0")])
def test_negative_zero(dialect, zero):
    assert repr(jsonkeep.loads("-0", dialect).root) == zero


def test_a_repeated_key_is_found_far_into_an_untouched_container():
    text = "[" + "{a: {}, 'b': 1},\n" * 900 + '{a: 1, x: {a: 2}, "a": 3}]'
    with pytest.raises(jsonkeep.ParseError, match="901:19: the key 'a' is repeated"):
        jsonkeep.loads(text, "jaxn")


@pytest.mark.parametrize(("dialect", "keys"), [("jsonc", ["a", "b"]), ("djon", ["b", "a"])])
def test_where_a_repeated_key_stands(dialect, keys):
    doc = jsonkeep.loads('{"a": 1, "b": 2, "a": 3}', dialect)
    assert list(doc) == list(doc.unwrap()) == keys
    assert [entry.pointer for entry in doc.walk()] == ["", "/b", "/a"]
