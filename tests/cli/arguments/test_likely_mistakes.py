"""Arguments that are likely mistakes: each is refused, or gets a warning."""

import json
import re

import pytest

LIST = '{"files": ["some.tool", "README.md", "src"], "o": {"k": 1}}'


@pytest.mark.parametrize(
    "command",
    [
        "delete files some.tool a.json",
        "delete files other a.json",
        "delete files other -",
        "delete files README.md a.json",
        "delete files src a.json",
        "delete files a.json some.tool",
        "comment-out --dialect jsonc o a.json k",
        "set x 1 y 2 a.json",
        "set --create x 1 y 2 new.json",
        "comment files two words a.json",
    ],
)
def test_an_argument_too_many(run, write, tmp_path, command):
    file = write("a.json", LIST)
    write("README.md", "# Title")
    write("src/a.py", "")
    assert "argument too many" in run(command, LIST, status=2).stderr
    assert file.read_text() == LIST
    assert sorted(each.name for each in tmp_path.iterdir()) == ["README.md", "a.json", "src"]


@pytest.mark.parametrize("files", ["gone.json a.json", ".babelrc a.json", "a.json gone"])
def test_a_file_that_is_only_missing_stops_nothing(run, write, files):
    file = write("a.json", "{}")
    run(f"set a 1 {files}", status=1)
    assert json.loads(file.read_text()) == {"a": 1}


@pytest.mark.parametrize(
    ("text", "data"),
    [('{"a": 1}', "null"), ('{"a": 1}', '["a"]'), ("[1]", "{}"), ('"a"', "null"), ("//", "null")],
)
def test_sync_keeps_the_kind_of_root(run, write, text, data):
    file = write("a.jsonc", text)
    assert "set --json --from-file ." in run("sync - a.jsonc", data, status=1).stderr
    assert file.read_text() == text
    run("set --json --from-file . - a.jsonc", data)
    assert json.loads(run("get . a.jsonc").stdout) == json.loads(data)


def test_a_file_with_no_value_may_be_synced_to_an_array(run, write):
    write("a.jsonc", "// keys\n")
    run("sync - a.jsonc", "[1]")
    assert run("get -c . a.jsonc").stdout == "[1]\n"


def test_a_merge_patch_of_another_kind_warns(run, write):
    write("a.json", '{"a": 1}')
    assert "replaces the whole document" in run("merge - a.json", "null").stderr


@pytest.mark.parametrize(
    ("path", "meanings"),
    [
        ("o.*.on", [{"p": {"on": 1}}, {"p": {}, "*.on": 1}, {"p": {}, "*": {"on": 1}}]),
        ("o.src/**/*.pyc", [{"p": {}, "src/**/*.pyc": 1}, {"p": {}, "src/**/*": {"pyc": 1}}]),
        ("o.ghcr.io/x", [{"p": {}, "ghcr.io/x": 1}, {"p": {}, "ghcr": {"io/x": 1}}]),
        ("o.a*[-]", [{"p": {}, "a*": [1]}]),
    ],
)
def test_a_doubtful_path_is_refused_with_the_forms_that_mean_it(run, path, meanings):
    text = '{"o": {"p": {}}}'
    forms = re.findall(r"(?:write|or) (\S+) for", run(f"set '{path}' 1", text, status=1).stderr)
    results = [json.loads(run(f"set '{form}' 1", text).stdout)["o"] for form in forms]
    assert results[-len(meanings) :] == meanings


@pytest.mark.parametrize("name", ["My Profile", "build:prod", "C++", "@m/a", "$ref", "नाम"])
def test_plain_names_nest(run, name):
    assert json.loads(run(f"set 'a.{name}.b' 1", "{}").stdout) == {"a": {name: {"b": 1}}}


@pytest.mark.parametrize("text", ["x,b=1", "x, b=1", "x && b=1", "x and b>1"])
def test_a_selector_that_looks_like_two(run, text):
    assert f'[n="{text}"]' in run(f"set 'a[n={text}].c' 1", '{"a": []}', status=1).stderr
    made = run(f"""set 'a[n="{text}"].c' 1""", '{"a": []}').stdout
    assert run(f"get 'a[n={text}].c'", made).stdout == "1\n"


@pytest.mark.parametrize(
    "path",
    [
        '.l[] | select(. == "x")',
        ".none[] | .a",
        ".l | .a",
        "del(.l)",
        "l[0:1]",
        "l[",
        "gone..a",
        "gone[a=1,b=2]",
        "l[a=1,b=2]",
        "o.*.on",
    ],
)
@pytest.mark.parametrize(
    "command",
    [
        "delete --if-present '{}'",
        "rename --if-present '{}' z",
        "move --if-present '{}' z",
        "comment-out --if-present '{}'",
        "set --if-present '{}' 1",
        "get --default 1 '{}'",
    ],
)
def test_a_malformed_path_is_never_excused(run, command, path):
    assert run(command.format(path), '{l: ["x"], none: [], o: {}}', status=1).stdout == ""


@pytest.mark.parametrize("path", ["editor.rulers[0:1]", ".a.b | .c"])
def test_a_malformed_path_is_not_excused_in_a_flat_map(run, path):
    run(f"delete --if-present '{path}' --stdin-filename .vscode/settings.json", "{}", status=1)


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("a.json", "a.b[0].c"),
        ("a.json", "[python].editor.tabSize"),
        ("a.json", "paths.src/*"),
        ("a.json", "l[=x]"),
        ("package.json", "exports../old.js"),
        ("package.json", r"jest.transform.^.+\.ts$"),
        (".vscode/settings.json", "files.exclude.**/*..tmp"),
    ],
)
def test_a_missing_path_is_excused(run, name, path):
    assert run(f"delete --if-present '{path}' --stdin-filename {name}", "{}").output == "{}"


@pytest.mark.parametrize(
    "command",
    [
        "set db.host b",
        "set Db.host b",
        "set db[n=1].x b",
        "rename x db",
        "move x Db.host",
        "merge '{Db: {host: 1}}'",
    ],
)
def test_a_key_in_another_case_warns(run, command):
    assert "only in letter case" in run(command, '{"Db": {"Host": "a"}, "x": 1}').stderr


@pytest.mark.parametrize(
    "command", ["set a 3", "rename Db db", "move Db db", "merge '{Db: null, db: 1}'"]
)
def test_a_change_of_case_is_no_surprise(run, command):
    assert run(command, '{"Db": {}, "a": 1, "A": 2}').stderr == ""
