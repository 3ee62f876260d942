"""The work of `merge3`: from three paths to OURS on disk, or to a diff."""

from __future__ import annotations

import os
import sys
from contextlib import nullcontext
from typing import NamedTuple

import jsonkeep
from jsonkeep.cli.merging.judging import doubts
from jsonkeep.cli.merging.merge import Options, merge
from jsonkeep.cli.merging.versions import Reading, Version, Versions
from jsonkeep.cli.run.editing import shown_diff
from jsonkeep.cli.run.outcomes import Outcome, caution
from jsonkeep.cli.terminal import output
from jsonkeep.diff.text import unified_diff
from jsonkeep.files.locking import locked
from jsonkeep.files.saving import write_file
from jsonkeep.wording import visible


class Paths(NamedTuple):
    base: str
    ours: str
    theirs: str


def merge_files(paths: Paths, reading: Reading, options: Options, *, diff: bool) -> Outcome:
    if not diff and os.path.exists(paths.ours) and not os.path.isfile(paths.ours):
        raise jsonkeep.EditError("OURS is written to, so it must be a regular file")
    with nullcontext() if diff else locked(paths.ours):
        versions = Versions(
            Version("the base", paths.base, reading, paths.ours),
            ours := Version("ours", paths.ours, reading, paths.ours),
            Version("theirs", paths.theirs, reading, paths.ours),
        )
        merged = merge(versions, options)
        if not diff and merged.data != ours.data:
            write_file(paths.ours, merged.data, expected=ours.data)
    for warning in merged.warnings:
        caution(warning)
    if not merged.conflicts:
        for warning in doubts(merged.data, ours):
            caution(warning)
    messages = [visible(f"{ours.name}: {conflict}") for conflict in merged.conflicts]
    outcome = Outcome(messages=messages, status=1 if messages else 0)
    settled = [visible(f"{ours.name}: {each}") for each in merged.settled]
    if diff:
        text = unified_diff(ours.decoded()[0], ours.decoded(merged.data)[0], ours.name)
        outcome.data = shown_diff(text, reading.encoding, colour=output.takes_colour(sys.stdout))
        outcome.notes = settled
    else:
        outcome.data = output.encoded("".join(f"{line}\n" for line in settled))
    return outcome
