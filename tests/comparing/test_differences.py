import pickle
from decimal import Decimal

import pytest

from jsonkeep import MISSING, ArgumentError, PathError, loads


def found(old, new, **options):
    changes = loads(old).compare(loads(new), **options)
    return [(c.kind, c.pointer, c.old, c.new, c.old_line, c.new_line) for c in changes]


OLD = """\
// header
{
  // about a
  "a": 1,
  "gone": true,
  // "off": 1,

  "list": ["x", "y", "z"], // beside
  "same": 15
}
"""
NEW = """\
{
  same: 0xF,
  // all about a
  a: 2,
  fresh: [1],
  // "off": 2,

  list: [
    'y',
    'z',
    'x',
  ],
}
"""


def test_each_change_in_source_order_with_its_lines():
    assert found(OLD, NEW) == [
        ("comment", "", "header", MISSING, 1, None),
        ("comment", "/a", "about a", "all about a", 3, 3),
        ("changed", "/a", 1, 2, 4, 4),
        ("removed", "/gone", True, MISSING, 5, None),
        ("added", "/fresh", MISSING, [1], None, 5),
        ("comment", "", '"off": 1,', '"off": 2,', 6, 6),
        ("moved", "/list/0", 0, 2, 8, 11),
        ("comment", "/list", "beside", MISSING, 8, None),
    ]


def test_comments_can_be_ignored():
    assert found(OLD, NEW, comments=False) == [c for c in found(OLD, NEW) if c[0] != "comment"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('{"a": 1.50, "b": "x"}', "{\n  b: 'x',\n  a: 1.5,\n}"),
        ("[1 /* one */]", "[\n  // one\n  1\n]"),
        ("[\n  // one\n  // two\n  1\n]", "[\n  /*\n   * one\n   * two\n   */\n  1\n]"),
        ("[NaN]", "[ NaN ]"),
        ('{"a": 1, "a": 2}', '{"a": 2}'),
    ],
)
def test_layout_and_spelling_are_no_change(old, new):
    assert found(old, new) == []


def test_a_header_is_the_same_above_a_braceless_root():
    assert loads("# header\n\na: 1\n", "jamn").compare(loads('// header\n{"a": 1}')) == []


def test_a_heading_that_gets_a_new_first_member_has_not_changed():
    changes = found('{\n  // Net\n  "b": 1\n}', '{\n  // Net\n  "a": 0,\n  "b": 1\n}')
    assert changes == [("added", "/a", MISSING, 0, None, 3)]


def test_an_added_element_has_its_new_index_and_others_their_old():
    changes = found('[{"id": 1, "n": 0}, 5]', '[0, {"id": 1, "n": true}]')
    assert [change[:2] for change in changes] == [
        ("added", "/0"),
        ("changed", "/0/n"),
        ("removed", "/1"),
    ]


def test_plain_data_has_no_comments_and_no_lines():
    [change] = loads('{"a": 1 /* A */, "b": 1}').compare({"b": 1.0, "a": 1})
    assert (change.pointer, repr(change.new), change.old_line, change.new_line) == (
        "/b",
        "1.0",
        1,
        None,
    )
    assert pickle.loads(pickle.dumps(change)) == change


def kinds(old, new, **options):
    return [change[:2] for change in found(old, new, **options)]


def test_a_record_with_another_key_is_another_record():
    old, new = '[{"name": "ann", "role": "dev"}]', '[{"name": "bob", "role": "dev"}]'
    assert kinds(old, new) == [("removed", "/0"), ("added", "/0")]
    assert kinds(old, new, key="role") == [("changed", "/0/name")]


def test_a_key_that_is_only_the_first_member_may_change():
    assert kinds('[{"port": 80}]', '[{"port": 81}]') == [("changed", "/0/port")]


def test_what_is_ignored_has_no_say_in_which_element_is_which():
    old = '[{"id": 1, "v": [1, 2]}, {"id": 2, "v": [3, 4]}]'
    new = '[{"id": 1, "v": [4, 3]}, {"id": 2, "v": [2, 1]}]'
    assert kinds(old, new, ignore=["$..id"], ignore_order=True) == []


@pytest.mark.parametrize("ignore", [["/a", "/b", "/c"], "$.*", [""]])
def test_an_ignored_member_may_come_or_go_or_change_its_comment(ignore):
    assert kinds('{"a": 1, "b": 1 /* B */}', '{"b": 2, "c": 1}', ignore=ignore) == []


def test_repeats_count_in_any_order():
    assert kinds("[1, 1, 2]", "[2, 1]", ignore_order=True) == [("removed", "/1")]


def test_numbers_are_compared_by_their_digits():
    [change] = loads("[2e700, 1e400, 0.50]").compare(loads("[2e900, 10e399, 5e-1]"))
    assert (change.old, change.new) == (Decimal("2e700"), Decimal("2e900"))


@pytest.mark.parametrize(
    ("options", "error"),
    [({"ignore": ["a"]}, PathError), ({"ignore": 1}, ArgumentError), ({"key": 1}, ArgumentError)],
)
def test_a_bad_option_is_refused(options, error):
    with pytest.raises(error):
        loads("1").compare(1, **options)
