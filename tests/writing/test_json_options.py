"""`dumps` and `dump` with the options of `json`."""

import dataclasses
import io
import json
import math
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import PurePosixPath

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import jsonkeep

keys = st.text(max_size=3)
scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.dates()
values = st.recursive(
    scalars, lambda inner: st.lists(inner) | st.dictionaries(keys, inner), max_leaves=12
)
layouts = st.fixed_dictionaries(
    {
        "indent": st.sampled_from([None, 0, 4, "\t"]),
        "separators": st.sampled_from([None, (",", ":"), (", ", " : "), [",\n", ": "]]),
        "ensure_ascii": st.booleans(),
        "sort_keys": st.booleans(),
    }
)


@given(values, layouts)
@example([[None], {"a": [1, 2]}], {"indent": None, "separators": [",\n", ": "]})
def test_the_text_is_that_of_json(value, layout):
    options = {"default": str, "allow_nan": True, **layout}
    assert jsonkeep.dumps(value, **options) == json.dumps(value, **options) + "\n"


class Encoder(json.JSONEncoder):
    def default(self, o):
        return sorted(o) if isinstance(o, set) else super().default(o)

    def encode(self, o):
        return super().encode({"wrapped": o})


@pytest.mark.parametrize(
    ("value", "options"),
    [
        ({10: 1, 9: 2}, {"sort_keys": True}),
        ({None: 1, True: 2, 1.5: 3, (1,): 4}, {"skipkeys": True}),
        ([Decimal("1.5"), b"a", {1}, dataclasses.make_dataclass("P", ["x"])(1)], {"default": repr}),
        (b"a", {"default": list}),
        ([1j], {"default": lambda o: {o.imag} if isinstance(o, complex) else list(o)}),
        (["\x7f"], {"ensure_ascii": True, "check_circular": False}),
        ([{2, 1}], {"cls": Encoder}),
    ],
)
def test_dump_writes_what_json_does(value, options):
    file = io.StringIO()
    jsonkeep.dump(value, file, indent=None, **options)
    assert file.getvalue() == json.dumps(value, **options) + "\n"


def test_default_is_not_asked_about_what_is_ours_or_the_dialects():
    value = [jsonkeep.loads("[1]"), datetime.fromtimestamp(0, UTC), jsonkeep.UNDEFINED]
    assert jsonkeep.dumps(value, "jsonz", default=repr) == jsonkeep.dumps(value, "jsonz")


def test_what_default_declines_is_written_as_usual():
    assert jsonkeep.dumps(PurePosixPath("a"), default=json.JSONEncoder().default) == '"a"\n'


def test_an_encoder_takes_views_and_other_dialects():
    text = jsonkeep.dumps([jsonkeep.loads("[1]").root], "jamn", cls=Encoder)
    assert jsonkeep.loads(text, "jamn") == {"wrapped": [[1]]}


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@pytest.mark.parametrize("indent", [None, 2])
def test_every_dialect_reads_back(dialect, indent):
    value = {"a": ["x y", 1, {"b": "word"}], "c": "last"}
    comma = ";" if dialect == "jamn" else ","
    for separators in (None, (comma, ":"), (f" {comma} ", " : ")):
        text = jsonkeep.dumps(value, dialect, indent=indent, separators=separators)
        assert jsonkeep.loads(text, dialect) == value
        assert (text.count("\n") == 1) == (indent is None)


@pytest.mark.parametrize("dialect", [name for name in jsonkeep.DIALECTS if name != "jamn"])
def test_ascii_in_every_dialect_with_escapes(dialect):
    value = {"é": "ü 😀"}
    text = jsonkeep.dumps(value, dialect, ensure_ascii=True)
    assert text.isascii()
    assert jsonkeep.loads(text, dialect) == value


@pytest.mark.parametrize(
    ("value", "options", "message"),
    [
        ([1], {"separators": (";", "=")}, "separators in json are ',' and ':'"),
        ([math.nan], {"ensure_ascii": False}, "cannot hold nan, at /0"),
        ([math.nan], {"dialect": "json5", "allow_nan": False}, "allow_nan=False, at /0"),
        ([{1: 1, "1": 2}], {"indent": None}, "two keys would both be '1', at /0"),
        ([object()], {"default": lambda o: o}, "type object, at /0"),
        ([object()], {"default": lambda o: [o]}, "cannot contain itself"),
        ("é", {"dialect": "jamn", "ensure_ascii": True}, "jamn has no escapes"),
    ],
)
def test_refusals(value, options, message):
    with pytest.raises(jsonkeep.Error, match=message):
        jsonkeep.dumps(value, **options)
