"""The `console` examples in the README and the docs show what their commands print."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
BLOCK = re.compile(r"^```console\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A command goes on after a line that ends in a backslash or a bar.
COMMAND = re.compile(r"^\$ ((?:.*[\\|]\n)*.*)\n", re.MULTILINE)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
    if BLOCK.search(page.read_text("utf-8"))
]


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page):
    """A page's commands run in order in one shell, in a copy of the sample files."""
    shutil.copytree(DOCS / "examples", ".", dirs_exist_ok=True)
    transcript = "".join(BLOCK.findall(page.read_text("utf-8")))
    if "$ git " in transcript and not shutil.which("git"):
        pytest.skip("the examples need git")
    script = [f'jsonkeep() {{ {shlex.quote(sys.executable)} -m jsonkeep "$@"; }}']
    for command in COMMAND.findall(transcript):
        # The prompt is printed so as to leave `$?` to the command.
        script += [f"s=$?; printf '$ %s\\n' {shlex.quote(command)}; (exit $s)", command]
    done = subprocess.run(
        ["sh", "-c", "\n".join(script)],
        input="",
        # Under a git hook, these would point the examples at the project's own repository.
        env={name: value for name, value in os.environ.items() if not name.startswith("GIT_")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert done.stdout == transcript
