import json
import pickle

import pytest

import jsonkeep

SLIPS = {
    "missing comma": (None, '{\n  "a": 1\n  "b": 2\n}'),
    "curly quotes": (None, "{“a”: 1}"),
    "curly closing quote": (None, '{"a": "x”}'),
    "windows path": ("json", r'{"dir": "C:\Users\me"}'),
    "python's True": (None, '{"a": True}'),
    "merge conflict": (None, '{\n<<<<<<< HEAD\n  "a": 1\n=======\n  "a": 2\n>>>>>>> main\n}'),
    "merge conflict in djon": ("djon", "{\n<<<<<<< HEAD\n a = 1\n}"),
    "unclosed at the end": (None, '{\n  "a": [1, 2\n'),
    "wrong closer": (None, '{\n  "a": [1, 2\n}'),
    "unclosed before a key": ("json", '{\n  "a": [1,\n  "b": 2\n}'),
    "unclosed string": ("jsonc", '{"a": "x,\n"b": 1}'),
    "unclosed comment": ("jsonc", "[1 /* and"),
    "quote in a string": ("json", '["say "hi""]'),
    "tab in a string": ("json", '["a\tb"]'),
    "trailing comma": ("json", "[1,]"),
    "doubled comma": ("jsonc", "[1,,2]"),
    "comment in strict json": ("json", "[1] // one"),
    "single quotes": ("jsonc", "['a']"),
    "bare key": ("json", "{a: 1}"),
    "missing colon": ("json", '{"a" 1}'),
    "leading zero": ("json", "[012]"),
    "second value": ("json", "{} {}"),
    "empty": ("json", ""),
    "valid in another dialect": (None, "{\n  a = 1\n}"),
    "legacy byte": (None, '{"name": "Zoë"}'.encode("cp1252")),
    "cr in djon": ("djon", "{\r a = tea\r}\r"),
    "mark in djon": ("djon", "\ufeff{}"),
    "utf-16 in jaxn": ("jaxn", "{}".encode("utf-16")),
    "alternates": ("jamn", "a: 1|2"),
    "comma in jamn": ("jamn", "[1, 2]"),
    "wide characters": ("json", '{"日本": x}'),
    "long line": ("json", "[" + "1," * 200 + "x" + ",1" * 200 + "]"),
    "too deep": ("json", "[" * 257),
}


@pytest.mark.parametrize("name", SLIPS)
def test_message(name, snapshot):
    dialect, text = SLIPS[name]
    with pytest.raises(jsonkeep.ParseError) as caught:
        jsonkeep.loads(text, dialect)
    assert str(caught.value) == snapshot


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_the_place_of_an_error(tmp_path, newline):
    path = tmp_path / "a.json"
    path.write_bytes(newline.join(["[", " 1", " 2]"]).encode())
    with pytest.raises(json.JSONDecodeError) as caught:
        jsonkeep.load(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.column, error.doc[error.pos]) == (str(path), 3, 2, "2")
    assert str(error) == str(caught.value)


@pytest.mark.parametrize("text", ["```json\n{}\n```\n", "{}\n```\n"])
def test_a_markdown_fence(text):
    with pytest.raises(jsonkeep.ParseError, match="Markdown fence"):
        jsonkeep.loads(text)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('{\n  "a": "x = `y`" // b = 1\n  "b": 2\n}', None),
        ('{\n  "a": tru\n}', None),
        ('{"a": 1;}', None),
        ("[1,,2]", None),
        ("{\n  a = 1\n}", "djon"),
        ("{\n  title: two words\n}", "djon"),
        ("a: 1\nb: %true", "jamn"),
        ('{"a": "x" + "y"}', "jaxn"),
        ("[_Date(0), 1n]", "jsonz"),
    ],
)
def test_another_dialect_is_named_only_if_the_text_looks_like_it(text, named):
    with pytest.raises(jsonkeep.ParseError) as caught:
        jsonkeep.loads(text)
    assert named is None or named in caught.value.msg
    assert ("valid as" in caught.value.msg) == bool(named)
