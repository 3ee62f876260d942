"""Every command, on small odd files and paths, ends with a result or a message."""

import random
from pathlib import Path

import pytest
from click.testing import CliRunner

import jsonkeep
from jsonkeep.cli import main

RUNS = 60  # for each command

FILES = [
    *(
        ("a.json", text)
        for text in ["", " \n", "\ufeff", "null", '"s"', "1", "[]", "{}", "{", "1 2"]
    ),
    ("a.json", '{"a": null, "": {"": 0}, "-": [[]], "0": 1}'),
    ("a.json", '{"a": [], "a": {"b": [{"a": 1}, null, 2]}}'),
    ("a.json", '{"a.b": 1, "a": {"b": 2}, "a[*]": 3}'),
    ("a.json", '[{"a": [1]}, {"a": "1"}, []]'),
    ("package.json", '{"scripts": {"a": "b"}, "dependencies": []}'),
    (".vscode/settings.json", '{"a": 1, "[b]": {}}'),
    ("a.jsonc", "// c"),
    ("a.jsonc", '{\r\n  // "a": 1,\r\n  "b": [/* c */],\r\n}'),
    ("a.json5", "{a: NaN, b: [+.5, 0x1]}"),
    ("a.jsonz", "{a: _T([1, , undefined]), b: 1.5m}"),
    ("a.jaxn", "{a: $ff, b: 'x' + 'y'} # c"),
    ("a.djon", "{\n  a = naked\n  b = [1 2]\n}"),
    ("a.jamn", ""),
    ("a.jamn", "a: $f32 1.5\nb: [1 2]\n"),
    ("a.jamn", "1 2"),
]
STEPS = [
    ".a",
    ".b",
    ".a.b",
    '."a"',
    "[0]",
    "[-1]",
    "[-]",
    "[*]",
    "[]",
    "[a=1]",
    "[b]",
    ".scripts",
    ".0",
    ".",
    "[",
    '"',
    '["a"]',
    ".\\",
    ".é",
]
OTHER_PATHS = [
    "",
    ".",
    "/",
    "/a",
    "/a/-",
    "/a/b/0",
    "/0",
    "$",
    "$..a",
    "$.*",
    "$[0]",
    "$..*",
    "$.a[*]",
]
VALUES = [
    "1",
    "1.50",
    "0x10",
    "null",
    "x",
    "",
    "[]",
    "{a: 1.0}",
    "'q'",
    "1e999",
    "a\nb",
    "*/",
    "\udcff",
]

# Each command's arguments, and some of its options. FILE is the one to edit, and OTHER any other.
COMMANDS = {
    "get": ("PATH FILE", ["--raw", "--keys", "--default=1"]),
    "set": (
        "PATH VALUE FILE",
        [
            "--create",
            "--if-missing",
            "--if-present",
            "--unique",
            "--sort",
            "--json",
            "--before=a",
            "--comment=c",
        ],
    ),
    "delete": ("PATH FILE", ["--keep-comments", "--if-present"]),
    "rename": ("PATH VALUE FILE", ["--if-present"]),
    "move": ("PATH PATH FILE", ["--parents", "--after=a"]),
    "comment": ("PATH VALUE FILE", ["--inline"]),
    "comment-out": ("PATH FILE", ["--if-present"]),
    "uncomment": ("PATH FILE", ["--diff"]),
    "sort": ("PATH FILE", ["--recursive", "--groups", "--reverse"]),
    "patch": ("OTHER FILE", ["--check"]),
    "merge": ("OTHER FILE", ["--arrays=union", "--key=a", "--keep-existing", "--create"]),
    "sync": ("OTHER FILE", ["--reorder"]),
    "merge3": ("OTHER FILE OTHER", ["--prefer=ours", "--arrays=union"]),
    "diff": ("OTHER FILE", ["--patch"]),
    "format": ("FILE", ["--compact", "--editorconfig", "--fit-arrays", "--trailing-commas"]),
    "convert": ("FILE", ["--to=json", "--to=jamn", "--to=djon", "--lossy", "--comment-arrays"]),
    "check": ("FILE", ["--interop", "--output-format=json"]),
    "repair": ("FILE", ["--diff"]),
    "tree": ("FILE", ["--dialect=json5"]),
}


def test_every_command_is_tried():
    assert set(COMMANDS) == set(main.commands) - {"completion"}


def some_path(rng):
    if rng.random() < 0.3:
        return rng.choice(OTHER_PATHS)
    return "".join(rng.choices(STEPS, k=rng.randint(1, 3))).removeprefix(rng.choice([".", ""]))


@pytest.mark.parametrize("command", COMMANDS)
def test_no_internal_error_and_nothing_is_spoilt(command, write):
    rng = random.Random(command)
    usage, options = COMMANDS[command]
    for _ in range(RUNS):
        name, text = rng.choice(FILES)
        arguments = []
        for at, word in enumerate(usage.split()):
            if word == "OTHER":
                other_name, other_text = rng.choice(FILES)
                arguments.append(str(write(f"{at}/{other_name}", other_text)))
            elif word == "FILE":
                arguments.append(str(write(name, text)))
            else:
                arguments.append(some_path(rng) if word == "PATH" else rng.choice(VALUES))
        words = [command, *(each for each in options if rng.random() < 0.25), "--", *arguments]
        result = CliRunner().invoke(main, words, catch_exceptions=False)
        assert "internal error" not in result.output, (words, text)
        if Path(name).read_bytes() != text.encode() and command != "merge3":
            assert result.exit_code == 0, (words, text)
            jsonkeep.load(name)
