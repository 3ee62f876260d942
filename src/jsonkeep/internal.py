"""What the command line needs of the library beyond the public interface. It is not for users.

Each of these decisions has its home in the library, and the command line does not repeat it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from jsonkeep.api.document import Document
from jsonkeep.api.entry import Entry
from jsonkeep.errors import Error, ParseError
from jsonkeep.problems import Problem
from jsonkeep.query import paths
from jsonkeep.query.paths import split as split_pointer
from jsonkeep.syntax.pointer import pointer
from jsonkeep.update.no_value import shows_no_value
from jsonkeep.values import equal_as_json
from jsonkeep.wording import Advice, Message

__all__ = [
    "equal_as_json",
    "format_by_editor_config",
    "has_no_value",
    "is_repairable",
    "message_of",
    "pointer",
    "problems_of",
    "set_as_typed",
    "split_pointer",
    "stand_in_text",
]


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
    """As `error.problems`, with these words for any advice."""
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
    """As `doc.set`, for a value that was read from `typed`, whose numbers keep their digits."""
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
    """As `doc.format`, but `.editorconfig` gives the line ends, and whatever is None."""
    from jsonkeep.editing.operations.operation import operation
    from jsonkeep.editing.style.fixed import NewStyle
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
