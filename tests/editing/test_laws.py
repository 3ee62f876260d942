"""The laws of layout, as properties. The one about `json.dumps` is beside the state machine."""

import copy
import json
import os
import random
import re
import subprocess

import pytest

import jsonkeep
from tests.support import writers
from tests.support.owners import comment_ids
from tests.support.random_edits import descend
from tests.support.texts import random_text

WORDS = ["id", "name", "path", "enabled", "x", "dependencies", "src/main", "<it's>", "日本語"]


def containers(value, path=()):
    if isinstance(value, dict | list):
        yield path
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from containers(value[key], (*path, key))


def config(rng, depth=2, words=WORDS):
    """A value such as configuration files hold: an array's elements are of one kind."""

    def scalar():
        return rng.choice([True, 1000, rng.choice(words), "/".join(rng.choices(words, k=3))])

    def record():
        keys = rng.sample(words, rng.choice([0, 1, 2, 2, 3]))
        return {key: config(rng, depth - 1, words) for key in keys}

    makers = [scalar, scalar, lambda: [rng.choice(words) for _ in range(rng.randrange(5))]]
    if depth:
        makers += [record, record, lambda: [record() for _ in range(rng.randint(1, 3))]]
    return rng.choice(makers)()


def random_edit(rng, doc, model, within, make_value):
    """One edit, made to a document and to its plain model."""
    path = rng.choice(list(containers(descend(model, within), within)))
    view, plain = descend(doc, path), descend(model, path)
    keys = list(plain) if isinstance(plain, dict) else list(range(len(plain)))
    if keys and rng.random() < 0.3:
        key = rng.choice(keys)
        del view[key], plain[key]
    elif isinstance(plain, dict):
        key = rng.choice([*keys, "new", "another new key"])
        if not isinstance(plain.get(key), dict | list):
            view[key] = plain[key] = make_value()
    else:
        at = rng.choice([len(plain), rng.randint(0, len(plain))])
        value = copy.deepcopy(rng.choice(plain)) if plain else make_value()
        if not isinstance(value, list):
            view.insert(at, value)
            plain.insert(at, value)


@pytest.mark.parametrize("write", [writers.jackson, writers.xcode, writers.php])
@pytest.mark.parametrize("seed", range(15))
def test_what_a_program_wrote_stays_what_it_would_write(write, seed):
    rng = random.Random(seed)
    words = WORDS[:-1]
    shown = {"list": ["a/b", "<'"], "none": [], "empty": {}, "records": [{"a": 1}, {"long": 2}]}
    model = {"shown": shown, "free": {"a": [{"id": 1, "name": "n"}], "b": {"c": []}}}
    doc = jsonkeep.loads(write(model), "json")
    doc.width = None  # which none of them has
    for _ in range(8):
        random_edit(rng, doc, model, ("free",), lambda: config(rng, words=words))
        assert doc.dumps() == write(model)


def prettier(texts):
    script = (
        "const texts = JSON.parse(require('fs').readFileSync(0, 'utf8'));"
        "const format = text => require(process.argv[1]).format(text, {parser: 'json'});"
        "Promise.all(texts.map(format)).then(done => console.log(JSON.stringify(done)))"
    )
    command = ["node", "-e", script, os.environ["PRETTIER"]]
    done = subprocess.run(
        command, input=json.dumps(texts), text=True, capture_output=True, check=True
    )
    return json.loads(done.stdout)


needs_prettier = pytest.mark.skipif(
    "PRETTIER" not in os.environ, reason="set PRETTIER to the folder of that npm package"
)


def wide_config(rng):
    numbers = [rng.choice([7, 250, -1.5, 10**6]) for _ in range(rng.randrange(40))]
    table = [list(range(rng.randint(1, 3))) for _ in range(rng.randint(1, 4))]
    words = rng.choices(WORDS, k=rng.randrange(14))
    return rng.choice([config(rng), config(rng), ["warn", {"a": 1}], numbers, table, words])


def refactor(rng, doc):
    entry = rng.choice(list(doc.at("/free").value) or ["none"])
    if entry == "none":
        return
    entry = doc.at(["free", entry])
    objects = [e for e in doc.walk() if isinstance(e.value, jsonkeep.Object)]
    target = rng.choice(
        [e for e in objects if e.path[:2] != entry.path and e.path[:1] != ("shown",)]
    )
    choice = rng.randrange(3)
    if choice == 0:
        entry.move([*target.path, f"moved {rng.randrange(10**6)}"])
    elif choice == 1:
        entry.rename("k" * rng.randrange(40) + str(rng.randrange(10**6)))
    else:
        target.value.sort(reverse=True)


@needs_prettier
def test_what_prettier_formatted_stays_formatted():
    rng = random.Random(0)
    models = [
        {"shown": ["a"], "free": {key: wide_config(rng) for key in "abc"}} for _ in range(150)
    ]
    starts = [
        json.dumps(model, indent=rng.choice([2, None]), ensure_ascii=False) for model in models
    ]
    edited = []
    for text in prettier(["{\n" + start[1:] for start in starts]):
        for _ in range(4):
            doc = jsonkeep.loads(text)
            for _ in range(2):
                if rng.random() < 0.3:
                    refactor(rng, doc)
                else:
                    random_edit(rng, doc, doc.unwrap(), ("free",), lambda: wide_config(rng))
                edited.append(doc.dumps())
    for text, formatted in zip(edited, prettier(edited), strict=True):
        assert text == formatted


@needs_prettier
def test_format_fits_arrays_as_prettier_does():
    rng = random.Random(0)
    docs = [
        jsonkeep.loads(json.dumps({"a": wide_config(rng)}, ensure_ascii=False)) for _ in range(200)
    ]
    for doc in docs:
        doc.format(fit_arrays=True)
    texts = [doc.dumps() for doc in docs]
    assert texts == prettier(texts)


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@pytest.mark.parametrize("seed", range(20))
def test_adding_and_deleting_loses_nothing(dialect, seed):
    """In any text. In a tidy one, it gives back the same bytes."""
    rng = random.Random(seed)
    messy = jsonkeep.loads(random_text(rng, dialect)[0], dialect)
    tidy = messy.copy()
    tidy.format()
    for original in (messy, tidy):
        for path in containers(original.unwrap()):
            doc = original.copy()
            doc.width = None
            view = doc.at(path).value
            keys = list(view) if isinstance(view, jsonkeep.Object) else list(range(len(view)))
            beside = {rng.choice(["before", "after"]): rng.choice(keys)} if keys else {}
            step = "zz" if isinstance(view, jsonkeep.Object) else "-"
            added = doc.set([*path, step], 1, **rng.choice([beside, {}])).path
            story = f"{original}\n--- with {added}\n{doc}\n---"
            doc = jsonkeep.loads(doc.dumps(), dialect)
            doc.at(added).remove()
            assert comment_ids(doc.dumps()) == comment_ids(original.dumps()), story
            if original is tidy and keys and not has_forced_gaps(original):
                assert doc.dumps() == original.dumps(), story


def has_forced_gaps(doc):
    """A hole's comma, for one, says nothing of the habit that a neighbour would follow."""
    return bool(re.search(r"(?m)(?:^|\[|,)\s*,|#hidden", doc.dumps())) and doc.dialect == "jsonz"


FORMATTED = f"""{{
  "one": [1, 2],
  "pair": {{ "a": 1, "b": 2 }},
  "list": [
    "{"x" * 70}",
    "another"
  ],
  "last": {{
    "c": 3
  }}
}}
"""
HANDS = {
    "uneven indentation": ('    "c"', '     "c"'),
    "a closer out of line": ("  }\n}", "   }\n}"),
    "an odd colon": ('"c": 3', '"c" : 3'),
    "an odd comma": ("[1, 2]", "[1, 2,3]"),
    "odd padding": ("2 }", "2}"),
    "a shared line": ('"c": 3', '"c": 3, "d": 4'),
    "a hanging value": ('"b": 2 }', '"b": {\n    "e": 5\n  } }'),
    "an opener below its key": ('"last": {', '"last":\n  {'),
    "a doubled blank line": ("[1, 2],", "[1, 2],\n\n"),
    "a blank line next to a bracket": ('"c": 3', '"c": 3\n'),
    "a padded comment": ("[1, 2],", "[1, 2],    // two"),
    "an opened empty array": ('"c": 3', '"c": [\n    ]'),
    "an opened array that would fit": ('"c": 3', '"c": [\n      [3]\n    ]'),
    "a trailing comma in one container": ('"c": 3', '"c": 3,'),
    "rows of numbers": ("[1, 2]", "[\n" + "    100, 200,\n" * 9 + "    3\n  ]"),
    "a width with no limit": ("[1, 2]", str(list(range(50)))),
}


def list_after_a_deletion(text):
    doc = jsonkeep.loads(text, "jsonc")
    del doc["list"][0]
    return doc.at("/list").raw


def test_an_array_closes_up_in_a_formatted_file():
    assert list_after_a_deletion(FORMATTED) == '["another"]'


@pytest.mark.parametrize("hand", HANDS)
def test_no_lines_are_joined_in_a_file_that_shows_a_hand(hand):
    assert list_after_a_deletion(FORMATTED.replace(*HANDS[hand])) == '[\n    "another"\n  ]'
