"""The editing commands refuse an edit that adds a violation, wherever the edit would go."""

from pathlib import Path

import pytest

TEXT = '{\n  "$schema": "schemas/app.json",\n  "port": 80,\n  // "tls": 1,\n  "old": "bad"\n}\n'
SCHEMA = """{
  required: ["port"],
  properties: {port: {type: "integer"}, tls: {type: "boolean"}, old: {type: "null"}},
}"""


@pytest.fixture(autouse=True)
def _files(_empty_folder, write):
    write("schemas/app.json", SCHEMA)
    write("a.jsonc", TEXT)
    write("patch.json", '[{"op": "remove", "path": "/port"}]')
    write("data.json", '{"$schema": "schemas/app.json"}')


@pytest.mark.parametrize(
    "edit",
    [
        "set --string port eighty",
        "delete port",
        "rename port pot",
        "move port tls",
        "comment-out port",
        "uncomment tls",
        "patch patch.json",
        "merge '{tls: 1}'",
        "sync data.json",
    ],
)
@pytest.mark.parametrize("schema", ["--schema schemas/app.json", "--schema-dir schemas"])
def test_each_command(run, edit, schema):
    assert "would break the schema" in run(f"{edit} {schema} a.jsonc", status=1).stderr
    assert Path("a.jsonc").read_text() == TEXT


@pytest.mark.parametrize("target", ["--diff a.jsonc", "--check a.jsonc", "-", "--create new.json"])
def test_each_destination(run, target):
    result = run(f"set --schema schemas/app.json tls 1 {target}", TEXT, status=1)
    assert (result.stdout, "(at /tls)" in result.stderr) == ("", True)
    assert not Path("new.json").exists()


def test_an_old_violation_does_not_block(run):
    run("set --schema schemas/app.json port 81 a.jsonc")
    assert Path("a.jsonc").read_text() == TEXT.replace("80", "81")
