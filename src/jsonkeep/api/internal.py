"""The command line's one way to what the public interface lacks. It is not for users.

The command line loads, reads, edits and saves documents through the public interface. The sections
below are all else that it needs. Each name only passes a call on, so that a decision has its one
home in the library.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

from jsonkeep.api.document import Document
from jsonkeep.api.entry import Entry
from jsonkeep.comparing.changes import Change, with_records
from jsonkeep.core.messages import Advice, Message
from jsonkeep.core.problems import Problem
from jsonkeep.errors import Error, ParseError
from jsonkeep.files.encodings import decode, encode
from jsonkeep.files.streams import read_path
from jsonkeep.model.equality import equal_as_json
from jsonkeep.query import paths
from jsonkeep.query.paths import split as split_pointer
from jsonkeep.syncing.no_value import shows_no_value

__all__ = ["decode", "encode", "equal_as_json", "read_path", "split_pointer"]


# Options that only the shell has


def has_no_value(doc: Document) -> bool:
    """Whether a text is empty or all comments, although it reads as an empty object."""
    return shows_no_value(doc._draft)


def set_as_typed(
    doc: Document, steps: Sequence[Any], value: Any, typed: Document, **options: Any
) -> Entry:
    """`doc.set` for a value that was read from `typed`, whose numbers keep their digits."""
    from jsonkeep.syncing.typed_numbers import keep_spellings, spellings_to_keep

    spellings = spellings_to_keep(typed._draft, doc._draft, steps)
    entry = doc.set(steps, value, **options)
    if spellings:
        keep_spellings(doc._draft, paths.find(doc._draft, entry.path), spellings)
    return entry


def lay_out(doc: Document, **options: Any) -> None:
    """What `doc.format` calls, which also has the options `editorconfig` and `unquote`."""
    from jsonkeep.writing import formatting

    formatting.lay_out(doc._draft, **options)


def compare_ignoring(
    old: Document, new: Document, ignored: Sequence[Entry], **options: Any
) -> list[Change]:
    """What `doc.compare` calls, which can also pass over entries of either document."""
    from jsonkeep.comparing.differences import compare

    return compare(old._draft, new, ignored={entry._member for entry in ignored}, **options)


# The parts of messages, which the shell puts together in its own words


def message_of(error: Error) -> Message:
    """An error's message with its advice apart, and without a `ParseError`'s place."""
    return error._message


def is_repairable(error: ParseError) -> bool:
    """Whether repair would fix the error's text. It takes a whole repair to know."""
    from jsonkeep.checking import syntax_errors

    return syntax_errors.is_repairable(error)


def problems_of(error: ParseError, words: Mapping[Advice, str]) -> list[Problem]:
    """Each syntax error in the error's text, with these words for any advice."""
    from jsonkeep.checking import syntax_errors

    return syntax_errors.problems_of(error, words)


def place_of(change: Change) -> str:
    """A change's pointer, with the records that it lies in: `/0/port (name=web)`."""
    return with_records(change.pointer or "at the root", change._records)


def stand_in_text(value: Any) -> str:
    """The string that a lossy conversion writes for a date, binary data or a lone surrogate."""
    from jsonkeep.writing.conversion_losses import nearest_plain

    text: str = nearest_plain(value)
    return text


# Files and texts that need not be documents, as one that is broken or has conflict markers is not


def merge_texts(base: str, ours: str, theirs: str) -> str:
    """Any three texts merged by lines. A conflict raises `MergeError`."""
    from jsonkeep.merging import by_lines

    return by_lines.merge_texts(base, ours, theirs)


def unified_diff(old: str, new: str, name: str) -> str:
    """The unified diff of any two texts."""
    from jsonkeep.comparing import text_diff

    return text_diff.unified_diff(old, new, name)


def locked(path: str, other: str | None = None) -> AbstractContextManager[object]:
    """The lock that `edit` holds on a file, or those on two files."""
    from jsonkeep.files import locking

    return locking.locked(path) if other is None else locking.both_locked(path, other)


def write_file(path: str, data: bytes, *, expected: bytes) -> None:
    """Save any bytes as `doc.save` would, to a file that must still hold the expected ones."""
    from jsonkeep.files import saving

    saving.write_file(path, data, expected=expected)
