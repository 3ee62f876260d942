"""The three forms of PATH."""

import json

import pytest

DATA = {
    "a": {"b": [10, {"c": 20}], "x.y": {"z": 30}},
    "editor.fontSize": 14,
    "$schema": "s",
    "[python]": {"tab.size": 4},
    ".hidden": 5,
    "a/b": 6,
}


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("a.b[1].c", 20),
        ("a.b.1.c", 20),
        (".a.b[-2]", 10),
        ("/a/b/0", 10),
        ("$..c", 20),
        ("a.x.y.z", 30),
        ('a["x.y"].z', 30),
        ('.["a"].b[0]', 10),
        ("editor.fontSize", 14),
        ("$schema", "s"),
        ("[python].tab.size", 4),
        (".hidden", 5),
        ("a/b", 6),
        ("/a~1b", 6),
        (".", DATA),
        ("", DATA),
        ("$", DATA),
    ],
)
def test_finding(run, path, value):
    assert json.loads(run(f"get '{path}'", json.dumps(DATA)).stdout) == value


@pytest.mark.parametrize("path", ["[1]", ".[1]", "1", "-1", "[-1]"])
def test_index_in_the_root(run, path):
    assert run(f"get {path}", "[7, 8]").stdout == "8\n"


@pytest.mark.parametrize(
    ("before", "path", "after"),
    [
        ({}, "a.b.c", {"a": {"b": {"c": 1}}}),
        ({}, "a[0].b", {"a": [{"b": 1}]}),
        ({}, "a[-]", {"a": [1]}),
        ({}, '["a.b"]', {"a.b": 1}),
        ({}, "$schema", {"$schema": 1}),
        ({"a": [0]}, "/a/-", {"a": [0, 1]}),
        ({"a.b": 0}, "c", {"a.b": 0, "c": 1}),
        ({"a.b": {"c": 0}}, "a.b.d", {"a.b": {"c": 0, "d": 1}}),
        ({"a.z": 0, "a": {"b": []}}, "a.b[-]", {"a.z": 0, "a": {"b": [1]}}),
        ({"x.y": 0, "a": {"b": 0}}, "a.c", {"x.y": 0, "a": {"b": 0, "c": 1}}),
    ],
)
def test_creating(run, before, path, after):
    assert json.loads(run(f"set '{path}' 1", json.dumps(before)).stdout) == after


def test_refusals(run, snapshot):
    cases = [
        ("get server.prot", '{"server": {"port": 1}}'),
        ("get editor.fontsize", '{"editor.fontSize": 1}'),
        ("get a[2]", '{"a": [1]}'),
        ("get a.b", '{"a": 1}'),
        ("get a[b]", '{"a": {"b": 1}}'),
        ("get $..b", '{"a": 1}'),
        ("set $.b 1", '{"a": 1}'),
        ("get a.b", '{"a.b": 1, "a": {"b": 2}}'),
        ("set editor.tabSize 1", '{"editor.fontSize": 1}'),
        ("set files.eol 1", '{"editor.fontSize": 1}'),
        ("set editor.tabSize 1", '{"editor.fontSize": 1, "editor": {"x": 1}}'),
        ("set [go].tab.size 1", '{"editor.fontSize": 1, "[go]": {}}'),
        ("set a[0] 1", '{"a": {}}'),
        ("set a[3] 1", "{}"),
        ("set a..b 1", "{}"),
    ]
    shown = [f"$ {command} < {text}\n{run(command, text, 1).output}" for command, text in cases]
    assert "".join(shown) == snapshot


@pytest.mark.parametrize(
    ("before", "path", "after"),
    [
        ({}, "a.b.c", {"a.b.c": 1}),
        ({}, ".a.b", {"a.b": 1}),
        ({"x.y": 0}, "a.b", {"x.y": 0, "a.b": 1}),
        ({"a.b": 0}, "a.b.c", {"a.b": 0, "a.b.c": 1}),
        ({}, "a.b[-]", {"a.b": [1]}),
        ({"a.b": [0]}, "a.b[-]", {"a.b": [0, 1]}),
        ({}, 'a.b["*.c"]', {"a.b": {"*.c": 1}}),
        ({"a.b": {"c": 0}}, "a.b.d", {"a.b": {"c": 0, "d": 1}}),
        ({}, "[xml]", {"[xml]": 1}),
        ({}, "[xml].a.b", {"[xml]": {"a.b": 1}}),
        ({}, '["[xml]"].a.b', {"[xml]": {"a.b": 1}}),
        ({}, "[css][less].a.b", {"[css][less]": {"a.b": 1}}),
        ({"[xml]": {}}, "[xml].a.b", {"[xml]": {"a.b": 1}}),
        ({}, "/a/b", {"a": {"b": 1}}),
    ],
)
def test_an_editors_settings_are_flat(run, before, path, after):
    def result(name, path, data):
        return json.loads(run(f"set '{path}' 1 --stdin-filename {name}", json.dumps(data)).stdout)

    assert result(".vscode/settings.json", path, before) == after
    if not path.startswith(("/", ".", "[")):
        workspace = {"settings": before} if before else {}
        assert result("a.code-workspace", f"settings.{path}", workspace) == {"settings": after}


@pytest.mark.parametrize(
    ("text", "path", "data"),
    [
        ("", "[-]", [1]),
        ("// keys\n", "[0].b", [{"b": 1}]),
        ('{"a": null}', "a.b", {"a": {"b": 1}}),
        ('{"a": null}', "a[-]", {"a": [1]}),
        ('{"a": null}', "a[0].b", {"a": [{"b": 1}]}),
    ],
)
def test_where_there_is_no_value_yet_the_path_decides(run, write, text, path, data):
    file = write("a.json", text)
    run(f"set '{path}' 1 a.json")
    assert json.loads(file.read_text().removeprefix("// keys")) == data
