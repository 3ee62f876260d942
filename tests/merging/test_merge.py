import json
import pickle
import re
from pathlib import Path

import pytest

import jsonkeep
from jsonkeep import MISSING, ArgumentError, Conflict, EditError, MergeError, Tagged, loads
from tests.merging.marked import taking


def cases():
    for case in Path(__file__).with_name("merges.txt").read_text().split("\n=== ")[1:]:
        title, _, body = (case.removesuffix("\n") + "\n").partition("\n")
        name, dialect, *options = title.split()
        texts = re.split(r"(?m)^--- \w+\n", body)
        yield pytest.param(dialect, dict(each.split("=") for each in options), *texts, id=name)


def outcome(dialect, options, base, ours, theirs):
    doc = loads(ours, dialect)
    try:
        doc.merge3(loads(base, dialect), loads(theirs, dialect), **options)
    except MergeError as error:
        assert doc.dumps() == ours
        return error.marked
    return doc.dumps()


def error_of(doc, base, theirs):
    with pytest.raises(MergeError) as caught:
        doc.merge3(base, theirs)
    return caught.value


@pytest.mark.parametrize(("dialect", "options", "base", "ours", "theirs", "wanted"), list(cases()))
def test_case(dialect, options, base, ours, theirs, wanted):
    assert outcome(dialect, options, base, ours, theirs) == wanted
    if dialect != "djon":  # whose own reader takes a CR for part of a naked string
        our_crlf, wanted_crlf = (text.replace("\n", "\r\n") for text in (ours, wanted))
        assert outcome(dialect, options, base, our_crlf, theirs) == wanted_crlf
        assert outcome(dialect, options, base, ours, theirs.replace("\n", "\r\n")) == wanted_crlf


def test_conflicts_are_listed_in_source_order_with_their_versions():
    base = loads('{"a": {"x": 1}, "b": 1, "c": [0], "d": 1 /* old */}')
    doc = loads('{"a": {"x": 2}, "b": 2, "c": [0, 1], "d": 1 /* mine */, "e/f": 1}')
    theirs = loads('{"a": {"x": 3}, "c": [0, 2], "d": 1, "e/f": true}')
    error = error_of(doc, base, theirs)
    assert error.conflicts == [
        Conflict(("a", "x"), 1, 2, 3),
        Conflict(("b",), 1, 2, MISSING),
        Conflict(("c",), [0], [0, 1], [0, 2], "elements"),
        Conflict(("d",), "old", "mine", MISSING, "comment"),
        Conflict(("e/f",), MISSING, 1, True),
    ]
    assert error.conflicts[-1].pointer == "/e~1f"
    assert str(error) == (
        "5 conflicts, at /a/x, on line 1: both sides changed it; "
        "/b, on line 1: ours changed it and theirs removed it; "
        "/c, on line 1: the sides put different elements at one place: ours 1, and theirs 2; "
        "/d, on line 1: ours changed the comment 'old' and theirs removed it; "
        "/e~1f, on line 1: both sides added it, differently"
    )
    assert doc.merge3(base, theirs, prefer="theirs") == error.conflicts
    assert doc == theirs


def test_an_error_pickles_and_takes_other_markers():
    error = pickle.loads(pickle.dumps(error_of(loads("2"), 1, 3)))
    assert isinstance(error, EditError)
    assert error.conflicts == [Conflict((), 1, 2, 3)]
    assert error.marked == "<<<<<<< ours\n2\n=======\n3\n>>>>>>> theirs\n"
    assert error.marked_with(size=2, ours="a\nb", theirs="") == "<< a b\n2\n==\n3\n>>\n"
    assert pickle.loads(pickle.dumps(MISSING)) is MISSING
    with pytest.raises(ArgumentError, match="size"):
        error.marked_with(size=0)


def test_the_base_between_the_markers_is_opened_as_the_sides_are():
    base, doc, theirs = (loads(f'{{"u": [{{"on": true, "p": {n}}}], "z": 1}}') for n in (1, 2, 3))
    error = error_of(doc, base, theirs)
    assert '||||||| base\n      "p": 1\n=======' in error.marked_with(base="base")
    assert str(error.conflicts[0]).startswith("/u/0/p (on=true)")


def test_a_new_default_for_a_setting_that_we_uncommented_is_told_as_that():
    base, doc, theirs = (
        loads(f'{{\n  {line},\n  "z": 1\n}}', "jsonc")
        for line in ('// "cache": 64', '"cache": 32', '// "cache": 128')
    )
    [conflict] = doc.merge3(base, theirs, prefer="ours")
    assert str(conflict).endswith("ours uncommented it and theirs changed the commented-out value")
    assert (conflict.ours, conflict.theirs) == ('"cache": 32', '"cache": 128,')


@pytest.mark.parametrize("options", [{"prefer": "mine"}, {"prefer": True}, {"arrays": "set"}])
def test_an_unknown_option_is_refused(options):
    with pytest.raises(ArgumentError, match=next(iter(options))):
        loads("1").merge3(1, 1, **options)


def test_plain_data_says_nothing_of_comments_or_spellings():
    doc = loads("{\n  // A\n  a: 0xF,\n  b: 'x', // B\n  c: 1, // C\n}")
    doc.merge3({"a": 15, "b": "x", "c": 1}, {"a": 15, "b": "y", "d": "z"})
    assert doc.dumps() == "{\n  // A\n  a: 0xF,\n  b: 'y', // B\n  d: 'z',\n}"


def test_against_a_base_of_plain_data_the_comments_of_both_sides_stay():
    doc = loads("{\n  // A\n  a: 0xF,\n  b: 1, // B\n}")
    doc.merge3({"a": 15, "b": 1}, loads("{\n  a: 15, // theirs\n}"))
    assert doc.dumps() == "{\n  // A\n  a: 0xF, // theirs\n}"


def test_views_can_be_the_other_versions():
    both = loads('{"old": {"a": 1}, "new": {"a": 1, "b": 2 /* B */}}')
    doc = loads('{"a": 5}', "jsonc")
    doc.merge3(both["old"], both["new"])
    assert doc.dumps() == '{"a": 5, "b": 2 /* B */}'


@pytest.mark.parametrize("dialect", [name for name in jsonkeep.DIALECTS if name != "json"])
def test_theirs_is_converted(dialect):
    base = loads("{\n  # old\n  a: 1,\n  b: 1\n}\n", "jaxn")
    theirs = loads("{\n  # new\n  a: 1,\n  b: 1,\n  c: 'x' # C\n}\n", "jaxn")
    doc = base.convert(dialect)
    doc["b"] = 2
    doc.merge3(base, theirs)
    fresh = loads(doc.dumps(), dialect)
    assert fresh == {"a": 1, "b": 2, "c": "x"}
    assert (fresh.at("/a").comment, fresh.at("/c").inline_comment) == ("new", "C")


def test_a_braceless_root_stays_so():
    doc = loads("a: 5\nb: 1\n", "jamn")
    doc.merge3(loads('{\n  "a": 1,\n  "b": 1\n}\n'), loads('{\n  "a": 1,\n  "b": 2\n}\n'))
    assert doc.dumps() == "a: 5\nb: 2\n"


@pytest.mark.parametrize(
    ("theirs", "cause"), [("{a: 1 /* new */}", "comment.* /a"), ("{a: 1, b: NaN}", "nan.* /b")]
)
def test_what_ours_cannot_hold_is_an_error(theirs, cause):
    doc = loads('{"a": 1, "z": 0}', "json")
    with pytest.raises(EditError, match=f"^in theirs, .*{cause}") as caught:
        doc.merge3(loads("{a: 1}"), loads(theirs))
    assert "lossy" not in str(caught.value)
    assert doc.dumps() == '{"a": 1, "z": 0}'


def test_strict_json_has_removed_the_comments_that_theirs_only_kept():
    doc = loads('{"a": 1, "z": 0}', "json")
    doc.merge3(loads("{a: 1 /* A */}"), loads("{a: 2 /* A */}"))
    assert doc.dumps() == '{"a": 2, "z": 0}'


@pytest.mark.parametrize("ours", ['{"a": 1}', '{"a": 1, "z": 0}'])
def test_a_comment_that_our_encoding_cannot_hold_is_an_error(ours):
    doc = loads(ours.encode(), "jsonc", encoding="latin-1")
    with pytest.raises(EditError, match="cannot hold '€'"):
        doc.merge3(loads('{"a": 1}', "jsonc"), loads('{"a": 2 /* € */}', "jsonc"))
    assert doc.dumps() == ours


def test_a_byte_order_mark_is_merged():
    assert outcome("json", {}, "[1]", "\ufeff[1]", "[2]") == "\ufeff[2]"
    assert outcome("json", {}, "[1]", "[0, 1]", "\ufeff[2]") == "\ufeff[0, 2]"
    assert outcome("json", {}, "\ufeff[1]", "\ufeff[1]", "[2]") == "[2]"


@pytest.mark.parametrize("our_value", [1, 2])
def test_views_and_entries_stay_live(our_value):
    text = '{"n": 1, "o": {"kept": [1], "x": 1}, "list": [{"id": 1}], "gone": [7]}'
    doc = loads(text)
    doc["n"] = our_value
    kept, element, gone = doc["o"]["kept"], doc.at("/list/0"), doc["gone"]
    theirs = '{"n": 1, "o": {"x": 2, "kept": [1]}, "list": [0, {"id": 1}]}'
    doc.merge3(loads(text), other := loads(theirs))
    kept.append(2)
    doc["list"].append(3)
    assert (element.pointer, gone) == ("/list/1", [7])
    assert doc == {"n": our_value, "o": {"x": 2, "kept": [1, 2]}, "list": [0, {"id": 1}, 3]}
    assert other.dumps() == theirs


def test_a_transaction_undoes_a_merge():
    for text in ("[1]", "[0, 1]"):
        doc = loads(text)
        with pytest.raises(InterruptedError), doc.transaction():
            doc.merge3(loads("[1]"), loads("[1, [2]]"))
            raise InterruptedError
        assert doc.dumps() == text


def test_equal_subtrees_are_not_built():
    texts = (json.dumps({"same": {"x": [1]}, "a": a, "b": b}) for a, b in [(0, 0), (1, 0), (0, 1)])
    base, doc, theirs = map(loads, texts)
    doc.merge3(base, theirs)
    assert len(base.compare(doc)) == len(base.patch_to(doc)) == 2
    assert not any(each.at("/same")._member.value.built for each in (base, doc, theirs))


def test_a_change_of_tag_against_another():
    doc = loads("[_B([1])]", "jsonz")
    [conflict] = error_of(doc, loads("[_A([1])]", "jsonz"), [Tagged("C", [1])]).conflicts
    assert conflict == Conflict((0,), Tagged("A", [1]), Tagged("B", [1]), Tagged("C", [1]))


@pytest.mark.parametrize(
    ("dialect", "opener", "closer"),
    [
        *((dialect, '{"k":\n', "}") for dialect in jsonkeep.DIALECTS),
        ("jsonz", "[\n", "]"),
        ("jsonc", "[0 @\n", "]"),
    ],
)
@pytest.mark.long
def test_the_deepest_nesting(dialect, opener, closer):
    def nested(innermost):
        # An element that both sides change must keep much of itself, and any key.
        text = opener * 255 + innermost.replace("{", '{"id": 0 @') + closer * 255
        return loads(text.replace("@", ";" if dialect == "jamn" else ","), dialect)

    base, theirs = nested('{"a": 0 @ "b": 0}'), nested('{"a": 0 @ "b": 2}')
    doc = nested('{"a": 1 @ "b": 0}')
    doc.merge3(base, theirs)
    assert doc.dumps() == nested('{"a": 1 @ "b": 2}').dumps()
    assert [change.path[-1] for change in base.compare(doc)] == ["a", "b"]
    assert len(base.patch_to(doc)) == 2
    error = error_of(nested('{"a": 0 @ "b": 3}'), base, theirs)
    assert loads(taking("theirs", error.marked), dialect) == theirs
    base.merge3(base.copy(), doc)
    assert base.dumps() == doc.dumps()


@pytest.mark.parametrize("theirs", ["0.10000000000000000002", "0.2"])
def test_digits_that_a_float_rounds_away_are_a_change(theirs):
    doc = loads('{"a": 0.10000000000000000001}')
    with pytest.raises(MergeError) as caught:
        doc.merge3(loads('{"a": 0.1}'), loads(f'{{"a": {theirs}}}'))
    assert [(each.pointer, each.kind) for each in caught.value.conflicts] == [("/a", "value")]


@pytest.mark.parametrize("ours", ["0.10", "1e-1", "0.10000000000000001"])
def test_more_of_a_floats_own_digits_are_no_change(ours):
    doc = loads(f'{{"a": {ours}}}')
    assert doc.merge3(loads('{"a": 0.1}'), loads('{"a": 0.2}')) == []
    assert doc.dumps() == '{"a": 0.2}'


def test_a_file_that_must_be_strict_takes_their_data_without_their_comments(tmp_path):
    base, theirs = loads('{"a": 1}'), loads("{a: 1, /* why */ b: 0x10}")
    for name in ("package.json", "other.json"):
        (tmp_path / name).write_text('{"a": 2}')
    doc = jsonkeep.load(tmp_path / "package.json")
    with pytest.warns(jsonkeep.LossWarning, match="left out the comments of theirs") as caught:
        doc.merge3(base, theirs)
    assert (doc.dumps(), caught[0].filename) == ('{"a": 2, "b": 16}', __file__)
    with pytest.raises(EditError, match="in theirs"):  # it can be loaded as jsonc instead
        jsonkeep.load(tmp_path / "other.json").merge3(base, theirs)
