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
