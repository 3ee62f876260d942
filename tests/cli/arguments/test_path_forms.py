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
        ('.a."x.y".z', 30),
        ('"editor.fontSize"', 14),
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
        ({}, '.a."b.c".d', {"a": {"b.c": {"d": 1}}}),
        ({"x.y": 0}, '"a.b"', {"x.y": 0, "a.b": 1}),
        ({}, '."a\\u00e9[*]"', {"a\u00e9[*]": 1}),
        ({'"a"': 0}, '"a"', {'"a"': 1}),
        ({"a[*]": 0, "a": [0]}, "a[*]", {"a[*]": 1, "a": [0]}),
        ({"input[type=text]": {}}, "input[type=text].a", {"input[type=text]": {"a": 1}}),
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
        ("set o.*.on 1", "{}"),
        ("set a.b.*.c 1 --stdin-filename .vscode/settings.json", "{}"),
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
        ({"a.b": {}}, "a.b.**/*.c", {"a.b": {"**/*.c": 1}}),
        ({"a.b": {"c": 0}}, "a.b.c.d", {"a.b": {"c": 0, "c.d": 1}}),
        ({"a.b": {"[T]": {}}}, "a.b.[T].c.d", {"a.b": {"[T]": {"c.d": 1}}}),
        ({"a.b": {"c": {}}}, "a.b.d.e", {"a.b": {"c": {}, "d": {"e": 1}}}),
        ({"a": {}}, "a.b.c", {"a": {"b": {"c": 1}}}),
        ({}, "files.exclude.**/*.c", {"files.exclude": {"**/*.c": 1}}),
        ({}, "[c].editor.codeActionsOnSave.a.b", {"[c]": {"editor.codeActionsOnSave": {"a.b": 1}}}),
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
        ("", "a.b", {"a": {"b": 1}}),
        ("// keys\n", "a.b.c", {"a": {"b": {"c": 1}}}),
        ("", "[id=x].b", [{"id": "x", "b": 1}]),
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


@pytest.mark.parametrize(
    ("name", "before", "path", "after"),
    [
        ("package.json", {}, "dependencies.socket.io", {"dependencies": {"socket.io": "x"}}),
        ("package.json", {"bin": {"a": ""}}, "bin.a.js", {"bin": {"a": "", "a.js": "x"}}),
        ("package.json", {}, "pnpm.overrides.a.b", {"pnpm": {"overrides": {"a.b": "x"}}}),
        ("package.json", {}, "repository.url", {"repository": {"url": "x"}}),
        ("composer.json", {}, "require.a/b.js", {"require": {"a/b.js": "x"}}),
        (
            "tsconfig.json",
            {},
            "compilerOptions.paths.*.css[-]",
            {"compilerOptions": {"paths": {"*.css": ["x"]}}},
        ),
        ("package.json", {}, "overrides.a.js", {"overrides": {"a.js": "x"}}),
        (
            "package.json",
            {"overrides": {"a": {}}},
            "overrides.a.b",
            {"overrides": {"a": {"b": "x"}}},
        ),
        ("package.json", {}, "imports.#a.js", {"imports": {"#a.js": "x"}}),
        ("package.json", {}, "imports.#a.default", {"imports": {"#a": {"default": "x"}}}),
        ("package.json", {}, "exports../a.js.types", {"exports": {"./a.js": {"types": "x"}}}),
        ("package.json", {}, "exports.node.import", {"exports": {"node": {"import": "x"}}}),
        (
            "package.json",
            {},
            "peerDependenciesMeta.a.js.optional",
            {"peerDependenciesMeta": {"a.js": {"optional": "x"}}},
        ),
        ("devcontainer.json", {}, "features.a.io/b:1.2", {"features": {"a.io/b:1.2": "x"}}),
        ("devcontainer.json", {}, "features.a.io/b:1.c", {"features": {"a.io/b:1": {"c": "x"}}}),
        ("appsettings.json", {}, "Logging.LogLevel.A.B", {"Logging": {"LogLevel": {"A.B": "x"}}}),
        ("other.json", {}, "dependencies.a.b", {"dependencies": {"a": {"b": "x"}}}),
    ],
)
def test_a_well_known_files_flat_maps(run, name, before, path, after):
    result = run(f"set '{path}' x --stdin-filename {name}", json.dumps(before))
    assert json.loads(result.stdout) == after


A = {"run": "a.sh"}
B = {"run": "b c.sh", "id": 2, "on": False}
HOOKS = json.dumps({"hooks": [A, B], "none": []})


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("hooks[].run", ["a.sh", "b c.sh"]),
        (".hooks.[*].id", [2]),
        ("hooks[1][]", ["b c.sh", 2, False]),
        ("'hooks[run=b c.sh].id'", [2]),
        ("""'hooks["run" = "a.sh"]'""", [A]),
        ("hooks[id=2].on", [False]),
        ("hooks[on=false].id", [2]),
        ("none[].a", []),
        ("none[] --default 0", []),
        ("hooks[id=2.0] --default 0", [0]),
        ("hooks[].off --default 0", [0]),
    ],
)
def test_selecting(run, arguments, printed):
    lines = run(f"get -c {arguments}", HOOKS).stdout.splitlines()
    assert list(map(json.loads, lines)) == printed


@pytest.mark.parametrize(
    ("command", "hooks"),
    [
        ("set hooks[*].on true", [A | {"on": True}, B | {"on": True}]),
        ("set hooks[*].on true --if-missing", [A | {"on": True}, B]),
        ("set hooks[*].on true --if-present", [A, B | {"on": True}]),
        ("set hooks[run=a.sh].n 1", [A | {"n": 1}, B]),
        ("set hooks[run=7].n 1", [A, B, {"run": "7", "n": 1}]),
        ("set hooks[id=7].n 1", [A, B, {"id": 7, "n": 1}]),
        ("""set 'hooks[id="7"].n' 1""", [A, B, {"id": "7", "n": 1}]),
        ("set hooks[id=1.10].n 1", [A, B, {"id": "1.10", "n": 1}]),
        ("set hooks[id=7].n 1 --if-present", [A, B]),
        ("set hooks[run=c] {n:1}", [A, B, {"run": "c", "n": 1}]),
        ("set hooks[run=c] {n:1} --if-missing", [A, B, {"run": "c", "n": 1}]),
        ("set hooks[id=2] {n:1}", [A, {"id": 2, "n": 1}]),
        ("set hooks[id=2].env[k=x].v 1", [A, B | {"env": [{"k": "x", "v": 1}]}]),
        ("set none[*].on true", [A, B]),
        ("delete hooks[id=2] --if-present", [A]),
        ("delete hooks[*]", []),
        (
            "rename hooks[].run cmd --if-present",
            [{"cmd": "a.sh"}, {"cmd": B["run"], "id": 2, "on": False}],
        ),
        (
            "move hooks[id=2].on hooks[run=a.sh].on --if-present",
            [A | {"on": False}, {"run": B["run"], "id": 2}],
        ),
    ],
)
def test_editing_what_is_selected_twice_is_as_once(run, command, hooks):
    once = run(command, HOOKS).stdout
    assert json.loads(once)["hooks"] == hooks
    assert run(command, once).stdout == once


def test_selectors_that_are_refused(run, snapshot):
    cases = [
        ("get hooks[run=z]", 1),
        ("get hooks[].rum", 1),
        ("get hooks[0].run[]", 1),
        ("set hook[*].on 1", 1),
        ("set hooks[run=z].args[*] 1", 1),
        ("set hooks[run==z].on 1", 1),
        ("set hooks[run!=z].on 1", 1),
        ("set hooks[meta.name=z].on 1", 1),
        ("set hooks[0][a=z].on 1", 1),
        ("set hooks[run=z] 1", 2),
        ("move none hooks[*].none", 1),
        ("move none hooks[run=z].none", 1),
    ]
    shown = [f"$ {command}\n{run(command, HOOKS, status).output}" for command, status in cases]
    assert "".join(shown) == snapshot


def test_commenting_out_in_every_element(run):
    text = "[\n  {\n    a: 1,\n    b: 2,\n  },\n  {\n    a: 3,\n    b: 4,\n  },\n]"
    without = run("comment-out [*].b", text).stdout
    assert without == text.replace("b:", "// b:")
    assert run("comment-out [*].b", without).stdout == without
    assert run("uncomment [*].b", run("uncomment [0].b", without).stdout).stdout == text


def test_a_text_in_another_unicode_form_is_not_added_again(run):
    assert "another Unicode form" in run("set [a=\u00e9].b 1", '[{"a": "e\u0301"}]', 1).stderr
