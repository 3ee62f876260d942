"""Moving and copying a member to another document, or below its own name."""

import itertools
import random

import pytest

import jsonkeep
from jsonkeep import EditError, PathError, loads
from tests.support.owners import comment_ids
from tests.support.texts import random_text
from tests.support.values import exactly


def ids_in(*docs):
    return sorted(each for doc in docs for c in doc.comments() for each in comment_ids(c.text))


def data_at(doc, path):
    value = doc.unwrap(tags=True)
    for step in path:
        while isinstance(value, jsonkeep.Tagged):
            value = value.value
        value = value[step]
    return value


def with_members(rng, dialect, first_id):
    """A random document that is not empty. Its comments' ids differ from another's."""
    while True:
        text = random_text(rng, dialect)[0]
        for each in comment_ids(text):
            text = text.replace(each, f"C{first_id + int(each[1:-1])}x")
        doc = loads(text.replace("C" + str(first_id)[0], "c" + str(first_id)[0]), dialect)
        if len(list(doc.walk())) > 1:
            return doc


@pytest.mark.parametrize(("dialect", "other"), [*itertools.product(jsonkeep.DIALECTS, repeat=2)])
def test_a_member_arrives_whole_or_nothing_changes(dialect, other):
    for seed in range(4):
        rng = random.Random(f"{dialect} {other} {seed}")
        source, target = with_members(rng, dialect, 10_000), with_members(rng, other, 20_000)
        entry = rng.choice(list(source.walk())[1:])
        place = rng.choice([each for each in target.walk() if isinstance(each.value, dict | list)])
        step = "new" if isinstance(place.value, dict) else rng.randint(0, len(place.value))
        value, inside = data_at(source, entry.path), comment_ids(entry.raw)
        before, ids, held = (
            (source.dumps(), target.dumps()),
            ids_in(source, target),
            [*target.walk()],
        )
        shadows = bool(source.check())  # a repeated key's earlier members go with it, as on removal
        expected_source, expected_target = source.copy(), target.copy()
        expected_source.at(entry.path).remove()
        try:
            entry.move([*place.path, step], into=target)
        except EditError as error:
            assert (source.dumps(), target.dumps()) == before
            assert "new" in str(error) or str(step) in str(error)
            assert exactly(data_at(source, entry.path)) == exactly(value)
            continue
        arrived = place.at([step])
        assert inside <= comment_ids(arrived.raw, *(each.text for each in arrived.comments)), seed
        assert ids_in(source, target) == ids or shadows, seed
        assert source.dumps() == expected_source.dumps()
        reloaded = loads(bytes(target), other)
        assert exactly(data_at(reloaded, arrived.path)) == exactly(value), seed
        assert all(target.at(each.path) == each for each in held)
        reloaded.at(arrived.path).remove()
        assert exactly(reloaded.unwrap(tags=True)) == exactly(expected_target.unwrap(tags=True))
        with pytest.raises(PathError):
            _ = entry.value


@pytest.mark.parametrize(
    ("path", "target", "error", "message"),
    [
        ("/x/a", loads('{"b": 2}', "jsonc"), PathError, "no key 'x'"),
        ("/b", loads('{"b": 2}', "jsonc"), EditError, "already exists"),
        ("", loads('{"b": 2}', "jsonc"), EditError, "root"),
        ("/a", loads('{"b": 2}', "json"), EditError, "comment"),
        ("/a", loads(b'{"b": 2}', "jsonc", encoding="ascii"), EditError, "cannot hold '€'"),
        ("/a", {"b": 2}, TypeError, "takes a Document"),
    ],
)
@pytest.mark.parametrize("text", ['{"a": 1 /* € */}', '{"a": [1 /* € */]}'])
def test_a_refusal_changes_neither(text, path, target, error, message):
    source = loads(text)
    entry = source.at("/a")
    with pytest.raises(error, match=message):
        entry.move(path, into=target)
    assert (source.dumps(), entry.pointer, target) == (text, "/a", {"b": 2})


@pytest.mark.parametrize(("text", "other"), [("[1.5m]", "jsonc"), ("[[_Uint8Array([1])]]", "djon")])
def test_a_value_that_would_change_its_type_is_refused(text, other):
    source, target = loads(text, "jsonz"), loads("{}", other)
    with pytest.raises(EditError, match=f"{other} cannot hold .* at /new"):
        source.at("/0").move("/new", into=target)
    assert not source.changed and not target.changed


def test_the_target_keeps_its_line_ends_indentation_and_encoding():
    source = loads('{\n  // Grüße\n  "a": {\n    /* x\n    y */\n    "b": "é"\n  }\n}')
    target = loads('{\r\n\t"z": 1\r\n}'.encode("utf-16"), "jsonc")
    source.at("/a").move("/a", into=target)
    assert bytes(target).decode("utf-16") == (
        '{\r\n\t"z": 1,\r\n\t// Grüße\r\n\t"a": {\r\n\t\t/* x\r\n\t\ty */\r\n'
        '\t\t"b": "é"\r\n\t}\r\n}'
    )


def test_a_transaction_on_each_undoes_the_move():
    source, target = loads('{"a": [1] /* A */, "b": 2}'), loads("{}", "json5")
    entry, view = source.at("/a"), source["a"]
    with pytest.raises(KeyError), source.transaction(), target.transaction():
        entry.move("/to/a", into=target, parents=True)
        raise KeyError
    assert not source.changed and not target.changed
    view.append(2)
    assert entry.raw == "[1, 2]"


@pytest.mark.parametrize("keys", ["abc", "cba"])
@pytest.mark.parametrize("way", ["move", "copy"])
@pytest.mark.parametrize("is_other", [False, True])
def test_members_that_move_together_keep_the_blank_line_between_them(keys, way, is_other):
    source = loads('{\n  "a": 1,\n\n  "b": 2,\n  "c": 3,\n  "to": {\n    "z": 0\n  }\n}')
    target = loads('{\n  "to": {\n    "z": 0\n  }\n}') if is_other else source
    beside = {"before" if keys == "abc" else "after": "z"}
    for key in keys:
        getattr(source.at([key]), way)(["to", key], into=target, **beside)
    assert [target.at(["to", key]).blank_lines for key in "abc"] == [0, 1, 0]


def test_members_that_move_together_get_no_blank_line_between_them():
    source = loads('{\n  // Modules\n  "a": 1,\n  "b": 2\n}')
    target = loads('{\n  "x": 1,\n\n  "y": 2,\n\n  "z": 3\n}', "jsonc")
    for key in "ab":
        source.at([key]).move([key], into=target)
    assert [target.at([key]).blank_lines for key in "ab"] == [1, 0]


def test_references_follow_on_both_sides():
    source = loads('l: [{n: 1; r: $ref "/l/0/n"} 7]\ns: $ref "/l/1"', "jamn")
    target = loads('m: [5]\nt: $ref "/m/0"', "jamn")
    source.at("/l/0").move("/m/0", into=target)
    assert source.at("/s").resolve().value == 7
    assert target.at("/t").resolve().value == 5
    assert target.at("/m/0/r").resolve().pointer == "/m/0/n"


@pytest.mark.parametrize(("key", "message"), [("a", "leads to /a"), ("r", "would not lead")])
def test_a_move_that_would_lead_a_reference_astray_is_refused(key, message):
    source, target = loads('a: 1\nr: $ref "/a"', "jamn"), loads("a: 2", "jamn")
    with pytest.raises(EditError, match=message):
        source.at([key]).move("/new", into=target)
    assert not source.changed and not target.changed


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
def test_a_member_moves_below_its_own_name(dialect):
    for seed in range(15):
        rng = random.Random(seed)
        doc = with_members(rng, dialect, 10_000)
        entry = rng.choice(list(doc.walk())[1:])
        path, ids, shadows = entry.path, ids_in(doc), bool(doc.check())
        value, siblings = data_at(doc, path), len(entry.parent.value)
        if value is jsonkeep.HOLE:
            continue
        entry.move([*path, "x", "y"], parents=True)
        assert entry.path == (*path, "x", "y")
        assert len(doc.at(path[:-1]).value) == siblings
        assert exactly(data_at(loads(doc.dumps(), dialect), entry.path)) == exactly(value)
        assert ids_in(doc) == ids or shadows


def test_a_hidden_property_goes_along():
    target = loads("[]", "jsonz")
    loads("[[#a: 1, 2]]", "jsonz").at("/0").move("/-", into=target)
    assert target.at("/0").raw == "[#a: 1, 2]"
