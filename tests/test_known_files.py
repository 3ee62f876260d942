"""The table of well-known files, and the pre-commit hooks that follow it."""

import re
from pathlib import Path

import pytest

import jsonkeep
from jsonkeep.known_files import KINDS, UNLISTED, Reader, kind_of

HOOKS = Path(__file__).parents[1] / ".pre-commit-hooks.yaml"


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
