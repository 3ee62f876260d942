import json
import pickle
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import jsonschema_rs
import pytest

import jsonkeep
from jsonkeep.checking.schemas import Guard, Schemas
from jsonkeep.errors import ValidationError

INTEGER = {"type": "integer"}
SITE = "https://schemas.invalid"  # only ever a name: see `stand_in` for the test of fetching


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def stand_in():
    """The address of a server on loopback, and the requests that it has had."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b"{}")

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield f"http://127.0.0.1:{server.server_port}", requests
        server.shutdown()
        thread.join()


def write(name, schema):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(schema if isinstance(schema, str) else json.dumps(schema))
    return name


def problems(text, schema=None, schema_dir=None, dialect=None):
    return Schemas(schema, schema_dir).problems(jsonkeep.loads(text, dialect)._draft)


def told(*arguments, **options):
    return [str(each) for each in problems(*arguments, **options)]


def test_each_violation_is_at_its_own_place(snapshot):
    schema = {
        "required": ["name"],
        "properties": {
            "server": {"properties": {"port": {"maximum": 65535}, "old": False}},
            "level": {"enum": ["debug", "info"]},
            "env": {"propertyNames": {"pattern": "^[A-Z]+$"}},
            "tags": {"items": {"type": "string"}, "maxItems": 1},
            "timeout": INTEGER,
        },
        "additionalProperties": False,
    }
    text = """{
      timeuot: 1, other: 2,
      server: {port: 0xFFFFF, old: 1},
      level: 'inf', env: {a: 1}, tags: ['a', 2],
    }"""
    assert [(each.code, each.path, str(each)) for each in problems(text, schema)] == snapshot


def test_a_near_miss_is_sought_through_references():
    write("s/base.json", {"properties": {"port": {}}})
    schema = write("s/a.json", {"allOf": [{"$ref": "base.json"}], "unevaluatedProperties": False})
    assert told('{"prot": 1}', schema) == ['1:2: unknown key "prot"; did you mean "port"?']
    assert told('{"prot": 1, "port": 1}', schema) == told('{"prot": 1}', schema)


@pytest.mark.parametrize("key", ["", "0", "007", "+1", "a/b~", "é", "\ud800"], ids=ascii)
def test_any_key_has_a_place(key):
    text = json.dumps({"7": {"x": 1}, "x": {"x": 2}, key: {"x": "bad"}})
    (problem,) = problems(text, {"additionalProperties": {"additionalProperties": INTEGER}})
    assert (problem.path, problem.span.start) == ((key, "x"), text.index('"bad"'))


@pytest.mark.parametrize("keyword", ["anyOf", "oneOf"])
def test_the_closest_branch(keyword):
    def shape(kind, size):
        properties = {"kind": {"const": kind}, size: INTEGER}
        return {"type": "object", "properties": properties, "required": [size]}

    schema = {keyword: [{"type": "string"}, shape("circle", "r"), shape("square", "side")]}
    assert told('{"kind": "square", "side": "x"}', schema) == ['1:28: "x" is not of type integer']
    assert told('{"kind": "square", "r": 1}', schema) == [
        '1:1: this object lacks the required key "side"'
    ]
    assert told('{"kind": "sqare", "r": 1, "side": 1}', schema) == [
        '1:10: "sqare" is not "circle" or "square"; did you mean "square"?'
    ]
    assert told("1", schema) == ["1:1: 1 is not of type object or string"]


def test_two_branches_of_one_of():
    (problem,) = problems("1", {"oneOf": [INTEGER, {"type": "string"}, {"minimum": 0}]})
    assert "more than one" in problem.message


@pytest.mark.parametrize(
    ("dialect", "text", "schema"),
    [
        ("json", "1e999", {"type": "number", "minimum": 1e308}),
        ("json5", "-Infinity", {"type": "number", "maximum": -1e308}),
        ("json5", "NaN", {"const": None}),
        ("jsonz", "[undefined,,_Set([1])]", {"const": [None, None, [1]]}),
        ("jsonz", "0.1m", {"const": 0.1}),
        ("jsonz", '_Date("2020-01-02T03:04:05Z")', {"const": "2020-01-02T03:04:05.000Z"}),
        ("jaxn", "$6869", {"const": "aGk="}),
        ("jamn", "[=hex= 6869 $f32 1]", {"const": ["6869", 1]}),
        ("json", '"\\ud800"', {"const": "\ufffd"}),
    ],
)
def test_values_that_json_lacks(dialect, text, schema):
    assert problems(text, schema, dialect=dialect) == []
    assert len(problems(text, {"not": schema}, dialect=dialect)) == 1


def test_a_message_says_when_a_value_is_seen_as_null():
    assert told("NaN", {"type": "number"}) == ["1:1: NaN, seen as null, is not of type number"]


def test_the_deepest_document():
    assert len(problems("[" * 256 + "]" * 256, {"items": {"$ref": "#"}, "minItems": 1})) == 1
    with pytest.raises(jsonkeep.Error, match="cannot be checked"):
        problems("[" * 256 + "]" * 256, INTEGER)


@pytest.mark.parametrize("own_id", [{}, {"$id": f"{SITE}/v1/a.json"}])
@pytest.mark.parametrize(
    ("reference", "name", "contents"),
    [
        ("int.json", "s/int.json", INTEGER),
        ("sub/my%20int.jsonc", "s/sub/my int.jsonc", '{"type": "integer"} // c'),
        ("int.json#/$defs/a", "more/int.json", {"$defs": {"a": INTEGER}}),
        (f"{SITE}/other/int.json", "s/int.json", INTEGER),
        (f"{SITE}/other/int", "more/int.json", INTEGER),
        ("urn:x:int", "more/deep/any.json", {"$id": "urn:x:int", **INTEGER}),
        (f"{SITE}/decoy.json", "s/any.json", {"$id": f"{SITE}/decoy.json", **INTEGER}),
    ],
)
def test_a_reference_resolves_within_the_folders(own_id, reference, name, contents):
    write("more/broken.json", '{"$id"')
    write("s/decoy.json", {})
    write(name, contents)
    schema = write("s/a.json", {**own_id, "$ref": reference})
    assert told('"x"', schema, "more") == ['1:1: "x" is not of type integer']


def test_a_schema_given_as_data():
    write("s/int.json", INTEGER)
    draft = jsonkeep.loads('"x"')._draft
    assert Schemas({"$ref": "int.json"}, "s").problems(draft)
    assert Schemas({"$ref": "int.json"}, file="s/a.json").problems(draft)
    with pytest.raises(jsonkeep.ArgumentError, match="no folder"):
        Schemas({"$ref": "s/int.json"})


@pytest.mark.parametrize(
    "reference", ["../out.json", "%2e%2e/out.json", "link.json", "up/out.json", ""]
)
def test_no_file_outside_the_folders_is_read(reference):
    outside = Path(write("out.json", {})).resolve()
    write("s/out.json", {})
    schema = write("s/a.json", {"$ref": reference or outside.as_uri()})
    Path("s/link.json").symlink_to(outside)
    Path("s/up").symlink_to(outside.parent)
    with pytest.raises(jsonkeep.ArgumentError, match=r"a\.json refers to .*(out|link)\.json"):
        Schemas(schema)


def test_nothing_is_fetched(stand_in, monkeypatch):
    address, requests = stand_in
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    for keyword in ("$ref", "$schema"):
        with pytest.raises(jsonkeep.ArgumentError, match="nothing is fetched"):
            Schemas(write("s/a.json", {keyword: f"{address}/x.json"}))
    with pytest.raises(jsonkeep.ArgumentError, match="nothing is fetched"):
        problems(json.dumps({"$schema": f"{address}/x.json"}), schema_dir="s")
    # The search for a near miss makes a registry.
    write("s/b.json", {"properties": {"port": {}}, "additionalProperties": False})
    assert "did you mean" in told('{"prot": 1}', {"$ref": f"{address}/b.json"}, "s")[0]
    assert requests == []
    jsonschema_rs.validator_for({"$ref": f"{address}/x.json"})
    assert requests == ["/x.json"]


@pytest.mark.parametrize(
    "address", [f"{SITE}/int.json#", "./schemas/int.json", "urn:x:int", "defs.json#/$defs/a"]
)
def test_a_documents_own_schema(address):
    schema = {"$id": "urn:x:int", "properties": {"a": INTEGER}}
    write("s/int.json", schema)
    write("s/defs.json", {"$defs": {"a": {"properties": {"a": INTEGER}}}})
    (problem,) = problems(json.dumps({"$schema": address, "a": "x"}), schema_dir="s")
    assert problem.path == ("a",)
    assert problems('{"a": "x"}', schema_dir="s") == []


def test_a_document_that_is_a_schema():
    text = '{"$schema": "http://json-schema.org/draft-07/schema#", "title": 1}'
    assert [each.path for each in problems(text, schema_dir=".")] == [("title",)]


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        ('{\n"type": "strng"}', ":2:9: "),
        ('{"pattern": "("}', ":1:13: "),
        ('{"type" 1}', ":1:9: expected ':'"),
        ('{"$ref": "#/nowhere"}', ".*nowhere"),
        ('{"$ref": "gone.json"}', r" refers to .*gone\.json"),
    ],
)
def test_a_bad_schema_is_named(contents, words):
    for schema in (write("s/bad.json", contents), write("s/a.json", {"$ref": "bad.json"})):
        with pytest.raises(jsonkeep.ArgumentError, match=r"bad\.json" + words):
            Schemas(schema)


@pytest.mark.parametrize("arguments", [("gone.json",), (None, "gone"), ({"type": "gone"},)])
def test_bad_arguments(arguments):
    with pytest.raises(jsonkeep.ArgumentError, match="gone"):
        Schemas(*arguments)


def test_a_schema_that_is_not_data():
    with pytest.raises(jsonkeep.ArgumentError, match="of type set"):
        Schemas({"const": {1}})


def test_a_schema_is_compiled_again_only_when_a_file_of_it_changes(monkeypatch):
    compiled = []
    compile_it = jsonschema_rs.validator_for
    monkeypatch.setattr(
        jsonschema_rs, "validator_for", lambda *a, **k: compiled.append(1) or compile_it(*a, **k)
    )
    write("s/b.json", INTEGER)
    schema = write("s/a.json", {"$ref": "b.json"})
    assert [len(problems(text, schema)) for text in ("1", "[]", "{}")] == [0, 1, 1]
    write("s/edited-meanwhile.json", {})
    sent_to_a_worker = pickle.loads(pickle.dumps(Schemas(schema)))
    assert sent_to_a_worker.problems(jsonkeep.loads("[]")._draft)
    assert compiled == [1]
    write("s/b.json", {"type": "array"})
    assert problems("[]", schema) == []


def test_the_hint_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "jsonschema_rs", None)
    with pytest.raises(jsonkeep.Error, match=r"pip install jsonschema-rs$"):
        Schemas({})


SERVER = {"required": ["host"], "properties": {"port": INTEGER}}
SERVERS = {"properties": {"list": {"items": SERVER}}, "additionalProperties": SERVER}


def added_by(edit):
    doc = jsonkeep.loads("{list: [{port: 'x'}, {host: 1}], a: {port: 1}, b: {host: 1}}")
    guard = Guard(Schemas(SERVERS), doc._draft)
    exec(edit, {"doc": doc})
    return [each.path for each in guard.added()]


@pytest.mark.parametrize(
    ("edit", "paths"),
    [
        ("doc['a']['port'] = 2", []),
        ("doc['list'].insert(0, {'host': 2}); doc['list'][1]['more'] = 1", []),
        ("doc['list'].reverse()", []),
        ("doc.at('/a').rename('c')", []),
        ("doc.at('/list/0').move('/c')", []),
        ("doc['c'] = doc.pop('a')", []),
        ("doc.root = doc.unwrap()", []),
        ("doc['list'][0]['port'] = 'y'", [("list", 0, "port")]),
        ("doc['c'] = doc['a']", [("c",)]),
        ("doc['a']['host'] = 1; del doc['b']['host']", [("b",)]),
        ("del doc['list'][0]; doc['list'].append({})", [("list", 1)]),
    ],
)
def test_only_added_violations_count(edit, paths):
    assert added_by(edit) == paths


def test_the_error_of_a_guard():
    doc = jsonkeep.loads('{"a": {"port": 1}}')
    guard = Guard(Schemas(SERVERS), doc._draft)
    guard.check()
    doc["a"]["port"] = "eighty"
    with pytest.raises(ValidationError) as caught:
        guard.check()
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, jsonkeep.EditError)
    assert (
        str(error)
        == 'the edit would break the schema: "eighty" is not of type integer (at /a/port)'
    )
    assert [each.span.column for each in error.problems] == [16]
