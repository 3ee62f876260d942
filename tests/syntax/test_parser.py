import pytest
from hypothesis import given
from hypothesis import strategies as st

import jsonkeep
from jsonkeep import dialects
from jsonkeep.syntax import steps
from jsonkeep.syntax.grammar import end_of
from tests.support.promises import agrees_with_json, reading_is_lossless
from tests.support.texts import mutated, random_text
from tests.support.values import exactly

randoms = st.randoms(use_true_random=True)


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@given(rng=randoms)
def test_printing_gives_the_input(dialect, rng):
    text, value = random_text(rng, dialect)
    doc = jsonkeep.loads(text, dialect)
    assert exactly(doc.unwrap(tags=True)) == exactly(value)
    reading_is_lossless(doc, text)


def step_over(grammar, text, pos, in_object):
    """One member by the builder's token steps alone, with none of the scan's runs."""
    name, _, pos = steps.read_key(grammar, text, pos, in_object=in_object)
    openings, pos = steps.read_openings(grammar, text, pos)
    if not text.startswith(steps.OPENERS, pos):
        pos = steps.read_scalar(
            grammar, text, pos, openings, in_object=in_object, element=name is None
        )[1]
        return name, steps.read_closings(grammar, text, pos, openings)[1]
    is_object, closer, names = text[pos] == "{", "}" if text[pos] == "{" else "]", []
    pos = end_of(grammar.patterns.trivia, text, pos + 1)
    while not text.startswith(closer, pos):
        key, pos = step_over(grammar, text, pos, is_object)
        names.append(key)
        pos = steps.read_gap(grammar, text, pos, closer, in_object=is_object)
    if is_object and grammar.repeated_key == "error" and len(set(names)) < len(names):
        raise steps.Fault(pos)
    return name, steps.read_closings(grammar, text, pos + 1, openings)[1]


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@given(rng=randoms)
def test_the_scan_and_the_builder_accept_the_same_texts(dialect, rng):
    valid, grammar = random_text(rng, dialect)[0], dialects.named(dialect).grammar
    for _ in range(8):
        text = f"[{mutated(rng, valid)}\n]"
        try:
            end = step_over(grammar, text, 0, False)[1]
        except steps.Fault:
            with pytest.raises(jsonkeep.ParseError):
                jsonkeep.loads(text, dialect)
        else:
            if end == len(text):
                reading_is_lossless(jsonkeep.loads(text, dialect), text)


@given(rng=randoms)
def test_strict_json_agrees_with_the_standard_library(rng):
    valid = random_text(rng, "json")[0]
    for _ in range(8):
        agrees_with_json(mutated(rng, valid))


def test_only_the_path_to_an_edit_is_built():
    doc = jsonkeep.loads('{"a": {"b": [1]}, "c": {"d": 2}}')
    doc["a"]["x"] = 1
    assert [doc.at(path)._member.value.built for path in ("", "/a", "/c")] == [True, True, False]


def test_a_run_longer_than_one_match():
    numbers = list(range(2500))
    assert jsonkeep.loads(str(numbers), "json5") == numbers


def outline(node, indent=""):
    yield (
        f"{indent}{node.kind} {node.text!r}"
        if isinstance(node, jsonkeep.Token)
        else indent + node.kind
    )
    for child in getattr(node, "children", ()):
        yield from outline(child, indent + "  ")


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("jsonc", '\ufeff{"a" /* k */ : [1,]} // end'),
        ("jsonz", "[, #h: 1, _T( _U(2) )]"),
        ("jaxn", "{'a' + 'b': $01 + # c\n $02}"),
        ("jamn", "a: $f32 1.5;\n"),
    ],
    ids=["jsonc", "jsonz", "jaxn", "jamn"],
)
def test_tree(dialect, text, snapshot):
    assert "\n".join(outline(jsonkeep.loads(text, dialect).tree)) == snapshot


def test_a_node_keeps_the_text_that_it_was_read_from():
    doc = jsonkeep.loads('{"a": [1]}')
    node = doc.at("/a").node
    doc["a"].insert(0, 20)
    assert [child.text for child in node.children] == ["[", "1", "]"]
    assert doc.at("/a").node.text == "[20, 1]"
