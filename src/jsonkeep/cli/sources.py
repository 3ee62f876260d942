"""A command's inputs: the files that it names, those in the folders that it names, or a pipe."""

from __future__ import annotations

import errno
import io
import os
import re
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from typing import IO, TYPE_CHECKING, Any, NamedTuple, cast

import click

import jsonkeep
from jsonkeep.api.internal import read_path
from jsonkeep.cli.arguments.options import FILE, TEXT
from jsonkeep.cli.terminal import output
from jsonkeep.core.messages import visible
from jsonkeep.files import known_files

if TYPE_CHECKING:
    from subprocess import CompletedProcess


STDIN = "-"

# Other people's files, and the records of tools.
_SKIPPED_FOLDERS = r"""(?x) \.(?:bzr|git|hg|jj|svn) | \.(?:\w+_)?cache
    | node_modules | bower_components | \.(?:yarn|pnpm-store|next|nuxt|terraform)
    | \.?venv | site-packages | __pycache__ | \.(?:direnv|eggs|hypothesis|nox|tox)
    | \.ipynb_checkpoints
    """

# Git sets these for a hook at the top of a repository. They would mislead it in any other folder.
_GIT_LOCATIONS = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")


class InputSource:
    """One input, and how to read it."""

    __slots__ = ("dialect", "encoding", "if_empty", "is_stdin", "name")

    def __init__(
        self, name: str, dialect: str | None, encoding: str | None, *, is_stdin: bool = False
    ) -> None:
        self.name = name
        self.dialect = dialect
        self.encoding = encoding
        self.is_stdin = is_stdin
        self.if_empty: str | None = None  # the usage error, should standard input hold nothing

    @property
    def is_new(self) -> bool:
        """Whether it is a file that is missing or empty, which `--create` would start."""
        if self.is_stdin:
            return False
        return not os.path.exists(self.name) or (
            os.path.isfile(self.name) and not os.path.getsize(self.name)
        )

    def read_bytes(self) -> bytes:
        if not self.is_stdin:
            return read_path(self.name)
        read_chunk = partial(_Stdin(self.name, self.if_empty).read, io.DEFAULT_BUFFER_SIZE)
        return b"".join(iter(read_chunk, b""))

    def load(self, *, repair: bool = False) -> jsonkeep.Document:
        file = cast("IO[bytes]", _Stdin(self.name, self.if_empty)) if self.is_stdin else self.name
        return jsonkeep.load(file, self.dialect, encoding=self.encoding, repair=repair)


class _Stdin:
    """The bytes of standard input, under a name of the user's choice."""

    def __init__(self, name: str, if_empty: str | None) -> None:
        self.name = name
        self._if_empty = if_empty
        self._ended = False

    def read(self, size: int) -> bytes:
        if sys.stdin is None:
            raise OSError(errno.EBADF, "standard input is closed")
        data = b"" if self._ended else sys.stdin.buffer.read(size)
        self._ended = len(data) < size  # asking again would need a second Ctrl-D
        if data:
            self._if_empty = None
        elif self._if_empty:
            raise click.UsageError(self._if_empty)
        return data


def named(
    files: Sequence[str],
    dialect: str | None = None,
    encoding: str | None = None,
    stdin_filename: str | None = None,
) -> list[InputSource]:
    """The inputs that a command's arguments name."""
    if not files and output.is_terminal(sys.stdin):
        raise click.UsageError("Missing FILE. Name one, pipe one in, or give - to type the text.")
    if files.count(STDIN) > 1:
        raise click.UsageError("Standard input can be read only once.")
    _refuse_stray_argument(files)
    stdin = InputSource(stdin_filename or "<stdin>", dialect, encoding, is_stdin=True)
    if not files:
        stdin.if_empty = _swallowed_file(click.get_current_context())
        return [stdin]
    return [stdin if file == STDIN else InputSource(file, dialect, encoding) for file in files]


def _refuse_stray_argument(files: Sequence[str]) -> None:
    """Refuse a FILE that is likely one argument too many, before any file is touched.

    `delete list item a.json` would delete the whole list, and only say that `item` is missing.
    """
    ctx = click.get_current_context()
    creates = ctx.params.get("create", False)
    stray = None
    for name in files:
        exists = name == STDIN or os.path.lexists(name)
        if stray is not None and (exists or (creates and has_known_name(name))):
            doubt = f"There is no FILE {stray!r}. Is it an argument too many?"
            if "path" in ctx.params:
                doubt += " A command takes one PATH, which names an element as in 'list[=text]'."
            raise click.UsageError(doubt)
        if stray is None and not exists and not has_known_name(name):
            stray = name


def require_other_input(name: str, files_to_edit: Sequence[str]) -> None:
    """Refuse to read an argument from standard input, if the text to edit comes from there too."""
    if name == STDIN and name in (files_to_edit or [name]):
        raise click.UsageError("Standard input can be read only once; name the FILE to edit.")


def _swallowed_file(ctx: click.Context) -> str | None:
    """The complaint, if what looks like the FILE was taken for something else.

    With `$PORT` empty, `set port $PORT a.json` has the VALUE `a.json` and no FILE. In a script
    standard input is often empty, which reads as an empty object, so the command would succeed.
    """
    params = ctx.command.params
    arguments = [
        param for param in params if isinstance(param, click.Argument) and param.nargs == 1
    ]
    options = [param for param in params if param.type in (FILE, TEXT) and param not in arguments]
    for param in (*arguments[-1:], *options):
        value = ctx.params.get(param.name or "")
        if isinstance(value, str) and is_file_like(value):
            role = param.opts[-1] if isinstance(param, click.Option) else param.human_readable_name
            return (
                f"it is empty, and there is no FILE, since {value!r} was taken for {role};"
                " is an argument missing? To start from no text, give - as FILE"
            )
    return None


def is_file_like(argument: str) -> bool:
    """Whether an argument names a file, or has the extension of a dialect."""
    return has_our_extension(argument) or os.path.isfile(argument)


def has_known_name(name: str) -> bool:
    """Whether a name has the extension of a dialect, or is that of a well-known file."""
    return has_our_extension(name) or known_files.kind_of(name) is not known_files.UNLISTED


def has_our_extension(name: str) -> bool:
    return known_files.dialect_by_extension(name, jsonkeep.DIALECTS) is not None


# Folders


def walked(
    *, generated: bool, exclude: Sequence[str], gitignore: bool, **inputs: Any
) -> list[InputSource]:
    """The inputs, with each folder replaced by its files in order of name, and each file once.

    `generated` asks also for the files that programs write, such as notebooks and `flake.lock`.
    """
    walk = _Walk(exclude, generated, gitignore)
    found: dict[str | None, InputSource] = {}
    for source in named(**inputs):
        if source.is_stdin:
            found[None] = source
            continue
        for name in walk.files(source.name) if os.path.isdir(source.name) else [source.name]:
            found.setdefault(
                os.path.realpath(name), InputSource(name, source.dialect, source.encoding)
            )
    return list(found.values())


class _Walk(NamedTuple):
    """The options that choose among the files of a folder."""

    exclude: Sequence[str]
    generated: bool
    gitignore: bool

    def files(self, top: str) -> Iterator[str]:
        ignored: set[str] = set()
        pending = [(top, True)]
        while pending:
            path, is_folder = pending.pop()
            if not is_folder:
                yield path
                continue
            try:
                with os.scandir(path) as found:
                    entries = sorted(found, key=lambda entry: entry.name, reverse=True)
            except OSError:
                yield path  # to fail again, and be reported in its turn, as any bad file is
                continue
            if self.gitignore:
                # A repository inside another has rules of its own.
                if path == top or any(entry.name == ".git" for entry in entries):
                    ignored.update(_ignored_by_git(path))
                if os.path.normpath(path) in ignored:
                    continue
            for entry in entries:
                inner = entry.path.removeprefix(os.curdir + os.sep)
                if self._is_wanted(entry, inner) and os.path.normpath(inner) not in ignored:
                    pending.append((inner, entry.is_dir(follow_symlinks=False)))

    def _is_wanted(self, entry: os.DirEntry[str], path: str) -> bool:
        if any(_matches(path, glob) for glob in self.exclude):
            return False
        if entry.is_dir(follow_symlinks=False):
            return not re.fullmatch(_SKIPPED_FOLDERS, entry.name)
        if has_our_extension(entry.name):
            return os.path.isfile(path)
        kind = known_files.kind_of(path)
        return kind.is_walked(generated=self.generated) and os.path.isfile(path)


def _matches(path: str, glob: str) -> bool:
    """Whether a glob matches a file's name, or the last parts of its path."""
    from fnmatch import fnmatch  # only --exclude needs it

    glob = os.path.normpath(glob)
    return fnmatch(path, glob) or fnmatch(path, os.path.join("*", glob))


def _ignored_by_git(folder: str) -> list[str]:
    """The files and folders that git ignores in a folder. If git cannot say, the command ends."""
    listed = _git(folder, "ls-files -z --others --ignored --exclude-standard --directory")
    if listed.returncode == 0:
        names = os.fsdecode(listed.stdout).split("\0")[:-1]
    elif _git(folder, "check-ignore --quiet .").returncode == 0:
        names = [os.curdir]  # `git ls-files` fails deep inside a folder that is ignored
    else:
        cause = os.fsdecode(listed.stderr).partition("\n")[0].removeprefix("fatal: ")
        raise click.ClickException(visible(f"--gitignore asked git about {folder}: {cause}"))
    return [os.path.normpath(os.path.join(folder, name)) for name in names]


def _git(folder: str, command: str) -> CompletedProcess[bytes]:
    import subprocess

    # The monitor would be a program of the repository's choice.
    words = ["git", "-C", folder, "-c", "core.fsmonitor=false", *command.split()]
    env = {name: value for name, value in os.environ.items() if name not in _GIT_LOCATIONS}
    try:
        return subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, env=env)
    except OSError as error:
        cause = f"--gitignore needs git, which cannot be run: {error.strerror}"
        raise click.ClickException(cause) from None


# Schemas


def require_usable(schema: str | None, schema_dir: str | None) -> None:
    """End the command if the schema is bad, rather than say so again for each file.

    The library keeps what it compiles here, so the files that follow do not pay for it.
    """
    if schema is None and schema_dir is None:
        return
    try:
        jsonkeep.loads("null").check(schema=schema, schema_dir=schema_dir)
    except jsonkeep.Error as error:
        output.complain(output.describe(error, "jsonkeep", output.FOR_DATA_FILES))
        click.get_current_context().exit(1)
