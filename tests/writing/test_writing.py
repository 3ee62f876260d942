"""New text, formatting and converting."""

import json
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jsonkeep
from jsonkeep import HOLE
from tests.support.promises import converts_faithfully, formats_faithfully
from tests.support.texts import random_text
from tests.support.values import exactly, random_value

randoms = st.randoms(use_true_random=True)
every_dialect = pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)


@every_dialect
@given(rng=randoms, compact=st.booleans(), strict=st.booleans())
def test_written_text_reads_back(dialect, rng, compact, strict):
    value = random_value(rng, dialect, 3)
    back = jsonkeep.loads(jsonkeep.dumps(value, dialect, compact=compact, strict=strict), dialect)
    if dialect == "djon":  # whose new text spells a whole float without a point
        assert back.unwrap() == value
    else:
        assert exactly(back.unwrap(tags=True)) == exactly(value)


@every_dialect
@given(rng=randoms, compact=st.booleans(), width=st.sampled_from([20, 80]))
def test_format_is_idempotent_and_loses_nothing(dialect, rng, compact, width):
    formats_faithfully(random_text(rng, dialect)[0], dialect, compact=compact, width=width)


@every_dialect
@pytest.mark.parametrize("target", jsonkeep.DIALECTS)
@settings(max_examples=settings().max_examples // 6)
@given(rng=randoms)
def test_conversion(dialect, target, rng):
    converts_faithfully(random_text(rng, dialect)[0], dialect, target)
    common = jsonkeep.dumps(random_value(rng, None, 3), dialect, compact=rng.random() < 0.5)
    assert converts_faithfully(common, dialect, target)


@every_dialect
def test_new_text(dialect, snapshot):
    data = {"name": "big kiln", "on": True, "steps": [200, 1.5], "lid": {"a b": None}, "all": [{}]}
    assert jsonkeep.dumps(data, dialect) + jsonkeep.dumps(data, dialect, compact=True) == snapshot


@pytest.mark.parametrize("options", [{}, {"indent": "\t", "width": 12}, {"compact": True}], ids=str)
def test_formatted_text(options, snapshot):
    doc = jsonkeep.loads(
        "\n\n// head\n{ // open\n\n a:[1 /* one */,\n 2],b  /* k */:{},   // end\n"
        "                  // more\n\n\n    /**\n     * doc\n     */\n    c:[[1],[ /* none */]],\n"
        "// free\n\n}  // foot"
    )
    doc.format(**options)
    assert doc.dumps() == snapshot


@pytest.mark.parametrize("text", ["`a\nb`\r\n[ ]\r\n", "{a: # c\r\n `a\nb`}\r\n", "\n\r[6]\r\n"])
@pytest.mark.parametrize("compact", [False, True])
def test_format_settles_mixed_line_ends_at_once(text, compact):
    formats_faithfully(text, "jamn", compact=compact)


def test_the_lossy_mapping():
    values = [b"hi", Decimal("0.10"), datetime(2024, 5, 6, tzinfo=UTC), HOLE, float("inf"), {1}]
    doc = jsonkeep.loads(jsonkeep.dumps(values, "jsonz", compact=True), "jsonz")
    lossy = doc.convert("json", lossy=True)
    assert lossy.dumps() == '["aGk=",0.10,"2024-05-06T00:00:00.000Z",null,null,[1]]'


def test_refused_conversions(snapshot):
    messages = []
    for dialect, text, target in [
        ("jsonc", '{"a": [1 /* one */]}', "json"),
        ("json5", "{a: NaN}", "djon"),
        ("jsonz", "{a: 0.1m}", "json5"),
        ("jsonz", "{a: _Set([])}", "jaxn"),
        ("jsonz", "{a: [#h: 1]}", "json5"),
        ("jamn", 'a: $Date "2020"', "jsonz"),
        ("jaxn", "{a: $6869}", "djon"),
        ("json", '{"a": 1, "a": 2}', "jaxn"),
        ("djon", b"{\xff = 1}", "json"),
        ("jsonc", "[1 // a\u2028b\n]", "json5"),
    ]:
        with pytest.raises(jsonkeep.EditError) as caught:
            jsonkeep.loads(text, dialect).convert(target)
        messages.append(ascii(str(caught.value)))
    assert "\n".join(messages) == snapshot


@given(rng=randoms)
def test_canonical_text_is_json_whatever_the_order(rng):
    data = {"b": random_value(rng), "a": random_value(rng)}
    text = jsonkeep.canonical(data)
    assert json.loads(text) == data
    assert text == jsonkeep.canonical(dict(reversed(data.items())))


def test_canonical_holes_and_noncharacters():
    assert jsonkeep.canonical(["\uffff\ud800", HOLE]) == r'["\uffff\ud800",null]'


def test_a_comment_array_that_is_not_one():
    with pytest.raises(jsonkeep.EditError, match="at /a"):
        jsonkeep.from_comment_arrays({"a": [1, 2]})


def test_the_text_follows_edits_and_undoing_after_a_format():
    doc = jsonkeep.loads('{"a":1}')
    with pytest.raises(KeyError), doc.transaction():
        doc.format(indent=4)
        del doc["b"]
    assert doc.dumps() == '{"a":1}'
    doc.format(indent=4)
    doc["a"] = 2
    assert doc.dumps() == '{\n    "a": 2\n}\n'


def test_one_format_is_enough_where_a_naked_string_gets_another_line_end():
    doc = jsonkeep.loads("[\r\n  tea\n  1]\r\n", "djon")
    doc.format()
    assert doc.dumps() == '[ "tea" 1 ]\r\n'


def test_a_naked_string_of_one_nul_is_a_value_like_any_other():
    doc = jsonkeep.loads("[\n  \0\n  1\n]", "djon")
    doc.format(compact=True)
    assert doc.dumps() == '["\\u0000" 1]'
