"""jsonc-parser and Prettier beside jsonkeep, if Node can find them. `NODE_PATH` may say where."""

import json
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks.shapes import edit_and_print, inputs
from tests.benchmarks.timing import cpu_time, median_ratio, process_time

# Each edit is timed once the compiler has warmed up, which favours Node.
EDIT = """
const { modify, applyEdits } = require("jsonc-parser");
const [text, path] = JSON.parse(require("fs").readFileSync(0, "utf8"));
const edit = () => applyEdits(text, modify(text, path, "changed", {}));
for (let n = 0; n < 10; n++) edit();
const start = process.hrtime.bigint();
for (let n = 0; n < 10; n++) edit();
console.log(JSON.stringify([Number(process.hrtime.bigint() - start) / 1e10, edit()]));
"""


def found(module):
    """The file of a Node module, or None."""
    if not shutil.which("node"):
        return None
    command = ["node", "-p", f"require.resolve({json.dumps(module)})"]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip() or None


def over_jsonc_parser(work, text, path):
    """The time of some work over that of one edit by jsonc-parser."""

    def theirs():
        given = json.dumps([text, path])
        done = subprocess.run(["node", "-e", EDIT], input=given, capture_output=True, text=True)
        seconds, edited = json.loads(done.stdout)
        assert edited == edit_and_print(text, path)
        return seconds

    return median_ratio(lambda: cpu_time(work, 10) / 10, theirs, 9)


def format_check_over_prettier(text, prettier):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "data.json")
        file.write_text(text, "utf-8")
        checking = partial(process_time, statuses=(0, 1))  # 1 if the file would be reformatted
        ours = partial(checking, sys.executable, "-m", "jsonkeep", "format", "--check", file)
        theirs = partial(checking, "node", prettier, "--check", file)
        return median_ratio(ours, theirs, 5)


def on_node(files=()):
    has_jsonc_parser, prettier = found("jsonc-parser"), found("prettier/bin/prettier.cjs")
    target = None if files else 1
    for shape, (text, _, path) in inputs(files).items():
        if has_jsonc_parser:
            figure = over_jsonc_parser(partial(edit_and_print, text, path), text, path)
            yield f"{shape}: one edit, over jsonc-parser", figure, target
            figure = 1 / over_jsonc_parser(partial(json.loads, text), text, path)
            yield f"{shape}: jsonc-parser's edit, over json.loads", figure, None
        if prettier:
            figure = format_check_over_prettier(text, prettier)
            yield f"{shape}: format --check, over Prettier", figure, target
