"""`Document.comments`: every comment can be read, changed and removed."""

import pickle
import random
import tracemalloc

import pytest

import jsonkeep
from jsonkeep import EditError, PathError, loads
from tests.support.owners import comment_ids
from tests.support.texts import random_text
from tests.support.values import exactly

COMMENTED = [name for name in jsonkeep.DIALECTS if name != "json"]
TEXTS = [
    "new",
    "",
    "a\nb",
    "*/ 3,",
    "a\r4,\u20285",
    "=== x",
    '"k": 1,',
    "/",
    "*",
    " a",
    "\0",
    "é\\",
]


def tokens_of(doc):
    return [token for token in doc.tokens() if token.kind == "comment"]


def assert_as_if_loaded_afresh(doc, data):
    """The comments have the spans of the tokens, and the owners that list those tokens."""
    fresh = loads(doc.dumps(), doc.dialect)
    assert exactly(fresh.unwrap(tags=True)) == exactly(data)
    owners = {token.span: entry.path for entry in fresh.walk() for token in entry.comments}
    expected = [(token.span, owners.get(token.span)) for token in tokens_of(fresh)]
    assert [(each.span, each.owner and each.owner.path) for each in doc.comments()] == expected


@pytest.mark.parametrize("dialect", COMMENTED)
def test_random_edits_leave_the_data_and_the_other_comments(dialect):
    for seed in range(10):
        rng = random.Random(seed)
        text, data = random_text(rng, dialect)
        doc = loads(text, dialect)
        assert_as_if_loaded_afresh(doc, data)
        said = {each: each.text for each in doc.comments()}
        for comment in rng.sample(list(said), min(len(said), 12)):
            if rng.random() < 0.5:
                comment.remove()
                del said[comment]
                continue
            new, before = rng.choice(TEXTS), doc.dumps()
            try:
                comment.text = new
            except EditError:
                assert new == "\0" and doc.dumps() == before
            else:
                said[comment] = new.replace("\r", "\n").replace("\u2028", "\n")
        assert {each: each.text for each in said} == said
        starts = {token.span.start: token.span for token in tokens_of(doc)}
        for each in said:
            span = starts[each.span.start]
            assert (each.span.line, each.span.column) == (span.line, span.column)
        assert_as_if_loaded_afresh(doc, data)
        for comment in doc.comments():
            comment.remove()
        assert tokens_of(doc) == []
        assert_as_if_loaded_afresh(doc, data)


@pytest.mark.parametrize("seed", range(10))
def test_the_owners_in_a_long_gap_follow_each_edit(seed):
    rng = random.Random(seed)
    kinds = ["prose of some length"] * 12 + ["=== banner", '"old": 1,']
    body = "".join(f"  // {rng.choice(kinds)}\n" + "\n" * (rng.random() < 0.05) for _ in range(90))
    doc = loads(f'{{\n  "a": 1, // one\n{body}  "b": 2\n}}')
    comments = doc.comments()
    for _ in range(30):
        comment = rng.choice(comments[-12:])
        if rng.random() < 0.5:
            comment.remove()
            comments.remove(comment)
        else:
            comment.text = rng.choice(kinds[10:])
        owned = len(doc.at("/b").comments)
        free = len(comments) - owned - 1
        assert [c.owner and c.owner.key for c in comments] == ["a", *[None] * free, *"b" * owned]


@pytest.mark.parametrize(
    ("before", "text", "after"),
    [
        ("[1 /* Old.    */]", "New.", "[1 /* New.    */]"),
        ("/* a\n     b\n*/ 1", "c\nd", "/* c\n     d\n*/ 1"),
        ("/* a */\n1", "b\nc", "/* b\n   c */\n1"),
        ("/**\n * a\n * b\n */\n1", "c", "/**\n * c\n */\n1"),
        ("[\n  1 //a\n]", "b\nc", "[\n  1 //b\n    //c\n]"),
        ("[\n  /* a */ 1\n]", "*/", "[\n  // */\n  1\n]"),
        ("[1, /* a */ 2]", "*/", "[1,\n// */\n2]"),
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_new_text_keeps_the_form(before, text, after, newline):
    doc = loads(before.replace("\n", newline) + newline, "jsonc")
    [comment] = doc.comments()
    owner = comment.owner
    comment.text = text
    assert doc.dumps() == after.replace("\n", newline) + newline
    assert (comment.text, comment.owner) == (text, owner)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("[1 /* x */, /* x */ 2 /* x */]", "[1, 2]"),
        ("{ /* x */ a /* x */: /* x */ 1 /* x */ }", "{ a: 1 }"),
        ("// x\n// x\n\n1 // x", "1"),
        ("[\n  // x\n\n  1,\n\n  // x\n\n  2\n\n  // x\n]", "[\n  1,\n\n  2\n]"),
        ("[\n  1,\n\n  // x\n  2\n]", "[\n  1,\n\n  2\n]"),
        ("[\n  1, // x\n     // y\n  2\n]", "[\n  1, // y\n  2\n]"),
        ("[\n  /* x */ 1\n]", "[\n  1\n]"),
    ],
)
@pytest.mark.parametrize("order", [list, reversed])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_removal_leaves_no_trace(before, after, order, newline):
    doc = loads(before.replace("\n", newline), "json5")
    for comment in order(doc.comments()):
        if comment.text == "x":
            comment.remove()
    assert doc.dumps() == after.replace("\n", newline)


def test_a_comment_that_is_gone_says_so():
    doc = loads("[\n  1, // a\n  2, // b\n  3 // c\n]")
    comments = doc.comments()
    comments[0].remove()
    doc.at("/1").inline_comment = "other"
    del doc[2]
    for each in comments:
        assert repr(each) == "Comment(removed)"
        for name in ("text", "span", "owner"):
            with pytest.raises(PathError, match="no longer in the document"):
                getattr(each, name)
        with pytest.raises(PathError):
            each.remove()


def test_a_comment_follows_its_member_among_equal_ones():
    doc = loads("{\n  // todo\n  c: 1,\n  // todo\n  b: 2,\n  // todo\n  a: 3,\n  to: {},\n}")
    of_c, of_b, of_a = doc.comments()
    doc.sort()
    doc.at("/b").move("/to/b")
    doc.set("/first", 0, before="a", comment="new")
    of_c.text = "done"
    assert [each.owner.pointer for each in (of_a, of_b, of_c)] == ["/a", "/to/b", "/c"]
    assert doc.at("/c").comment == "done"
    assert doc.comments()[1:] == [of_a, of_c, of_b]


def test_an_undo_brings_comments_back():
    text = "[\n  // a\n  // b\n  1, // c\n  2 // d\n]"
    doc = loads(text)
    comments = doc.comments()
    spans = [each.span for each in comments]
    with pytest.raises(KeyError), doc.transaction():
        comments[0].remove()
        comments[1].text = "x\ny"
        del doc[1]
        assert len(doc.comments()) == 3
        comments[2].remove()
        raise KeyError
    assert doc.dumps() == text
    assert [(each.text, each.span) for each in comments] == list(zip("abcd", spans, strict=True))
    comments[1].remove()
    assert doc.dumps() == text.replace("  // b\n", "")


def test_a_transaction_keeps_no_copy_of_a_long_gap_for_each_edit():
    doc = loads("[\n" + "  // a comment that is some forty letters long\n" * 500 + "]")
    comments = doc.comments()
    tracemalloc.start()
    with doc.transaction():
        for each in comments:
            each.text = each.text.upper()
        held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 100 * len(doc.dumps())


def test_what_cannot_be_written_is_refused():
    doc = loads(b"[1] // a", encoding="latin-1")
    [comment] = doc.comments()
    with pytest.raises(EditError, match="cannot hold"):
        comment.text = "\u20ac"
    with pytest.raises(EditError, match="use remove"):
        comment.text = None
    assert not doc.changed


def test_a_comment_pickles_with_its_document():
    doc = loads("[1 /* a */, 2 /* b */]")
    copy, comment = pickle.loads(pickle.dumps((doc, doc.comments()[1])))
    comment.remove()
    assert copy.dumps() == "[1 /* a */, 2]"


def test_comments_first_listed_in_a_failed_transaction_are_gone_after_it():
    doc = loads("[1 /* a */]")
    with pytest.raises(KeyError), doc.transaction():
        doc.at("/0").inline_comment = "longer than before"
        [comment] = doc.comments()
        raise KeyError
    with pytest.raises(PathError):
        comment.remove()
    assert doc.dumps() == "[1 /* a */]"


@pytest.mark.parametrize("dialect", COMMENTED)
def test_comments_outlast_edits_of_the_data(dialect):
    for seed in range(10):
        rng = random.Random(seed)
        doc = loads("\ufeff" * (dialect == "jsonc") + random_text(rng, dialect)[0], dialect)
        by_id = {min(ids): each for each in doc.comments() if (ids := comment_ids(each.text))}
        for _ in range(4):
            entry = rng.choice(list(doc.walk()))
            if isinstance(entry.value, list):
                entry.value.insert(0, 5)
            elif isinstance(entry.value, dict):
                entry.value.sort()
            elif entry.parent:
                entry.remove()
            text = doc.dumps()
            for name, comment in by_id.items():
                if name in text:
                    assert name in text[comment.span.start : comment.span.end]
                else:
                    assert repr(comment) == "Comment(removed)"
