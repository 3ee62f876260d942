import json
import pickle
import random
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import jsonschema_rs
import pytest

import jsonkeep
from jsonkeep.errors import ValidationError
from jsonkeep.schemas import Guard, Schemas, compiled, locating, schema_files, violations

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
    assert told("[" * 256 + "]" * 256, INTEGER) == ["1:1: this array is not of type integer"]
    assert not is_let_through(json.loads("[" * 256 + "]" * 256), INTEGER, "doc.append(1)")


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
    "address", [f"{SITE}/int.json#", "./int.json", "urn:x:int", "defs.json#/$defs/a"]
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
    calls = []
    compile_it = jsonschema_rs.validator_for
    monkeypatch.setattr(
        jsonschema_rs, "validator_for", lambda *a, **k: calls.append(1) or compile_it(*a, **k)
    )
    write("s/b.json", INTEGER)
    schema = write("s/a.json", {"$ref": "b.json"})
    assert [len(problems(text, schema)) for text in ("1", "[]", "{}")] == [0, 1, 1]
    write("s/edited-meanwhile.json", {})
    sent_to_a_worker = pickle.loads(pickle.dumps(Schemas(schema)))
    assert sent_to_a_worker.problems(jsonkeep.loads("[]")._draft)
    assert calls == [1]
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


def is_let_through(data, schema, edit):
    doc = jsonkeep.loads(json.dumps(data))
    guard = Guard(Schemas(schema), doc._draft)
    exec(edit, {"doc": doc})
    return not guard.added()


DRAFT_7 = {"$schema": "http://json-schema.org/draft-07/schema#"}
LONG = "k" * 70


@pytest.mark.parametrize(
    ("data", "schema", "no_worse", "worse"),
    [
        ([1, 1, {"a": 2}], {"uniqueItems": True}, "doc.append(True)", "doc.append({'a': 2.0})"),
        ([1, 2, 3], {"maxItems": 1}, "doc.pop()", "doc.append(4)"),
        ({"a": 1}, {"minProperties": 3}, "doc['b'] = 1", "doc.clear()"),
        ([1, 1], {"contains": {"const": 1}, "maxContains": 1}, "doc.append(2)", "doc.append(1)"),
        ([[]], {"items": INTEGER}, "doc[0].append(1)", "doc[0] = {}"),
        ({"a": 1, "b": 1}, {"additionalProperties": False}, "del doc['a']", "doc['c'] = 1"),
        (
            [1, 2],
            {**DRAFT_7, "items": [{}], "additionalItems": False},
            "doc.pop()",
            "doc.append(3)",
        ),
        ({LONG: 1}, {"required": [LONG, LONG + "2"]}, "doc['a'] = 1", "doc.clear()"),
        (
            {},
            {"required": ["z"], "additionalProperties": {**DRAFT_7, "format": "ipv4"}},
            "doc['a'] = '127.0.0.1'",
            "doc['a'] = 'x'",
        ),
        (
            {},
            {
                "allOf": [{"required": ["z"], "properties": {"a": {}}}],
                "unevaluatedProperties": False,
            },
            "doc['a'] = 1",
            "doc['b'] = 1",
        ),
    ],
)
def test_an_invalid_file_may_be_edited_but_not_made_worse(data, schema, no_worse, worse):
    assert is_let_through(data, schema, no_worse)
    assert not is_let_through(data, schema, worse)


@pytest.mark.parametrize("kept", [0, 1])
def test_no_verdict_rests_on_the_search(monkeypatch, kept):
    def forgetful(*arguments):
        return locating.Located(locating.locate(*arguments).violations[:kept], 0)

    monkeypatch.setattr(compiled, "locate", forgetful)
    assert problems('["x", 1]', {"items": INTEGER})
    for data in ([1, 1], ["x", 1]):
        assert not is_let_through(data, {"items": INTEGER}, "doc[1] = 'y'")


def test_an_id_that_is_no_string():
    schema = {"$ref": "#/x", "x": {"items": {"$id": 5, **INTEGER}}}
    assert told('["x"]', schema) == ['1:2: "x" is not of type integer']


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


# Which schema


def checked(name, **options):
    return [each.pointer for each in jsonkeep.load(name).check(**options)]


def test_a_relative_schema_counts_from_the_file_that_names_it():
    write("app.json", {})
    write("v2/app.json", {"required": ["name"]})
    assert checked(write("a.json", {"$schema": "./v2/app.json"}), schema_dir=".") == [""]
    assert checked(write("v2/b.json", {"$schema": "app.json"}), schema_dir=".") == [""]
    assert checked(write("v2/c.json", {"$schema": "../app.json"}), schema_dir=".") == []
    for name, address, folder in [
        ("a.json", "./v3/app.json", "."),
        ("v3/a.json", "app.json", "."),
        ("a.json", "app.json", "v2"),
        ("a.json", "a.json", "."),
        ("a.json", "#", "."),
        ("a.json", "//[", "."),
    ]:
        with pytest.raises(jsonkeep.ArgumentError, match="no schema"):
            checked(write(name, {"$schema": address}), schema_dir=folder)


@pytest.mark.parametrize("own_id", [{}, {"$id": f"{SITE}/a.json"}, {"$id": "app://x/a.json"}])
@pytest.mark.parametrize("name", ["s/a.json", "s/sub/a.json"])
def test_a_relative_reference_never_falls_back_to_its_last_segment(own_id, name):
    write("s/int.json", INTEGER)
    reference = "v2/int.json" if name == "s/a.json" else "int.json"
    with pytest.raises(jsonkeep.ArgumentError, match=f"refers to {reference}"):
        Schemas(write(name, {**own_id, "$ref": reference}), "s")


@pytest.mark.parametrize(
    "data",
    [
        {},
        [],
        {"name": "app", "version": "1.0.0"},
        {"type": "module"},
        {"description": "x", "dependencies": {}},
        {"name": "x", "items": {}},
        {"$schema": f"{SITE}/v2/app.json", **INTEGER},
        {"id": f"{SITE}/v2/app.json", "name": "x"},
        {"$id": f"{SITE}/v1/app.json", **INTEGER},
    ],
    ids=str,
)
def test_only_a_plain_schema_stands_in_for_a_url(data):
    write("s/app.json", data)
    schema = write("s/a.json", {"$id": f"{SITE}/v2/a.json", "$ref": f"{SITE}/v2/app.json"})
    with pytest.raises(jsonkeep.ArgumentError, match="no schema"):
        Schemas(schema)
    with pytest.raises(jsonkeep.ArgumentError, match="no schema"):
        problems(json.dumps({"$schema": f"{SITE}/v2/app.json"}), schema_dir="s")
    write("more/app.json", INTEGER)
    assert problems('"x"', schema, "more")


def test_a_stub_does_not_stand_in_for_its_original():
    with pytest.raises(jsonkeep.ArgumentError, match="no schema"):
        Schemas(write("s/app.json", {"$ref": f"{SITE}/app.json"}))
    schema = {"$ref": f"{SITE}/app.json#/$defs/a", "$defs": {"a": INTEGER}}
    assert problems('"x"', write("s/app.json", schema))


@pytest.mark.parametrize("reference", ["#/$defs/gone", "#gone", "b.json#/gone", "gone.json", "a b"])
def test_a_reference_that_leads_nowhere_has_its_line(reference):
    write("s/b.json", {"$ref": "#/$defs/gone", "$defs": {"gone": {}}})
    text = '{"allOf": [{"$ref": "b.json"}], "properties": {\n"const": {\n"$ref": "%s"}}}'
    with pytest.raises(jsonkeep.ArgumentError, match=r"a\.json:3:9: "):
        Schemas(write("s/a.json", text % reference))


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize(
    "draft", ["", "draft-04/", "draft-07/", "draft/2019-09/", "draft/2020-12/"]
)
@pytest.mark.parametrize("fragment", ["", "#"])
def test_every_spelling_of_a_meta_schema(scheme, draft, fragment):
    address = f"{scheme}://json-schema.org/{draft}schema{fragment}"
    text = json.dumps({"$schema": address, "properties": {"a": {"title": 1}}})
    for found in (problems(text, schema_dir="."), problems(text, {"$ref": address})):
        assert [each.pointer for each in found] == ["/properties/a/title"]


# Places and messages


def test_keys_that_look_alike_each_have_their_violation():
    keys = ["7", "007", "+7", "", "\ud800", "\ud801", "\ufffd"]
    text = json.dumps({key: {"": "x"} for key in keys})
    found = problems(text, {"additionalProperties": {"additionalProperties": INTEGER}})
    assert [each.path for each in found] == [(key, "") for key in keys]


@pytest.mark.parametrize("key", ["007", ""])
def test_the_guard_tells_keys_that_look_alike_apart(key):
    doc = jsonkeep.loads(json.dumps({"7": "x", key: 1}))
    guard = Guard(Schemas({"additionalProperties": INTEGER}), doc._draft)
    doc[key] = "x"
    assert [each.path for each in guard.added()] == [(key,)]


HOST, PORT = {"properties": {"host": {"type": "string"}}}, {"properties": {"port": INTEGER}}


@pytest.mark.parametrize(
    "schema",
    [
        {"allOf": [{"properties": HOST["properties"] | PORT["properties"]}]},
        {"allOf": [HOST, {"patternProperties": {"^po": INTEGER}}], "properties": {"port": {}}},
        {"anyOf": [HOST, PORT]},
        {"oneOf": [{"allOf": [HOST, PORT]}, {"type": "array"}]},
        {"if": HOST, "then": PORT},
        {"$ref": "#/$defs/a", "$defs": {"a": {"allOf": [HOST, PORT]}}},
    ],
)
def test_a_known_key_with_a_wrong_value_is_not_unknown(schema):
    assert told(
        '{"host": "a", "port": "80", "prot": 1}', schema | {"unevaluatedProperties": False}
    ) == [
        '1:23: "80" is not of type integer',
        '1:29: unknown key "prot"; did you mean "port"?',
    ]


def test_a_key_of_another_alternative_is_not_its_own_near_miss():
    schema = {"if": {"required": ["x"]}, "then": PORT, "unevaluatedProperties": False}
    assert told('{"port": 1}', schema) == ['1:2: the key "port" is not allowed here']


def test_the_value_of_an_unevaluated_key():
    assert told('{"a": "x"}', {"unevaluatedProperties": INTEGER}) == [
        '1:7: "x" is not of type integer'
    ]


def test_a_nul_in_a_pattern():
    (problem,) = problems('"x"', {"pattern": "^\0"})
    assert problem.message == '"x" does not match "^\0"'


def random_schema(rng, depth):
    if depth == 0:
        leaves = [INTEGER, {"type": "array"}, {"minimum": 1}, {"required": ["a"]}, {"const": "a"}]
        return rng.choice([True, False, {"maxItems": 1}, *leaves])

    def one():
        return random_schema(rng, depth - 1)

    single = [
        "not",
        "if",
        "then",
        "else",
        "items",
        "contains",
        "propertyNames",
        "additionalProperties",
    ]
    makers = {
        **dict.fromkeys([*single, "unevaluatedItems", "unevaluatedProperties"], one),
        **dict.fromkeys(["allOf", "anyOf", "oneOf", "prefixItems"], lambda: [one(), one()]),
        **dict.fromkeys(
            ["properties", "patternProperties", "dependentSchemas"], lambda: {"a": one()}
        ),
    }
    return {keyword: makers[keyword]() for keyword in rng.sample(list(makers), 3)}


@pytest.mark.parametrize("visits_spared", [0, 50])
def test_violations_are_found_just_where_the_library_refuses(monkeypatch, visits_spared):
    monkeypatch.setattr(locating, "_FEWEST_VISITS_SPARED", visits_spared)
    values = [0, "a", [], [1, "a"], [[0], 2, 0], {}, {"a": 1}, {"ab": [0], "c": 2}, {"a": {"a": 0}}]
    for seed in range(100):
        schema = random_schema(random.Random(seed), 2)
        root = Schemas(schema)._compiled._resources.root
        for value in values:
            is_valid = jsonschema_rs.is_valid(schema, value)
            assert is_valid == (not locating.locate(value, root).violations), (schema, value)


# Cost


def test_the_cases_that_took_gigabytes():
    script = """if True:
        import json, resource, jsonkeep
        resource.setrlimit(resource.RLIMIT_DATA, (400_000_000, 400_000_000))
        doc = jsonkeep.loads(json.dumps({f"Key{n}": n for n in range(4000)}))
        print(len(doc.check(schema={"propertyNames": {"pattern": "^[a-z]+$"}})))
        branches = [{"properties": {"a": {"$ref": "#"}}, "required": [key]} for key in "ab"]
        doc = jsonkeep.loads('{"a":' * 200 + "1" + "}" * 200)
        print(*(len(each.path) for each in doc.check(schema={"type": "object", "oneOf": branches})))
        for data, schema in [
            (doc.unwrap(), {"type": "object", "oneOf": branches}),
            ({f"Key{n}": n for n in range(4000)}, {"propertyNames": {"pattern": "^[a-z]+$"}}),
        ]:
            doc = jsonkeep.loads(json.dumps(data))
            try:
                with doc.transaction(schema=schema):
                    doc["z"] = 1
            except jsonkeep.ValidationError as error:
                print(error.problems[0].code)
    """
    pytest.importorskip("resource")
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["4000", "200", "200", *["schema-limit"] * 2], done.stderr


@pytest.mark.parametrize(
    ("limit", "codes"),
    [
        ("MOST_VIOLATIONS", ["schema-limit", *["schema-type"] * 5]),
        ("_STEPS_TO_FINISH_BY", ["schema-limit", "schema-type"]),
        ("_MOST_STEPS", ["schema-limit"]),
    ],
)
def test_a_search_that_is_cut_short_says_so_and_the_guard_refuses(monkeypatch, limit, codes):
    monkeypatch.setattr(locating, limit, 5)
    doc, schema = jsonkeep.loads(json.dumps(["x"] * 9 + [1])), {"items": INTEGER}
    assert [each.code for each in doc.check(schema=schema)] == codes
    with pytest.raises(ValidationError), doc.transaction(schema=schema):
        doc[9] = "x"


def test_near_misses_are_sought_only_for_the_first(monkeypatch):
    monkeypatch.setattr(violations, "_MOST_COMPARISONS", 2)
    found = told('{"prot": 1, "pot": 1, "ports": 1}', PORT | {"additionalProperties": False})
    assert ["did you mean" in each for each in found] == [True, True, False]


def test_files_are_read_once_to_learn_their_ids(monkeypatch):
    for at in range(20):
        write(f"s/{at}.json", {"$id": f"urn:x:{at}", **INTEGER})
    reads = []
    read = schema_files.read_schema
    monkeypatch.setattr(schema_files, "read_schema", lambda path: reads.append(path) or read(path))
    for at in range(20):
        assert problems(json.dumps({"$schema": f"urn:x:{at}"}), schema_dir="s")
    assert len(reads) == 40
