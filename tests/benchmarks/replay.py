"""Replay real commits: from a file's old text and its new data, write its new text.

    python -m tests.benchmarks.replay CLONE[@COMMIT]...

For each library it counts the commits that come out byte for byte as their author wrote them,
and those that lose a comment which the author kept. It exits with 1 if jsonkeep fails on one.
"""

import argparse
import difflib
import json
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import jsonkeep
from tests.benchmarks import history
from tests.benchmarks.history import data_of
from tests.benchmarks.on_node import found

STRING_OR_COMMENT = re.compile(
    r"""  "(?:\\.|[^"\\])*"  |  '(?:\\.|[^'\\])*'  |  (?P<comment> //[^\r\n]* | /\*.*?\*/ )  """,
    re.DOTALL | re.VERBOSE,
)
EXACT, LOSES, FAILS = "byte for byte", "lose a comment", "fail"

APPLY_EDITS = """
const { modify, applyEdits } = require("jsonc-parser");
const edited = ([text, formattingOptions, edits]) => {
  try {
    for (const { path, value, at } of edits) {
      const place = at === undefined ? {} : { isArrayInsertion: true, getInsertionIndex: () => at };
      text = applyEdits(text, modify(text, path, value, { formattingOptions, ...place }));
    }
    return text;
  } catch {
    return null;
  }
};
console.log(JSON.stringify(JSON.parse(require("fs").readFileSync(0, "utf8")).map(edited)));
"""


# The libraries. Each gives a text for each commit, or None if it fails.


def with_jsonkeep(commits):
    with tempfile.TemporaryDirectory() as folder:
        for commit in commits:
            file = Path(folder, Path(commit.path).name)  # whose name chooses the dialect
            file.write_bytes(commit.old.encode())
            try:
                doc = jsonkeep.load(file)
                doc.sync(data_of(commit.new), reorder=True)
            except (jsonkeep.ParseError, jsonkeep.EditError):
                yield None
            else:
                yield bytes(doc).decode()


def with_json(commits):
    """`json.dumps`, with the old text's indentation, escaping, line ends and ending."""
    for commit in commits:
        old = commit.old
        is_escaped = old.isascii() and "\\u" in old
        text = json.dumps(data_of(commit.new), indent=indent_of(old), ensure_ascii=is_escaped)
        mark = "\ufeff" if old.startswith("\ufeff") else ""
        yield mark + text.replace("\n", line_end_of(old)) + old.removeprefix(old.rstrip())


def with_jsonc_parser(commits):
    """One call of `modify` for each difference, with the old text's indentation and line ends."""
    jobs = []
    for commit in commits:
        indent = indent_of(commit.old) or "  "
        options = {
            "insertSpaces": "\t" not in indent,
            "tabSize": len(indent.expandtabs(4)),
            "eol": line_end_of(commit.old),
        }
        jobs.append([commit.old, options, list(edits(data_of(commit.old), data_of(commit.new)))])
    # JavaScript cannot be sent NaN or Infinity. They become null, so such an edit fails.
    sent = json.dumps(json.loads(json.dumps(jobs), parse_constant=lambda name: None))
    command = ["node", "-e", APPLY_EDITS]
    done = subprocess.run(command, input=sent.encode(), stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def indent_of(text):
    match = re.search(r"^[ \t]+(?=[^\s*])", text, re.MULTILINE)
    return match and match[0]


def line_end_of(text):
    return "\r\n" if "\r\n" in text else "\n"


def edits(old, new, path=()):
    """The edits that turn one value into another, for a library that has no `sync`.

    One with no `value` removes, and one with `at` inserts at that index. Keys are not reordered,
    since removing and inserting them would lose their comments.
    """
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key not in new:
                yield {"path": [*path, key]}
        for at, (key, value) in enumerate(new.items()):
            if key in old:
                yield from edits(old[key], value, (*path, key))
            else:
                yield {"path": [*path, key], "value": value, "at": at}
    elif isinstance(old, list) and isinstance(new, list):
        yield from edits_of_array(old, new, path)
    elif canonical(old) != canonical(new):
        yield {"path": path, "value": new}


def edits_of_array(old, new, path):
    texts = ([canonical(item) for item in items] for items in (old, new))
    matcher = difflib.SequenceMatcher(None, *texts, autojunk=False)
    for _, old_start, old_end, start, end in matcher.get_opcodes():
        paired = min(old_end - old_start, end - start)
        for offset in range(paired):
            yield from edits(old[old_start + offset], new[start + offset], (*path, start + offset))
        for _ in range(old_start + paired, old_end):
            yield {"path": [*path, start + paired]}
        for at in range(start + paired, end):
            yield {"path": [*path, at], "value": new[at], "at": at}


def canonical(value):
    return json.dumps(value, sort_keys=True)


# Judging what they wrote


def comments_in(text):
    """How often a text has each comment, whatever its spacing."""
    comments = (match["comment"] for match in STRING_OR_COMMENT.finditer(text))
    return Counter(" ".join(comment.split()) for comment in comments if comment)


def verdict(commit, written):
    """`EXACT`, `FAILS` for an error or wrong data, `LOSES`, or else "differ"."""
    if written == commit.new:
        return EXACT
    try:
        if written is None or data_of(written) != data_of(commit.new):
            return FAILS
    except jsonkeep.ParseError:
        return FAILS
    kept_by_author = comments_in(commit.old) & comments_in(commit.new)
    return LOSES if kept_by_author - comments_in(written) else "differ"


def print_miss(commit, written, outcome):
    print(f"=== {commit.hash[:12]} {commit.path}: {outcome}")
    texts = (text.splitlines(keepends=True) for text in (commit.new, written or commit.old))
    print("".join(difflib.unified_diff(*texts, "the author", "jsonkeep")))


def print_counts(title, counts):
    total = counts["jsonkeep"].total()
    print(f"{title}: {total} commits")
    for library, count in counts.items() if total else ():
        exact = f"{count[EXACT]:5} {EXACT} ({count[EXACT] / total:4.0%})"
        print(f"  {library:<13}{exact} {count[LOSES]:5} {LOSES} {count[FAILS]:5} {FAILS}")
    sys.stdout.flush()


def parse_arguments(argv):
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("clone", nargs="+", help="a clone's path, and the commit to go back from")
    parser.add_argument("--most", type=int, default=100, help="commits from each clone (100)")
    parser.add_argument("--glob", action="append", help="only these files, as git matches them")
    parser.add_argument("--misses", action="store_true", help="show jsonkeep's misses as diffs")
    arguments = parser.parse_args(argv)
    arguments.tips = []
    for name in arguments.clone:
        has_commit = "@" in name and not Path(name).exists()
        clone, revision = name.rsplit("@", 1) if has_commit else (name, "HEAD")
        try:
            arguments.tips.append((clone, history.resolve(clone, revision)))
        except subprocess.CalledProcessError:
            parser.error(f"{clone} is not a git clone with the commit {revision}")
    return arguments


def main(argv=None):
    arguments = parse_arguments(argv)
    libraries = {"jsonkeep": with_jsonkeep, "json": with_json}
    if found("jsonc-parser"):
        libraries["jsonc-parser"] = with_jsonc_parser
    totals = {library: Counter() for library in libraries}
    for clone, tip in arguments.tips:
        commits = list(history.sample(clone, tip, arguments.most, arguments.glob or history.GLOBS))
        counts = {library: Counter() for library in libraries}
        for library, write in libraries.items():
            for commit, written in zip(commits, write(commits), strict=True):
                outcome = verdict(commit, written)
                counts[library][outcome] += 1
                if arguments.misses and library == "jsonkeep" and outcome != EXACT:
                    print_miss(commit, written, outcome)
            totals[library] += counts[library]
        print_counts(f"{clone}@{tip[:12]}", counts)
    print_counts("In all", totals)
    return int(totals["jsonkeep"][FAILS] > 0)


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # real files have repeated keys, and the like
    sys.exit(main())
