"""Whatever `comment_out` writes is free and comes back, and a run of it is not read over again."""

import random
import subprocess
import sys
from itertools import pairwise

import pytest

import jsonkeep
from jsonkeep.trivia import commented_out, ownership
from tests.support.owners import comment_ids
from tests.support.texts import random_text
from tests.support.values import exactly

COMMENTED = ["jsonc", "json5", "jsonz", "jaxn", "djon", "jamn"]
SEEDS = 150


def reloaded(doc):
    return jsonkeep.loads(doc.dumps(), doc.dialect)


def value_of(entry):
    value = entry.value
    is_view = isinstance(value, jsonkeep.Object | jsonkeep.Array)
    return exactly(value.unwrap(tags=True) if is_view else value), entry.tag


@pytest.mark.parametrize("dialect", COMMENTED)
def test_it_outlives_its_siblings_and_comes_back(dialect):
    for seed in range(SEEDS):
        rng = random.Random(seed)
        doc = jsonkeep.loads(random_text(rng, dialect)[0], dialect)
        entries = [entry for entry in doc.walk() if entry.path]
        if not entries:
            continue
        entry = rng.choice(entries)
        path, value, inside = entry.path, value_of(entry), comment_ids(entry.raw)
        lines = len(entry.raw.splitlines())
        plain = jsonkeep.unwrap(entry.value)
        entry.comment_out()

        doc = reloaded(doc)
        parent = doc.at(path[:-1]).value
        is_object = isinstance(parent, jsonkeep.Object)
        for key in list(parent) if is_object else range(len(parent))[::-1]:
            del parent[key]
        assert inside <= comment_ids(doc.dumps()), seed
        assert len(doc.dumps().splitlines()) >= lines, seed
        if is_object:
            # The value tells it from the members that it shadowed.
            assert value_of(reloaded(doc).uncomment(path, value=plain)) == value, seed
        elif lines:  # a hole has no text to find
            assert value_of(reloaded(doc).uncomment(path[:-1], value=plain)) == value, seed


AWKWARD = [
    ("jamn", "a: 1\n# why 80\nport: 80\nz: 2\n"),
    ("jamn", "a: 1\ndefault: 30 # one\n            # two\nz: 2\n"),
    ("jamn", 'a: 1\nport: ="base64"= aGkg\n  dGhl\n  cmU=;\nz: 2\n'),
    ("jamn", "port: `\nl1\n\n# l2\nl3`\nz: 2\n"),
    ("jamn", "[\n  fruit\n  3\n  [1 2]\n  last\n]\n"),
    ("json5", "{\n  a: 1\n, port: 80\n, z: 1\n}\n"),
    ("json5", "[\n  1\n, 2\n, true\n]\n"),
    ("json5", "{\n  a: 1,\n  port: 'x\\\ny', // one\n     // two\n  z: 2\n}\n"),
    ("jsonc", '{\n  /* a */ "port": [\n    80 ], /* web\n  more */\n  "z": 2\n}\n'),
    ("jsonz", "[\n  1,\n  ,\n  _Tag(\n    2\n  ),\n  3\n]\n"),
    ("jaxn", '{\n  port: """\nl1\nl2""" +\n    "l3",\n  z: 1\n}\n'),
    ("djon", "{\n  port = `\nl1\nl2\n`\n  host: example.org\n  Size: 3\n  z = 1\n}\n"),
    ("djon", "[\n  two words\n  3\n  { a = 1 }\n  4\n]\n"),
]


@pytest.mark.parametrize(("dialect", "text"), AWKWARD)
def test_the_next_member_owns_none_of_it(dialect, text):
    original = jsonkeep.loads(text, dialect)
    is_object = isinstance(original.root, jsonkeep.Object)
    keys = list(original) if is_object else list(range(len(original)))
    for key, next_key in pairwise(keys):
        doc = jsonkeep.loads(text, dialect)
        doc.at([key]).comment_out()
        doc = reloaded(doc)
        assert doc.at([next_key if is_object else key]).comment == original.at([next_key]).comment
        if is_object:
            doc.uncomment([key])
            assert doc.dumps() == text


@pytest.mark.parametrize(
    ("dialect", "text", "path"),
    [
        ("json5", "{\n  a: 1,\n  port: 80\n}\n", ["port"]),
        ("json5", "{\n  port: 80\n}\n", ["port"]),
        ("json5", "{\n  port: 80,\n}\n", ["port"]),
        ("jaxn", "{\n  web: {\n    port: 80\n  }\n}\n", ["web", "port"]),
        ("jamn", "a: 1\ndefault: 30\n", ["default"]),
    ],
)
def test_a_last_member_is_free_by_its_own_text(dialect, text, path):
    doc = jsonkeep.loads(text, dialect)
    doc.at(path).comment_out()
    again = reloaded(doc)
    again.set(path, 1)
    assert again.at(path).comment is None
    line_above = again.dumps().splitlines()[again.at(path).span.line - 2]
    assert line_above.lstrip(" /#").startswith(path[-1])
    doc.uncomment(path)
    assert doc.dumps() == text


def formatted(doc):
    doc.format(8)
    return doc, "/in/text"


def moved_deeper(doc):
    doc.at("/in").move("/deep/in")
    return doc, "/deep/in/text"


def copied(doc):
    other = jsonkeep.loads('{\r\n\t"a": 1\r\n}', doc.dialect)
    other["in"] = doc["in"]
    return other, "/in/text"


@pytest.mark.parametrize("edit", [formatted, moved_deeper, copied])
@pytest.mark.parametrize(
    ("dialect", "string"),
    [
        ("json5", "'one \\\n      two\\\nthree'"),
        ("jaxn", '"""one  \n      two \n\n three"""'),
        ("djon", "`one  \n      two \n\n three`"),
        ("jamn", "[\n      `one\n      two`\n\n    ]"),
    ],
)
def test_a_string_of_several_lines_is_not_reindented(dialect, string, edit):
    text = "{\n  in: {\n    text: STRING,\n    z: 1\n  },\n  deep: {\n    a: 1\n  }\n}"
    text = text.replace(",", ";" if dialect == "jamn" else ",").replace("STRING", string)
    doc = jsonkeep.loads(text, dialect)
    value = value_of(doc.at("/in/text"))
    doc.at("/in/text").comment_out()
    doc, path = edit(reloaded(doc))
    assert value_of(reloaded(doc).uncomment(path)) == value


@pytest.mark.parametrize("dialect", COMMENTED)
def test_a_run_comes_back_in_any_order(dialect):
    data = {"a": 1, "Size": 2, "b": [1, {"c": "x"}], "default": True, "e": "word"}
    text = jsonkeep.dumps(data, dialect)
    rng = random.Random(0)
    for _ in range(10):
        doc = jsonkeep.loads(text, dialect)
        for key in rng.sample(list(data), len(data)):
            doc.at([key]).comment_out()
        for key in rng.sample(list(data), len(data)):
            doc = reloaded(doc)
            doc.uncomment([key])
            assert [doc.at([each]).comment for each in doc] == [None] * len(doc)
        assert doc == data
        assert list(doc) == list(data)


def test_a_first_member_stays_inside_a_root_that_gets_braces():
    doc = jsonkeep.loads("# A mesh\n\nport: 80\nhost: a\n", "jamn")
    doc.at("/port").comment_out()
    doc.at("").inline_comment = "end"
    assert doc.at("").comment == "A mesh"
    assert doc.uncomment("/port").value == 80


def test_replacing_a_scalar_among_prose_loads_no_recogniser():
    text = '{\n  "a": 1, // one\n  // Note: it\'s "b", or not.\n  "b": 2\n}'
    script = f"import sys, jsonkeep; jsonkeep.loads({text!r})['a'] = 3; print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert ownership.__name__ in printed.split()
    assert commented_out.__name__ not in printed.split()


@pytest.mark.parametrize("dialect", COMMENTED)
def test_the_quick_test_for_prose_hides_no_member(dialect):
    grammar = jsonkeep.dialects.named(dialect).grammar
    marker = "#" if dialect == "jamn" else "//"
    words = [
        "a",
        "a:",
        "a: 1",
        '"a"',
        "'b'",
        ":",
        "1",
        ",",
        " ",
        "[",
        "]",
        "/* c */",
        "// c",
        "_T(",
    ]
    rng = random.Random(0)
    for _ in range(1000):
        bodies = (
            "".join(rng.choices(words, k=rng.randint(1, 4))) for _ in range(rng.randint(1, 2))
        )
        text = "".join(f"\n{marker} {body}" for body in bodies)
        in_array = rng.random() < 0.3
        found = commented_out.commented_out_in(grammar, text, in_array=in_array)
        expected = [range(each.start, each.end) for each in found if each.is_sure]
        assert list(ownership.surely_commented_out(grammar, text, in_array=in_array)) == expected


@pytest.mark.parametrize("order", [list, reversed])
def test_a_long_run_is_not_read_again_for_each_member(monkeypatch, order):
    read = []
    for module in (commented_out, ownership):
        lines_in = module.lines_in
        monkeypatch.setattr(
            module, "lines_in", lambda g, text, real=lines_in: read.append(text) or real(g, text)
        )

    def characters_read(count):
        read.clear()
        data = {f"a.rather.long.name.for.option.{n}": n for n in range(count)}
        text = jsonkeep.dumps({"first": 0, **data, "last": 0}, "jsonc")
        doc = jsonkeep.loads(text, "jsonc")
        for key in order(data):
            doc.at([key]).comment_out()
        for key in order(data):
            doc.uncomment([key])
        assert doc.dumps() == text
        return sum(map(len, read))

    assert characters_read(300) < 2.5 * characters_read(150)


TWINS = '{\n  "exec": "a",\n  // "exec": "b",\n  "z": 1\n}'


def test_the_twin_that_was_commented_out_last_comes_back():
    doc = jsonkeep.loads(TWINS)
    doc.at("/exec").comment_out()
    doc.uncomment("/exec")
    assert doc.dumps() == TWINS
    doc.at("/exec").comment_out()
    doc.uncomment("/exec", value="b").comment_out()
    assert doc.uncomment("/exec").value == "b"


def test_twins_that_differ_are_refused_until_a_value_is_given():
    doc = jsonkeep.loads(TWINS)
    doc.at("/exec").comment_out()
    doc = reloaded(doc)
    with pytest.raises(jsonkeep.EditError, match=r"several values \('a', 'b'\)"):
        doc.uncomment("/exec")
    with pytest.raises(jsonkeep.PathError, match="not commented out as 'c'"):
        doc.uncomment("/exec", value="c")
    doc.uncomment("/exec", value="a")
    assert doc.dumps() == TWINS


def test_twins_that_agree_need_no_value():
    doc = jsonkeep.loads('{\n  // "a": 1,\n  "z": 1\n  // "a": 1\n}')
    doc.uncomment("/a")
    assert list(doc) == ["z", "a"]


@pytest.mark.parametrize("dialect", COMMENTED)
def test_elements_come_back_by_their_values_in_any_order(dialect):
    elements = ["cpu", 1, True, None, "1", {"a": [1, {"b": "x"}]}, [1, 2], "two words"]
    text = jsonkeep.dumps({"list": elements}, dialect)
    rng = random.Random(0)
    for count in (1, 3, len(elements)):
        doc = jsonkeep.loads(text, dialect)
        chosen = rng.sample([doc.at(["list", at]) for at in range(len(elements))], count)
        values = [jsonkeep.unwrap(entry.value) for entry in chosen]
        for entry in chosen:
            entry.comment_out()
        for value in rng.sample(values, count):
            doc = reloaded(doc)
            doc.uncomment("/list", value=value)
        assert exactly(doc["list"].unwrap()) == exactly(elements)
        assert not [token for token in doc.tokens() if token.kind == "comment"]


@pytest.mark.parametrize(
    ("path", "value", "error", "message"),
    [
        ("/l", "gpu", jsonkeep.PathError, "no commented-out element 'gpu' in /l"),
        ("/l", True, jsonkeep.PathError, "no commented-out element True"),
        ("/l", "inner", jsonkeep.PathError, "no commented-out element"),
        ("/l", "x", jsonkeep.EditError, "is not one member"),
        ("/n", 1, jsonkeep.PathError, "/n is no array"),
        ("/l/0", 1, jsonkeep.PathError, "by its value"),
    ],
)
def test_an_element_that_cannot_come_back(path, value, error, message):
    text = '{"n": 1, "l": [\n// 1,\n// "x", "y",\n// [\n//  "inner"\n// ],\n2\n]}'
    doc = jsonkeep.loads(text)
    with pytest.raises(error, match=message):
        doc.uncomment(path, value=value)
    assert doc.dumps() == text


def test_a_comma_in_the_middle_of_a_long_last_gap_is_found():
    comments = '  // "old": 1,\n' * 200
    doc = jsonkeep.loads(f'{{\n  "a": 1,\n  "b": 2\n{comments}  , // here\n{comments}}}', "jsonc")
    doc.at("/b").comment_out()
    assert reloaded(doc).uncomment("/b").value == 2
