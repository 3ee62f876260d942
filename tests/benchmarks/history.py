"""The changes that people made to JSON files, read from a git clone, which may be bare."""

import hashlib
import json
import subprocess
from collections import Counter
from contextlib import contextmanager
from typing import NamedTuple

import jsonkeep

SUBLIME = ("build", "color-scheme", "commands", "keymap", "menu", "mousemap", "settings", "theme")
GLOBS = (
    *("*.json", "*.jsonc", "*.json5", "*.code-workspace", "*.babelrc", "*.eslintrc", "*.jshintrc"),
    *(f"*.sublime-{kind}" for kind in SUBLIME),
)
LARGEST = 30_000  # bytes
# One file gives at most this share of a sample, or version bumps would make up most of it.
SHARE_OF_ONE_FILE = 0.25


class Commit(NamedTuple):
    """What one commit did to one file."""

    hash: str
    path: str
    old: str
    new: str


def data_of(text):
    return jsonkeep.loads(text, "json5").unwrap()


def git(clone, *arguments):
    """What a git command prints. If it fails, git's own message is shown."""
    done = subprocess.run(["git", "-C", clone, *arguments], stdout=subprocess.PIPE, check=True)
    return done.stdout.decode(errors="replace")


def resolve(clone, revision):
    """The hash of the commit with this name."""
    return git(clone, "rev-parse", "--verify", "--end-of-options", revision + "^{commit}").strip()


def sample(clone, tip, most, globs=GLOBS):
    """Up to `most` commits that change a file's data. The same tip always gives the same ones."""
    taken = Counter()
    with file_reader(clone) as read:
        for commit_hash, path, *blobs in sorted(modifications(clone, tip, globs), key=shuffled):
            if taken.total() == most:
                return
            if taken[path] >= most * SHARE_OF_ONE_FILE:
                continue
            old, new = map(read, blobs)
            if old is not None and new is not None and changes_data(old, new):
                taken[path] += 1
                yield Commit(commit_hash, path, old, new)


def modifications(clone, tip, globs):
    """The commit, path, old blob and new blob of each change to a file. Merges are left out."""
    options = ("--full-history", "--no-merges", "--no-renames", "--diff-filter=M")
    output = ("--no-show-signature", "--format=%H", "--raw", "--no-abbrev", "-z")
    fields = iter(git(clone, "log", *options, *output, tip, "--", *globs).split("\0"))
    commit_hash = None
    for field in map(str.strip, fields):
        if field.startswith(":"):
            _, _, old, new, _ = field.split()
            yield commit_hash, next(fields), old, new
        else:
            commit_hash = field


def shuffled(modification):
    """A sort key that has nothing to do with a commit's date or content."""
    return hashlib.sha256(" ".join(modification).encode()).digest()


@contextmanager
def file_reader(clone):
    """A function from a blob's hash to its text, or None if it is missing, large or not UTF-8."""
    command = ["git", "-C", clone, "cat-file", "--batch"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:

        def read(blob):
            process.stdin.write(blob.encode() + b"\n")
            process.stdin.flush()
            size = process.stdout.readline().split()[-1]
            if size == b"missing":
                return None
            content = process.stdout.read(int(size) + 1).removesuffix(b"\n")
            try:
                return content.decode() if len(content) <= LARGEST else None
            except UnicodeDecodeError:
                return None

        yield read


def changes_data(old, new):
    """Whether both texts are valid, and differ in their data or in the order of their keys."""
    try:
        return json.dumps(data_of(old)) != json.dumps(data_of(new))
    except jsonkeep.ParseError:
        return False
