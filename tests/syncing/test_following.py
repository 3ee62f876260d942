"""Comments follow their data through random programs on dicts and lists, and say so if not."""

import gc
import itertools
import re
import sys
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import jsonkeep

WITH_COMMENTS = [dialect for dialect in jsonkeep.DIALECTS if dialect != "json"]


class Node:
    """A member of the model: its comment, and a string or a dict or list of nodes."""

    def __init__(self, value, comment=None):
        self.value, self.comment = value, comment

    def items(self):
        if isinstance(self.value, str):
            return []
        return list(self.value.items() if isinstance(self.value, dict) else enumerate(self.value))

    def data(self):
        if isinstance(self.value, dict):
            return {key: node.data() for key, node in self.items()}
        return self.value if isinstance(self.value, str) else [node.data() for node in self.value]

    def walk(self, path=()):
        yield path, self
        for step, node in self.items():
            yield from node.walk((*path, step))


def descend(value, path):
    for step in path:
        value = value[step]
    return value


class Program:
    """Random steps. Each is Python on the containers `p` and `q`, and a change to a model."""

    def __init__(self, rng):
        self.rng, self.count = rng, itertools.count()
        self.model = Node({self.word(): self.node(2) for _ in range(4)})

    def word(self):
        """A key or a string that is like no other."""
        return "".join(self.rng.choices("bcdfghjklmpqrvwxz", k=6)) + str(next(self.count))

    def node(self, depth):
        size = self.rng.randint(2, 4)
        kind = self.rng.choice([str, dict, list] if depth else [str])
        if kind is dict:
            value = {self.word(): self.node(depth - 1) for _ in range(size)}
        else:
            value = self.word() if kind is str else [self.node(depth - 1) for _ in range(size)]
        return Node(value, f"c{next(self.count)}x." if self.rng.random() < 0.7 else None)

    def text(self, dialect):
        doc = jsonkeep.loads(jsonkeep.dumps(self.model.data(), dialect), dialect)
        for path, node in self.model.walk():
            if node.comment:
                setattr(doc.at(path), self.rng.choice(["comment", "inline_comment"]), node.comment)
        return doc.dumps()

    def step(self):
        """One step's code, with the paths of `p` and `q` and its other variables."""
        rng = self.rng
        places = [each for each in self.model.walk() if not isinstance(each[1].value, str)]
        at, p = rng.choice([(path, node) for path, node in places if len(node.value) > 1])
        k = rng.choice(p.items())[0]
        outside = (each for each in places if each[0][: len(at) + 1] != (*at, k))
        to, q = rng.choice([(path, node) for path, node in outside if node is not p] or [(at, p)])
        change = self.change_object if isinstance(p.value, dict) else self.change_array
        names = {"k": k, "n": self.word(), "j": rng.choice(p.items())[0]}
        code = (rng.random() < 0.3 and q is not p and self.move(p, q, **names)) or change(
            p, **names
        )
        return code, at, to, names

    def move(self, p, q, k, n, j):
        member = p.value.pop(k)
        if isinstance(q.value, list):
            q.value.append(member)
            return self.rng.choice(["q.append(p.pop(k))", "q.append(p[k]); del p[k]"])
        q.value[n] = member
        return self.rng.choice(
            ["q[n] = p.pop(k)", "q[n] = p[k]; del p[k]", "v = p[k]; del p[k]; q.update({n: v})"]
        )

    def change_object(self, p, k, n, j):
        kind = self.rng.choice(["rename", "nest", "rebuild", "wrap", "add", "delete"])
        if kind == "rename":
            p.value[n] = p.value.pop(k)
            return "p[n] = p.pop(k)"
        if kind == "nest":
            p.value[n] = Node({k: p.value.pop(k)})
            return self.rng.choice(["p[n] = {k: p.pop(k)}", "p.setdefault(n, {})[k] = p.pop(k)"])
        if kind == "rebuild":
            p.value = {n if key == k else key: node for key, node in p.items()}
            return "new = {n if a == k else a: v for a, v in p.items()}; p.clear(); p.update(new)"
        if kind == "wrap":
            p.value[k].value = {n: Node(p.value[k].value)}
            return "p[k] = {n: p[k]}"
        if kind == "add":
            p.value[n] = Node(n)
            return "p[n] = n"
        del p.value[k]
        return "del p[k]"

    def change_array(self, p, k, n, j):
        kind = self.rng.choice(["swap", "reinsert", "rotate", "refill", "add", "delete"])
        nodes = p.value
        if kind == "swap":
            nodes[k], nodes[j] = nodes[j], nodes[k]
            return "p[k], p[j] = p[j], p[k]"
        if kind == "reinsert":
            nodes.insert(j, nodes.pop(k))
            return "p.insert(j, p.pop(k))"
        if kind == "rotate":
            p.value = nodes[k:] + nodes[:k]
            return "p[:] = p[k:] + p[:k]"
        if kind == "refill":
            nodes.reverse()
            return "new = list(p)[::-1]; p.clear(); p.extend(new)"
        if kind == "add":
            nodes.insert(k, Node(n))
            return "p.insert(k, n)"
        del nodes[k]
        return "del p[k]"

    def run(self, root):
        code, at, to, names = self.step()
        exec(code, {"p": descend(root, at), "q": descend(root, to), **names})
        return f"{code} at {at}, to {to}, with {names}"

    def check(self, text, dialect, story):
        doc = jsonkeep.loads(text, dialect)
        assert doc == self.model.data(), story
        for path, node in self.model.walk():
            own = re.findall(r"c\d+x\.", " ".join(each.text for each in doc.at(path).comments))
            assert own == ([node.comment] if node.comment else []), f"{story}\n{text}\n{path}"

    def can_go_on(self):
        return any(len(node.items()) > 1 for _, node in self.model.walk())


@pytest.mark.parametrize("way", ["views", "sync", "edit_data"])
@pytest.mark.parametrize("dialect", WITH_COMMENTS)
@given(rng=st.randoms(use_true_random=True))
def test_each_comment_stays_with_its_member(tmp_path_factory, dialect, way, rng):
    program = Program(rng)
    doc = jsonkeep.loads(text := program.text(dialect), dialect)
    path = tmp_path_factory.getbasetemp() / f"following-{way}.{dialect}"
    for _ in range(5):
        before = text
        if way == "views":
            step = program.run(doc)
            text = doc.dumps()
        elif way == "sync":
            step = program.run(data := doc.unwrap())
            doc.sync(data)
            text = doc.dumps()
        else:
            path.write_bytes(text.encode())
            with jsonkeep.edit_data(path, dialect) as data:
                step = program.run(data)
            text = path.read_bytes().decode()
        program.check(text, dialect, f"{step}\n{before}")
        if not program.can_go_on():
            break


def warned(text, code, dialect="jsonc"):
    """The messages of the warnings that a program gets when its document is printed."""
    doc = jsonkeep.loads(text, dialect)
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        exec(code, {"doc": doc, "loads": jsonkeep.loads})
        doc.dumps()
        doc.dumps()
    assert all(each.category is jsonkeep.LossWarning for each in issued)
    return [str(each.message) for each in issued]


SETTINGS = """{
  "debug": true, // never in production
  "wait": 30, // seconds
  "delay": 30, // after a failure
  "log": {"level": "info"}
}"""


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("doc['colour'] = doc.pop('debug')", "comments of /debug .* /colour .* rename"),
        ("d = doc.unwrap(); d['colour'] = d.pop('debug'); doc.sync(d)", "/debug .* /colour"),
        ("d = doc.unwrap(); d['limit'] = d.pop('wait'); doc.sync(d)", "/wait .* /limit"),
        ("doc.merge({'debug': None, 'colour': True})", "/debug .* /colour"),
        ("doc['delay'] = doc.pop('wait')", "/wait .* went to /delay, which keeps its own"),
    ],
)
def test_a_comment_that_could_not_follow_is_warned_of_once(code, message):
    [issued] = warned(SETTINGS, code)
    assert re.search(message, issued)


@pytest.mark.parametrize(
    "code",
    [
        "del doc['debug']; doc['colour'] = True",
        "doc.pop('debug'); doc['n'] = 1; doc['colour'] = True",
        "doc.pop('debug'); doc['log']['colour'] = True",
        "doc['colour'] = doc.pop('debug'); del doc['colour']",
        "doc['colour'] = doc.pop('debug'); doc.at('/colour').comment = 'never in production'",
        "doc.sync({'wait': 30, 'delay': 30, 'log': {'level': 'info', 'colour': True}})",
        "doc.sync({'debug': True, 'delay': 30, 'limit': 31})",
        "try:\n with doc.transaction(): doc['c'] = doc.pop('debug'); 1 / 0\nexcept Exception: pass",
    ],
)
def test_an_ordinary_program_gets_no_warning(code):
    assert warned(SETTINGS, code) == []


def test_a_string_copied_over_another_key_and_then_deleted_is_warned_of():
    text = '{"theme": "light", "skin": "dark" /* mine */}'
    [issued] = warned(text, "doc['theme'] = doc['skin']; del doc['skin']")
    assert "/skin" in issued and "/theme" in issued


def test_values_that_two_pops_gave_are_not_guessed_apart():
    code = "a, b = doc.pop('wait'), doc.pop('delay'); doc['x'] = a; doc['y'] = b"
    assert len(warned(SETTINGS, code)) == 2


@pytest.mark.parametrize(
    "code",
    [
        "doc.update(loads('{b: 2 /* why */}'))",
        "doc['b'] = loads('[2 /* why */]')",
        "doc.merge(loads('{b: [2 /* why */]}'))",
        "doc.sync({'b': loads('[2 /* why */]')})",
    ],
)
def test_strict_json_says_which_comments_it_could_not_take(code):
    [issued] = warned('{"a": 1}', code, "json")
    assert "came with /b" in issued and "strict JSON" in issued
    assert warned('{"a": 1}', code.replace(" /* why */", ""), "json") == []


def test_saving_forgets_what_has_left(tmp_path):
    doc = jsonkeep.loads('{"a": "text" /* about a */, "b": 1}')
    del doc["a"]
    doc.save(tmp_path / "a.jsonc")
    doc["c"] = "text"
    assert doc.dumps() == '{"b": 1, "c": "text"}'


def test_views_and_entries_outlast_a_late_join():
    doc = jsonkeep.loads('{\n  "old": {\n    "a": 1 // one\n  }\n}')
    doc["new"] = doc["old"].unwrap()
    view, entry = doc["new"], doc.at("/new/a")
    del doc["old"]
    view["b"] = 2
    assert (entry.inline_comment, doc) == ("one", {"new": {"a": 1, "b": 2}})


def test_the_same_change_to_many_equal_records_is_not_in_doubt():
    records = (f'{{"id": {n}, "on": true /* {n} */, "wait": 5 /* w{n} */}}' for n in range(40))
    doc = jsonkeep.loads(f"[{', '.join(records)}]")
    doc.sync([{"id": n, "more": {"on": True}, "waitMs": 5} for n in range(40)])
    assert [doc.at([n, "more", "on"]).inline_comment for n in range(40)] == [*map(str, range(40))]
    assert [doc.at([n, "waitMs"]).inline_comment for n in range(40)] == [f"w{n}" for n in range(40)]


def test_lost_comments_have_their_places_in_the_saved_text(tmp_path):
    doc = jsonkeep.loads('{\n  "a": 1, // same\n  "b": 2, // same\n  /* two\n lines */ "c": 3\n}')
    doc["d"] = {"c": doc.pop("c")}
    del doc["b"]
    assert [(each.text, each.span.line) for each in doc.lost_comments()] == [("// same", 3)]
    doc.save(tmp_path / "a.jsonc")
    assert doc.lost_comments() == []


def fail_after(doc, code):
    with pytest.raises(ZeroDivisionError), doc.transaction():
        exec(f"{code}; 1 / 0", {"doc": doc})


def test_an_undone_assignment_does_not_hide_the_next_one():
    doc = jsonkeep.loads('{"a": "text" /* about a */, "b": 1}')
    doc["c"] = "text"
    fail_after(doc, "doc['c'] = 'other'")
    doc["c"] = "unrelated"
    del doc["a"]
    assert doc.dumps() == '{"b": 1, "c": "unrelated"}'


def test_a_copy_is_still_known_after_an_undone_assignment():
    doc = jsonkeep.loads('{"a": [1] /* about a */, "b": 1}')
    doc["c"] = doc["a"]
    fail_after(doc, "doc['c'] = 0")
    doc["a"].append(2)
    doc["c"].append(2)
    del doc["a"]
    assert doc.dumps() == '{"b": 1, "c": [1, 2] /* about a */}'


def test_an_edit_that_fails_does_not_come_between_pop_and_the_next():
    doc = jsonkeep.loads('{"a": 5 /* about a */, "b": 1}')
    value = doc.pop("a")
    with pytest.raises(jsonkeep.EditError):
        doc["c"] = [value, object()]
    doc["c"] = value
    assert doc.dumps() == '{"b": 1, "c": 5 /* about a */}'


def test_the_log_does_not_grow_with_transactions():
    doc = jsonkeep.loads('{"a": 0 /* about a */}')
    for count in range(1, 1200):
        with doc.transaction():
            doc["a"] = count
    kept = len(doc._draft.move_log.events)
    fail_after(doc, "doc['b'] = doc.pop('a')")
    assert len(doc._draft.move_log.events) == kept < 1000


@pytest.mark.parametrize(
    "code",
    [
        "doc['name'] = doc['old']['name']; doc['new'] = doc.pop('old')",
        "old = doc.pop('old'); doc['name'] = old['name']; doc['new'] = old",
        "doc['name'] = doc['old']['name']; doc['new'] = dict(doc.pop('old'))",
    ],
)
def test_a_copy_from_a_container_that_moves_takes_no_comment(code):
    doc = jsonkeep.loads('{"n": 0, "old": {"name": "x" /* its name */, "v": 2}}')
    exec(code, {"doc": doc})
    assert doc.dumps() == '{"n": 0, "name": "x", "new": {"name": "x" /* its name */, "v": 2}}'


def test_a_sync_warns_when_a_commented_string_replaces_that_of_another_key():
    text = '{"url": "old", "next": "new" /* from May */, "same": "new"}'
    [issued] = warned(text, "doc.sync({'url': 'new', 'same': 'new'})")
    assert re.search("/next .* /url", issued)
    assert warned(text, "doc.merge({'next': None, 'same': 'new'})") == []


def test_the_comments_of_a_commented_out_member_are_not_lost():
    doc = jsonkeep.loads("{\n  a: [\n    // first\n    1 /* one */\n  ], // why\n  b: 2 // gone\n}")
    doc.at("/a").comment_out()
    del doc["b"]
    assert [token.text for token in doc.lost_comments()] == ["// gone"]


def test_wrapping_a_scalar_does_not_double_the_comments_inside_it():
    doc = jsonkeep.loads("{a: 'x' /* why */ + 'y'}", "jaxn")
    doc["a"] = [doc["a"]]
    assert doc == {"a": ["xy"]} and doc.dumps().count("why") == 1


def test_threads_may_each_change_a_copy_of_a_shared_document():
    doc = jsonkeep.loads('{"db": {"port": 1}}')

    def change_a_copy(count):
        doc.root.copy()["db"][f"key{count}"] = count

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(change_a_copy, range(200)))
    finally:
        sys.setswitchinterval(interval)
    assert doc == {"db": {"port": 1}}


def test_a_document_does_not_keep_every_changed_copy_alive():
    doc = jsonkeep.loads('{"db": {"port": 0}}')
    copies = weakref.WeakValueDictionary()
    for count in range(1, 50):
        copies[count] = inner = doc.root.copy()["db"]
        inner["port"] = count
    gc.collect()
    assert len(copies) < 10
    with pytest.warns(jsonkeep.LossWarning, match="copy of /db"):
        doc.dumps()
