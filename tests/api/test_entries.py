import random

import pytest

import jsonkeep
from jsonkeep import EditError, PathError, Span


def test_where_an_entry_is():
    doc = jsonkeep.loads('\ufeff{"a/~": [\r\n  10]}')
    entry = doc.at(["a/~", -1])
    assert (entry.key, entry.path, entry.pointer) == (0, ("a/~", 0), "/a~1~0/0")
    assert (entry.span, entry.key_span) == (Span(14, 16, 2, 3, 2, 5), None)
    assert entry.parent.key_span == Span(2, 7, 1, 2, 1, 7)
    assert entry.parent.parent.parent is None
    assert [doc.at_offset(n).pointer for n in (1, 2, 12, 14)] == [
        "",
        "/a~1~0",
        "/a~1~0",
        "/a~1~0/0",
    ]


def test_positions_hold_through_many_insertions_at_one_place():
    doc, rng, entries = jsonkeep.loads("[0, 0]"), random.Random(0), []
    for _ in range(300):
        at = rng.choice([1, 1, len(doc) - 1, len(doc) // 2])
        doc.insert(at, 0)
        entries.insert(at - 1, doc.at([at]))
    assert [entry.key for entry in entries] == list(range(1, 301))


def test_a_removed_entry_says_so():
    doc = jsonkeep.loads('{"a": {"a": 1}, "b": 2}')
    outer, inner = doc.select("$..a")
    outer.remove()
    inner.remove()
    for use in (outer.remove, lambda: inner.value, lambda: setattr(outer, "value", 1)):
        with pytest.raises(PathError, match="no longer"):
            use()
    assert doc.dumps() == '{"b": 2}'


def test_editing_during_a_walk():
    doc, seen = jsonkeep.loads('{"a": [1], "b": 2}'), []
    for entry in doc.walk():
        seen.append(entry.pointer)
        if entry.key == "a":
            entry.remove()
        elif entry.key == "b":
            entry.value = [entry.value]
    assert (seen, doc.dumps()) == (["", "/a", "/b"], '{"b": [2]}')


def test_tags():
    doc = jsonkeep.loads("[_A(_B(1)), _Date('2020'), 2]", "jsonz")
    assert [entry.tag for entry in doc.walk()] == [None, "A", None, None]
    doc.at("/0").tag, doc.at("/2").tag = None, "C"
    assert doc.dumps() == "[_B(1), _Date('2020'), _C(2)]"


def test_renaming_a_repeated_key_unshadows_nothing():
    doc = jsonkeep.loads('{"a": 1, "a": 2}')
    doc.at("/a").rename("b")
    assert doc == {"b": 2}


@pytest.mark.parametrize(
    ("comment", "text"),
    [
        ("/// doc", "doc"),
        ("//   indented", "  indented"),
        ("/** doc */", "doc"),
        ("/*\n   * one\n   *\n   * two\n   */", "one\n\ntwo"),
        ("/* one\n     two */", "one\ntwo"),
        ("/**/", ""),
    ],
)
def test_comment_text(comment, text):
    doc = jsonkeep.loads(f"[\n  {comment}\n  1,\n  2\n]")
    assert doc.at("/0").comment == text
    doc.at("/1").comment = text
    assert jsonkeep.loads(doc.dumps()).at("/1").comment == text


def test_errors(snapshot):
    text = '{"server": {"port": 1}, "list": [1, 2]}'
    doc, messages = jsonkeep.loads(text), []
    for error, use in [
        (PathError, lambda: doc.at("/server/prot")),
        (PathError, lambda: doc.at("server.port")),
        (PathError, lambda: doc.at("/a~b")),
        (PathError, lambda: doc.at("/list/2")),
        (PathError, lambda: doc.set("/server/port/x", 1)),
        (PathError, lambda: doc.set("/new", 1, after="sever")),
        (PathError, lambda: doc.at("/list/0").move("/list/2")),
        (PathError, lambda: doc.at_offset(99)),
        (EditError, lambda: doc.set("/new", 1, before="list", after="list")),
        (EditError, lambda: doc.set("/new", 1, comment="no")),
        (EditError, lambda: doc.at("/list").move("/server/port")),
        (EditError, lambda: doc.at("/server").move("/server/in")),
        (EditError, lambda: doc.at("/list/0").rename("a")),
        (EditError, lambda: doc.at("").remove()),
        (EditError, lambda: setattr(doc.at("/list"), "raw", "1, 2")),
        (EditError, lambda: setattr(doc.at("/list"), "tag", "T")),
    ]:
        with pytest.raises(error) as caught:
            use()
        assert doc.dumps() == text
        messages.append(f"{error.__name__}: {caught.value}")
    assert "\n".join(messages) == snapshot


@pytest.mark.parametrize(
    ("dialect", "text", "path", "owned"),
    [
        ("jsonc", '{\n// free\n\n// A\n"a" /* B */: 1, // C\n// other\n"b": 2}', "/a", "ABC"),
        ("jsonc", "[1 /* other */, /* A */ [/* inner */ 2] /* B */, /* next */ 3]", "/1", "AB"),
        ("jsonc", "\ufeff// A\n[/* inner */ 1] // B\n", "", "AB"),
        ("jaxn", '{a /* A */: "x" /* B */ + "y" # C\n}', "/a", "ABC"),
        ("jsonz", "[_T(/* A */ [/* inner */] /* B */)]", "/0", "AB"),
        ("jsonz", "[_Uint8Array([1, /* A */ 2])]", "/0", "A"),
        ("jamn", "# A\n\n# first\na: 1\n", "", "A"),
        ("jamn", "# header\n\n# A\na: 1 # B\n", "/a", "AB"),
    ],
)
def test_the_comments_that_an_entry_owns(dialect, text, path, owned):
    tokens = jsonkeep.loads(text, dialect).at(path).comments
    assert "".join(token.text.strip("/*# ") for token in tokens) == owned
    assert all(text[token.span.start : token.span.end] == token.text for token in tokens)


def test_a_huge_index_is_a_path_error():
    with pytest.raises(jsonkeep.PathError, match="out of range in /a"):
        jsonkeep.loads('{"a": []}').at(["a", 10**5000])
