import ast
import json
import pprint
import random
import re

import pytest

import jsonkeep
from jsonkeep.checking.repair import repair
from jsonkeep.checking.syntax_errors import is_repairable
from jsonkeep.files.choosing import candidates
from tests.checking.promises import error_of

MENDED = [
    (
        '{\n  "a": 1 // one\n  "b": [2]\n  "c": 3\n}',
        '{\n  "a": 1, // one\n  "b": [2],\n  "c": 3\n}',
    ),
    ('{ "a": 1\n, "b": 2\n "c": 3\n}', '{ "a": 1\n, "b": 2\n, "c": 3\n}'),
    ('{"a":"x""b":1}', '{"a":"x","b":1}'),
    ('["a" "b" 1 2 {}{}]', '["a", "b", 1, 2, {},{}]'),
    ('["a "\n" b"]', '["a ",\n" b"]'),
    ("{a: 1, 2: 3}", '{"a": 1, "2": 3}'),
    (
        r'["C:\Program Files\nodejs", "one\ntwo three"]',
        r'["C:\\Program Files\\nodejs", "one\ntwo three"]',
    ),
    ("[,1,,2,,]", "[1,2,]"),
    ('{"a": 1, , "b": 2}, // end', '{"a": 1,  "b": 2} // end'),
    ("{'a': True, b: None c: [False]} // 'c'", '{"a": true, "b": null, "c": [false]} // \'c\''),
    (r"""['it\'s "so"\n']""", r"""["it's \"so\"\n"]"""),
    (r"""['C:\dir "x"']""", r"""["C:\\dir \"x\""]"""),
    ('{“a”: "b “c”", ‘d’: “it’s”}', '{"a": "b “c”", "d": "it’s"}'),
    ('{"a": "x”, "b": “y"}', '{"a": "x", "b": "y"}'),
    (r'{"p": "C:\Users\new", "n": "a\nb"}', r'{"p": "C:\\Users\\new", "n": "a\nb"}'),
    (r'{"p": "C:\video\", "q": "D:\"}', r'{"p": "C:\\video\\", "q": "D:\\"}'),
    (r'["C:\\Users\me", "^\d+\.\b"]', r'["C:\\Users\\me", "^\\d+\\.\\b"]'),
    (
        '#!x\n{\n  # why\n  #"b": 2,\n  "a": 1 # c\n}',
        '//!x\n{\n  // why\n  //"b": 2,\n  "a": 1 // c\n}',
    ),
    ('{\xa0"a"\xa0:\u202f"\xa0"}', '{ "a" : "\xa0"}'),
    ('{"a": "x\ty", "b": "Dear Sir,\r\nthanks"}', r'{"a": "x\ty", "b": "Dear Sir,\r\nthanks"}'),
    ('\ufeff```json\n{"a": "```"}\n```\n', '\ufeff{"a": "```"}\n'),
]
REFUSED = [
    ('{\n<<<<<<< HEAD\n  "a": 1\n=======\n  "a": 2\n>>>>>>> b\n}', "conflict marker"),
    ('{"a": , "b": 1}', "a value is missing"),
    ('{"a":\n"b": 1}', "a value is missing"),
    ("[1, , 3]", "a value may be missing"),
    ('{"a": {"x": 1, "b": 2}', "a bracket is missing"),
    ('{"a": [1, 2}', "a bracket is missing"),
    ('{"a": 1 "b": [1, 2', "cut short"),
    ('{"a" 1}', "expected ':'"),
    ("{} {}", "the end of the text"),
    ("[1 000]", "cannot be repaired"),
    ("[1 234]", "may be one"),
    ("[1 -2]", "may be one"),
    ("[1\xa0234]", "may be one"),
    ("[1\u200b2]", "zero width"),
    ('["split at " " or tab"]', "may be one"),
    ('["a""b"]', "where the string ends"),
    ('["say "hi" twice"]', "where the string ends"),
    ("['it's']", "where the string ends"),
    ("[“a “b” c”]", "where the string ends"),
    ('{"a": "<a href="//x">",\n"b": 1}', "part of the string"),
    ('{"a": "see "#1" here",\n"b": 1}', "part of the value"),
    ("[#fff,\n#000\n]", "colour"),
    ("[1 #fff\n]", "colour"),
    ("{\n#id: 1,\n}", "a key that lacks"),
    ('{"a": "x,\n"b": 1}', "not closed"),
    ('["a,\n b"]', "closing quote may be missing"),
    ('["a,\n", "b"]', "closing quote may be missing"),
    ('{"a\nb": 1}', "closing quote may be missing"),
    ('["5\\",\n1]', "closing quote missing"),
    ('["a\\\nb"]', "join two lines"),
    (r'["it\'s"]', "meant as an escape"),
    (r'["\x1b[0m"]', "meant as an escape"),
    (r"['caf\xe9']", "meant as an escape"),
    (r'["caf\u00e9 \d"]', "meant as an escape"),
    (r'["\u00e"]', "meant as an escape"),
    (r'["\\server\share"]', "one backslash or with two"),
    (r'["Total: \$5\nThanks"]', "meant as an escape"),
    (r'["Saved to C:\Users\me\nand done"]', "meant as an escape"),
    (r'["C:\Users\me\n"]', "meant as an escape"),
    (r'["\\d \."]', "meant as an escape"),
    (r'["a\/b\.c"]', "meant as an escape"),
    (r"['C:\\Users\\\xa0']", "meant as an escape"),
    (r"['C:\xa0']", "meant as an escape"),
    (r"['C:\temp\new']", "meant as itself"),
    (r"['a\/b']", "meant as itself"),
    (r'["C:\temp\new", "C:\Users\me"]', "may be single too"),
    (r'["C:\Users\me", "logs\new"]', "may be single too"),
    (r'["^\d+", "\bword"]', "may be single too"),
    (r'["C:\Users\me", "my files\temp"]', "may be single too"),
    (r'["C:\Users\me", "${dir}\new"]', "may be single too"),
    (r'["C:\Users\me", "my logs\new file.txt"]', "may be single too"),
    (r'["C:\Users\me", "D:\\my logs\new"]', "may be single too"),
    (pprint.pformat(["it's one " * 30]), "in Python the two strings are one"),
    ('```python\n["one"\n"two"]\n```', "in Python the two strings are one"),
    ("['one '\n 'two']", "in Python the two strings are one"),
    ('[True, "one"\n "two"]', "in Python the two strings are one"),
    ("{1: 'a', '1': 'b'}", "may be a number"),
    ("{a: 1, 1.0: 2}", "may be a number"),
    ('{a: 1, "a": 2}', "repeat a key"),
    ('["a\n<<<<<<< HEAD\nb\n=======\nc\n>>>>>>> x\nd"]', "conflict marker"),
    ("```json\n```\n", "no value"),
    ("```\n// none\n```", "no value"),
    ("{True: 1}", '"True" or "true"'),
    ('{"a": None of it}', "cannot be repaired"),
    ("[NaN, 0xF]", "json5"),
    ('["a\0"]', "must be escaped"),
]


def mended(text, dialect=None, file=None):
    return repair(candidates(dialect, file), text, file)


@pytest.mark.parametrize(("text", "wanted"), MENDED)
def test_a_slip_with_one_reading(text, wanted):
    assert mended(text).text == wanted
    assert mended(wanted).repairs == []
    assert is_repairable(error_of(text, "jsonc"))


@pytest.mark.parametrize(("text", "words"), REFUSED)
def test_any_other_is_refused_by_name(text, words):
    with pytest.raises(jsonkeep.ParseError) as caught:
        mended(text)
    assert words in caught.value.msg
    assert caught.value.doc == text
    assert caught.value.problems
    assert not is_repairable(caught.value)
    assert not is_repairable(error_of(text, "jsonc"))


def test_repairs_are_at_their_old_places(snapshot):
    text = "```\n{\n  a: 'C:\\dir\tx'\n  # c\n  \"b\":\xa0None,,\n},\n```"
    found = [
        (each.code, str(each), text[each.span.start : each.span.end])
        for each in mended(text).repairs
    ]
    assert found == snapshot


@pytest.mark.parametrize(
    ("dialect", "text", "wanted"),
    [
        ("json", '{"a": [1,],}', '{"a": [1]}'),
        ("json5", "{a: 'x' b: 'y\nz', c-d: True}", "{a: 'x', b: 'y\\nz', \"c-d\": true}"),
        ("jsonz", "[1,,2 3]", "[1,,2, 3]"),
        ("jaxn", "[1 2] # c", "[1, 2] # c"),
        ("djon", "[1,,2]", "[1,2]"),
        ("jamn", "a: 1;;\nb: True", "a: 1;\nb: True"),
    ],
)
def test_a_named_dialect_keeps_what_it_allows(dialect, text, wanted):
    assert mended(text, dialect).text == wanted


@pytest.mark.parametrize("text", ["[1 # c\n]", "[1 // c\n]"])
def test_strict_json_cannot_keep_a_comment(text):
    for where in ({"dialect": "json"}, {"file": "package.json"}):
        with pytest.raises(jsonkeep.ParseError, match="no comments"):
            mended(text + ",", **where)


def test_the_dialect_is_guessed_from_the_mended_text_and_is_never_json5():
    assert mended("{a: 1}").dialect.name == "json"
    assert mended("{a: 1} # c").dialect.name == "jsonc"
    assert mended("{a: 1}", file="tsconfig.json").dialect.name == "jsonc"


def test_what_the_files_own_program_reads_counts():
    assert mended("[1,]", file="package.json").text == "[1]"
    assert mended("[1] // c", file="package.json").text == "[1] // c"
    assert mended("[1,]", file="a.json").text == "[1,]"
    assert mended("{a: 1 b: 0xF}", file=".babelrc").text == "{a: 1, b: 0xF}"


def test_there_is_no_limit_on_repairs_but_the_others_stand():
    assert len(mended("[" + "1 " * 500 + "]").repairs) == 499
    with pytest.raises(jsonkeep.LimitError):
        mended("[1 " + "[" * 300)


def test_a_repair_that_was_not_asked_for_gives_up(monkeypatch):
    monkeypatch.setattr("jsonkeep.checking.syntax_errors._MOST_MISTAKES_TRIED", 2)
    assert is_repairable(error_of("[1 2 3]", None))
    assert not is_repairable(error_of("[1 2 3 4]", None))


# Repair gives the value that was meant, or refuses.

PIECES = ["C:", "C:\\Users\\", "\\", "\\t", "a", "new", "1", " ", "\n", "\t", "\x1b", "\xa0", "é"]
PIECES += ["'", '"', "/", ",", ":", "#", "]", "{", "$", "\u2028", "\U000e0001", "\U0001f600"]


def random_value(rng, keys=(), depth=2):
    def text():
        return "".join(rng.choices(PIECES, k=rng.randint(0, 4)))

    if depth == 0 or rng.random() < 0.3:
        return rng.choice([text(), text(), text(), True, None, 12, -0.5, 345])
    values = [random_value(rng, keys, depth - 1) for _ in range(rng.randint(0, 3))]
    if rng.random() < 0.5:
        return values
    return {rng.choice([text(), "a", "b", "1", *keys]): value for value in values}


def value_of(text):
    """The mended text's value as `json` reads it, or `...` if it is refused."""
    try:
        new = mended(text, "json").text
    except jsonkeep.ParseError:
        return ...
    return json.loads(new)


def test_a_mended_repr_has_its_value(seeds=range(1500)):
    count = 0
    for seed in seeds:
        text = repr(random_value(random.Random(seed), keys=[1, None, 2.5]))
        if (value := value_of(text)) is not ...:
            assert value == ast.literal_eval(text), text
            count += 1
    assert count > len(seeds) / 2


STRING = r'"(?:[^"\\]|\\.)*"'
SLIPS = {
    ",": lambda token: [" ", ",,"],
    r"[\[\]{}:]": lambda token: [""],
    "true|null": lambda token: [{"true": "True", "null": "None"}[token]],
    " ": lambda token: ["\xa0"],
    STRING: lambda token: [
        token[1:],
        token[:-1],
        f"“{token[1:-1]}”",
        repr(json.loads(token)),
        token.replace("\\\\", "\\", 1),
        token.replace("\\n", "\n", 1) if "\\\\" not in token else token,
        token.replace("\\t", "\t", 1) if "\\\\" not in token else token,
    ],
}


def test_one_slip_is_mended_to_the_old_value_or_refused(seeds=range(80)):
    count = 0
    for seed in seeds:
        rng = random.Random(seed)
        value = [random_value(rng)]
        text = json.dumps(value, indent=rng.choice([None, 1]), ensure_ascii=False)
        for token in re.finditer("|".join(f"({each})" for each in SLIPS), text):
            for slip in list(SLIPS.values())[token.lastindex - 1](token[0]):
                broken = text[: token.start()] + slip + text[token.end() :]
                if error_of(broken, "json") and (found := value_of(broken)) is not ...:
                    assert found == value, broken
                    count += 1
    assert count > 5 * len(seeds)
