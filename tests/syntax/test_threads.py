"""Threads that only read one tree all see the same members."""

import copy
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

import jsonkeep
from jsonkeep import dialects
from jsonkeep.syntax import index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Positions

THREADS = 4
SIZE = 3000
ARRAY = json.dumps(list(range(SIZE)))
OBJECT = json.dumps({str(n): n for n in range(SIZE)})


@pytest.fixture(autouse=True, params=range(3))
def _eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


def together(read):
    barrier = Barrier(THREADS)

    def run(_):
        barrier.wait()
        return read()

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(run, range(THREADS)))


def tree(text):
    document = parse(dialects.named("json").grammar, text)
    return document, document.first.value


def test_a_container_is_built_once():
    _, root = tree(ARRAY)
    assert together(lambda: build(root).last) == [root.last] * THREADS


def test_every_key_is_found():
    _, root = tree(OBJECT)
    build(root)
    assert together(lambda: index.by_key(root)[str(SIZE - 1)]) == [root.last] * THREADS


def test_an_element_knows_its_position():
    _, root = tree(ARRAY)
    last = build(root).last
    assert together(lambda: index.key_of(last)) == [SIZE - 1] * THREADS


def test_an_offset_finds_its_member():
    document, root = tree(ARRAY)
    last, positions = build(root).last, Positions(document)
    assert together(lambda: positions.member_at(root, len(ARRAY) - 2)) == [last] * THREADS


def test_references_and_tokens():
    text = "".join(f'$ref "/{n + 1}"\n' for n in range(200)) + "end"
    doc = jsonkeep.loads(text, "jamn")
    assert together(lambda: doc.at("/0").resolve().value) == ["end"] * THREADS
    assert together(lambda: "".join(token.text for token in doc.tokens())) == [text] * THREADS


def test_a_node_holds_no_lock_and_can_be_copied():
    node = copy.deepcopy(jsonkeep.loads("[[1]]").at("/0").node)
    assert [child.text for child in node.children] == ["[", "1", "]"]


def test_an_edit_after_the_reading_is_printed():
    doc = jsonkeep.loads(json.dumps([{"v": n} for n in range(SIZE)]))
    views = together(lambda: doc[SIZE - 1])
    for n, view in enumerate(views):
        view["v"] = -n
        assert doc.dumps().endswith(f'{{"v": {-n}}}]')
