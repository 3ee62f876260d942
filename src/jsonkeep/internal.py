"""What the command line needs of the library beyond the public interface. It is not for users.

Each of these decisions has its home in the library, and the command line does not repeat it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

from jsonkeep.api.document import Document
from jsonkeep.api.entry import Entry
from jsonkeep.comparing.changes import Change, with_records
from jsonkeep.equality import equal_as_json
from jsonkeep.errors import Error, ParseError
from jsonkeep.files.choosing import doubtful_escape_warning
from jsonkeep.files.encodings import decode, encode
from jsonkeep.files.streams import read_path
from jsonkeep.problems import Problem
from jsonkeep.query import paths
from jsonkeep.query.paths import split as split_pointer
from jsonkeep.update.no_value import shows_no_value
from jsonkeep.wording import Advice, Message, pointer

__all__ = [
    "compare_ignoring",
    "decode",
    "encode",
    "equal_as_json",
    "format_by_editor_config",
    "has_doubtful_escape",
    "has_no_value",
    "is_repairable",
    "locked",
    "merge_texts",
    "message_of",
    "place_of",
    "pointer",
    "problems_of",
    "read_path",
    "restyle",
    "set_as_typed",
    "split_pointer",
    "stand_in_text",
    "unified_diff",
    "write_file",
]


def has_doubtful_escape(text: str) -> bool:
    """Whether a JSON5 text has a backslash that may be meant as itself, as in a Windows path."""
    return doubtful_escape_warning(text, None) is not None


def has_no_value(doc: Document) -> bool:
    """Whether a text is empty or all comments, although it reads as an empty object."""
    return shows_no_value(doc._draft)


def message_of(error: Error) -> Message:
    """An error's message with its advice apart, and without a `ParseError`'s place."""
    return error._message


def is_repairable(error: ParseError) -> bool:
    """Whether repair would mend the error's text. It takes a whole repair to know."""
    from jsonkeep.checking import syntax_errors

    return syntax_errors.is_repairable(error)


def problems_of(error: ParseError, words: Mapping[Advice, str]) -> list[Problem]:
    """Each syntax error in the error's text, with these words for any advice."""
    from jsonkeep.checking import syntax_errors

    return syntax_errors.problems_of(error, words)


def stand_in_text(value: Any) -> str:
    """The string that a lossy conversion writes for a date, binary data or a lone surrogate."""
    from jsonkeep.convert.losses import nearest_plain

    text: str = nearest_plain(value)
    return text


def set_as_typed(
    doc: Document, steps: Sequence[Any], value: Any, typed: Document, **options: Any
) -> Entry:
    """Set a value that was read from `typed`, so that its numbers keep their digits."""
    from jsonkeep.update.typed_numbers import keep_spellings, spellings_to_keep

    draft = doc._draft
    nearest, count = paths.follow(draft, steps)
    spellings = spellings_to_keep(typed._draft, draft, nearest if count == len(steps) else None)
    entry = doc.set(steps, value, **options)
    if spellings:
        keep_spellings(draft, paths.find(draft, entry.path), spellings)
    return entry


def format_by_editor_config(
    doc: Document, indent: int | str | None, width: int | None, *, fit_arrays: bool, **flags: Any
) -> None:
    """Format a document. `.editorconfig` gives the line ends, and whatever is None."""
    from jsonkeep.editing.operations import operation
    from jsonkeep.editing.style.local import NewStyle
    from jsonkeep.write.formatting import reformat
    from jsonkeep.write.new_text import unit_of

    draft = doc._draft
    config = draft.editor_config
    layout: dict[str, Any] = {
        "indent": config.indent if indent is None else unit_of(indent),
        "width": config.width if width is None else width,
    }
    given = {name: value for name, value in layout.items() if value is not None}
    with operation(draft):
        reformat(
            draft,
            NewStyle(draft, **given, **flags),
            fit_arrays=fit_arrays,
            newline=config.newline(draft.grammar),
            final_newline=config.final_newline,
        )


def restyle(doc: Document) -> None:
    """Format a document, and drop the quotes that new text in its dialect would not have."""
    from jsonkeep.editing.operations import operation
    from jsonkeep.write import formatting

    with operation(doc._draft):
        formatting.restyle(doc._draft)


def compare_ignoring(
    old: Document, new: Document, ignored: Sequence[Entry], **options: Any
) -> list[Change]:
    """The changes between two documents, less those at some entries of either."""
    from jsonkeep.comparing.differences import compare

    return compare(old._draft, new, ignored={entry._member for entry in ignored}, **options)


def place_of(change: Change) -> str:
    """A change's pointer, with the records that it lies in: `/0/port (name=web)`."""
    return with_records(change.pointer or "at the root", change._records)


# A text that is broken, or has conflict markers, is no document.


def merge_texts(base: str, ours: str, theirs: str) -> str:
    """Any three texts merged by lines. A conflict raises `MergeError`."""
    from jsonkeep.merging import by_lines

    return by_lines.merge_texts(base, ours, theirs)


def unified_diff(old: str, new: str, name: str) -> str:
    """The unified diff of any two texts."""
    from jsonkeep.diff import text

    return text.unified_diff(old, new, name)


def locked(path: str) -> AbstractContextManager[object]:
    """The lock that `edit` holds on a file."""
    from jsonkeep.files import locking

    return locking.locked(path)


def write_file(path: str, data: bytes, *, expected: bytes) -> None:
    """Save any bytes as `doc.save` would, to a file that must still hold the expected ones."""
    from jsonkeep.files import saving

    saving.write_file(path, data, expected=expected)
