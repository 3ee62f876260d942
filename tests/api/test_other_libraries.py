"""Beside other libraries: their values as ours, and our views as theirs."""

import dataclasses
import io
import json
import math
import subprocess
import sys
import tomllib
from collections import UserString, deque
from datetime import UTC, date, datetime
from typing import Any

import attrs
import deepdiff
import glom
import jmespath
import jsonschema
import jsonschema_rs
import mergedeep
import numpy as np
import pydantic
import pytest
import tomli_w
import yaml

import jsonkeep

TEXT = '{"server": {"ports": [80 /* http */]}}'
DATA = {"server": {"ports": [80]}}


@dataclasses.dataclass
class Point:
    x: Any
    y: Any = 0


@attrs.define
class Size:
    width: Any


class Site(pydantic.BaseModel):
    home_page: pydantic.HttpUrl = pydantic.Field(alias="homePage")
    since: date = date(2024, 5, 6)

    @pydantic.computed_field
    def host(self) -> str:
        return self.home_page.host


class Holder(pydantic.BaseModel):
    value: Any


class Login(pydantic.BaseModel):
    user: str = "me"
    password: pydantic.SecretStr


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Point(1, [Size(2)]), '{"x":1,"y":[{"width":2}]}'),
        (
            Site(homePage="https://a.example/"),
            '{"homePage":"https://a.example/","since":"2024-05-06"}',
        ),
        (pydantic.RootModel[list[int]]([1]), "[1]"),
        (Holder(value=jsonkeep.loads("[1]").root), '{"value":[1]}'),
        (
            [np.int64(1), np.float32(0.5), np.bool_(True), np.str_("a"), np.array(2)],
            '[1,0.5,true,"a",2]',
        ),
        (np.arange(4).reshape(2, 2), "[[0,1],[2,3]]"),
        ({"b": 1, "a": 2}.keys(), '["b","a"]'),
        ({"b": 1, "a": 2}.values(), "[1,2]"),
        (jsonkeep.loads('{"b": 1}').items(), '[["b",1]]'),
    ],
    ids=lambda value: type(value).__name__,
)
def test_values_that_can_be_assigned(value, text):
    doc = jsonkeep.loads('{"a":0}')
    doc["a"] = value
    assert doc.at("/a").raw == text
    assert jsonkeep.dumps(value, compact=True) == text
    assert json.loads(json.dumps(value, default=jsonkeep.unwrap)) == json.loads(text)


def test_a_model_keeps_its_infinity():
    assert jsonkeep.dumps(Holder(value=math.inf), "json5", compact=True) == "{value:Infinity}"


def test_other_values_are_refused_with_advice(snapshot):
    loop = Point(0)
    loop.x = [loop, loop]
    messages = []
    for value in [
        object(),
        Point,
        (n for n in [1]),
        {1},
        date(2024, 5, 6),
        datetime(2024, 5, 6, tzinfo=UTC),
        np.array(["2024-05-06"], "datetime64[ns]"),
        Login(password="hunter2"),
        loop,
    ]:
        doc = jsonkeep.loads("{}")
        with pytest.raises(jsonkeep.EditError) as caught:
            doc["a"] = value
        assert doc.dumps() == "{}"
        messages.append(str(caught.value))
    assert "\n".join(messages) == snapshot


def test_no_other_library_is_imported():
    script = (
        "import sys, jsonkeep; jsonkeep.loads('{}')['a'] = {'b': range(2)}.values();"
        "print({'dataclasses', 'numpy', 'pydantic', 'yaml', 'jsonschema'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_unwrap_reaches_views_anywhere():
    doc = jsonkeep.loads(TEXT)
    mixed = {"a": (doc,), "b": deque([Point(doc["server"])]), "c": date.min}
    wanted = {"a": [DATA], "b": [{"x": DATA["server"], "y": 0}], "c": date.min}
    assert repr(jsonkeep.unwrap(mixed)) == repr(wanted)
    assert repr(jsonkeep.unwrap(jsonkeep.Tagged("T", doc))) == repr(jsonkeep.Tagged("T", DATA))
    mixed["d"] = mixed
    with pytest.raises(jsonkeep.ArgumentError, match="contains itself"):
        jsonkeep.unwrap(mixed)


@pytest.mark.parametrize("indent", [None, 2])
def test_json_takes_unwrap_as_its_default(indent):
    doc = jsonkeep.loads(TEXT)
    assert json.dumps(doc, indent=indent, default=jsonkeep.unwrap) == json.dumps(
        DATA, indent=indent
    )
    with pytest.raises(ValueError, match="Circular reference"):
        json.dumps([date.min], indent=indent, default=jsonkeep.unwrap)


def test_code_in_c_refuses_a_view_and_never_finds_it_empty():
    doc = jsonkeep.loads(TEXT)
    for value in (doc, [doc["server"]], doc["server"]["ports"]):
        with pytest.raises(TypeError, match="not JSON serializable"):
            json.dumps(value)
    with pytest.raises(ValueError, match="Unsupported type"):
        jsonschema_rs.is_valid({"required": ["name"]}, doc)
    with pytest.raises(pydantic.ValidationError):
        pydantic.TypeAdapter(dict).validate_python(doc, strict=True)


def test_json_dump_writes_a_view():
    json.dump(jsonkeep.loads(TEXT), file := io.StringIO())
    assert json.loads(file.getvalue()) == DATA


def test_jsonschema_looks_inside():
    doc = jsonkeep.loads(TEXT)

    def schema(kind):
        ports = {"type": "array", "items": {"type": kind}}
        return {"type": "object", "properties": {"server": {"properties": {"ports": ports}}}}

    jsonschema.validate(doc, schema("integer"))
    with pytest.raises(jsonschema.ValidationError, match="80 is not of type 'string'"):
        jsonschema.validate(doc, schema("string"))


def test_mergedeep_merges_in_place():
    doc = jsonkeep.loads(TEXT)
    more = {"server": {"ports": [443], "tls": True}}
    mergedeep.merge(doc, more, strategy=mergedeep.Strategy.ADDITIVE)
    assert doc.dumps() == '{"server": {"ports": [80 /* http */, 443], "tls": true}}'


def test_jmespath_glom_and_tomli_w():
    doc = jsonkeep.loads(TEXT)
    assert jmespath.search("server.ports[?@ > `1`] | [0]", doc) == 80
    assert glom.glom(doc, "server.ports.0") == 80
    assert tomllib.loads(tomli_w.dumps(doc)) == DATA


@pytest.mark.parametrize("as_dict", [dataclasses.asdict, attrs.asdict])
def test_a_record_that_holds_a_view_becomes_a_dict(as_dict):
    doc = jsonkeep.loads(TEXT)
    holder = Point if as_dict is dataclasses.asdict else Size
    for value in (doc, doc["server"], doc["server"]["ports"], jsonkeep.loads("[{}]")):
        copied = next(iter(as_dict(holder(value)).values()))
        assert copied == value


def test_libraries_that_go_by_the_exact_type_need_unwrap():
    doc = jsonkeep.loads(TEXT)
    assert json.dumps(doc["server"], default=list) == '["ports"]'
    assert json.loads(json.dumps(doc["server"], default=str)) == "{'ports': [80]}"
    assert "python/object" in yaml.dump(doc)
    with pytest.raises(yaml.YAMLError):
        yaml.safe_dump(doc["server"])
    assert yaml.safe_load(yaml.safe_dump(jsonkeep.unwrap(doc))) == DATA
    assert "type_changes" in deepdiff.DeepDiff(doc, DATA)
    assert not deepdiff.DeepDiff(jsonkeep.unwrap(doc), DATA)


def test_yaml_can_be_taught_views():
    class Dumper(yaml.SafeDumper):
        pass

    Dumper.add_representer(jsonkeep.Array, Dumper.represent_list)
    assert yaml.dump(jsonkeep.loads("[1]").root, Dumper=Dumper) == "- 1\n"


def test_pydantic_takes_a_document_and_its_errors_have_places():
    class Server(pydantic.BaseModel):
        host: str
        ports: list[int] | None

    class Settings(pydantic.BaseModel):
        server: Server | int

    doc = jsonkeep.loads('{"server": {"ports": [80, "x"]}}')
    with pytest.raises(pydantic.ValidationError) as caught:
        Settings.model_validate(doc)
    places = [doc.nearest(error["loc"]).pointer for error in caught.value.errors()]
    assert places == ["/server", "/server/ports/1", "/server"]


def test_a_secret_that_did_not_change_need_not_be_written():
    doc = jsonkeep.loads('{"password": "hunter2"}')
    base = Login.model_validate(doc)
    doc.sync(base.model_copy(update={"user": "you"}), base=base)
    assert doc.dumps() == '{"user": "you", "password": "hunter2"}'


def test_a_user_string_is_a_string():
    doc = jsonkeep.loads("[]")
    doc.append(UserString("ab"))
    assert doc.unwrap() == ["ab"]
