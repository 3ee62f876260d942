import pickle
import random

import pytest

import jsonkeep
from jsonkeep import Problem
from jsonkeep.checking import syntax_errors
from tests.checking import promises
from tests.support.texts import mutated, random_text

# Each slip is followed by a missing comma, which shows that reading went on from the right place.
ONE_SLIP = [
    ('"a": tru', "bad-value"),
    ('"a": 012', "bad-value"),
    ('"a": [1 000]', "extra-text"),
    ('"a": http://x.y/z', "bad-value"),
    ('"a": #fff', "bad-value"),
    ('"a": one, {two}"', "bad-value"),
    ('"a": {name}@host"', "bad-string"),
    ('"a": "x', "bad-string"),
    ('"a": "{x}', "bad-string"),
    ('"a": ["x]', "bad-string"),
    ('"a": "say "hi", twice"', "bad-string"),
    ('"a": "C:\\dir\\"', "bad-string"),
    ('"a": "two\nlines"', "bad-string"),
    ("\"a\": 'it's'", "bad-string"),
    ('"a" 1', "missing-colon"),
    ('"a"[1,{"b":2}]', "missing-colon"),
    ('"a" = 1', "missing-colon"),
    ('"a"', "missing-colon"),
    ('"a":', "missing-value"),
    ('"a":\n"b": 1', "missing-value"),
    ('"a: 1', "bad-key"),
    ('"a: ["x", "y"]', "bad-key"),
    ('a:b": {"c": 1}', "bad-key"),
    ("my key: 1", "bad-key"),
    ('"a": [1, 2', "unmatched-bracket"),
    ('"a": [1, 2}', "unmatched-bracket"),
    ('"a": [{"b": 1]}', "unmatched-bracket"),
    ('"a": 1, 2, 3]', "unmatched-bracket"),
    ('"a":\n"b": 1, "c": 2}', "unmatched-bracket"),
    ('"a": [{"b": 1,\n{"b": 2}]', "unmatched-bracket"),
    ('"a": {"b": 1}}', "unmatched-bracket"),
    ('"a": {', "unmatched-bracket"),
    ('"a": }', "missing-value"),
    ('"a": ["b": 1, "c": 2]', "extra-text"),
    ('"a": 1,', "extra-comma"),
    ('"a"\xa0: 1', "bad-space"),
    ('# why\n"a": 1', "bad-comment"),
    ('"a": "\udce9"', "encoding"),
    ('"a": ' + "1" * 5000, "limit"),
    ('<<<<<<< ours\n"a": 1\n||||||| base\n=======\n"a": {\n>>>>>>> theirs\n', "conflict-marker"),
]


def problems(text, dialect=None):
    with pytest.raises(jsonkeep.ParseError) as caught:
        jsonkeep.loads(text, dialect)
    return caught.value.problems


def places(text, dialect=None):
    return [(each.span.line, each.code) for each in problems(text, dialect)]


@pytest.mark.parametrize(("member", "code"), ONE_SLIP, ids=lambda text: ascii(text[:30]))
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_one_slip_is_one_problem(member, code, newline):
    text = f'{{\n{member},\n"x": 1,\n"y": 2\n"z": 3\n}}'.replace("\n", newline)
    found = problems(text, "jsonc")
    assert [each.code for each in found] == [code, "missing-comma"]
    assert found[1].span.start == text.index('"z"')


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("json", '{"a": [1,],\n"b": 2, // c\n"c": x}'),
        ("jsonc", '{"a": 1 "b": 2,\n"c" 3,\n"d": [1,,2]}'),
        ("json5", "{a: 1 b: 'x',\nc-d: 2,\ne: 0x}"),
        ("jsonz", "[1,,2 3,\n_Date(x),\n_A([1 2])]"),
        ("jaxn", '{a: 1, a: 2,\nb: "x" + 1,\nb: $00}'),
        ("djon", "{b 2\nc = [1,,2]\nd = 'x\n}"),
        ("jamn", "a: 1|2\nc: [1, 2]\nd: %tru\ne: 1"),
    ],
)
def test_three_slips_in_each_dialect(dialect, text, snapshot):
    found = problems(text, dialect)
    assert [each.span.line for each in found] == [1, 2, 3]
    assert [f"{each.code} {each}" for each in found] == snapshot


@pytest.mark.parametrize(
    "text", ['{"a": [[{"b": 1', '{"a": ["x', '[{"a": /* x', '[{"a":', "{} {} {}"]
)
def test_a_bad_end_is_one_problem(text):
    assert len(problems(text, "jsonc")) == 1


def test_there_are_at_most_a_hundred():
    assert [each.span.column for each in problems("[" + "1 " * 500 + "]")] == [*range(4, 204, 2)]


def test_a_guess_tells_json5_from_json_with_a_slip():
    assert places('{"a": 1 "b": 2,\nc: 3}') == [(1, "missing-comma"), (2, "bad-key")]
    assert places('{"a": 1 "b": 2,\nc: \'x\', d: 0xF}') == [(1, "missing-comma")]
    assert places("{a: 1,\nb: 2 c: 3}") == [(2, "missing-comma")]


def test_they_are_worked_out_once_and_only_when_asked_for(monkeypatch):
    calls = []
    monkeypatch.setattr(syntax_errors, "problems_of", lambda *_: calls.append(1) or [])
    error = promises.error_of("[1 2]", None)
    assert str(error)
    assert calls == []
    assert error.problems is error.problems
    assert calls == [1]


@pytest.mark.parametrize(("dialect", "text"), [("json", "[1 2, tru]"), ("jamn", "a: 1|2\nb: %x")])
def test_a_pickle_of_the_first_release(dialect, text):
    error = promises.error_of(text, dialect)

    class Released:
        def __reduce__(self):
            return jsonkeep.ParseError, (error.msg, error.doc, error.pos, None)

    assert pickle.loads(pickle.dumps(Released())).problems == error.problems
    assert len(error.problems) == 2


@pytest.mark.parametrize(
    ("content", "dialect", "code"),
    [
        ("{}".encode("utf-16"), "jaxn", "encoding"),
        ("[1, 2".encode("utf-16") + b"\0", None, "encoding"),
        ("[" * 300, None, "limit"),
        ("_A(" * 300, "jsonz", "limit"),
        ("\ufeff{}", "djon", "syntax"),
    ],
    ids=lambda value: ascii(value)[:12],
)
def test_an_error_that_is_no_slip(content, dialect, code):
    assert [each.code for each in problems(content, dialect)] == [code]


@pytest.mark.parametrize(
    "text", ['{"a": 1}\n{"a": 2}\n', "\ufeff[1]\r\n\r\n[2]\r\n[3", '{"a": 1}\n{"a', '1\n"two"\n']
)
def test_json_lines_are_named(text):
    (problem,) = problems(text)
    assert "JSON Lines" in problem.message


@pytest.mark.parametrize("text", ["{} {}", "{\n}\n{\n}", "{}\nThat is all.", "{}\n}"])
def test_other_text_after_the_root_is_not_json_lines(text):
    assert "JSON Lines" not in str(problems(text))


@pytest.mark.parametrize(
    ("text", "is_missing"),
    [
        ('{\n"a": "x,\n"b": 1\n}', True),
        ('{\n"a: 1,\n"b": 1\n}', True),
        ('{\n"a: "x",\n"b": 1\n}', True),
        ('{\n"a": ["x, "y"],\n// c\n"b": 1\n}', True),
        ('[\r\n"x,\r\n"y"\r\n]', True),
        ('{\n"a": "x\n}', True),
        ("{\na: 'x,\nb: 1\n}", True),
        ('{\n"a": "two\nlines",\n"b": 1\n}', False),
        ('{\n"a": "say "hi" twice",\n"b": 1\n}', False),
    ],
)
def test_an_odd_quote_before_a_member_is_a_missing_one(text, is_missing):
    assert ("a closing quote is missing" in problems(text)[0].message) == is_missing


def test_a_bracket_in_a_string_of_the_dialect_is_no_bracket():
    assert places('{"a": `{{`,\n"b": 1, 2],\n"c": `]]`}', "jsonz") == [(2, "unmatched-bracket")]


def test_an_error_with_no_text():
    (problem,) = jsonkeep.LimitError("too large").problems
    assert (problem.code, str(problem), problem.path) == ("limit", "1:1: too large", None)


def test_a_problem_pickles_and_prints_on_one_line():
    problem = Problem("x", "a\nb", jsonkeep.Span(0, 0, 2, 3, 2, 3), ("a", 0))
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert str(problem) == "2:3: a\\nb"


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
def test_promises_on_mutated_texts(dialect):
    for seed in range(60):
        rng = random.Random(seed)
        text = random_text(rng, dialect)[0]
        for each in (text, mutated(rng, text), mutated(rng, mutated(rng, text))):
            promises.recovers(each, dialect)
            promises.repairs(each, dialect)
