"""Any series of edits reads back as a plain model, and leaves other comments with their owners."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

import jsonkeep
from tests.support.random_edits import RandomEditor, descend
from tests.support.values import random_key, random_value


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
def test_edits(dialect):
    class Machine(RuleBasedStateMachine):
        @initialize(rng=st.randoms(use_true_random=True))
        def load(self, rng):
            self.editor = RandomEditor(rng, dialect)

        @rule(edit=st.sampled_from(RandomEditor.EDITS))
        def edit(self, edit):
            self.editor.step(edit)
            text = self.editor.original
            for change in reversed(self.editor.doc.edits()):
                text = text[: change.start] + change.text + text[change.end :]
            assert text == self.editor.doc.dumps()

    run_state_machine_as_test(Machine, settings=settings(stateful_step_count=10))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"indent": 0},
        {"indent": "\t", "ensure_ascii": False},
        {"indent": 3, "separators": (", ", " : ")},
        {"separators": (",", ":")},
        {"separators": (",", ": ")},
    ],
    ids=str,
)
@given(rng=st.randoms(use_true_random=True))
def test_what_json_wrote_stays_what_it_would_write(options, rng):
    model = {"shown": {"list": [1, "é"], "n": 1, "m": 2}, "free": {"a": [{}], "b": {"c": []}}}
    doc = jsonkeep.loads(json.dumps(model, **options), "json")
    for _ in range(6):
        entries = [e for e in doc.walk() if e.path[:1] == ("free",) and e.raw[0] in "[{"]
        entry = rng.choice(entries)
        view, plain = entry.value, descend(model, entry.path)
        key, value = random_key(rng), random_value(rng)
        if plain and rng.random() < 0.3:
            key = rng.choice(list(plain)) if isinstance(plain, dict) else rng.randrange(len(plain))
            del view[key], plain[key]
        elif isinstance(plain, list):
            view.insert(at := rng.randint(0, len(plain)), value)
            plain.insert(at, value)
        elif key not in plain:
            view[key] = plain[key] = value
        assert doc.dumps() == json.dumps(model, **options)
