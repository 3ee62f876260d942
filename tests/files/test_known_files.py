"""The table of well-known files, and the pre-commit hooks that follow it."""

import re
from itertools import groupby
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

import jsonkeep
from jsonkeep.cli import main
from jsonkeep.files.known_files import KINDS, UNLISTED, Reader, kind_of

ROOT = Path(__file__).parents[2]
HOOKS = ROOT / ".pre-commit-hooks.yaml"


@pytest.mark.parametrize(
    ("path", "reader"),
    [
        ("web/package.json", Reader.STRICT),
        (".devcontainer/package.json", Reader.STRICT),
        ("Pipfile.lock", Reader.STRICT),
        ("a.ipynb", Reader.STRICT),
        ("tsconfig.base.json", Reader.COMMENTS),
        ("bun.lock", Reader.COMMENTS),
        ("Monokai.sublime-color-scheme", Reader.COMMENTS),
        ("Code - Insiders/User/keybindings.json", Reader.COMMENTS),
        (r"AppData\Roaming\Cursor\User\snippets\go.json", Reader.COMMENTS),
        (".babelrc", Reader.JSON5),
        (".devcontainer/devcontainer-lock.json", Reader.STRICT),
        ("biome.json", Reader.STRICT),
        (".prettierrc.json", Reader.STRICT),
        (".markdownlint.json", Reader.COMMENTS),
    ],
)
def test_readers(path, reader):
    assert kind_of(path).reader is reader


@pytest.mark.parametrize(
    "path", ["a.json", "my-package.json", "/home/user/settings.json", "yarn.lock", ".prettierrc"]
)
def test_unlisted(path):
    assert kind_of(path) is UNLISTED


@pytest.mark.parametrize(
    ("path", "settings_at"),
    [
        (".vscode/settings.json", ()),
        ("VSCodium/User/settings.json", ()),
        ("Code/User/profiles/-1a2b/settings.json", ()),
        (".vscode-server/data/Machine/settings.json", ()),
        ("a.code-workspace", ("settings",)),
        (".zed/settings.json", None),
        (".vscode/tasks.json", None),
    ],
)
def test_settings(path, settings_at):
    assert kind_of(path).settings_at == settings_at


def test_each_glob_finds_its_own_row():
    for kind in KINDS:
        for glob in kind.globs:
            assert kind_of("/" + glob.replace("*", "x")) is kind, glob


@pytest.mark.parametrize(
    "name", [".eslintrc.json", ".jshintrc", "tslint.json", "jest.config.json", ".ember-cli"]
)
def test_a_program_that_takes_comments_but_no_trailing_commas(tmp_path, name):
    text = '{\n  // why\n  "a": 1,\n}\n'
    (path := tmp_path / name).write_bytes(text.encode())
    doc = jsonkeep.load(path)
    [problem] = doc.check()
    assert (problem.code, problem.span.line) == ("not-strict-json", 3)
    doc.format(trailing_commas=True)
    assert doc.dumps() == jsonkeep.load(path, repair=True).dumps() == text.replace(",", "")
    assert doc.check() == []


@pytest.mark.parametrize(
    ("name", "dialect", "comma"),
    [("package.json", None, ""), ("tsconfig.json", None, ","), ("tslint.json", "jsonc", ",")],
)
def test_format_writes_trailing_commas_unless_the_program_refuses_them(
    tmp_path, name, dialect, comma
):
    (path := tmp_path / name).write_text('{"a": 1,}')
    doc = jsonkeep.load(path, dialect)
    doc.format(trailing_commas=True)
    assert doc.dumps() == f'{{\n  "a": 1{comma}\n}}\n'


def test_the_manual_lists_every_well_known_file_in_the_order_that_they_match():
    readers = {
        "Strict JSON": Reader.STRICT,
        "Comments, but no trailing commas": Reader.ONLY_COMMENTS,
        "jsonc-multiline": Reader.MULTILINE,
        "JSON5": Reader.JSON5,
        "JSONC": Reader.COMMENTS,
        "Syntax unknown": Reader.UNKNOWN,
    }
    manual = (ROOT / "docs/files.md").read_text("utf-8")
    items = re.findall(r"^- \*\*(.*?):\*\* (.*(?:\n  .*)*)", manual, re.M)
    listed = [(readers[label], set(re.findall(r"`(.*?)`", names))) for label, names in items]

    profile = re.compile(r".*/(user/profiles/\*|user|machine)/")
    in_table = [
        (reader, {profile.sub("PROFILE/", glob) for kind in kinds for glob in kind.globs})
        for reader, kinds in groupby(KINDS, lambda kind: kind.reader)
    ]
    assert listed == in_table


def hook_globs(hook):
    """The names and extensions in a hook's pattern, as globs."""
    block = HOOKS.read_text("utf-8").split(f"- id: {hook}\n")[1].split("- id:")[0]
    pattern = re.search(r"files: \|\n((?: {4}.*\n)+)", block)[1].strip()
    plain = "".join(pattern.split()).replace("\\", "")
    extensions, names = plain.removeprefix("(?ix).(").removesuffix(")$").split(")$|(^|/)(")
    globs = {f"*.{each}" for each in extensions.split("|")} | set(names.split("|"))
    assert all(re.search(pattern, "a/" + glob.replace("*", "x").upper()) for glob in globs)
    return globs


@pytest.mark.parametrize(
    ("hook", "generated"), [("jsonkeep-check", True), ("jsonkeep-format", False)]
)
def test_the_hooks_take_the_files_that_a_folder_walk_does(hook, generated):
    globs = [glob for kind in KINDS if kind.is_walked(generated=generated) for glob in kind.globs]
    wanted = {glob for glob in globs if not glob.endswith((".json", ".jsonc"))}
    assert hook_globs(hook) == wanted | {f"*.{name}" for name in jsonkeep.DIALECTS}


def hooks_as_used():
    """Each hook as it comes, and as the manual configures it."""
    own = {hook["id"]: hook for hook in yaml.safe_load(HOOKS.read_bytes())}
    manual = (ROOT / "docs/checking.md").read_text("utf-8")
    [repository] = yaml.safe_load(re.search(r"(?s)```yaml\n(- repo: .*?)```", manual)[1])
    return [*own.values(), *(own[hook["id"]] | hook for hook in repository["hooks"])]


@pytest.mark.parametrize("hook", hooks_as_used(), ids=lambda hook: hook["id"])
def test_a_hook_takes_any_name_of_ours_and_no_other_file(hook, tmp_path, monkeypatch):
    names = ["config/a.json", "config/a.yaml", "config/README.md"]
    taken = [name for name in names if re.search(hook["files"], name)]
    assert taken == ["config/a.json"]
    assert not re.search(hook.get("exclude", "^$"), "config/a.json")

    monkeypatch.chdir(tmp_path)
    Path("schemas").mkdir()
    for name in ("-x.json", "schemas/app.json"):
        Path(name).write_bytes(b"{}\n")
    _, *command = hook["entry"].split()
    result = CliRunner().invoke(main, [*command, *hook["args"], "-x.json"])
    assert result.exit_code == 0, result.output
