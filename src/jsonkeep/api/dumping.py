"""New text from plain data."""

from __future__ import annotations

import os
from typing import IO, Any

from jsonkeep import dialects
from jsonkeep.api.document import Document
from jsonkeep.api.loading import FilePath
from jsonkeep.api.views import plain
from jsonkeep.files import choosing, encodings, streams
from jsonkeep.write.new_text import new_text


def dumps(
    value: Any,
    dialect: str | None = None,
    *,
    indent: int | str = 2,
    compact: bool = False,
    strict: bool = False,
    sort_keys: bool = False,
) -> str:
    """Text for plain data, JSON by default. `strict` keeps DJON from writing naked strings.

    A `Document` gives its own text, converted if a dialect is named.

    >>> jsonkeep.dumps({"a": [1, "b"]}, "json5", compact=True)
    '{a:[1,"b"]}'
    """
    if isinstance(value, Document):
        return _in_dialect(value, dialect).dumps()
    target = dialects.named(dialects.STRICTEST if dialect is None else dialect)
    return new_text(target, value, indent, compact, strict, sort_keys)


def dump(
    value: Any,
    file: FilePath | IO[Any],
    dialect: str | None = None,
    *,
    indent: int | str = 2,
    compact: bool = False,
    strict: bool = False,
    sort_keys: bool = False,
) -> None:
    """Write what `dumps` gives to an open file, or safely to a path.

    Unless a dialect is named, plain data takes the dialect of the path's extension.
    """
    path = os.fsdecode(file) if isinstance(file, str | bytes | os.PathLike) else None
    if path is None and not hasattr(file, "write"):
        raise TypeError(f"dump takes a path or an open file, not {type(file).__name__}")
    codec = streams.text_codec(file)
    if isinstance(value, Document):
        doc = _in_dialect(value, dialect)
        text, data = doc.dumps(), bytes(doc)
    else:
        names = choosing.candidates(dialect, path)
        text = new_text(dialects.named(names[0]), value, indent, compact, strict, sort_keys, codec)
        data = encodings.encode(text, encodings.UTF8)
    if path is not None:
        from jsonkeep.files.saving import write_file

        write_file(path, data)
    else:
        streams.write_open(file, text, data)


def _in_dialect(doc: Document, dialect: str | None) -> Document:
    return doc if dialect is None or dialect == doc.dialect else doc.convert(dialect)


def canonical(value: Any) -> str:
    """Compact JSON with sorted keys and fixed escapes: the same text for the same data.

    >>> jsonkeep.canonical({"b": float("nan"), "a": -0.0})
    '{"a":0,"b":null}'
    """
    from jsonkeep.write.canonical import canonical_text

    return canonical_text(value)


def to_comment_arrays(doc: Document) -> Any:
    """A document's data with its comments, in DJON's `[value, "comment", ...]` form.

    >>> jsonkeep.to_comment_arrays(jsonkeep.loads("{/* why */ a=1 b=[2]}", "djon"))
    {'a': [1, 'why'], 'b': [[2]]}
    """
    from jsonkeep.write.comment_arrays import to_arrays

    if not isinstance(doc, Document):
        raise TypeError(f"to_comment_arrays takes a Document, not {type(doc).__name__}")
    return to_arrays(doc._located()[0])


def from_comment_arrays(data: Any, dialect: str = "djon") -> Document:
    """A new document from data in that form.

    >>> print(jsonkeep.from_comment_arrays({"a": [1, "why"]}), end="")
    {
      // why
      a = 1
    }
    """
    from jsonkeep.write.comment_arrays import from_arrays

    return Document(from_arrays(dialects.named(dialect), plain(data)))
