"""The files of ours that lie in a folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatch

import jsonkeep
from jsonkeep import known_files
from jsonkeep.cli.inputs.sources import Source

# Other people's files, and the records of tools.
_SKIPPED_FOLDERS = re.compile(
    r"""(?x) \.(?:bzr|git|hg|jj|svn) | \.(?:\w+_)?cache
    | node_modules | bower_components | \.(?:yarn|pnpm-store|next|nuxt|terraform)
    | \.?venv | site-packages | __pycache__ | \.(?:direnv|eggs|hypothesis|nox|tox)
    | \.ipynb_checkpoints
    """
)


def expanded(sources: Iterable[Source], exclude: Sequence[str], *, generated: bool) -> list[Source]:
    """The inputs, with each folder replaced by its files in order of name, and each file once.

    `generated` asks also for the files that programs write, such as notebooks and `flake.lock`.
    """
    found: dict[str | None, Source] = {}
    for source in sources:
        if source.is_stdin:
            found[None] = source
            continue
        names: Iterable[str] = [source.name]
        if os.path.isdir(source.name):
            names = _walk(source.name, exclude, generated=generated)
        for name in names:
            found.setdefault(os.path.realpath(name), Source(name, source.dialect, source.encoding))
    return list(found.values())


def _walk(top: str, exclude: Sequence[str], *, generated: bool) -> Iterator[str]:
    pending = [(top, True)]
    while pending:
        path, is_folder = pending.pop()
        if not is_folder:
            yield path
            continue
        try:
            with os.scandir(path) as listing:
                entries = sorted(listing, key=lambda entry: entry.name, reverse=True)
        except OSError:
            yield path  # to fail again, and be reported in its turn, as any bad file is
            continue
        for entry in entries:
            inner = entry.path.removeprefix(os.curdir + os.sep)
            is_wanted = _is_wanted(entry, generated=generated)
            if is_wanted and not any(_matches(inner, glob) for glob in exclude):
                pending.append((inner, entry.is_dir(follow_symlinks=False)))


def _is_wanted(entry: os.DirEntry[str], *, generated: bool) -> bool:
    if entry.is_dir(follow_symlinks=False):
        return not _SKIPPED_FOLDERS.fullmatch(entry.name)
    if known_files.dialect_by_extension(entry.name, jsonkeep.DIALECTS) is None:
        kind = known_files.kind_of(entry.path)
        if kind is known_files.UNLISTED or (kind.is_generated and not generated):
            return False
    return os.path.isfile(entry.path)


def _matches(path: str, glob: str) -> bool:
    """A glob matches a name, or the last parts of a path."""
    glob = os.path.normpath(glob)
    return fnmatch(path, glob) or fnmatch(path, os.path.join("*", glob))
