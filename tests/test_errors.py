import copy
import difflib
import pickle
import subprocess
import sys

import pytest

import jsonkeep
from jsonkeep.core.messages import Advice

MESSAGE = "no key 'prot' in the root; did you mean 'port'?"


def miss(doc):
    with pytest.raises(jsonkeep.PathError) as caught:
        doc.at("/prot")
    return caught.value


def test_a_miss_looks_for_a_near_key_once_and_only_when_read(monkeypatch):
    searches = []
    monkeypatch.setattr(difflib, "get_close_matches", lambda *_, **__: searches.append(1))
    error = miss(jsonkeep.loads('{"port": 1}'))
    assert searches == []
    assert str(error) == str(error)
    assert searches == [1]


@pytest.mark.parametrize(
    ("read", "wanted"),
    [
        (str, MESSAGE),
        (repr, f"PathError({MESSAGE!r})"),
        (lambda error: error.args, (MESSAGE,)),
        (lambda error: pickle.loads(pickle.dumps(error)).args, (MESSAGE,)),
        (lambda error: str(copy.copy(error)), MESSAGE),
    ],
)
def test_a_miss_describes_the_document_as_it_was(read, wanted):
    doc = jsonkeep.loads('{"port": 1}')
    error = miss(doc)
    doc.at("/port").rename("proto")
    assert read(error) == wanted


def test_a_miss_can_be_given_other_args():
    error = miss(jsonkeep.loads('{"port": 1}'))
    error.args = ("mine",)
    assert str(error) == "mine"


def test_errors_with_advice_pickle():
    for fail in (
        lambda: jsonkeep.loads(b'["\xe9"]'),
        lambda: jsonkeep.loads("1 // c").convert("json"),
    ):
        with pytest.raises(jsonkeep.Error, match=r"encoding=|lossy=True") as caught:
            fail()
        assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    "message",
    [
        "djon must be UTF-8, and this is UTF-16-LE",
        "this is not valid UTF-16-LE: illegal UTF-16 surrogate",
        "the encoding ascii cannot hold 'x'",
        "iso2022_jp would not save this text as the same bytes",
    ],
)
def test_a_decoding_error_that_0_2_pickled_keeps_its_code(message):
    stored = f"cjsonkeep.errors\nParseError\n(V{message}\nV[\nI1\nNtR(db.".encode()
    assert [each.code for each in pickle.loads(stored).problems] == ["encoding"]


def test_a_file_name_is_shown_on_one_line():
    error = jsonkeep.ParseError("bad", file="a\n\x1b[2J\u3000é.json")
    assert str(error) == "a\\n\\x1b[2J\u3000é.json:1:1: bad"


def test_a_comment_in_strict_json_names_the_way_to_allow_it():
    with pytest.raises(jsonkeep.ParseError) as reading:
        jsonkeep.loads("1 // c", "json")
    with pytest.raises(jsonkeep.EditError) as writing:
        jsonkeep.loads("[1]").at("/0").comment = "c"
    for error in (reading.value, writing.value):
        assert 'dialect="jsonc"' in str(error)
        assert error._message.remarks[-1] == Advice.ALLOW_COMMENTS
        assert "dialect" not in error._message.cause
    with pytest.raises(jsonkeep.EditError) as converting:
        jsonkeep.loads("1 // c").convert("json")
    assert "dialect=" not in str(converting.value)


def test_printing_a_parse_error_reads_nothing_again_but_its_problems_do():
    with pytest.raises(jsonkeep.ParseError) as caught:
        jsonkeep.loads("[1 2 3]")
    script = (
        "import pickle, sys; error = pickle.load(sys.stdin.buffer); str(error)\n"
        "print('jsonkeep.checking.recovery' in sys.modules, len(error.problems))"
    )
    stored = pickle.dumps(caught.value)
    done = subprocess.run([sys.executable, "-c", script], input=stored, capture_output=True)
    assert done.stdout.split() == [b"False", b"2"]
