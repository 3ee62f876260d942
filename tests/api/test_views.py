import copy
import enum
import pickle
from collections import OrderedDict
from contextlib import nullcontext
from pathlib import PurePosixPath

import pytest

import jsonkeep

LIST_USES = """
x[0]; x[-1]; x[9]; x["a"]; x[::2]; x[5:1]; len(x); 3 in x; list(reversed(x)); x.index(2); x.index(9)
x.count(1); x + [1]; [1] + x; x + x; x * 2; 2 * x; x < [4]; x >= [3, 1]; x == (3, 1, 2, 1); x + (1,)
x.append([1]); x.insert(-9, 0); x.insert(9, 0); x.insert(-1, 0); x.extend(x); x.extend(5); x.pop()
x.pop(1); x.pop(9); x.pop(slice(2)); x.remove(1); x.remove(9); x.clear(); x.reverse(); x.copy()
x.sort(reverse=True); x.sort(key=lambda n: n % 2); x.sort(key=lambda n: x.append(1) or n)
x += (7,); x *= 2; x *= 0; x[1] = None; x[9] = 1; x[1:3] = "abc"; x[3:1] = [9]; x[::2] = [8, 9]
x[::2] = [8]; x[::-1] = x; x[:] = 5; del x[-1]; del x[9]; del x[::2]; x[0], x[2] = x[2], x[0]
"""
DICT_USES = """
x["a"]; x["z"]; x[0]; x[[]]; len(x); "a" in x; list(x); list(reversed(x)); x.get("z", 5); dict(x)
list(reversed(x.items())); list(reversed(x.values())); x.keys() & {"a"}; 1 in x.items(); x.copy()
x | {"z": 1}; {"z": 1} | x; x | x; x | [1]; x == {"b": [2], "a": 1}; x != {}; bool(x); hash(x)
x.pop("b"); x.pop("z"); x.pop("z", None); x.popitem(); x.setdefault("a")
x.setdefault("z", []).append(1)
x.update([("z", 1)], self=2); x.update(a=x["b"], b=x["a"]); x.update([1]); x.clear(); x |= {"a": 2}
del x["a"]; del x["z"]; x["b"] += [3]; x["a"], x["b"] = x["b"], x["a"]; [x.pop(k) for k in x]
"""


def outcome(code, x):
    scope = {"x": x}
    try:
        try:
            result = eval(code, scope)
        except SyntaxError:
            result = exec(code, scope)
    except Exception as error:
        return type(error)
    return result, scope["x"] is x, x


@pytest.mark.parametrize("through", ["view", "document"])
@pytest.mark.parametrize(
    ("plain", "code"),
    [
        (plain, code)
        for plain, uses in [([3, 1, 2, 1], LIST_USES), ({"a": 1, "b": [2]}, DICT_USES)]
        for code in uses.strip().replace("\n", "; ").split("; ")
    ],
    ids=str,
)
def test_a_view_behaves_as_the_real_thing(plain, code, through):
    doc = jsonkeep.loads(jsonkeep.dumps(plain))
    assert outcome(code, doc.root if through == "view" else doc) == outcome(
        code, copy.deepcopy(plain)
    )
    assert jsonkeep.loads(doc.dumps()) == doc


class Colour(enum.Enum):
    RED = "red"


class Level(enum.IntEnum):
    HIGH = 3


def test_kindred_types_are_accepted():
    doc = jsonkeep.loads("{a: 0}")
    doc[Colour.RED] = (Level.HIGH, PurePosixPath("a/b"), OrderedDict(c=Colour.RED))
    assert doc.dumps() == '{a: 0, red: [3, "a/b", {c: "red"}]}'
    assert Colour.RED in doc and doc[Colour.RED][0] == 3


def test_assigning_over_a_container_detaches_views_but_not_entries():
    doc = jsonkeep.loads("{s: {in: {p: 1 /* P */}}}")
    inner, entry = doc["s"]["in"], doc.at("/s/in/p")
    doc["s"] = {"in": {"p": 2}}
    inner["q"] = 3
    assert (inner, entry.value) == ({"p": 1, "q": 3}, 2)
    assert doc.dumps() == "{s: {in: {p: 2 /* P */}}}"


def test_a_popped_view_can_be_put_back_at_another_depth():
    doc = jsonkeep.loads("{\n  a: {\n    b: [\n      1, // one\n    ],\n  },\n}")
    doc["b"] = doc["a"].pop("b")
    assert doc.dumps() == "{\n  a: {},\n  b: [\n    1, // one\n  ],\n}"


@pytest.mark.parametrize(
    ("dialect", "result"),
    [
        ("jaxn", '{\n\t"x": {\n\t\ta: "t", // T\n\t\tb: 1\n\t}\n}'),
        ("json", '{\n\t"x": {\n\t\t"a": "t",\n\t\t"b": 1\n\t}\n}'),
    ],
)
def test_a_view_from_another_dialect_is_converted(dialect, result):
    doc = jsonkeep.loads('{\n\t"x": 0\n}', dialect)
    doc["x"] = jsonkeep.loads('{\n a = "t" // T\n b = 1\n}', "djon").root
    with pytest.warns(jsonkeep.LossWarning) if dialect == "json" else nullcontext():
        assert doc.dumps() == result


def test_swapped_views_take_their_tags():
    doc = jsonkeep.loads("$a [1]\n$b [2]\n", "jamn")
    doc[0], doc[1] = doc[1], doc[0]
    assert doc.dumps() == "$b [2]\n$a [1]\n"


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_copies_are_independent_and_keep_comments(duplicate):
    doc = jsonkeep.loads("{a: [1 /* one */]}")
    twin, view = duplicate(doc), duplicate(doc["a"])
    view.append(2)
    twin["a"] = view
    assert (doc.dumps(), twin.dumps()) == ("{a: [1 /* one */]}", "{a: [1 /* one */, 2]}")


def test_views_from_before_and_inside_a_failed_transaction():
    doc = jsonkeep.loads('{"a": {"x": 1}, "b": 2}')
    before = doc["a"]
    with pytest.raises(KeyError), doc.transaction():
        doc["a"], doc["b"] = {"x": 2}, [1]
        inside = doc["b"]
        doc["missing"]
    before["y"] = 3
    inside.append(2)
    assert doc.dumps() == '{"a": {"x": 1, "y": 3}, "b": 2}'
    assert inside.unwrap() == [1, 2]


def test_a_scalar_document_is_no_container():
    doc = jsonkeep.loads("1 // one")
    with pytest.raises(TypeError, match="root"):
        len(doc)
    doc.root = "two"
    assert doc.dumps() == '"two" // one'
