"""Editing a file through real `dict`s and `list`s: `load_data`, `save_data` and `edit_data`."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from jsonkeep.api import loading
from jsonkeep.api.document import Document, Schema
from jsonkeep.api.loaded_data import remember, warn_if_comments_stay_behind
from jsonkeep.api.loading import IN_A_WITH, Opening
from jsonkeep.api.origin import FilePath
from jsonkeep.api.views import unwrap
from jsonkeep.core.messages import visible
from jsonkeep.errors import EditError
from jsonkeep.files import choosing


def load_data(path: FilePath, dialect: str | None = None, *, encoding: str | None = None) -> Any:
    """The plain data of the file at `path`, as `json.load` gives it. `save_data` writes it back.

    The options are as for `load`.

    >>> jsonkeep.load_data("app.jsonc")["plugins"]
    ['auth', 'cache']
    """
    document = loading.load_quietly(path, dialect, encoding, repair=False)
    loading.warn_of_guess(document, stacklevel=2)
    data = document.unwrap()
    remember(data, document)
    return data


@contextmanager
def edit_data(
    path: FilePath,
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    create: bool = False,
    repair: bool = False,
    schema: Schema | None = None,
    schema_dir: FilePath | None = None,
    reorder: bool = False,
) -> Iterator[Any]:
    """Like `edit`, but give a real `dict` or `list`, and write back what the block changes in it.

    A `dict` or `list` that the block puts elsewhere takes its comments along, however it changes.
    With `reorder`, objects take the data's order of keys. The other arguments are as for `edit`.

    >>> with jsonkeep.edit_data("app.jsonc") as data:
    ...     data["server"]["port"] = 8080
    >>> jsonkeep.load("app.jsonc").at("/server/port").inline_comment
    'needs root'
    """
    from jsonkeep.syncing.same_objects import SameObjects

    opening = Opening(dialect, encoding, create, repair, schema, schema_dir)
    with loading.editing(path, opening, stacklevel=IN_A_WITH + 2) as document:
        data = document.unwrap()
        if not isinstance(data, dict | list):
            raise EditError(
                f"{visible(os.fsdecode(path))} holds a single {type(data).__name__}, which cannot"
                " be changed in place; use edit(), and assign to the document's root"
            )
        same_objects = SameObjects(document._draft, data)
        yield data
        document._sync(data, same_objects, reorder=reorder)


def save_data(
    data: Any,
    path: FilePath,
    dialect: str | None = None,
    *,
    encoding: str | None = None,
    base: Any = None,
    like: FilePath | None = None,
    reorder: bool = False,
) -> bool:
    """Update the file at `path` to hold `data`, keeping its comments. Return whether it wrote.

    The file is locked meanwhile, and created if it is missing. One that does not parse raises,
    and is left alone. If `data` is a document, it is saved as it is, with its comments, to its
    own file or a new one of its dialect.

    With `like`, the text and dialect to start from are that file's, which is not changed. Use it
    to write a backup, or a temporary file that is to replace the original. The other options are
    as for `load` and as for `Document.sync`.

    >>> data = jsonkeep.load_data("app.jsonc")
    >>> data["server"]["tls"] = True
    >>> jsonkeep.save_data(data, "app.jsonc")
    True
    """
    if isinstance(data, os.PathLike) or not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"save_data takes the data, and then a path, not {type(path).__name__}")
    if not isinstance(like, str | bytes | os.PathLike | None):
        raise TypeError(f"like takes a path, not {type(like).__name__}")
    name = os.fsdecode(path)
    if isinstance(data, Document):
        data._warn_of_lost_changes(stacklevel=2)
        if base is None and like is None and _takes_text_of(data, name, dialect):
            return data.save(path)
    opening = Opening(dialect, encoding, create=True)
    start = name if like is None else os.fsdecode(like)
    with loading.holding_lock(name):
        document = loading.opened(start, opening, stacklevel=2)
        is_new = not document._origin.content
        if is_new:
            warn_if_comments_stay_behind(data, name, stacklevel=2)
        # The empty object that a new file starts as can stand for no other kind of base.
        has_base = not is_new or isinstance(unwrap(base), dict)
        document.sync(data, base=base if has_base else None, reorder=reorder)
        document._warn_of_lost_changes(stacklevel=2)
        return document.save(None if like is None else name)


def _takes_text_of(document: Document, name: str, dialect: str | None) -> bool:
    """Whether a file is a document's own, or is missing and may be in its dialect."""
    fits = document.dialect in choosing.candidates(dialect, name)
    return fits and (document._origin.is_at(name) or not os.path.exists(name))
