import pytest

import jsonkeep
from jsonkeep import PathError
from jsonkeep.query import jsonpath


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("$[?@]", [0, 1, 2, 3, 4, 5, 6]),
        ("$[?@ < 2]", [0, 5]),
        ("$[?@ == false]", [1]),
        ("$[?@ == $[2]]", [2]),
        ("$[?@ == 1.1]", [5]),
        ("$[?value(@) == 0]", [0]),
        ("$[4][0]", []),
    ],
)
def test_select(query, found):
    doc = jsonkeep.loads("[0, false, [1], [true], _Uint8Array('aGk='), 1.1m, NaN_m]", "jsonz")
    assert [entry.key for entry in doc.select(query)] == found


def test_select_does_not_parse_a_string_and_refuses_a_bad_query():
    doc = jsonkeep.loads('"[1]"')
    assert (doc.select("$"), doc.select("$[0]")) == ([doc.at("")], [])
    with pytest.raises(PathError, match="not valid"):
        doc.select("$[")


@pytest.mark.parametrize(
    ("test", "found"),
    [
        ("== 9007199254740993", [1]),
        ("== 9007199254740993.0", [1]),
        ("== 900719925474099e1", [2]),
        ("== 0.10000000000000000001", [3, 5]),
        ("== 0.1", [4, 5]),
        ("== $[4]", [4, 5]),
        ("== 1e23", [6]),
        ("> 9007199254740992", [1, 6]),
        ("<= 0.1", [4, 5]),
        ("> 1e999", []),
        ("== 0e1", []),
    ],
)
def test_numbers_compare_exactly_unless_one_is_a_float(test, found):
    whole = "9007199254740992, 9007199254740993, 9007199254740990"
    doc = jsonkeep.loads(f"[{whole}, 0.10000000000000000001m, 0.1m, 0.1, 1e23]", "jsonz")
    assert [entry.key for entry in doc.select(f"$[?@ {test}]")] == found


@pytest.mark.parametrize("number", ["01", "-01", "00.5", "1e" + "9" * 30])
def test_a_bad_number(number):
    with pytest.raises(PathError, match="not valid"):
        jsonkeep.loads("[1]").select(f"$[?@ == {number}]")


def matches(pattern, text):
    doc = jsonkeep.loads(jsonkeep.dumps({"pattern": pattern, "texts": [text]}))
    return bool(doc.select("$.texts[?match(@, $.pattern)]"))


@pytest.mark.parametrize(
    ("pattern", "taken", "refused"),
    [
        (r"\p{L}+", "été", "e1"),
        (r"\d{2,}\w", "12a", "1a"),
        ("a.b", "a\u2028b", "a\rb"),
        ("(?s)a.b", "a\nb", "ab"),
        ("(?i)[].]x", ".X", "ax"),
        ("/users/{i}", "/users/{i}", "/users/x"),
        (".{64}" * 5, "a" * 320, "a"),
    ],
)
def test_patterns(pattern, taken, refused):
    assert matches(pattern, taken)
    assert not matches(pattern, refused)


def test_a_pattern_that_is_not_valid_matches_nothing():
    assert not matches("(", "(")


def test_a_pattern_that_costs_too_much_is_an_error(monkeypatch):
    monkeypatch.setattr(jsonpath, "_SECONDS_AT_FIRST", 0.01)
    with pytest.raises(PathError, match="takes too long on 'aaa"):
        matches("(a|a)+", "a" * 60 + "!")
    with pytest.raises(PathError, match="repeats too many times"):
        matches("(a{999}){999}", "a")


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("server.port", "try '$.server.port'"),
        (".a[0]", "try '$.a[0]'"),
        ("a b.c", """try '$["a b"]["c"]'"""),
        ("/server/port", "for a JSON Pointer, use at()"),
    ],
)
def test_another_kind_of_path_gets_advice(query, advice):
    with pytest.raises(jsonkeep.PathError) as caught:
        jsonkeep.loads("{}").select(query)
    assert str(caught.value).endswith(advice)


@pytest.mark.parametrize(
    ("query", "found"), [("$..[:1]", [80]), ("$.name[::-1]", []), ("$[?@[:1]]", [[80, 443]])]
)
def test_a_slice_passes_over_a_string(query, found):
    doc = jsonkeep.loads('{"name": "web", "ports": [80, 443]}')
    assert [entry.value for entry in doc.select(query)] == found


@pytest.mark.parametrize(
    "query",
    [
        "$[?match(@, '(?R)')]",
        "$[?search(@, '((?1)a)')]",
        f"$[{'9' * 5000}]",
        f"$[:{'9' * 5000}]",
        "$[1e400]",
    ],
    ids=lambda query: query[:20],
)
def test_what_would_exhaust_the_library_is_a_path_error(query):
    with pytest.raises(jsonkeep.PathError):
        jsonkeep.loads('["a"]').select(query)
