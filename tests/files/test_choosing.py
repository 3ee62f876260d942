"""The warning that a guessed dialect may have changed a value."""

import pickle

import pytest

import jsonkeep


@pytest.mark.parametrize(
    ("text", "place", "value"),
    [
        (r'["D:\dev"]', "1:5", "D:dev"),
        ('// \\d\n["\\\\a\\d+"]', "2:6", r"\ad+"),
        (r"['\.js$']", "1:3", ".js$"),
        (r'["C:\video"]', "1:5", "C:\video"),
        (r'["bin\x64"] // why', "1:6", "bind"),
    ],
)
def test_a_doubtful_backslash(text, place, value):
    with pytest.warns(jsonkeep.GuessWarning, match=f"^<text>:{place}: .*backslash") as issued:
        assert jsonkeep.loads(text) == [value]
    [warning] = issued
    assert warning.filename == __file__
    assert str(pickle.loads(pickle.dumps(warning.message))) == str(warning.message)
    assert jsonkeep.loads(text, "json5") == [value]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text", [r"{a: 'it\'s \\d \n'}", r'{a: "\x41\v"}', r"{a: 1} // D:\dev", '["a\\\nb"]']
)
def test_what_has_one_reading_is_quiet(text):
    assert jsonkeep.loads(text).dialect == "json5"


def test_edit_warns_at_its_caller_unless_the_file_is_known_to_be_json5(tmp_path):
    for name in ("a.json", "a.json5", ".babelrc"):
        (tmp_path / name).write_text(r'["\d"]')
    with pytest.warns(jsonkeep.GuessWarning) as issued:
        for path in tmp_path.iterdir():
            with jsonkeep.edit(path):
                pass
    [warning] = issued
    assert ("a.json:1:3" in str(warning.message), warning.filename) == (True, __file__)


def test_the_draft_knows_of_the_guess(tmp_path):
    (tmp_path / "a.json5").write_text("{a: 1}")
    assert jsonkeep.loads("{a: 1}")._draft.settings.dialect_is_guessed
    assert not jsonkeep.loads("{a: 1}", "json5")._draft.settings.dialect_is_guessed
    assert not jsonkeep.load(tmp_path / "a.json5")._draft.settings.dialect_is_guessed
