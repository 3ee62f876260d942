import pytest

import jsonkeep
from jsonkeep.checking.findings import findings


def found(text, dialect=None, name=None, **options):
    draft = jsonkeep.loads(text, dialect)._draft
    return [(each.span.column, each.code, each.path) for each in findings(draft, name, **options)]


@pytest.mark.parametrize("dialect", ["json", "jsonc", "json5", "jsonz", "djon"])
def test_a_repeated_key(dialect):
    text = '[{"a": {"a": "}"}, "//": 1, "//": 2, "\\u0061": 1}, {"a": 1}]'
    assert found(text, dialect) == [(text.index('"\\u') + 1, "repeated-key", (0, "a"))]


def test_a_repeated_key_within_a_shadowed_member():
    assert [path for *_, path in found('{"a": {"b": 1, "b": 2}, "a": 3}')] == [("a", "b"), ("a",)]


@pytest.mark.parametrize("dialect", ["json", "jsonc", "json5", "jaxn", None])
def test_an_ordinary_file_needs_no_nodes(dialect):
    draft = jsonkeep.loads('{"a": [{"a": "b"}, {"a": "{"}], "b": "$ref"}', dialect)._draft
    assert findings(draft, "package.json", interop=True) == []
    assert not draft.root.value.built


def test_places_follow_edits():
    doc = jsonkeep.loads('{"x": 1, "a": 1, "a": 2} // c')
    doc["x"] = 1000
    (problem,) = findings(doc._draft)
    assert str(problem) == "1:21: repeated key 'a', first at 1:13"


@pytest.mark.parametrize(
    ("text", "paths"),
    [
        ("$i8_2 [1 2 3]", [()]),
        ("$i8_3 [1 2 3]", []),
        ("$i8_ [1 2 3]", []),
        ('$"i8_0x3" [1 2]', [()]),
        ("$my_type [1]", []),
        ("$vec_3 {x: 1}", []),
        ("a: $i8_2_3 [[1 2] [1] $i8_1 [1]]", [("a", 1)]),
        ("$i8_2_ [[1 2] [1]]", [(1,)]),
    ],
)
def test_a_stale_count(text, paths):
    assert [each[1:] for each in found(text, "jamn")] == [("stale-count", path) for path in paths]


def test_a_broken_reference():
    assert found('a: $ref "/b"; c: $"ref" "/a/x"; d: 1; e: $ref "/d"', "jamn") == [
        (4, "broken-reference", ("a",)),
        (18, "broken-reference", ("c",)),
    ]


def test_syntax_that_the_files_own_program_may_refuse():
    assert found("[1,] // c", name="a.json") == []
    assert found("[1,] // c", "jsonc", name="package.json") == []
    assert [each[:2] for each in found("[1,] // c", name="package.json")] == [
        (3, "not-strict-json"),
        (6, "not-strict-json"),
    ]
    assert found("{a: 1, b: 2} // c", name="a.json") == [(2, "json5-syntax", None)]
    assert found("{a: 1}", name=".babelrc") == []
    assert found(" ", name="a.json") == [(1, "no-value", None)]
    assert found(" ", name="tsconfig.json") == []


def test_interop_in_source_order():
    text = '{"n": 9007199254740992, "a": 1, "a": 9007199254740991, "\\u0000": [1e999, "\\ud800"]}'
    assert [each[1] for each in found(text)] == ["repeated-key"]
    assert found(text, interop=True) == [
        (7, "unsafe-number", ("n",)),
        (33, "repeated-key", ("a",)),
        (56, "unsafe-character", ("\0",)),
        (67, "unsafe-number", ("\0", 0)),
        (74, "unsafe-character", ("\0", 1)),
    ]
    codes = [each[1] for each in found("1".encode("utf-16"), interop=True)]
    assert codes == ["byte-order-mark", "encoding"]


@pytest.mark.parametrize(
    ("name", "dialect", "is_reported"),
    [
        ("a.json", None, True),
        ("a.json", "jsonc", True),
        ("tsconfig.json", None, True),
        (None, None, True),
        (".eslintrc", None, False),
        ("a.jsonc", "jsonc", False),
    ],
)
def test_interop_holds_what_passes_for_json_to_strict_json(name, dialect, is_reported):
    assert found("[1,] // c", dialect, name) == []
    wanted = [(3, "not-strict-json", None), (6, "not-strict-json", None)] if is_reported else []
    assert found("[1,] // c", dialect, name, interop=True) == wanted


def test_interop_reports_each_piece_of_syntax_once():
    assert [each[1] for each in found("{a: 1,}", name="a.json", interop=True)] == [
        "json5-syntax",
        "not-strict-json",
    ]
    assert len(found("{a: 1}", name="babel.config.json", interop=True)) == 1
    assert len(found("[1,]", name="package.json", interop=True)) == 1


def test_the_search_stops_at_its_limit_and_says_so(monkeypatch):
    monkeypatch.setattr("jsonkeep.checking.findings._MOST_FINDINGS", 2)
    codes = [each[1] for each in found('{"a": 1, "a": 2, "a": 3, "a": 4, "a": 5}')]
    assert codes == ["limit", "repeated-key", "repeated-key"]
